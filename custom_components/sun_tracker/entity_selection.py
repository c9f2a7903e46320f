"""Which entities a tracker has. That follows from its mount, its aim and its energy options."""

from collections.abc import Callable, Iterable

from homeassistant.core import callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity import Entity, EntityDescription
from homeassistant.helpers.entity_platform import (
    AddConfigEntryEntitiesCallback,
    async_get_current_platform,
)

from .feeds.energy_options import EnergyOptions
from .runtime.coordinator import SunTrackerConfigEntry, SunTrackerCoordinator
from .tracker import Mount, Part, Settings
from .tracker.geometry.mount import axes
from .tracker.readings import is_mirror
from .tracker.reckoning import reckoned_axes

OF_A_MIRROR = "target", "target_azimuth", "target_elevation", "capture_target", "out_of_reach"


def _by_kind(settings: Settings) -> dict[str, bool]:
    return {
        **dict.fromkeys(OF_A_MIRROR, is_mirror(settings)),
        "tracking_gain": not is_mirror(settings),
        "likely_error": bool(reckoned_axes(settings)),
    }


def _by_mount(settings: Settings) -> dict[str, bool]:
    present = axes(settings)
    # One axis cannot calibrate a compass.
    heading = len(present) == 2 or settings.compass_calibrated
    calibration = ("calibrate_compass", "calibration_progress", "calibration_residual")
    return {
        "panel_azimuth": Part.PRIMARY in present,
        "panel_elevation": settings.mount is not Mount.AZIMUTH_ONLY,
        "held_turn": Part.PRIMARY in present,
        "held_tilt": Part.SECONDARY in present,
        **dict.fromkeys(("compass_heading", "align"), heading),
        **dict.fromkeys(calibration, settings.mount is not Mount.AZIMUTH_ONLY),
    }


@callback
def add_offered[T: EntityDescription](
    entry: SunTrackerConfigEntry,
    add: AddConfigEntryEntitiesCallback,
    make: Callable[[SunTrackerCoordinator, T], Entity],
    descriptions: Iterable[T],
) -> None:
    """Add those that make sense and remove the rest, now and whenever the mount changes."""
    coordinator, domain = entry.runtime_data, async_get_current_platform().domain
    registry, by_key = er.async_get(coordinator.hass), {d.key: d for d in descriptions}
    by_options = EnergyOptions.of(entry.options).offered
    added: set[str] = set()
    seen: Settings | None = None

    @callback
    def follow() -> None:
        nonlocal seen
        settings = coordinator.data.settings
        # A wizard that is left half way costs no entity.
        if settings is seen or (seen and not settings.commissioned):
            return
        seen, offered = settings, by_options | _by_kind(settings)
        if settings.commissioned:
            offered |= _by_mount(settings)
        wanted = {key for key in by_key if offered.get(key, True)}
        for entity in er.async_entries_for_config_entry(registry, entry.entry_id):
            if entity.domain == domain and entity.translation_key in by_key.keys() - wanted:
                registry.async_remove(entity.entity_id)
        add([make(coordinator, d) for key, d in by_key.items() if key in wanted - added])
        added.clear()
        added.update(wanted)

    follow()
    entry.async_on_unload(coordinator.async_add_listener(follow))
