"""Measures how far an axis truly turns, with a compass or a tilt sensor that is not calibrated.

As one axis turns, the readings go round an ellipse, once in each true turn. Offsets, gains, iron
and how the chip lies change that ellipse, but not its period.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..bearings.calibration import COMPASS_NOISE, TILT_NOISE
from ..client import Tracker
from ..geometry.orientation import Array, least_squares
from ..link.protocol import Compass

NOISES = {"compass": COMPASS_NOISE, "tilt": TILT_NOISE}
LEAST_SAMPLES = 6
# Of the ratio. A short arc, a weak field or a loose sensor gives more, and then says nothing.
WORST_DEVIATION = 0.008
SEARCHED_PERCENT = range(40, 200, 2)


@dataclass(frozen=True, slots=True)
class Ratio:
    """The true angle over the nominal one, and its standard deviation."""

    factor: float
    deviation: float


def fit_ratio(
    nominal_deg: Sequence[float], readings: Sequence[Sequence[float]], noise: float
) -> Ratio | None:
    """Return the ratio, if these readings of a sensor's three axes determine it."""
    if len(readings) < LEAST_SAMPLES:
        return None
    nominal, read = np.radians(nominal_deg), np.array(readings)

    def errors(percent: Array) -> Array:
        turned = nominal * percent[0] / 100
        design = np.column_stack([np.ones_like(turned), np.cos(turned), np.sin(turned)])
        left: Array = (design @ np.linalg.lstsq(design, read)[0] - read).ravel()
        return left

    start = min(SEARCHED_PERCENT, key=lambda percent: np.sum(errors(np.array([percent])) ** 2))
    percent, deviations = least_squares(errors, [start])
    # An uneven gear scatters the readings along the arc alone, so all the scatter is put there.
    scatter = np.sqrt(np.sum(errors(percent) ** 2) / (len(read) - 4))
    ratio = Ratio(float(percent[0]) / 100, float(deviations[0] * max(scatter, noise)) / 100)
    return ratio if ratio.deviation <= WORST_DEVIATION * ratio.factor else None


class Arc:
    """The readings along one run, of the sensor that sees this axis best."""

    def __init__(self, tracker: Tracker, *, upright: bool) -> None:
        self._tracker = tracker
        self.sensor = "compass" if tracker.status.compass is not Compass.NONE else None
        if tracker.status.tilt_sensor and not upright:
            self.sensor = "tilt"
        self._places: list[float] = []
        self._readings: list[list[float]] = []

    async def sample(self, place: float) -> None:
        """Read it here. A sensor that fails leaves the proof to the person."""
        if self.sensor:
            found = await self._tracker.measure()
            reading = [getattr(found, f"{self.sensor}_{chip_axis}_raw") for chip_axis in "xyz"]
            if None not in reading:
                self._places.append(place)
                self._readings.append(reading)

    def ratio(self, deg_per_place: float) -> Ratio | None:
        """Return how the true angles compare with those that this scale gives the places."""
        nominal_deg = [place * deg_per_place for place in self._places]
        return fit_ratio(nominal_deg, self._readings, NOISES[self.sensor]) if self.sensor else None
