"""The check of count against sensors, through days of tracking: what it finds, and what not."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import product
from typing import Any

from simulator import build
from simulator.rig import Rig, commissioned
from simulator.sensors import calibration
from simulator.world import complete
from tracker import Fault, Part
from tracker.bearings.gearing_check import GearingCheck

from ..progress import counted

SITE = {"latitude": 48.62, "longitude": 22.3}
DAYS = {"summer": "2027-06-21", "spring": "2027-03-21", "winter": "2027-12-21"}
LOOK_S = 290


@dataclass(frozen=True)
class Story:
    """`changes` come at their hours. `wrong` is an axis, and its stated ratio over the true one."""

    world: Mapping[str, Any] = field(default_factory=dict)
    settings: Mapping[str, object] = field(default_factory=dict)
    changes: Mapping[float, Mapping[str, Any]] = field(default_factory=dict)
    wrong: tuple[Part, float] | None = None
    figure: str = "steps_per_turn"


LEVEL = {"base_pitch": 0, "base_roll": 0}
TRUE: dict[str, Any] = calibration(complete(SITE))
AGED = {"x_tilt_offset_mg": 8, "z_tilt_offset_mg": -8, "x_compass_offset_ut": 0.3}
INNOCENT = {
    "sensors that have drifted": Story(settings={key: TRUE[key] + AGED[key] for key in AGED}),
    "nothing wrong": Story(),
    "a base that slopes unknown": Story({"base_pitch": 4, "base_roll": -3}, LEVEL),
    "a wrong heading": Story({"base_heading": 195}, {"base_heading": 180}),
    "a wrong axis tilt": Story({"mount": "single_axis", "axis_tilt": 20}, {"axis_tilt": 14}),
    "play in the gears": Story({"backlash_deg": 2}),
    "one slip": Story(changes={6: {"slip_deg": 2.5, "secondary_slip_deg": -2.5}}),
    "one large slip": Story(changes={8: {"slip_deg": -12}}),
    "a slip of one axis": Story({"mount": "single_axis"}, changes={8: {"slip_deg": 2.5}}),
    "a base that settles": Story(changes={h: {"base_roll": h / 8} for h in range(4, 20)}),
    "iron that comes and goes": Story(
        changes={h: {"base_iron_ut": [3 * (h % 2), -2 * (h % 2), 0]} for h in range(4, 40, 3)}
    ),
    "a vehicle": Story(
        {"gps": True},
        {"mobile": True},
        {h: {"base_heading": 180 + 2 * h, "base_pitch": h % 5} for h in range(4, 40)},
    ),
    "actuators": Story({"mount": "tip_tilt", "drive": "dc_actuator"}),
    "slewing drives": Story({"drive": "dc_slew"}),
}
SENSORS: dict[str, dict[str, Any]] = {
    "both sensors": {},
    "a compass": {"tilt_sensor": False},
    "a tilt sensor": {"compass": None},
}
GUILTY = {
    f"{mount}, {axis}, {sensors}, {factor}": Story(
        {"mount": mount, **SENSORS[sensors]}, wrong=(axis, factor)
    )
    for (mount, axis, sensors), factor in product(
        (
            ("azimuth_elevation", Part.PRIMARY, "both sensors"),
            ("azimuth_elevation", Part.PRIMARY, "a compass"),
            ("azimuth_elevation", Part.SECONDARY, "both sensors"),
            ("azimuth_elevation", Part.SECONDARY, "a tilt sensor"),
            ("tip_tilt", Part.PRIMARY, "a tilt sensor"),
            ("single_axis", Part.PRIMARY, "a tilt sensor"),
            ("elevation_only", Part.SECONDARY, "a tilt sensor"),
        ),
        (0.95, 1.05, 1.1),
    )
} | {
    f"an actuator, {figure}, {factor}": Story(
        {"mount": "single_axis", "drive": "dc_actuator"}, {}, {}, (Part.PRIMARY, factor), figure
    )
    for figure, factor in (("panel_arm_mm", 1.05), ("pulses_per_mm", 0.95))
}


def play(story: Story, season: str, days: float) -> tuple[dict[Part, float], float, bool]:
    """Return the first verdict if any, after how many hours it came, and whether homing failed."""
    start = datetime.fromisoformat(DAYS[season]).replace(tzinfo=UTC)
    world, settings = SITE | dict(story.world), dict(story.settings)
    if story.wrong:
        axis, factor = story.wrong
        true: Any = build.settings(complete(world)).get(f"{axis}_{story.figure}", 160_000)
        settings[f"{axis}_{story.figure}"] = round(true * factor, 3 if true < 100 else None)
    with Rig(commissioned("native", start, world, settings)) as rig:
        check, changes = GearingCheck(rig.tracker), dict(story.changes)

        async def follow() -> None:
            while rig.engine.time_s < days * 86_400 and not check.wrong:
                for hour in [hour for hour in changes if hour * 3600 <= rig.engine.time_s]:
                    rig.machine.change(**changes.pop(hour))
                await asyncio.sleep(LOOK_S)
                await rig.tracker.refresh()
                await check.look()

        rig.do(follow())
        return check.wrong, rig.engine.time_s / 3600, Fault.HOMING_TIMEOUT in rig.status().faults


def report(every: int, days: float) -> None:
    """Play one in so many of the stories, in each season."""
    complaints, hours, errors, never_homed, missed = [], [], [], 0, 0
    stories = list(product((INNOCENT | GUILTY).items(), DAYS))[::every]
    for (name, story), season in counted(stories, "stories"):
        found, after_h, unhomed = play(story, season, days)
        if story.wrong and unhomed and not found:  # it never tracks, and has a repair for that
            never_homed += 1
        elif story.wrong and season == "winter" and not found:  # the sun's path is short
            missed += 1
        elif list(found) != ([story.wrong[0]] if story.wrong else []):
            complaints.append(f"{name}, {season}: {found}")
        elif story.wrong:
            hours.append(after_h)
            if story.figure == "steps_per_turn":
                errors.append(abs(found[story.wrong[0]] / story.wrong[1] - 1))
    print(f"{len(stories)} stories, {len(hours)} with a wrong ratio that was found")
    print(f"{never_homed} with one that kept it from homing, {missed} missed in winter")
    if errors:
        median_h = sorted(hours)[len(hours) // 2]
        print(f"median {median_h:.0f} h, at most {max(hours):.0f} h; within {max(errors):.1%}")
    print(f"{len(complaints)} wrong", *complaints, sep="\n")
    assert not complaints
