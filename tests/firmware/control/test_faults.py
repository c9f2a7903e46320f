"""Each fault: how it shows, what it holds, and how it ends."""

from datetime import timedelta

import pytest

from simulator.engine import BOOTLOADERS
from simulator.world import SWITCHES
from tests.helpers import (
    FLAT,
    loader_file,
    on_the_sun,
    power_cycle,
    pulses_in,
    refused,
    reset,
    run_until,
)
from tracker import Fault, Mode, ParkReason, Part, Result


def history(rig):
    return [(record.fault, record.part) for record in rig.do(rig.tracker.history())]


@pytest.mark.parametrize("axis", ["primary", "secondary"])
def test_a_lasting_jam_is_tried_less_and_less_often_and_heals_with_nobody_there(make_rig, axis):
    rig = make_rig("native", world={"jam": axis}, run_s=200)
    assert (rig.status().mode, rig.status().fault) == (Mode.FAULT, Fault.HOMING_TIMEOUT)
    with refused(Result.FAULT):
        rig.do(rig.tracker.point(100, 40))
    power_cycle(rig)
    hours = [pulses_in(rig, 3600) for _ in range(5)]
    assert 0 < min(hours) <= max(hours[2:]) < hours[0] / 2
    assert (rig.status().latched, history(rig)) == (False, [(Fault.HOMING_TIMEOUT, axis)])

    rig.machine.change(jam=None)
    run_until(rig, lambda: rig.status().mode is Mode.TRACKING, 3600, 30)
    assert on_the_sun(rig)
    assert history(rig) == [(Fault.HOMING_TIMEOUT, axis)]


def test_clearing_a_fault_tries_at_once(make_rig):
    rig = make_rig("native", world={"jam": "secondary"}, run_s=3000)
    rig.machine.change(jam=None)
    rig.do(rig.tracker.clear_fault())
    run_until(rig, lambda: rig.status().mode is Mode.TRACKING, 70, 2)
    assert on_the_sun(rig)


def test_a_jam_that_passes_needs_nobody(make_rig):
    rig = make_rig(world={"jam": "primary"}, run_s=200)
    rig.machine.change(jam=None)
    rig.run(700)
    assert rig.status().fault is Fault.NONE
    assert on_the_sun(rig)


def test_a_jam_by_day_is_found_at_night(make_rig):
    rig = make_rig("native", "2027-06-21T17:00Z", 100)
    rig.machine.change(jam="primary")
    rig.run(3 * 3600)
    assert rig.status().primary_fault is Fault.HOMING_TIMEOUT
    assert rig.machine.truth().elevation == FLAT


@pytest.mark.parametrize("switch", SWITCHES)
def test_with_a_stuck_switch_the_other_axis_goes_to_the_safe_pose_until_it_heals(make_rig, switch):
    rig = make_rig(wind_park_azimuth=120)
    rig.machine.change(stuck_switch=switch)
    rig.run(120)
    status, truth = rig.status(), rig.machine.truth()
    assert (status.fault, status.latched) == (Fault.SWITCH_STUCK, False)
    assert status.switches == {switch}
    assert truth.crashes == 0
    if switch.startswith("primary"):
        assert truth.elevation == FLAT
    rig.machine.change(stuck_switch=None)
    run_until(rig, lambda: rig.status().mode is Mode.TRACKING, 300, 5)
    assert on_the_sun(rig)


def test_the_azimuth_takes_the_safe_pose_when_the_elevation_has_a_fault(make_rig):
    rig = make_rig(wind_park_azimuth=120, wind_park_elevation=80)
    rig.machine.change(stuck_switch="secondary_low")
    rig.run(120)
    assert rig.machine.truth().azimuth == pytest.approx(120, abs=0.02)


