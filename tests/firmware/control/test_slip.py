"""Lost steps and play in the gears."""

import pytest

from tests.helpers import FLAT, off_the_sun, on_the_sun, power_cycle, reset, run_until
from tracker import Fault, Mode, Part


@pytest.mark.parametrize("axis", ["primary", "secondary"])
def test_a_slip_is_corrected_within_two_periods_and_a_homing_run(make_rig, engine, axis):
    rig = make_rig(engine, period_s=10, run_s=40)
    rig.engine.set(**{f"{axis}_slip_deg": 10})
    run_until(rig, lambda: rig.status().mode is Mode.HOMING, 20, 0.5)
    run_until(rig, lambda: rig.status().mode is Mode.TRACKING, 45, 0.5)
    assert on_the_sun(rig)
    assert rig.status().fault is Fault.NONE
    assert [(r.fault, r.part) for r in rig.do(rig.tracker.history())] == [(Fault.SLIPPED, axis)]


def test_a_slip_that_keeps_happening_is_a_fault(make_rig):
    rig = make_rig("native", period_s=10, run_s=40)
    for _ in range(3):
        rig.machine.change(slip_deg=10)
        rig.run(120)
    assert (rig.status().fault, rig.status().latched) == (Fault.SLIPPED, False)
    assert on_the_sun(rig)


def test_a_steady_loss_of_2_percent_of_the_steps_is_noticed(make_rig):
    rig = make_rig("native", "2027-12-21T06:00Z", 6 * 3600, {"step_loss": 0.02, "wind_ms": 1})
    assert (rig.status().fault, rig.machine.truth().crashes) == (Fault.SLIPPED, 0)


def test_steps_lost_for_some_hours_are_made_up(make_rig):
    rig = make_rig("native", world={"step_loss": 0.02}, run_s=60)
    rig.run(10 * 3600)
    rig.machine.change(step_loss=0)
    assert off_the_sun(rig.machine) > 1
    rig.run(16 * 3600)
    assert on_the_sun(rig)


def test_after_three_slips_a_wrong_tilt_is_still_put_right_within_the_hour(make_rig):
    rig = make_rig("native", period_s=60, run_s=60)
    for _ in range(4):
        rig.machine.change(secondary_slip_deg=10)
        rig.run(300)
    assert (rig.status().fault, off_the_sun(rig.machine) > 9) == (Fault.SLIPPED, True)
    rig.run(3600)
    assert on_the_sun(rig)


def test_a_run_that_heals_one_axis_does_not_hide_a_slip_of_the_other(make_rig):
    rig = make_rig("native", run_s=400)
    rig.machine.change(stuck_switch="primary_high")
    rig.run(30)
    rig.machine.change(stuck_switch=None, secondary_slip_deg=-10)
    rig.run(1200)
    assert on_the_sun(rig)


def test_iron_that_comes_and_goes_never_holds_the_panel(make_rig):
    rig, homings = make_rig("native", world={"wind_ms": 1}, period_s=60, run_s=60), 0
    for visit in range(8):
        rig.machine.change(base_iron_ut=[0, 3 * (visit % 2), 0])
        rig.run(1)
        before = rig.machine.truth().pulses
        rig.run(300)
        homings += rig.machine.truth().pulses - before > 20_000
    assert (homings, rig.status().mode, rig.status().fault) == (3, Mode.TRACKING, Fault.SLIPPED)
    rig.run(2 * 86_400)
    assert rig.status().fault is Fault.NONE


def test_a_base_heading_that_the_compass_disagrees_with_is_no_slip(make_rig):
    rig = make_rig("native", base_heading=170, run_s=6 * 3600)
    assert rig.do(rig.tracker.history()) == []


@pytest.mark.parametrize("play", [0, 1])
def test_play_in_the_gears_is_taken_up(make_rig, engine, play):
    rig = make_rig(
        engine,
        world={"backlash_deg": play},
        run_s=39,
        primary_backlash_deg=play,
        secondary_backlash_deg=play,
    )
    for azimuth, elevation in (90, 30), (95, 35), (94.9, 34.9), (95, 35), (88, 28):
        rig.do(rig.tracker.point(azimuth, elevation, wait=True))
        truth, status = rig.machine.truth(), rig.status()
        assert (truth.azimuth, truth.elevation) == pytest.approx((azimuth, elevation), abs=0.03)
        assert status.panel_azimuth == pytest.approx(azimuth, abs=0.01)
    rig.do(rig.tracker.jog(Part.PRIMARY, 0.1, wait=True))
    assert rig.machine.truth().azimuth == pytest.approx(88.1, abs=0.03)


@pytest.mark.parametrize("sensor", [True, False])
def test_in_a_gale_an_unknown_panel_that_homes_upright_goes_straight_to_flat(make_rig, sensor):
    rig = make_rig(world={"tilt_sensor": sensor}, secondary_home_deg=-1, run_s=60)
    rig.machine.change(wind_ms=25)
    power_cycle(rig)
    path = []
    for _ in range(100):
        rig.run(0.5)
        path.append(rig.machine.truth().elevation)
    assert 20 < min(path) < 30
    assert path[-1] == (pytest.approx(90, abs=1) if sensor else FLAT)
    rig.machine.change(wind_ms=0)
    rig.run(1400)
    assert on_the_sun(rig)


@pytest.mark.parametrize("meanwhile", ["night", "reset", "relocation", "gust", "reset in homing"])
def test_a_slip_is_not_forgotten(make_rig, meanwhile):
    start = "2027-06-21T01:30Z" if meanwhile == "night" else "2027-06-21T08:00Z"
    rig = make_rig("native", start, 400, wind_hold_s=20)
    if meanwhile == "relocation":
        rig.do(rig.tracker.park(wait=True))
    rig.machine.change(slip_deg=10)
    if meanwhile in ("gust", "reset in homing"):
        run_until(rig, lambda: rig.status().mode is Mode.HOMING, 300, 1)
    if "reset" in meanwhile:
        reset(rig)
    elif meanwhile == "relocation":
        rig.do(rig.tracker.relocate(48.63, 22.3))
        rig.do(rig.tracker.resume())
    elif meanwhile == "gust":
        rig.machine.change(wind_ms=20)
        rig.run(30)
        rig.machine.change(wind_ms=0)
    rig.run(7200 if meanwhile == "night" else 700)
    assert on_the_sun(rig)


def test_a_stow_that_a_jam_spoilt_is_noticed_and_tried_again(make_rig):
    rig = make_rig("native", run_s=60)
    rig.machine.change(jam="secondary", wind_ms=20)
    rig.run(100)
    assert rig.status().secondary_fault is Fault.STALLED
    rig.machine.change(jam=None)
    rig.run(120)
    assert rig.machine.truth().elevation == pytest.approx(90, abs=0.1)  # by the sensor


def test_clearing_the_fault_arms_the_check_again(make_rig):
    rig = make_rig("native", period_s=10, run_s=40)
    for _ in range(4):
        if rig.status().fault is Fault.SLIPPED:
            rig.do(rig.tracker.clear_fault(wait=True))
            rig.run(5)
        rig.machine.change(slip_deg=10)
        rig.run(120)
    assert on_the_sun(rig)
