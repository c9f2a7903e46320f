"""Surveys a linear actuator whose lengths are known."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from statistics import fmean

from ..errors import CommissioningError
from .base_survey import (
    RATIO_TOLERANCE,
    SLOPE_TOLERANCE_DEG,
    TRAVEL_TOLERANCE,
    TRIAL_DEG,
    Mismatch,
    Survey,
)
from .construction import Triangle

# Two careful readings of a level differ from the truth by less.
LEAST_TOLERANCE_DEG = 0.8
# Further off, it is no slip of a tape measure.
WORST_SPAN = 0.3


class TriangleSurvey(Survey):
    """Checks the lengths against the slopes, whatever tells how far the rod is out."""

    _share = 0.5  # of the stroke, at which it rests in the end

    def judge(self) -> Mismatch | None:
        """Offer the shorter arm's length that gives the measured angle from end to end."""
        drive, stated = self.drive, self._triangle.opened_deg()
        span = self._turned_deg(stated)
        if abs(span - stated) <= self._tolerance_deg():
            return None
        fitting = min(_other_arms(self._triangle), key=lambda t: abs(t.opened_deg() - span))
        travel = fitting.opened_deg()
        if abs(span / stated - 1) > WORST_SPAN or abs(travel - span) > self._tolerance_deg() / 2:
            raise CommissioningError("wrong_triangle", f"{abs(span - stated):.0f}°")
        steps, speed = drive.steps_per_turn * stated / travel, drive.speed_dps * travel / stated
        drive = replace(drive, steps_per_turn=round(steps), speed_dps=speed, travel_deg=travel)
        return Mismatch(span / stated, 0, replace(drive, triangle=fitting))

    def ends(self, middle: float, seen: Sequence[float]) -> tuple[float, float]:
        """Lay the triangle over the angles. One that fits the ends may still miss the middle."""
        opened = self._opened_at_rest()
        if len(seen) == 2:
            off_deg = abs(seen[0] + (seen[1] - seen[0]) * opened / self._span_deg - middle)
            if off_deg > max(self._tolerance_deg() / 2, LEAST_TOLERANCE_DEG):
                raise CommissioningError("wrong_triangle", f"{off_deg:.0f}°")
        return self._laid_over([middle, *seen], [opened, 0, self._span_deg])

    @property
    def _triangle(self) -> Triangle:
        assert self.drive.triangle
        return self.drive.triangle

    @property
    def _span_deg(self) -> float:
        return self._triangle.opened_deg()

    def _opened_at_rest(self) -> float:
        return self._triangle.opened_deg(self._share)

    def _tolerance_deg(self) -> float:
        return min(max(RATIO_TOLERANCE * self._span_deg, LEAST_TOLERANCE_DEG), SLOPE_TOLERANCE_DEG)

    def _laid_over(self, angles: Sequence[float], opened: Sequence[float]) -> tuple[float, float]:
        homes = [a + self.homeward * o for a, o in zip(angles, opened, strict=False)]
        if max(homes) - min(homes) > self._tolerance_deg():
            raise CommissioningError("wrong_triangle", f"{max(homes) - min(homes):.0f}°")
        home = fmean(homes)
        return home, home - self.homeward * self._span_deg


def shorter_arm(triangle: Triangle) -> str:
    """Return the name of the length that the angle depends on most."""
    return "panel_arm_mm" if triangle.panel_arm_mm <= triangle.base_arm_mm else "base_arm_mm"


def _other_arms(triangle: Triangle) -> list[Triangle]:
    name, found = shorter_arm(triangle), []
    stated: int = getattr(triangle, name)
    for length in range(stated * 2 // 3, stated * 3 // 2 + 1):
        with suppress(CommissioningError):
            found.append(replace(triangle, **{name: length}))
    return found


class ActuatorSurvey(TriangleSurvey):
    """Pulses, between an actuator's own end stops."""

    _counted_deg = 0.0

    async def to_home(self) -> None:
        """Retract."""
        await self._to_end_stop(self.homeward)

    async def to_far_end(self) -> None:
        """Extend, and count the stroke."""
        self._counted_deg = await self._to_end_stop(-self.homeward)
        if (share := self._counted_deg / self.drive.travel_deg) < 1 - TRAVEL_TOLERANCE:
            raise CommissioningError("short_stroke", f"{100 * share:.0f} %")

    async def to_middle(self) -> None:
        """Retract by half the stroke."""
        self._share = 1 - await self._jog(self.homeward * self._counted_deg / 2) / self._counted_deg

    def found(self, travel_deg: float) -> dict[str, object]:
        """Take the pulses from the count."""
        edges = self._counted_deg * self.drive.steps_per_turn / 360
        per_mm = edges / 2 / self._triangle.stroke_mm
        return {"pulses_per_mm": per_mm, "steps_per_turn": round(360 * edges / travel_deg)}

    async def _to_end_stop(self, way: int) -> float:
        longest = self.drive.travel_deg * (1 + TRAVEL_TOLERANCE)
        if (counted := await self._jog(way * (longest + TRIAL_DEG))) > longest:
            raise CommissioningError("no_end_stop", "the actuator did not reach its end stop")
        return counted
