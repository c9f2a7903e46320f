"""The anemometer, and wind from the host."""

import math

import pytest

from tests.helpers import FLAT, on_the_sun, power_cycle, pulses_in, refused, reset, run_until
from tracker import PARK_REASONS, Fault, Mode, ParkReason, Result


def gust(rig, speed_ms, seconds):
    """The time includes what the cups, with their lag of 2 s, take to coast down to the limit."""
    coast_s = 2 * math.log(max(1, speed_ms / 14))
    rig.machine.change(wind_ms=speed_ms)
    rig.run(seconds - coast_s)
    rig.machine.change(wind_ms=0)
    rig.run(coast_s)


def rising(rig):
    before = rig.machine.truth().secondary_deg
    rig.run(0.1)
    return rig.machine.truth().secondary_deg > before


def prepare(rig, situation):
    match situation:
        case "pointing":
            rig.do(rig.tracker.point(100, 10, wait=True))
        case "moving down":
            rig.do(rig.tracker.point(100, 80, wait=True))
            rig.do(rig.tracker.point(250, 0))
        case "parked for snow":
            rig.do(rig.tracker.park(ParkReason.SNOW, wait=True))
        case "no clock":
            rig.do(rig.tracker.point(100, 10))
            rig.machine.change(rtc="junk")
            rig.run(30)
        case "bus stuck":
            rig.machine.change(i2c_stuck=True)
        case "homing":
            rig.do(rig.tracker.reorient(home=True))
        case "start-up":
            power_cycle(rig)


@pytest.mark.parametrize(
    "situation",
    [
        "tracking",
        "pointing",
        "moving down",
        "parked for snow",
        "no clock",
        "bus stuck",
        "homing",
        "start-up",
    ],
)
def test_a_3_s_gust_starts_the_panel_toward_flat_within_5_s(rig, situation):
    prepare(rig, situation)
    gust(rig, 15, 3)
    rig.run(1.8)
    assert rising(rig)
    rig.run(30)
    assert rig.machine.truth().elevation == FLAT
    assert rig.status().park_reason is ParkReason.WIND


def test_the_shipped_image_does_so_with_no_host(make_rig):
    rig = make_rig("avr")
    gust(rig, 14.5, 3)
    assert rising(rig)


@pytest.mark.parametrize("phase", range(8))
def test_the_limit_is_sharp_however_a_gust_falls(make_rig, phase):
    rig = make_rig("native")
    rig.run(phase * 0.031)
    gust(rig, 13.7, 30)
    rig.run(5)
    gust(rig, 30, 1.9)
    rig.run(5)
    assert not rig.status().windy
    gust(rig, 14.3, 3)
    rig.run(0.5)
    assert rig.status().windy


@pytest.mark.parametrize("speed_ms", [1, 8, 60])
def test_the_speed_is_read_through_the_reeds_bounce(make_rig, engine, speed_ms):
    rig = make_rig(engine, run_s=5, world={"wind_ms": speed_ms}, anemometer_factor=1.006)
    assert rig.status().wind_ms == pytest.approx(speed_ms / 0.667 * 1.006, rel=0.01)


def test_gusty_wind_with_short_lulls_parks_too(rig):
    for _ in range(4):
        gust(rig, 20, 1.5)
        gust(rig, 10, 0.4)
    assert rig.status().windy


def test_it_resumes_only_after_the_hold_time_well_under_the_limit(rig):
    gust(rig, 22, 10)
    gust(rig, 12, 3000)
    gust(rig, 5, 1000)
    gust(rig, 12, 2)
    rig.machine.change(wind_ms=5)
    assert run_until(rig, lambda: not rig.status().windy, 1300, 1) == pytest.approx(1200, abs=3)
    assert on_the_sun(rig)


def test_resume_cannot_clear_measured_wind(rig):
    gust(rig, 22, 4)
    with refused(Result.WINDY):
        rig.do(rig.tracker.resume([ParkReason.WIND]))
    rig.do(rig.tracker.resume(PARK_REASONS))
    assert rig.status().park_reason is ParkReason.WIND


