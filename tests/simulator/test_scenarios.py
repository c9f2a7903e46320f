import json
import subprocess
import sys
from itertools import pairwise

import pytest

from benchmarks.reference import error_deg, spa
from simulator.engine import ROOT
from simulator.player import machine_for, play
from simulator.rig import Rig
from simulator.scenario import load, parse
from simulator.world import ScenarioError

BASE = {
    "start": "2027-06-21T08:00:00Z",
    "duration_s": 600,
    "world": {"latitude": 48.62, "longitude": 22.3},
}
CASES = ROOT.parent / "shared/cases"


def run(path):
    command = [sys.executable, "-m", "simulator", "run", path]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)


def test_the_documented_example_plays(tmp_path):
    text = (ROOT / "docs/simulator.md").read_text().split("```json")[1].split("```")[0]
    (path := tmp_path / "day.json").write_text(text)
    done = run(path)
    samples = [json.loads(line) for line in done.stdout.splitlines()]
    assert (done.returncode, done.stderr, len(samples)) == (0, "", 1441)
    reasons = {sample["state"]["park_reason"] for sample in samples}
    assert (reasons, samples[-1]["crashes"]) == ({"none", "wind", "snow"}, 0)


def test_both_engines_agree():
    events = [{"at_s": 100, "action": "jog", "data": {"axis": "elevation", "degrees": -5}}]
    native, avr = (
        list(play(parse(BASE | {"engine": engine, "duration_s": 120, "events": events}), print))[-1]
        for engine in ("native", "avr")
    )
    assert native["state"]["mode"] == avr["state"]["mode"] == "manual"
    for key in "true_azimuth", "true_elevation":
        assert native[key] == pytest.approx(avr[key], abs=0.02)


def test_a_preview_and_either_name_of_an_axis():
    hours = {"date": "2027-03-20", "start_time": "10:00", "end_time": "11:00", "minutes": 4}
    events = [
        {"at_s": 100, "action": "preview", "data": hours},
        {"at_s": 110, "action": "preview", "data": {"start_time": "noon"}},
        {"at_s": 120, "action": "preview", "data": {"minutes": "3"}},
        {"at_s": 500, "action": "jog", "data": {"axis": "secondary", "degrees": -5}},
    ]
    reports = []
    samples = list(play(parse(BASE | {"events": events}), reports.append))
    assert ["start_time must be" in reports[0], "minutes must be" in reports[1]] == [True, True]
    assert [samples[i]["state"]["mode"] for i in (4, 8, 10)] == ["preview", "tracking", "manual"]
    # At the equinox's noon the sun is as far from the zenith as the site is from the equator.
    assert samples[4]["true_elevation"] == pytest.approx(90 - BASE["world"]["latitude"], abs=1)


def test_a_refused_action_is_reported_and_the_run_goes_on():
    events = [
        {"at_s": 200, "action": "park", "data": {"reason": "snow"}},
        {"at_s": 300, "action": "point", "data": {"azimuth": 90, "elevation": 40}},
        {"at_s": 310, "action": "relocate", "data": {"latitude": 91, "longitude": 0}},
        {"at_s": 400, "world": {"power": False}},
    ]
    reports = []
    samples = list(play(parse(BASE | {"events": events}), reports.append))
    assert "point: refused: parked for snow" in reports[0]
    assert "latitude must be" in reports[1]
    assert (samples[6]["state"]["mode"], samples[-1]["state"]) == ("parked", None)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"duraton_s": 1}, "duraton_s"),
        ({"start": "2027-06-21"}, "time zone"),
        ({"sample_s": 0}, "sample_s"),
        ({"world": {"latitude": 1}}, "longitude"),
        ({"world": BASE["world"] | {"wind": 3}}, "wind"),
        ({"settings": {"period": 60}}, "period"),
        ({"settings": {"period_s": 9}}, "period_s"),
        ({"events": [{"at_s": 1, "action": "dance"}]}, "dance"),
        ({"events": [{"at_s": 1, "action": "park", "data": {"why": 1}}]}, "why"),
        ({"events": [{"at_s": 1, "world": {"compass": None}}]}, "compass"),
        ({"events": [{"at_s": 601, "action": "park"}]}, "at_s"),
    ],
)
def test_a_mistake_is_named(change, named):
    with pytest.raises(ScenarioError, match=named):
        parse(BASE | change)


@pytest.mark.parametrize("content", [None, b"", b"[]", b"\xff\xfe{", b'{"start": 1, "start": 2}'])
def test_a_bad_file_is_one_line_of_error(tmp_path, content):
    if content is not None:
        (tmp_path / "bad.json").write_bytes(content)
    done = run(tmp_path / "bad.json")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)


@pytest.mark.skipif(not CASES.is_dir(), reason="the outside field cases are not here")
@pytest.mark.parametrize(
    "name",
    ["sydney-winter", "quito-equinox", "midnight-sun", "boot-in-a-gale", "clock-junk", "power-cut"],
)
def test_a_field_case_stays_on_the_sun_or_at_its_park(name):
    scenario = load(CASES / f"{name}.json")
    samples = list(play(scenario, pytest.fail))
    assert samples[-1]["crashes"] == 0
    starts = [event["at_s"] for event in scenario.events if event.get("world", {}).get("power")]
    still = [
        a for a, b in pairwise(samples) if a["state"] and b["state"] and b["at_s"] > 100
        if not a["moving"] and not b["moving"]
        if not any(0 <= a["at_s"] - at_s < 5 for at_s in starts)  # while it reads its sensors
    ]  # fmt: skip
    assert still
    for sample in still:
        site = scenario.world["latitude"], scenario.world["longitude"]
        if sample["state"]["park_reason"] == "snow":
            assert sample["true_elevation"] <= 30
        elif sample["state"]["mode"] in ("parked", "fault"):
            assert sample["true_elevation"] > 89.9
        elif sample["state"]["mode"] == "tracking" and sample["state"]["sun_elevation"] > 10:
            sun = spa([scenario.start.timestamp() + sample["at_s"]], *site)
            assert error_deg(sun, [sample["true_azimuth"]], [sample["true_elevation"]])[0] < 0.7


@pytest.mark.parametrize("engine", ["native", "avr"])
@pytest.mark.parametrize(
    ("more", "optional"),
    [
        ({}, False),
        ({"events": [{"at_s": 9, "action": "configure", "data": {"mobile": "yes"}}]}, False),
        ({"image": "full"}, True),
        ({"settings": {"mobile": True}}, True),
        ({"events": [{"at_s": 9, "world": {"gps": True}}]}, True),
        ({"events": [{"at_s": 9, "world": {"front_panel": True}}]}, True),
        ({"events": [{"at_s": 9, "action": "configure", "data": {"mobile": True}}]}, True),
    ],
)
def test_the_tracker_has_the_smallest_image_for_all_that_is_to_come(engine, more, optional):
    with Rig(machine_for(parse(BASE | {"engine": engine} | more))) as rig:
        assert rig.status().exposed is False
        assert bool(rig.tracker.modules & {"gps", "front_panel"}) == optional
        assert rig.tracker.settings.keys == ("front_panel" in str(more))
