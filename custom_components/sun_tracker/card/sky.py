"""What the card's sky chart draws: the paths of one day, and the reach of the travel."""

import math
from datetime import UTC, date, datetime
from itertools import pairwise
from typing import Any

from ..tracker import Part, Settings
from ..tracker.energy.sky import Sun
from ..tracker.geometry import mount
from ..tracker.geometry.almanac import next_start_and_stop
from ..tracker.geometry.reflection import halfway
from ..tracker.geometry.vectors import Direction
from ..tracker.readings import angle_between, is_mirror, target_of

DAY_S = 86_400
STEP_S = 300
SECONDS_PER_DEGREE = 240
OUTLINE_STEP_DEG = 4
# As in the firmware, a pose that comes so near to a direction faces it.
REACHED_DEG = 0.11


def solar_date(time: float, settings: Settings) -> date:
    """Return the site's date by mean solar time, so that no time zone cuts a day in two."""
    return datetime.fromtimestamp(time + settings.longitude * SECONDS_PER_DEGREE, UTC).date()


def _sun(time: float, settings: Settings) -> Direction:
    north, east, up = Sun.at(time, settings.latitude, settings.longitude).direction
    elevation = math.degrees(math.atan2(up, math.hypot(north, east)))
    if elevation > -1:  # Sæmundsson's refraction
        elevation += 1.02 / 60 / math.tan(math.radians(elevation + 10.3 / (elevation + 5.11)))
    return math.degrees(math.atan2(east, north)) % 360, elevation


def _rounded(direction: Direction) -> Direction:
    return round(direction[0], 2), round(direction[1], 2)


def _at_work(sun: Direction, settings: Settings) -> dict[str, Any]:
    """Return where it faces. A mirror that cannot light its target takes the safe pose."""
    wanted = halfway(sun, target_of(settings)) if is_mirror(settings) else sun
    panel = mount.facing(settings, *mount.tracking_pose(settings, *wanted or sun))
    if not is_mirror(settings) or (wanted and angle_between(*wanted, *panel) < REACHED_DEG):
        return {"panel": _rounded(panel)}
    azimuth = panel[0] if settings.wind_park_azimuth < 0 else settings.wind_park_azimuth
    safe = mount.nearest_pose(settings, azimuth, settings.wind_park_elevation)
    return {"panel": _rounded(mount.facing(settings, *safe)), "out_of_reach": True}


def _samples(day: date, settings: Settings) -> list[dict[str, Any]]:
    midnight = datetime(day.year, day.month, day.day, tzinfo=UTC).timestamp()
    first = round((midnight - settings.longitude * SECONDS_PER_DEGREE) / STEP_S) * STEP_S
    samples, changes_at, working = [], -math.inf, False
    for time in range(first, first + DAY_S + 1, STEP_S):
        sun = _sun(time, settings)
        if time >= changes_at:
            start, stop = (
                t.timestamp() if t else math.inf for t in next_start_and_stop(time, settings)
            )
            changes_at, working = min(start, stop), stop < start
        sample = {"time": time, "sun": _rounded(sun), "panel": None}
        samples.append(sample | _at_work(sun, settings) if working else sample)
    return samples


def _reach(settings: Settings) -> list[Direction]:
    """Walk round the edge of the travel, or with one axis from end to end."""
    low, high = settings.primary_min_deg, settings.primary_max_deg
    bottom, top = settings.secondary_min_deg, settings.secondary_max_deg
    axes = mount.axes(settings)
    if Part.SECONDARY not in axes:
        corners = [(end, settings.secondary_held_deg) for end in (low, high)]
    elif Part.PRIMARY not in axes:
        corners = [(settings.primary_held_deg, end) for end in (bottom, top)]
    else:
        corners = [(low, bottom), (high, bottom), (high, top), (low, top), (low, bottom)]
    poses = corners[:1]
    for (a, b), (c, d) in pairwise(corners):
        steps = math.ceil(math.hypot(c - a, d - b) / OUTLINE_STEP_DEG)
        poses += [(a + (c - a) * i / steps, b + (d - b) * i / steps) for i in range(1, steps + 1)]
    return [_rounded(mount.facing(settings, *pose)) for pose in poses]


def sky(day: date, settings: Settings) -> dict[str, Any]:
    """Return a solar day. Outside the working hours a sample has no panel."""
    return {"date": day.isoformat(), "samples": _samples(day, settings), "reach": _reach(settings)}
