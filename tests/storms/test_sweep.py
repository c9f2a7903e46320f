"""A seeded sample of what scripts/bench plays in full, and each failure that this has found."""

import subprocess
import sys
import zlib
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks.storms.cases import pair_names
from benchmarks.storms.judge import judged
from benchmarks.storms.seasons import DAY_S, season
from benchmarks.storms.sweep import verdict
from simulator.engine import ROOT
from simulator.scenario import load, parse
from tests.storms.helpers import GALE, scenario

FOUND = sorted((Path(__file__).parent / "found").glob("*.json"))
UNMENDED = sorted((Path(__file__).parent / "unmended").glob("*.json"))
RELEASED = "ababfb7:custom_components/sun_tracker/firmware/sun_tracker.hex"


def holds(names, engine="native"):
    verdicts = [verdict(name, engine) for name in names]
    assert [(each.name, each.breaches) for each in verdicts if each.breaches] == []
    return sum((Counter(each.checks) for each in verdicts), Counter())


@pytest.mark.parametrize("path", FOUND, ids=lambda path: path.stem)
def test_what_a_sweep_once_found_stays_mended(path):
    assert not judged(load(path)).breaches


@pytest.mark.xfail(strict=True, raises=AssertionError, reason="docs/safety.md has these gaps")
@pytest.mark.parametrize("path", UNMENDED, ids=lambda path: path.stem)
def test_what_a_sweep_has_found_and_is_yet_to_be_mended(path):
    assert not judged(load(path)).breaches


@pytest.mark.parametrize("part", range(4))
def test_pairs_of_troubles_around_a_gale(part):
    # Each name is drawn on its own, so a new trouble or build does not change the rest.
    names = sorted(pair_names(), key=lambda name: zlib.crc32(name.encode()))
    checks = holds(names[part:320:4])
    assert min(checks["stows"], checks["healings"]) > 60
    assert checks["warnings"]


def test_random_sequences_under_the_sanitizers():
    assert holds([f"sequence.1.{n}" for n in range(12)], "sanitized")["stows"] > 5


def test_random_sequences_beside_a_dead_switch():
    assert holds([f"dead.1.{n}" for n in range(20)])["stows"] > 10


def test_days_of_random_weather_and_faults():
    case = season("season.1.1")
    gale = next(spell for spell in case.spells if spell.world.get("wind_ms", 0) > 15)
    judge = judged(parse(replace(case, duration_s=gale.start_s + 7 * DAY_S).scenario()))
    assert not judge.breaches
    assert judge.checks["stows"]


def test_the_judge_fails_the_first_release_and_not_this_one(tmp_path):
    shown = subprocess.run(["git", "show", RELEASED], cwd=ROOT, capture_output=True, check=False)
    if shown.returncode:
        pytest.skip("this checkout lacks the history that holds the first release")
    (released := tmp_path / "released.hex").write_bytes(shown.stdout)
    events = {20: {"stuck_switch": "primary_low"}, 25: GALE}
    near_home = {"max_rotation": 20, "primary_deg": -19}
    played = scenario("single_axis-stepper-bare", 460, events, near_home, engine="avr")
    assert "left up" in judged(played, released).breaches
    assert not judged(replace(played, duration_s=120)).breaches


def test_the_command_line_names_a_bad_file_and_tallies_a_sample(tmp_path):
    def run(*words):
        command = [sys.executable, "-m", "benchmarks.storms", "--folder", tmp_path, *words]
        return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)

    done = run("-n", "2", "-k", "stepper-sensors.clock", "-k", "iron")
    assert (done.returncode, done.stdout[:29]) == (0, "2 of 2 cases played, 0 failed")
    done = run(tmp_path / "absent.json")
    assert (done.returncode, "absent.json: cannot read the file" in done.stderr) == (1, True)
