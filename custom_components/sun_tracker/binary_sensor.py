"""Binary sensors."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from homeassistant.components.binary_sensor import (
    BinarySensorDeviceClass,
    BinarySensorEntity,
    BinarySensorEntityDescription,
)
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import SunTrackerEntity
from .entity_selection import add_offered
from .runtime.coordinator import Data, SunTrackerConfigEntry
from .runtime.translated_text import message

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class Description(BinarySensorEntityDescription):
    """A binary sensor, and when it is on."""

    is_on: Callable[[Data], bool]
    attributes: Callable[[Data], dict[str, Any] | None] = lambda data: None


def _exposure(data: Data) -> dict[str, Any]:
    cause = data.exposure
    return {"cause": cause and cause.value, "message": cause and message(f"exposed_{cause}")}


BINARY_SENSORS = (
    Description(
        key="moving",
        device_class=BinarySensorDeviceClass.MOVING,
        is_on=lambda data: data.status.moving,
    ),
    Description(
        key="problem",
        device_class=BinarySensorDeviceClass.PROBLEM,
        is_on=lambda data: bool(data.status.faults),
    ),
    Description(
        key="exposed",
        device_class=BinarySensorDeviceClass.SAFETY,
        is_on=lambda data: data.exposure is not None,
        attributes=_exposure,
    ),
    Description(
        key="panel_problem",
        device_class=BinarySensorDeviceClass.PROBLEM,
        is_on=lambda data: bool(data.energy.problems),
        attributes=lambda data: {"problems": list(data.energy.problems)},
    ),
    Description(
        key="emergency_stop",
        device_class=BinarySensorDeviceClass.SAFETY,
        is_on=lambda data: data.status.emergency,
    ),
    Description(
        key="out_of_reach",
        device_class=BinarySensorDeviceClass.PROBLEM,
        is_on=lambda data: data.status.out_of_reach,
    ),
    Description(
        key="gps_fix",
        entity_category=EntityCategory.DIAGNOSTIC,
        entity_registry_enabled_default=False,
        is_on=lambda data: data.status.gps_fix,
    ),
)


async def async_setup_entry(
    hass: HomeAssistant, entry: SunTrackerConfigEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the binary sensors."""
    add_offered(entry, add, SunTrackerBinarySensor, BINARY_SENSORS)


class SunTrackerBinarySensor(SunTrackerEntity, BinarySensorEntity):
    """A condition of the tracker."""

    entity_description: Description

    @property
    def is_on(self) -> bool:
        """Whether it holds."""
        return self.entity_description.is_on(self.coordinator.data)

    @property
    def extra_state_attributes(self) -> dict[str, Any] | None:
        """What else there is to say of it."""
        return self.entity_description.attributes(self.coordinator.data)
