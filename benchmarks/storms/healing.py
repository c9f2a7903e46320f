"""Whether a tracker is back on the sun in calm weather, once nothing keeps it away."""

from collections.abc import Mapping
from typing import Any

from simulator.scenario import Scenario
from simulator.world import CHANGING, World

from .axis import RECKONED_DEG, REST_S, RETRY_S, Axis
from .demand import NEVER, Demand
from .findings import Findings
from .motor import DUTY_SPAN_S
from .recording import Gear
from .sun import lost_deg

ON_THE_SUN_DEG, SUN_CHECK_S = 5, 200
# A tracker that follows the sun so closely for so long has healed before its time.
CLOSE_DEG, HEALED_S = 2, 600
DAY_S = 86_400
# A count that gains more than this share of each way out is no longer one to track by.
BEARABLE_DRIFT = 0.03
WEATHER = {"wind_ms", "speed_kmh"}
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
# With anything else, a count may go wrong before the first reading after homing, which is trusted.
TRUE_STANDARD = {"i2c_stuck": False, "step_loss": 0, "pulse_drift": 0}
# After any other action, a tracker in calm weather may have been told to be off the sun.
ROUTINE = "stop", "release_stop", "clear_fault", "set_time", "reorient", "report_wind"


class Healing:
    """It reads the world, the demand and the axes that it is given, which the judge keeps."""

    def __init__(
        self, scenario: Scenario, world: World, demand: Demand, axes: list[Axis], found: Findings
    ) -> None:
        self._scenario, self._world, self._demand = scenario, world, demand
        self._axes, self._found = axes, found
        self.sound_since = self._able_since = -NEVER
        self.tracking_since = NEVER  # on the sun at each look, and with no cause to leave it
        self.healed = False  # for long enough to be sure
        self._check_at = 0.0
        self._upset_at = self._unchecked_until = self._tracked_at = -NEVER
        self._left_alone = True

    def order(self, action: str) -> None:
        """Take an action."""
        self._left_alone &= action in ROUTINE

    def change(
        self, now: float, change: Mapping[str, Any], *, restart: bool, stopped: bool
    ) -> None:
        """Take a change, which the world already has."""
        if change.keys() & UNNOTICED:
            self._upset_at = now
        spoils = not self._is(TRUE_STANDARD)
        self._unchecked_until = NEVER if spoils else min(now, self._unchecked_until)
        if stopped or not self._is(SOUND):
            self.sound_since = NEVER
        elif self.sound_since == NEVER or restart or any("slip" in key for key in change):
            self.sound_since = now
        homeless = any(axis.unsound(axis.home) for axis in self._axes)
        # On a vehicle, the compass gives the base's heading.
        misguided = self._scenario.settings.get("mobile") and any(self._world["base_iron_ut"])
        if stopped or homeless or misguided or not self._is(ABLE):
            self._able_since = NEVER
        elif self._able_since == NEVER or change.keys() - WEATHER:
            self._able_since = now
        self.tracking_since, self.healed = NEVER, False

    def _is(self, world: Mapping[str, object]) -> bool:
        return all(self._world[key] == value for key, value in world.items())

    def _due_at(self) -> float:
        """Return from when, with no further change, the tracker must be back on the sun."""
        tried_at = max(self._able_since + RETRY_S, self._demand.allowed_until, 0)
        return tried_at + self._homing_s()

    def _homing_s(self) -> float:
        """Return the time to home, and to get back to the sun."""
        # A motor may have to cool first.
        cooling_s = DUTY_SPAN_S * any(axis.duty < 100 for axis in self._axes)
        # The sensors may call for three more homing runs, as long as its pulses drift.
        runs = 4 if self._world["pulse_drift"] else 1
        return runs * (sum(axis.way_s() for axis in self._axes) + cooling_s)

    def check(self, now: float, gears: tuple[Gear, ...]) -> None:
        """Look at the panel outside a park."""
        scenario, axes = self._scenario, self._axes
        if now < max(self._check_at, self._able_since, self._demand.allowed_until):
            return
        if not self._left_alone or any(now < axis.driven_at + REST_S for axis in axes):
            return  # it may be turning back, or homing
        due = now >= self._due_at()
        self._check_at = min(now + SUN_CHECK_S, NEVER if due else self._due_at())
        time = scenario.start.timestamp() + now
        off_deg = lost_deg(time, self._world, scenario.settings, axes, [gear.deg for gear in gears])
        # A panel that merely rests may be near the sun by chance, but it does not move with it.
        follows = any(now < axis.moved_at + 2 * SUN_CHECK_S for axis in axes)
        tracks = off_deg is not None and off_deg < CLOSE_DEG and follows
        self.tracking_since = min(now, self.tracking_since) if tracks else NEVER
        self._tracked_at = now if tracks else self._tracked_at
        self.healed = now >= self.tracking_since + HEALED_S
        if off_deg is not None and (due or self.healed):
            self._found.count("healings" if self.sound_since < NEVER else "healings in trouble")
            self._check_near(now, off_deg)

    def _check_near(self, now: float, off_deg: float) -> None:
        axes, found = self._axes, self._found
        reckons = any(axis.reckons() for axis in axes)
        unseen_deg = sum(axis.doubt_deg() for axis in axes if not axis.sees())
        if off_deg <= (RECKONED_DEG if reckons else ON_THE_SUN_DEG) + unseen_deg:
            return
        drift = abs(self._world["pulse_drift"])
        runs_into_its_end = any(now < a.at_an_end_at + RETRY_S for a in axes if not a.sees())
        # At any hour, a drift may have added up to so much that the sensors call for homing.
        homes = any(self._tracked_at < a.at_an_end_at for a in axes)
        mends = homes and now < self._tracked_at + RETRY_S + self._homing_s()
        unchecked = self._unchecked_until < now < self._unchecked_until + DAY_S
        if reckons and (now < self._upset_at + DAY_S or self._world["speed_factor"] != 1):
            found.limits.add("timed axis off the sun until night")
        elif drift > BEARABLE_DRIFT or (drift and (runs_into_its_end or mends)):
            found.limits.add("off the sun while its pulses drift")
        elif unchecked and off_deg - CLOSE_DEG <= sum(a.doubt_deg() for a in axes) < NEVER:
            found.limits.add("miscount overlooked until night")
        else:
            found.breach("not healed", now, f"{off_deg:.0f}° off the sun")
