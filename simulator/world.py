"""The keys that describe a simulated world, and their checks."""

import math
from collections.abc import Callable, Mapping
from typing import Any

type World = dict[str, Any]
type Check = tuple[str, Callable[[Any], bool]]

AXES = ("primary", "secondary")
SWITCHES = tuple(f"{axis}_{end}" for axis in AXES for end in ("low", "high"))
MOUNTS = ("azimuth_elevation", "tip_tilt", "single_axis", "azimuth_only", "elevation_only")
DRIVES = ("stepper", "dc_slew", "dc_actuator")
FEEDBACKS = ("pulses", "tilt_sensor", "potentiometer", "timed")
# Each driver's least pulse, its set-up time for DIR and its time to wake, in µs.
DRIVER_NEEDS_US = {
    "a4988": (1, 0.2, 1000),
    "drv8825": (1.9, 0.65, 1700),
    "tb6600": (25, 5, 1000),
    "dm542t": (2.5, 5, 200_000),
}
POTENTIOMETER_WIRES = ("ok", "open", "shorted", "shorted_to_supply", "open_ground", "open_supply")
# What A6 and A7 can have, in the order of engine/world.h.
ANALOGUE = (
    "keys",
    "thermistor",
    "anemometer",
    "nothing",
    "primary_potentiometer",
    "secondary_potentiometer",
)
# The values of `weak_supply`, in the order of engine/supply.h.
SUPPLIES = (False, True, "deep")
# In their order on the resistor ladder.
KEYS = ("next", "up", "down", "stop", "ok")


class ScenarioError(ValueError):
    """A scenario or a world is not valid. The message names the key."""


def number(low: float, high: float) -> Check:
    """Accept a number within limits."""
    return (
        f"a number from {low:g} to {high:g}",
        lambda value: type(value) in (int, float) and low <= value <= high,
    )


def choice(*options: object) -> Check:
    """Accept one of some values."""
    words = {None: "null", True: "true", False: "false"}
    return (
        " or ".join(words.get(option, str(option)) for option in options),  # type: ignore[call-overload]
        lambda value: any(type(value) is type(option) and value == option for option in options),
    )


def check(
    where: str, values: object, checks: Mapping[str, Check], required: tuple[str, ...] = ()
) -> None:
    """Raise ScenarioError unless `values` is an object whose keys all pass."""
    if not isinstance(values, dict):
        raise ScenarioError(f"{where} must be an object")
    for key, value in values.items():
        if key not in checks:
            raise ScenarioError(f"{where} has an unknown key {key!r}")
        expected, passes = checks[key]
        if not passes(value):
            raise ScenarioError(f"{key!r} in {where} must be {expected}, not {value!r}")
    for key in required:
        if key not in values:
            raise ScenarioError(f"{where} needs {key!r}")


FLAG = choice(False, True)
VECTOR: Check = (
    "three numbers",
    lambda value: (
        type(value) is list and len(value) == 3 and all(map(number(-5000, 5000)[1], value))
    ),
)

