"""Sensors."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from enum import StrEnum
from typing import Any

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import (
    DEGREE,
    MAX_LENGTH_STATE_STATE,
    PERCENTAGE,
    EntityCategory,
    UnitOfEnergy,
    UnitOfPower,
    UnitOfSpeed,
    UnitOfTemperature,
    UnitOfTime,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .automation.held_by import NOBODY, held_until, holds_of
from .entity import SunTrackerEntity
from .entity_selection import add_offered
from .runtime.coordinator import Data, SunTrackerConfigEntry
from .tracker import PARK_REASONS, Fault, Mode, ParkReason
from .tracker.bearings.sightings import ADVICE
from .tracker.energy.advice import Reason
from .tracker.readings import (
    equation_of_time_min,
    known_wind_ms,
    panel_tilt,
    pointing_error,
    solar_time_min,
)
from .tracker.reckoning import likely_error, reckoned_axes

PARALLEL_UPDATES = 0

type Value = Callable[[Data], float | str | datetime | None]


@dataclass(frozen=True, kw_only=True)
class Description(SensorEntityDescription):
    """A sensor, and how its value follows from the data."""

    value: Value
    attributes: Callable[[Data], dict[str, Any] | None] = lambda data: None


def _angle(key: str, value: Value, digits: int = 1, **more: Any) -> Description:
    return Description(
        key=key,
        value=value,
        native_unit_of_measurement=DEGREE,
        suggested_display_precision=digits,
        **more,
    )


def _enum(key: str, enum: type[StrEnum], **more: Any) -> Description:
    options = [member.value for member in enum][:-1]  # all but the library's `unknown`

    def value(data: Data) -> str | None:
        name = str(getattr(data.status, key))
        return name if name in options else None

    return Description(
        key=key, value=value, device_class=SensorDeviceClass.ENUM, options=options, **more
    )


def _solar_time(data: Data) -> str | None:
    minutes = solar_time_min(data.angles)
    return None if minutes is None else "{:02}:{:02}".format(*divmod(int(minutes), 60))


def _equation_of_time(data: Data) -> float | None:
    minutes = equation_of_time_min(data.angles, data.settings.longitude)
    return None if minutes is None else round(minutes, 2)


def _heading(data: Data) -> float | None:
    return None if data.compass_heading is None else round(data.compass_heading, 1) % 360


def _wind(data: Data) -> float | None:
    return known_wind_ms(data.angles, data.settings)


def _estimated(data: Data) -> dict[str, Any] | None:
    return {"estimated": True} if reckoned_axes(data.settings) else None


def _calibration_residual(data: Data) -> float | None:
    found = data.calibration
    return max(found[f"{s}_residual_deg"] or 0 for s in ("compass", "tilt")) if found else None


def _report(data: Data) -> dict[str, Any]:
    return dict(data.sightings["report"]) if data.sightings else {}


def _advice(data: Data) -> str | None:
    advice, mode = data.energy.advice, data.status.mode
    in_force = mode is Mode.TRACKING or (mode is Mode.NIGHT and advice is Reason.RESTING)
    return advice and (advice if in_force else Reason.NONE).value


def _time(unix: int | None) -> datetime | None:
    return datetime.fromtimestamp(unix, UTC) if unix else None


MEASURED: dict[str, Any] = {"state_class": SensorStateClass.MEASUREMENT}
OF_THE_POSE: dict[str, Any] = {**MEASURED, "attributes": _estimated}
DIAGNOSTIC: dict[str, Any] = {"entity_category": EntityCategory.DIAGNOSTIC}
RARELY_WANTED: dict[str, Any] = {**DIAGNOSTIC, "entity_registry_enabled_default": False}

SENSORS = (
    _enum("mode", Mode),
    _enum(
        "park_reason",
        ParkReason,
        attributes=lambda data: {"held": [r.value for r in PARK_REASONS if r in data.status.parks]},
    ),
    _enum("fault", Fault),
    _angle("sun_azimuth", lambda data: data.angles.sun_azimuth),
    _angle("sun_elevation", lambda data: data.angles.sun_elevation, **MEASURED),
    _angle("panel_azimuth", lambda data: data.angles.panel_azimuth, attributes=_estimated),
    _angle("panel_elevation", lambda data: data.angles.panel_elevation, **OF_THE_POSE),
    _angle("panel_tilt", lambda data: panel_tilt(data.angles), **OF_THE_POSE),
    _angle(
        "pointing_error", lambda data: pointing_error(data.angles, data.settings), 2, **OF_THE_POSE
    ),
    _angle("likely_error", lambda data: likely_error(data.angles, data.settings), **MEASURED),
    _angle("compass_heading", _heading),
    Description(key="solar_time", value=_solar_time),
    Description(
        key="next_start",
        value=lambda data: data.next_start,
        device_class=SensorDeviceClass.TIMESTAMP,
    ),
    Description(
        key="next_stop",
        value=lambda data: data.next_stop,
        device_class=SensorDeviceClass.TIMESTAMP,
    ),
    Description(
        key="wind_speed",
        value=_wind,
        device_class=SensorDeviceClass.WIND_SPEED,
        native_unit_of_measurement=UnitOfSpeed.METERS_PER_SECOND,
        suggested_display_precision=1,
        **MEASURED,
    ),
    Description(
        key="power",
        value=lambda data: data.energy.power_w,
        device_class=SensorDeviceClass.POWER,
        native_unit_of_measurement=UnitOfPower.WATT,
        suggested_display_precision=0,
        **MEASURED,
    ),
    Description(
        key="energy",
        value=lambda data: data.energy.total_kwh,
        device_class=SensorDeviceClass.ENERGY,
        state_class=SensorStateClass.TOTAL_INCREASING,
        native_unit_of_measurement=UnitOfEnergy.KILO_WATT_HOUR,
        suggested_display_precision=2,
    ),
    Description(
        key="panel_temperature",
        value=lambda data: data.energy.temperature_c,
        device_class=SensorDeviceClass.TEMPERATURE,
        native_unit_of_measurement=UnitOfTemperature.CELSIUS,
        suggested_display_precision=0,
        **MEASURED,
    ),
    Description(
        key="tracking_gain",
        value=lambda data: data.energy.gain_percent,
        native_unit_of_measurement=PERCENTAGE,
        suggested_display_precision=0,
        **MEASURED,
    ),
    Description(
        key="advice",
        value=_advice,
        device_class=SensorDeviceClass.ENUM,
        options=[reason.value for reason in Reason],
    ),
    _angle("latitude", lambda data: data.settings.latitude, 4, **DIAGNOSTIC),
    _angle("longitude", lambda data: data.settings.longitude, 4, **DIAGNOSTIC),
    _angle("base_heading", lambda data: data.settings.base_heading, **DIAGNOSTIC),
    Description(
        key="calibration_progress",
        value=lambda data: data.progress,
        native_unit_of_measurement=PERCENTAGE,
        **DIAGNOSTIC,
    ),
    _angle("calibration_residual", _calibration_residual, 2, **DIAGNOSTIC),
    _angle("sighting_residual", lambda data: _report(data).get("residual_deg"), 2, **DIAGNOSTIC),
    Description(
        key="sightings",
        value=lambda data: _report(data).get("advice", "none"),
        attributes=lambda data: {
            "count": _report(data).get("count", 0),
            "fitted": _report(data).get("fitted", []),
            "rejected": _time(_report(data).get("rejected_at")),
        },
        device_class=SensorDeviceClass.ENUM,
        options=["none", *ADVICE],
        **DIAGNOSTIC,
    ),
    Description(
        key="next_sighting",
        value=lambda data: _time(_report(data).get("next_at")),
        device_class=SensorDeviceClass.TIMESTAMP,
        **DIAGNOSTIC,
    ),
    _angle("declination", lambda data: data.angles.declination, 2, **RARELY_WANTED),
    _angle("hour_angle", lambda data: data.angles.hour_angle, **RARELY_WANTED),
    Description(
        key="equation_of_time",
        value=_equation_of_time,
        device_class=SensorDeviceClass.DURATION,
        native_unit_of_measurement=UnitOfTime.MINUTES,
        suggested_display_precision=1,
        **RARELY_WANTED,
    ),
)
HELD_BY = SensorEntityDescription(key="held_by")
HELD_UNTIL = SensorEntityDescription(key="held_until", device_class=SensorDeviceClass.TIMESTAMP)


async def async_setup_entry(
    hass: HomeAssistant, entry: SunTrackerConfigEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the sensors."""
    add_offered(entry, add, SunTrackerSensor, SENSORS)
    coordinator = entry.runtime_data
    add([HeldBySensor(coordinator, HELD_BY), HeldUntilSensor(coordinator, HELD_UNTIL)])


