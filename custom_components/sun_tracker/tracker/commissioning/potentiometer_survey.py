"""Surveys a DC motor with a potentiometer, which shows both ends and the speed by itself."""

from collections.abc import Sequence
from statistics import fmean, stdev

import numpy as np

from ..errors import CommissioningError
from .actuator_survey import TriangleSurvey
from .arc import Arc
from .base_survey import (
    LEGS,
    SLOPE_TOLERANCE_DEG,
    TRIAL_DEG,
    Mismatch,
    Run,
    Survey,
    wrong_direction,
    wrong_readings,
)
from .timing import LEAST_FALL_PERCENT, MOST_FALL_PERCENT, Strokes, timed_settings

PINS = ("a6", "a7")
SAMPLES = 8
STEP_V = 5 / 1024
# The firmware takes 0.1 V and 4.9 V for a broken wire, and the ends must keep clear of them.
LOWEST_V, HIGHEST_V = 0.15, 4.85
# The firmware's least range, with a margin; and the coarsest step that still tracks well.
LEAST_RANGE_V, COARSEST_DEG = 0.55, 0.8
LEAST_MOVE_V, WORST_SCATTER_V = 3 * STEP_V, 0.04
LEAST_DEAD_BAND_DEG = 0.5
# Of the travel: how far a reading may be off the line through those at the ends.
STRAIGHT = 0.015
# An upright axis's third bearing is read here. Half way, it would be the same in both directions.
THIRD_SHARE = 0.6
ROUGH_BEARINGS = 0.1


