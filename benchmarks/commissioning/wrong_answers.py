"""Wrong figures and wrong answers, on every mount, drive, feedback and set of sensors.

The wizard must notice each. Its figures are judged by the true pose, once it has finished.
"""

import random
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import product
from typing import Any

from simulator.images import file_of
from simulator.machine import Machine
from simulator.rig import Rig
from simulator.world import MOUNTS
from tracker import CommissioningError, Mount, Part, TrackerError
from tracker.commissioning.construction import Drive
from tracker.commissioning.slopes import Slopes
from tracker.geometry.mount import axes_of

from ..progress import counted
from .builder import LENGTHS, Builder, described, worst_belief

START, SITE = datetime(2027, 6, 21, 9, tzinfo=UTC), {"latitude": 48.62, "longitude": 22.3}
DRIVES: dict[str, dict[str, str]] = {
    "stepper": {},
    "slew": {"drive": "dc_slew"},
    "actuator": {"drive": "dc_actuator"},
    "blind slew": {"drive": "dc_slew", "feedback": "tilt_sensor"},
    "blind actuator": {"drive": "dc_actuator", "feedback": "tilt_sensor"},
    "timed actuator": {"drive": "dc_actuator", "feedback": "timed"},
    "potentiometer slew": {"drive": "dc_slew", "feedback": "potentiometer"},
    "potentiometer actuator": {"drive": "dc_actuator", "feedback": "potentiometer"},
    "hinge": {"drive": "dc_actuator", "feedback": "potentiometer", "potentiometer_on": "hinge"},
}
SENSORS: list[dict[str, Any]] = [
    {"tilt_sensor": tilt, "compass": compass}
    for tilt, compass in product((True, False), ("ak09911", None))
]
FACTORS = (0.9, 0.95, 1.05, 1.2)
# A person's readings are off by up to so much: of a level, and of a hand compass.
LEVEL_DEG, BEARING_DEG = 0.2, 2
# A wrong figure may pass only if the panel then points about as well as with the right one.
HARMLESS_DEG, HARMLESS_RECKONED_DEG = 2, 4


@dataclass(frozen=True)
class Case:
    """`mistake` is made on `axis`: none, a direction, or the name of a figure that is off."""

    mount: str
    drive: str
    sensors: int
    axis: Part
    mistake: str
    factor: float = 1

    @property
    def world(self) -> dict[str, Any]:
        """With the chips askew, and iron by the compass."""
        world = SITE | DRIVES[self.drive] | SENSORS[self.sensors] | {"mount": self.mount}
        world |= {"sensors_askew": True, "hard_iron_ut": [30, -20, 10]}
        return world | {"axis_tilt": 15 * (self.mount == "single_axis")}


class Hasty(Builder):
    """Reads the level and the compass as people do."""

    chance: random.Random

    def slopes(self) -> Slopes:
        """Be a little off."""
        true, off = super().slopes(), self.chance.uniform
        return Slopes(*(s and s + off(-LEVEL_DEG, LEVEL_DEG) for s in (true.along, true.across)))

    def bearing(self) -> float:
        """Be further off."""
        return (super().bearing() + self.chance.uniform(-BEARING_DEG, BEARING_DEG)) % 360


def _mistakes(drive: Drive) -> Iterator[tuple[str, float]]:
    # Mirrored, the switches are mixed up as well, so that the two answers agree with each other.
    yield from product(["none", "direction"] + ["mirrored"] * (not drive.actuator), [1])
    if drive.triangle:
        yield "rod", 1
        yield from product(LENGTHS, (0.95, 1.05))
    if not drive.timed and not drive.tilt_feedback:
        yield from product(["steps_per_turn"], FACTORS)
    if not drive.timed and not drive.tilt_feedback and not drive.actuator:
        yield from product(["steps_and_travel"], (0.8, 1.1))  # which the far switch cannot show


def cases() -> list[Case]:
    """Return each mistake on each axis of each machine that can be built."""
    found = []
    for mount, name, sensors in product(MOUNTS, DRIVES, range(len(SENSORS))):
        if name.startswith("blind") and not SENSORS[sensors]["tilt_sensor"]:
            continue
        # An upright axis has neither an actuator nor a tilt sensor to go by.
        upright = name in ("stepper", "slew", "potentiometer slew")
        axes = axes_of(Mount(mount))
        if not upright and mount.startswith("azimuth"):
            axes = axes[1:]
        for axis in axes:
            case = Case(mount, name, sensors, axis, "none")
            machine = Machine("native", START, case.world)
            mistakes = _mistakes(described(machine.world, axis))
            found += [replace(case, mistake=what, factor=factor) for what, factor in mistakes]
            machine.close()
    return found