def test_the_hold_outlives_a_power_cut_in_a_lull(rig):
    gust(rig, 22, 100)
    power_cycle(rig)
    rig.run(1150)
    assert rig.status().mode is Mode.PARKED
    rig.run(150)
    assert rig.status().mode is Mode.TRACKING


@pytest.mark.parametrize("secondary_deg", [10, 90])
def test_booting_in_a_gale_levels_the_panel_and_moves_nothing_else(make_rig, engine, secondary_deg):
    world = {"wind_ms": 20, "primary_deg": 20, "secondary_deg": secondary_deg}
    rig = make_rig(engine, run_s=25, world=world)
    assert pulses_in(rig, 15) == 0
    truth = rig.machine.truth()
    assert (truth.primary_deg, truth.elevation) == (20, FLAT)


def test_a_gale_ends_the_homing_of_the_azimuth_until_it_has_passed(make_rig):
    rig = make_rig(run_s=10, world={"primary_deg": 150}, wind_hold_s=60)
    assert rig.machine.truth().moving
    gust(rig, 20, 4)
    assert pulses_in(rig, 50) == 0
    rig.run(120)
    assert on_the_sun(rig)


def test_wind_still_levels_when_the_azimuth_has_a_fault(make_rig):
    rig = make_rig(world={"jam": "primary"}, run_s=900)
    rig.do(rig.tracker.park(ParkReason.SNOW))
    gust(rig, 20, 20)
    assert rig.status().primary_fault is Fault.HOMING_TIMEOUT
    assert rig.machine.truth().elevation == FLAT


def test_wind_does_not_wait_for_the_elevations_next_retry(make_rig):
    rig = make_rig(world={"jam": "secondary", "secondary_deg": 20}, run_s=200)
    rig.machine.change(jam=None)
    gust(rig, 20, 4)
    assert rising(rig)


def test_two_silent_days_are_a_fault_that_resets_do_not_hide(make_rig):
    rig = make_rig("native", world={"compass": None})
    for _ in range(4):
        rig.run(12 * 3600 + 10)
        assert rig.status().fault is (
            Fault.NONE if rig.engine.time_s < 48 * 3600 else Fault.ANEMOMETER_SILENT
        )
        reset(rig)
    rig.run(300)
    assert rig.status().mode is Mode.TRACKING
    gust(rig, 2, 3)
    assert rig.status().fault is Fault.NONE


def test_with_no_anemometer_silence_is_no_fault(make_rig):
    rig = make_rig("native", world={"compass": None}, anemometer=False, run_s=3 * 86400)
    assert rig.status().fault is Fault.NONE


def report(rig, speed_ms, seconds):
    for _ in range(seconds // 30):
        rig.do(rig.tracker.report_wind(speed_ms))
        rig.run(30)


def test_the_hosts_wind_parks_and_its_calm_releases(make_rig):
    rig = make_rig(remote_wind_required=True, wind_hold_s=120)
    report(rig, 13.9, 900)
    assert rig.status().mode is Mode.TRACKING
    report(rig, 14.1, 30)
    assert rig.machine.truth().elevation == FLAT
    report(rig, 3, 90)
    assert rig.status().mode is Mode.PARKED
    report(rig, 3, 60)
    assert rig.status().mode is Mode.TRACKING


def test_when_the_hosts_wind_stops_the_trackers_own_deadline_parks(make_rig):
    rig = make_rig(remote_wind_required=True)
    rig.do(rig.tracker.report_wind(2))
    assert run_until(rig, lambda: rig.status().windy, 400, 1) == pytest.approx(300, abs=3)
    rig.run(7200)
    assert rig.status().wind_overdue
    assert rig.machine.truth().elevation == FLAT

    rig.do(rig.tracker.configure({"remote_wind_required": False}))
    assert run_until(rig, lambda: not rig.status().windy, 1300, 1) == pytest.approx(1200, abs=3)


def test_a_user_can_choose_not_to_park_for_missing_wind(rig):
    rig.do(rig.tracker.report_wind(25))
    rig.run(300 + 1200 + 5)
    assert rig.status().mode is Mode.TRACKING
