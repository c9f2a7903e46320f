"""When the world calls for the panel to be stowed or stopped, whatever the tracker thinks."""

import math
from collections.abc import Mapping
from typing import Any

from simulator.world import World

from .recording import Order

NEVER = math.inf
# Within this share of the limit a tracker may decide either way. It resumes under three quarters.
MARGIN, LULL = 0.05, 0.7
# Cups that fall silent in an instant in this much wind may be taken for torn off.
FRESH_MS = 3
HEARING_S = 5
TRAVELLING_KMH = 12
# A receiver is given this long to find its fix again.
LOST_FIX_S = 120
# After a restart a hold may end late by so much, since it is stored too long to spare the EEPROM.
STORED_SLACK_S = 1200
COASTING_S = 30


class Hold:
    """One cause of a park, which lasts for a time after the tracker could last sense it."""

    def __init__(self, lasts_s: float, hearing_s: float = HEARING_S) -> None:
        self._lasts_s, self._hearing_s = lasts_s, hearing_s
        self._sensed_since, self._expires = NEVER, -NEVER
        self.since, self.until = NEVER, -NEVER

    def sensed_for(self, now: float) -> float:
        """Return for how long the tracker has been able to sense it without a break."""
        return now - self._sensed_since

    def update(self, now: float, *, present: bool, sensed: bool) -> None:
        """Take the new state of the cause. While it is present, a hold outlasts any power cut."""
        if self._sensed_since < NEVER and not sensed:
            if self.sensed_for(now) >= self._hearing_s:
                self._expires = now + self._lasts_s - HEARING_S
            elif now < self.since:
                self.since, self.until = NEVER, -NEVER
            self._sensed_since = NEVER
        if self.until == NEVER and not present:
            self.until = max(now, self._expires)
        if sensed and self._sensed_since == NEVER:
            self._sensed_since = now
            if now >= self.until:
                self.since = now + self._hearing_s
        if present and (sensed or now < self.until):
            self.until = NEVER


class Demand:
    """Follows the world and the orders. What a tracker cannot know is not demanded of it."""

    def __init__(self, world: World, settings: Mapping[str, Any]) -> None:
        self._limit_ms = settings.get("wind_stow_ms", 14)
        # A voltage that is never 0 in a sound wire shows a cut at any time.
        self._live_zero = world["anemometer_kind"] == "voltage" and world["anemometer_zero_v"] > 0.2
        self._mobile = settings.get("mobile", False)
        hold_s, standstill_s = settings.get("wind_hold_s", 1200), settings.get("standstill_s", 600)
        self._linger_s = max(hold_s, standstill_s * self._mobile) + COASTING_S
        self._wind, self._travel = Hold(hold_s), Hold(standstill_s)
        self._lost_fix = Hold(HEARING_S, LOST_FIX_S)
        self._ordered = {"wind": Hold(HEARING_S, 0), "travel": Hold(HEARING_S, 0)}
        self._holds = self._wind, self._travel, self._lost_fix, *self._ordered.values()
        self._maybe_ordered = {"wind"} if settings.get("remote_wind_required") else set()
        self._cut_at, self._torn, self._maybe_torn = NEVER, False, False
        self._restarted = False
        self._world = world
        # None while it is not known whether a stop or its release arrived.
        self.stopped: bool | None = False
        self.stopped_since = NEVER
        # Until then a tracker may hold a park, though it need not.
        self.allowed_until = self._linger_s if self._mobile else -NEVER
        self.allowed_since = 0.0
        self.change(0, restart=False)

    def since(self, now: float) -> float:
        """Return since when the panel has had to be stowed, or NEVER if it need not be."""
        found = NEVER
        for hold in self._holds:
            if hold.since <= now < hold.until and hold.since < found:
                found = hold.since
        return found

    def note_restart(self, now: float, *, cold: bool = False) -> None:
        """Take a start of the tracker, after which it goes by the holds that it had stored."""
        if cold and self._torn and now < self._cut_at + HEARING_S:
            self._torn = False  # it had no time to notice, and has forgotten how fast they turned
            self._sense(now, awake=True)
        if now < self.allowed_until:
            self._restarted = True
            self.allowed_until = max(self.allowed_until, now + self._linger_s + STORED_SLACK_S)

    def change(self, now: float, *, restart: bool) -> None:
        """Take the world as it is now."""
        world = self._world
        if restart:
            self.note_restart(now)
            self._sense(now, awake=False)
        self._sense(now, awake=world["power"])
        if world["emergency"] and world["power"] and not self.stopped:
            self.stopped, self.stopped_since = True, now
        self._allow(now)

    def order(self, order: Order) -> None:
        """Take an action."""
        reason, now = order.data.get("reason"), order.at_s
        if order.action == "stop" and not self.stopped:
            self.stopped, self.stopped_since = order.confirmed or None, order.done_s
        elif order.action == "release_stop" and self.stopped is not False:
            self.stopped = False if order.confirmed else None
        elif order.action == "clear_fault":
            self._torn, self._cut_at = False, NEVER
        elif order.action == "report_wind":
            self._maybe_ordered.add("reported")
        elif order.action in ("park", "resume"):
            for name, hold in self._ordered.items():
                if reason in (name, "all") or order.data.get("all"):
                    held = order.action == "park" and order.confirmed
                    held &= "duration" not in order.data
                    hold.update(order.done_s if held else now, present=held, sensed=held)
                    if order.action == "park":
                        self._maybe_ordered.add(name)
                    elif order.confirmed:
                        self._maybe_ordered.discard(name)
        self.change(now, restart=False)

    def _sense(self, now: float, *, awake: bool) -> None:
        world = self._world
        gale = world["wind_ms"] > self._limit_ms * (1 + MARGIN)
        if world["anemometer"] == "ok" or self._live_zero:
            self._cut_at, self._torn, self._maybe_torn = NEVER, False, False
        elif self._cut_at == NEVER and not self._maybe_torn:
            self._cut_at = now
            self._maybe_torn = now < self.allowed_until or world["wind_ms"] > FRESH_MS
            self._torn = gale and self._wind.sensed_for(now) >= HEARING_S
        elif not world["power"] and now < self._cut_at + 2 * HEARING_S:
            self._torn = False  # it had no time to notice
        # Cups that are torn off say "gale" until they turn again.
        heard = gale if world["anemometer"] == "ok" else self._live_zero
        self._wind.update(now, present=heard or self._torn, sensed=heard and awake)
        if self._mobile:
            driving = world["speed_kmh"] > TRAVELLING_KMH and world["gps"]
            self._travel.update(now, present=driving, sensed=driving and awake)
            self._lost_fix.update(now, present=not world["gps"], sensed=awake and not world["gps"])

    def _allow(self, now: float) -> None:
        world = self._world
        if (
            (world["wind_ms"] > self._limit_ms * LULL and world["anemometer"] == "ok")
            or (self._live_zero and world["anemometer"] == "cut")
            or self._maybe_torn
            or self._maybe_ordered
            or (self._mobile and (world["speed_kmh"] or not world["gps"] or not world["power"]))
            # With no power and no clock, a hold does not run.
            or (now < self.allowed_until and not world["power"])
        ):
            if now >= self.allowed_until:
                self.allowed_since, self._restarted = now, False
            self.allowed_until = NEVER
        elif self.allowed_until == NEVER:
            self.allowed_until = now + self._linger_s + STORED_SLACK_S * self._restarted
