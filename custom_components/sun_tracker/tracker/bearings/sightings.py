"""Takes a sun sighting, and corrects the tracker by all that have been taken."""

import asyncio
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ..client import REFUSALS as REFUSALS  # released under this module too
from ..client import Tracker, require_free
from ..errors import CalibrationError
from ..geometry.almanac import next_start_and_stop
from ..geometry.mount import LEAST_MARGIN_DEG, MARGIN_DEG, axes
from ..geometry.orientation import Array, direction, panel_to_base
from ..link.protocol import Mode, Motor, Settings, SunModel
from ..readings import is_mirror
from .sensor_fit import Correction
from .sighting_fit import (
    HEADING,
    OUTLIER_DEG,
    TILT,
    ZERO,
    Mount,
    Sighting,
    field_pair,
    fit_iron,
    fit_mount,
    outlier,
)

MOST_SIGHTINGS = 12
LOWEST_SUN_DEG = 5
APART_S = 3 * 3600
SAME_SITE_DEG = 0.02
# Sightings hold only for the machine that they were taken on.
MACHINE = (
    *("mobile", "mount", "axis_tilt"),
    *("primary_home_deg", "primary_steps_per_turn", "secondary_steps_per_turn"),
)
FITTED = {HEADING: ["heading"], TILT: ["heading", "tilt"], ZERO: ["heading", "tilt", "zero"]}
ADVICE = ("later", "turn", "disagree", "done")


@dataclass(frozen=True, slots=True)
class Report:
    """What the sightings have come to. `next_at` is a Unix time, for the advice `later`."""

    count: int
    fitted: list[str]
    residual_deg: float
    rejected_at: int | None
    advice: str
    next_at: int | None


async def sight_sun(tracker: Tracker, series: Mapping[str, Any] | None) -> dict[str, Any]:
    """Take the panel to face the sun. Return the series to pass next time, with its `report`."""
    sighting = await _take(tracker)
    settings = tracker.settings
    kept = [Sighting(**item) for item in series["sightings"]] if series else []
    if not series or not _same_machine(series, settings):
        kept = []
    kept = [*kept[1 - MOST_SIGHTINGS :], sighting]
    values, report = await asyncio.to_thread(_evaluate, kept, settings)
    await tracker.configure(values)
    await tracker.command("resume", reasons=(), pointing=True)
    await tracker.refresh()
    return {
        "machine": {name: getattr(settings, name) for name in (*MACHINE, "latitude", "longitude")},
        "sightings": [asdict(item) for item in kept],
        "report": asdict(report),
    }


def _same_machine(series: Mapping[str, Any], settings: Settings) -> bool:
    then = series["machine"]
    moved = math.hypot(then["latitude"] - settings.latitude, then["longitude"] - settings.longitude)
    same_site = settings.mobile or moved < SAME_SITE_DEG
    return same_site and all(then.get(name) == getattr(settings, name) for name in MACHINE)


async def _take(tracker: Tracker) -> Sighting:
    status, settings = await tracker.refresh(), tracker.settings
    require_free(status)
    if is_mirror(settings) and not status.pointing:
        raise CalibrationError("mirror_not_jogged", "a mirror does not face the sun by itself")
    primary, secondary = status.primary_position, status.secondary_position
    if (
        not status.settled
        or status.mode is Mode.CALIBRATING
        or primary is None
        or secondary is None
    ):
        raise CalibrationError("moving", "the panel is moving")
    azimuth, elevation = status.sun_azimuth, status.sun_elevation
    if azimuth is None or elevation is None or elevation < LOWEST_SUN_DEG:
        raise CalibrationError("sun_too_low", "the sun is under 5° above the horizon")
    if settings.sun_model is not SunModel.PRECISE:
        raise CalibrationError("sun_model", "the simplified sun model is too coarse for a sighting")
    r = await tracker.measure()
    level = 10 * settings.field_horizontal_ut * direction(settings.magnetic_declination, 0)
    compass = [v for v in (r.compass_x_raw, r.compass_y_raw, r.compass_z_raw) if v is not None]
    still = (
        tracker.status.primary_position == primary
        and tracker.status.secondary_position == secondary
    )
    tilt = [settings.base_pitch, settings.base_roll]
    if r.pitch_attitude is not None and r.roll_attitude is not None:
        tilt = [r.pitch_attitude, r.roll_attitude]
    return Sighting(
        status.time,
        primary,
        secondary - settings.secondary_home_deg,
        [azimuth, elevation],
        tilt,
        [float(level[0]), float(level[1]), -10 * settings.field_down_ut],
        compass if compass and still else None,
    )


