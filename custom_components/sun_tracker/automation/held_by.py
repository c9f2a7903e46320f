"""Tells which sources hold the panel, and until when."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util

from ..const import CONF_LOCATION_ENTITY
from ..runtime.coordinator import SunTrackerCoordinator
from ..runtime.hold_causes import MEASURED_WIND, Cause, causes_of
from ..tracker import PARK_REASONS, ParkReason
from ..tracker.readings import rests_out_of_reach
from .holds import Holds

# What holds the panel when no entity or automation does. The sensor translates these.
NOBODY, COMMAND, ANEMOMETER, RECEIVER, NO_WIND_DATA = (
    "none",
    "command",
    "anemometer",
    "gps",
    "no_wind_data",
)
OUT_OF_REACH = "out_of_reach"
# A hold that is being renewed would otherwise add a row to the recorder with each heartbeat.
EARLIER, LATER = timedelta(seconds=30), timedelta(minutes=4)


@dataclass(frozen=True)
class Hold:
    """`until` is None for one that has no end, or whose end the tracker decides."""

    reason: str
    name: str
    source: str | None = None
    hazard: str | None = None
    level: str | None = None
    until: str | None = None


def _name(coordinator: SunTrackerCoordinator, entity_id: str) -> str:
    state = coordinator.hass.states.get(entity_id)
    return state.name if state else entity_id


def _from_causes(
    coordinator: SunTrackerCoordinator, reason: str, causes: list[Cause], until: str | None = None
) -> list[Hold]:
    return [Hold(reason, _name(coordinator, it["source"]), **it, until=until) for it in causes]


def _measured(coordinator: SunTrackerCoordinator, reason: ParkReason) -> list[Hold]:
    status = coordinator.tracker.status
    if reason is ParkReason.WIND and status.windy:
        found = _from_causes(coordinator, reason.value, causes_of(coordinator, MEASURED_WIND))
        return found or [Hold(reason.value, NO_WIND_DATA if status.wind_overdue else ANEMOMETER)]
    if reason is ParkReason.TRAVEL and status.under_way:
        if followed := coordinator.config_entry.options.get(CONF_LOCATION_ENTITY):
            return [Hold(reason.value, _name(coordinator, followed), followed)]
        return [Hold(reason.value, RECEIVER)]
    return []


def _commanded(coordinator: SunTrackerCoordinator, reason: ParkReason) -> Iterator[Hold]:
    registry = er.async_get(coordinator.hass)
    deadlines = Holds(coordinator).deadlines().get(reason, {})
    for holder, end in sorted(deadlines.items(), key=lambda item: -item[1]):
        until = None
        if math.isfinite(end):
            until = dt_util.utc_from_timestamp(end).isoformat(timespec="minutes")
        if causes := causes_of(coordinator, reason, holder):
            yield from _from_causes(coordinator, reason.value, causes, until)
        elif source := registry.async_get_entity_id("automation", "automation", holder):
            yield Hold(reason.value, _name(coordinator, source), source, until=until)
        else:
            yield Hold(reason.value, holder or COMMAND, until=until)


def holds_of(coordinator: SunTrackerCoordinator) -> list[Hold]:
    """Return all that hold a park: the highest reason first, and in it the longest share."""
    status, found = coordinator.tracker.status, []
    for reason in PARK_REASONS:
        if reason in status.parks:
            holds = [*_measured(coordinator, reason), *_commanded(coordinator, reason)]
            # The tracker also waits for its first report of the wind.
            waits = reason is ParkReason.WIND and coordinator.tracker.settings.remote_wind_required
            found += holds or [Hold(reason.value, NO_WIND_DATA if waits else COMMAND)]
    return [Hold(ParkReason.NONE.value, OUT_OF_REACH)] if rests_out_of_reach(status) else found


def held_until(coordinator: SunTrackerCoordinator, shown: datetime | None) -> datetime | None:
    """Return when the highest reason ends if nothing renews it, or `shown` if that is near."""
    if not (left_s := coordinator.tracker.status.park_left_s):
        return None
    end = (dt_util.utcnow() + timedelta(seconds=left_s)).replace(microsecond=0)
    return shown if shown and shown - EARLIER < end < shown + LATER else end
