"""How a simulated mount is built: its travel and its motors, and the settings that match them."""

import math
from dataclasses import asdict, dataclass
from functools import cache

from tracker.commissioning.construction import STEPPER_DRIVERS, blind_speed_share
from tracker.commissioning.timing import Strokes, timed_settings

from . import pins
from .potentiometer import SUPPLY_V, TURN_DEG, Potentiometer
from .world import (
    AXES,
    DRIVER_NEEDS_US,
    ScenarioError,
    World,
    axes_of,
    drive_of,
    feedback_of,
    leans,
)

# Each switch lets go, and each actuator ends, this far outside the travel.
BEYOND_DEG = 1
SLEW_DPS, SLEW_PULSES_PER_DEG = 3, 20
STROKE_MM, BASE_ARM_MM, PULSES_PER_MM, ACTUATOR_MM_PER_S = 300, 600, 48 / 25.4, 10
WIDEST_HINGE_DEG = 152
BLIND_STEPS_PER_TURN = 7200
AZIMUTH_ONLY_DEG = 45
MOTORS = {False: "h_bridge", True: "relays", "active_high": "relays_high"}
RELAY_MS = 10
# A DC motor's speed toward higher angles, against that toward lower ones.
UPHILL = 0.9
# Shares of an actuator's speed, with the panel upright: for its weight, at 20 m/s, and in any wind.
WEIGHT_LOAD, WIND_LOAD, MOST_WIND_LOAD = 0.03, 0.05, 0.15


@dataclass(frozen=True, slots=True)
class Axis:
    """`engine` and `settings` have their names without the axis's."""

    travel: tuple[float, float]
    engine: dict[str, float]
    settings: dict[str, object]
    potentiometer: Potentiometer | None = None


def _hinge_deg(panel_arm: float, length: float) -> float:
    sides = BASE_ARM_MM**2 + panel_arm**2 - length**2
    return math.degrees(math.acos(sides / (2 * BASE_ARM_MM * panel_arm)))


