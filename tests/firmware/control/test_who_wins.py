"""Stop, unconfigured, faults, parks, homing, pointing and tracking, in that order."""

from datetime import timedelta
from itertools import combinations

import pytest

from benchmarks import chaos
from simulator.machine import Machine
from simulator.rig import Rig
from tests.helpers import FLAT, MORNING, SITE, on_the_sun, pulses_in, refused, run_until
from tracker import PARK_REASONS, Fault, Mode, OvertakenError, ParkReason, Result


@pytest.mark.parametrize("reason", PARK_REASONS)
def test_each_reason_has_its_default_pose(rig, reason):
    rig.do(rig.tracker.park(reason, wait=True))
    status, truth = rig.status(), rig.machine.truth()
    assert (status.mode, status.park_reason) == (Mode.PARKED, reason)
    assert (
        truth.elevation <= 30 if reason in ("hail", "snow", "cleaning") else truth.elevation == FLAT
    )
    assert status.panel_azimuth == pytest.approx(truth.azimuth, abs=0.02)
    rig.do(rig.tracker.resume([reason], wait=True))
    assert on_the_sun(rig)


def test_the_highest_reason_gives_its_own_settable_pose(make_rig):
    poses = {reason: (100 + 5 * n, 80 - 10 * n) for n, reason in enumerate(PARK_REASONS)}
    values = {f"{r}_park_azimuth": pose[0] for r, pose in poses.items()}
    rig = make_rig(**values, **{f"{r}_park_elevation": pose[1] for r, pose in poses.items()})
    for higher, lower in combinations(["travel", "wind", "hail", "snow", "cleaning", "manual"], 2):
        rig.do(rig.tracker.park(higher))
        rig.do(rig.tracker.park(lower))
        for held in higher, lower:
            rig.run(12)
            truth = rig.machine.truth()
            assert (truth.azimuth, truth.elevation) == pytest.approx(poses[held], abs=0.02)
            rig.do(rig.tracker.resume([held]))


def test_flat_on_a_tilted_base_is_level(make_rig):
    rig = make_rig(world={"base_pitch": 7, "base_roll": -4})
    rig.do(rig.tracker.park(wait=True))
    assert rig.machine.truth().elevation == FLAT


def test_snow_ending_does_not_cancel_a_wind_park(rig):
    for reason in ParkReason.WIND, ParkReason.SNOW:
        rig.do(rig.tracker.park(reason))
    rig.do(rig.tracker.resume([ParkReason.SNOW]))
    assert rig.status().parks == {ParkReason.WIND}


def test_a_plain_resume_never_ends_a_storms_park(rig):
    rig.do(rig.tracker.point(100, 40))
    for reason in PARK_REASONS:
        rig.do(rig.tracker.park(reason))
    rig.do(rig.tracker.resume())
    assert rig.status().parks == {"travel", "wind", "hail", "snow"}
    rig.do(rig.tracker.resume(PARK_REASONS))
    assert rig.status().mode is Mode.TRACKING


def test_a_duration_runs_out_on_the_tracker_and_a_repeat_replaces_it(rig):
    rig.do(rig.tracker.park(ParkReason.HAIL, timedelta(hours=5)))
    rig.do(rig.tracker.park(ParkReason.HAIL, timedelta(seconds=200)))
    assert rig.status().park_left_s == pytest.approx(200, abs=1)
    # This spans three wraps of the firmware's 16-bit millisecond counter.
    assert run_until(rig, lambda: not rig.status().parks, 300, 0.5) == pytest.approx(200, abs=2)
    rig.do(rig.tracker.park(ParkReason.HAIL, timedelta(seconds=5)))
    rig.do(rig.tracker.park(ParkReason.HAIL))
    rig.run(60)
    assert rig.status().mode is Mode.PARKED


def test_a_hold_lasts_its_full_time_across_2_to_the_32_milliseconds(make_rig):
    rig = make_rig("native", world={"compass": None, "tilt_sensor": False}, run_s=2**32 / 1000 - 4)
    rig.do(rig.tracker.park(duration=timedelta(seconds=600)))
    assert run_until(rig, lambda: not rig.status().parks, 700, 1) == pytest.approx(600, abs=2)


@pytest.mark.parametrize("jump_h", [-30, 30])
def test_setting_the_clock_leaves_a_duration_as_long_as_it_was(rig, jump_h):
    rig.do(rig.tracker.park(duration=timedelta(seconds=100)))
    rig.do(rig.tracker.set_time(rig.machine.now() + timedelta(hours=jump_h)))
    assert run_until(rig, lambda: not rig.status().parks, 200, 1) == pytest.approx(100, abs=3)


