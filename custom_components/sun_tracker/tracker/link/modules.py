"""Which of the firmware's optional modules a setting needs."""

from collections.abc import Mapping
from enum import StrEnum

from .fields import Field
from .protocol import SETTINGS_FIELDS, Module, Motor, PinUse

ALL_MODULES = frozenset(Module) - {Module.UNKNOWN}
DRIVES = frozenset({Module.STEPPERS, Module.DC_DRIVES})
# What the one image had, before there were several.
FIRST_MODULES = DRIVES | {Module.GPS, Module.FRONT_PANEL}


def drive_module(motor: object) -> Module:
    """Return what turns this kind of motor."""
    return Module.STEPPERS if motor == Motor.STEPPER else Module.DC_DRIVES


def _module(field: Field, value: object) -> StrEnum | None:
    if field.enum is Motor:
        return drive_module(value)
    if field.enum is PinUse and str(value).endswith(("_potentiometer", "_hinge")):
        return Module.POTENTIOMETERS
    return field.module


def modules_by_setting(values: Mapping[str, object]) -> dict[str, Module]:
    """Return what each of these settings needs. At its default, a setting needs nothing."""
    return {
        field.name: Module(module)
        for field in SETTINGS_FIELDS
        if (value := values.get(field.name)) is not None
        and (module := _module(field, value))
        and field.encode(value) != field.default
    }