def test_a_switch_hit_in_mid_travel_halts_the_axis_which_then_homes(make_rig, engine):
    rig = make_rig(engine)
    rig.do(rig.tracker.point(200, 22))
    rig.run(1)
    rig.engine.set(primary_high_glitch_ms=300)
    rig.run(0.03)
    halted_at = rig.machine.truth().primary_deg
    rig.run(5)
    assert rig.machine.truth().primary_deg == halted_at
    assert rig.status().primary_fault is Fault.LIMIT_HIT
    rig.do(rig.tracker.resume())
    run_until(rig, lambda: rig.status().mode is Mode.TRACKING, 60, 2)
    assert on_the_sun(rig)


def test_a_slip_is_noticed_and_mended_at_night_however_often_it_happens(make_rig):
    rig = make_rig("native", "2027-06-21T10:00Z", 100, {"wind_ms": 1, "compass": None})
    for night in 1, 2, 3:
        rig.machine.change(slip_deg=5)
        rig.run(86400)
        assert history(rig) == [(Fault.SLIPPED, Part.PRIMARY)] * night
        assert on_the_sun(rig)


def test_a_good_night_forgives_earlier_slips(make_rig):
    rig = make_rig("native", "2027-06-21T10:00Z", 100, {"wind_ms": 1})
    for slip in 5, 5, 0, 5, 5:
        rig.machine.change(slip_deg=slip)
        rig.run(86400)
    assert on_the_sun(rig)


def test_it_does_not_home_at_night_while_parked(make_rig):
    rig = make_rig("native", "2027-06-21T17:00Z", 100)
    rig.do(rig.tracker.park(ParkReason.SNOW, wait=True))
    assert pulses_in(rig, 6 * 3600) == 0
    rig.do(rig.tracker.resume([ParkReason.SNOW]))
    rig.run(1)
    assert rig.status().mode is Mode.HOMING


@pytest.mark.parametrize("chip", ["ds3231", "ds1307"])
@pytest.mark.parametrize("condition", ["stopped", "junk", "frozen"])
def test_a_lost_clock_means_the_safe_pose_and_heals_when_set(make_rig, chip, condition):
    rig = make_rig(world={"clock_chip": chip})
    rig.machine.change(rtc=condition)
    rig.run(40)
    status = rig.status()
    assert (status.mode, status.fault, status.sun_azimuth) == (
        Mode.FAULT,
        Fault.CLOCK_INVALID,
        None,
    )
    assert rig.machine.truth().elevation == FLAT
    rig.do(rig.tracker.clear_fault())
    assert rig.status().fault is Fault.CLOCK_INVALID

    rig.do(rig.tracker.set_time(rig.machine.now()))
    assert rig.status().mode is Mode.TRACKING
    assert on_the_sun(rig)
    # Only a chip that works again keeps it going for longer than an hour.
    rig.run(4000)
    assert (rig.status().mode is Mode.TRACKING) == (condition == "stopped")


@pytest.mark.parametrize("chip", ["ds3231", "ds1307"])
def test_the_shipped_image_sets_either_chip_within_its_bus_speed(make_rig, chip):
    rig = make_rig("avr", run_s=1, world={"clock_chip": chip, "rtc": "stopped"})
    assert rig.status().fault is Fault.CLOCK_INVALID
    when = rig.machine.now() + timedelta(days=5000, hours=13)
    rig.do(rig.tracker.set_time(when))
    power_cycle(rig)
    assert rig.status().time == pytest.approx(when.timestamp() + 2, abs=1.5)
    assert rig.engine.truth()["i2c_hz"] <= 100_000


def test_every_month_of_the_century_is_written_to_the_chip_and_read_back(make_rig):
    rig = make_rig("native", run_s=0, commissioned=False)
    for year in range(2026, 2100):
        for month in range(1 + (year == 2026), 13):
            first = rig.machine.start.replace(year=year, month=month, day=1, hour=0)
            for when in first - timedelta(seconds=3), first:
                rig.do(rig.tracker.set_time(when))
                assert rig.engine.truth()["rtc_time"] == when.timestamp()
            if year % 7 == 0 or month == 3:
                power_cycle(rig, 0.1)
                assert rig.status().time == pytest.approx(first.timestamp(), abs=1)


