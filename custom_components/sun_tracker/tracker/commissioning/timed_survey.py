"""Surveys an actuator with no feedback at all: a person watches it, and says when it stops."""

import asyncio
from collections.abc import Sequence

from ..errors import CommissioningError
from ..link.protocol import Mode
from .actuator_survey import TriangleSurvey
from .base_survey import TRIAL_DEG
from .timing import Strokes, edges_per_s, timed_settings

# From the actuator's stop until the count is read: seeing it, a click, and the link.
REACTION_S = 0.5
# A stroke's time against the stated one. A run ends by itself at the longest, if nobody watches.
SHORTEST, LONGEST = 0.45, 1.8
# It runs on by so much after the word, so that it is at its end even if that came early.
RUN_ON = 0.1
# The way to the middle is out and back, so that the slope there depends on both times.
OUT_SHARE, BACK_SHARE = 0.75, 0.25
# Of the stroke. The load changes the speed along it, which accounts for up to half of this.
MIDDLE_TOLERANCE = 0.03


class TimedSurvey(TriangleSurvey):
    """Three strokes are watched: in, out and in. The angles are read after the first two.

    For each, call start(), and stopped() the moment that it stands. Ask the tracker for its status
    every few seconds in between, or it halts.
    """

    _outward = False
    _ran_s = 0.0  # in this stroke, before its present run
    _count = _greetings = 0
    _out_s = _in_s = 0.0

    @property
    def times_s(self) -> tuple[float, float]:
        """How long it takes to extend, and to retract."""
        return self._out_s, self._in_s

    async def trial(self) -> None:
        """Go back first, since nothing shows whether it stands at an end of its stroke."""
        await self._jog(-2 * self._trial_way * TRIAL_DEG)
        await asyncio.sleep(1)  # so that the last move stands out
        await self._jog(self._trial_way * TRIAL_DEG)

    async def start(self, *, outward: bool, anew: bool = True) -> None:
        """Set it running. After a rest for the duty limit, the stroke goes on and is not `anew`."""
        self._outward, self._ran_s = outward, 0 if anew else self._ran_s
        await self._draft.renew()
        await self._tracker.command("begin")  # which changes nothing, but needs the session
        self._count, self._greetings = self._counted(), self._tracker.greetings
        await self._tracker.jog(self._axis, self._degrees(self._longest_s - self._ran_s, outward))

    async def stopped(self) -> bool:
        """Take the person's word. Return False if it only rests: then cool(), and start() again."""
        tracker = self._tracker
        status = await tracker.refresh()
        running, count = status.moving, self._counted()
        self._ran_s += abs(count - self._count) / self._rate
        if status.cooling:  # which may be the other axis's, or so new that this one still coasts
            await asyncio.sleep(0.2)
            await tracker.refresh()
            running = abs(self._counted() - count) > 0.1 * self._rate
        await tracker.jog(self._axis, 0, wait=status.mode is Mode.UNCONFIGURED)
        if tracker.greetings != self._greetings:
            raise CommissioningError("was_reset", "the tracker was reset during the run")
        if self._ran_s > 0.97 * self._longest_s:
            raise CommissioningError("not_watched", f"{self._longest_s:.0f} s")
        if not running and not status.cooling:
            raise CommissioningError("fell_silent", "the host fell silent during the run")
        return running

    async def cool(self) -> None:
        """Wait until the duty limit lets it run again."""
        self._ran_s += await self._run(0.1, self._outward)

    async def to_home(self) -> None:
        """End the first stroke. It began anywhere, so its time tells nothing."""
        await self._run(RUN_ON * self._stated_s, outward=False)

    async def to_far_end(self) -> None:
        """End the second."""
        self._out_s = self._stroke_s()
        await self._run(
            max(RUN_ON * self._out_s, 0.85 * self._stated_s - self._ran_s), outward=True
        )

    def take_return(self) -> None:
        """End the third, and raise unless the two times go together."""
        self._in_s = self._stroke_s()
        self._strokes()

    async def to_middle(self) -> None:
        """Run there by the times that were taken."""
        await self._run(OUT_SHARE * self._out_s, outward=True)
        await self._run(BACK_SHARE * self._in_s, outward=False)

    def ends(self, middle: float, seen: Sequence[float]) -> tuple[float, float]:
        """Go by the ends alone. The slope in the middle shows a time that was taken late."""
        home, far = self._laid_over(seen, [0, self._span_deg])
        opened = self.homeward * (home - middle)
        least, most = (self._triangle.opened_deg(0.5 + way * MIDDLE_TOLERANCE) for way in (-1, 1))
        if not least <= opened <= most:
            off_deg = abs(opened - self._opened_at_rest())
            raise CommissioningError(f"{self._axis}_wrong_times", f"{off_deg:.0f}°")
        return home, far

    def found(self, travel_deg: float) -> dict[str, object]:
        """Take the speeds from the times."""
        return timed_settings(travel_deg, self._strokes(), self._triangle.stroke_mm)

    @property
    def _rate(self) -> int:
        return edges_per_s(self.drive.steps_per_turn, self.drive.speed_dps)

    @property
    def _stated_s(self) -> float:
        return self.drive.travel_deg / self.drive.speed_dps

    @property
    def _longest_s(self) -> float:
        return LONGEST * self._stated_s + 2 * REACTION_S

    def _counted(self) -> int:
        count: int = getattr(self._tracker.status, f"{self._axis}_count")
        return count

    def _stroke_s(self) -> float:
        if (stroke_s := self._ran_s - REACTION_S) < SHORTEST * self._stated_s:
            raise CommissioningError("quick_stroke", f"{self._ran_s:.0f} s")
        return stroke_s

    def _strokes(self) -> Strokes:
        return Strokes(*self.times_s[:: -self.homeward])

    def _degrees(self, seconds: float, outward: bool) -> float:
        way = -self.homeward if outward else self.homeward
        return way * seconds * self._rate * 360 / self.drive.steps_per_turn

    async def _run(self, seconds: float, outward: bool) -> float:
        """Return for how long it ran."""
        return await self._jog(self._degrees(seconds, outward)) / abs(self._degrees(1, outward))
