"""What the surveys of all drives share: a trial move, runs, and the angles that a person reads."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Callable, Coroutine, Sequence
from dataclasses import dataclass
from typing import Any

from ..client import Tracker
from ..errors import CommissioningError
from ..geometry.mount import leans
from ..link.protocol import Part
from .construction import Drive
from .switch_wiring import ENDS, SwitchWiring
from .trial_settings import Draft

type Run = Callable[[], Coroutine[Any, Any, None]]

TRIAL_DEG, LONGEST_RUN_DEG = 5, 640
# A wrong microstep setting is a factor of two, and a guessed angle is better than this.
TRAVEL_TOLERANCE = 0.2
# Half way between a right ratio and one that is wrong by 5 %, so a misreading hides neither.
RATIO_TOLERANCE = 0.025
# A few millimetres in a short arm are a degree or two at the ends of the stroke.
SLOPE_TOLERANCE_DEG = 4
# With no pulses, the travel is taken in about so many legs, and in at most three times as many.
LEGS = 8


@dataclass(frozen=True, slots=True)
class Reading:
    """The angle that a person read, and where the axis stood by the drive's own measure."""

    place: float
    angle_deg: float


@dataclass(frozen=True, slots=True)
class Mismatch:
    """The axis turns `factor` times as far as its figures say. `drive` has figures that fit."""

    factor: float
    deviation: float  # of the factor
    drive: Drive
    # The witnesses disagree, or a careless reading could be all that there is to it.
    doubtful: bool = False


def wrong_direction() -> CommissioningError:
    """Return the error for readings that run backwards."""
    return CommissioningError("wrong_direction", "by the readings, the axis runs the other way")


def wrong_readings(read_deg: float, expected_deg: float) -> CommissioningError:
    """Return the error for readings that no wrong figure explains."""
    return CommissioningError("wrong_readings", f"{read_deg:.0f}° ≠ {expected_deg:.0f}°")


async def raw_tilt(tracker: Tracker) -> list[float]:
    """Return what the tilt sensor reads now, in mg."""
    r = await tracker.measure()
    raw = [value for value in (r.tilt_x_raw, r.tilt_y_raw, r.tilt_z_raw) if value is not None]
    if not raw:
        raise CommissioningError("no_tilt_sensor", "the tilt sensor gives no reading")
    return raw