def test_a_clock_that_is_reset_at_each_boot_is_a_fault_each_time(make_rig):
    rig = make_rig(world={"rtc": "no_battery"})
    for _ in range(2):
        assert rig.status().fault is Fault.CLOCK_INVALID
        rig.do(rig.tracker.set_time(rig.machine.now()))
        rig.run(60)
        assert on_the_sun(rig)
        power_cycle(rig)


def test_a_hung_bus_lets_the_move_end_and_heals(make_rig, engine):
    rig = make_rig(engine)
    rig.do(rig.tracker.point(110, 50))
    rig.run(1)
    rig.machine.change(i2c_stuck=True)
    rig.run(25)
    truth, status = rig.machine.truth(), rig.status()
    assert (truth.azimuth, truth.elevation) == pytest.approx((110, 50), abs=0.01)
    assert (status.fault, status.compass_heading) == (Fault.I2C_STUCK, None)
    rig.machine.change(wind_ms=20)
    rig.run(12)
    assert rig.machine.truth().elevation > 88.8
    rig.run(2)  # with no reading, it touches its switch
    assert rig.machine.truth().elevation == FLAT
    rig.machine.change(i2c_stuck=False)
    run_until(rig, lambda: not rig.status().faults, 15, 1)


def test_a_reset_in_the_middle_of_a_transfer_does_not_leave_the_bus_hung(make_rig):
    rig = make_rig("avr", run_s=0, commissioned=False)
    for count in range(25):
        rig.machine.change(reset=True)
        rig.run(1.004 + count * 0.00023)  # start-up reads the clock chip about now
    rig.machine.change(reset=True)
    rig.run(1.1)
    assert rig.status().time
    assert history(rig) == []


@pytest.mark.parametrize("loader", BOOTLOADERS)
def test_a_hung_main_loop_means_motors_off_then_running_again(make_rig, loader):
    rig = make_rig("avr", bootloader=loader_file(loader), run_s=40)
    rig.do(rig.tracker.point(250, 10))
    rig.run(0.5)
    rig.engine.hang()
    run_until(rig, lambda: not rig.machine.truth().driven, 1.2, 0.001)
    rig.run(10)
    status = rig.status()
    assert (status.mode, status.fault) == (Mode.TRACKING, Fault.WATCHDOG)
    assert on_the_sun(rig)


@pytest.mark.parametrize(("loader", "recovers"), [("optiboot", True), ("atmegaboot", False)])
def test_a_hang_with_interrupts_off_leaves_the_motors_off(make_rig, loader, recovers):
    rig = make_rig("avr", bootloader=loader_file(loader), run_s=5)
    assert rig.machine.truth().driven
    rig.engine.hang(interrupts=False)
    run_until(rig, lambda: not rig.machine.truth().driven, 2.5, 0.001)
    assert (pulses_in(rig, 6) > 0) == recovers


def test_each_hang_is_recorded_and_none_waits_for_a_person(make_rig):
    rig = make_rig("avr")
    for _ in range(3):
        rig.engine.hang()
        rig.run(2)
    status = rig.status()
    assert (status.mode, status.fault, status.latched) == (Mode.TRACKING, Fault.WATCHDOG, False)
    assert on_the_sun(rig)
    assert history(rig) == [(Fault.WATCHDOG, Part.CONTROLLER)] * 3
    rig.do(rig.tracker.clear_fault())
    assert (rig.status().mode, rig.status().fault) == (Mode.TRACKING, Fault.NONE)


def test_a_healed_fault_that_is_still_stored_heals_again_after_a_reset(make_rig):
    rig = make_rig("native", world={"jam": "secondary"}, run_s=100)
    for _ in range(30):  # which uses up the EEPROM's allowance, so that the healing is not stored
        rig.do(rig.tracker.stop())
        rig.do(rig.tracker.release_stop())
    rig.machine.change(jam=None)
    run_until(rig, lambda: rig.status().mode is Mode.TRACKING, 300, 5)
    rig.run(60)
    reset(rig)
    assert rig.status().fault is Fault.HOMING_TIMEOUT
    run_until(rig, lambda: rig.status().mode is Mode.TRACKING, 120, 5)
    assert on_the_sun(rig)
