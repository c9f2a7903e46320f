"""A mount as its builder describes it, and the settings that follow from that alone."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from ..errors import CommissioningError
from ..geometry.mount import axes_of
from ..link.protocol import Motor, Mount, Part
from .timing import Strokes, timed_settings

# An axis with no pulses counts time instead, at this rate.
BLIND_COUNTS_PER_S = 100
# The firmware's limits on a stepper: its rate, and the time that its pulses take of each second.
MOST_STEPS_PER_S, MOST_STEPPING_US, STEP_OVERHEAD_US = 25_000, 400_000, 6


@dataclass(frozen=True, slots=True)
class Timing:
    """What a stepper's driver needs. The names are those of the settings."""

    step_pulse_us: int
    driver_wake_ms: int


# Boxed drivers have slow opto-couplers at their inputs, and `other` suits the slowest.
STEPPER_DRIVERS = {
    "a4988": Timing(3, 8),
    "drv8825": Timing(3, 8),
    "tb6600": Timing(30, 200),
    "dm542t": Timing(5, 250),
    "other": Timing(30, 250),
}


def top_speed_dps(steps_per_turn: int, pulse_us: int) -> float:
    """Return the highest speed that the firmware takes for a stepper, to a hundredth."""
    rate = min(MOST_STEPS_PER_S, MOST_STEPPING_US // (pulse_us + STEP_OVERHEAD_US))
    return 36_000 * rate // steps_per_turn / 100


@dataclass(frozen=True, slots=True)
class Triangle:
    """The hinge, and the two pins of a linear actuator."""

    base_arm_mm: int
    panel_arm_mm: int
    retracted_mm: int
    stroke_mm: int

    def __post_init__(self) -> None:
        arms = self.base_arm_mm, self.panel_arm_mm
        if not max(arms) - min(arms) < self.retracted_mm < sum(arms) - self.stroke_mm:
            raise CommissioningError("no_triangle", "the lengths make no triangle")

    def _hinge_deg(self, extension_mm: float) -> float:
        a, b, length = self.base_arm_mm, self.panel_arm_mm, self.retracted_mm + extension_mm
        return math.degrees(math.acos((a * a + b * b - length * length) / (2 * a * b)))

    def opened_deg(self, share: float = 1) -> float:
        """Return how far this share of the stroke turns the hinge."""
        return self._hinge_deg(share * self.stroke_mm) - self._hinge_deg(0)


@dataclass(frozen=True, slots=True)
class Potentiometer:
    """`pin` is a6 or a7. It follows the motor, unless it is on the hinge of an actuator."""

    pin: str
    on_hinge: bool = False

    def use(self, axis: Part) -> str:
        """Return the use of its pin."""
        return f"{axis}_{'hinge' if self.on_hinge else 'potentiometer'}"


@dataclass(frozen=True, slots=True)
class Drive:
    """What turns one axis. `travel_deg` is from end to end, roughly.

    With `actuator` and no `triangle`, the tilt sensor gives the angle.
    """

    steps_per_turn: int
    speed_dps: float
    travel_deg: float
    motor: Motor = Motor.STEPPER
    tilt_feedback: bool = False
    actuator: bool = False
    triangle: Triangle | None = None
    timed: bool = False
    potentiometer: Potentiometer | None = None
    pulses_per_mm: float | None = None  # of a timed actuator: a real sensor's are measured

    def settings(self) -> dict[str, object]:
        """Return them, without the axis's name."""
        values = asdict(self)
        del values["travel_deg"], values["potentiometer"]
        if not self.pulses_per_mm:
            del values["pulses_per_mm"]
        return (values.pop("triangle") or {}) | values


def slew(motor: Motor, pulses_per_turn: int, travel_deg: float, run_s: float) -> Drive:
    """Return a DC motor with a gear, a pulse sensor and two limit switches."""
    return Drive(2 * pulses_per_turn, travel_deg / run_s, travel_deg, motor)


def actuator(motor: Motor, triangle: Triangle, pulses_per_mm: float, run_s: float) -> Drive:
    """Return a linear actuator with a pulse sensor."""
    travel = triangle.opened_deg()
    steps = round(720 * pulses_per_mm * triangle.stroke_mm / travel)
    return Drive(steps, travel / run_s, travel, motor, actuator=True, triangle=triangle)


def timed(
    motor: Motor, triangle: Triangle, run_s: float, potentiometer: Potentiometer | None = None
) -> Drive:
    """Return a linear actuator with no pulse sensor."""
    return _timed(motor, triangle.opened_deg(), run_s, potentiometer, triangle)


def timed_slew(
    motor: Motor, travel_deg: float, run_s: float, potentiometer: Potentiometer
) -> Drive:
    """Return a DC motor with a gear, a potentiometer and two limit switches."""
    return _timed(motor, travel_deg, run_s, potentiometer, None)


def _timed(
    motor: Motor,
    travel_deg: float,
    run_s: float,
    potentiometer: Potentiometer | None,
    triangle: Triangle | None,
) -> Drive:
    stroke_mm = triangle.stroke_mm if triangle else None
    values: dict[str, Any] = timed_settings(travel_deg, Strokes(run_s, run_s), stroke_mm)
    return Drive(
        *(values["steps_per_turn"], values["speed_dps"], travel_deg, motor),
        actuator=bool(triangle),
        triangle=triangle,
        timed=True,
        potentiometer=potentiometer,
        pulses_per_mm=values.get("pulses_per_mm"),
    )


def blind_speed_share(peak: float) -> float:
    """Return the speed to assume over the mean, if an axis's fastest part is `peak` times that.

    By the mean an actuator would overshoot and hunt there. By the peak it would seem to stall where
    it is slow.
    """
    return max(peak / 1.2, 1)


def blind(motor: Motor, travel_deg: float, run_s: float, *, actuator: bool) -> Drive:
    """Return a DC motor with no pulse sensor. An actuator needs no limit switches."""
    speed = max(round(travel_deg / run_s, 2), 0.01)
    steps = round(360 * BLIND_COUNTS_PER_S / speed)
    return Drive(steps, speed, travel_deg, motor, tilt_feedback=True, actuator=actuator)


@dataclass(frozen=True, slots=True)
class Design:
    """`drives` has one for each axis of the mount."""

    drives: Mapping[Part, Drive]
    mount: Mount = Mount.AZIMUTH_ELEVATION
    axis_tilt: float = 0

    @property
    def axes(self) -> tuple[Part, ...]:
        """In the order in which they are tried. Near flat, a panel has room to turn."""
        return axes_of(self.mount)[::-1]

    @property
    def needs_tilt_sensor(self) -> bool:
        """Whether an axis takes its angle from it."""
        return any(drive.tilt_feedback for drive in self.drives.values())
