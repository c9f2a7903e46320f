"""Keeps on the settings that the feeds rely on, through a backup, a wizard or a new board."""

from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager, suppress
from dataclasses import asdict
from typing import Any
from weakref import WeakSet

from homeassistant.components import persistent_notification
from homeassistant.core import callback

from ..const import CONF_LOCATION_ENTITY, CONF_WIND_SOURCES, DOMAIN, LOGGER
from ..runtime.coordinator import SunTrackerCoordinator
from ..runtime.translated_text import message
from ..tracker import InvalidValueError, Settings, TrackerError, backup
from ..tracker.anemometer import never_parks
from ..tracker.link.protocol import PinUse

# Each is chosen on one form with the option that it makes sense of.
OPTION_OF = {"remote_wind_required": CONF_WIND_SOURCES, "mobile": CONF_LOCATION_ENTITY}
# Settings that protect less when they fall (-1) or rise (1).
WEAKER = {
    "anemometer": -1,
    "anemometer_factor": -1,
    "anemometer_full_ms": -1,
    "emergency_normally_closed": -1,
    "mobile": -1,
    "remote_wind_required": -1,
    "remote_wind_timeout_s": 1,
    "standstill_s": -1,
    "travel_park_elevation": -1,
    "wind_hold_s": -1,
    "wind_park_elevation": -1,
    "wind_stow_ms": 1,
}
_CHOOSING: WeakSet[SunTrackerCoordinator] = WeakSet()


def _kept(coordinator: SunTrackerCoordinator) -> list[str]:
    stored, settings = coordinator.store.get("kept_settings") or (), coordinator.tracker.settings
    return [
        name
        for name, option in OPTION_OF.items()
        if coordinator.config_entry.options.get(option)
        and (name in stored or getattr(settings, name))
    ]


def _remember(coordinator: SunTrackerCoordinator, names: list[str]) -> None:
    if names != (coordinator.store.get("kept_settings") or []):
        coordinator.hass.async_create_task(coordinator.store.put(kept_settings=names))


@asynccontextmanager
async def choosing(coordinator: SunTrackerCoordinator) -> AsyncIterator[None]:
    """Take what is configured meanwhile as the user's own choice, also if it turns one off."""
    _CHOOSING.add(coordinator)
    try:
        yield
        settings = coordinator.tracker.settings
        _remember(coordinator, [name for name in _kept(coordinator) if getattr(settings, name)])
    finally:
        _CHOOSING.discard(coordinator)


@callback
def async_keep_settings(coordinator: SunTrackerCoordinator) -> None:
    """Turn them on again whenever anything else has turned them off."""
    entry, tracker = coordinator.config_entry, coordinator.tracker
    seen: Settings | None = None

    async def turn_on(name: str) -> None:
        LOGGER.warning("%s has lost the setting %s, so it is turned on again", entry.title, name)
        with suppress(TrackerError):  # it is tried again once the link is back
            await tracker.configure({name: True})

    def follow() -> None:
        nonlocal seen
        if not tracker.connected:
            seen = None
        elif tracker.settings is not seen and coordinator not in _CHOOSING:
            seen, kept = tracker.settings, _kept(coordinator)
            _remember(coordinator, kept)
            for name in kept:
                if seen.commissioned and not getattr(seen, name):
                    entry.async_create_task(coordinator.hass, turn_on(name))

    entry.async_on_unload(tracker.subscribe(follow))
    follow()


async def restore_settings(coordinator: SunTrackerCoordinator, values: Mapping[str, Any]) -> None:
    """Take a backup's settings but for the kept ones, and name any other that protects less."""
    entry, tracker = coordinator.config_entry, coordinator.tracker
    before = tracker.settings
    values = backup.completed(values) | dict.fromkeys(_kept(coordinator), True)
    if never_parks(after := asdict(before) | values):
        allowed = f"under the anemometer's full scale of {after['anemometer_full_ms']:g} m/s"
        raise InvalidValueError("wind_stow_ms", after["wind_stow_ms"], allowed)
    await tracker.configure(values)
    changes = {name: (getattr(before, name), getattr(tracker.settings, name)) for name in WEAKER}
    weaker = [
        f"- `{name}`: {old} → {new}".lower()
        for name, (old, new) in changes.items()
        if (new - old) * WEAKER[name] > 0
    ]
    weaker += [
        f"- `{name}`: {PinUse.ANEMOMETER} → {getattr(tracker.settings, name)}"
        for name in ("a6_use", "a7_use")
        if getattr(before, name) is PinUse.ANEMOMETER is not getattr(tracker.settings, name)
    ]
    if weaker and before.commissioned:
        persistent_notification.async_create(
            coordinator.hass,
            message("backup_weaker", settings="\n".join(weaker)),
            entry.title,
            f"{DOMAIN}_{entry.entry_id}_backup",
        )
