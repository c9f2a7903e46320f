"""Judges one case, and shrinks it if it fails."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from pathlib import Path
from typing import Any

from simulator.scenario import parse

from .cases import SHORT_S, Case, pair, sequence, sequence_at_a_dead_switch
from .findings import Breach
from .judge import judged
from .seasons import DAY_S, season

# A failing scenario is cut off so long after its last breach.
AFTERMATH_S = 60
RANDOM = {"sequence": sequence, "dead": sequence_at_a_dead_switch, "season": season}


@dataclass(frozen=True, slots=True)
class Verdict:
    """With breaches, `scenario` is the file that shows them."""

    name: str
    tracker: str
    breaches: tuple[Breach, ...]
    checks: dict[str, int]
    limits: set[str]
    scenario: dict[str, Any] | None


def named(name: str) -> Case:
    """Return a pair of the sweep, or a random case of the kind that the name begins with."""
    return RANDOM.get(name.partition(".")[0], pair)(name)


def _simpler(case: Case) -> Iterator[Case]:
    """Yield the case with a later start, then with one spell fewer, then with one shorter."""
    for days in 0.25, 1, 3, 10:
        if (skipped_s := round(case.duration_s - days * DAY_S)) > DAY_S / 4:
            spells = tuple(
                replace(spell, start_s=start_s, length_s=spell.end_s - skipped_s - start_s)
                for spell in case.spells
                if spell.end_s - skipped_s > (start_s := max(1, spell.start_s - skipped_s)) - 1e-6
            )
            start = case.start + timedelta(seconds=skipped_s)
            yield replace(case, start=start, spells=spells, duration_s=days * DAY_S)
    if case.duration_s > 3 * DAY_S:  # each try would take too long
        return
    for index in range(len(case.spells)):
        yield replace(case, spells=case.spells[:index] + case.spells[index + 1 :])
    for index, spell in enumerate(case.spells):
        if spell.end_s - spell.start_s > 2 * SHORT_S:
            for length_s in SHORT_S, round(spell.length_s / 2):
                shorter = (replace(spell, length_s=length_s),)
                yield replace(case, spells=case.spells[:index] + shorter + case.spells[index + 1 :])


def _cut_short(case: Case, breaches: dict[str, Breach]) -> Case:
    last_s = max(breach.at_s for breach in breaches.values())
    end_s = min(case.duration_s, round(last_s + AFTERMATH_S))
    spells = tuple(spell for spell in case.spells if spell.start_s < end_s)
    return replace(case, duration_s=end_s, spells=spells)


def shrunk(case: Case, kind: str, engine: str = "native", image: Path | None = None) -> Case:
    """Return the case with as few and as short spells as still give this kind of breach."""
    while smaller := next(
        (
            each
            for each in _simpler(case)
            if kind in judged(parse(each.scenario(engine)), image).breaches
        ),
        None,
    ):
        case = smaller
    return case


def verdict(
    name: str, engine: str = "native", image: Path | None = None, *, shrink: bool = False
) -> Verdict:
    """Play the case of this name."""
    case = named(name)
    judge = judged(parse(case.scenario(engine)), image, until_healed=case.until_healed)
    tracker = f"{case.image}.{case.build.name}"
    if not (breaches := judge.breaches):
        return Verdict(name, tracker, (), judge.checks, judge.limits, None)
    if shrink:
        kind = next(iter(breaches))
        case = shrunk(_cut_short(case, {kind: breaches[kind]}), kind, engine, image)
        breaches = judged(parse(case.scenario(engine)), image).breaches
    scenario = _cut_short(case, breaches).scenario(engine)
    return Verdict(name, tracker, tuple(breaches.values()), judge.checks, judge.limits, scenario)
