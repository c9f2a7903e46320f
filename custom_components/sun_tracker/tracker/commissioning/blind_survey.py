"""Surveys a DC motor that takes its angle from the tilt sensor."""

import math
from collections.abc import Sequence
from statistics import fmean

from ..errors import CommissioningError
from . import construction
from .base_survey import LEGS, TRIAL_DEG, Survey, raw_tilt

# The tilt sensor's mean scatters by 0.3 mg, and a degree is up to 17 mg.
LEAST_MOVE_MG = 4
BLIND_DEAD_BAND_DEG = 0.5


class BlindSurvey(Survey):
    """No pulses: the tilt sensor shows whether the axis has moved."""

    _run_deg = 0.0  # from end to end, by the stated speed
    _peak = 1.0  # its fastest leg over the mean

    async def to_home(self) -> None:
        """Run until a switch trips, or nothing moves."""
        await self._check_free()
        await self._to_end(self.homeward)

    async def to_far_end(self) -> None:
        """Run the other way, which also tells how long the run takes."""
        if len(legs := await self._to_end(-self.homeward)) < 2:
            raise CommissioningError("no_feedback", "no movement was sensed")
        self._run_deg = self.drive.travel_deg / LEGS * (len(legs) - 1 + legs[-1] / legs[-2])
        self._peak = max(legs) / fmean(legs[:-1])

    async def to_middle(self) -> None:
        """Run for half that time."""
        await self._jog(self.homeward * self._run_deg / 2)

    def ends(self, middle: float, seen: Sequence[float]) -> tuple[float, float]:
        """Take them as they were measured."""
        home, far = seen
        if min(self.homeward * (home - middle), self.homeward * (middle - far)) < TRIAL_DEG:
            raise CommissioningError("wrong_slopes", "the slopes are not in the order of the run")
        return home, far

    def found(self, travel_deg: float) -> dict[str, object]:
        """Take the speed from the time of the run."""
        run_s = self._run_deg / self.drive.speed_dps / construction.blind_speed_share(self._peak)
        return construction.blind(
            self.drive.motor, travel_deg, run_s, actuator=self.drive.actuator
        ).settings()

    def least_dead_band_deg(self, travel_deg: float) -> float:
        """Allow for the sensor's noise, and for the coast."""
        return BLIND_DEAD_BAND_DEG

    async def _change_mg(self, degrees: float) -> float:
        before = await raw_tilt(self._tracker)
        await self._jog(degrees)
        return math.dist(before, await raw_tilt(self._tracker))

    async def _moves(self, degrees: float) -> bool:
        return await self._change_mg(degrees) > LEAST_MOVE_MG

    async def _to_end(self, way: int) -> list[float]:
        """Return how far each leg went."""
        legs: list[float] = []
        while len(legs) < 3 * LEGS:
            change = await self._change_mg(way * self.drive.travel_deg / LEGS)
            if self._tripped() - {way}:
                raise await self._wrong_end(way)
            if self._tripped():
                await self._jog(-way * TRIAL_DEG)  # which ends where the switch lets go
                await self._check_free()
                return [*legs, change]
            if change < LEAST_MOVE_MG:
                if self.drive.actuator:
                    return legs
                break
            legs.append(change)
        if self.drive.actuator:
            raise CommissioningError("no_end_stop", "the actuator did not reach its end stop")
        raise CommissioningError("no_switch_reached", "the switch was not reached")
