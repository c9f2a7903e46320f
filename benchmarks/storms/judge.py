"""Holds a run against the stow promise. Of the tracker's own word it hears only `exposed`."""

from pathlib import Path

from simulator import build
from simulator.scenario import Scenario
from simulator.world import AXES, ScenarioError, World, complete

from .axis import GLANCE_S, POSE_DEG, QUICK_S, REST_S, RETRY_S, Axis
from .demand import HEARING_S, NEVER, Demand
from .findings import Findings
from .healing import WEATHER, Healing
from .limits import DETOUR_DEG, PAST_FLAT, STRAYED, TURNTABLE_IN_DOUBT, Limits
from .motor import Bucket, Motor
from .pose import slope_deg
from .recording import Change, Entry, Gear, Look, Order, Recording, Told

# A switch that may be broken is tried each way.
SWITCH_TRY_DEG = 5
ARRIVED_DEG, TIMED_DEG = 1.2, 12
SENSOR_ERROR_DEG = 0.3
MOST_BROWN_OUTS, BROWN_OUTS_PER_S = 30, 1 / 60
# So many may pass for power cuts, after which a warning takes its time anew.
CHANCE_BROWN_OUTS = 4
HALT_S = 0.1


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


class Judge(Findings):
    """Feed it a recording's entries."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__()
        self.world = complete(scenario.world)
        _check_judgeable(scenario, self.world)
        self.demand = Demand(self.world, scenario.settings)
        self.axes: list[Axis] = []
        self.healing = Healing(scenario, self.world, self.demand, self.axes, self)
        self._known = Limits(scenario, self.world, self.demand, self.axes)
        self._scenario = scenario
        self.posed: list[Axis] = []  # those that have an angle to be stowed at
        self._motors: dict[Axis, Motor] = {}
        self._gears: tuple[Gear, ...] = ()
        self._now = self._restarted_at = 0.0
        self._parked_since = self._resting_since = NEVER
        self._cut_while_resting = False
        self._brown_outs, self._sags = 0, Bucket(BROWN_OUTS_PER_S)
        self._brown_outs_before = 0  # the supply was last sound
        self._troubles: set[str] = set()  # each kind that there has been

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
                self.healing.order(entry.action)
                if entry.action in ("reorient", "clear_fault"):  # which may start a search
                    for axis in self.axes:
                        axis.interrupt()
                self._change({})
        return None

    def _breach(self, kind: str, detail: str) -> None:
        self.breach(kind, self._now, detail)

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
        self._troubles |= change.keys() - WEATHER
        world |= {key: value for key, value in change.items() if key in world}
        if restart := bool(change.get("reset")) or world["power"] != was_on:
            self._restarted_at = now
        self._cut_while_resting |= self._resting_since < NEVER and not world["power"]
        self.demand.change(now, restart=restart)
        if not world["weak_supply"]:
            self._brown_outs_before = self._brown_outs
        stopped = self.demand.stopped is not False
        self.healing.change(now, change, restart=restart, stopped=stopped)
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
        else:
            self.healing.check(now, self._gears)

    def _begin_park(self) -> None:
        self.begin_park()
        self._resting_since, self._cut_while_resting = NEVER, False
        for axis in self.axes:
            axis.ask(self._parked_since, QUICK_S)
            axis.interrupt()
            axis.nearest_deg = NEVER
            axis.was_under_way = (
                axis.driven_at > self._parked_since - HEARING_S + 2 > axis.started_at
            )
            if axis.slipped_at < self.demand.allowed_since:
                axis.slipped_deg = 0

    def _due_at(self, axis: Axis) -> float:
        """Return by when it must be in its pose. Two axes may have to go in turn."""
        turntable = self.axes[0]
        # On a slope, where the tilting axis belongs depends on where the turntable has got to.
        follows = turntable.turns_for_the_slope and self._off_deg(axis) < 2 * slope_deg(self.world)
        start_by = max(axis.start_by, turntable.start_by if follows else -NEVER)
        return start_by + sum(each.way_s() for each in self.posed)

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
                    self.count("stows")
                continue
            if limit := self._known.met_by(axis, off_deg, now):
                self.limits.add(limit)
                continue
            due_at, where = self._due_at(axis), f"{axis.name} is {off_deg:.0f}° off"
            if now > due_at:
                self._breach("left up", f"{where}, and was due at {due_at:.0f} s")
            elif axis.driven_at < axis.asked_at and now > due_at - axis.way_s() + 1:
                self._breach("late", f"{where}, and not driven since {axis.asked_at:.0f} s")
        if self._resting_since == NEVER and all(map(self._rests_in_pose, self.posed)):
            self._resting_since = now

    def _rests_in_pose(self, axis: Axis) -> bool:
        timed_from_an_end = (
            axis.reckons()
            and axis.at_an_end_at > self._parked_since
            and axis.blocked_since == NEVER
            and self._now > axis.start_by
            and not self._known.misled(axis, self._now)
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
            self.demand.note_restart(now, cold=self.world["weak_supply"] == "deep")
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
        if limit := self._known.explains_a_crash(axis, end, self._now):
            self.limits.add(limit)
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
            if axis.seeks_its_flat_end() and not self._cut_while_resting:
                self.limits.add(PAST_FLAT)
            elif off_deg < DETOUR_DEG and axis.gropes(self._now):
                self.limits.add(STRAYED)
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
            self.limits.add(PAST_FLAT)
        elif off_deg > axis.nearest_deg + detour_deg and self._level_with_the_base(axis):
            self.limits.add(TURNTABLE_IN_DOUBT)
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
                if not exposed and (limit := self._known.deceives(axis, now)):
                    self.limits.add(limit)
                else:
                    self.count("warnings")
                    if not exposed:
                        self._breach("no warning", f"{axis.name} is {self._off_deg(axis):.0f}° off")
        if not exposed:
            return
        if now > self.demand.allowed_until:
            self._breach("false warning", "no park is held")
        elif now > self.healing.sound_since + 2 * RETRY_S and not any(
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
        # A weak supply blocks only the next start, and lets a run go on.
        blocked_at = max(axis.blocked_since, axis.moved_at)
        since = max(self._parked_since, blocked_at, axis.asked_at, self._restarted_at)
        # With no pulses, it shows that it is stuck only when a run has ended.
        # The axes may go in turn.
        runs_s = sum(
            each.search_s()
            for each in self.posed
            if each is not axis or not (each.has_pulses or each.measured())
        )
        return max(since + QUICK_S, axis.start_by, axis.slipped_at + GLANCE_S) + runs_s

    def _surely_there(self, axis: Axis) -> bool:
        settled_at = max(axis.start_by, axis.moved_at + QUICK_S, self._restarted_at + QUICK_S)
        return (
            self._now > settled_at
            # One that moves only by whole tries may come to rest at the very edge of its pose.
            and axis.off_deg() < ARRIVED_DEG - SENSOR_ERROR_DEG * axis.pulses_cut()
            and (
                axis.measured()
                or (axis.knows() and self._now > self.healing.sound_since + GLANCE_S)
            )
        )

    def has_healed(self) -> bool:
        """Return whether it has been back on the sun for long enough to be sure."""
        return self.healing.healed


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