class PotentiometerSurvey(Survey):
    """Runs in legs, and reads the wiper after each."""

    _volts = _other_volts = _home_v = _far_v = 0.0
    _other_follows = False
    _arc: Arc | None = None
    # Along the way out: the share of the range, and the running time so far.
    _shares: Sequence[float] = ()
    _times_s: Sequence[float] = ()
    _back_s = _back_worth_s = 0.0  # the way back so far, and what it took on the way out

    async def trial(self) -> None:
        """And see that the wiper follows, on its own pin."""
        self._other_follows = False
        await super().trial()
        await self._read_sound()

    async def to_home(self) -> None:
        """Run until a switch trips, or the reading stops changing."""
        await self._check_free()
        await self._to_end(self.homeward)
        self._home_v = self._volts

    async def to_far_end(self) -> None:
        """Run the other way, which also tells the range and the speed."""
        path = await self._to_end(-self.homeward)
        self._far_v = self._volts
        if abs(self._far_v - self._home_v) < (needed := self._least_range_v()):
            ranges = f"{abs(self._far_v - self._home_v):.2f} V < {needed:.2f} V"
            raise CommissioningError("potentiometer_range", ranges)
        self._shares = [self._share_at(volts) for volts in path]
        legs = np.diff(self._shares)
        if len(legs) < 3:
            raise CommissioningError("quick_stroke", f"{len(legs) * self._leg_s:.0f} s")
        # The last leg was cut short by the end.
        last = min(float(legs[-1] / legs[-2]), 1)
        self._times_s = [self._leg_s * n for n in (*range(len(legs)), len(legs) - 1 + last)]
        self._back_s = self._back_worth_s = 0

    async def to_middle(self) -> None:
        """Run back half way, which tells the speed in that direction."""
        for _ in range(2):
            await self._back_to(0.5)

    def found(self, travel_deg: float) -> dict[str, object]:
        """Take the speeds from the legs."""
        out_s = self._times_s[-1]
        rise_s, fall_s = (out_s, out_s * self._back_s / self._back_worth_s)[:: -self.homeward]
        # The speeds only size each leg, so one that the settings cannot hold does no harm.
        percent = min(max(100 * rise_s / fall_s, LEAST_FALL_PERCENT), MOST_FALL_PERCENT)
        stroke_mm = self.drive.triangle.stroke_mm if self.drive.triangle else None
        return timed_settings(travel_deg, Strokes(rise_s, 100 * rise_s / percent), stroke_mm)

    def pin_settings(self, beyond_far_deg: float) -> dict[str, object]:
        """Return the readings at both ends."""
        return {f"{self._pin}_from_v": self._home_v, f"{self._pin}_to_v": self._far_v}

    def least_dead_band_deg(self, travel_deg: float) -> float:
        """Keep above one step of the reading."""
        step_deg = travel_deg * STEP_V / abs(self._far_v - self._home_v)
        return max(round(1.2 * step_deg, 2), LEAST_DEAD_BAND_DEG)

    @property
    def _pin(self) -> str:
        assert self.drive.potentiometer
        return self.drive.potentiometer.pin

    @property
    def _leg_s(self) -> float:
        return self.drive.travel_deg / LEGS / self.drive.speed_dps

    def _least_range_v(self) -> float:
        return max(LEAST_RANGE_V, self.drive.travel_deg / COARSEST_DEG * STEP_V)

    def _share_at(self, volts: float) -> float:
        return (volts - self._home_v) / (self._far_v - self._home_v)

    def _place(self) -> float:
        return self._volts

    def _error(self, cause: str, detail: str = "") -> CommissioningError:
        return CommissioningError(f"potentiometer_{cause}", f"{self._pin.upper()}{detail}")

    def _no_movement(self) -> CommissioningError:
        if self._other_follows:
            return self._error("other_pin")
        wired = LOWEST_V < self._volts < HIGHEST_V
        return self._error("still" if wired else "not_wired", f": {self._volts:.2f} V")

    async def _read(self) -> tuple[float, float]:
        """Read both pins, and return how each scatters."""
        meters = [await self._tracker.meter() for _ in range(SAMPLES)]
        own, other = (
            [getattr(meter, f"{pin}_level_v") for meter in meters]
            for pin in (PINS if self._pin == PINS[0] else PINS[::-1])
        )
        self._volts, self._other_volts = fmean(own), fmean(other)
        return stdev(own), stdev(other)

    async def _read_sound(self) -> float:
        """Return the least change that is no noise."""
        scatter, _ = await self._read()
        if scatter > WORST_SCATTER_V:
            raise self._error("noisy", f": ±{scatter:.2f} V")
        if not LOWEST_V < self._volts < HIGHEST_V:
            raise self._error("at_rail", f": {self._volts:.2f} V")
        return max(LEAST_MOVE_V, 2.5 * scatter)

    async def _moves(self, degrees: float) -> bool:
        scatters = await self._read()
        before = self._volts, self._other_volts
        await self._jog(degrees)
        await self._read()
        own, other = (
            abs(now - then) > max(LEAST_MOVE_V, 2.5 * scatter)
            for now, then, scatter in zip(
                (self._volts, self._other_volts), before, scatters, strict=True
            )
        )
        self._other_follows |= other and scatters[1] <= WORST_SCATTER_V
        if scatters[0] > WORST_SCATTER_V and not self._other_follows:
            raise self._error("noisy", f": ±{scatters[0]:.2f} V")
        return own

    async def _to_end(self, way: int) -> list[float]:
        """Return the readings at the start, and after each leg that moved it."""
        await self._read_sound()
        path = [self._volts]
        while len(path) <= 3 * LEGS:
            if self._arc and way != self.homeward:
                await self._arc.sample(self._volts)
            await self._jog(way * self.drive.travel_deg / LEGS)
            if self._tripped() - {way}:
                raise await self._wrong_end(way)
            if at_switch := bool(self._tripped()):
                await self._jog(-way * TRIAL_DEG)  # which ends where the switch lets go
                await self._check_free()
            least_v = await self._read_sound()
            change = self._volts - path[-1]
            if at_switch:
                return [*path, self._volts] if abs(change) > least_v else path
            if abs(change) <= least_v:
                if self.drive.actuator:
                    return path
                raise self._error("ends_early", f": {self._volts:.2f} V")
            if len(path) > 1 and change * (path[1] - path[0]) < 0 and abs(change) > 0.1:
                raise self._error("jumps", f": {path[-1]:.2f} V → {self._volts:.2f} V")
            path.append(self._volts)
        if self.drive.actuator:
            raise CommissioningError("no_end_stop", "the actuator did not reach its end stop")
        raise CommissioningError("no_switch_reached", "the switch was not reached")

    async def _back_to(self, share: float) -> None:
        def out_s(at: float) -> float:
            return float(np.interp(at, self._shares, self._times_s))

        start_s = out_s(self._share_at(self._volts))
        seconds = 0.85 * (start_s - out_s(share))  # it is often faster on the way back
        if seconds < self._leg_s / 4:
            return
        await self._jog(self.homeward * seconds * self.drive.speed_dps)
        await self._read_sound()
        worth_s = start_s - out_s(self._share_at(self._volts))
        if worth_s < seconds / 4:
            raise self._error("still", f": {self._volts:.2f} V")
        self._back_s += seconds
        self._back_worth_s += worth_s


