"""The everyday settings."""

from dataclasses import asdict, dataclass

from homeassistant.components.number import (
    NumberDeviceClass,
    NumberEntity,
    NumberEntityDescription,
    NumberMode,
)
from homeassistant.const import DEGREE, EntityCategory, UnitOfSpeed, UnitOfTime
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import SunTrackerEntity
from .entity_selection import add_offered
from .runtime.coordinator import SunTrackerConfigEntry
from .runtime.errors import commanding, invalid, require_admin
from .runtime.targets import Targets
from .tracker.anemometer import never_parks
from .tracker.link.connection import SETTINGS

PARALLEL_UPDATES = 1

CLASSES: dict[type, NumberDeviceClass] = {
    UnitOfSpeed: NumberDeviceClass.WIND_SPEED,
    UnitOfTime: NumberDeviceClass.DURATION,
}


@dataclass(frozen=True, kw_only=True)
class Description(NumberEntityDescription):
    """A number, and the setting behind it."""

    setting: str


def _number(key: str, setting: str, unit: str, step: float = 1) -> Description:
    field = SETTINGS[setting]
    return Description(
        key=key,
        setting=setting,
        device_class=CLASSES.get(type(unit)),
        entity_category=EntityCategory.CONFIG,
        mode=NumberMode.BOX,
        native_min_value=field.low / field.scale,
        native_max_value=field.high / field.scale,
        native_step=step,
        native_unit_of_measurement=unit,
    )


NUMBERS = (
    _number("period", "period_s", UnitOfTime.SECONDS),
    _number("start_after_sunrise", "start_after_sunrise_min", UnitOfTime.MINUTES),
    _number("stop_before_sunset", "stop_before_sunset_min", UnitOfTime.MINUTES),
    _number("wind_limit", "wind_stow_ms", UnitOfSpeed.METERS_PER_SECOND, 0.1),
    _number("wind_hold_time", "wind_hold_s", UnitOfTime.SECONDS),
)
HELD_ANGLES = (
    _number("held_turn", "primary_held_deg", DEGREE, 0.1),
    _number("held_tilt", "secondary_held_deg", DEGREE, 0.1),
)
TARGET_ANGLES = (
    _number("target_azimuth", "target_azimuth", DEGREE, 0.01),
    _number("target_elevation", "target_elevation", DEGREE, 0.01),
)


async def async_setup_entry(
    hass: HomeAssistant, entry: SunTrackerConfigEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the numbers."""
    add_offered(entry, add, SunTrackerNumber, NUMBERS)
    add_offered(entry, add, SunTrackerHeldAngle, HELD_ANGLES)
    add_offered(entry, add, SunTrackerTargetAngle, TARGET_ANGLES)


class SunTrackerNumber(SunTrackerEntity, NumberEntity):
    """A setting in the tracker's EEPROM."""

    entity_description: Description

    @property
    def native_value(self) -> float:
        """The setting's value."""
        value: float = getattr(self.coordinator.data.settings, self.entity_description.setting)
        return value

    async def async_set_native_value(self, value: float) -> None:
        """Change the setting."""
        settings = self.coordinator.data.settings
        is_limit = self.entity_description.setting == "wind_stow_ms"
        if is_limit and never_parks(asdict(settings) | {"wind_stow_ms": value}):
            raise invalid("short_scale", full=f"{settings.anemometer_full_ms:g}")
        await self.configure(self.entity_description.setting, value)


class SunTrackerHeldAngle(SunTrackerNumber):
    """Where an axis stays while it does not follow the sun: within its travel."""

    def _end(self, end: str) -> float:
        name = self.entity_description.setting.replace("held", end)
        angle: float = getattr(self.coordinator.data.settings, name)
        return angle

    @property
    def native_min_value(self) -> float:
        """The low end of the travel."""
        return self._end("min")

    @property
    def native_max_value(self) -> float:
        """The high end of the travel."""
        return self._end("max")

    @property
    def native_value(self) -> float:
        """The angle that the axis would take."""
        return min(max(super().native_value, self._end("min")), self._end("max"))


class SunTrackerTargetAngle(SunTrackerNumber):
    """One angle of a mirror's target."""

    async def async_set_native_value(self, value: float) -> None:
        """Move the target."""
        await require_admin(self.hass, self._context)
        angle = self.entity_description.setting.removeprefix("target_")
        async with commanding(self.coordinator.config_entry):
            await Targets(self.coordinator).aim(**{angle: value})
