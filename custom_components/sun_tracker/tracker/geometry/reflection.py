"""The law of reflection. Every direction points away from the mirror."""

import math

from .vectors import Direction, direction, vector

# With the sun so nearly opposite the target, no one normal is between them.
LEAST_SUM = 1e-6


def halfway(sun: Direction, target: Direction) -> Direction | None:
    """Return the normal that sends the sun to the target."""
    both = [a + b for a, b in zip(vector(*sun), vector(*target), strict=True)]
    return direction(*both) if math.hypot(*both) > LEAST_SUM else None


def beam(sun: Direction, normal: Direction) -> Direction | None:
    """Return where the sun is sent, unless it is behind the mirror."""
    light, face = vector(*sun), vector(*normal)
    if (cosine := math.sumprod(light, face)) <= 0:
        return None
    return direction(*(2 * cosine * n - s for s, n in zip(light, face, strict=True)))
