"""What the triggers and the conditions share: which trackers are meant, and what is asked."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import probatio as vol
from homeassistant.const import STATE_OFF, STATE_ON
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids

from ..const import DOMAIN
from ..feeds.renames import Names
from ..tracker import PARK_REASONS, Fault, Mode
from .facts import EXPOSURE, FAULT, MODE, NEW_FAULT, PARKS, Fact, Topic

FAULTS = [fault.value for fault in Fault if fault not in (Fault.NONE, Fault.UNKNOWN)]
REASONS = [reason.value for reason in PARK_REASONS]


def trackers_in(hass: HomeAssistant, names: Names, target: Mapping[str, Any]) -> set[str]:
    """Return the ids of the entries. Any entity stands for its own, also a disabled one."""
    chosen = async_extract_referenced_entity_ids(
        hass, TargetSelection(dict(target)), expand_group=False, primary_entities_only=False
    )
    entities = {*map(names.now, chosen.referenced), *chosen.indirectly_referenced}
    found = {
        item.config_entry_id
        for item in (
            *map(er.async_get(hass).async_get, entities),
            *map(dr.async_get(hass).async_get, chosen.referenced_devices),
        )
        if item
    }
    entries = hass.config_entries.async_entries(DOMAIN, include_disabled=False)
    return {entry.entry_id for entry in entries if entry.entry_id in found}


@dataclass(frozen=True)
class Situation:
    """`test` takes a fact of the topic, and the user's options."""

    topic: Topic
    test: Callable[[Fact, Mapping[str, Any]], bool]
    fields: dict[Any, Any] = field(default_factory=dict)

    def holds(self, fact: Fact, options: Mapping[str, Any]) -> bool:
        """Return whether a tracker is in it. One that is offline is in none."""
        return fact.known and self.test(fact, options)

    def schema(self, base: vol.Schema) -> vol.Schema:
        """Return one of Home Assistant's schemas, with this situation's options added."""
        return base.extend({vol.Required("options", default={}): self.fields})


def _some_of(name: str, choices: list[str]) -> dict[Any, Any]:
    return {vol.Optional(name): vol.All(cv.ensure_list, [vol.In(choices)])}


def _parked(fact: Fact, options: Mapping[str, Any]) -> bool:
    if "out_of_reach" in fact.attributes:  # a mirror, which is parked with no reason held
        return not options.get("reason")
    return not set(fact.attributes["held"]).isdisjoint(options.get("reason") or REASONS)


def _reported(fact: Fact, options: Mapping[str, Any]) -> bool:
    return fact.attributes["event_type"] in (options.get("fault") or FAULTS)


PARKED = Situation(PARKS, _parked, _some_of("reason", REASONS))
UNPARKED = Situation(PARKS, lambda *seen: not _parked(*seen), PARKED.fields)
TRACKING = Situation(MODE, lambda fact, _: fact.state == Mode.TRACKING)
FAULTY = Situation(FAULT, lambda fact, _: fact.state != Fault.NONE)
SOUND = Situation(FAULT, lambda fact, _: fact.state == Fault.NONE)
FAULT_REPORTED = Situation(NEW_FAULT, _reported, _some_of("fault", FAULTS))
EXPOSED = Situation(EXPOSURE, lambda fact, _: fact.state == STATE_ON)
UNEXPOSED = Situation(EXPOSURE, lambda fact, _: fact.state == STATE_OFF)
ONLINE = Situation(MODE, lambda fact, _: True)
