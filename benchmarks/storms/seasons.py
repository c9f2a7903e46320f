"""A tenth of a year in the life of a fixed tracker, with random weather and random faults."""

import math
import random
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

from .builds import fitted_out
from .cases import Case, trackers, varied
from .troubles import Spell, troubles_of

HOUR_S, DAY_S = 3600, 86_400
YEAR_S = 365.25 * DAY_S
SEASON_S = YEAR_S / 10
# Far worse than any real site, so that they meet often.
DAYS_BETWEEN_STORMS, DAYS_BETWEEN_FAULTS, FAULTS_IN_A_STORM = 6, 4, 2


def _between(chance: random.Random, shortest_s: float, longest_s: float) -> float:
    """As likely to be seconds as minutes or hours."""
    return round(math.exp(chance.uniform(math.log(shortest_s), math.log(longest_s))), 1)


def _weather(chance: random.Random) -> Iterator[tuple[Spell, bool]]:
    """Yield spells of steady wind from end to end, and whether each begins a storm."""
    at_s = 0.0
    while at_s < SEASON_S:
        stormy = chance.random() < 6 * HOUR_S / (DAYS_BETWEEN_STORMS * DAY_S)
        for gust in range(chance.randint(1, 12) if stormy else 1):
            if stormy:
                speed_ms = chance.uniform(8 if gust else 15, 35)
                length_s = _between(chance, 30, 3 * HOUR_S)
            else:
                speed_ms = min(9, chance.weibullvariate(4, 2))
                length_s = round(chance.uniform(1, 11) * HOUR_S)
            yield Spell(at_s, length_s, {"wind_ms": round(speed_ms, 1)}), stormy and not gust
            at_s += length_s


def season(name: str) -> Case:
    """Return the season that a name seeds."""
    chance = random.Random(name)
    image, built = chance.choice([each for each in trackers() if not each[1].world.get("gps")])
    site = {"latitude": round(chance.uniform(0, 68), 2), "longitude": chance.randint(-180, 180)}
    built = fitted_out(built, image, chance)
    built.world.update(site)
    if "wind_park_azimuth" not in built.settings and chance.random() < 0.3:
        built.world["latitude"] *= -1
    weather = list(_weather(chance))
    count = round(SEASON_S / DAY_S / DAYS_BETWEEN_FAULTS)
    onsets = [chance.uniform(0, SEASON_S) for _ in range(count)]
    for spell, begins in weather:
        for _ in range(FAULTS_IN_A_STORM * begins):
            apart_s = chance.choice((-1, 1)) * _between(chance, 1, 3 * HOUR_S)
            onsets.append(max(1, spell.start_s + apart_s))
    troubles = list(troubles_of(built).values())
    faults = (
        Spell(at_s, _between(chance, 3, 2 * DAY_S), varied(chance.choice(troubles), chance))
        for at_s in onsets
    )
    start = datetime(2027, 1, 1, tzinfo=UTC) + timedelta(seconds=chance.randrange(int(YEAR_S)))
    spells = (*(spell for spell, _ in weather), *faults)
    return Case(name, image, built, start, spells, SEASON_S, hold_s=1200)
