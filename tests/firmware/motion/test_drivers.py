"""What stands between the pins and the motors: stepper drivers, relay boards and H-bridges."""

import random

import pytest

from simulator.world import DRIVER_NEEDS_US
from tests.helpers import power_cycle, reset

AXIS = {"mount": "single_axis", "tilt_sensor": False, "compass": None, "primary_deg": 0}


def lost_deg(make_rig, engine, driver, **settings):
    """Of a way there and half as far back, on a tracker that moves only as it is told."""
    world = AXIS | {"stepper_driver": driver}
    rig = make_rig(engine, run_s=0.5, world=world, commissioned=False, **settings)
    for degrees in 2, -1:
        rig.do(rig.tracker.command("jog", axis="primary", degrees=degrees))
        rig.run(1.3)
    return 3 - rig.machine.truth().pulses * 360 / 160_000


@pytest.mark.parametrize("driver", DRIVER_NEEDS_US)
def test_with_its_own_timing_a_driver_takes_every_step(make_rig, engine, driver):
    assert abs(lost_deg(make_rig, engine, driver)) < 360 / 160_000


def test_a_tb6600_takes_no_short_pulse(make_rig, engine):
    assert lost_deg(make_rig, engine, "tb6600", step_pulse_us=20) == 3


def test_a_dm542t_loses_what_comes_before_it_is_awake_unless_it_is_held(make_rig, engine):
    # At 12 °/s², each of the two starts makes about a quarter of a degree in 200 ms.
    assert lost_deg(make_rig, engine, "dm542t", driver_wake_ms=8) == pytest.approx(0.5, abs=0.1)
    held = lost_deg(make_rig, engine, "dm542t", driver_wake_ms=8, primary_holding=True)
    assert abs(held) < 360 / 160_000


@pytest.mark.parametrize("relays", [False, True, "active_high"])
@pytest.mark.parametrize("feedback", ["pulses", "timed"])
def test_a_motor_never_has_both_ways_at_once_and_pauses_to_reverse(
    make_rig, engine, relays, feedback
):
    world = AXIS | {"drive": "dc_actuator", "relays": relays, "feedback": feedback}
    rig = make_rig(engine, run_s=1, world=world, image=None, commissioned=False)
    assert rig.machine.truth().motor_starts == 0
    chance, way = random.Random(relays), 1
    upsets = {3: reset, 5: lambda rig: power_cycle(rig, 0.02)}
    for count in range(8 if engine == "avr" else 60):
        rig.do(rig.tracker.command("jog", axis="primary", degrees=5 * (way := -way)))
        rig.run(chance.choice((0.005, 0.7, 0.9)))
        if upset := upsets.get(count % 8):
            upset(rig)
    gear = rig.engine.truth()["gears"][0]
    assert (gear["both_on"], gear["hard_reversals"]) == (0, 0)
    assert gear["starts"] > 3


@pytest.mark.parametrize(("relays", "motor"), [(True, "relays_high"), ("active_high", "relays")])
def test_a_relay_board_of_the_other_kind_would_have_both_on(make_rig, relays, motor):
    world = AXIS | {"drive": "dc_actuator", "relays": relays}
    rig = make_rig(run_s=1, world=world, image=None, commissioned=False, primary_motor=motor)
    assert rig.engine.truth()["gears"][0]["both_on"] == 1


@pytest.mark.parametrize(("relays", "late_s"), [(False, 0), (True, 0.01), ("active_high", 0.01)])
def test_a_stop_waits_only_for_the_relay(make_rig, relays, late_s):
    world = AXIS | {"drive": "dc_actuator", "relays": relays}
    rig = make_rig(run_s=1, world=world, image=None, commissioned=False)
    rig.do(rig.tracker.command("jog", axis="primary", degrees=20))
    rig.run(1)
    before_s = rig.machine.truth().driven_s[0]
    rig.machine.change(emergency=True)
    rig.run(1)
    assert late_s < rig.machine.truth().driven_s[0] - before_s < late_s + 0.03