# Each key's default and check. What is fitted cannot change in an event.
FITTED: dict[str, tuple[Any, Check]] = {
    "mount": ("azimuth_elevation", choice(*MOUNTS)),
    "axis_tilt": (0, number(0, 90)),
    "max_rotation": (60, number(5, 180)),
    "drive": ("stepper", choice(*DRIVES)),
    "secondary_drive": (None, choice(None, *DRIVES)),
    "stepper_driver": ("a4988", choice(*DRIVER_NEEDS_US)),
    "relays": (False, choice(False, True, "active_high")),
    "feedback": ("pulses", choice(*FEEDBACKS)),
    "secondary_feedback": (None, choice(None, *FEEDBACKS)),
    "potentiometer_on": ("drive", choice("drive", "hinge")),
    "potentiometer_linearity": (0.002, number(-0.05, 0.05)),
    "potentiometer_share": (0.9, number(0, 1)),
    "potentiometer_end_ohm": (1000, number(0, 10_000)),
    "reversed_potentiometer": (None, choice(None, *AXES)),
    "a6": (None, choice(None, *ANALOGUE)),
    "a7": (None, choice(None, *ANALOGUE)),
    "power_chip": (None, choice(None, "ina219", "ina226")),
    "power_chip_address": ("0x40", choice("0x40", "0x44")),
    "clock_chip": ("ds3231", choice("ds3231", "ds1307")),
    "compass": ("ak09911", choice("ak09911", "qmc5883l", "qmc5883p", None)),
    "tilt_sensor": (True, FLAG),
    "tilt_ready_needs_interrupt": (True, FLAG),
    "sensors_askew": (False, FLAG),
    "anemometer_kind": ("pulse", choice("pulse", "voltage")),
    "anemometer_zero_v": (0.4, number(0, 5)),
    "anemometer_full_v": (2, number(0, 5)),
    "anemometer_full_ms": (32.4, number(5, 100)),
    "anemometer_factor": (0.667, number(0.05, 5)),
    "anemometer_bounce_ms": (0.3, number(0, 20)),
    "gps_log": (None, ("a file's path", lambda value: value is None or isinstance(value, str))),
    "reversed_motor": (None, choice(None, *AXES)),
    "swapped_switches": (None, choice(None, *AXES)),
    "normally_open_switch": (None, choice(None, *SWITCHES)),
    "primary_deg": (20, number(-194, 194)),
    "secondary_deg": (40, number(-64, 94)),
}
CHANGING: dict[str, tuple[Any, Check]] = {
    "latitude": (None, number(-90, 90)),
    "longitude": (None, number(-180, 180)),
    "base_heading": (None, number(-360, 360)),
    "base_pitch": (0, number(-90, 90)),
    "base_roll": (0, number(-180, 180)),
    "power": (True, FLAG),
    "motor_supply": (True, FLAG),
    "weak_supply": (False, choice(*SUPPLIES)),
    "rtc": ("ok", choice("ok", "stopped", "junk", "frozen", "no_battery")),
    "i2c_stuck": (False, FLAG),
    "jam": (None, choice(None, *AXES, "both")),
    "stuck_switch": (None, choice(None, *SWITCHES)),
    "dead_switch": (None, choice(None, *SWITCHES)),
    "emergency": (False, FLAG),
    "wind_ms": (0, number(0, 100)),
    "anemometer": ("ok", choice("ok", "cut")),
    "gps": (False, FLAG),
    "speed_kmh": (0, number(0, 1000)),
    "gps_baud": (9600, choice(9600, 4800, 19200, 38400, 57600, 115200)),
    "gps_time_error_s": (0, number(-1e9, 1e9)),
    "step_loss": (0, number(0, 1)),
    "pulse_loss": (0, number(0, 1)),
    "pulse_drift": (0, number(-0.5, 0.5)),
    "speed_factor": (1, number(0.05, 2)),
    "primary_potentiometer": ("ok", choice(*POTENTIOMETER_WIRES)),
    "secondary_potentiometer": ("ok", choice(*POTENTIOMETER_WIRES)),
    "potentiometer_noise_v": (0.005, number(0, 0.5)),
    "backlash_deg": (0, number(0, 2)),
    "hard_iron_ut": ([0, 0, 0], VECTOR),
    "base_iron_ut": ([0, 0, 0], VECTOR),
    "front_panel": (False, FLAG),
    "key": (None, choice(None, *KEYS)),
    "panel_v": (0, number(0, 100)),
    "panel_a": (0, number(-100, 100)),
    "power_chip_silent": (False, FLAG),
    "panel_c": (25, number(-60, 150)),
    "ntc": ("ok", choice("ok", "open", "shorted")),
}
# These happen, and are then over.
MOMENTARY: dict[str, Check] = {
    "slip_deg": number(-360, 360),
    "secondary_slip_deg": number(-360, 360),
    "reset": choice(True),
}


def complete(given: Mapping[str, Any]) -> World:
    """Return a world with its defaults filled in."""
    keys = FITTED | CHANGING
    check("world", given, {key: keys[key][1] for key in keys}, ("latitude", "longitude"))
    world = {key: default for key, (default, _) in keys.items()} | dict(given)
    if world["base_heading"] is None:
        world["base_heading"] = 180 if world["latitude"] >= 0 else 0
    _choose_drives(world, given)
    return world


