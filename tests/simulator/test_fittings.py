"""The keys for what is fitted: what they choose, what they refuse, and how the parts behave."""

import pytest

from simulator import build
from simulator.player import play
from simulator.scenario import parse
from simulator.world import ScenarioError, complete

SITE = {"latitude": 48.62, "longitude": 22.3}
WIPER = {"mount": "single_axis", "feedback": "potentiometer"}
VOLTAGE = {"anemometer_kind": "voltage"}


def scenario(world, *changes, **more):
    events = [{"at_s": 1, "world": change} for change in changes]
    given = {"start": "2027-06-21T07:00:00Z", "duration_s": 300, "sample_s": 300, "events": events}
    return parse(given | {"world": SITE | world} | more)


def last_sample(played):
    return list(play(played, pytest.fail))[-1]


@pytest.mark.parametrize(
    ("world", "timed"),
    [
        ({"feedback": "timed"}, {"secondary"}),
        ({"feedback": "timed", "mount": "tip_tilt"}, {"primary", "secondary"}),
        ({"secondary_feedback": "timed"}, {"secondary"}),
        ({"feedback": "potentiometer"}, {"primary", "secondary"}),
        ({"feedback": "potentiometer", "secondary_feedback": "pulses"}, {"primary"}),
    ],
)
def test_feedback_chooses_dc_motors_and_goes_to_the_axes_that_can_have_it(world, timed):
    settings = build.settings(complete(SITE | world))
    assert {key.removesuffix("_timed") for key in settings if key.endswith("_timed")} == timed
    assert settings["secondary_actuator"]


@pytest.mark.parametrize(
    ("world", "change", "named"),
    [
        ({"feedback": "timed", "drive": "stepper"}, {}, "'feedback' 'timed'.*'stepper'"),
        ({"feedback": "timed", "drive": "dc_slew"}, {}, "'feedback' 'timed'.*'dc_slew'"),
        ({"feedback": "timed", "mount": "azimuth_only"}, {}, "'timed'.*'azimuth_only'"),
        ({"feedback": "potentiometer", "drive": "stepper"}, {}, "needs a DC motor"),
        ({"feedback": "potentiometer"} | VOLTAGE, {}, "A6 and A7.*secondary_pot.*anemometer"),
        (WIPER | VOLTAGE, {"front_panel": True}, "A6 and A7.*keys, primary_pot"),
        (WIPER | VOLTAGE, {"panel_c": 50}, "A6 and A7.*thermistor"),
        ({}, {"primary_potentiometer": "open"}, "'primary_potentiometer' needs"),
        ({"a6": "anemometer"}, {}, "'a6' is 'anemometer', which this world does not have"),
        ({"a6": "keys", "a7": "keys"}, {}, "both 'keys'"),
        (VOLTAGE | {"a6": "nothing", "a7": "keys"}, {}, "no pin for the anemometer"),
        ({}, {"stepper_driver": "tb6600"}, "cannot change 'stepper_driver'"),
    ],
)
def test_a_contradiction_is_named(world, change, named):
    with pytest.raises(ScenarioError, match=named):
        scenario(world, change)


@pytest.mark.parametrize(
    ("world", "change", "uses"),
    [
        ({}, {}, {}),
        (VOLTAGE, {"panel_c": 50}, {"a6_use": "anemometer"}),
        (VOLTAGE, {"front_panel": True}, {"a7_use": "anemometer"}),
        (WIPER | VOLTAGE, {}, {"a6_use": "primary_potentiometer", "a7_use": "anemometer"}),
        (WIPER | {"potentiometer_on": "hinge"}, {}, {"a6_use": "primary_hinge"}),
    ],
)
def test_the_pins_leave_room_for_what_an_event_plugs_in(world, change, uses):
    settings = build.settings(complete(scenario(world, change).world))
    assert {key: value for key, value in settings.items() if key.endswith("_use")} == uses


def test_a_scenario_has_its_drivers_timing_unless_its_settings_say_otherwise():
    world = {"mount": "single_axis", "stepper_driver": "tb6600"}
    assert last_sample(scenario(world))["state"]["mode"] == "tracking"
    assert last_sample(scenario(world, settings={"step_pulse_us": 3}))["motor_starts"] == 0


def test_the_state_of_a_mirror_and_of_a_timed_tracker():
    aim = {"aim": "mirror", "target_azimuth": 200, "target_elevation": 10, "period_s": 20}
    sample = last_sample(scenario({}, settings=aim))
    state = sample["state"]
    assert state["pointing_error"] < 0.1
    assert abs(state["sun_azimuth"] - sample["true_azimuth"]) > 30
    assert state["panel_tilt"] == pytest.approx(90 - sample["true_elevation"], abs=0.01)
    assert (state["likely_error"], state["out_of_reach"]) == (None, False)
    timed = {"mount": "single_axis", "feedback": "timed", "tilt_sensor": False}
    assert last_sample(scenario(timed))["state"]["likely_error"] > 1


def test_an_actuator_is_slower_rising_toward_flat_and_in_the_wind(make_rig):
    def pace(start_deg, degrees, **more):
        world = {"mount": "single_axis", "drive": "dc_actuator", "primary_deg": start_deg} | more
        rig = make_rig("native", run_s=1, world=world, commissioned=False)
        rig.do(rig.tracker.command("jog", axis="primary", degrees=degrees))
        rig.run(8)
        truth = rig.machine.truth()
        return truth.pulses / truth.driven_s[0]

    # Around 50°, whose sine is 0.77.
    outward = pace(45, 10)
    assert pace(55, -10) / outward == pytest.approx(0.977 / 1.023 / 0.9, abs=0.015)
    assert pace(-55, 10) / outward == pytest.approx(0.977 / 1.023, abs=0.015)
    assert pace(45, 10, wind_ms=30) / outward == pytest.approx(0.916, abs=0.015)
