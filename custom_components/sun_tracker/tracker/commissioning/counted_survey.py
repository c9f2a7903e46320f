"""Surveys a stepper, or a slewing drive with pulses."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..errors import CommissioningError
from ..link.protocol import Fault, Motor, Part
from .arc import Arc, Ratio
from .base_survey import (
    RATIO_TOLERANCE,
    SLOPE_TOLERANCE_DEG,
    TRAVEL_TOLERANCE,
    TRIAL_DEG,
    Mismatch,
    Run,
    Survey,
    wrong_readings,
)

# Beyond this, the slope of a leaning axis says little of its angle.
TELLING_DEG = 75
WIDEST_SLOPES_DEG = 130
# How well a person reads the difference of two slopes, and of two bearings.
LEVEL_DEG, BEARING_DEG = 0.3, 2
ROUGH_BEARINGS = 0.15
# A ratio that is further off does not get past the switches, unless the travel is as wrong.
WORST_RATIO = 0.6
LEG_SHARE = 0.17


class CountedSurvey(Survey):
    """Steps or pulses, between two switches."""

    _travel_deg = _from_home_deg = 0.0
    _arc: Arc

    @property
    def stops(self) -> tuple[Run, ...]:
        """One large move lies between them. Both are reached outward, so play does not count."""
        return self._to_start, self._large_move

    async def to_home(self) -> None:
        """Home."""
        self._arc = Arc(self._tracker, upright=self.upright)
        await self._check_free()
        async with self._draft.running():
            await self._tracker.home_axis(self._axis, wait=True)
        fault = getattr(self._tracker.status, f"{self._axis}_fault")
        if fault is Fault.SWITCH_STUCK:
            if self._tripped() == {-self.homeward}:
                raise await self._wrong_end(self.homeward)
            raise CommissioningError("switch_stuck", "the home switch does not let go")
        if fault is Fault.STALLED:
            raise CommissioningError("no_feedback", "no movement was sensed")
        if fault is not Fault.NONE:
            raise CommissioningError("no_switch_reached", "homing reached no switch")

    async def to_far_end(self) -> None:
        """Run onto the switch and off it. A motor coasts both times, so the switch is between."""
        await self._outward_to(self.drive.travel_deg * (1 + TRAVEL_TOLERANCE))
        if self._tripped() != {-self.homeward}:
            raise CommissioningError("no_switch_reached", "the far switch was not reached")
        beyond = self._from_home()
        await self._jog(self.homeward * TRIAL_DEG)
        if self._tripped():
            raise CommissioningError("switch_stuck", "the far switch does not let go")
        self._travel_deg = (beyond + self._from_home()) / 2

    async def to_middle(self) -> None:
        """And judge the travel, now that the axis is clear of its switches."""
        await self._jog(self.homeward * (self._from_home() - self._travel_deg / 2))
        self._from_home_deg = self._from_home()
        if self._travel_deg < self.drive.travel_deg * (1 - TRAVEL_TOLERANCE):
            raise CommissioningError("short_travel", f"{self._travel_deg:.0f}°")
        slack_deg = 0.5 if self.drive.motor is Motor.STEPPER else TRIAL_DEG
        if abs(self._from_home_deg - self._travel_deg / 2) > slack_deg:
            raise CommissioningError("switch_stuck", "a switch changed in mid-travel")

    async def run_out(self) -> None:
        """Find the far switch first."""
        await self.to_far_end()
        await self.to_middle()

    def judge(self) -> Mismatch | None:
        """Compare the count with a sensor if one can tell, and with the readings in any case."""
        counted = self._readings[1].place - self._readings[0].place
        read = self._turned_deg(counted) / counted
        sensed = self._arc.ratio(1)
        if sensed and abs(sensed.factor - 1) > RATIO_TOLERANCE:
            return self._mismatch(sensed, doubtful=abs(read - 1) <= RATIO_TOLERANCE)
        # Bearings are rough, so beside a compass they need only show the direction.
        if abs(read - 1) <= (ROUGH_BEARINGS if sensed and self.upright else RATIO_TOLERANCE):
            return None
        if sensed or abs(read - 1) > WORST_RATIO:
            raise wrong_readings(read * counted, counted)
        deviation = (BEARING_DEG if self.upright else LEVEL_DEG) / counted
        return self._mismatch(Ratio(read, deviation), doubtful=abs(read - 1) < 2 * RATIO_TOLERANCE)

    def ends(self, middle: float, seen: Sequence[float]) -> tuple[float, float]:
        """Count from the middle. The slopes at the ends show a wrong sign, or wrong gears."""
        home = middle + self.homeward * self._from_home_deg
        ends = home, home - self.homeward * self._travel_deg
        places = [reading.place for reading in self._readings] or [0, self._travel_deg]
        for place, measured in zip(places, seen, strict=False):
            counted = home - self.homeward * place
            telling = min(abs(counted), abs(measured)) < TELLING_DEG and abs(counted) < 90
            if telling and abs(counted - measured) > SLOPE_TOLERANCE_DEG:
                raise CommissioningError("wrong_count", f"{abs(counted - measured):.0f}°")
        return ends

    def _mismatch(self, ratio: Ratio, *, doubtful: bool) -> Mismatch:
        drive = replace(
            self.drive,
            steps_per_turn=round(self.drive.steps_per_turn / ratio.factor),
            speed_dps=self.drive.speed_dps * ratio.factor,  # which leaves the motor's as it is
            travel_deg=self._travel_deg * ratio.factor,
        )
        return Mismatch(ratio.factor, ratio.deviation, drive, doubtful)

    def _move_deg(self) -> tuple[float, float]:
        """Return how far from home the large move starts and ends."""
        travel = self.drive.travel_deg
        surely_free = travel * (1 - TRAVEL_TOLERANCE)
        if self.upright:
            # Near a half or a whole turn, two bearings are the same whichever way it went.
            return 0, min(surely_free, 290 if surely_free >= 210 else 150)
        if self._axis is Part.SECONDARY:
            return 0, surely_free
        start = max(travel - WIDEST_SLOPES_DEG, 0) / 2
        return start, min(surely_free, start + WIDEST_SLOPES_DEG)

    async def _to_start(self) -> None:
        await self.to_home()
        await self._arc.sample(self._from_home())
        await self._outward_to(self._move_deg()[0])

    async def _large_move(self) -> None:
        await self._outward_to(self._move_deg()[1])
        if self._tripped():
            await self.run_out()  # which says that the travel is too short, and leaves the switch

    async def _outward_to(self, from_home_deg: float) -> None:
        """Run until then or until a switch trips, with halts for a sensor on the way."""
        start = self._from_home()
        if (way := from_home_deg - start) < TRIAL_DEG / 2:
            return
        legs = math.ceil(way / (LEG_SHARE * self.drive.travel_deg)) if self._arc.sensor else 1
        for leg in range(1, legs + 1):
            if self._tripped():
                return
            await self._jog(-self.homeward * max(start + way * leg / legs - self._from_home(), 1))
            await self._arc.sample(self._from_home())

    def _place(self) -> float:
        return self._from_home()

    def _from_home(self) -> float:
        position: float | None = getattr(self._tracker.status, f"{self._axis}_position")
        if position is None:
            raise CommissioningError("interrupted", "the tracker lost its position")
        home: float = getattr(self._tracker.settings, f"{self._axis}_home_deg")
        return abs(position - home)
