"""A person who stands by the simulated mount, and answers from what it really does."""

import math
from functools import partial
from typing import Any

import numpy as np

from simulator import build
from simulator.machine import Machine
from simulator.rig import Rig
from simulator.world import World, feedback_of, leans, mount_axes
from tracker import Motor, Mount, Part
from tracker.commissioning import construction
from tracker.commissioning.base_survey import Mismatch
from tracker.commissioning.construction import Drive, Potentiometer
from tracker.commissioning.procedure import Commissioning
from tracker.commissioning.slopes import Slopes
from tracker.commissioning.timed_survey import TimedSurvey
from tracker.geometry.mount import axes_of
from tracker.readings import angle_between

LENGTHS = ("base_arm_mm", "panel_arm_mm", "retracted_mm", "stroke_mm")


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
    """Return which way the panel faces, or a leaning axis points."""
    turned = 0 if leans(machine.world) else machine.truth().primary_deg
    return float(machine.world["base_heading"] + turned) % 360


def angle(machine: Machine, axis: str) -> float:
    """Return an axis's true angle."""
    return float(getattr(machine.truth(), f"{axis}_deg"))


def glance_s(machine: Machine, axis: str) -> float:
    """Return for how long one may look away from an actuator, and not miss its stop."""
    low, high = build.axis(machine.world, axis).travel
    return 2 if low + 14 < angle(machine, axis) < high - 14 else 0.2


def potentiometer(world: World, axis: str) -> Potentiometer | None:
    """Return an axis's, as it is wired. The world must be a machine's, which names the pins."""
    if not (built := build.axis(world, axis).potentiometer):
        return None
    return Potentiometer("a6" if world["a6"] == f"{axis}_potentiometer" else "a7", built.on_hinge)


