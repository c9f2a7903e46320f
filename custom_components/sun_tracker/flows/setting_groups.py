"""The tracker's settings, grouped into forms."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import probatio as vol
from homeassistant.const import DEGREE

from ..tracker import PARK_REASONS, Settings
from ..tracker.anemometer import never_parks
from ..tracker.geometry.mount import tracked
from ..tracker.link.connection import SETTINGS
from ..tracker.link.protocol import PinUse
from . import analog_pins
from .analog_pins import PINS
from .forms import Problem, choice, number

POSES = [*PARK_REASONS, "night"]
KEEP_AZIMUTH = -1
AXIS = {
    "steps_per_turn": "",
    **dict.fromkeys(("min_deg", "max_deg", "home_deg"), DEGREE),
    "speed_dps": "°/s",
    "ramp_ms": "ms",
    "backlash_deg": DEGREE,
    **dict.fromkeys(("reversed", "switches_swapped"), ""),
    **dict.fromkeys(("low_switch_inverted", "high_switch_inverted"), ""),
}
MOTOR = {
    **dict.fromkeys(("motor", "holding"), ""),
    "dead_band_deg": DEGREE,
    "duty_percent": "%",
    **dict.fromkeys(("tilt_feedback", "actuator"), ""),
    **dict.fromkeys(("base_arm_mm", "panel_arm_mm", "retracted_mm", "stroke_mm"), "mm"),
    "pulses_per_mm": "",
    "timed": "",
    "fall_percent": "%",
}
PIN = {"use": "", "from_v": "V", "to_v": "V"}
AXES = ("primary", "secondary")
# Each group's settings, and their units.
GROUPS: dict[str, dict[str, str]] = {
    "tracking": {
        "period_s": "s",
        "start_after_sunrise_min": "min",
        "stop_before_sunset_min": "min",
        "sun_model": "",
    },
    "site": dict.fromkeys(
        ("latitude", "longitude", "base_heading", "base_pitch", "base_roll"), DEGREE
    ),
    "inputs": {
        "wind_hold_s": "s",
        "anemometer": "",
        "anemometer_factor": "(m/s)/Hz",
        "emergency_normally_closed": "",
    },
    "poses": {f"{p}_park_{angle}": DEGREE for p in POSES for angle in ("elevation", "azimuth")},
    "mount": {
        "mount": "",
        "axis_tilt": DEGREE,
        "ground_cover_ratio": "",
        "tracked_axes": "",
        **{f"{axis}_held_deg": DEGREE for axis in AXES},
    },
    **{a: {f"{a}_{name}": unit for name, unit in AXIS.items()} for a in AXES},
    **{f"{a}_motor": {f"{a}_{name}": unit for name, unit in MOTOR.items()} for a in AXES},
    "drivers": {"driver_wake_ms": "ms", "step_pulse_us": "µs", "motor_pause_ms": "ms"},
    "analog": {
        **{f"{pin}_{name}": unit for pin in PINS for name, unit in PIN.items()},
        "anemometer_full_ms": "m/s",
    },
    "aim": {"aim": "", "target_azimuth": DEGREE, "target_elevation": DEGREE},
    "front_panel": {"keys": "", "utc_offset_min": "min", "daylight_saving": ""},
    "compass": {
        "compass_calibrated": "",
        **{f"{axis}_compass_offset_ut": "µT" for axis in "xyz"},
        "magnetic_declination": DEGREE,
        "field_horizontal_ut": "µT",
        "field_down_ut": "µT",
        **{f"{side}_base_iron_ut": "µT" for side in ("front", "right", "top")},
        **{name: "" for name in SETTINGS if name.endswith("_compass_gain")},
    },
    "tilt_sensor": {
        "tilt_calibrated": "",
        **{f"{axis}_tilt_offset_mg": "mg" for axis in "xyz"},
        **{name: "" for name in SETTINGS if name.endswith("_tilt_gain")},
    },
    "vehicle": {"mobile": "", "standstill_s": "s"},
}


def selector(name: str, unit: str) -> Any:
    """Return the input for a setting, with the protocol's limits."""
    field = SETTINGS[name]
    if field.flag:
        return bool
    if field.enum:
        words = name.removeprefix("primary_").removeprefix("secondary_")
        words = "pin_use" if field.enum is PinUse else words
        return choice(words, list(field.enum)[: field.high + 1])
    low = 0 if _may_be_empty(name) else field.low / field.scale
    return number(low, field.high / field.scale, unit, 1 / field.scale)


def schema(group: str) -> vol.Schema:
    """Return a group's form."""
    return vol.Schema(
        {
            (vol.Optional if _may_be_empty(name) else vol.Required)(name): selector(name, unit)
            for name, unit in GROUPS[group].items()
        }
    )


def shown(group: str, settings: Settings) -> dict[str, Any]:
    """Return what a group's form starts with."""
    values = {name: getattr(settings, name) for name in GROUPS[group]}
    return {k: v for k, v in values.items() if not (_may_be_empty(k) and v == KEEP_AZIMUTH)}


def entered(group: str, form: Mapping[str, Any]) -> dict[str, Any]:
    """Return the settings that a filled form stands for."""
    return {name: form.get(name, KEEP_AZIMUTH) for name in GROUPS[group]}


def conflict(settings: Settings, values: Mapping[str, Any], thermistor: bool) -> Problem | None:
    """Return why these values cannot join the settings, where the tracker could not say so."""
    before = asdict(settings)
    after = before | dict(values)
    if values.keys() & {"keys", "a6_use"} and (
        found := analog_pins.conflict(before, after, thermistor)
    ):
        return found
    if values.keys() & {"wind_stow_ms", "a6_use"} and never_parks(after):
        return "short_scale", {}
    one_axis = len(tracked(replace(settings, **values))) < len(AXES)
    if values.keys() & {"aim", "mount"} and after["aim"] == "mirror" and one_axis:
        return "mirror_axes", {}
    return None


def _may_be_empty(name: str) -> bool:
    return name.endswith("_park_azimuth")
