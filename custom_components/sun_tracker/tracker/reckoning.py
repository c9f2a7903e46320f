"""How far off a pose may be that is reckoned from a motor's running time."""

import math

from .geometry import mount
from .link.protocol import Fault, Part, Settings, Status

# A DC motor's speed changes by about so much with its load, its supply and the cold.
SPEED_DOUBT = 0.08
# What a day's starts and coasts add up to, as a share of the stroke.
STARTS_DOUBT = 0.02
# A tilt sensor corrects each move, and leaves about so much.
WITNESSED_DEG = 1.0


def reckoned_axes(settings: Settings) -> tuple[Part, ...]:
    """Return the axes that have neither pulses nor a potentiometer."""
    uses = {settings.a6_use, settings.a7_use}
    return tuple(
        axis
        for axis in mount.axes(settings)
        if getattr(settings, f"{axis}_timed")
        and uses.isdisjoint({f"{axis}_potentiometer", f"{axis}_hinge"})
    )


def _by_time_deg(settings: Settings, axis: Part, angle: float) -> float:
    """Return a doubt that grows along the stroke, from the end stop at which it homes."""
    names = "base_arm_mm", "panel_arm_mm", "retracted_mm", "stroke_mm", "home_deg"
    a, b, retracted, stroke, home = (getattr(settings, f"{axis}_{name}") for name in names)

    def hinge(way: float) -> float:
        length = retracted + min(max(way, 0), stroke)
        return math.acos((a * a + b * b - length * length) / (2 * a * b))

    opened = hinge(0) + math.radians(abs(angle - home))
    way = math.sqrt(a * a + b * b - 2 * a * b * math.cos(opened)) - retracted
    doubt = SPEED_DOUBT * way + STARTS_DOUBT * stroke
    return math.degrees(max(abs(hinge(way + off) - opened) for off in (-doubt, doubt)))


def likely_error(status: Status, settings: Settings) -> float | None:
    """Return by how many degrees the panel's normal may be off the one that is reported.

    It is None if no axis is reckoned, or the pose is unknown.
    """
    angles = {axis: getattr(status, f"{axis}_position") for axis in reckoned_axes(settings)}
    if not angles or None in angles.values():
        return None
    errors = {axis: _by_time_deg(settings, axis, angle) for axis, angle in angles.items()}
    heard = status.tilt_sensor and Fault.I2C_STUCK not in status.faults
    if heard and settings.tilt_calibrated and not settings.mobile:
        for axis in errors.keys() & mount.tilting(settings):
            errors[axis] = WITNESSED_DEG
    return round(math.hypot(*errors.values()), 1)
