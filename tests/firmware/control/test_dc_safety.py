"""DC drives where two troubles meet: a storm and a jam, a reset and a move, heat and homing."""

import asyncio

import pytest

from tests.firmware.motion.test_dc_motors import ACTUATOR, BLIND, SLEW, gear, miscount
from tests.helpers import reset, run_until
from tracker import Fault, Mode, ParkReason

GALE = {"wind_ms": 20}


@pytest.fixture
def ready(make_rig):
    def make(world, engine="sanitized", **values):
        rig = make_rig(engine, run_s=0, world=world, **values)
        rig.do(rig.tracker.come_to_rest())
        rig.run(5)
        return rig

    return make


def elevations(rig, seconds):
    found = []
    for _ in range(seconds):
        rig.run(1)
        found.append(rig.machine.truth().elevation)
    return found


def test_after_a_jam_in_a_gale_it_levels_by_the_sensor_and_homes_in_the_calm(ready):
    rig = ready(ACTUATOR, wind_hold_s=20)
    rig.do(rig.tracker.point(90, 60, wait=True))
    rig.machine.change(jam="primary", **GALE)
    run_until(rig, lambda: rig.status().fault is Fault.STALLED, 10)
    rig.machine.change(jam=None)
    seen = elevations(rig, 120)
    assert min(seen) > 59
    assert seen[-1] > 88.8
    rig.machine.change(wind_ms=0)
    run_until(rig, lambda: rig.status().mode is Mode.MANUAL, 200, 5)
    assert miscount(rig) < 0.3


@pytest.mark.parametrize("drive", ["dc_actuator", "dc_slew", "stepper"])
def test_levelling_by_the_sensor_keeps_within_the_travel(make_rig, drive):
    world = {"mount": "tip_tilt", "drive": drive, "axis_tilt": 70, "primary_deg": 30}
    rig = make_rig(run_s=120, world=world | GALE | {"secondary_deg": 10})
    truth, status = rig.machine.truth(), rig.status()
    assert (truth.primary_deg, truth.secondary_deg) == pytest.approx((0, 60), abs=1.1)
    assert (status.fault, status.switches, status.moving) == (Fault.NONE, set(), False)


@pytest.mark.parametrize("secondary", [-20, 0, 60])
@pytest.mark.parametrize("primary", [-61, 62])
@pytest.mark.parametrize(("drive", "tilt"), [("dc_actuator", 55), ("stepper", 48)])
def test_levelling_from_the_ends_of_the_travel_is_no_fault(
    make_rig, drive, tilt, primary, secondary
):
    """There each angle that the sensor gives depends most on the other."""
    world = {"mount": "tip_tilt", "drive": drive, "axis_tilt": tilt} | GALE
    rig = make_rig(run_s=0, world=world | {"primary_deg": primary, "secondary_deg": secondary})
    for _ in range(45):
        rig.run(2)
        assert rig.status().fault is Fault.NONE
    assert rig.machine.truth().elevation > 88.5


def test_a_retry_takes_a_new_reading_of_the_tilt(ready):
    rig = ready(BLIND)
    rig.machine.change(i2c_stuck=True)
    rig.do(rig.tracker.park(ParkReason.MANUAL))
    run_until(rig, lambda: rig.status().fault is Fault.TILT_UNKNOWN, 20, 0.5)
    rig.run(4)
    rig.machine.change(i2c_stuck=False, **GALE)
    rig.run(45)
    assert rig.machine.truth().elevation > 88.8


def test_a_reset_at_rest_keeps_the_azimuth_beside_an_axis_with_no_pulses(ready):
    rig = ready({"drive": "dc_slew", "secondary_drive": "dc_actuator", "feedback": "tilt_sensor"})
    for elevation in 40, 55, 30:
        rig.do(rig.tracker.point(80, elevation, wait=True))
        rig.run(5)
        reset(rig)
        assert miscount(rig) < 0.3


@pytest.mark.parametrize("world", [ACTUATOR, BLIND], ids=["pulses", "blind"])
@pytest.mark.parametrize("roll", [-5, 5])
def test_a_new_attitude_is_not_taken_for_a_motor_that_fails(ready, world, roll):
    rig = ready(world, start="2027-06-21T08:00Z")
    rig.do(rig.tracker.configure({"base_roll": roll}))
    rig.run(1800)
    assert rig.do(rig.tracker.history()) == []


@pytest.mark.parametrize("slip_deg", [-12, -6, 6, 12])
def test_a_slip_is_not_taken_for_swapped_leads(ready, slip_deg):
    rig = ready(SLEW, start="2027-06-21T08:00Z")
    rig.do(rig.tracker.point(90, 60, wait=True))
    rig.run(5)
    rig.machine.change(slip_deg=slip_deg)
    rig.do(rig.tracker.point(90, 63))
    rig.run(300)
    assert rig.status().fault is Fault.NONE
    assert miscount(rig) < 0.3


