"""One axis: what stands in its way, and what a perfect tracker could know of its angle."""

from collections.abc import Mapping
from typing import Any

from simulator import build
from simulator.world import AXES, World, feedback_of, leans, tilts

from .demand import NEVER
from .pose import Pose
from .recording import Gear

# The promise: under way so soon after a short obstacle, and after any other.
SHORT_S, QUICK_S, SLOW_S = 30, 60, 300
# A tracker at rest reads its sensors about as often.
GLANCE_S = 330
RETRY_S = 3600
# At rest for so long, an axis has arrived and been measured.
REST_S = 10
# How near to its pose it must come; and how near if it has nothing but its running time to go by.
POSE_DEG, RECKONED_DEG = 3, 10
# That holds for a motor whose speed is within this share of what it was.
RECKONED_SPEED = 0.081
# The hard stop lies so far beyond flat.
PAST_FLAT_DEG = 4.1
STEPPER_DPS = 6
# These make a stow harder, and not impossible.
HINDRANCES = "i2c_stuck", "step_loss", "pulse_loss", "pulse_drift", "speed_factor"


class Doubt:
    """The most by which a count can be wrong, wherever since a reference it was last set."""

    def __init__(self, miscounted_deg: float) -> None:
        self._low = self._high = miscounted_deg
        self.deg = 0.0

    def add(self, miscounted_deg: float) -> None:
        """Take the present miscount."""
        self._low, self._high = min(self._low, miscounted_deg), max(self._high, miscounted_deg)
        self.deg = self._high - self._low


