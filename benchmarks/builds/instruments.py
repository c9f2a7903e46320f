"""What a level and a compass show on a simulated mount."""

import math

import numpy as np

from simulator.machine import Machine
from simulator.world import leans, mount_axes


def slopes(machine: Machine) -> dict[str, float]:
    """Return what a level shows, to a tenth of a degree."""
    world, truth = machine.world, machine.truth()
    if not leans(world):
        return {"along": round(90 - truth.secondary_deg, 1)}
    normal, right, top = np.array(mount_axes(world))[:, 2]
    turn, tilt = math.radians(truth.primary_deg), math.radians(truth.secondary_deg)
    normal, right = (
        normal * math.cos(turn) + right * math.sin(turn),
        right * math.cos(turn) - normal * math.sin(turn),
    )
    rises = {"across": -right}
    if world["mount"] == "tip_tilt":
        rises["along"] = top * math.cos(tilt) - normal * math.sin(tilt)
    found = {edge: round(math.degrees(math.asin(rise)), 1) for edge, rise in rises.items()}
    if "along" in found and truth.elevation < 0:
        found["along"] = math.copysign(180, found["along"]) - found["along"]
    return found


def bearing(machine: Machine) -> float:
    """Return the way, from true north, that the panel or a leaning axis's front end points."""
    turned = 0 if leans(machine.world) else machine.truth().primary_deg
    return float((machine.world["base_heading"] + turned) % 360)