class PotentiometerActuatorSurvey(PotentiometerSurvey, TriangleSurvey):
    """The potentiometer is in the actuator, or on the hinge."""

    def _opened_at_rest(self) -> float:
        assert self.drive.potentiometer
        share = min(max(self._share_at(self._volts), 0), 1)
        if self.drive.potentiometer.on_hinge:
            return share * self._span_deg
        return self._triangle.opened_deg(share)


class PotentiometerSlewSurvey(PotentiometerSurvey):
    """No figure says how far it turns: the readings do, or the compass. A third one checks them."""

    _span_deg = 0.0

    @property
    def stops(self) -> tuple[Run, ...]:
        """On an axis that tilts, the slope in the middle is the third."""
        return (*super().stops, self._to_third) if self.upright else super().stops

    async def to_home(self) -> None:
        """And have the compass follow an upright axis from there."""
        self._arc = Arc(self._tracker, upright=True) if self.upright else None
        await super().to_home()

    def judge(self) -> Mismatch | None:
        """Work out the angle from end to end."""
        if not self._arc:
            self._span_deg = self._turned_deg(self.drive.travel_deg)
            return None
        first, second, third = self._readings
        share = self._share_at(third.place)

        def off_deg(span: float) -> float:
            return abs((third.angle_deg - first.angle_deg - share * span + 180) % 360 - 180)

        turned = (second.angle_deg - first.angle_deg) % 360
        # Bearings give it only up to whole turns: the third one and the stated travel choose.
        span = min(
            (turned + 360 * turns for turns in range(-2, 2)),
            key=lambda span: off_deg(span) + abs(abs(span) - self.drive.travel_deg) / 4,
        )
        if span < 0:
            raise wrong_direction()
        if sensed := self._arc.ratio(self.drive.travel_deg / (self._far_v - self._home_v)):
            self._span_deg = sensed.factor * self.drive.travel_deg
            if abs(span / self._span_deg - 1) > ROUGH_BEARINGS:
                raise wrong_readings(span, self._span_deg)
        elif off_deg(span) > max(STRAIGHT * span, 3) or span < self.drive.travel_deg / 2:
            raise wrong_readings(share * span + off_deg(span), share * span)
        else:
            self._span_deg = span
        return None

    def ends(self, middle: float, seen: Sequence[float]) -> tuple[float, float]:
        """Take the slopes at the ends. An upright axis counts from where it stands."""
        from_home = self._share_at(self._volts) * self._span_deg
        if self.upright:
            return -from_home, self._span_deg - from_home
        home, far = seen
        off_deg = abs(home - self.homeward * from_home - middle)
        if off_deg > min(max(STRAIGHT * self._span_deg, 1), SLOPE_TOLERANCE_DEG):
            raise CommissioningError(f"{self._axis}_uneven", f"{off_deg:.0f}°")
        return home, far

    def pin_settings(self, beyond_far_deg: float) -> dict[str, object]:
        """Continue the line to where the firmware takes the other end to be."""
        to_v = self._far_v + (self._far_v - self._home_v) * beyond_far_deg / self._span_deg
        return super().pin_settings(0) | {f"{self._pin}_to_v": to_v}

    async def _to_third(self) -> None:
        await self._back_to(THIRD_SHARE)
