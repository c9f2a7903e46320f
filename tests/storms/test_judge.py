"""Each of the judge's checks can fail: the tracker is sound, but the judge hears another story."""

from dataclasses import replace

import pytest

from benchmarks.storms import sweep
from benchmarks.storms.cases import pair
from benchmarks.storms.findings import Breach
from benchmarks.storms.judge import Judge, judged
from benchmarks.storms.limits import NO_WITNESS, PRESSED_ON
from benchmarks.storms.recording import Change, Look, Recording, Told
from benchmarks.storms.troubles import Spell
from simulator.world import ScenarioError
from tests.storms.helpers import GALE, scenario

SLEW, ACTUATOR = "single_axis-dc_slew-sensors", "single_axis-dc_actuator-bare"


def breaches(played, hidden=(), claimed=None, forged=lambda entry: entry):
    """The judge does not hear of the `hidden` keys, and hears of changes that are only claimed."""
    judge, claimed = Judge(played), sorted((claimed or {}).items())
    for entry in Recording(played):
        while claimed and claimed[0][0] <= entry.at_s:
            judge.take(Change(*claimed.pop(0)))
        if not isinstance(entry, Change) or not entry.world.keys() & set(hidden):
            judge.take(forged(entry))
    return set(judge.breaches)


def forging(from_s, **rates):
    """Add so much a second to the primary axis's record, and turn each status into a look."""
    last = None

    def forged(entry):
        nonlocal last
        if isinstance(entry, Look):
            last = entry
        if not isinstance(entry, Look | Told):
            return entry
        gear, for_s = last.gears[0], max(0, entry.at_s - from_s)
        more = {key: getattr(gear, key) + rate * for_s for key, rate in rates.items()}
        return Look(entry.at_s, last.brown_outs, (gear._replace(**more), last.gears[1]))

    return forged


def telling(exposed):
    return lambda entry: replace(entry, exposed=exposed) if isinstance(entry, Told) else entry


def test_an_ordinary_stow_holds():
    assert breaches(scenario(SLEW, 900, {400: GALE})) == set()


def test_a_panel_that_could_move_and_stays_up_is_no_less_a_breach_for_a_fault():
    played = scenario(SLEW, 1200, {300: {"jam": "primary"}, 400: GALE})
    assert breaches(played, forged=telling(True)) >= {"false warning"}
    assert "left up" not in breaches(played)
    assert "left up" in breaches(played, claimed={350: {"jam": None}})


def test_a_gale_that_the_tracker_sleeps_through():
    played = scenario(SLEW, 900, {}, settings={"period_s": 3600})
    assert breaches(played, claimed={400: GALE}) == {"late", "left up"}


def test_a_stow_that_ends_too_soon():
    played = scenario(SLEW, 900, {300: GALE, 500: {"wind_ms": 1}}, settings={"wind_hold_s": 30})
    found = breaches(played, hidden=["wind_ms"], claimed={300: GALE})
    assert found >= {"left its pose", "made worse"}


def test_cups_that_were_cut_before_the_gale_excuse_it_and_cups_torn_off_by_it_do_not():
    played = scenario(SLEW, 1200, {})
    assert breaches(played, claimed={300: {"anemometer": "cut"}, 400: GALE}) == set()
    assert "left up" in breaches(played, claimed={400: GALE, 410: {"anemometer": "cut"}})


def test_a_slip_that_nothing_shows_excuses_its_own_size_and_no_more():
    played = scenario("single_axis-stepper-bare", 1200, {300: {"slip_deg": -10}, 400: GALE})
    assert breaches(played) == set()

    def unrecorded(entry):
        if not isinstance(entry, Look):
            return entry
        return replace(entry, gears=(entry.gears[0]._replace(miscounted_deg=0), entry.gears[1]))

    assert "left up" in breaches(played, forged=unrecorded)


@pytest.mark.parametrize(
    ("kind", "build", "events", "rates"),
    [
        ("crash", SLEW, {}, {"crashes": 1}),
        ("hard reversal", SLEW, {}, {"hard_reversals": 1}),
        ("moved while stopped", SLEW, {350: "stop"}, {"driven_s": 0.1}),
        ("duty", ACTUATOR, {}, {"driven_s": 0.2}),
        ("not spared", SLEW, {350: {"jam": "primary"}, 360: GALE}, {"driven_s": 0.15}),
        ("not spared", SLEW, {}, {"driven_s": 0.15, "pushed_s": 0.15}),
    ],
)
def test_what_a_motor_must_not_be_put_through(kind, build, events, rates):
    played = scenario(build, 2500, events)
    assert kind not in breaches(played, forged=forging(400))
    assert kind in breaches(played, forged=forging(400, **rates))


