"""Finds out how a mount is built and wired. The tracker is not commissioned meanwhile."""

import asyncio
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..bearings.sensor_fit import fit_to_known_gravity
from ..client import Tracker
from ..errors import CommissioningError, InvalidValueError, LinkError, RefusedError
from ..geometry.mount import BOTH_AXES, LEAST_MARGIN_DEG, MARGIN_DEG, Pose, leans
from ..geometry.orientation import panel_to_base
from ..link.connection import SETTINGS, encode_settings
from ..link.protocol import Motor, Mount, ParkReason, Part
from . import blind_survey
from .axis_survey import survey
from .base_survey import Survey, raw_tilt
from .construction import Design, Drive
from .slopes import Slopes, pose_of
from .timing import COAST_MS
from .trial_settings import Draft

# A tilt sensor's noise, and a person's with a level.
SLOPE_NOISE_MG, WORST_SLOPE_MG = 2, 25
BLIND_DEAD_BAND_DEG = blind_survey.BLIND_DEAD_BAND_DEG
SLACK_DEG = 1  # of a panel that is flat half way
SITE = ("latitude", "longitude", "magnetic_declination", "field_horizontal_ut", "field_down_ut")
NO_DRIVE = Drive(160_000, 6, 90)


@dataclass(frozen=True, slots=True)
class _Stop:
    pose: Pose
    tilt: list[float] | None


