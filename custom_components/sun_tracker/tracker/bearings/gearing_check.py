"""Finds a wrong gear ratio in service, as a steady disagreement between count and sensors.

Gravity and the Earth's field stand still in the base, however it slopes and whatever iron it has.
So each axis's count is scaled until the calibrated sensors agree that they do.
"""

import asyncio
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields

import numpy as np

from ..client import Tracker
from ..geometry.mount import BOTH_AXES, Pose, axes, lean_deg
from ..geometry.orientation import Array, least_squares, panel_to_base
from ..link.fields import decode
from ..link.protocol import READINGS_FIELDS, Mode, Part, Readings, Settings, Status
from .sensor_fit import Correction

SPACING_DEG, MOST_SAMPLES = 3, 60
# A stretch of an axis's way is judged once it has so many samples, so far apart.
LEAST_SAMPLES, LEAST_SPAN_DEG, FIT_EVERY = 10, {"tilt": 20, "compass": 45}, 3
# What a calibration leaves of a sensor's errors, and a gear's unevenness.
NOISE_DEG = {"tilt": 0.15, "compass": 0.4}
# Beyond this many times the noise, something else has happened: a slip, a knock, or iron.
WORST_SCATTER = 1.5
# How far off these may be, before any evidence: a ratio, the play, and the secondary's angle.
RATIO_PERCENT, PLAY_DEG, OFFSET_DEG = 30, 1, 10
# A stretch ends when its ratio is known so well, or is off by so many times its deviation.
WORST_DEVIATION, SURE = 0.01, 4
LEAST_ERROR, SAME_ERROR = 0.03, 0.025
COUNTING = (Mode.TRACKING, Mode.NIGHT, Mode.MANUAL, Mode.PREVIEW)
# A change in one of these makes earlier samples worthless.
BEARING_ON_IT = ("mount", "axis_tilt", "commissioned", "mobile")
ENDINGS = ("_per_turn", "_mm", "_home_deg", "_gain", "_calibrated", "_offset_mg", "_offset_ut")


@dataclass(frozen=True, slots=True)
class Sample:
    """The counted pose, the way that each axis last moved, and the sensors' unit vectors."""

    pose: Pose
    ways: Pose
    seen: dict[str, Array]


def counted_axes(settings: Settings) -> tuple[Part, ...]:
    """Return those whose angle comes from steps or pulses alone."""
    return tuple(
        axis
        for axis in axes(settings)
        if not getattr(settings, f"{axis}_tilt_feedback") and not getattr(settings, f"{axis}_timed")
    )


def fit_factors(samples: Sequence[Sample], lean: float) -> tuple[Array, Array, float]:
    """Return each axis's true angle over its counted one, their deviations, and the scatter."""
    sensors = [name for name in NOISE_DEG if all(name in sample.seen for sample in samples)]
    poses, ways = (np.array([getattr(s, name) for s in samples]) for name in ("pose", "ways"))
    seen = {name: np.array([sample.seen[name] for sample in samples]) for name in sensors}
    beliefs = np.array([RATIO_PERCENT, RATIO_PERCENT, PLAY_DEG, PLAY_DEG, OFFSET_DEG])

    def errors(values: Array) -> Array:
        true = poses + (poses - poses.mean(0)) * values[:2] / 100 + ways * values[2:4] / 2
        turns = np.array([panel_to_base(p, s + values[4], lean) for p, s in true])
        in_base = [np.einsum("nij,nj->ni", turns, seen[name]) for name in sensors]
        left = [
            (vectors - vectors.mean(0)).ravel() / math.radians(NOISE_DEG[name])
            for name, vectors in zip(sensors, in_base, strict=True)
        ]
        return np.concatenate([values / beliefs, *left])

    values, deviations = least_squares(errors, [0.0] * len(beliefs))
    scatter = math.sqrt(np.sum(errors(values) ** 2) / (len(samples) * max(len(sensors), 1)))
    return 1 + values[:2] / 100, deviations[:2] / 100, scatter


@dataclass(slots=True)
class _Axis:
    stretch: list[Sample] = field(default_factory=list)
    factors: list[float] = field(default_factory=list)
    added: int = 0