class SunTrackerSensor(SunTrackerEntity, SensorEntity):
    """A value of the tracker."""

    entity_description: Description

    @property
    def native_value(self) -> float | str | datetime | None:
        """The value."""
        return self.entity_description.value(self.coordinator.data)

    @property
    def extra_state_attributes(self) -> dict[str, Any] | None:
        """What else there is to say of it."""
        return self.entity_description.attributes(self.coordinator.data)


class HoldSensor(SunTrackerEntity, SensorEntity):
    """Follows every status, since a park's holders and its end change with nothing else."""

    async def async_added_to_hass(self) -> None:
        """Subscribe."""
        await super().async_added_to_hass()
        self.async_on_remove(self.coordinator.tracker.subscribe(self._handle_coordinator_update))
        self._read()

    @callback
    def _handle_coordinator_update(self) -> None:
        self._read()
        self.async_write_ha_state()

    def _read(self) -> None:
        raise NotImplementedError


class HeldBySensor(HoldSensor):
    """The name of what holds the highest park reason, with all the others as an attribute."""

    def _read(self) -> None:
        holds = holds_of(self.coordinator)
        self._attr_native_value = holds[0].name[:MAX_LENGTH_STATE_STATE] if holds else NOBODY
        self._attr_extra_state_attributes = {"holds": [asdict(hold) for hold in holds]}


class HeldUntilSensor(HoldSensor):
    """When the highest park reason ends, unless it is renewed."""

    _attr_native_value: datetime | None = None

    def _read(self) -> None:
        self._attr_native_value = held_until(self.coordinator, self._attr_native_value)
