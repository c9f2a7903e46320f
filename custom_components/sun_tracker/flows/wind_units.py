"""Wind speeds in the unit that the user sees them in."""

import math
from dataclasses import dataclass
from typing import Self

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import Platform, UnitOfSpeed
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.selector import NumberSelector
from homeassistant.util.unit_conversion import SpeedConverter
from homeassistant.util.unit_system import METRIC_SYSTEM

from ..const import DOMAIN
from ..feeds.speeds import unit_of
from ..tracker.link.connection import SETTINGS
from .forms import number

LIMIT = SETTINGS["wind_stow_ms"]
LOWEST_MS, HIGHEST_MS = LIMIT.low / LIMIT.scale, LIMIT.high / LIMIT.scale


@dataclass(frozen=True, slots=True)
class WindUnit:
    """Converts between one unit and the tracker's m/s."""

    name: str

    @classmethod
    def of(cls, hass: HomeAssistant, entry: ConfigEntry) -> Self:
        """Return that of the tracker's wind sensor, or the one that it would be given."""
        key = f"{entry.unique_id}_wind_speed"
        sensor = er.async_get(hass).async_get_entity_id(Platform.SENSOR, DOMAIN, key)
        if (state := hass.states.get(sensor or "")) and (unit := unit_of(state)):
            return cls(unit)
        metric = hass.config.units is METRIC_SYSTEM
        return cls(UnitOfSpeed.KILOMETERS_PER_HOUR if metric else UnitOfSpeed.MILES_PER_HOUR)

    def shown(self, speed_ms: float) -> float:
        """Return a speed in this unit."""
        return round(SpeedConverter.convert(speed_ms, UnitOfSpeed.METERS_PER_SECOND, self.name), 1)

    def in_words(self, speed_ms: float) -> str:
        """Return a speed with its unit."""
        return f"{self.shown(speed_ms):.10g} {self.name}"

    def limit_box(self) -> NumberSelector:
        """Return the input for the wind limit."""
        low, high = math.floor(self.shown(LOWEST_MS)), math.ceil(self.shown(HIGHEST_MS))
        return number(low, high, self.name, 0.1)

    def limit_ms(self, entered: float, present_ms: float) -> float:
        """Return the limit for what was entered. One that was left alone is not rounded."""
        if entered == self.shown(present_ms):
            return present_ms
        speed_ms = SpeedConverter.convert(entered, self.name, UnitOfSpeed.METERS_PER_SECOND)
        return round(min(max(speed_ms, LOWEST_MS), HIGHEST_MS), 2)
