"""The wizard's questions on how the mount is built, and the design that the answers make."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import probatio as vol
from homeassistant.const import DEGREE

from ..tracker import Motor, Mount, Part, Settings
from ..tracker.commissioning import construction
from ..tracker.commissioning.construction import (
    STEPPER_DRIVERS,
    Design,
    Drive,
    Potentiometer,
    Triangle,
)
from ..tracker.commissioning.timing import SLOWEST_DPS
from ..tracker.geometry.mount import axes_of, leans
from . import analog_pins
from .forms import choice, number

type Answers = Mapping[str, Any]

MOUNTS = {
    "azimuth_elevation": Mount.AZIMUTH_ELEVATION,
    "tip_tilt": Mount.TIP_TILT,
    "polar": Mount.TIP_TILT,
    "single_axis": Mount.SINGLE_AXIS,
    "polar_single_axis": Mount.SINGLE_AXIS,
    "azimuth_only": Mount.AZIMUTH_ONLY,
    "elevation_only": Mount.ELEVATION_ONLY,
}
# A steeper axis hardly shows in the panel's slope.
STEEPEST_AXIS_DEG = 80
LENGTHS = ("base_arm_mm", "panel_arm_mm", "retracted_mm", "stroke_mm")
# What is asked of each kind of drive.
DRIVES = {
    "stepper": ("motor_steps", "microsteps", "gear_ratio", "speed", "travel", "holding"),
    "timed_actuator": ("motor", *LENGTHS, "run_s", "duty_percent"),
    "actuator": ("motor", *LENGTHS, "pulses_per_mm", "run_s", "duty_percent"),
    "pot_actuator": ("motor", *LENGTHS, "run_s", "duty_percent"),
    "hinge_actuator": ("motor", *LENGTHS, "run_s", "duty_percent"),
    "blind_actuator": ("motor", "travel", "run_s", "duty_percent"),
    "slew": ("motor", "pulses_per_turn", "travel", "run_s", "duty_percent"),
    "pot_slew": ("motor", "travel", "run_s", "duty_percent"),
    "blind_slew": ("motor", "travel", "run_s", "duty_percent"),
}
WITH_POTENTIOMETER = ("pot_actuator", "hinge_actuator", "pot_slew")
INPUTS: dict[str, Any] = {
    "motor_steps": number(4, 2000),
    "microsteps": number(1, 256),
    "gear_ratio": number(1, 20_000, ": 1", 0),
    "speed": number(0.05, 30, "°/s", 0.01),
    "holding": bool,
    "motor": choice("motor", [Motor.H_BRIDGE, Motor.RELAYS, Motor.RELAYS_HIGH]),
    "pulses_per_turn": number(500, 2_000_000),
    **dict.fromkeys(LENGTHS, number(1, 10_000, "mm")),
    "pulses_per_mm": number(0.1, 65, "", 0.001),
    "run_s": number(3, 3600, "s"),
    "duty_percent": number(1, 100, "%"),
}
# These are settings as they stand.
DIRECT = ("holding", "duty_percent")
PRESET = {"mount": "azimuth_elevation"} | {
    f"{axis}_{key}": value
    for axis, travel in ((Part.PRIMARY, 382), (Part.SECONDARY, 92))
    for key, value in (
        *(("drive", "stepper"), ("motor_steps", 200), ("microsteps", 16), ("gear_ratio", 50)),
        *(("speed", 6), ("travel", travel), ("holding", False)),
    )
}
MOUNT_SCHEMA = vol.Schema({vol.Required("mount"): choice("mount", MOUNTS)})
DRIVER_SCHEMA = vol.Schema({vol.Required("stepper_driver"): choice("driver", STEPPER_DRIVERS)})


def axes_in(answers: Answers) -> tuple[Part, ...]:
    """Return the axes of the chosen mount."""
    return axes_of(MOUNTS[answers["mount"]])


def is_polar(answers: Answers) -> bool:
    """Return whether the primary axis is to lie along the Earth's."""
    return bool(answers["mount"].startswith("polar"))


