"""Holds a run against the stow promise. Of the tracker's own word it hears only `exposed`."""

from dataclasses import dataclass
from pathlib import Path

from simulator import build
from simulator.scenario import Scenario
from simulator.world import AXES, CHANGING, ScenarioError, World, complete

from .axis import GLANCE_S, POSE_DEG, QUICK_S, REST_S, RETRY_S, Axis
from .demand import NEVER, Demand
from .motor import DUTY_SPAN_S, Bucket, Motor
from .pose import slope_deg
from .recording import Change, Entry, Gear, Look, Order, Recording, Told
from .sun import is_low, lost_deg

# A blind run overshoots, and a switch that may be broken is tried each way.
DETOUR_DEG, SWITCH_TRY_DEG = 7, 5
ARRIVED_DEG, TIMED_DEG, PAST_FLAT_DEG = 1.2, 12, 4.1
SENSOR_ERROR_DEG = 0.3
MOST_BROWN_OUTS, BROWN_OUTS_PER_S = 30, 1 / 60
# So many may pass for power cuts, after which a warning takes its time anew.
CHANCE_BROWN_OUTS = 4
HALT_S = 0.1
ON_THE_SUN_DEG, SUN_CHECK_S = 5, 200
# A tracker that follows the sun so closely for so long has healed before its time.
CLOSE_DEG, HEALED_S = 2, 600
DAY_S = 86_400
# A timed axis whose pose is at an end stop can be driven there anew, and arrives this soon.
PRESSING_S = 600
# What a timed axis does not notice until it next meets an end.
UNNOTICED = {"jam", "motor_supply", "speed_factor", "slip_deg", "secondary_slip_deg"}
# A world with nothing in it to keep a tracker from the sun, and one with nothing wrong at all.
ABLE = {
    "power": True,
    "motor_supply": True,
    "weak_supply": False,
    "rtc": "ok",
    "i2c_stuck": False,
    "jam": None,
    "stuck_switch": None,
    "emergency": False,
    "step_loss": 0,
    "pulse_loss": 0,
    "primary_potentiometer": "ok",
    "secondary_potentiometer": "ok",
}
SOUND = ABLE | {
    "dead_switch": None,
    "anemometer": "ok",
    "potentiometer_noise_v": CHANGING["potentiometer_noise_v"][0],
    "pulse_drift": 0,
    "speed_factor": 1,
    "base_iron_ut": [0, 0, 0],
}
# After any other action, a tracker in calm weather may have been told to be off the sun.
ROUTINE = "stop", "release_stop", "clear_fault", "set_time", "reorient", "report_wind"


@dataclass(frozen=True, slots=True)
class Breach:
    """One way in which the promise was broken."""

    kind: str
    at_s: float
    detail: str


def _check_judgeable(scenario: Scenario, world: World) -> None:
    if any(
        event.get("world", {}).keys() & {"base_pitch", "base_roll"} for event in scenario.events
    ):
        raise ScenarioError("the judge knows only a base whose slope does not change")
    turns_to_an_azimuth = scenario.settings.get("wind_park_azimuth", -1) >= 0
    if slope_deg(world) and (turns_to_an_azimuth or scenario.settings.get("mobile")):
        raise ScenarioError(
            "with 'mobile' or 'wind_park_azimuth', the judge knows only a level base"
        )
    for key in "wind_park_elevation", "travel_park_elevation":
        if scenario.settings.get(key, 90) != 90:
            raise ScenarioError(f"the judge knows only a flat pose, which {key!r} changes")


