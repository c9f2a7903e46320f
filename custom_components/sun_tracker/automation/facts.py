"""What triggers and conditions know of each tracker.

It comes from the tracker and not from its entities, since a user can disable any of those.
"""

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from homeassistant.const import STATE_OFF, STATE_ON, STATE_UNAVAILABLE, Platform
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, State, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect, async_dispatcher_send
from homeassistant.helpers.singleton import singleton
from homeassistant.util import dt as dt_util
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.signal_type import SignalType

from ..const import DOMAIN
from ..runtime.coordinator import Data, SunTrackerCoordinator
from ..runtime.translated_text import message
from ..tracker import PARK_REASONS
from ..tracker.readings import present_faults, rests_out_of_reach

# For how long a condition has held is told from so many changes at most.
HISTORY = 64


class Topic(NamedTuple):
    """Named for the entity that shows it."""

    domain: str
    key: str


MODE = Topic(Platform.SENSOR, "mode")
PARKS = Topic(Platform.SENSOR, "park_reason")
FAULT = Topic(Platform.SENSOR, "fault")
EXPOSURE = Topic(Platform.BINARY_SENSOR, "exposed")
PROBLEMS = Topic(Platform.BINARY_SENSOR, "panel_problem")
NEW_FAULT = Topic(Platform.EVENT, "fault")
NEW_PROBLEM = Topic(Platform.EVENT, "deviation")


@dataclass(frozen=True)
class Fact:
    """As that entity's state would have it."""

    state: str = STATE_UNAVAILABLE
    attributes: Mapping[str, Any] = field(default_factory=dict)
    since: datetime = field(default_factory=dt_util.utcnow, compare=False)

    @property
    def known(self) -> bool:
        """Whether the tracker was online."""
        return self.state != STATE_UNAVAILABLE


@dataclass(frozen=True)
class Change:
    """`of_all` has this topic's fact for every tracker, as it was at that moment."""

    entry_id: str
    topic: Topic
    old: Fact
    new: Fact
    of_all: Mapping[str, Fact]


CHANGED: SignalType[Change] = SignalType(f"{DOMAIN}_fact")
FACTS: HassKey[Facts] = HassKey(f"{DOMAIN}_facts")


def _facts(data: Data) -> dict[Topic, Fact]:
    status, problems = data.status, data.energy.problems
    held = [reason.value for reason in PARK_REASONS if reason in status.parks]
    parks: dict[str, Any] = {"held": held}
    if rests_out_of_reach(status):
        parks["out_of_reach"] = True
    exposure = Fact(STATE_OFF)
    if cause := data.exposure:
        exposure = Fact(STATE_ON, {"cause": cause.value, "message": message(f"exposed_{cause}")})
    return {
        PARKS: Fact(status.park_reason.value, parks),
        FAULT: Fact(status.fault.value),
        EXPOSURE: exposure,
        PROBLEMS: Fact(STATE_ON if problems else STATE_OFF, {"problems": list(problems)}),
        MODE: Fact(status.mode.value),
    }


class Facts:
    """Those of all trackers. They outlast a reload, as the automations do."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._history: dict[Topic, dict[str, deque[Fact]]] = {}

    def history(self, entry_id: str, topic: Topic) -> deque[Fact]:
        """Return a tracker's last facts, the latest first."""
        by_entry = self._history.setdefault(topic, {})
        return by_entry.setdefault(entry_id, deque([Fact()], HISTORY))

    def now(self, entry_id: str, topic: Topic) -> Fact:
        """Return the latest."""
        return self.history(entry_id, topic)[0]

    def subscribe(self, listener: Callable[[Change], None]) -> CALLBACK_TYPE:
        """Call a callback with each change, once the entities show it too."""
        return async_dispatcher_connect(self._hass, CHANGED, listener)

    def as_state(self, entry_id: str, topic: Topic, fact: Fact) -> State:
        """Return a fact as an automation expects it in `trigger.to_state`."""
        entities = er.async_entries_for_config_entry(er.async_get(self._hass), entry_id)
        entity_id = next(
            (e.entity_id for e in entities if (e.domain, e.translation_key) == topic),
            f"{topic.domain}.{DOMAIN}_{topic.key}",
        )
        shown = self._hass.states.get(entity_id)
        attributes = {**(shown.attributes if shown else {}), **fact.attributes}
        return State(entity_id, fact.state, attributes, fact.since, fact.since, fact.since)

    def _publish(self, entry_id: str, topic: Topic, fact: Fact) -> None:
        history = self.history(entry_id, topic)
        if (old := history[0]) != fact or topic.domain == Platform.EVENT:
            history.appendleft(fact)
            of_all = {entry: facts[0] for entry, facts in self._history[topic].items()}
            change = Change(entry_id, topic, old, fact, of_all)
            self._hass.loop.call_soon(async_dispatcher_send, self._hass, CHANGED, change)

    @callback
    def follow(self, coordinator: SunTrackerCoordinator) -> None:
        """Publish a tracker's facts until its entry is unloaded."""
        entry, store = coordinator.config_entry, coordinator.store
        problems = coordinator.data.energy.problems  # those that were stored have been announced

        def announce(topic: Topic, **attributes: Any) -> None:
            time = dt_util.utcnow().isoformat(timespec="milliseconds")
            self._publish(entry.entry_id, topic, Fact(time, attributes))

        def go_away() -> None:
            for topic in _facts(coordinator.data):
                self._publish(entry.entry_id, topic, Fact())

        def take() -> None:
            nonlocal problems
            if not coordinator.last_update_success:
                go_away()
                return
            data, announced = coordinator.data, store.get("announced_faults") or []
            faults = [[fault.value, part.value] for fault, part in present_faults(data.status)]
            if faults != announced:
                self._hass.async_create_task(store.put(announced_faults=faults))
            for fault, part in faults:
                if [fault, part] not in announced:
                    announce(NEW_FAULT, event_type=fault, part=part)
            for problem in data.energy.problems:
                if problem not in problems:
                    keys = "power_w", "expected_w", "temperature_c"
                    readings = {key: getattr(data.energy, key) for key in keys}
                    announce(NEW_PROBLEM, event_type=problem, **readings)
            problems = data.energy.problems
            for topic, fact in _facts(data).items():
                self._publish(entry.entry_id, topic, fact)

        entry.async_on_unload(go_away)
        entry.async_on_unload(coordinator.async_add_listener(take))
        take()


@singleton(FACTS)
def get_facts(hass: HomeAssistant) -> Facts:
    """Return the one instance."""
    return Facts(hass)
