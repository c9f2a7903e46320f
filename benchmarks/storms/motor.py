"""What a motor is put through: driven in vain, or for more than its duty."""

from .axis import Axis
from .demand import NEVER

SPARING_AFTER_S, SPARED_SHARE, LONGEST_TRY_S = 600, 0.1, 40
# In calm weather a jam may go unnoticed for long, and the tries then only grow rarer.
CALM_SPARING_AFTER_S = 1800
DUTY_SPAN_S = 1200


class Bucket:
    """Fills with what is used, and leaks what is allowed."""

    def __init__(self, leak_per_s: float) -> None:
        self._leak_per_s = leak_per_s
        self._at_s = self.level = 0.0

    def add(self, now: float, amount: float) -> float:
        """Return the new level."""
        self.level = max(0, self.level - (now - self._at_s) * self._leak_per_s) + amount
        self._at_s = now
        return self.level


class Motor:
    """That of one axis."""

    def __init__(self, axis: Axis) -> None:
        self._axis = axis
        self._wasted, self._heat = Bucket(SPARED_SHARE), Bucket(axis.duty / 100)
        self._jammed_since = self._struggling_since = NEVER
        self._struggle = Bucket(SPARED_SHARE)  # which is empty between bouts of tries

    def change(self, now: float, *, powered: bool, jammed: bool, restart: bool) -> None:
        """Take a change of the world."""
        if not powered:  # no tracker can tell how long its motors have had to cool
            self._wasted.level = self._heat.level = 0
        self._jammed_since = min(now, self._jammed_since) if jammed else NEVER
        if not jammed or restart:
            self._struggling_since, self._struggle.level = NEVER, 0

    def forget_heat(self) -> None:
        """Take a sag that loses the RAM, as a power cut does."""
        self._heat.level = 0

    def waste(self, now: float, driven_s: float, pushed_s: float, parked_since: float) -> float:
        """Take a run. Return by how many tries its runs in vain exceed a tenth of the time."""
        if self._jammed_since < NEVER and self._struggle.add(now, driven_s) == driven_s:
            self._struggling_since = now
        if parked_since == NEVER:
            spared_from = self._struggling_since + CALM_SPARING_AFTER_S
        elif now < parked_since + SPARING_AFTER_S:
            return 0
        elif self._axis.has_pulses or self._axis.sees():
            spared_from = self._jammed_since + SPARING_AFTER_S
        else:  # such a motor learns of a jam only once it has cause to search
            spared_from = self._struggling_since + SPARING_AFTER_S
        if not (wasted_s := driven_s if now > spared_from else pushed_s):
            return 0
        try_s = max(LONGEST_TRY_S, 0 if self._axis.has_pulses else self._axis.search_s())
        return self._wasted.add(now, wasted_s) / try_s

    def overheats(self, now: float, driven_s: float) -> bool:
        """Take a run outside a park. Return whether that exceeds its duty."""
        share = self._axis.duty / 100
        most_s = 1.05 * DUTY_SPAN_S * share * (1 - share) + 2
        return share < 1 and self._heat.add(now, driven_s) > most_s