def steppers(answers: Answers) -> list[Part]:
    """Return the axes that a stepper turns."""
    return [axis for axis in axes_in(answers) if answers[f"{axis}_drive"] == "stepper"]


def asks_lengths(answers: Answers) -> bool:
    """Return whether an actuator's triangle has to be measured."""
    return any(LENGTHS[0] in DRIVES[answers[f"{axis}_drive"]] for axis in axes_in(answers))


def potentiometers(answers: Answers) -> dict[Part, str]:
    """Return the axes that have one, each with the use of its pin."""
    return {
        axis: f"{axis}_{'hinge' if kind == 'hinge_actuator' else 'potentiometer'}"
        for axis in axes_in(answers)
        if (kind := answers[f"{axis}_drive"]) in WITH_POTENTIOMETER
    }


def _kind_of_drive(known: Answers, axis: Part) -> str:
    body = "actuator" if known[f"{axis}_actuator"] else "slew"
    if analog_pins.pin_of(known, f"{axis}_hinge") and body == "actuator":
        return "hinge_actuator"
    if any(use.startswith(axis) for use in analog_pins.uses(known).values()):
        return f"pot_{body}"
    if known[f"{axis}_timed"]:
        return "timed_actuator"
    return f"blind_{body}" if known[f"{axis}_tilt_feedback"] else body


def _driver_of(settings: Settings) -> str | None:
    """Return the driver that has this timing. That of a new board tells nothing."""
    timing = construction.Timing(settings.step_pulse_us, settings.driver_wake_ms)
    fitting = [name for name, its in STEPPER_DRIVERS.items() if its == timing]
    return fitting[0] if len(fitting) == 1 else None


def answers_of(settings: Settings) -> dict[str, Any]:
    """Return the answers that would lead to these settings, as far as they tell."""
    answers: dict[str, Any] = PRESET | {"mount": settings.mount.value}
    answers |= {"axis_tilt": settings.axis_tilt, "ground_cover_ratio": settings.ground_cover_ratio}
    answers |= {"stepper_driver": _driver_of(settings), "travels_lean": leans(settings.mount)}
    for axis in Part.PRIMARY, Part.SECONDARY:
        names = ("motor", "steps_per_turn", "speed_dps", "min_deg", "max_deg", "pulses_per_mm")
        own = {name: getattr(settings, f"{axis}_{name}") for name in (*names, *LENGTHS, *DIRECT)}
        travel = round(own["max_deg"] - own["min_deg"] + 2)
        if own["motor"] is Motor.STEPPER:
            own |= {"gear_ratio": own["steps_per_turn"] / 3200, "speed": own["speed_dps"]}
            own["motor"] = Motor.H_BRIDGE
        else:
            own["drive"] = _kind_of_drive(asdict(settings), axis)
            own["pulses_per_turn"] = own["steps_per_turn"] // 2
            own["run_s"] = round(travel / own["speed_dps"])
        own |= {"motor": own["motor"].value, "travel": travel}
        answers |= {f"{axis}_{key}": value for key, value in own.items()}
    return answers


def travels_for(answers: Answers) -> dict[str, Any]:
    """Return the travels to start from, if those at hand are of another kind of mount."""
    leaning = leans(MOUNTS[answers["mount"]])
    if leaning == answers["travels_lean"]:
        return {}
    primary, secondary = (120, 60) if leaning else (382, 92)
    return {"travels_lean": leaning, "primary_travel": primary, "secondary_travel": secondary}


def leaning_schema(answers: Answers) -> vol.Schema:
    """Return what there is to ask of the primary axis. It may be nothing."""
    mount, fields = MOUNTS[answers["mount"]], {}
    if leans(mount) and not is_polar(answers):
        fields[vol.Required("axis_tilt")] = number(0, STEEPEST_AXIS_DEG, DEGREE, 0.1)
    if mount is Mount.SINGLE_AXIS:
        fields[vol.Required("ground_cover_ratio")] = number(0, 1, "", 0.001)
    return vol.Schema(fields)