class Axis:
    """It reads the world that it is given, which its owner keeps up to date."""

    def __init__(self, name: str, world: World, settings: Mapping[str, Any], gear: Gear) -> None:
        built = build.axis(world, name)
        self.name, self.index, self.gear, self._world = name, AXES.index(name), gear, world
        self.travel = built.travel
        self._pose = Pose(name, world, settings, built.travel)
        self.pose_deg = self._pose.deg
        self.is_dc = "motor" in built.settings
        usual = built.settings.get("duty_percent", 10)
        self.duty: int = settings.get(f"{name}_duty_percent", usual) if self.is_dc else 100
        self._actuator = "actuator" in built.settings
        self._blind = "tilt_feedback" in built.settings
        self._timed = "timed" in built.settings
        self.has_pulses = self.is_dc and not (self._blind or self._timed)
        self._wires = (
            f"{name}_potentiometer" if feedback_of(world, name) == "potentiometer" else None
        )
        self._measurable = (
            tilts(world, name)
            and world["tilt_sensor"]
            and not any(world["hard_iron_ut"] + world["base_iron_ut"])
            # On a vehicle, the sensor cannot tell a jam from a slope.
            and not settings.get("mobile")
        )
        self._by_compass = bool(world["compass"]) and not tilts(world, name)
        self._span_deg = built.engine["high_deg"] - built.engine["low_deg"]
        whole_way = build.STROKE_MM if self._actuator else self._span_deg
        self._crossing_s = whole_way / built.engine.get("dc_speed", STEPPER_DPS) / 0.9
        self._ends_deg = built.engine["low_deg"], built.engine["high_deg"]
        self.home = "low" if built.settings["home_deg"] == self._ends_deg[0] else "high"
        self.turns_for_the_slope = self._pose.leverage < 1
        self.has_a_flat_end = name == "secondary" and not leans(world)
        self.ends_at_pose = self.pose_deg is not None and self.travel[1] - self.pose_deg < 1

        self.blocked_since = self._hindered_since = NEVER
        self._free_since = -NEVER
        self._troubles: dict[str, tuple[object, float]] = {}
        # When it was last given cause to start, and by when it must have.
        self.asked_at, self.start_by = -NEVER, -NEVER
        self.started_at = self.driven_at = self.moved_at = -NEVER
        self.slipped_at = self.switch_mended_at = self.bus_mended_at = -NEVER
        # A miscount that a switch has shown while the other one's wire was broken.
        self.overlooked_deg = 0.0
        self._in_bursts = False
        self.cut_off = False  # by an actuator's own end switch, so that it draws no current
        self.last_off_deg, self.nearest_deg = 0.0, NEVER  # from its pose, in this park
        self.slipped_deg = 0.0  # since the park began
        self.was_under_way = False  # when it began
        # When it was last driven at either end, and until when its running time told a wrong tale.
        self.at_an_end_at = self.misled_until = -NEVER
        self._sees_since = 0.0 if self.sees() else NEVER
        self._measured = self._fooled = self._seems_broken = False
        self._doubt, self._doubt_since_end = Doubt(gear.miscounted_deg), Doubt(0)
        self._counted, self._counted_at = False, NEVER
        self._doubt_since_home: Doubt | None = None  # while it has had no cause to drop its count
        self._met_home = False  # and not the far end, when it last met one
        self._woke_on_a_switch = self._is_on_a_switch()
        self._doubt_before_end, self._met_at = self._doubt, -NEVER

    def sees(self) -> bool:
        """Return whether the tilt sensor or a potentiometer can show its angle."""
        if self._wires and self._world[self._wires] == "ok":
            return True
        return bool(self._measurable and not self._world["i2c_stuck"])

    def reckons(self) -> bool:
        """Return whether it has nothing but its running time and its ends to go by."""
        return self._timed and not self.sees()

    def pose_within_deg(self) -> float:
        """Return how near to its pose it must come."""
        return RECKONED_DEG if self._timed and not (self.sees() or self.ends_at_pose) else POSE_DEG

    def measured(self) -> bool:
        """Return whether that sensor has had the chance to, since anything upset it."""
        return self._measured

    def knows(self) -> bool:
        """Return whether a tracker has no reason to search for its angle."""
        return self._measured or (self._counted and self._doubt.deg < 1 and not self._timed)

    def has_a_true_count(self) -> bool:
        """Return whether its count has stayed right, and been kept, since it last homed."""
        return self._doubt_since_home is not None and self._doubt_since_home.deg < 0.5

    def nearer_end(self) -> str:
        """Return "low" or "high"."""
        return "low" if self.gear.deg < sum(self.travel) / 2 else "high"

    def unsound(self, end: str) -> str | None:
        """Return "stuck" or "dead" for a switch that is."""
        if not self._actuator:
            for kind in "stuck", "dead":
                if self._world[f"{kind}_switch"] == f"{self.name}_{end}":
                    return kind
        return None

    def seeks_its_flat_end(self) -> bool:
        """Return whether it is between its pose and an end that it needs, or was homing at."""
        assert self.pose_deg is not None
        return (
            self.has_a_flat_end
            and (self.was_under_way or not self.sees())
            and self.gear.deg > self.pose_deg
        )

    def is_past_a_bad_switch(self) -> bool:
        """Return whether it is beyond flat, where a switch that seemed sound would have told."""
        bad = self.unsound("high") == "dead" or (self.distrusts_a_switch() and not self.sees())
        return self.has_a_flat_end and bad and 0 < self.gear.deg - 90 < PAST_FLAT_DEG

    def distrusts_a_switch(self) -> bool:
        """Return whether a wire is broken, or a switch that is truly tripped may seem so.

        It does if its wire was mended meanwhile, or if it could not be left.
        """
        return self._seems_broken or "stuck" in (self.unsound("low"), self.unsound("high"))

    def is_trapped(self) -> bool:
        """Return whether it has had no count since it woke with both switches tripped."""
        other = "high" if self.nearer_end() == "low" else "low"
        return self._woke_on_a_switch and self.unsound(other) == "stuck"

    def gropes(self, now: float) -> bool:
        """Return whether it has cause to try a switch, or can move only by whole tries."""
        bad_switch = self.unsound("low") or self.unsound("high")
        return bool(bad_switch) or now < self.switch_mended_at + QUICK_S or self.pulses_cut()

    def lost(self) -> bool:
        """Return whether nothing is left that could tell it where it has moved to."""
        if self.sees():
            return False
        no_switch = bool(self.unsound("low") and self.unsound("high"))
        return self._blind or self.pulses_cut() or (no_switch and not self._counted)

    def pulses_cut(self) -> bool:
        """Return whether it moves without the pulses that it should give."""
        return self.has_pulses and self._world["pulse_loss"] > 0.9

    def doubt_deg(self) -> float:
        """Return by how much its count may be wrong with nothing to show for it."""
        if self._fooled:
            return NEVER
        # Only a search runs further than the travel, and a search knows that it has failed.
        if not self.is_dc and self._doubt.deg > self._span_deg + 10:
            return 0
        return self._doubt.deg * (1.25 if self._actuator else 1)

    def excused_deg(self) -> float:
        """Return how far from its pose even a perfect tracker could be left."""
        if self.sees():
            return 0
        if self.ends_at_pose and not self.unsound("high") and not self._fooled:
            return self.slipped_deg
        return NEVER if self.lost() else self.doubt_deg() * self._pose.leverage

    def search_s(self) -> float:
        """Return the time for a run over the whole travel and a little more."""
        world = self._world
        pace = world["speed_factor"] if self.is_dc else max(0.01, 1 - world["step_loss"])
        return float(self._crossing_s * (1 + 25 / self._span_deg) / pace)

    def way_s(self) -> float:
        """Return the time to find an end, prove it and go to any angle."""
        way_s = 3 * self.search_s()
        if self._by_compass and self._world["pulse_drift" if self.is_dc else "step_loss"]:
            way_s *= 3  # it searches anew, as often as it heeds a compass that finds it astray
        if self.pulses_cut():  # which looks like a motor that has to be spared
            return 10 * way_s + SLOW_S
        if self._in_bursts and not self.sees():
            return 10 * way_s
        return way_s + SLOW_S * bool(self.unsound("low") or self.unsound("high"))

    def off_deg(self, primary_deg: float | None = None) -> float:
        """Return how far it is from its pose, or from the flattest that the other axis allows."""
        return self._pose.off_deg(self.gear.deg, primary_deg)

    def ask(self, now: float, within_s: float) -> None:
        """Give it cause to start, or to start anew."""
        self.asked_at, self.start_by = now, max(self.start_by, now + within_s)

    def pass_time(self, now: float) -> None:
        """Come to the present, with nothing having changed."""
        if now >= self._counted_at:
            self._counted, self._counted_at, self._doubt = True, NEVER, self._doubt_since_end
            if self._met_home:
                self._doubt_since_home = self._doubt
            if self._in_bursts:  # its time was not up, and it now has the usual time from here
                self._in_bursts = False
                self.ask(now, QUICK_S)
            self.overlooked_deg *= self.distrusts_a_switch()
        if not self._measured and now >= self.driven_at + REST_S:
            self._measured = now >= max(self._sees_since, self.slipped_at) + GLANCE_S or (
                self.moved_at > max(self._sees_since, self.slipped_at)
            )

    def look(self, now: float, gear: Gear) -> None:
        """Take the truth."""
        before, self.gear = self.gear, gear
        at_an_end = not self._ends_deg[0] + 0.1 < gear.deg < self._ends_deg[1] - 0.1
        self._woke_on_a_switch &= self._is_on_a_switch()
        self.cut_off = self._actuator and at_an_end and gear.deg == before.deg
        if gear.driven_s > before.driven_s:
            self.started_at = now if now > self.driven_at + 2 else self.started_at
            self.driven_at = now
            if at_an_end:
                self.at_an_end_at = now
            if gear.deg != before.deg:
                self.moved_at = now
        if gear.ends_met > before.ends_met:
            self._met_home = self.nearer_end() == self.home
        if gear.crashes > before.crashes:
            self._doubt_since_home = None
        if at_an_end and self.unsound(self.nearer_end()) == "dead":
            self._counted = False  # a switch that is not where it was counted looks like a slip
        for doubt in self._doubt, self._doubt_since_end, self._doubt_since_home:
            if doubt:
                doubt.add(gear.miscounted_deg)
        if gear.ends_met > before.ends_met and not self._blind:
            if self.distrusts_a_switch():
                self.overlooked_deg = max(self.overlooked_deg, self.doubt_deg())
            self._fooled = self._seems_broken = False
            self._counted, self._doubt_since_end = False, Doubt(gear.miscounted_deg)
            if not self._actuator:
                if self._counted_at == NEVER:
                    self._doubt_before_end = self._doubt
                self._doubt, self._met_at = Doubt(gear.miscounted_deg), now
                # With the other wire broken, either of two tripped switches may be the true one.
                self._counted_at = NEVER if self.distrusts_a_switch() else now + REST_S
            else:  # An end stop is as silent as a jam, until a stroke has proved it.
                self._counted_at = now + self.way_s() + RETRY_S * (self._doubt.deg > 1)

    def interrupt(self) -> None:
        """End any finding of an end that is under way."""
        self._counted_at = NEVER

    def restart(self, now: float, *, cold: bool) -> None:
        """Take a reset, or a start that has lost the RAM."""
        self.interrupt()
        self._woke_on_a_switch |= cold and self._is_on_a_switch()
        if cold or now < self.driven_at + 3:
            self._counted, self._doubt_since_home = False, None

    def change(self, now: float, change: Mapping[str, Any], *, stopped: bool) -> None:
        """Take a change, which the world already has."""
        world = self._world
        blocked = (
            stopped
            or not (world["power"] and world["motor_supply"])
            or world["weak_supply"]
            or world["jam"] in (self.name, "both")
        )
        if blocked and self.blocked_since == NEVER:
            self.blocked_since = now
            self.interrupt()
            if now > self._free_since + QUICK_S:  # or else it is the same obstacle
                self._hindered_since = now
        elif not blocked and self.blocked_since < NEVER:
            # A stepper that nothing watches cannot tell that it is free, and is still spared.
            self._in_bursts |= not self.is_dc and now > self._hindered_since + QUICK_S
            self._seems_broken |= self._is_on_a_switch() and not (self.is_dc or self.sees())
            if self._actuator:  # which, stalled where it counts on its end stop, takes it for that
                self.slipped_deg = max(self.slipped_deg, self.doubt_deg())
            self.blocked_since, self._free_since = NEVER, now
            self.ask(now, QUICK_S if now < self._hindered_since + SHORT_S else SLOW_S)
        if change.get("reset"):
            self.ask(now, QUICK_S)
        if slip := change.get("slip_deg" if self.index == 0 else "secondary_slip_deg"):
            self.slipped_at, self._measured = now, False
            self.slipped_deg += abs(slip)
            self.ask(now, GLANCE_S)
        if "base_iron_ut" in change and self._by_compass:  # to which that looks like a slip
            self.interrupt()
            self._counted, self._doubt_since_home = False, None
        self._take_hindrances(now)
        unfelt = world["jam"] in (self.name, "both") or not world["motor_supply"]
        if self.reckons() and (unfelt or abs(world["speed_factor"] - 1) > RECKONED_SPEED):
            self.misled_until = NEVER
        else:
            self.misled_until = min(self.misled_until, now)
        if not self.sees() or not world["power"]:
            self._sees_since, self._measured = NEVER, False
        elif self._sees_since == NEVER:
            self._sees_since = now

    def _is_on_a_switch(self) -> bool:
        return not self.travel[0] - 1 < self.gear.deg < self.travel[1] + 1

    def _take_hindrances(self, now: float) -> None:
        present = {key: self._world[key] for key in HINDRANCES}
        present |= {end: self.unsound(end) for end in ("low", "high")}
        if self._wires:
            present["wires"] = self._world[self._wires] != "ok"
        for key, value in present.items():
            old, since = self._troubles.setdefault(key, (value, -NEVER))
            if value != old:
                self._troubles[key] = value, now
                # A wire that mends while a search backs away from it is just like the switch.
                self._fooled |= old == "stuck" and now < self.driven_at + 1
                if "stuck" in (old, value) and now < self.driven_at + 1:
                    self._doubt_since_home = None  # as is one that breaks in a search
                self._seems_broken |= old in ("stuck", "dead") and self._is_on_a_switch()
                # And a switch whose wire breaks as it is met never lets go, to say where it is.
                if value == "stuck" and now < self._met_at + REST_S:
                    self._doubt = self._doubt_before_end
                if key in ("low", "high") and old:
                    self.switch_mended_at = now
                if key == "i2c_stuck" and old:
                    self.bus_mended_at = now
                ended = not value or (key == "speed_factor" and value == 1)
                self.ask(now, SLOW_S if ended and now >= since + SHORT_S else QUICK_S)
                self.interrupt()