def test_homing_that_must_wait_for_the_motor_to_cool_is_no_fault(ready):
    rig = ready(ACTUATOR)
    while not ((status := rig.status()).cooling and status.settled):
        assert rig.engine.time_s < 20_000
        if not status.cooling:
            rig.do(rig.tracker.point(90, 40 + 1.5 * (rig.machine.truth().elevation < 40.7)))
        rig.run(1.7)
    rig.do(rig.tracker.reorient(home=True))
    rig.run(1400)
    assert rig.do(rig.tracker.history()) == []
    assert rig.status().mode is Mode.TRACKING


def test_the_duty_limit_holds_while_a_host_keeps_the_tracker_busy(ready):
    async def pester():
        while True:
            await rig.tracker.read("settings")
            await asyncio.sleep(0.013)

    rig = ready(SLEW | {"mount": "azimuth_only", "primary_deg": -185}, primary_duty_percent=5)
    rig.run(1200)
    before = gear(rig)["driven_s"]
    rig.do(rig.tracker.point(320, 45))
    task = rig.loop.create_task(pester())
    rig.run(100)
    assert not task.done()
    assert gear(rig)["driven_s"] - before == pytest.approx(60, abs=2)


def test_a_restart_in_mid_move_pauses_before_it_reverses(ready):
    rig = ready({"drive": "dc_slew", "primary_deg": -189, "secondary_deg": 88}, "avr")
    rig.do(rig.tracker.point(70, 85))
    rig.run(4)
    rig.do(rig.tracker.point(70, 0))
    rig.run(1)
    rig.engine.hang()
    rig.run(1.5)
    run_until(rig, lambda: gear(rig, 1)["enabled"], 6, 0.01)
    rig.run(0.5)
    assert not gear(rig, 1)["hard_reversals"]


@pytest.mark.parametrize(("rotation", "speed_dps"), [(60, 4), (75, 5), (60, 1.4), (60, 8)])
def test_with_no_pulses_it_does_not_hunt_where_its_speed_is_not_the_setting(
    ready, rotation, speed_dps
):
    world = BLIND | {"max_rotation": rotation}
    rig = ready(world, primary_speed_dps=speed_dps, primary_duty_percent=100)
    for azimuth, angle in (270, rotation - 0.5), (270, rotation - 3), (90, 0.5 - rotation):
        rig.do(rig.tracker.point(azimuth, 90 - abs(angle)))
        run_until(rig, lambda: rig.status().settled, 150, 5)
        assert rig.machine.truth().primary_deg == pytest.approx(angle, abs=1.1)
    assert rig.do(rig.tracker.history()) == []


def test_with_no_pulses_it_looks_after_each_leg_however_often_it_is_aimed(ready):
    rig = ready(BLIND, period_s=10, primary_speed_dps=0.8)
    rig.engine.set(primary_dc_speed=2)
    rig.do(rig.tracker.set_time(rig.machine.now().replace(hour=16)))
    rig.run(1)
    rig.machine.change(jam="primary")
    before = gear(rig)["driven_s"]
    run_until(rig, lambda: rig.status().fault is Fault.STALLED, 200, 1)
    assert gear(rig)["driven_s"] - before < 2 * 15 / 0.8


def test_a_gust_in_mid_leg_does_not_send_it_blind_past_flat(ready):
    rig = ready(BLIND, primary_speed_dps=2)
    rig.machine.change(**GALE)
    rig.run(1.5)
    rig.do(rig.tracker.point(270, 60))
    for _ in range(60):
        rig.run(1)
        assert rig.machine.truth().primary_deg < 20
    assert rig.machine.truth().elevation > 88.8


def test_a_motor_that_coasts_further_than_can_be_counted_does_not_home_for_ever(make_rig):
    rig = make_rig(run_s=0, world=SLEW, primary_steps_per_turn=720 * 80)
    rig.engine.set(primary_pulses_per_unit=80, primary_coast_s=0.6)
    rig.run(1500)
    assert rig.status().fault is Fault.STALLED
    assert gear(rig)["driven_s"] < 150


def test_with_no_pulses_it_lies_flat_before_the_long_turn_to_the_winds_azimuth(ready):
    world = {"drive": "dc_slew", "secondary_drive": "dc_actuator", "feedback": "tilt_sensor"}
    rig = ready(world, wind_park_azimuth=270, wind_park_elevation=88)
    rig.machine.change(**GALE)
    run_until(rig, lambda: rig.machine.truth().elevation > 86.8, 50, 1)
    run_until(rig, lambda: rig.status().settled, 120, 2)
    assert rig.machine.truth().azimuth == pytest.approx(270, abs=1)
