"""Every mount with every drive that it can have, with and without the sensors."""

import random
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from typing import Any

from simulator import build
from simulator.images import shipped
from simulator.world import DRIVER_NEEDS_US, DRIVES, MOUNTS, axes_of, complete
from tracker.flashing.choice import modules_for
from tracker.link.protocol import Module

SITE = {"latitude": 48.62, "longitude": 22.3}
# A reed, a Hall sensor on slower cups, and a voltage.
REED: dict[str, Any] = {}
HALL = {"anemometer_factor": 2.4, "anemometer_bounce_ms": 0}
VOLTAGE = {"anemometer_kind": "voltage"}
SLOPES = [{"base_pitch": -7, "base_roll": 3}, {"base_pitch": 4, "base_roll": -6}]
BARE = {"tilt_sensor": False, "compass": None}
SENSING: dict[str, dict[str, Any]] = {
    "sensors": {},
    "bare": BARE,
    "blind": {"feedback": "tilt_sensor"},
    "timed": {"feedback": "timed"},
    "timed_bare": {"feedback": "timed", "relays": "active_high"} | BARE,
    "wiper": {"feedback": "potentiometer", "potentiometer_on": "hinge", "relays": True},
    "wiper_bare": {"feedback": "potentiometer"} | BARE,
}


@dataclass(frozen=True, slots=True)
class Build:
    """A tracker, by a scenario's keys."""

    name: str
    world: dict[str, Any]
    settings: dict[str, Any]


def _build(mount: str, drive: str, sensing: str, *, vehicle: bool = False) -> Build:
    world = {"mount": mount, "drive": drive} | SENSING[sensing]
    settings: dict[str, Any] = {}
    if mount == "tip_tilt":
        world["axis_tilt"] = 20
    if mount == "azimuth_only":  # which cannot lie flat, and turns its edge to the wind
        settings["wind_park_azimuth"] = 270
    if drive == "dc_slew" and sensing == "bare":
        world["relays"] = True
    if vehicle:
        world["gps"] = True
        settings |= {"mobile": True, "standstill_s": 60}
    return Build("-".join([mount, drive, sensing] + ["vehicle"] * vehicle), world, settings)


BUILDS = [
    *(
        _build(mount, drive, sensing)
        for mount, drive, sensing in product(MOUNTS, DRIVES, ("sensors", "bare", "blind"))
        if not (sensing == "blind" and drive == "stepper")
        and not (mount == "azimuth_only" and (sensing == "blind" or drive == "dc_actuator"))
    ),
    *(
        _build(mount, "dc_actuator", sensing)
        for mount, sensing in product(MOUNTS, ("timed", "timed_bare", "wiper", "wiper_bare"))
        if mount != "azimuth_only"
    ),
    _build("single_axis", "dc_slew", "wiper_bare"),
    _build("azimuth_only", "dc_slew", "wiper_bare"),
    _build("azimuth_elevation", "stepper", "sensors", vehicle=True),
    _build("single_axis", "dc_actuator", "sensors", vehicle=True),
]
BY_NAME = {built.name: built for built in BUILDS}


@cache
def images_for(name: str) -> list[str]:
    """Return the images that can serve a build."""
    built = BY_NAME[name]
    needed = modules_for(build.settings(complete(SITE | built.world)) | built.settings)
    return [image.name for image in shipped().values() if image.modules >= needed]


def fitted_out(built: Build, image: str, chance: random.Random) -> Build:
    """Return a build with some anemometer, compass and driver; it may slope, or be a mirror."""
    world, settings, modules = dict(built.world), dict(built.settings), shipped()[image].modules
    two_axes = len(axes_of(world)) == 2
    cups = chance.choice((REED, HALL, HALL, VOLTAGE, VOLTAGE))
    no_pin = two_axes and world.get("feedback") == "potentiometer"
    world |= HALL if cups is VOLTAGE and (no_pin or Module.ANALOG_INPUTS not in modules) else cups
    world.setdefault("compass", chance.choice(("ak09911", "qmc5883l", "qmc5883p")))
    if world["drive"] == "stepper":
        world["stepper_driver"] = chance.choice(list(DRIVER_NEEDS_US))
    if chance.random() < 0.3 and not settings.keys() & {"mobile", "wind_park_azimuth"}:
        world |= chance.choice(SLOPES)
    if chance.random() < 0.3 and two_axes and Module.MIRROR in modules:
        settings |= {"aim": "mirror", "target_azimuth": 170, "target_elevation": 25}
    return replace(built, world=world, settings=settings)
