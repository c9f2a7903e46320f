"""Calibrates the compass and the tilt sensor, by sweeping the tracker's own axes."""

import asyncio
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..client import Tracker, require_sensor
from ..errors import CalibrationError, InvalidValueError, TrackerError
from ..geometry.magnetism import WEAKEST_FIELD_UT
from ..geometry.mount import BOTH_AXES, Pose, axes, lean_deg
from ..geometry.orientation import Array, base_to_world, panel_to_base
from ..link.connection import encode_settings
from ..link.protocol import Compass, Mode, Mount, Part, Settings, Status
from .sensor_fit import Fit, fit, fit_to_known_gravity

AZIMUTHS, ELEVATIONS, WIDEST_DEG = 8, 4, 315
# Of one reading, in its own units: 0.1 µT and mg.
COMPASS_NOISE, TILT_NOISE = 0.5, 0.3
MOST_DISTURBANCE_UT = 4
WORST_RESIDUAL_DEG, WORST_DEVIATION_DEG = 1, 0.5
PROBES, PROBE_DEG, LEAST_PLAY_DEG, MOST_PLAY_DEG = 6, 10, 0.3, 2.5


@dataclass(frozen=True, slots=True)
class Outcome:
    """A residual is None if that sensor was not calibrated."""

    compass_residual_deg: float | None
    tilt_residual_deg: float | None
    # The compass gives no heading: the field is too weak, or not the Earth's alone.
    disturbed: bool


def sweep_poses(settings: Settings) -> list[Pose]:
    """Return a path through the travel, up and down at each azimuth."""
    middle = (settings.primary_min_deg + settings.primary_max_deg) / 2
    half = min(settings.primary_max_deg - middle, WIDEST_DEG / 2)
    azimuths = np.linspace(middle - half, middle + half, AZIMUTHS)
    elevations = np.linspace(settings.secondary_min_deg, settings.secondary_max_deg, ELEVATIONS)
    if Part.PRIMARY not in axes(settings):
        azimuths = np.array([settings.primary_held_deg])
    if Part.SECONDARY not in axes(settings):
        elevations = np.array([settings.secondary_held_deg])
    return [
        (float(azimuth), float(elevation))
        for turn, azimuth in enumerate(azimuths)
        for elevation in (elevations[::-1] if turn % 2 else elevations)
    ]


def _has_no_measure(settings: Settings, axis: Part) -> bool:
    sensed = any(use.startswith(axis) for use in (settings.a6_use, settings.a7_use))
    timed: bool = getattr(settings, f"{axis}_timed")
    return getattr(settings, f"{axis}_tilt_feedback") or (timed and not sensed)


def calibratable(status: Status, settings: Settings) -> tuple[bool, bool]:
    """Return whether a sweep can calibrate the compass, and the tilt sensor.

    One axis shows a compass too little of the field. A tilt sensor that gives an axis its angle
    has nothing to be compared with, and nor has one that corrects a timed axis's reckoning.
    """
    compass = status.compass is not Compass.NONE and len(axes(settings)) == 2
    blind = any(_has_no_measure(settings, axis) for axis in axes(settings))
    return (
        compass and settings.field_horizontal_ut >= WEAKEST_FIELD_UT,
        status.tilt_sensor and not blind and settings.mount is not Mount.AZIMUTH_ONLY,
    )


