"""Buttons. Those that change settings need an administrator."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass

from homeassistant.components.button import ButtonEntity, ButtonEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .automation.holds import ANYONE, Holds
from .entity import SunTrackerEntity
from .entity_selection import add_offered
from .runtime.bearings import calibrate, sight
from .runtime.coordinator import SunTrackerConfigEntry, SunTrackerCoordinator
from .runtime.errors import commanding, require_admin
from .runtime.targets import Targets
from .tracker import ParkReason

# The link takes commands in turn by itself.
PARALLEL_UPDATES = 0

type Press = Callable[[SunTrackerCoordinator], Awaitable[object]]


@dataclass(frozen=True, kw_only=True)
class Description(ButtonEntityDescription):
    """A button, and what it does."""

    press: Press


def _setting_up(key: str, press: Press) -> Description:
    return Description(key=key, press=press, entity_category=EntityCategory.CONFIG)


BUTTONS = (
    Description(
        key="park", press=lambda it: Holds(it).park(ParkReason.MANUAL, None, ANYONE, wait=False)
    ),
    Description(key="resume", press=lambda it: Holds(it).resume(None, wait=False)),
    Description(key="reorient", press=lambda it: it.tracker.reorient()),
    Description(key="stop", press=lambda it: it.tracker.stop()),
    Description(key="release_stop", press=lambda it: it.tracker.release_stop()),
    Description(key="clear_fault", press=lambda it: it.tracker.clear_fault()),
    _setting_up("align", lambda it: it.tracker.reorient(align=True)),
    _setting_up("calibrate_compass", lambda it: calibrate(it, wait=False)),
    _setting_up("sight_sun", sight),
    _setting_up("capture_target", lambda it: Targets(it).capture()),
    _setting_up("forget_sightings", lambda it: it.remember(sightings=None)),
)


async def async_setup_entry(
    hass: HomeAssistant, entry: SunTrackerConfigEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the buttons."""
    add_offered(entry, add, SunTrackerButton, BUTTONS)


class SunTrackerButton(SunTrackerEntity, ButtonEntity):
    """An action of the tracker."""

    entity_description: Description

    async def async_press(self) -> None:
        """Carry it out."""
        if self.entity_category is EntityCategory.CONFIG:
            await require_admin(self.hass, self._context)
        async with commanding(self.coordinator.config_entry):
            await self.entity_description.press(self.coordinator)