def test_a_board_that_keeps_browning_out():
    def sagging(entry):
        return replace(entry, brown_outs=entry.at_s // 10) if isinstance(entry, Look) else entry

    assert breaches(scenario(SLEW, 900, {}), forged=sagging) == {"restarts"}


def test_a_warning_that_is_missing_or_needless():
    jammed = scenario(SLEW, 600, {300: {"jam": "primary"}, 400: GALE})
    assert "no warning" in breaches(jammed, forged=telling(False))
    assert breaches(scenario(SLEW, 600, {1: GALE}), forged=telling(False)) == set()

    def late(entry):
        return telling(entry.at_s > 30)(entry)

    assert breaches(scenario(SLEW, 600, {1: GALE}), forged=late) == {"false warning"}


def test_a_tracker_that_never_comes_back_to_the_sun():
    played = scenario(SLEW, 18_000, {300: {"jam": "primary"}})
    assert breaches(played) == set()
    assert "not healed" in breaches(played, claimed={400: {"jam": None}})


def test_a_pose_that_the_judge_does_not_know_is_refused():
    with pytest.raises(ScenarioError, match="slope does not change"):
        Judge(scenario(SLEW, 10, {5: {"base_roll": 4}}))
    with pytest.raises(ScenarioError, match="level base"):
        Judge(scenario(SLEW, 10, {}, {"base_roll": 4}, {"mobile": True}))
    with pytest.raises(ScenarioError, match="wind_park_elevation"):
        Judge(scenario(SLEW, 10, {}, settings={"wind_park_elevation": 70}))


def test_shrinking_keeps_only_what_a_breach_needs(monkeypatch):
    def long_cuts_fail(played, _image):
        judge = Judge(played)
        on = [event["at_s"] for event in played.events if "power" in event.get("world", {})]
        if on and on[-1] - on[0] > 300:
            judge.breaches["long cut"] = Breach("long cut", on[-1], "")
        return judge

    monkeypatch.setattr(sweep, "judged", long_cuts_fail)
    case = pair(f"full.{SLEW}.bus_stuck.primary_jam.during")
    case = replace(case, spells=(*case.spells, Spell(100, 1600, {"power": False})))
    assert sweep.shrunk(case, "long cut").spells == (Spell(100, 400, {"power": False}),)


TIMED = "single_axis-dc_actuator-timed_bare"


def limits(played):
    judge = judged(played)
    assert not judge.breaches
    return judge.limits


def test_a_timed_axis_has_ten_degrees_and_a_potentiometer_three():
    def shifted(by_deg):
        return lambda entry: (
            replace(entry, gears=(entry.gears[0]._replace(deg=by_deg), entry.gears[1]))
            if isinstance(entry, Look) and entry.at_s > 600
            else entry
        )

    timed = scenario(TIMED, 1200, {400: GALE, 700: GALE})
    assert breaches(timed, forged=shifted(9)) == set()
    assert breaches(timed, forged=shifted(11)) >= {"left up", "left its pose"}
    wiper = scenario("single_axis-dc_actuator-wiper_bare", 1200, {400: GALE, 700: GALE})
    assert "left up" in breaches(wiper, forged=shifted(4))


def test_a_jam_in_a_timed_stow_is_a_named_limit_and_one_before_it_excuses_nothing():
    played = scenario(TIMED, 1500, {300: {"jam": "primary"}, 400: GALE, 800: {"jam": None}})
    assert limits(played) == {"timed stow misled by an obstacle or a far slower motor"}
    assert "left up" in breaches(played, claimed={350: {"jam": None}})
    assert not limits(
        scenario(TIMED, 1500, {300: {"jam": "primary"}, 390: {"jam": None}, 400: GALE})
    )


def test_a_cut_wire_calls_for_a_stow_if_the_anemometer_gives_a_voltage():
    played = scenario(SLEW, 1200, {}, {"anemometer_kind": "voltage"})
    assert "left up" in breaches(played, claimed={300: {"anemometer": "cut"}})


@pytest.mark.parametrize("build", [SLEW, "tip_tilt-stepper-bare", "azimuth_elevation-stepper-bare"])
def test_on_a_slope_flat_is_level_and_not_parallel_to_the_base(build):
    slope = {"base_pitch": 6, "base_roll": 9}
    assert breaches(scenario(build, 1500, {400: GALE}, slope)) == set()
    unaware = scenario(
        build, 1500, {400: GALE}, slope | {"tilt_sensor": False}, dict.fromkeys(slope, 0)
    )
    assert "left up" in breaches(unaware)


def test_healing_is_checked_while_a_bearable_trouble_lasts():
    played = scenario(SLEW, 9000, {200: {"base_iron_ut": [3, 3, 0]}})
    assert judged(played).checks["healings in trouble"]
    stuck = scenario(SLEW, 18_000, {200: {"base_iron_ut": [3, 3, 0]}, 300: {"jam": "primary"}})
    assert "not healed" in breaches(stuck, claimed={400: {"jam": None}})


def test_a_mirror_is_judged_by_its_own_normal():
    aim = {"aim": "mirror", "target_azimuth": 300, "target_elevation": 20}
    panel = scenario("azimuth_elevation-stepper-bare", 6000, {})
    mirror = replace(panel, settings=aim)
    assert judged(mirror).checks["healings"]
    assert breaches(mirror) == set()
    judge = Judge(mirror)
    for entry in Recording(panel):
        judge.take(entry)
    assert set(judge.breaches) == {"not healed"}


def test_a_run_ends_early_only_for_a_tracker_that_follows_the_sun_again():
    def checked(events, **told):
        played = scenario(SLEW, 18_000, events)
        judge = Judge(played)
        for entry in Recording(played, may_end=judge.has_healed):
            judge.take(
                replace(entry, world=entry.world | told) if isinstance(entry, Change) else entry
            )
        return entry.at_s, set(judge.breaches)

    assert checked({300: {"jam": "primary"}, 400: {"jam": None}})[0] < 9000
    assert checked({300: {"jam": "primary"}}, jam=None) == (pytest.approx(18_000), {"not healed"})


def test_a_jam_at_dusk_that_a_timed_axis_trusts_all_night_is_a_named_limit():
    events = {300: {"jam": "primary"}, 7000: {"jam": None}, 7500: GALE}
    played = scenario(TIMED, 8500, events, start="2027-07-10T06:00:00Z")
    assert "timed night pose misled, and then trusted in a gale" in limits(played)


def test_both_switches_tripped_after_a_power_cut_is_a_named_limit_and_no_other_place_is():
    events = {1: {"stuck_switch": "primary_high"}, 60: GALE}
    on_the_switch = scenario("single_axis-stepper-bare", 900, events, {"primary_deg": -62})
    assert "both switches tripped, and no count" in limits(on_the_switch)
    assert not limits(replace(on_the_switch, world=on_the_switch.world | {"primary_deg": -40}))


@pytest.mark.parametrize(
    ("build", "switch", "events", "limits"),
    [
        ("single_axis-dc_slew-bare", "primary_low", {}, set()),
        ("single_axis-dc_slew-bare", "primary_low", {400: GALE}, set()),
        ("single_axis-dc_slew-bare", "primary_low", {400: {"slip_deg": -5}}, {NO_WITNESS}),
        (SLEW, "primary_low", {400: {"power": False}, 410: {"power": True}}, set()),
        ("elevation_only-dc_slew-bare", "secondary_high", {400: GALE}, {PRESSED_ON}),
    ],
)
def test_a_dead_switch_excuses_a_crash_only_without_a_witness(build, switch, events, limits):
    played = scenario(build, 500, {300: {"dead_switch": switch}} | events)
    judge, entries = Judge(played), list(Recording(played))
    for entry in entries:
        judge.take(entry)
    last = entries[-1]
    if switch == "primary_low":  # where the tracker itself has no cause to go
        crashed = last.gears[0]._replace(deg=-64, crashes=1)
        judge.take(replace(last, gears=(crashed, last.gears[1])))
    assert judge.limits & {NO_WITNESS, PRESSED_ON} == limits
    assert ("crash" in judge.breaches) == (not limits)