def _choose_drives(world: World, given: Mapping[str, Any]) -> None:
    """Fit actuators where the feedback calls for DC motors, and refuse what no axis can have."""
    for key, names in ("feedback", AXES), ("secondary_feedback", AXES[1:]):
        if (kind := world[key]) not in ("timed", "potentiometer"):
            continue
        if "drive" not in given and key == "feedback":
            world["drive"] = "dc_actuator"
        elif "drive" not in given and not world["secondary_drive"]:
            world["secondary_drive"] = "dc_actuator"
        if not any(feedback_of(world, name) == kind for name in names):
            needs = "an axis that an actuator tilts" if kind == "timed" else "a DC motor"
            drives = " and ".join(f"{drive_of(world, name)!r}" for name in axes_of(world))
            has = f"the {world['mount']!r} mount has {drives} for its 'drive'"
            raise ScenarioError(f"{key!r} {kind!r} needs {needs}, but {has}")


def check_change(where: str, change: Mapping[str, Any]) -> None:
    """Raise ScenarioError unless the world can change like this."""
    if isinstance(change, dict) and (fitted := sorted(change.keys() & FITTED.keys())):
        raise ScenarioError(f"{where} cannot change {fitted[0]!r}, which is fitted from the start")
    check(where, change, {key: CHANGING[key][1] for key in CHANGING} | MOMENTARY)


def base_axes(world: World) -> list[list[float]]:
    """Return the base's front, right and top, each as north, east and up."""
    h, p, r = (math.radians(world[f"base_{key}"]) for key in ("heading", "pitch", "roll"))
    front = [math.cos(p) * math.cos(h), math.cos(p) * math.sin(h), -math.sin(p)]
    level_right = [-math.sin(h), math.cos(h), 0]
    pitched_top = [math.sin(p) * math.cos(h), math.sin(p) * math.sin(h), math.cos(p)]
    pairs = list(zip(level_right, pitched_top, strict=True))
    right = [math.cos(r) * a - math.sin(r) * b for a, b in pairs]
    top = [math.sin(r) * a + math.cos(r) * b for a, b in pairs]
    return [front, right, top]


def leans(world: World) -> bool:
    """Return whether the primary axis is level or tilted."""
    return world["mount"] in ("tip_tilt", "single_axis")


def axes_of(world: World) -> tuple[str, ...]:
    """Return the axes that the mount has."""
    alone = {"single_axis": AXES[:1], "azimuth_only": AXES[:1], "elevation_only": AXES[1:]}
    return alone.get(world["mount"], AXES)


def tilts(world: World, name: str) -> bool:
    """Return whether an axis is not upright."""
    return name == "secondary" or leans(world)


def drive_of(world: World, name: str) -> str:
    """Return an axis's drive. An upright one gets a slewing drive in place of an actuator."""
    drive: str = (name == "secondary" and world["secondary_drive"]) or world["drive"]
    return "dc_slew" if drive == "dc_actuator" and not tilts(world, name) else drive


def feedback_of(world: World, name: str) -> str:
    """Return an axis's feedback. One that cannot have the world's keeps its pulses."""
    kind: str = (name == "secondary" and world["secondary_feedback"]) or world["feedback"]
    drive = drive_of(world, name)
    possible = {"tilt_sensor": tilts(world, name), "timed": drive == "dc_actuator"}.get(kind, True)
    return kind if possible and drive != "stepper" and name in axes_of(world) else "pulses"


def mount_axes(world: World) -> list[list[float]]:
    """Return the panel's normal, right and top with both axes at 0. The top is the primary axis."""
    front, right, top = base_axes(world)
    if not leans(world):
        return [front, right, top]
    tilt = math.radians(world["axis_tilt"])
    pairs = list(zip(front, top, strict=True))
    normal = [math.sin(tilt) * f + math.cos(tilt) * t for f, t in pairs]
    return [normal, right, [math.sin(tilt) * t - math.cos(tilt) * f for f, t in pairs]]


def facing(world: World, primary_deg: float, secondary_deg: float) -> tuple[float, float]:
    """Return the true azimuth and elevation of the panel's normal."""
    axes = mount_axes(world)

    def direction(secondary: float) -> list[float]:
        a, e = math.radians(primary_deg), math.radians(secondary)
        parts = math.cos(e) * math.cos(a), math.cos(e) * math.sin(a), math.sin(e)
        return [math.sumprod(parts, column) for column in zip(*axes, strict=True)]

    north, east, up = direction(secondary_deg)
    elevation = math.degrees(math.atan2(up, math.hypot(north, east)))
    if elevation > 89.95:
        north, east, _ = direction(secondary_deg - 90)  # the way it would tip
    return math.degrees(math.atan2(east, north)) % 360, elevation
