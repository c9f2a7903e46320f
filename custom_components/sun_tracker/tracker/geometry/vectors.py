"""Directions as unit vectors."""

import math

type Vector = tuple[float, float, float]  # north, east, up
type Direction = tuple[float, float]  # azimuth, elevation


def vector(azimuth: float, elevation: float) -> Vector:
    """Return a direction as a unit vector."""
    a, e = math.radians(azimuth), math.radians(elevation)
    return math.cos(e) * math.cos(a), math.cos(e) * math.sin(a), math.sin(e)


def direction(north: float, east: float, up: float) -> Direction:
    """Return where a vector of any length points."""
    elevation = math.degrees(math.atan2(up, math.hypot(north, east)))
    return math.degrees(math.atan2(east, north)) % 360, elevation
