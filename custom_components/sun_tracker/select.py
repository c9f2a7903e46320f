"""Which axes follow the sun, and which of its stored targets a mirror lights."""

from homeassistant.components.select import SelectEntity, SelectEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import SunTrackerEntity
from .entity_selection import add_offered
from .runtime.coordinator import SunTrackerConfigEntry
from .runtime.errors import commanding, invalid
from .runtime.targets import Targets, name_of_target, named_targets
from .tracker import TrackedAxes
from .tracker.geometry.mount import axes, tracked
from .tracker.readings import is_mirror

PARALLEL_UPDATES = 1

TRACKED_AXES = SelectEntityDescription(key="tracked_axes", entity_category=EntityCategory.CONFIG)
TARGET = SelectEntityDescription(key="target")


async def async_setup_entry(
    hass: HomeAssistant, entry: SunTrackerConfigEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the selects."""
    add([SunTrackerSelect(entry.runtime_data, TRACKED_AXES)])
    add_offered(entry, add, SunTrackerTargetSelect, [TARGET])


class SunTrackerSelect(SunTrackerEntity, SelectEntity):
    """A mount with one axis either follows or is fixed."""

    @property
    def options(self) -> list[str]:
        """The choices that differ on this mount."""
        two_axes = len(axes(self.coordinator.data.settings)) == 2
        one_held = (TrackedAxes.AZIMUTH, TrackedAxes.ELEVATION) * two_axes
        return [option.value for option in (TrackedAxes.BOTH, *one_held, TrackedAxes.FIXED)]

    @property
    def current_option(self) -> str:
        """The setting, or what it comes to on this mount."""
        settings = self.coordinator.data.settings
        if settings.tracked_axes in self.options:
            return settings.tracked_axes.value
        return (TrackedAxes.BOTH if tracked(settings) else TrackedAxes.FIXED).value

    async def async_select_option(self, option: str) -> None:
        """Change the setting."""
        if is_mirror(self.coordinator.data.settings) and option != TrackedAxes.BOTH:
            raise invalid("mirror_tracks_both", name=self.coordinator.name)
        await self.configure("tracked_axes", option)


class SunTrackerTargetSelect(SunTrackerEntity, SelectEntity):
    """Its options are the user's own names. Like pointing, choosing one needs no administrator."""

    @property
    def options(self) -> list[str]:
        """The stored targets."""
        return list(named_targets(self.coordinator.data))

    @property
    def current_option(self) -> str | None:
        """None for a target that has no name."""
        return name_of_target(self.coordinator.data)

    async def async_select_option(self, option: str) -> None:
        """Change the target."""
        async with commanding(self.coordinator.config_entry):
            await Targets(self.coordinator).choose(option)
