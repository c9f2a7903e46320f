"""The settings of a timed axis, whose firmware makes up the edges that its motor does not give."""

import math
from dataclasses import dataclass

from ..errors import CommissioningError

# The firmware makes up to 500 edges a second, and the more there are the finer it reckons.
EDGES_PER_S = 400
MOST_PULSES_PER_MM = 60
SLOWEST_DPS, FASTEST_DPS = 0.05, 30
LEAST_FALL_PERCENT, MOST_FALL_PERCENT = 50, 200
# The edges go on for so long after a run, so a start that loses as much nets nothing.
COAST_MS = 50


@dataclass(frozen=True, slots=True)
class Strokes:
    """The time from end to end at full speed: toward higher angles, and toward lower ones."""

    rise_s: float
    fall_s: float

    def __post_init__(self) -> None:
        times = self.rise_s, self.fall_s
        if min(times) <= 0 or not LEAST_FALL_PERCENT <= self.fall_percent <= MOST_FALL_PERCENT:
            raise CommissioningError("uneven_strokes", "{:.1f} s, {:.1f} s".format(*times))

    @property
    def fall_percent(self) -> int:
        """The speed toward lower angles, against that toward higher ones."""
        return round(100 * self.rise_s / self.fall_s)


def edges_per_s(steps_per_turn: int, speed_dps: float) -> int:
    """Return how many edges the firmware makes up in a second, toward higher angles."""
    return steps_per_turn // 10 * round(100 * speed_dps) // 3600


def timed_settings(
    span_deg: float, strokes: Strokes, stroke_mm: float | None = None, start_ms: int = COAST_MS
) -> dict[str, object]:
    """Return an axis's settings, without its name, its motor and an actuator's lengths.

    `span_deg` is from end to end, and `stroke_mm` is None for a slewing drive. `start_ms` is what a
    start loses, with the 50 ms that the firmware allows for the coast in place of the real one.
    """
    rate = EDGES_PER_S * min(1, 100 / strokes.fall_percent)
    if stroke_mm:
        rate = min(rate, 2 * MOST_PULSES_PER_MM * stroke_mm / strokes.rise_s)
    speed_dps = min(max(round(span_deg / strokes.rise_s, 2), SLOWEST_DPS), FASTEST_DPS)
    # Rounded up to what the firmware's division leaves whole.
    steps = 10 * math.ceil(36 * round(rate) / speed_dps)
    values: dict[str, object] = {
        "timed": True,
        "tilt_feedback": False,
        "actuator": stroke_mm is not None,
        "steps_per_turn": steps,
        "speed_dps": speed_dps,
        "fall_percent": strokes.fall_percent,
        "ramp_ms": start_ms,
    }
    if stroke_mm:
        edges = edges_per_s(steps, speed_dps) * strokes.rise_s
        values["pulses_per_mm"] = round(edges / 2 / stroke_mm, 3)
    return values
