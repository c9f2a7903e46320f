"""Tells an open card what no entity holds. Nothing of it reaches the recorder."""

import zlib
from collections.abc import Callable
from datetime import date
from typing import Any

import probatio as vol
from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components import websocket_api
from homeassistant.components.websocket_api import ActiveConnection
from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, Platform, UnitOfSpeed
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
from homeassistant.util.unit_conversion import SpeedConverter

from ..const import CONF_WIND_SOURCES, DOMAIN
from ..runtime.coordinator import Data, SunTrackerConfigEntry
from ..runtime.errors import invalid, offline
from ..runtime.issues import SELF_HEALING
from ..runtime.targets import name_of_target
from ..tracker import PARK_REASONS, Part, Settings, Tracker
from ..tracker.exposure import STOWING
from ..tracker.geometry import mount
from ..tracker.readings import (
    has_anemometer,
    is_mirror,
    known_wind_ms,
    present_faults,
    rests_out_of_reach,
    target_of,
)
from ..tracker.reckoning import likely_error
from .sky import sky, solar_date

FLAGS = "moving", "pointing", "emergency", "cooling", "windy", "wind_overdue", "under_way"
FLAT_DEG = 89
# The years that the tracker's clock covers.
DATE = vol.All(cv.date, vol.Range(date(2026, 1, 1), date(2099, 12, 31)))


def _entry(hass: HomeAssistant, connection: ActiveConnection, device: str) -> SunTrackerConfigEntry:
    """Return a device's entry, to a user who may read its entities: the sky gives the site away."""
    entities = er.async_entries_for_device(er.async_get(hass), device, True)
    ours = [entity for entity in entities if entity.platform == DOMAIN]
    entry = hass.config_entries.async_get_entry(ours[0].config_entry_id or "") if ours else None
    if not entry:
        raise invalid("no_target")
    if not all(connection.user.permissions.check_entity(e.entity_id, POLICY_READ) for e in ours):
        raise Unauthorized(permission=POLICY_READ)
    return entry


def _online(entry: SunTrackerConfigEntry) -> bool:
    return entry.state is ConfigEntryState.LOADED and entry.runtime_data.tracker.connected


def _now(tracker: Tracker) -> float:
    return tracker.status.time or dt_util.utcnow().timestamp()


def _direction(azimuth: float | None, elevation: float | None) -> list[float] | None:
    return None if azimuth is None or elevation is None else [azimuth, elevation]


def _panel(tracker: Tracker) -> list[float] | None:
    """After a power cut in a storm at most the tilt is known, which is enough to show it flat."""
    status, settings = tracker.status, tracker.settings
    tilt = status.secondary_position
    if tilt is None and status.park_reason in STOWING and tracker.at_park_pose:
        # It was there before the cut, and does not move to count its way back.
        elevation = getattr(settings, f"{status.park_reason}_park_elevation")
        _, tilt = mount.nearest_pose(settings, settings.base_heading, elevation)
    if status.panel_elevation is None and tilt is not None:
        turned = [mount.facing(settings, primary, tilt) for primary in range(0, 360, 45)]
        if all(elevation > FLAT_DEG for _, elevation in turned):
            return [settings.base_heading, 90]
    return _direction(status.panel_azimuth, status.panel_elevation)


def _tips(settings: Settings) -> dict[str, float] | None:
    """Return the bearing toward which each axis of a leaning mount tips it, as its angle rises."""
    if not mount.leans(settings.mount):
        return None
    heading = settings.base_heading
    return {Part.PRIMARY: (heading + 90) % 360, Part.SECONDARY: (heading + 180) % 360}


def _wind(hass: HomeAssistant, tracker: Tracker) -> dict[str, Any] | None:
    """Return the wind in its sensor's unit. That sensor spares the recorder, and is minutes old."""
    status, settings = tracker.status, tracker.settings
    if known_wind_ms(status, settings) is None:
        return None
    unique_id = f"{tracker.identity}_wind_speed"
    sensor = er.async_get(hass).async_get_entity_id(Platform.SENSOR, DOMAIN, unique_id)
    state = hass.states.get(sensor) if sensor else None
    unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) if state else None
    if unit not in SpeedConverter.VALID_UNITS:
        unit = hass.config.units.wind_speed_unit
    speed = SpeedConverter.convert(status.wind_ms, UnitOfSpeed.METERS_PER_SECOND, unit)
    return {"speed": round(speed, 1), "unit": unit}


