"""What a panel's few moves cost: its light against that of tracking without a pause, by pvlib."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
from pvlib import atmosphere, clearsky, irradiance
from pvlib.tracking import singleaxis

from simulator import build
from simulator.rig import commissioned
from simulator.world import complete
from tracker import Mount
from tracker.commissioning import purposes
from tracker.commissioning.construction import Design, Drive
from tracker.commissioning.potentiometer_survey import LEAST_DEAD_BAND_DEG
from tracker.geometry.mount import axes_of

from .progress import counted
from .reference import Array, error_deg, spa

LEAST_SHARE, MOST_STARTS = 0.999, 60
# Latitude and day. Each is taken from midnight to midnight, on the prime meridian.
DAYS = {
    "equator, equinox": (0, "2027-03-21"),
    "24° N, summer": (24, "2027-06-21"),
    "34° S, summer": (-34, "2027-12-21"),
    "34° S, winter": (-34, "2027-06-21"),
    "49° N, summer": (49, "2027-06-21"),
    "49° N, winter": (49, "2027-12-21"),
    "60° N, winter": (60, "2027-12-21"),
    "65° N, summer": (65, "2027-06-21"),
    "70° N, midnight sun": (70, "2027-06-21"),
}
_ACTUATOR, _SLEW = {"drive": "dc_actuator"}, {"drive": "dc_slew"}
BUILDS: dict[str, dict[str, Any]] = {
    "turntable, steppers": {},
    "turntable, slewing drives": _SLEW,
    "turntable, potentiometers": _SLEW | {"feedback": "potentiometer"},
    **{
        f"{mount}, actuators, {feedback}": _ACTUATOR | {"mount": mount, "feedback": feedback}
        for mount in ("single_axis", "tip_tilt")
        for feedback in ("pulses", "tilt_sensor", "potentiometer", "timed")
    },
    "single_axis, stepper": {"mount": "single_axis"},
    "single_axis, stepper, tilted": {"mount": "single_axis", "axis_tilt": 30},
    "tip_tilt, steppers": {"mount": "tip_tilt"},
}
# These miss the target on some days, as docs/performance.md says, and are held to this instead.
SHORT_OF_IT = {
    "single_axis, actuators, pulses": (0.998, MOST_STARTS),
    "single_axis, actuators, tilt_sensor": (0.996, MOST_STARTS),
    "tip_tilt, actuators, tilt_sensor": (0.9985, 75),
}
DAY_S, SAMPLE_S, REACH_DEG, TURBIDITY = 86_400, 97, 60, 3
# By then it has homed, and gone through a sunset.
LEAD = timedelta(hours=12)


@dataclass(frozen=True)
class Day:
    """The share of the direct light, and the starts of the busier axis."""

    share: float
    starts: int
    crashes: int


def _beam(sun: Any) -> Array:
    """Return the direct light of a clear day, which alone depends much on the aim."""
    air_mass = atmosphere.get_relative_airmass(sun.apparent_zenith)
    return np.array(clearsky.ineichen(sun.apparent_zenith, air_mass, TURBIDITY)["dni"].fillna(0))


def _best_cosine(sun: Any, world: Mapping[str, Any]) -> Array:
    """Return the cosine of the least angle to the sun that the mount can reach."""
    if world["mount"] == "azimuth_elevation":
        return np.ones(len(sun))
    seen, axis = (sun.apparent_zenith, sun.azimuth), (world["axis_tilt"], world["base_heading"])
    turned = singleaxis(*seen, *axis, REACH_DEG, backtrack=False)
    cosine = np.nan_to_num(np.cos(np.radians(turned["aoi"])))
    if world["mount"] == "single_axis":
        return np.array(cosine)
    along = np.abs(irradiance.aoi_projection(90, 180, *seen))  # the axis is level
    tilt = np.minimum(np.arctan2(along, cosine), np.radians(REACH_DEG))
    return np.array(cosine * np.cos(tilt) + along * np.sin(tilt))


def _pace(world: dict[str, Any]) -> dict[str, object]:
    """Return the period and the dead bands that the wizard gives a panel on this mount."""
    whole, drives = complete(world), {}
    for axis in axes_of(mount := Mount(whole["mount"])):
        low, high = build.axis(whole, axis).travel
        drives[axis] = Drive(0, 0, high - low + 2, tilt_feedback=whole["tilt_sensor"])
    values: dict[str, Any] = purposes.settings_for("panel", Design(drives, mount), {})
    if whole["feedback"] == "potentiometer":
        values |= {band: max(values[band], LEAST_DEAD_BAND_DEG) for band in purposes.BANDS}
    return values


def day(built: str, name: str, **settings: object) -> Day:
    """Follow a day with no host, at the pace that the wizard gives a panel."""
    latitude, date = DAYS[name]
    midnight = datetime.fromisoformat(date).replace(tzinfo=UTC)
    world = {"latitude": latitude, "longitude": 0, "compass": None} | BUILDS[built]
    # A tilt sensor would correct the others.
    world["tilt_sensor"] = world.get("feedback") == "tilt_sensor"
    values = _pace(world) | settings
    machine, poses, starts = commissioned("native", midnight - LEAD, world, values), [], []
    times_s = np.arange(0, DAY_S + SAMPLE_S, SAMPLE_S)
    try:
        for at_s in times_s.tolist():
            machine.engine.run(LEAD.total_seconds() + at_s)
            truth = machine.truth()
            poses.append((truth.azimuth, truth.elevation))
            if not 0 < at_s < DAY_S:
                starts.append([gear["starts"] for gear in machine.engine.truth()["gears"]])
    finally:
        machine.close()
    sun = spa((times_s + midnight.timestamp()).tolist(), latitude, 0)
    beam, cosine = _beam(sun), np.cos(np.radians(error_deg(sun, *np.array(poses).T))).clip(0)
    # An axis that strays beyond its travel gains nothing by that.
    share = float(beam @ cosine / (beam @ np.maximum(cosine, _best_cosine(sun, machine.world))))
    return Day(share, int(np.subtract(starts[1], starts[0]).max()), truth.crashes)


def report(quick: bool) -> None:
    """Print each build's worst days, and fail if one misses its target."""
    missed = []
    for built in counted(list(BUILDS)[:: 7 if quick else 1], "builds"):
        days = {name: day(built, name) for name in list(DAYS)[:: 4 if quick else 1]}
        darkest = min(days, key=lambda name: days[name].share)
        busiest = max(days, key=lambda name: days[name].starts)
        print(
            f"{built}: {days[darkest].share:.3%} ({darkest}),"
            f" {days[busiest].starts} starts ({busiest})"
        )
        least, most = SHORT_OF_IT.get(built, (LEAST_SHARE, MOST_STARTS))
        for name, found in days.items():
            if found.share < LEAST_SHARE or found.starts > MOST_STARTS:
                print(f"    short of the target on {name}: {found}")
            if found.share < least or found.starts > most or found.crashes:
                missed.append((built, name))
    assert not missed