def _evaluate(kept: list[Sighting], settings: Settings) -> tuple[dict[str, float], Report]:
    """Return the new settings, and take an outlier out of the list."""
    # On the ground, the earlier sightings make up for a sun that is too high to give a heading.
    alone = fit_mount(kept[-1:], settings) or (not settings.mobile and fit_mount(kept, settings))
    if not alone:
        if len(axes(settings)) == 1:
            raise CalibrationError("sun_ill_placed", "the sun's place now gives no heading")
        raise CalibrationError("sun_too_high", "the sun is too near the zenith to give a heading")
    return (
        _on_vehicle(kept, settings, alone) if settings.mobile else _on_ground(kept, settings, alone)
    )


def _on_ground(
    kept: list[Sighting], settings: Settings, alone: Mount
) -> tuple[dict[str, float], Report]:
    home, now = settings.secondary_home_deg, kept[-1].time

    def mount_of(some: Sequence[Sighting]) -> Mount:
        return fit_mount(some, settings) or alone

    odd = outlier(kept, lambda some, every: mount_of(some).errors(every))
    rejected_at = None if odd is None else kept.pop(odd).time
    mount, used = mount_of(kept), kept
    residual = _rms(mount.errors(kept))
    # One axis may never show the base's tilt, however many are taken.
    enough = mount.fitted > HEADING or (len(axes(settings)) == 1 and len(kept) >= 3)
    advice = "done" if enough else "later"
    if enough and residual > OUTLIER_DEG:
        mount, used, advice = alone, kept[-1:], "disagree"

    values, gains = _attitude(mount), {}
    if settings.compass_calibrated and (seen := [s for s in used if s.compass]):
        compass = Correction.of(settings, "compass")
        values |= _iron(fit_iron([field_pair(s, mount, compass) for s in seen]).field)
    if mount.fitted == ZERO:
        gains = _move_zero(settings, float(mount.angles[3]) - home)
    next_at = None if advice == "done" else _next_time(now, settings)
    return values | gains, Report(
        len(kept), FITTED[mount.fitted], residual, rejected_at, advice, next_at
    )


def _on_vehicle(
    kept: list[Sighting], settings: Settings, alone: Mount
) -> tuple[dict[str, float], Report]:
    compass = Correction.of(settings, "compass")
    if not settings.compass_calibrated or not kept[-1].compass:
        del kept[:]
        return _attitude(alone), Report(1, ["heading"], 0, None, "done", None)
    pairs = [field_pair(s, fit_mount([s], settings) or alone, compass) for s in kept]
    odd, rejected_at = outlier(pairs, lambda some, every: fit_iron(some).errors(every)), None
    if odd is not None:
        rejected_at = kept.pop(odd).time
        del pairs[odd]
    iron = fit_iron(pairs)
    residual = _rms(iron.errors(pairs))
    advice = "done" if iron.determined and len(kept) >= 3 else "turn"
    if residual > 4 * OUTLIER_DEG or not 0.5 < iron.scale < 2:
        iron, advice = fit_iron(pairs[-1:]), "disagree" if iron.determined else "turn"
    values = _attitude(alone) | _iron(iron.field / iron.scale)
    values |= Correction(compass.gain / iron.scale, compass.offset).settings("compass")
    return values, Report(len(kept), ["heading", "iron"], residual, rejected_at, advice, None)


def _rms(errors: Array) -> float:
    return round(float(np.sqrt(np.mean(errors**2))), 2)


def _attitude(mount: Mount) -> dict[str, float]:
    heading, pitch, roll, _ = map(float, mount.angles)
    return {"base_heading": heading % 360, "base_pitch": pitch, "base_roll": roll}


def _iron(field: Array) -> dict[str, float]:
    sides = zip(("front", "right", "top"), field, strict=True)
    return {f"{side}_base_iron_ut": float(tenths) / 10 for side, tenths in sides}


def _move_zero(settings: Settings, by: float) -> dict[str, float]:
    """Return the settings with the secondary's angles renamed. The switches stay where they are."""
    home, high = settings.secondary_home_deg + by, settings.secondary_max_deg
    margin = LEAST_MARGIN_DEG if settings.secondary_motor is Motor.STEPPER else MARGIN_DEG
    flat_stays = high == 90 and home >= 90 + margin
    values = {
        "secondary_home_deg": home,
        "secondary_min_deg": max(settings.secondary_min_deg + by, -90),
        "secondary_max_deg": 90 if flat_stays else min(high + by, 90),
    }
    for sensor in "compass", "tilt":  # which were calibrated against the old angles
        old = Correction.of(settings, sensor)
        values |= Correction(panel_to_base(0, by).T @ old.gain, old.offset).settings(sensor)
    return values


def _next_time(now: int, settings: Settings) -> int:
    start, stop = next_start_and_stop(now, settings)
    if start and stop and stop.timestamp() < now + APART_S + 3600:
        return int(start.timestamp()) + 2 * 3600
    return now + APART_S