def _misdescribed(drive: Drive, case: Case) -> Drive:
    if case.mistake.startswith("steps"):
        travel = drive.travel_deg / (case.factor if case.mistake == "steps_and_travel" else 1)
        steps = round(drive.steps_per_turn * case.factor)
        return replace(drive, steps_per_turn=steps, travel_deg=travel)
    if drive.triangle and case.mistake in LENGTHS:
        length = round(getattr(drive.triangle, case.mistake) * case.factor)
        triangle = replace(drive.triangle, **{case.mistake: length})
        scale = triangle.opened_deg() / drive.travel_deg
        steps, speed = round(drive.steps_per_turn / scale), drive.speed_dps * scale
        drive = replace(drive, steps_per_turn=steps, speed_dps=speed)
        return replace(drive, triangle=triangle, travel_deg=triangle.opened_deg())
    return drive


def _commission(rig: Rig, case: Case) -> bool:
    """Take whatever is offered. Return whether anything was."""
    wrong = _misdescribed(described(rig.machine.world, case.axis), case)
    builder, offers = Hasty(rig, **{case.axis: wrong}), 0
    builder.chance, mount = random.Random(repr(case)), builder.mount
    for axis in mount.design.axes:
        mistake, survey = case.mistake if axis is case.axis else "", mount.surveys[axis]
        builder.wire(axis, mistake not in ("direction", "mirrored"), mirrored=mistake == "mirrored")
        if mistake == "rod":
            survey.homeward = -survey.homeward
        while mismatch := builder.measure(axis):
            if (offers := offers + 1) > 3:
                raise CommissioningError("offers_without_end", "")
            rig.do(mount.correct(axis, mismatch.drive))
    builder.place()
    mount.set_bearing(Builder.bearing(builder), magnetic=False)  # whose error is not the axis's
    rig.do(mount.finish())
    return bool(offers)


def outcome(case: Case) -> tuple[str, float]:
    """Return `passed`, `corrected` or the cause of a refusal, and the worst error after it."""
    with Rig(Machine("native", START, case.world, image=file_of("ordinary"))) as rig:
        try:
            corrected = _commission(rig, case)
        except CommissioningError as error:
            return error.cause, 0
        off_deg = 180.0
        with suppress(TrackerError):  # a tracker that cannot even be pointed is as wrong as can be
            rig.do(rig.tracker.come_to_rest())
            off_deg = worst_belief(rig)
        return "corrected" if corrected else "passed", off_deg


def complaint(case: Case, found: str, off_deg: float) -> str | None:
    """Return what is wrong with an outcome."""
    if case.mistake == "none" and found != "passed":
        return "a false alarm"
    # An actuator's pulses are counted anew, whatever was stated.
    counted_anew = case.mistake == "steps_per_turn" and "actuator" in case.drive
    may_pass = counted_anew or case.mistake in ("none", "rod", *LENGTHS)
    if found == "passed" and not may_pass:
        return "it passed"
    harmless_deg = HARMLESS_RECKONED_DEG if case.drive.startswith("timed") else HARMLESS_DEG
    return f"{found}, and {off_deg:.1f}° off" if off_deg > harmless_deg else None


def report(every: int) -> None:
    """Try one in so many of the cases."""
    chosen, tally, complaints = cases()[::every], Counter[tuple[str, str]](), []
    worst: dict[tuple[str, str], float] = {}
    for case in counted(chosen, "cases"):
        found, off_deg = outcome(case)
        key = "a length" if case.mistake in LENGTHS else case.mistake, found
        tally[key] += 1
        worst[key] = max(worst.get(key, 0), off_deg)
        if wrong := complaint(case, found, off_deg):
            complaints.append(f"{case}: {wrong}")
    for key, count in sorted(tally.items()):
        print(
            f"{key[0]}: {count} {key[1]}" + f", at worst {worst[key]:.2f}° off" * bool(worst[key])
        )
    print(f"{len(chosen)} cases, {len(complaints)} wrong", *complaints, sep="\n")
    assert not complaints