class GearingCheck:
    """Call look() whenever the tracker may have come to rest. It sends no order."""

    def __init__(self, tracker: Tracker) -> None:
        self._tracker = tracker
        self._axes: dict[Part, _Axis] = {}
        self._figures: object = None
        self._pose: Pose | None = None
        self._ways: Pose = (0, 0)
        self._sampled: Pose | None = None

    @property
    def wrong(self) -> dict[Part, float]:
        """The true angle over the counted one, where the last two stretches were off alike."""
        found = {}
        for axis, own in self._axes.items():
            if len(own.factors) < 2:
                continue
            low, high = sorted(own.factors)
            # An actuator's error changes along its stroke.
            alike = high - low < SAME_ERROR or getattr(self._tracker.settings, f"{axis}_actuator")
            if alike and (low > 1 + LEAST_ERROR or high < 1 - LEAST_ERROR):
                found[axis] = (low + high) / 2
        return found

    async def look(self) -> None:
        """Take a sample if an axis has moved on, and judge a stretch that is complete."""
        tracker, settings = self._tracker, self._tracker.settings
        if (figures := _figures(settings)) != self._figures:
            self._figures, self._axes = figures, {a: _Axis() for a in counted_axes(settings)}
        if settings.mobile or not (settings.tilt_calibrated or settings.compass_calibrated):
            return
        if not (pose := _counted_pose(tracker.status)):
            return
        if self._pose and pose != self._pose:
            moved = np.subtract(pose, self._pose)
            first, second = np.where(abs(moved) > 0.05, np.sign(moved), self._ways)
            self._ways = first, second
        self._pose = pose
        if self._sampled and np.abs(np.subtract(pose, self._sampled)).max() < SPACING_DEG:
            return
        readings = Readings(**decode(READINGS_FIELDS, await tracker.read("readings")))
        seen = _unit_vectors(readings, settings)
        if _counted_pose(await tracker.refresh()) != pose:
            return  # a move or a new reading has come in between
        self._sampled = pose
        for axis, own in self._axes.items() if seen else ():
            await self._add(BOTH_AXES.index(axis), own, Sample(pose, self._ways, seen))

    async def _add(self, index: int, own: _Axis, sample: Sample) -> None:
        if own.stretch and abs(sample.pose[index] - own.stretch[-1].pose[index]) < SPACING_DEG / 2:
            return
        own.stretch = stretch = [*own.stretch[1 - MOST_SAMPLES :], sample]
        lean, own.added = lean_deg(self._tracker.settings), own.added + 1
        witness = "tilt" if "tilt" in sample.seen and (index or lean) else "compass"
        short = np.ptp([s.pose[index] for s in stretch]) < LEAST_SPAN_DEG[witness]
        if short or len(stretch) < LEAST_SAMPLES or own.added % FIT_EVERY:
            return
        factors, deviations, scatter = await asyncio.to_thread(fit_factors, stretch, lean)
        if scatter > WORST_SCATTER:
            own.stretch = []
        elif deviations[index] <= max(WORST_DEVIATION, abs(factors[index] - 1) / SURE):
            own.stretch, own.factors = [], [*own.factors[-1:], float(factors[index])]


def _figures(settings: Settings) -> list[object]:
    names = (f.name for f in fields(settings))
    return [getattr(settings, n) for n in names if n in BEARING_ON_IT or n.endswith(ENDINGS)]


def _counted_pose(status: Status) -> Pose | None:
    """Return it, if the tracker stands where its count says and has read its sensors there."""
    primary, secondary = status.primary_position, status.secondary_position
    if status.mode not in COUNTING or status.measuring or not status.settled:
        return None
    return None if primary is None or secondary is None else (primary, secondary)


def _unit_vectors(readings: Readings, settings: Settings) -> dict[str, Array]:
    found = {}
    for sensor in NOISE_DEG:
        raw = [getattr(readings, f"{sensor}_{chip_axis}_raw") for chip_axis in "xyz"]
        if getattr(settings, f"{sensor}_calibrated") and None not in raw:
            correction = Correction.of(settings, sensor)
            vector = correction.gain @ (np.array(raw) - correction.offset)
            found[sensor] = vector / max(np.linalg.norm(vector), 1)
    return found
