"""A potentiometer in an actuator, on its hinge, or on a slewing drive."""

import pytest

from benchmarks import kits
from simulator.world import POTENTIOMETER_WIRES
from tests.helpers import power_cycle, run_until
from tracker import Fault, Mode

WIPER = {"mount": "single_axis", "feedback": "potentiometer", "tilt_sensor": False, "compass": None}
PLACES = {
    "actuator": {},
    "hinge": {"potentiometer_on": "hinge", "reversed_potentiometer": "primary", "relays": True},
    "slew": {"drive": "dc_slew", "speed_factor": 0.85},
}
# pvlib has the axis at -53° then.
MORNING = "2027-06-21T07:00:00Z"


@pytest.fixture
def tracking(make_rig):
    def make(engine="sanitized", **world):
        rig = make_rig(engine, MORNING, 1, WIPER | {"primary_deg": -45} | world, image=None)
        rig.do(rig.tracker.come_to_rest())
        return rig

    return make


def angle(rig):
    return rig.machine.truth().primary_deg


@pytest.mark.parametrize("place", PLACES)
def test_it_follows_pvlib_through_a_power_cut(place):
    day = kits.potentiometer_day(**PLACES[place])
    assert day.worst_deg < 1.5
    assert day.driven_after_cut_s < 1


@pytest.mark.parametrize("place", PLACES)
def test_it_knows_its_angle_at_power_up_with_no_homing(tracking, engine, place):
    rig = tracking(engine, **PLACES[place])
    assert sum(rig.machine.truth().driven_s) < 5
    rig.machine.change(power=False, slip_deg=3)
    power_cycle(rig)
    rig.do(rig.tracker.come_to_rest())
    assert rig.status().mode is Mode.TRACKING
    assert rig.status().primary_position == pytest.approx(angle(rig), abs=0.6)
    assert sum(rig.machine.truth().driven_s) < 7


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("hold", ["point", "gale"])
def test_noise_starts_no_motor(tracking, place, hold):
    """20 mV is four steps of the converter, and up to 1.3° in one sample."""
    rig = tracking("native", potentiometer_noise_v=0.02, **PLACES[place])
    if hold == "gale":
        rig.machine.change(wind_ms=22, anemometer="ok")
    else:
        rig.do(rig.tracker.point(90, 60))
    rig.run(120)
    starts = rig.machine.truth().motor_starts
    rig.run(6 * 3600)
    assert rig.machine.truth().motor_starts == starts


@pytest.mark.parametrize("wires", POTENTIOMETER_WIRES[1:])
@pytest.mark.parametrize(
    ("world", "within_deg"),
    [({"tilt_sensor": True}, 1.5), ({}, 5), ({"drive": "dc_slew"}, 5)],
    ids=["tilt sensor", "end stop", "switch"],
)
def test_a_broken_wire_is_a_fault_and_the_next_witness_stows_it(tracking, wires, world, within_deg):
    rig = tracking("native", **world)
    rig.machine.change(primary_potentiometer=wires)
    run_until(rig, lambda: Fault.POTENTIOMETER_BROKEN in rig.status().faults, 330, 10)
    rig.machine.change(wind_ms=22)
    rig.run(200)
    assert abs(angle(rig)) < within_deg
    assert not rig.status().exposed

    rig.machine.change(primary_potentiometer="ok", wind_ms=1)
    rig.run(3600)
    rig.do(rig.tracker.come_to_rest())
    assert (rig.status().mode, rig.status().faults) == (Mode.TRACKING, set())
    assert rig.status().primary_position == pytest.approx(angle(rig), abs=0.6)
    assert rig.machine.truth().crashes == 0


@pytest.mark.parametrize("wires", ["open", "shorted_to_supply"])
def test_a_wire_that_breaks_on_the_way_to_flat_does_not_end_the_stow(tracking, wires):
    rig = tracking("native")
    rig.machine.change(wind_ms=22)
    run_until(rig, lambda: angle(rig) > -40, 30)
    rig.machine.change(primary_potentiometer=wires)
    rig.run(200)
    assert abs(angle(rig)) < 5
    assert Fault.POTENTIOMETER_BROKEN in rig.status().faults


def test_a_jam_in_a_gale_is_told_and_the_stow_follows_the_thaw(tracking):
    rig = tracking("native")
    rig.machine.change(jam="primary", wind_ms=22)
    run_until(rig, lambda: rig.status().exposed, 60, 2)
    rig.machine.change(jam=None)
    run_until(rig, lambda: abs(angle(rig)) < 2 and not rig.status().exposed, 300, 5)