class Survey(ABC):
    """After the wiring, trial() and any reverse(), run each of `stops`, and take() the angle there.

    Then run_out(), and judge().
    """

    def __init__(self, draft: Draft, axis: Part, drive: Drive) -> None:
        self._draft, self._tracker = draft, draft.tracker
        self._axis = axis
        self.drive = drive
        self.wiring = SwitchWiring(draft, axis)
        # Anticlockwise, and toward flat. An actuator's home is where it is retracted.
        self.homeward = -1 if axis is Part.PRIMARY else 1
        self._trial_way = -self.homeward
        self._readings: list[Reading] = []

    @property
    def upright(self) -> bool:
        """Whether its angles are bearings, and not slopes."""
        return self._axis is Part.PRIMARY and not leans(self._tracker.settings.mount)

    @property
    def stops(self) -> tuple[Run, ...]:
        """The runs to the places where a person reads the axis's true angle."""
        return self.to_home, self.to_far_end

    @abstractmethod
    async def to_home(self) -> None:
        """Run to the end that the axis homes on."""

    @abstractmethod
    async def to_far_end(self) -> None:
        """Run on to the other end."""

    @abstractmethod
    async def to_middle(self) -> None:
        """Run back half way."""

    async def whole_run(self) -> None:
        """Run all three."""
        await self.to_home()
        await self.to_far_end()
        await self.to_middle()

    async def run_out(self) -> None:
        """Run from the last stop through what is left of the travel, and to the middle."""
        await self.to_middle()

    def take(self, angle_deg: float, *, first: bool) -> None:
        """Take the angle that was read where the axis stands."""
        if first:
            self._readings.clear()
        self._readings.append(Reading(self._place(), angle_deg))

    def judge(self) -> Mismatch | None:
        """Return what was measured, if the drive's figures are wrong. Raise for what is worse."""
        self._turned_deg(self.drive.travel_deg)
        return None

    @abstractmethod
    def ends(self, middle: float, seen: Sequence[float]) -> tuple[float, float]:
        """Return the angles of home and the far end, given those measured there, if any."""

    def found(self, travel_deg: float) -> dict[str, object]:
        """Return the drive's settings as measured, without the axis's name."""
        return {}

    def pin_settings(self, beyond_far_deg: float) -> dict[str, object]:
        """Return those of a potentiometer's pin. The firmware's other end is so far beyond ours."""
        return {}

    def least_dead_band_deg(self, travel_deg: float) -> float:
        """Return the band within which this feedback would make the motor hunt."""
        return 0

    async def trial(self) -> None:
        """Turn a little: clockwise, or with the front edge down. The last move is the one."""
        way = self._trial_way
        await self._check_free()
        moved = await self._moves(way * TRIAL_DEG)
        if self._tripped():
            await self._back_off(way)
        elif moved:
            return
        # An actuator may stand at that end of its stroke.
        elif not self.drive.actuator or not await self._moves(-2 * way * TRIAL_DEG):
            raise self._no_movement()
        await asyncio.sleep(1)  # so that the last move stands out
        await self._jog(way * TRIAL_DEG)

    async def reverse(self) -> None:
        """Have the motor turn the other way."""
        name = f"{self._axis}_reversed"
        await self._draft.change({name: not self._draft.values[name]})

    def set_rod(self, *, went_out: bool) -> None:
        """Take what an actuator did in the trial."""
        self.homeward = -self._trial_way if went_out else self._trial_way

    def _place(self) -> float:
        """Return where the axis stands, by the drive's own measure."""
        return 0

    def _turned_deg(self, expected_deg: float) -> float:
        """Return how far the axis truly went from home, between the first two readings."""
        first, second, *_ = self._readings
        turned = self.homeward * (first.angle_deg - second.angle_deg)
        if self.upright:  # bearings give it only up to whole turns
            turned = min(turned % 360, turned % 360 - 360, key=lambda t: abs(abs(t) - expected_deg))
        if abs(turned) < expected_deg / 4:
            raise wrong_readings(abs(turned), expected_deg)
        if turned < 0:
            raise wrong_direction()
        return turned

    def _no_movement(self) -> CommissioningError:
        return CommissioningError("no_feedback", "no movement was sensed")

    async def _jog(self, degrees: float) -> float:
        """Return the angle that was counted. The run halts where a switch changes."""
        name = f"{self._axis}_count"
        degrees = min(max(degrees, -LONGEST_RUN_DEG), LONGEST_RUN_DEG)
        async with self._draft.running():
            before: int = getattr(self._tracker.status, name)
            await self._tracker.jog(self._axis, degrees, wait=True)
        after: int = getattr(self._tracker.status, name)
        return abs(after - before) * 360 / self.drive.steps_per_turn

    async def _moves(self, degrees: float) -> bool:
        return await self._jog(degrees) > abs(degrees) / 4

    def _tripped(self) -> set[int]:
        """Return -1 for the low switch and 1 for the high one."""
        switches = self._tracker.status.switches
        return {
            w for w, end in zip((-1, 1), ENDS, strict=True) if f"{self._axis}_{end}" in switches
        }

    async def _check_free(self) -> None:
        # On a switch, a motor of unknown direction could be driven into the hard stop.
        await self._draft.renew()
        if self._tripped():
            raise CommissioningError("on_a_switch", "the axis rests on a switch")

    async def _back_off(self, came: int) -> None:
        """Leave the switch that a run has ended on, by the way that it came."""
        way = -min(self._tripped())
        if way == came:
            await self.reverse()  # it met the switch that should have been behind it
        for degrees in TRIAL_DEG, 2 * TRIAL_DEG:  # the first run ends where the switch lets go
            await self._jog(way * degrees)
            await self._check_free()

    async def _wrong_end(self, came: int) -> CommissioningError:
        await self._back_off(came)
        return CommissioningError("wrong_end", "the run ended at the other switch")