def test_nothing_but_its_own_release_ends_a_stop(make_rig, engine):
    rig = make_rig(engine)
    rig.do(rig.tracker.point(200, 10))
    rig.run(1)
    rig.do(rig.tracker.stop())
    stopped_at = rig.machine.truth().pulses
    rig.machine.change(wind_ms=30)
    rig.do(rig.tracker.resume(PARK_REASONS))
    rig.do(rig.tracker.clear_fault())
    rig.do(rig.tracker.park())
    for order in rig.tracker.point(10, 10), rig.tracker.reorient(home=True):
        with refused(Result.STOPPED):
            rig.do(order)
    rig.run(10)
    assert rig.machine.truth().pulses == stopped_at
    assert not rig.machine.truth().driven
    assert rig.status().mode is Mode.STOPPED
    rig.do(rig.tracker.release_stop(wait=True))
    assert rig.machine.truth().elevation == FLAT


def test_the_emergency_input_stops_at_once_and_latches(make_rig, engine):
    rig = make_rig(engine)
    rig.do(rig.tracker.point(200, 10))
    rig.run(1)
    rig.machine.change(emergency=True)
    rig.run(0.02)
    assert pulses_in(rig, 1) == 0
    with refused(Result.EMERGENCY):
        rig.do(rig.tracker.release_stop())
    rig.machine.change(emergency=False)
    assert pulses_in(rig, 5) == 0
    rig.do(rig.tracker.release_stop())
    assert pulses_in(rig, 1) > 0


def test_a_brief_press_counts_while_the_main_loop_is_busy_storing(make_rig, engine):
    rig = make_rig(engine)
    values = {f"{reason}_park_azimuth": 100 for reason in PARK_REASONS}
    rig.status()
    change = rig.loop.create_task(rig.tracker.configure(values))
    written = sum(rig.engine.wear())
    run_until(rig, lambda: sum(rig.engine.wear()) > written, 1, 0.002)
    rig.machine.change(emergency=True)
    rig.run(0.03)
    rig.machine.change(emergency=False)
    rig.loop.run_until_complete(change)
    assert rig.status().mode is Mode.STOPPED


@pytest.mark.parametrize("fill", [0xFF, 0x00])
def test_a_blank_board_does_not_move(engine, fill):
    with Rig(Machine(engine, MORNING, SITE | {"wind_ms": 25}, bytes([fill]) * 1024)) as rig:
        # Its default is a normally open button, or none, and the world's is normally closed.
        rig.do(rig.tracker.configure({"emergency_normally_closed": True}))
        rig.do(rig.tracker.release_stop())
        with refused(Result.UNCONFIGURED):
            rig.do(rig.tracker.point(10, 10))
        rig.run(20)
        assert (rig.status().mode, rig.status().fault) == (Mode.UNCONFIGURED, Fault.NONE)
        assert rig.machine.truth().pulses == 0


def test_pointing_is_refused_while_parked_or_homing_and_returns_after_a_park(make_rig):
    rig = make_rig(run_s=1)
    with refused(Result.HOMING):
        rig.do(rig.tracker.point(100, 40))
    rig.run(30)
    rig.do(rig.tracker.point(100, 40, wait=True))
    assert pulses_in(rig, 1000) == 0
    rig.do(rig.tracker.park(ParkReason.SNOW, timedelta(seconds=30)))
    for order in rig.tracker.point(10, 10), rig.tracker.reorient():
        with refused(Result.PARKED):
            rig.do(order)
    rig.run(60)
    truth = rig.machine.truth()
    assert rig.status().mode is Mode.MANUAL
    assert (truth.azimuth, truth.elevation) == pytest.approx((100, 40), abs=0.01)
    rig.do(rig.tracker.reorient(wait=True))
    assert on_the_sun(rig)


def test_a_wait_that_is_overtaken_fails(rig):
    rig.status()
    first = rig.loop.create_task(rig.tracker.point(250, 10, wait=True))
    rig.run(1)
    second = rig.loop.create_task(rig.tracker.point(240, 10, wait=True))
    rig.run(1)
    assert isinstance(first.exception(), OvertakenError)
    rig.machine.change(wind_ms=20)
    rig.run(5)
    assert second.exception().status.park_reason is ParkReason.WIND


def test_random_sequences_never_crash_move_while_stopped_or_ignore_a_gale():
    assert min(chaos.run("sanitized", 40, {})) > 20


def test_nor_do_they_on_the_other_mounts_and_drives():
    checks = [chaos.run("native", 8, built) for built in chaos.BUILDS[1:]]
    assert min(map(sum, zip(*checks, strict=True))) > 20