class Calibration:
    """First begin(), which raises at once what can be known at once; then run()."""

    def __init__(
        self, tracker: Tracker, progress: Callable[[float], None] = lambda _: None
    ) -> None:
        self._tracker = tracker
        self._progress = progress
        self._poses: list[Pose] = []
        self._reached: list[Pose] = []
        self._compass = self._tilt = False

    async def begin(self) -> None:
        """Check that there is a sensor, and take the panel."""
        status, settings = await self._tracker.refresh(), self._tracker.settings
        self._poses = sweep_poses(settings)
        require_sensor(status)
        self._compass, self._tilt = calibratable(status, settings)
        if not self._compass and not self._tilt:
            if status.compass is Compass.NONE or len(axes(settings)) == 1:
                raise CalibrationError("nothing_to_fit", "this mount cannot calibrate its sensors")
            raise CalibrationError("weak_field", "the Earth's field is too weak here for a heading")
        await self._tracker.hold_for_calibration(*self._middle(-PROBE_DEG, -PROBE_DEG))

    async def run(self) -> Outcome:
        """Sweep, fit and store, or raise and store nothing."""
        tracker = self._tracker
        before = {
            f"{a}_backlash_deg": getattr(tracker.settings, f"{a}_backlash_deg") for a in BOTH_AXES
        }
        try:
            await self._take_up_play(before)
            readings = np.array([await self._read_at(pose) for pose in self._poses])
            values, outcome = await asyncio.to_thread(self._fit, readings)
            await tracker.configure(values)
        except BaseException:
            with suppress(TrackerError):
                await tracker.configure(before, lazy=True)
            raise
        finally:
            with suppress(TrackerError):
                if (await tracker.refresh()).mode is not Mode.MANUAL:
                    await tracker.command("resume", reasons=(), pointing=True)
        return outcome

    def _middle(self, primary_by: float = 0, secondary_by: float = 0) -> Pose:
        primary, secondary = np.mean(self._poses, axis=0)
        return float(primary + primary_by), float(secondary + secondary_by)

    async def _read_at(self, pose: Pose, times: int = 1) -> Array:
        """Return the compass's reading and the tilt sensor's, as two rows."""
        await self._tracker.hold_for_calibration(*pose, wait=True)
        rows = []
        for _ in range(times):
            r = await self._tracker.measure(lambda status: status.mode is Mode.CALIBRATING)
            compass = r.compass_x_raw, r.compass_y_raw, r.compass_z_raw
            tilt = r.tilt_x_raw, r.tilt_y_raw, r.tilt_z_raw
            if (self._compass and None in compass) or (self._tilt and None in tilt):
                raise CalibrationError("sensor_lost", "a sensor stopped answering")
            rows.append(np.array([compass, tilt], float))
        # A DC motor stops near the pose, and not on it.
        status = self._tracker.status
        self._reached.append((status.primary_position or 0, status.secondary_position or 0))
        self._progress(len(self._reached) / (PROBES + len(self._poses)))
        mean: Array = np.mean(rows, axis=0)
        return mean

    async def _take_up_play(self, before: dict[str, float]) -> None:
        """Come to one pose from both sides. A known turn tells what the difference amounts to."""
        await self._read_at(self._middle(-PROBE_DEG, -PROBE_DEG))
        from_below, values = await self._read_at(self._middle(), 3), {}
        tilts = lean_deg(self._tracker.settings) > 0, True
        for index, probe in enumerate(((PROBE_DEG, 0), (0, PROBE_DEG))):
            name, sensor = f"{BOTH_AXES[index]}_backlash_deg", int(self._tilt and tilts[index])
            turned = (await self._read_at(self._middle(*probe)) - from_below)[sensor] / PROBE_DEG
            from_above = await self._read_at(self._middle(), 3)
            per_degree = float(np.linalg.norm(turned))
            if per_degree > COMPASS_NOISE and np.all(
                np.ptp(self._poses, axis=0) >= 2 * np.array(probe)
            ):
                play = float((from_above - from_below)[sensor] @ turned) / per_degree**2
                play -= self._reached[-1][index] - self._reached[-3][index]
                if abs(play) > max(LEAST_PLAY_DEG, 3.5 * COMPASS_NOISE / per_degree):
                    values[name] = min(max(before[name] + play, 0), MOST_PLAY_DEG)
            from_below = from_above
        await self._tracker.configure(values, lazy=True)

    def _fit(self, readings: Array) -> tuple[dict[str, object], Outcome]:
        settings = self._tracker.settings
        reached = self._reached[-len(readings) :]
        poses = np.array([panel_to_base(*pose, lean_deg(settings)) for pose in reached])
        values: dict[str, object] = {}
        up = base_to_world(0, settings.base_pitch, settings.base_roll)[2]
        compass_deg = tilt_deg = None
        two_axes = len(axes(settings)) == 2
        disturbed = two_axes and self._tracker.status.compass is not Compass.NONE
        if self._tilt:
            if two_axes:
                tilt = fit(poses, readings[:, 1], 1000, TILT_NOISE, gravity=True)
            else:  # which cannot tell a tilted base from a tilted chip
                tilt = fit_to_known_gravity(up @ poses, readings[:, 1], TILT_NOISE)
            tilt_deg, up = _judge("tilt sensor", tilt, 1000), tilt.in_base
            values |= tilt.correction.settings("tilt") | {"tilt_calibrated": True}
        if self._compass:
            level, down = settings.field_horizontal_ut, settings.field_down_ut
            size = math.hypot(level, down)
            field = fit(poses, readings[:, 0], 10 * size, COMPASS_NOISE, gravity=False)
            compass_deg = _judge("compass", field, 10 * level)
            # The dip tells north from south. Where there is little, trust the chip's markings.
            if (field.in_base @ up * down > 0) if abs(down) > size / 4 else field.mirrored:
                field = field.flipped()
            rise = float(field.in_base @ up)
            found = size * math.sqrt(max(1 - rise**2, 0)) - level, -size * rise - down
            disturbed = self._tilt and max(map(abs, found)) > MOST_DISTURBANCE_UT
            values |= field.correction.settings("compass") | {"compass_calibrated": True}
            values |= {f"{side}_base_iron_ut": 0 for side in ("front", "right", "top")}
        try:
            encode_settings(values)
        except InvalidValueError as error:
            raise CalibrationError("implausible", f"the fit is not plausible: {error}") from None
        return values, Outcome(compass_deg, tilt_deg, disturbed)


def _judge(sensor: str, found: Fit, size: float) -> float:
    """Return the residual as an angle, or raise."""
    residual_deg = math.degrees(found.residual / size)
    if residual_deg > WORST_RESIDUAL_DEG:
        raise CalibrationError(
            "poor_fit", f"the {sensor}'s readings scatter by {residual_deg:.1f}°"
        )
    if found.deviations_deg.max() > WORST_DEVIATION_DEG:
        raise CalibrationError("short_sweep", f"the travel cannot determine the {sensor}'s fit")
    return round(residual_deg, 2)
