"""Scenarios to judge: every pair of troubles around a gale, and random sequences of them."""

import random
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import cache
from itertools import permutations, product
from typing import Any

from .builds import BUILDS, BY_NAME, SITE, Build, fitted_out, images_for
from .troubles import BEARABLE, BREEZE_MS, GALE_MS, Spell, events_of, troubles_of

TIMINGS = "before", "during", "after"
HOMED_S = 400
# Under the promise's 30 s; and long enough for the motor to have to be spared.
SHORT_S, LONG_S = 20, 1500
# Long enough for the slowest mount to stow, and then for any to be back on the sun.
STOWING_S, HEALING_S = 1100, 5700
HOLD_S = 60
# The share of bearable troubles that last, and of pairs that go on once the tracker has healed.
NEVER_ENDING, PLAYED_TO_THE_END = 0.3, 0.1


@dataclass(frozen=True, slots=True)
class Case:
    """A tracker, and what befalls it."""

    name: str
    image: str
    build: Build
    start: datetime
    spells: tuple[Spell, ...]
    duration_s: float
    hold_s: int = HOLD_S
    until_healed: bool = False  # it may end once the tracker is back on the sun

    def scenario(self, engine: str = "native") -> dict[str, Any]:
        """Return it as a scenario file has it."""
        world = SITE | {"wind_ms": BREEZE_MS} | self.build.world
        return {
            "engine": engine,
            "image": self.image,
            "start": self.start.strftime("%Y-%m-%dT%H:%M:%SZ"),
            "duration_s": self.duration_s,
            "sample_s": 10,
            "world": world,
            "settings": {"wind_hold_s": self.hold_s} | self.build.settings,
            "events": [e for e in events_of(self.spells, world) if e["at_s"] <= self.duration_s],
        }


def trackers() -> list[tuple[str, Build]]:
    """Return each build on each image that can serve it."""
    return [(image, built) for built in BUILDS for image in images_for(built.name)]


def pair_names() -> Iterator[str]:
    """Yield the names of the whole sweep: image.build.first.second.timing.

    The images that serve a build link the same code for it, so they share its cases among them.
    """
    for built in BUILDS:
        images = images_for(built.name)
        for troubles, timing in product(permutations(_troubles(built.name), 2), TIMINGS):
            name = ".".join((built.name, *troubles, timing))
            yield f"{images[zlib.adler32(name.encode()) % len(images)]}.{name}"


@cache
def _troubles(build_name: str) -> dict[str, dict[str, Any]]:
    return troubles_of(BY_NAME[build_name])


def _near_home(built: Build) -> dict[str, float]:
    """Return a pose from which homing is soon over. A power cut has it home from anywhere."""
    if built.world["mount"] in ("single_axis", "tip_tilt"):
        return {"primary_deg": -55, "secondary_deg": -55}
    return {
        "primary_deg": -185,
        "secondary_deg": 5 if built.world["drive"] == "dc_actuator" else 85,
    }


def _start(chance: random.Random) -> datetime:
    """Mostly by day, so that healing shows; else around sunset, at night or at dawn."""
    hours = chance.randint(7, 26) / 2 if chance.random() < 0.8 else chance.randint(35, 52) / 2
    return datetime(2027, 6, 21, tzinfo=UTC) + timedelta(hours=hours)


def _alarm(built: Build, chance: random.Random) -> dict[str, Any]:
    driving = built.world.get("gps") and chance.random() < 0.5
    return {"speed_kmh": 80} if driving else {"wind_ms": GALE_MS}


def varied(trouble: dict[str, Any], chance: random.Random) -> dict[str, Any]:
    """Return the trouble, one way or the other if it has a direction."""
    signed = "slip_deg", "secondary_slip_deg", "pulse_drift"
    return {k: v * chance.choice((-1, 1)) if k in signed else v for k, v in trouble.items()}


