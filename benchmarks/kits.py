"""The drives of common kits, against pvlib: timed actuators, and those with a potentiometer."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd
from pvlib.irradiance import beam_component
from pvlib.location import Location
from pvlib.tracking import singleaxis

from simulator.machine import Machine, Truth
from simulator.rig import commissioned

from .mounts import rotation, world_of
from .reference import Array, spa

DAY_S, SAMPLE_S = 86_400, 97
# So that a run starts at midnight where the tracker stands.
MIDNIGHT = timedelta(hours=5.33)
GALE_MS, STOWED_S = 22, 600
TIMED_MOUNTS = "single_axis", "tip_tilt", "azimuth_elevation"
POTENTIOMETERS: dict[str, dict[str, Any]] = {
    "in an actuator": {},
    "on its hinge": {"potentiometer_on": "hinge"},
    "on a slewing drive": {"drive": "dc_slew"},
    "on both axes of a turntable": {"mount": "azimuth_elevation"},
}


def kit(settings: dict[str, Any] | None = None, **more: Any) -> Machine:
    """Return a tracker with actuators at 36° north, which powers up at midnight in June."""
    start, world = world_of("level, north", **{"tilt_sensor": False, "wind_ms": 1} | more)
    return commissioned("native", start + MIDNIGHT, world, settings)


def _sampled(machine: Machine, until_s: float) -> tuple[Array, list[Truth]]:
    """Return the Unix times from now until then, and the truth at each."""
    times_s = np.arange(machine.engine.time_s + SAMPLE_S, until_s, SAMPLE_S)
    truths = []
    for at_s in times_s:
        machine.engine.run(at_s)
        truths.append(machine.truth())
    return times_s + machine.start.timestamp(), truths


def _light(machine: Machine, times: Array, truths: list[Truth]) -> float:
    """Return the direct light of a clear day on the panel, over that on one that is never off."""
    world = machine.world
    sun = spa(times.tolist(), world["latitude"], world["longitude"])
    site = Location(world["latitude"], world["longitude"])
    direct = site.get_clearsky(sun.index, "simplified_solis", solar_position=sun).dni

    def on(tilt: Any, azimuth: Any) -> Any:
        return beam_component(tilt, azimuth, sun.apparent_zenith, sun.azimuth, direct)

    best = direct
    if world["mount"] != "azimuth_elevation":
        ideal = singleaxis(sun.apparent_zenith, sun.azimuth, 0, 180, 60, backtrack=False)
        best = on(ideal["surface_tilt"], ideal["surface_azimuth"])
    if world["mount"] == "tip_tilt":  # whose second axis also gets what falls along the first
        best = np.hypot(best, on(90, 0) + on(90, 180))
    poses = pd.DataFrame([(90 - truth.elevation, truth.azimuth) for truth in truths], sun.index)
    return float(on(poses[0], poses[1]).sum() / best.sum())


@dataclass(frozen=True)
class TimedDay:
    """The share of a day's light, and how far from flat a gale left it on the next."""

    light: float
    stowed_deg: float
    crashes: int


def timed_day(day: int, speed_factor: float, gale_hour: float = 15, **world: Any) -> TimedDay:
    """Run a timed tracker whose motors are not as fast as they were at commissioning."""
    machine = kit(feedback="timed", speed_factor=speed_factor, **world)
    try:
        machine.engine.run((day - 1) * DAY_S)
        light = _light(machine, *_sampled(machine, day * DAY_S))
        machine.engine.run(day * DAY_S + gale_hour * 3600)
        machine.change(wind_ms=GALE_MS)
        machine.engine.run(machine.engine.time_s + STOWED_S)
        truth = machine.truth()
    finally:
        machine.close()
    return TimedDay(light, 90 - truth.elevation, truth.crashes)


@dataclass(frozen=True)
class PotentiometerDay:
    """The worst error of an axis at rest, and for how long it was driven just after a power cut."""

    worst_deg: float
    driven_after_cut_s: float


def _errors(machine: Machine, times: Array, truths: list[Truth]) -> Array:
    world = machine.world
    sun = spa(times.tolist(), world["latitude"], world["longitude"])
    if world["mount"] == "single_axis":
        wanted = [rotation(times, world, 0)]
    else:
        wanted = [sun.azimuth.to_numpy() - 180, sun.apparent_elevation.to_numpy()]
    true = np.array([(truth.primary_deg, truth.secondary_deg) for truth in truths]).T
    resting = (sun.apparent_elevation > 5).to_numpy() & [not truth.moving for truth in truths]
    errors: Array = abs(true[: len(wanted)] - wanted)[:, resting]
    return errors


def potentiometer_day(period_s: int = 60, **world: Any) -> PotentiometerDay:
    """Follow the sun for a day, with the power off for a minute in the afternoon."""
    machine = kit({"period_s": period_s}, feedback="potentiometer", **world)
    try:
        morning = _errors(machine, *_sampled(machine, 14 * 3600))
        machine.change(power=False)
        machine.engine.run(machine.engine.time_s + 60)
        machine.change(power=True)
        before_s = sum(machine.truth().driven_s)
        machine.engine.run(machine.engine.time_s + 120)
        driven_s = sum(machine.truth().driven_s) - before_s
        afternoon = _errors(machine, *_sampled(machine, DAY_S))
    finally:
        machine.close()
    return PotentiometerDay(float(max(morning.max(), afternoon.max())), driven_s)