def drives_schema(answers: Answers) -> vol.Schema:
    """Return the choice of a drive for each axis. No slope shows how far an upright one turns."""
    fields = {}
    for axis in axes_in(answers):
        tilts = axis is Part.SECONDARY or leans(MOUNTS[answers["mount"]])
        kinds = [kind for kind in DRIVES if tilts or not kind.startswith(("blind", "timed"))]
        fields[vol.Required(f"{axis}_drive")] = choice("drive", kinds)
    return vol.Schema(fields)


def gears_schema(answers: Answers) -> vol.Schema:
    """Return the figures that the chosen drives need."""
    fields: dict[vol.Required, Any] = {}
    for axis in axes_in(answers):
        upright = axis is Part.PRIMARY and not leans(MOUNTS[answers["mount"]])
        inputs = INPUTS | {"travel": number(20, 630 if upright else 180, DEGREE)}
        fields |= {vol.Required(f"{axis}_{k}"): inputs[k] for k in DRIVES[answers[f"{axis}_drive"]]}
    return vol.Schema(fields)


def _steps_per_turn(own: Answers) -> int:
    steps: float = own["motor_steps"] * own["microsteps"] * own["gear_ratio"]
    return round(steps)


def _own(answers: Answers, axis: Part) -> Answers:
    return {key.removeprefix(f"{axis}_"): value for key, value in answers.items()}


def lowered_speeds(answers: Answers) -> dict[str, float]:
    """Return the top speed of each stepper that is asked to go faster than its pulses allow."""
    lowered = {}
    for axis in steppers(answers):
        own, timing = _own(answers, axis), STEPPER_DRIVERS[answers["stepper_driver"]]
        top_dps = construction.top_speed_dps(_steps_per_turn(own), timing.step_pulse_us)
        if SLOWEST_DPS <= top_dps < own["speed"]:
            lowered[f"{axis}_speed"] = top_dps
    return lowered


def _drive(own: Answers, pin: str | None) -> Drive:
    kind = own["drive"]
    if kind == "stepper":
        return Drive(_steps_per_turn(own), own["speed"], own["travel"])
    motor, run_s = Motor(own["motor"]), own["run_s"]
    if kind == "slew":
        return construction.slew(motor, round(own["pulses_per_turn"]), own["travel"], run_s)
    if kind.startswith("blind"):
        return construction.blind(motor, own["travel"], run_s, actuator=kind == "blind_actuator")
    sensor = Potentiometer(pin, on_hinge=kind == "hinge_actuator") if pin else None
    if sensor and kind == "pot_slew":
        return construction.timed_slew(motor, own["travel"], run_s, sensor)
    triangle = Triangle(*(round(own[name]) for name in LENGTHS))
    if kind == "actuator":
        return construction.actuator(motor, triangle, own["pulses_per_mm"], run_s)
    return construction.timed(motor, triangle, run_s, sensor)


def design_of(
    answers: Answers, latitude: float, pins: Mapping[str, str]
) -> tuple[Design, dict[str, object]]:
    """Return the design and the other settings that were asked for, or raise CommissioningError."""
    mount, drives, sensors = MOUNTS[answers["mount"]], {}, potentiometers(answers)
    more = {"ground_cover_ratio": answers["ground_cover_ratio"] * (mount is Mount.SINGLE_AXIS)}
    if steppers(answers):
        more |= asdict(STEPPER_DRIVERS[answers["stepper_driver"]])
    for axis in axes_in(answers):
        own = _own(answers, axis)
        drives[axis] = _drive(own, pins[sensors[axis]] if axis in sensors else None)
        more |= {f"{axis}_{key}": own[key] for key in DIRECT if key in DRIVES[own["drive"]]}
    tilt = abs(latitude) if is_polar(answers) else answers["axis_tilt"] * leans(mount)
    return Design(drives, mount, tilt), more