@cache
def _triangle(span_deg: float) -> tuple[dict[str, int], float]:
    """Return whole lengths with which the stroke turns the hinge by a little over this span."""
    if span_deg > WIDEST_HINGE_DEG:
        raise ScenarioError("with 'dc_actuator', 'max_rotation' must be at most 75")
    for panel_arm in range(4000, STROKE_MM // 2, -1):
        retracted = max(panel_arm, BASE_ARM_MM) - STROKE_MM // 2 + min(panel_arm, BASE_ARM_MM) // 30
        span = _hinge_deg(panel_arm, retracted + STROKE_MM) - _hinge_deg(panel_arm, retracted)
        if span >= span_deg:
            break
    lengths = {"base_arm_mm": BASE_ARM_MM, "panel_arm_mm": panel_arm, "retracted_mm": retracted}
    return lengths | {"stroke_mm": STROKE_MM}, span


def _travel(world: World, name: str) -> tuple[float, float]:
    if name == "primary":
        reach = world["max_rotation"] if leans(world) else 190
        return -reach, reach
    return (-60, 60) if leans(world) else (0, 90)


def _stepper(world: World) -> dict[str, float]:
    keys = "least_pulse_us", "direction_set_up_us", "wake_us"
    return dict(zip(keys, DRIVER_NEEDS_US[world["stepper_driver"]], strict=True))


def _strokes(engine: dict[str, float]) -> Strokes:
    """Return what a stopwatch shows on a calm day."""
    low, high, speed = engine["low_deg"], engine["high_deg"], engine["dc_speed"]
    if "stroke_mm" not in engine:
        return Strokes((high - low) / speed / UPHILL, (high - low) / speed)
    arm, retracted, pieces = engine["panel_arm_mm"], engine["retracted_mm"], 30
    from_flat_deg = low - engine["flat_deg"] - _hinge_deg(arm, retracted)
    lengths = (retracted + STROKE_MM * (i + 0.5) / pieces for i in range(pieces))
    loads = [
        WEIGHT_LOAD * math.sin(math.radians(from_flat_deg + _hinge_deg(arm, at))) for at in lengths
    ]
    rise, fall = (sum(1 / (1 + way * load) for load in loads) / pieces for way in (1, -1))
    return Strokes(STROKE_MM / speed / UPHILL * rise, STROKE_MM / speed * fall)


def _potentiometer(world: World, name: str, engine: dict[str, float]) -> Potentiometer:
    actuator = "stroke_mm" in engine
    on_hinge = actuator and world["potentiometer_on"] == "hinge"
    way = (0, STROKE_MM) if actuator and not on_hinge else (engine["low_deg"], engine["high_deg"])
    # On a hinge it turns as that does, and on a drive it is geared.
    share = (way[1] - way[0]) / TURN_DEG if on_hinge else world["potentiometer_share"]
    if world["reversed_potentiometer"] == name:
        share = -share
    circuit = world["potentiometer_linearity"], world["potentiometer_end_ohm"]
    return Potentiometer(way[0], way[1], on_hinge, share, *circuit)


def axis(world: World, name: str) -> Axis:
    """Return one axis."""
    low, high = travel = _travel(world, name)
    drive, feedback = drive_of(world, name), feedback_of(world, name)
    engine = {"low_deg": low - BEYOND_DEG, "high_deg": high + BEYOND_DEG}
    flat_end = name == "secondary" and not leans(world) and drive != "dc_actuator"
    home = engine["high_deg" if flat_end else "low_deg"]
    settings: dict[str, object] = {"min_deg": low, "max_deg": high, "home_deg": home}
    if drive == "stepper":
        return Axis(travel, engine | _stepper(world), settings)

    settings["motor"] = MOTORS[world["relays"]]
    if drive == "dc_actuator":
        lengths, span = _triangle(high - low + 2 * BEYOND_DEG)
        per_degree, speed = STROKE_MM * PULSES_PER_MM / span, ACTUATOR_MM_PER_S * span / STROKE_MM
        engine |= lengths | {"high_deg": home + span}
        engine |= {"dc_speed": ACTUATOR_MM_PER_S, "pulses_per_unit": PULSES_PER_MM}
        flat = 90 if not leans(world) else world["axis_tilt"] * (name == "secondary")
        engine |= {"weight_load": WEIGHT_LOAD, "flat_deg": flat}
        settings |= lengths | {"actuator": True, "pulses_per_mm": PULSES_PER_MM}
    else:
        per_degree, speed = SLEW_PULSES_PER_DEG, SLEW_DPS
        engine |= {"dc_speed": SLEW_DPS, "pulses_per_unit": SLEW_PULSES_PER_DEG}
        settings["duty_percent"] = 100
    engine |= {"active_low": world["relays"] is True, "uphill": UPHILL}
    engine["relay_ms"] = RELAY_MS * bool(world["relays"])
    settings |= {"steps_per_turn": round(720 * per_degree), "speed_dps": speed}
    if feedback != "pulses":
        engine["pulses_per_unit"] = 0
    if feedback == "tilt_sensor":
        settings |= {"tilt_feedback": True, "steps_per_turn": BLIND_STEPS_PER_TURN}
        settings["dead_band_deg"] = 0.5
        if "actuator" in settings:
            arm, extended = lengths["panel_arm_mm"], lengths["retracted_mm"] + STROKE_MM
            last = _hinge_deg(arm, extended) - _hinge_deg(arm, extended - STROKE_MM / 8)
            settings["speed_dps"] = speed * blind_speed_share(8 * last / span)
    elif feedback != "pulses":
        span = engine["high_deg"] - engine["low_deg"]
        settings |= timed_settings(span, _strokes(engine), engine.get("stroke_mm"))
        settings = {key: value for key, value in settings.items() if value is not False}
    if feedback == "potentiometer":
        return Axis(travel, engine, settings, _potentiometer(world, name, engine))
    return Axis(travel, engine, settings)


def wind_load(wind_ms: float) -> float:
    """Return the share of an actuator's speed that this wind takes, with the panel upright."""
    return min(MOST_WIND_LOAD, WIND_LOAD * (wind_ms / 20) ** 2)


def lacking(world: World) -> dict[str, float]:
    """Return the axis that the mount lacks, if any, with the angle that it is built at."""
    built_at: dict[str, dict[str, float]] = {
        "single_axis": {"secondary": 0},
        "azimuth_only": {"secondary": AZIMUTH_ONLY_DEG},
        "elevation_only": {"primary": 0},
    }
    return built_at.get(world["mount"], {})


def engine_values(world: World) -> dict[str, float]:
    """Return what the engine must be told of the mount. A lacking axis cannot turn."""
    values: dict[str, float] = {}
    for name in AXES:
        built = axis(world, name)
        if name in lacking(world):
            own = {"low_deg": -180, "high_deg": 180, "deg": lacking(world)[name]}
            own["steps_per_deg"] = 1e30
        else:
            start = world[f"{name}_deg"]
            own = built.engine | {"deg": start}
        values |= {f"{name}_{key}": value for key, value in own.items()}
    return values


def _pin_settings(world: World, pin: str, part: str) -> dict[str, object]:
    values: dict[str, object] = {f"{pin}_use": part} if part != pins.USUAL[pin] else {}
    if part == "anemometer":
        ends_v = [world["anemometer_zero_v"], world["anemometer_full_v"]]
        values["anemometer_full_ms"] = world["anemometer_full_ms"]
    elif part.endswith("potentiometer"):
        name = part.removesuffix("_potentiometer")
        built = axis(world, name)
        assert built.potentiometer
        home = built.settings["home_deg"] == built.engine["high_deg"]
        ends_v = [round(SUPPLY_V * built.potentiometer.level(end), 3) for end in (home, not home)]
        if built.potentiometer.on_hinge:
            values[f"{pin}_use"] = f"{name}_hinge"
    else:
        return values
    return values | {f"{pin}_from_v": ends_v[0], f"{pin}_to_v": ends_v[1]}


def settings(world: World) -> dict[str, object]:
    """Return the settings that describe the mount, and what is on the analogue pins."""
    values: dict[str, object] = {"mount": world["mount"], "axis_tilt": world["axis_tilt"]}
    if any(drive_of(world, name) == "stepper" for name in axes_of(world)):
        values |= asdict(STEPPER_DRIVERS[world["stepper_driver"]])
    for name in AXES:
        own = axis(world, name).settings
        if name in lacking(world):
            own = {"held_deg": lacking(world)[name]}
        elif name == "secondary" and leans(world):
            own["held_deg"] = 0
        values |= {f"{name}_{key}": value for key, value in own.items()}
    for pin, part in pins.assigned(world).items():
        values |= _pin_settings(world, pin, part)
    return values