def described(world: World, axis: str) -> Drive:
    """Return the drive as its builder knows it: the travel, the speed and the pulses roughly."""
    built = build.axis(world, axis)
    own: dict[str, Any] = built.settings
    travel = round(0.95 * (built.travel[1] - built.travel[0] + 2))
    if "motor" not in own:
        return Drive(160_000, 6, travel)
    motor, run_s = Motor(own["motor"]), 1.3 * travel / own["speed_dps"]
    sensor = potentiometer(world, axis)
    if own.get("tilt_feedback"):
        return construction.blind(motor, travel, run_s, actuator="actuator" in own)
    if own.get("actuator"):
        triangle = construction.Triangle(*(own[name] for name in LENGTHS))
        if feedback_of(world, axis) == "pulses":
            return construction.actuator(motor, triangle, 2, run_s)
        return construction.timed(motor, triangle, run_s, sensor)
    if sensor:
        return construction.timed_slew(motor, travel, run_s, sensor)
    return construction.slew(motor, own["steps_per_turn"] // 2, travel, run_s)


def worst_belief(rig: Rig) -> float:
    """Return the widest angle between the true pose and the believed one, over the travel."""
    own, errors = rig.tracker.settings, []
    for turn, tilt in ("min", "min"), ("max", "max"), ("min", "max"), ("held", "held"):
        pose = getattr(own, f"primary_{turn}_deg"), getattr(own, f"secondary_{tilt}_deg")
        rig.do(rig.tracker.hold_for_calibration(*pose, wait=True))
        rig.do(rig.tracker.measure())
        status, truth = rig.status(), rig.machine.truth()
        azimuth, elevation = status.panel_azimuth, status.panel_elevation
        assert azimuth is not None
        assert elevation is not None
        errors.append(angle_between(azimuth, elevation, truth.azimuth, truth.elevation))
    return max(errors)


class Builder:
    """Goes through the procedure as the wizard does. `drives` replace the right descriptions."""

    late_s = 0.2  # with the word that an actuator has stopped, once that has been seen

    def __init__(self, rig: Rig, **drives: Drive) -> None:
        self.rig, self.mount, world = rig, Commissioning(rig.tracker), rig.machine.world
        rig.do(self.mount.begin(emergency_normally_closed=True, anemometer=True))
        rig.do(self.mount.set_site(world["latitude"], world["longitude"]))
        kind = Mount(world["mount"])
        chosen = {a: drives.get(a) or described(world, a) for a in axes_of(kind)}
        uses = {f"{p.pin}_use": p.use(a) for a, d in chosen.items() if (p := d.potentiometer)}
        design = construction.Design(chosen, kind, world["axis_tilt"])
        rig.do(self.mount.set_design(design, **uses))

    def slopes(self) -> Slopes:
        """Read the level."""
        return Slopes(**slopes(self.rig.machine))

    def bearing(self) -> float:
        """Read the compass."""
        return bearing(self.rig.machine)

    def press(self, axis: Part, end: str, switch: str | None = None) -> None:
        """Press the switch that is asked for, or another."""
        for at_s, held in (1, switch or f"{axis}_{end}"), (2, None):
            self.rig.loop.call_later(at_s, partial(self.rig.machine.change, stuck_switch=held))
        self.rig.do(self.mount.surveys[axis].wiring.learn(end))

    def wire(self, axis: Part, truthful: bool = True, *, mirrored: bool = False) -> None:
        """Do the switches and the direction. Mirrored, each switch is taken for the other."""
        survey = self.mount.surveys[axis]
        if not survey.drive.actuator:
            for end, other in ("low", "high"), ("high", "low"):
                self.press(axis, end, f"{axis}_{other}" if mirrored else None)
        if (self._trial_rose(axis) == (axis is Part.PRIMARY)) != truthful:
            self.rig.do(survey.reverse())
        if survey.drive.actuator:  # a simulated one extends to raise the angle
            survey.set_rod(went_out=self._trial_rose(axis))

    def _trial_rose(self, axis: Part) -> bool:
        task = self.rig.loop.create_task(self.mount.surveys[axis].trial())
        path = []
        while not task.done():
            path.append(angle(self.rig.machine, axis))
            self.rig.run(0.25)
        task.result()
        moves = [move for move in np.diff(path) if move]
        return bool(moves) and moves[-1] > 0

    def watch(self, axis: Part, *, outward: bool) -> None:
        """Time one stroke."""
        rig, survey, anew = self.rig, self.mount.surveys[axis], True
        assert isinstance(survey, TimedSurvey)
        while True:
            rig.do(survey.start(outward=outward, anew=anew))
            rig.run(0.3)
            before, looks = math.inf, 0
            while abs((now := angle(rig.machine, axis)) - before) > 0.002:
                before, looks = now, looks + 1
                rig.run(away_s := glance_s(rig.machine, axis))
                if away_s > 1 or looks % 20 == 0:
                    rig.status()
            for _ in range(waits := math.ceil(self.late_s / 5)):
                rig.status()
                rig.run(self.late_s / waits)
            if rig.do(survey.stopped()):
                return
            rig.do(survey.cool())
            anew = False

    def measure(self, axis: Part) -> Mismatch | None:
        """Do the runs and the readings."""
        rig, survey = self.rig, self.mount.surveys[axis]
        for index, run in enumerate(survey.stops):
            if isinstance(survey, TimedSurvey):
                self.watch(axis, outward=bool(index))
            rig.do(run())
            if survey.upright:
                survey.take(self.bearing(), first=not index)
            else:
                rig.do(self.mount.take_end(axis, self.slopes(), home=not index))
        if isinstance(survey, TimedSurvey):
            self.watch(axis, outward=False)
            survey.take_return()
        rig.do(survey.run_out())
        return survey.judge()

    def place(self) -> None:
        """Give the pose in the middle."""
        self.rig.do(self.mount.take_middle(self.slopes()))
        self.mount.set_bearing(self.bearing(), magnetic=False)

    def survey(self, truthful: bool = True) -> None:
        """Do all but the last step, with figures that are right."""
        for axis in self.mount.design.axes:
            self.wire(axis, truthful)
            mismatch = self.measure(axis)
            assert not mismatch, mismatch
        self.place()