def _target(data: Data) -> dict[str, Any] | None:
    if not is_mirror(data.settings):
        return None
    return {"direction": target_of(data.settings), "name": name_of_target(data)}


def _lacks_wind_source(entry: SunTrackerConfigEntry) -> bool:
    """Leave out a silent source and a tracker that is not set up, which have their own warnings."""
    status, settings = entry.runtime_data.tracker.status, entry.runtime_data.tracker.settings
    remote = entry.options.get(CONF_WIND_SOURCES) or settings.remote_wind_required
    return settings.commissioned and not (remote or has_anemometer(settings) or status.wind_ms)


def _view(hass: HomeAssistant, entry: SunTrackerConfigEntry) -> dict[str, Any]:
    if not _online(entry):
        return {"online": False}
    data, tracker = entry.runtime_data.data, entry.runtime_data.tracker
    status, settings = tracker.status, tracker.settings
    return {
        "online": True,
        "time": _now(tracker),
        "date": solar_date(_now(tracker), settings).isoformat(),
        # The status tells of a change before the settings are read, and the sky follows those.
        "settings_crc": zlib.crc32(repr(settings).encode()),
        "commissioned": settings.commissioned,
        "axes": list(mount.axes(settings)),
        "compass_stale": status.moving or status.measuring,
        "tips": _tips(settings),
        "tracked_axes": settings.tracked_axes,
        "mode": status.mode,
        "parks": [reason for reason in PARK_REASONS if reason in status.parks],
        "at_park_pose": tracker.at_park_pose,
        "exposed": tracker.exposure,
        "park_left_s": status.park_left_s,
        "faults": [{"fault": fault, "part": part} for fault, part in present_faults(status)],
        "clearable": bool(status.faults.difference(SELF_HEALING)),
        "problems": data.energy.problems,
        "advice": data.energy.advice,
        **{flag: getattr(status, flag) for flag in FLAGS},
        "sun": _direction(status.sun_azimuth, status.sun_elevation),
        "panel": _panel(tracker),
        "likely_error": likely_error(status, settings),
        "target": _target(data),
        "out_of_reach": rests_out_of_reach(status),
        "wind": _wind(hass, tracker),
        "no_wind_source": _lacks_wind_source(entry),
        "next_start": data.next_start and data.next_start.timestamp(),
        "next_stop": data.next_stop and data.next_stop.timestamp(),
        "progress": data.progress,
    }


@websocket_api.websocket_command(
    {vol.Required("type"): f"{DOMAIN}/watch", vol.Required("device_id"): str}
)
@callback
def _watch(hass: HomeAssistant, connection: ActiveConnection, message: dict[str, Any]) -> None:
    """Send the tracker's state now and at each status, also across reloads of its entry."""
    entry = _entry(hass, connection, message["device_id"])
    sent: dict[str, Any] = {}
    leave_tracker: Callable[[], None] | None = None

    def send() -> None:
        nonlocal sent
        if (view := _view(hass, entry)) != sent:
            sent = view
            connection.send_event(message["id"], view)

    def leave() -> None:
        nonlocal leave_tracker
        if leave_tracker:
            leave_tracker()
        leave_tracker = None

    def follow() -> None:
        nonlocal leave_tracker
        leave()
        if entry.state is ConfigEntryState.LOADED:
            leave_tracker = entry.runtime_data.tracker.subscribe(send)
        send()

    def end() -> None:
        leave_entry()
        leave()

    leave_entry = entry.async_on_state_change(follow)
    connection.subscriptions[message["id"]] = end
    connection.send_result(message["id"])
    follow()


@websocket_api.websocket_command(
    {
        vol.Required("type"): f"{DOMAIN}/sky",
        vol.Required("device_id"): str,
        vol.Optional("date"): DATE,
    }
)
@websocket_api.async_response
async def _sky(hass: HomeAssistant, connection: ActiveConnection, message: dict[str, Any]) -> None:
    """Answer with the paths of a day, by default today's. The tracker is not asked or moved."""
    entry = _entry(hass, connection, message["device_id"])
    if not _online(entry):
        raise offline(entry)
    tracker = entry.runtime_data.tracker
    day = message.get("date") or solar_date(_now(tracker), tracker.settings)
    answer = await hass.async_add_executor_job(sky, day, tracker.settings)
    connection.send_result(message["id"], answer)


@callback
def async_setup_feed(hass: HomeAssistant) -> None:
    """Register the card's WebSocket commands."""
    websocket_api.async_register_command(hass, _watch)
    websocket_api.async_register_command(hass, _sky)
