"""The angle at which an axis leaves the panel flat, on a base that may slope."""

import math
from collections.abc import Mapping
from typing import Any

from simulator.world import World, leans, mount_axes

# On a base that slopes by less, a turntable is flat enough at any azimuth.
LEVEL_DEG = 2


def slope_deg(world: World) -> float:
    """Return how far the base is from level."""
    pitch, roll = math.radians(world["base_pitch"]), math.radians(world["base_roll"])
    return math.degrees(math.acos(math.cos(pitch) * math.cos(roll)))


class Pose:
    """That of one axis. `deg` is None if any angle will do."""

    def __init__(
        self, name: str, world: World, settings: Mapping[str, Any], travel: tuple[float, float]
    ) -> None:
        self._up = ahead, right, _ = [axis[2] for axis in mount_axes(world)]
        self._travel, self._carried = travel, name == "secondary"
        flat_deg = math.degrees(math.atan2(right, ahead))
        azimuth = settings.get("wind_park_azimuth", -1)
        slopes = slope_deg(world) > LEVEL_DEG and world["mount"] == "azimuth_elevation"
        # How much of a turntable's miss shows as a tilt, if that is all that it turns for.
        self.leverage = 1.0
        self.deg: float | None = None
        if self._carried:
            self.deg = self._flattest_deg(flat_deg if leans(world) or slopes else 0)
        elif leans(world):
            self.deg = min(max(flat_deg, travel[0]), travel[1])
        elif azimuth >= 0:
            self.deg = float((azimuth - world["base_heading"] + 180) % 360 - 180)
        elif slopes:
            self.deg, self.leverage = flat_deg, math.sin(math.radians(slope_deg(world)))

    def _flattest_deg(self, primary_deg: float) -> float:
        (ahead, right, top), turn = self._up, math.radians(primary_deg)
        best = math.atan2(top, ahead * math.cos(turn) + right * math.sin(turn))
        return min(max(math.degrees(best), self._travel[0]), self._travel[1])

    def off_deg(self, angle_deg: float, primary_deg: float | None = None) -> float:
        """Return how far off an angle is, from this or the flattest that the other axis allows."""
        assert self.deg is not None
        if self.leverage < 1:
            half = math.radians(angle_deg - self.deg) / 2
            return math.degrees(2 * math.asin(self.leverage * abs(math.sin(half))))
        other = self.deg
        if self._carried and primary_deg is not None:
            other = self._flattest_deg(primary_deg)
        return max(min(self.deg, other) - angle_deg, angle_deg - max(self.deg, other), 0)