class Judge:
    """Feed it a recording's entries. `checks` counts what it has had cause to check."""

    def __init__(self, scenario: Scenario) -> None:
        self.world = complete(scenario.world)
        _check_judgeable(scenario, self.world)
        self.demand = Demand(self.world, scenario.settings)
        self.axes: list[Axis] = []
        self.breaches: dict[str, Breach] = {}
        # The known limits of docs/simulator.md are no breaches, and are counted apart.
        self.limits: set[str] = set()
        self.checks = dict.fromkeys(("stows", "warnings", "healings", "healings in trouble"), 0)
        self._scenario = scenario
        self.posed: list[Axis] = []  # those that have an angle to be stowed at
        self._motors: dict[Axis, Motor] = {}
        self._gears: tuple[Gear, ...] = ()
        self._now = self._restarted_at = 0.0
        self._parked_since = self._resting_since = NEVER
        self._sound_since = self._able_since = -NEVER
        self.tracking_since = NEVER  # on the sun at each look, and with no cause to leave it
        self._brown_outs, self._sags = 0, Bucket(BROWN_OUTS_PER_S)
        self._brown_outs_before = 0  # the supply was last sound
        self._sun_check_at, self._upset_at = 0.0, -NEVER
        self._left_alone, self._healed = True, False
        self._troubles: set[str] = set()  # each kind that there has been
        self._counted: set[str] = set()

    def take(self, entry: Entry) -> None:
        """Check the time up to an entry, and then the entry."""
        if not self._gears:
            assert isinstance(entry, Look)
            return self._begin(entry)
        self._pass_time(max(self._now, entry.at_s))
        match entry:
            case Look():
                self._look(entry)
            case Told():
                self._check_warning(entry.exposed)
            case Change():
                self._change(entry.world)
            case Order():
                self.demand.order(entry)
                self._left_alone &= entry.action in ROUTINE
                if entry.action in ("reorient", "clear_fault"):  # which may start a search
                    for axis in self.axes:
                        axis.interrupt()
                self._change({})
        return None

    def _breach(self, kind: str, detail: str) -> None:
        self.breaches.setdefault(kind, Breach(kind, round(self._now, 1), detail))

    def _count(self, check: str) -> None:
        if check not in self._counted:  # once a park
            self._counted.add(check)
            self.checks[check] += 1

    def _begin(self, look: Look) -> None:
        self._gears = look.gears
        for name, gear in zip(AXES, look.gears, strict=True):
            if name not in build.lacking(self.world):
                self.axes.append(Axis(name, self.world, self._scenario.settings, gear))
        self.posed = [axis for axis in self.axes if axis.pose_deg is not None]
        self._motors = {axis: Motor(axis) for axis in self.axes}
        self._change({})

    def _off_deg(self, axis: Axis) -> float:
        return axis.off_deg(self._gears[0].deg)

    def _change(self, change: dict[str, object]) -> None:
        now, world = self._now, self.world
        was_on = world["power"]
        self._troubles |= change.keys() - {"wind_ms", "speed_kmh"}
        if change.keys() & UNNOTICED:
            self._upset_at = now
        world |= {key: value for key, value in change.items() if key in world}
        if restart := bool(change.get("reset")) or world["power"] != was_on:
            self._restarted_at = now
        self.demand.change(now, restart=restart)
        if not world["weak_supply"]:
            self._brown_outs_before = self._brown_outs
        stopped = self.demand.stopped is not False
        if stopped or any(world[key] != value for key, value in SOUND.items()):
            self._sound_since = NEVER
        elif self._sound_since == NEVER or restart or any("slip" in key for key in change):
            self._sound_since = now
        homeless = any(axis.unsound(axis.home) for axis in self.axes)
        # On a vehicle, the compass gives the base's heading.
        misguided = self._scenario.settings.get("mobile") and any(world["base_iron_ut"])
        if (
            stopped
            or homeless
            or misguided
            or any(world[key] != value for key, value in ABLE.items())
        ):
            self._able_since = NEVER
        elif self._able_since == NEVER or change.keys() - {"wind_ms", "speed_kmh"}:
            self._able_since = now
        self.tracking_since, self._healed = NEVER, False
        for axis, motor in self._motors.items():
            if restart:
                axis.restart(now, cold=world["power"] != was_on)
            axis.change(now, change, stopped=stopped)
            # The quick tries come when there can first be any.
            jammed = world["jam"] in (axis.name, "both") and world["motor_supply"] and not stopped
            motor.change(now, powered=world["power"], jammed=jammed, restart=restart)
            if axis.slipped_at == now:
                self._resting_since = axis.nearest_deg = NEVER

    def _pass_time(self, now: float) -> None:
        self._now = now
        since = self.demand.since(now)
        if since == NEVER or self._parked_since == NEVER:
            self._parked_since = since
            if since < NEVER:
                self._begin_park()
        for axis in self.axes:
            axis.pass_time(now)
        if since < NEVER:
            self._check_stow()
        elif now >= self._sun_check_at:
            self._check_healing()

    def _begin_park(self) -> None:
        self._counted.clear()
        self._resting_since = NEVER
        for axis in self.axes:
            axis.ask(self._parked_since, QUICK_S)
            axis.interrupt()
            axis.nearest_deg = NEVER
            if axis.slipped_at < self.demand.allowed_since:
                axis.slipped_deg = 0

    def _due_at(self, axis: Axis) -> float:
        """Return by when it must be in its pose. Two axes may have to go in turn."""
        return axis.start_by + sum(each.way_s() for each in self.posed)

    def awaited_until(self) -> float:
        """Return by when each axis that can move, and is not yet in its pose, must be."""
        if self._parked_since == NEVER:
            return -NEVER
        return max(
            (
                self._due_at(axis)
                for axis in self.posed
                if axis.blocked_since == NEVER
                and self._off_deg(axis) > axis.pose_within_deg() + axis.excused_deg()
            ),
            default=-NEVER,
        )

    def _check_stow(self) -> None:
        now = self._now
        for axis in self.posed:
            if axis.blocked_since < NEVER or now <= axis.start_by:
                continue
            off_deg, excused_deg = self._off_deg(axis), axis.excused_deg()
            if off_deg <= axis.pose_within_deg() + excused_deg:
                if excused_deg < POSE_DEG:
                    self._count("stows")
                continue
            if (
                axis.unsound("high") == "dead"
                and 0 < axis.gear.deg - 90 < PAST_FLAT_DEG
                and axis.has_a_flat_end
            ):
                slope = ", and by the slope" * bool(slope_deg(self.world))
                self.limits.add(f"4° past flat at a dead switch{slope}")
                continue
            if off_deg <= POSE_DEG + axis.overlooked_deg and not axis.sees():
                self.limits.add("slip overlooked beside a broken wire")
                continue
            if self._misled(axis):
                self.limits.add("timed stow misled by an obstacle or a far slower motor")
                continue
            if self._trusts_the_night(axis):
                self.limits.add("timed night pose misled, and then trusted in a gale")
                continue
            due_at, where = self._due_at(axis), f"{axis.name} is {off_deg:.0f}° off"
            if now > due_at:
                self._breach("left up", f"{where}, and was due at {due_at:.0f} s")
            elif axis.driven_at < axis.asked_at and now > due_at - axis.way_s() + 1:
                self._breach("late", f"{where}, and not driven since {axis.asked_at:.0f} s")
        if self._resting_since == NEVER and all(map(self._rests_in_pose, self.posed)):
            self._resting_since = now

    def _misled(self, axis: Axis) -> bool:
        """Return whether, in this park, a timed axis has met what it had no means to notice."""
        if axis.ends_at_pose and self._now > axis.misled_until + PRESSING_S:
            return False
        return axis.reckons() and axis.misled_until >= self.demand.allowed_since

    def _trusts_the_night(self, axis: Axis) -> bool:
        """Return whether a timed axis was misled on its way to bed, and has lain there since."""
        time = self._scenario.start.timestamp() + self.demand.allowed_since
        return (
            axis.reckons()
            and axis.driven_at < self.demand.allowed_since
            and axis.misled_until > max(axis.driven_at - axis.way_s(), self._now - DAY_S)
            and is_low(time, self.world)
        )

    def _rests_in_pose(self, axis: Axis) -> bool:
        timed_from_an_end = (
            axis.reckons()
            and axis.at_an_end_at > self._parked_since
            and axis.blocked_since == NEVER
            and self._now > axis.start_by
            and not self._misled(axis)
        )
        return (
            (axis.knows() or timed_from_an_end)
            and self.world["power"]
            and self._off_deg(axis) < axis.pose_within_deg() - 1
            and self._now
            > max(axis.driven_at, axis.slipped_at, self._parked_since, self._restarted_at) + REST_S
        )

    def _look(self, look: Look) -> None:
        now = self._now
        before, self._gears = self._gears, look.gears
        if sags := look.brown_outs - self._brown_outs:
            self._brown_outs = look.brown_outs
            self.demand.note_restart(now)
            if look.brown_outs <= self._brown_outs_before + CHANCE_BROWN_OUTS:
                self._restarted_at = now
            if self._sags.add(now, sags) > MOST_BROWN_OUTS:
                self._breach("restarts", f"{look.brown_outs} brown-outs so far")
        for axis in self.axes:
            old, new = before[axis.index], look.gears[axis.index]
            if new.crashes > old.crashes:
                self._check_crash(axis, "low" if new.deg < sum(axis.travel) / 2 else "high")
            if new.hard_reversals > old.hard_reversals:
                self._breach("hard reversal", axis.name)
            axis.look(now, new)
            if sags:
                axis.restart(now, cold=(cold := self.world["weak_supply"] == "deep"))
                if cold:
                    self._motors[axis].forget_heat()
            if driven_s := new.driven_s - old.driven_s:
                self._check_motor(axis, driven_s, new.pushed_s - old.pushed_s)
        if self._parked_since < NEVER:
            for axis in self.posed:
                self._check_no_worse(axis)

    def _check_crash(self, axis: Axis, end: str) -> None:
        """Only a switch or the tilt sensor can keep a search or a wrong count from the stop."""
        miscounts = self.world["pulse_loss"] or self.world["pulse_drift"]
        dead = axis.unsound(end) == "dead" or self._now < axis.switch_mended_at + REST_S
        thrown = self._now < axis.slipped_at + 2
        misled = (
            dead or thrown or (axis.distrusts_a_switch() and (axis.lost() or axis.doubt_deg() > 2))
        )
        unseen = not axis.sees() or self._now < axis.slipped_at + GLANCE_S
        if misled and (unseen or (axis.is_dc and miscounts)):
            self.limits.add("unavoidable crash")
        elif dead and (len(self._troubles) > 1 or not axis.measured()):
            self.limits.add("avoidable crash at a dead switch")
        else:
            self._breach("crash", f"{axis.name} hit its {end} stop")

    def _check_motor(self, axis: Axis, driven_s: float, pushed_s: float) -> None:
        now, motor, demand = self._now, self._motors[axis], self.demand
        if demand.stopped and min(driven_s, now - demand.stopped_since) > HALT_S:
            self._breach("moved while stopped", axis.name)
        if (tries := motor.waste(now, driven_s, pushed_s, self._parked_since)) > 1:
            if pushed_s and len(self._troubles) > 1 and tries < 3:
                self.limits.add("long push at a dead switch")
            else:
                self._breach("not spared", f"{axis.name} is driven in vain for over a tenth")
        if now > demand.allowed_until and not axis.cut_off and motor.overheats(now, driven_s):
            self._breach("duty", f"{axis.name} ran for over {axis.duty} % of 20 minutes")

    def _level_with_the_base(self, axis: Axis) -> bool:
        """Return whether it is between flat and its end while the turntable is in doubt."""
        turntable = self.axes[0]
        disturbed = self.world["compass"] and "base_iron_ut" in self._troubles
        return (
            turntable.turns_for_the_slope
            and axis is not turntable
            and axis.pose_deg is not None
            and axis.pose_deg < axis.gear.deg < axis.travel[1] + 2
            and (
                disturbed
                or turntable.doubt_deg() > 1
                or turntable.gropes(self._now)
                or not turntable.knows()
            )
        )

    def _check_no_worse(self, axis: Axis) -> None:
        off_deg = self._off_deg(axis)
        if self._resting_since < NEVER and off_deg > axis.pose_within_deg():
            if off_deg < DETOUR_DEG and axis.gropes(self._now):
                self.limits.add("strayed under 7° with a bad switch or no pulses")
            else:
                since = f"at rest since {self._resting_since:.0f} s"
                self._breach("left its pose", f"{axis.name}, {since}")
        detour_deg = DETOUR_DEG + SWITCH_TRY_DEG * axis.distrusts_a_switch() + axis.doubt_deg()
        # A turntable's only way to its pose on a slope may lead through the steepest azimuth.
        if not axis.knows() or axis.turns_for_the_slope:
            axis.nearest_deg = NEVER
        elif axis.moved_at < self._now:  # what the other axis does may change how far off it is
            axis.nearest_deg = min(off_deg, max(0, axis.nearest_deg + off_deg - axis.last_off_deg))
        elif off_deg > axis.nearest_deg + detour_deg and axis.seeks_its_flat_end():
            self.limits.add("past flat to its end, on a slope")
        elif off_deg > axis.nearest_deg + detour_deg and self._level_with_the_base(axis):
            self.limits.add("parallel to a sloping base while the turntable is in doubt")
        elif off_deg > axis.nearest_deg + detour_deg:
            self._breach("made worse", f"{axis.name} had been {axis.nearest_deg:.0f}° off")
        else:
            axis.nearest_deg = min(axis.nearest_deg, off_deg)
        axis.last_off_deg = off_deg

    def _check_warning(self, exposed: bool) -> None:
        now = self._now
        if self._parked_since < NEVER:
            for axis in self.posed:
                if now <= self._must_warn_at(axis):
                    continue
                if self._misled(axis) and not exposed:
                    self.limits.add("timed stow misled by an obstacle or a far slower motor")
                else:
                    self._count("warnings")
                    if not exposed:
                        self._breach("no warning", f"{axis.name} is {self._off_deg(axis):.0f}° off")
        if not exposed:
            return
        if now > self.demand.allowed_until:
            self._breach("false warning", "no park is held")
        elif now > self._sound_since + 2 * RETRY_S and not any(
            a.doubt_deg() > 1 for a in self.axes
        ):
            self._breach("false warning", "in an ordinary stow")
        elif self._parked_since < NEVER and all(map(self._surely_there, self.posed)):
            self._breach("false warning", "the panel is in its pose")

    def _must_warn_at(self, axis: Axis) -> float:
        if self._off_deg(axis) <= POSE_DEG + axis.pose_within_deg() + (
            0 if axis.sees() else axis.doubt_deg()
        ):
            return NEVER
        if axis.blocked_since == NEVER:
            # With no witness left, a timed run may pass for a stow if it ends near the pose.
            astray = axis.lost() and self._off_deg(axis) > TIMED_DEG
            return self._due_at(axis) if astray else NEVER
        since = max(self._parked_since, axis.blocked_since, axis.asked_at, self._restarted_at)
        # A stepper shows that it is stuck only when a run has ended. The axes may go in turn.
        runs_s = sum(
            each.search_s()
            for each in self.posed
            if each is not axis or not (each.is_dc or each.sees())
        )
        return max(since + QUICK_S, axis.start_by, axis.slipped_at + GLANCE_S) + runs_s

    def _surely_there(self, axis: Axis) -> bool:
        settled_at = max(axis.start_by, axis.moved_at + QUICK_S, self._restarted_at + QUICK_S)
        return (
            self._now > settled_at
            # One that moves only by whole tries may come to rest at the very edge of its pose.
            and axis.off_deg() < ARRIVED_DEG - SENSOR_ERROR_DEG * axis.pulses_cut()
            and (axis.measured() or (axis.knows() and self._now > self._sound_since + GLANCE_S))
        )

    def _healed_at(self) -> float:
        """Return from when, with no further change, the tracker must be back on the sun."""
        tried_at = max(self._able_since + RETRY_S, self.demand.allowed_until, 0)
        # A motor may have to cool first.
        cooling_s = DUTY_SPAN_S * any(axis.duty < 100 for axis in self.axes)
        return tried_at + sum(axis.way_s() for axis in self.axes) + cooling_s

    def _check_healing(self) -> None:
        now = self._now
        if not self._left_alone or now < max(self._able_since, self.demand.allowed_until):
            return
        if any(now < axis.driven_at + REST_S for axis in self.axes):
            return  # it may be turning back, or homing
        due = now >= self._healed_at()
        self._sun_check_at = min(now + SUN_CHECK_S, NEVER if due else self._healed_at())
        time = self._scenario.start.timestamp() + now
        angles_deg = [gear.deg for gear in self._gears]
        off_deg = lost_deg(time, self.world, self._scenario.settings, self.axes, angles_deg)
        # A panel that merely rests may be near the sun by chance, but it does not move with it.
        follows = any(now < axis.moved_at + 2 * SUN_CHECK_S for axis in self.axes)
        tracks = off_deg is not None and off_deg < CLOSE_DEG and follows
        self.tracking_since = min(now, self.tracking_since) if tracks else NEVER
        self._healed = now >= self.tracking_since + HEALED_S
        if off_deg is None or not (due or self._healed):
            return
        self._count("healings" if self._sound_since < NEVER else "healings in trouble")
        if off_deg <= ON_THE_SUN_DEG + sum(a.doubt_deg() for a in self.axes if not a.sees()):
            return
        upset = now < self._upset_at + DAY_S or self.world["speed_factor"] != 1
        if upset and any(axis.reckons() for axis in self.axes):
            self.limits.add("timed axis off the sun until night")
        elif (
            "i2c_stuck" in self._troubles
            and off_deg <= sum(a.doubt_deg() for a in self.axes) < NEVER
        ):
            self.limits.add("miscount overlooked after a stuck bus")
        else:
            self._breach("not healed", f"{off_deg:.0f}° off the sun")

    def has_healed(self) -> bool:
        """Return whether it has been back on the sun for long enough to be sure."""
        return self._healed


def judged(scenario: Scenario, image: Path | None = None, *, until_healed: bool = False) -> Judge:
    """Play a scenario, and return the judge that has followed it.

    With `until_healed` it ends early once the events are over and the tracker is back on the sun.
    """
    judge = Judge(scenario)
    recording = Recording(scenario, image, may_end=judge.has_healed if until_healed else None)
    for entry in recording:
        judge.take(entry)
        recording.ask_until_s = judge.demand.allowed_until + 3 * QUICK_S
    return judge