def pair(name: str) -> Case:
    """Return a case of the sweep. Its name also seeds how long each trouble lasts, and the hour."""
    image, build_name, first, second, timing = name.split(".")
    chance, troubles = random.Random(name), _troubles(build_name)
    # What is fitted goes by the hour, so that a sweep has few trackers to set up.
    start = _start(chance)
    built = fitted_out(BY_NAME[build_name], image, random.Random(f"{build_name} {start}"))
    if built.world.get("feedback") != "potentiometer":
        built = replace(built, world=built.world | _near_home(built))
    spells, at_s = [], HOMED_S + chance.uniform(0, 300)
    for trouble in first, second:
        length_s = chance.choice((SHORT_S, LONG_S, LONG_S))
        spells.append(Spell(at_s, length_s, varied(troubles[trouble], chance)))
        at_s += chance.choice([gap_s for gap_s in (2, 8, 40, 400) if gap_s < length_s])
    over_s = max(spell.end_s for spell in spells)
    gale_s = {
        "before": spells[0].start_s - chance.choice((4, 8, 150)),
        "during": spells[1].start_s + chance.choice((2, 100) if length_s == LONG_S else (2, 6)),
        "after": over_s + chance.choice((5, 100, 700)),
    }[timing]
    calm_s = max(gale_s, over_s) + STOWING_S
    spells.append(Spell(gale_s, calm_s - gale_s, _alarm(built, chance)))
    end_s = round(max(calm_s + 600, over_s + HEALING_S))
    for index, trouble in enumerate((first, second)):
        if BEARABLE.fullmatch(trouble) and chance.random() < NEVER_ENDING:
            spells[index] = replace(spells[index], length_s=end_s)
    whole = chance.random() < PLAYED_TO_THE_END
    return Case(name, image, built, start, tuple(spells), end_s, until_healed=not whole)


def sequence(name: str) -> Case:
    """Return the run of troubles and gales that a name seeds."""
    chance = random.Random(name)
    return _sequence_on(*chance.choice(trackers()), name, chance)


def sequence_at_a_dead_switch(name: str) -> Case:
    """Return such a run on a tracker with a dead switch at either end, once it is sent home."""
    chance = random.Random(name)
    image, built = chance.choice([each for each in trackers() if _dead_switches(each[1])])
    case = _sequence_on(image, built, name, chance)
    dead, after_s = chance.choice(_dead_switches(built)), chance.uniform(0, LONG_S)
    later = [replace(each, start_s=each.start_s + HOMED_S + after_s) for each in case.spells]
    # A moment on the other switch has it home. The dead one mends before the last gale is over.
    other = dead.replace("low", "high") if "low" in dead else dead.replace("high", "low")
    spells = (
        Spell(HOMED_S, later[-1].end_s - HOMED_S - SHORT_S, {"dead_switch": dead}),
        Spell(HOMED_S + 1, 1, {"stuck_switch": other}),
        *later,
    )
    return replace(case, spells=spells, duration_s=round(case.duration_s + HOMED_S + after_s))


def _dead_switches(built: Build) -> list[str]:
    troubles = _troubles(built.name).values()
    return [each["dead_switch"] for each in troubles if "dead_switch" in each]


def _sequence_on(image: str, built: Build, name: str, chance: random.Random) -> Case:
    built = fitted_out(built, image, chance)
    troubles = list(troubles_of(built).values())
    spells, at_s = [], chance.choice((1.0, 20.0, HOMED_S))
    for _ in range(chance.randint(4, 12)):
        length_s = chance.choice((3, SHORT_S, 45, 400, LONG_S, 3000))
        if chance.random() < 0.3:
            spells.append(Spell(at_s, length_s + 600, _alarm(built, chance)))
        else:
            spells.append(Spell(at_s, length_s, varied(chance.choice(troubles), chance)))
        at_s += chance.choice((1, 5, 15, 60, 400, 1500)) * chance.uniform(0.5, 1.5)
    spells.append(Spell(at_s, STOWING_S, _alarm(built, chance)))
    end_s = round(max(spell.end_s for spell in spells) + HEALING_S)
    return Case(name, image, built, _start(chance), tuple(spells), end_s)
