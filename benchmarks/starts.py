"""What a panel's few moves cost: its light against that of tracking without a pause, by pvlib."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
from pvlib import atmosphere, clearsky, irradiance
from pvlib.tracking import singleaxis

from simulator.rig import commissioned
from tracker.commissioning.purposes import PURPOSES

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
    "tip_tilt, steppers": {"mount": "tip_tilt"},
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


def _best_cosine(sun: Any, mount: str) -> Array:
    """Return the cosine of the least angle to the sun that the mount can reach."""
    if mount == "azimuth_elevation":
        return np.ones(len(sun))
    turned = singleaxis(sun.apparent_zenith, sun.azimuth, 0, 180, REACH_DEG, backtrack=False)
    cosine = np.nan_to_num(np.cos(np.radians(turned["aoi"])))
    if mount == "single_axis":
        return np.array(cosine)
    along = np.abs(irradiance.aoi_projection(90, 180, sun.apparent_zenith, sun.azimuth))
    tilt = np.minimum(np.arctan2(along, cosine), np.radians(REACH_DEG))
    return np.array(cosine * np.cos(tilt) + along * np.sin(tilt))


def day(build: str, name: str, **settings: object) -> Day:
    """Follow a day with no host, at the pace that the wizard gives a panel."""
    latitude, date = DAYS[name]
    midnight = datetime.fromisoformat(date).replace(tzinfo=UTC)
    world = {"latitude": latitude, "longitude": 0, "compass": None} | BUILDS[build]
    # A tilt sensor would correct the others.
    world["tilt_sensor"] = world.get("feedback") == "tilt_sensor"
    values = PURPOSES["panel"].settings() | settings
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
    beam, cosine = _beam(sun), np.cos(np.radians(error_deg(sun, *np.array(poses).T)))
    best = beam @ _best_cosine(sun, machine.world["mount"])
    share = float(beam @ cosine.clip(0) / best)
    return Day(share, int(np.subtract(starts[1], starts[0]).max()), truth.crashes)
