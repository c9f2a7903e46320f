"""Turns the light, the battery and the charger into advice. The tracker ranks it below all else."""

import math
from dataclasses import dataclass
from enum import StrEnum
from functools import partial

from ..client import Tracker
from ..errors import RefusedError
from ..link.protocol import Result, Settings
from ..readings import is_mirror
from .overcast import Overcast
from .sky import Sun

# Advice lapses when its host is gone. A rest does not, as the battery may feed the host too: only
# older firmware ends it after this time.
LASTS_S, REST_LASTS_S = 900, 7200
# Half-way to flat under cloud, the aim matters little.
OVERCAST_PERIOD_S = 900
LOW_BATTERY_PERIOD_S = 1800
# The charge must rise by so many points above a limit before that limit lets go.
RECOVERY_PERCENT = 10
BATTERY_SILENCE_S = 600
# A charger that wavers holds nothing.
CURTAILING_FOR_S = 600
# A charger may go on saying "float" after the sun has left the panel.
LONGEST_HOLD_S = 7200


class Reason(StrEnum):
    """Why the tracker does not simply track. The last that applies is the one named."""

    NONE = "none"
    OVERCAST = "overcast"
    BATTERY_LOW = "battery_low"
    CURTAILING = "curtailing"
    RESTING = "resting"


@dataclass(frozen=True, slots=True)
class Advice:
    """What to tell the tracker."""

    reason: Reason = Reason.NONE
    tilt_percent: int = 100
    period_s: int = 0

    async def give(self, tracker: Tracker) -> None:
        """Send it. It must be sent again before it lapses."""
        rest = self.reason is Reason.RESTING
        advise = partial(
            tracker.advise,
            tilt_percent=self.tilt_percent,
            period_s=self.period_s,
            hold=self.reason is Reason.CURTAILING,
            rest=rest,
            for_s=REST_LASTS_S if rest else LASTS_S,
        )
        try:
            await advise(lasting=rest)
        except RefusedError as error:
            if not rest or error.result is not Result.OUT_OF_RANGE:
                raise
            await advise()


@dataclass(slots=True)
class Battery:
    """The limits, and whether the last known charge was under them."""

    low_percent: float
    rest_percent: float
    low: bool = False
    empty: bool = False
    _silent_since: float | None = None

    def step(self, time: float, percent: float | None) -> Reason:
        """Take the state of charge. A lasting silence counts as one step worse than the last."""
        if percent is not None:
            self._silent_since = None
            self.empty = self._under(percent, self.rest_percent, self.empty)
            self.low = self._under(percent, self.low_percent, self.low)
        elif self._silent_since is None:
            self._silent_since = time
        silent = self._silent_since is not None and time - self._silent_since >= BATTERY_SILENCE_S
        if self.empty or (self.low and silent):
            return Reason.RESTING
        return Reason.BATTERY_LOW if self.low or silent else Reason.NONE

    @staticmethod
    def _under(percent: float, limit: float, was_under: bool) -> bool:
        return percent < limit + RECOVERY_PERCENT * was_under


class Adviser:
    """Step it about once a minute, or more often, with whatever is known."""

    def __init__(self, battery: Battery | None = None) -> None:
        self.battery = battery
        self.overcast = Overcast()
        self._curtailing_since = math.inf

    def step(
        self,
        time: float,
        settings: Settings,
        irradiance: float | None = None,
        charge_percent: float | None = None,
        curtailing: bool = False,
    ) -> Advice:
        """Return the advice for a Unix time."""
        sun = Sun.at(time, settings.latitude, settings.longitude)
        supply = self.battery.step(time, charge_percent) if self.battery else Reason.NONE
        if is_mirror(settings):
            # Any other advice would send the beam somewhere else than to its target.
            return Advice(supply) if supply is Reason.RESTING else Advice()
        tilt = self.overcast.step(time, settings, sun, irradiance)
        self._curtailing_since = min(self._curtailing_since, time) if curtailing else math.inf
        if time - self._curtailing_since >= CURTAILING_FOR_S + LONGEST_HOLD_S:
            self._curtailing_since = time

        reason = Reason.OVERCAST if tilt < 100 else Reason.NONE
        period_s = OVERCAST_PERIOD_S if 0 < tilt < 100 else 0
        if supply is not Reason.NONE:
            reason, period_s = supply, LOW_BATTERY_PERIOD_S
        if supply is not Reason.RESTING and time - self._curtailing_since >= CURTAILING_FOR_S:
            reason = Reason.CURTAILING
        return Advice(reason, tilt, period_s)
