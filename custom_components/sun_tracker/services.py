"""The actions."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any, cast

import probatio as vol
from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.const import (
    ATTR_ENTITY_ID,
    ATTR_LATITUDE,
    ATTR_LONGITUDE,
    ENTITY_MATCH_ALL,
)
from homeassistant.core import (
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.service import async_extract_config_entry_ids
from homeassistant.util import dt as dt_util

from .automation import park_while, storm_park
from .automation.holds import ANYONE, Holds
from .automation.shares import HOLDER
from .automation.state_checks import REASONS
from .const import DOMAIN, LOGGER
from .feeds.kept_settings import restore_settings
from .feeds.position import position_of
from .runtime.bearings import calibrate, sight
from .runtime.coordinator import SunTrackerConfigEntry, SunTrackerCoordinator
from .runtime.errors import commanding, invalid, require_admin
from .runtime.targets import Targets
from .tracker import PARK_REASONS, ParkReason, backup
from .tracker.geometry.mount import AXIS_NAMES
from .tracker.preview import DEFAULT_MINUTES, duration_of, stretch

type Order = Callable[[SunTrackerCoordinator], Awaitable[Any]]

# The fields that each source of a location takes.
SOURCES = {
    "manual": {ATTR_LATITUDE, ATTR_LONGITUDE},
    "gps": set(),
    "home": set(),
    "entity": {"location_entity"},
}


@dataclass(frozen=True)
class Action:
    """`order` checks a call, and returns what to do with each of its trackers."""

    order: Callable[[ServiceCall], Order]
    fields: dict[Any, Any] = field(default_factory=dict)
    response: SupportsResponse = SupportsResponse.NONE
    # It reads or changes settings, of which the site is one.
    admin: bool = False
    # It takes the field `wait`.
    waits: bool = True


def _park(call: ServiceCall) -> Order:
    data = call.data
    reason, holder = ParkReason(data["reason"]), data.get("holder", ANYONE)
    return lambda it: Holds(it).park(reason, data.get("duration"), holder, wait=data["wait"])


def _resume(call: ServiceCall) -> Order:
    data = call.data
    reason = "all" if data["all"] else data.get("reason")
    reasons = PARK_REASONS if reason == "all" else [ParkReason(reason)] if reason else None
    if "holder" not in data:
        if "after" in data:
            raise invalid("holder_missing")
        return lambda it: Holds(it).resume(reasons, wait=data["wait"])

    async def order(it: SunTrackerCoordinator) -> None:
        after = data.get("after", timedelta(0))
        await Holds(it).release(reasons or PARK_REASONS, data["holder"], after)
        if data["wait"]:
            await it.tracker.reach_aim()

    return order


def _park_for_storm(call: ServiceCall) -> Order:
    return lambda it: storm_park.StormPark(it, call.data).run()


def _park_while(call: ServiceCall) -> Order:
    return lambda it: park_while.park_while(it, call.data)


def _reorient(call: ServiceCall) -> Order:
    flags = {name: call.data[name] for name in ("home", "align", "wait")}
    return lambda it: it.tracker.reorient(**flags)


def _point(call: ServiceCall) -> Order:
    data = call.data
    return lambda it: it.tracker.point(data["azimuth"], data["elevation"], wait=data["wait"])


def _jog(call: ServiceCall) -> Order:
    data = call.data
    return lambda it: it.tracker.jog(AXIS_NAMES[data["axis"]], data["degrees"], wait=data["wait"])


def _preview(call: ServiceCall) -> Order:
    data = call.data
    hours = data.get("date"), data.get("start_time"), data.get("end_time")
    return lambda it: it.tracker.preview(
        *stretch(it.tracker.settings, dt_util.now(), *hours),
        duration_of(data["minutes"]),
        wait=data["wait"],
    )


def _import_settings(call: ServiceCall) -> Order:
    return lambda it: restore_settings(it, backup.parse(call.data["backup"]))


def _export_settings(call: ServiceCall) -> Order:
    async def order(it: SunTrackerCoordinator) -> object:
        await it.tracker.refresh()
        return backup.export(it.tracker.settings)

    return order


def _calibrate_compass(call: ServiceCall) -> Order:
    return lambda it: calibrate(it, wait=call.data["wait"])


def _then_wait(call: ServiceCall, first: Order) -> Order:
    async def order(it: SunTrackerCoordinator) -> object:
        answer = await first(it)
        if call.data["wait"]:
            await it.tracker.reach_aim()
        return answer

    return order


def _sight_sun(call: ServiceCall) -> Order:
    return _then_wait(call, lambda it: sight(it, start_over=call.data["start_over"]))


def _set_target(call: ServiceCall) -> Order:
    data = call.data
    return _then_wait(call, lambda it: Targets(it).aim(data["azimuth"], data["elevation"]))


def _capture_target(call: ServiceCall) -> Order:
    async def capture(it: SunTrackerCoordinator) -> object:
        azimuth, elevation = await Targets(it).capture(call.data.get("name"))
        return {"azimuth": azimuth, "elevation": elevation}

    return _then_wait(call, capture)


def _select_target(call: ServiceCall) -> Order:
    return _then_wait(call, lambda it: Targets(it).choose(call.data["name"]))


def _save_target(call: ServiceCall) -> Order:
    data = call.data
    if ("azimuth" in data) != ("elevation" in data):
        raise invalid("target_angle_missing")
    angles = (data["azimuth"], data["elevation"]) if "azimuth" in data else None
    return lambda it: Targets(it).save(data["name"], angles)


def _delete_target(call: ServiceCall) -> Order:
    return lambda it: Targets(it).delete(call.data["name"])


def _location(call: ServiceCall) -> tuple[float, float] | None:
    data, source = call.data, call.data["source"]
    for name in sorted(set().union(*SOURCES.values())):
        if (name in data) != (name in SOURCES[source]):
            key = "field_unused" if name in data else "field_missing"
            raise invalid(key, field=name, source=source)
    if source == "manual":
        return data[ATTR_LATITUDE], data[ATTR_LONGITUDE]
    if source == "gps":
        return None  # each tracker has its own
    if source == "home":
        return call.hass.config.latitude, call.hass.config.longitude
    if not (site := position_of(call.hass.states.get(data["location_entity"]))):
        raise invalid("no_position", entity=data["location_entity"])
    return site


def _relocate(call: ServiceCall) -> Order:
    site, data = _location(call), call.data

    async def order(it: SunTrackerCoordinator) -> None:
        place = site or await it.tracker.gps_position()
        await it.tracker.relocate(*place, data.get("base_heading"), wait=data["wait"])

    return order


def _plain(call: ServiceCall) -> Order:
    return lambda it: getattr(it.tracker, call.service)(wait=call.data["wait"])


# Ranges are left to the library, whose errors are translated and name them.
NUMBER = vol.Coerce(float)
DIRECTION = {vol.Required("azimuth"): NUMBER, vol.Required("elevation"): NUMBER}
TARGET_NAME: dict[Any, Any] = {vol.Required("name"): cv.string}
ACTIONS = {
    "park": Action(
        _park,
        {
            vol.Optional("reason", default="manual"): vol.In(REASONS),
            vol.Optional("duration"): cv.time_period,
            vol.Optional("holder"): HOLDER,
        },
    ),
    "resume": Action(
        _resume,
        {
            vol.Optional("reason"): vol.In([*REASONS, "all"]),
            vol.Optional("all", default=False): cv.boolean,
            vol.Optional("holder"): HOLDER,
            vol.Optional("after"): cv.positive_time_period,
        },
    ),
    "park_for_storm": Action(_park_for_storm, storm_park.FIELDS, waits=False),
    "park_while": Action(_park_while, park_while.FIELDS, waits=False),
    "reorient": Action(
        _reorient,
        {vol.Optional(flag, default=False): cv.boolean for flag in ("home", "align")},
    ),
    "relocate": Action(
        _relocate,
        {
            vol.Optional("source", default="manual"): vol.In(list(SOURCES)),
            vol.Optional(ATTR_LATITUDE): NUMBER,
            vol.Optional(ATTR_LONGITUDE): NUMBER,
            vol.Optional("location_entity"): cv.entity_id,
            vol.Optional("base_heading"): NUMBER,
        },
        admin=True,
    ),
    "point": Action(_point, DIRECTION),
    "jog": Action(
        _jog, {vol.Required("axis"): vol.In(list(AXIS_NAMES)), vol.Required("degrees"): NUMBER}
    ),
    "preview": Action(
        _preview,
        {
            vol.Optional("date"): cv.date,
            vol.Optional("start_time"): cv.time,
            vol.Optional("end_time"): cv.time,
            vol.Optional("minutes", default=DEFAULT_MINUTES): NUMBER,
        },
    ),
    "stop": Action(_plain),
    "release_stop": Action(_plain),
    "clear_fault": Action(_plain),
    "import_settings": Action(
        _import_settings, {vol.Required("backup"): vol.Any(dict, str)}, admin=True
    ),
    "export_settings": Action(_export_settings, response=SupportsResponse.ONLY, admin=True),
    "calibrate_compass": Action(_calibrate_compass, response=SupportsResponse.OPTIONAL, admin=True),
    "sight_sun": Action(
        _sight_sun,
        {vol.Optional("start_over", default=False): cv.boolean},
        SupportsResponse.OPTIONAL,
        admin=True,
    ),
    "set_target": Action(_set_target, DIRECTION, admin=True),
    "capture_target": Action(
        _capture_target, {vol.Optional("name"): cv.string}, SupportsResponse.OPTIONAL, admin=True
    ),
    "select_target": Action(_select_target, TARGET_NAME),
    "save_target": Action(
        _save_target,
        TARGET_NAME | {vol.Optional(angle): NUMBER for angle in ("azimuth", "elevation")},
        admin=True,
        waits=False,
    ),
    "delete_target": Action(_delete_target, TARGET_NAME, admin=True, waits=False),
}


async def _targets(call: ServiceCall) -> list[SunTrackerConfigEntry]:
    entries = call.hass.config_entries.async_entries(DOMAIN, include_disabled=False)
    if call.data.get(ATTR_ENTITY_ID) != ENTITY_MATCH_ALL:
        wanted = await async_extract_config_entry_ids(call)
        entries = [entry for entry in entries if entry.entry_id in wanted]
    if not entries:
        raise invalid("no_target")
    return entries


async def _authorize(call: ServiceCall, entries: list[SunTrackerConfigEntry]) -> None:
    if ACTIONS[call.service].admin or call.data.get("align"):
        await require_admin(call.hass, call.context)
    if not call.context.user_id:
        return
    user, registry = (
        await call.hass.auth.async_get_user(call.context.user_id),
        er.async_get(call.hass),
    )
    for entry in entries:
        entities = er.async_entries_for_config_entry(registry, entry.entry_id)
        if not user or not (
            user.is_admin
            or any(user.permissions.check_entity(e.entity_id, POLICY_CONTROL) for e in entities)
        ):
            raise Unauthorized(context=call.context, permission=POLICY_CONTROL)


async def _carry_out(entry: SunTrackerConfigEntry, order: Order) -> Any:
    async with commanding(entry):
        return await order(entry.runtime_data)


async def _handle(call: ServiceCall) -> ServiceResponse:
    entries = await _targets(call)
    await _authorize(call, entries)
    if call.return_response and len(entries) > 1:
        raise invalid("one_target")
    order = ACTIONS[call.service].order(call)
    # One tracker that is offline must not keep the others from parking.
    results = await asyncio.gather(
        *(_carry_out(entry, order) for entry in entries), return_exceptions=True
    )
    if errors := [result for result in results if isinstance(result, BaseException)]:
        for error in errors[1:]:
            LOGGER.error("%s also failed: %s", call.service, error)
        raise errors[0]
    return cast(ServiceResponse, results[0]) if call.return_response else None


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    for name, action in ACTIONS.items():
        wait = {vol.Optional("wait", default=False): cv.boolean} if action.waits else {}
        schema = vol.Schema({**cv.TARGET_SERVICE_FIELDS, **wait, **action.fields})
        hass.services.async_register(DOMAIN, name, _handle, schema, action.response)
