"""The known limits that leave a panel off its pose, or crash it. docs/simulator.md lists them."""

from simulator.scenario import Scenario
from simulator.world import World

from .axis import GLANCE_S, POSE_DEG, REST_S, Axis
from .demand import NEVER, Demand
from .healing import DAY_S
from .pose import slope_deg
from .sun import is_low

# A blind run overshoots.
DETOUR_DEG = 7
# A timed axis whose pose is at an end stop can be driven there anew, and arrives this soon.
PRESSING_S = 600
STRAYED = "strayed under 7° with a bad switch or no pulses"
MISLED = "timed stow misled by an obstacle or a far slower motor"
PAST_FLAT = "past flat to its end, on a slope"
TURNTABLE_IN_DOUBT = "off by the slope while the turntable is in doubt"
PRESSED_ON = "crash past a dead flat switch, in a stow"
NO_WITNESS = "crash at a bad switch, with no true count"
THROWN = "crash by the slip itself"


class Limits:
    """It reads the world, the demand and the axes that it is given, which the judge keeps."""

    def __init__(self, scenario: Scenario, world: World, demand: Demand, axes: list[Axis]) -> None:
        self._scenario, self._world, self._demand, self._axes = scenario, world, demand, axes

    def met_by(self, axis: Axis, off_deg: float, now: float) -> str | None:
        """Return the limit that explains why an axis is so far from its pose."""
        if axis.is_past_a_bad_switch():
            return "4° past flat behind a bad switch"
        if not axis.sees() and (limit := _for_lack_of_a_sensor(axis, off_deg)):
            return limit
        if self._misjudges_the_slope(axis, off_deg):
            return TURNTABLE_IN_DOUBT
        return self.deceives(axis, now)

    def deceives(self, axis: Axis, now: float) -> str | None:
        """Return the limit by which a timed axis takes itself to be in its pose."""
        if self.misled(axis, now):
            return MISLED
        if self._trusts_the_night(axis, now):
            return "timed night pose misled, and then trusted in a gale"
        return None

    def misled(self, axis: Axis, now: float) -> bool:
        """Return whether, in this park, a timed axis has met what it had no means to notice."""
        # A stop keeps it from being driven there.
        if axis.ends_at_pose and min(now, axis.blocked_since) > axis.misled_until + PRESSING_S:
            return False
        return axis.reckons() and axis.misled_until >= self._demand.allowed_since

    def explains_a_crash(self, axis: Axis, end: str, now: float) -> str | None:
        """Return why neither a switch, nor the count, nor a sensor could keep it from a stop."""
        miscounts = axis.is_dc and (self._world["pulse_loss"] or self._world["pulse_drift"])
        has_looked = now >= max(axis.slipped_at, axis.bus_mended_at) + GLANCE_S
        if axis.sees() and has_looked and not miscounts:
            return None
        if now < axis.slipped_at + 2:
            return THROWN
        dead = axis.unsound(end) == "dead" or now < axis.switch_mended_at + REST_S
        if not dead:
            astray = axis.lost() or axis.doubt_deg() > 2
            return NO_WITNESS if axis.distrusts_a_switch() and astray else None
        if not axis.has_a_true_count() or axis.distrusts_a_switch():
            return NO_WITNESS
        # A slip looks the same, and would leave the panel up if it did not go on.
        stows = axis.has_a_flat_end and end == "high" and now < self._demand.allowed_until
        return PRESSED_ON if stows else None

    def _misjudges_the_slope(self, axis: Axis, off_deg: float) -> bool:
        """Return whether the turntable cannot tell which way the base slopes under this axis."""
        turntable = self._axes[0]
        astray = turntable.lost() or turntable.doubt_deg() > POSE_DEG
        stuck = turntable.blocked_since < NEVER and not (turntable.knows() or axis.sees())
        return (
            turntable.turns_for_the_slope
            and axis is not turntable
            and (astray or stuck)
            and off_deg < 2 * slope_deg(self._world)
        )

    def _trusts_the_night(self, axis: Axis, now: float) -> bool:
        """Return whether a timed axis was misled on its way to bed, and has lain there since."""
        since = self._demand.allowed_since
        return (
            axis.reckons()
            and axis.driven_at < since
            and axis.misled_until > max(axis.driven_at - axis.way_s(), now - DAY_S)
            and is_low(self._scenario.start.timestamp() + since, self._world)
        )


def _for_lack_of_a_sensor(axis: Axis, off_deg: float) -> str | None:
    if off_deg <= POSE_DEG + axis.overlooked_deg:
        return "slip overlooked beside a broken wire"
    if axis.is_trapped():
        return "both switches tripped, and no count"
    if off_deg < DETOUR_DEG and axis.pulses_cut():
        return STRAYED
    return None
