"""How far a panel is from the best that its mount can do."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from simulator.world import World, mount_axes
from tracker.geometry.almanac import sun_on_sky

from .axis import Axis

LOWEST = math.sin(math.radians(6))


def _direction(time: float, latitude: float, longitude: float) -> tuple[float, float, float]:
    """Return the sun's, as north, east and up."""
    hour_deg, declination = sun_on_sky(time, longitude)
    hour, site = math.radians(hour_deg), math.radians(latitude)
    noon, pole = math.cos(declination) * math.cos(hour), math.sin(declination)
    return (
        pole * math.cos(site) - noon * math.sin(site),
        -math.cos(declination) * math.sin(hour),
        pole * math.sin(site) + noon * math.cos(site),
    )


def is_low(time: float, world: World) -> bool:
    """Return whether the sun is down, or nearly."""
    return _direction(time, world["latitude"], world["longitude"])[2] < LOWEST


def _halfway(sun: Sequence[float], settings: Mapping[str, Any]) -> tuple[float, ...]:
    a, e = (math.radians(settings.get(f"target_{key}", 0)) for key in ("azimuth", "elevation"))
    target = math.cos(e) * math.cos(a), math.cos(e) * math.sin(a), math.sin(e)
    both = [one + other for one, other in zip(sun, target, strict=True)]
    return tuple(part / math.hypot(*both) for part in both)


def _apart_deg(sun: Sequence[float], angles_deg: Sequence[float]) -> float:
    a, e = map(math.radians, angles_deg)
    normal = math.cos(e) * math.cos(a), math.cos(e) * math.sin(a), math.sin(e)
    return math.degrees(math.acos(min(1, math.sumprod(sun, normal))))


def lost_deg(
    time: float,
    world: World,
    settings: Mapping[str, Any],
    axes: list[Axis],
    angles_deg: Sequence[float],
) -> float | None:
    """Return how much nearer to the sun it could face, or a mirror to the normal that it wants.

    It is None if the sun is low, or if that normal is at the edge of the mirror's reach or beyond.
    """
    in_world: Sequence[float] = _direction(time, world["latitude"], world["longitude"])
    if in_world[2] < LOWEST:
        return None
    if mirror := settings.get("aim") == "mirror":
        in_world = _halfway(in_world, settings)
    ahead, right, top = sun = [math.sumprod(in_world, each) for each in mount_axes(world)]
    best = list(angles_deg)
    for axis in axes:
        turn = math.radians(best[0])
        facing = ahead * math.cos(turn) + right * math.sin(turn)
        wanted = math.atan2(top, facing) if axis.index else math.atan2(right, ahead)
        if mirror and not axis.travel[0] + 2 < math.degrees(wanted) < axis.travel[1] - 2:
            return None
        best[axis.index] = min(max(math.degrees(wanted), axis.travel[0]), axis.travel[1])
    return _apart_deg(sun, angles_deg) - _apart_deg(sun, best)
