"""Actuators that give no pulses, and whose way is reckoned from their running time."""

import pytest

from benchmarks import kits
from tests.helpers import power_cycle, refused, run_until
from tracker import Fault, Mode, Result

TIMED = {"mount": "single_axis", "feedback": "timed", "tilt_sensor": False, "compass": None}


@pytest.fixture
def timed(make_rig):
    def make(engine="sanitized", start="2027-06-21T07:00:00Z", settings=None, **world):
        world = TIMED | world
        rig = make_rig(engine, start, 1, world, image=None, **settings or {})
        at_rest(rig)
        return rig

    return make


def at_rest(rig):
    rig.do(rig.tracker.come_to_rest())
    return rig.machine.truth().primary_deg


def astray_deg(rig):
    return at_rest(rig) - rig.status().primary_position


def jog(rig, degrees):
    rig.do(rig.tracker.jog("primary", degrees, wait=True))


def test_it_homes_at_its_end_stop_and_reckons_each_way_at_its_own_speed(timed, engine):
    rig = timed(engine)
    assert (rig.status().mode, rig.status().faults) == (Mode.TRACKING, set())
    for degrees in 30, -25:
        jog(rig, degrees)
        assert abs(astray_deg(rig)) < 1.2


def test_one_speed_for_both_ways_would_not_do(timed):
    rig = timed(settings={"primary_fall_percent": 100})
    for degrees in 60, -60:
        jog(rig, degrees)
    assert astray_deg(rig) < -4


@pytest.mark.parametrize("relays", [False, True])
def test_start_and_coast_are_allowed_for(timed, relays):
    def after_many_starts(**settings):
        rig = timed(settings=settings, relays=relays)
        before = astray_deg(rig)
        for _ in range(40):
            jog(rig, 1)
        return abs(astray_deg(rig) - before)

    assert after_many_starts() < 2
    assert after_many_starts(primary_ramp_ms=150) > 10


@pytest.mark.parametrize("slip_deg", [-20, 20])
def test_each_night_makes_the_reckoning_true_again(timed, slip_deg):
    rig = timed("native", "2027-06-21T12:30:00Z")
    rig.machine.change(slip_deg=slip_deg)
    rig.run(600)
    assert abs(astray_deg(rig)) > 15
    rig.run(8 * 3600)
    assert (rig.status().mode, rig.status().faults) == (Mode.NIGHT, set())
    assert abs(astray_deg(rig)) < 2


@pytest.mark.parametrize("trouble", [{"jam": "primary"}, {"motor_supply": False}])
def test_a_stow_does_not_trust_a_stale_reckoning(timed, trouble):
    rig = timed("native")
    rig.machine.change(**trouble)
    rig.run(3 * 3600)
    rig.machine.change(jam=None, motor_supply=True)
    assert abs(astray_deg(rig)) > 40
    rig.machine.change(wind_ms=22)
    rig.run(150)
    assert abs(rig.machine.truth().primary_deg) < 5
    assert not rig.status().exposed


def test_a_panel_that_rests_flat_in_a_gale_stays_there_through_a_power_cut(timed):
    rig = timed("native")
    rig.machine.change(wind_ms=22)
    rig.run(150)
    before = rig.machine.truth()
    power_cycle(rig)
    rig.run(600)
    assert rig.machine.truth().driven_s == before.driven_s


@pytest.mark.parametrize("speed_factor", [0.8, 1.2])
def test_a_tilt_sensor_corrects_it_and_spares_it_the_end_stop_in_a_gale(timed, speed_factor):
    rig = timed("native", tilt_sensor=True, speed_factor=speed_factor)
    jog(rig, 80)
    start_deg = at_rest(rig)
    assert abs(astray_deg(rig)) < 1
    rig.machine.change(wind_ms=22)
    for _ in range(60):
        rig.run(1)
        assert -7 < rig.machine.truth().primary_deg <= start_deg
    assert abs(rig.machine.truth().primary_deg) < 1.5


def test_with_a_tilt_sensor_a_jam_in_a_gale_is_told(timed):
    rig = timed("native", tilt_sensor=True)
    rig.machine.change(jam="primary", wind_ms=22)
    run_until(rig, lambda: rig.status().exposed, 60, 2)
    assert Fault.STALLED in rig.status().faults


@pytest.mark.parametrize(
    ("mount", "speed_factor", "tilt_sensor"),
    [
        ("single_axis", 0.92, False),
        ("single_axis", 1.08, True),
        ("tip_tilt", 0.92, False),
        ("tip_tilt", 1.08, False),
    ],
)
def test_with_another_speed_it_gathers_the_light_and_stows(mount, speed_factor, tilt_sensor):
    """scripts/bench has the tenth day, for each."""
    day = kits.timed_day(1, speed_factor, 9, mount=mount, tilt_sensor=tilt_sensor)
    assert day.light > 0.99
    assert day.stowed_deg < 10
    assert day.crashes == 0


@pytest.mark.parametrize("values", [{"primary_tilt_feedback": True}, {"primary_actuator": False}])
def test_timing_needs_an_end_stop_or_a_potentiometer_and_no_other_feedback(make_rig, values):
    rig = make_rig(run_s=0, world=TIMED, image=None)
    with refused(Result.CONTRADICTION, "primary_timed"):
        rig.do(rig.tracker.configure(values))