class Commissioning:
    """Call its methods in their order here. Between them, see to each of `surveys`."""

    design: Design

    def __init__(self, tracker: Tracker) -> None:
        self.tracker = tracker
        self._draft = Draft(tracker)
        self.surveys: dict[Part, Survey] = {}
        self.result: dict[str, Any] = {}
        self._ends: dict[tuple[Part, bool], _Stop] = {}

    async def begin(self, **inputs: bool) -> None:
        """End tracking, take the safety inputs, and release a stop so that axes can be tried."""
        tracker = self.tracker
        status, settings = await tracker.refresh(), tracker.settings
        stowed = settings.commissioned and status.parks & {ParkReason.WIND, ParkReason.TRAVEL}
        if stowed or status.wind_ms > settings.wind_stow_ms:
            raise CommissioningError("high_wind", "it is windy, or parked for wind or travel")
        await tracker.configure({"commissioned": False, **inputs})
        await tracker.release_stop()

    async def set_site(self, latitude: float, longitude: float) -> None:
        """Take the site, and the magnetic field there."""
        await self.tracker.relocate(latitude, longitude)
        self._draft.values |= {name: getattr(self.tracker.settings, name) for name in SITE}

    async def set_design(self, design: Design, **more: object) -> None:
        """Take the mount and its drives, and a travel that bounds the search for the switches."""
        await self._draft.renew()
        settings = self.tracker.settings
        if design.needs_tilt_sensor:
            if settings.mobile:
                raise CommissioningError("blind_vehicle", "a vehicle's tilt passes for the axis's")
            await raw_tilt(self.tracker)
        values: dict[str, object] = {"mount": design.mount, "axis_tilt": design.axis_tilt, **more}
        if design.mount is not settings.mount:
            held = 0 if leans(design.mount) else 45
            values |= {"tracked_axes": "both", "primary_held_deg": 0, "secondary_held_deg": held}
        for axis in BOTH_AXES:
            values |= self._on_trial(axis, design.drives.get(axis, NO_DRIVE))
            values[f"{axis}_reversed"] = getattr(settings, f"{axis}_reversed")
        await self._draft.change(values)
        self.design, self.result, self._ends = design, {}, {}
        self.surveys = {a: survey(self._draft, a, design.drives[a]) for a in design.axes}

    async def amend(self, values: Mapping[str, object]) -> None:
        """Change settings that leave the design, and what has been measured, as they are."""
        await self._draft.change(values)

    async def correct(self, axis: Part, drive: Drive) -> None:
        """Take better figures for one axis. Its wiring is kept, and its runs must be repeated."""
        await self._draft.change(self._on_trial(axis, drive))
        self.design = replace(self.design, drives={**self.design.drives, axis: drive})
        self.surveys[axis].drive = drive

    def needs_slopes_at_ends(self, axis: Part) -> bool:
        """Return whether a level is read at this axis's stops. If not, a bearing is."""
        return leans(self.design.mount) or axis is Part.SECONDARY

    async def take_end(self, axis: Part, slopes: Slopes, *, home: bool) -> None:
        """Take the slopes at the stop that the axis stands at. `home` is the first."""
        self._ends[axis, home] = stop = await self._stop(slopes)
        self.surveys[axis].take(stop.pose[BOTH_AXES.index(axis)], first=home)

    async def take_middle(self, slopes: Slopes) -> None:
        """Take the slopes with every axis half way, and work out the travels."""
        design, middle = self.design, await self._stop(slopes)
        if not leans(design.mount) and not -SLACK_DEG <= slopes.along <= 90:
            raise CommissioningError("wrong_slope", "this mount cannot have that slope")
        # What the base lacks of level is in the slopes.
        result: dict[str, object] = {"base_pitch": 0, "base_roll": 0}
        for index, axis in enumerate(BOTH_AXES):
            if axis not in design.axes:
                result[f"{axis}_held_deg"] = min(middle.pose[index], 90)
                continue
            stops = [self._ends[k] for k in ((axis, True), (axis, False)) if k in self._ends]
            home, far = self.surveys[axis].ends(middle.pose[index], [s.pose[index] for s in stops])
            result |= self._axis_settings(axis, home, far)
        if middle.tilt and all(stop.tilt for stop in self._ends.values()):
            result |= self._tilt_calibration([*self._ends.values(), middle])
        self.result = result

    def set_bearing(self, bearing_deg: float, *, magnetic: bool) -> None:
        """Take the way that the panel faces half way, or that a leaning axis's front points."""
        bearing_deg += self.tracker.settings.magnetic_declination * magnetic
        self.result["base_heading"] = bearing_deg % 360

    async def finish(self) -> None:
        """Store it all. The tracker homes, and starts to track."""
        await self.tracker.clear_fault()
        await self.tracker.configure({**self._draft.values, **self.result, "commissioned": True})

    async def halt(self, patience_s: int = 0) -> bool:
        """End whatever run is under way. Return False if the link stays down for so long."""
        for waited_s in range(patience_s + 1):
            await asyncio.sleep(min(waited_s, 1))
            with suppress(LinkError):
                for axis in () if self.tracker.settings.commissioned else BOTH_AXES:
                    with suppress(RefusedError):  # it is stopped
                        await self.tracker.jog(axis, 0)
                return True
        return False

    async def _stop(self, slopes: Slopes) -> _Stop:
        design = self.design
        pose = pose_of(design, slopes)
        # A reckoning is too rough to calibrate a tilt sensor by, so the level does it.
        reckoned = any(d.timed and not d.potentiometer for d in design.drives.values())
        witness = (
            reckoned and self.tracker.status.tilt_sensor and design.mount is not Mount.AZIMUTH_ONLY
        )
        wanted = design.needs_tilt_sensor or witness
        return _Stop(pose, await raw_tilt(self.tracker) if wanted else None)

    def _on_trial(self, axis: Part, drive: Drive) -> dict[str, object]:
        half = drive.travel_deg / 2
        values = drive.settings() | _travel(
            *((-half, half) if axis is Part.PRIMARY else (half, -half))
        )
        if drive.timed:
            values |= {"ramp_ms": COAST_MS, "fall_percent": 100}
        elif getattr(self.tracker.settings, f"{axis}_timed"):
            values |= {n: SETTINGS[f"{axis}_{n}"].default for n in ("ramp_ms", "fall_percent")}
        return _of(axis, values)

    def _axis_settings(self, axis: Part, home: float, far: float) -> dict[str, object]:
        drive = self.design.drives[axis]
        travel = _travel(home, far)
        if axis is Part.SECONDARY:
            travel["min_deg"] = max(travel["min_deg"], -90 if leans(self.design.mount) else 0)
            flat = drive.motor is Motor.STEPPER and home >= 90 + LEAST_MARGIN_DEG
            travel["max_deg"] = 90 if flat else min(travel["max_deg"], 90)
        if travel["min_deg"] >= travel["max_deg"]:
            raise CommissioningError("wrong_slope", "this mount cannot have that slope")
        surveyed, span = self.surveys[axis], abs(far - home)
        values = surveyed.found(span) | travel
        if least := surveyed.least_dead_band_deg(span):
            chosen: Any = self._draft.values.get(f"{axis}_dead_band_deg", 0)
            values["dead_band_deg"] = max(chosen, least)
        # The firmware takes the far end to be as far beyond the travel as home is.
        beyond = abs(travel["min_deg"] + travel["max_deg"] - 2 * home) - span
        return _of(axis, values) | surveyed.pin_settings(beyond)

    def _tilt_calibration(self, stops: list[_Stop]) -> dict[str, object]:
        lean = 90 - self.design.axis_tilt if leans(self.design.mount) else 0
        ups = np.array([panel_to_base(*stop.pose, lean)[2] for stop in stops])
        found = fit_to_known_gravity(ups, np.array([stop.tilt for stop in stops]), SLOPE_NOISE_MG)
        values = found.correction.settings("tilt") | {"tilt_calibrated": True}
        with suppress(InvalidValueError):
            encode_settings(values)
            if found.residual < WORST_SLOPE_MG and found.correction.is_near_nominal():
                return dict(values)
        raise CommissioningError("wrong_slopes", "the slopes are not those that the sensor saw")


def _of(axis: Part, values: dict[str, Any]) -> dict[str, object]:
    return {f"{axis}_{name}": value for name, value in values.items()}


def _travel(home: float, far: float) -> dict[str, float]:
    low, high = sorted((home, far))
    return {"home_deg": home, "min_deg": low + MARGIN_DEG, "max_deg": high - MARGIN_DEG}
