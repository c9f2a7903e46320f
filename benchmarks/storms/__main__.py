"""Judges a seeded sample of the sweep, or all of it, and prints the failures by kind."""

import argparse
import json
import math
import random
import re
import sys
import time
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from simulator.engine import BUILD, ENGINES
from simulator.scenario import load
from simulator.world import ScenarioError

from .cases import pair_names
from .judge import judged
from .sweep import Verdict, verdict

SHOWN = 4
PROGRESS_S = 30


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks.storms", description=__doc__)
    add = parser.add_argument
    add("files", nargs="*", type=Path, help="scenarios to judge in place of the sweep")
    add("-n", "--count", type=int, help="how many cases; default: all pairs, or else 1000")
    add("-k", "--only", action="append", default=[], help="a pattern that each name must hold")
    add("--without", default="$^", help="a pattern that no name may hold")
    for flag, kind, what in (
        ("--sequences", "sequence", "sequences"),
        ("--dead-switch", "dead", "sequences beside a dead switch"),
        ("--seasons", "season", "tenths of a year"),
    ):
        about = f"random {what} in place of pairs"
        add(flag, dest="kind", action="store_const", const=kind, help=about)
    add("--minutes", type=float, default=math.inf, help="stop after so long")
    add("--shrink", action="store_true", help="leave out of a failure what it does not need")
    add("--seed", type=int, default=1)
    add("--skip", type=int, default=0, help="start after so many cases of that seed")
    add("--jobs", type=int, default=1)
    add("--engine", choices=ENGINES, default="native")
    add("--hex", type=Path, help="for the avr engine, another firmware than the shipped one")
    add("--folder", type=Path, default=BUILD / "storms", help="for the scenarios that fail")
    return parser


def _names(options: argparse.Namespace) -> list[str]:
    if options.kind:
        numbers = range(options.skip, options.skip + (options.count or 1000))
        return [f"{options.kind}.{options.seed}.{number}" for number in numbers]
    names = [
        name
        for name in pair_names()
        if all(re.search(each, name) for each in options.only)
        and not re.search(options.without, name)
    ]
    random.Random(options.seed).shuffle(names)
    return names[options.skip :][: options.count]


def _report(verdicts: list[Verdict], folder: Path) -> None:
    by_kind = defaultdict(list)
    for each in verdicts:
        for breach in each.breaches:
            by_kind[breach.kind].append((each, breach))
    for kind, found in sorted(by_kind.items(), key=lambda item: -len(item[1])):
        parts = Counter(
            part
            for each, _ in found
            for part in set(re.findall("[a-z_]+", f"{each.tracker}.{each.name}"))
        )
        print(f"{kind}: {len(found)}; mostly", *(f"{p} {n}" for p, n in parts.most_common(9)))
        for each, breach in found[:SHOWN]:
            print(f"  {folder / each.name}.json at {breach.at_s:.0f} s: {breach.detail}")


def _tally(verdicts: list[Verdict], of: int) -> str:
    checks = sum((Counter(each.checks) for each in verdicts), Counter[str]())
    failed = sum(bool(each.breaches) for each in verdicts)
    checked = ", ".join(f"{count} {what}" for what, count in checks.items())
    limits = Counter(limit for each in verdicts for limit in each.limits)
    met = "".join(f"; {limit}: {count}" for limit, count in sorted(limits.items()))
    return f"{len(verdicts)} of {of} cases played, {failed} failed; checked {checked}{met}"


def _sweep(options: argparse.Namespace) -> bool:
    names, verdicts = _names(options), list[Verdict]()
    judge = partial(verdict, engine=options.engine, image=options.hex, shrink=options.shrink)
    options.folder.mkdir(parents=True, exist_ok=True)
    begun = shown = time.monotonic()
    with ProcessPoolExecutor(options.jobs) as pool:
        for each in pool.map(judge, names, buffersize=4 * options.jobs):
            verdicts.append(each)
            if each.breaches:
                (options.folder / f"{each.name}.json").write_text(json.dumps(each.scenario) + "\n")
            if (now := time.monotonic()) > shown + PROGRESS_S:
                shown = now
                print("  ", _tally(verdicts, len(names)), file=sys.stderr)
            if now > begun + 60 * options.minutes:
                pool.shutdown(cancel_futures=True)
                break
    _report(verdicts, options.folder)
    print(_tally(verdicts, len(names)))
    return bool(verdicts) and not any(each.breaches for each in verdicts)


def _judge_files(options: argparse.Namespace) -> bool:
    holds = True
    for path in options.files:
        try:
            breaches = judged(load(path), options.hex).breaches.values()
        except ScenarioError as error:
            sys.exit(f"error: {path}: {error}")
        found = (f"{each.kind} at {each.at_s:.0f} s: {each.detail}" for each in breaches)
        print(f"{path}:", "; ".join(found) or "holds")
        holds &= not breaches
    return holds


if __name__ == "__main__":
    given = _parser().parse_args()
    if given.hex and not given.files:
        given.engine = "avr"
    sys.exit(not (_judge_files(given) if given.files else _sweep(given)))
