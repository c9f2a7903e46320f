"""Kinds of failure that took days of random faults to meet, each told in an hour or less."""

from dataclasses import replace

import pytest

from benchmarks.storms.judge import judged
from simulator.player import play
from tests.storms.helpers import GALE, Story, scenario

SLOPE = {"base_pitch": -7, "base_roll": 3}
NIGHT = "2027-07-09T12:00:00Z"


def test_an_actuator_with_a_cut_pulse_wire_still_works_its_way_to_flat():
    events = {400: {"pulse_loss": 1}, 2000: GALE}
    story = Story("elevation_only-dc_actuator-bare", 4200, events)
    assert story.off_flat(2000, 2000) > 45
    assert story.off_flat(3800) < 8  # it backs off now and then, in case the wire has mended
    assert story.told("exposed", 2060) == {True}


def test_hours_of_readings_at_rest_do_not_add_up_to_a_stall():
    slope = {"base_pitch": 4, "base_roll": -6}
    story = Story("tip_tilt-dc_slew-blind", 15_000, {400: GALE}, slope, sample_s=500)
    assert story.told("fault", 0) == {"none"}


@pytest.mark.parametrize(
    "build", ["elevation_only-stepper-sensors", "azimuth_elevation-dc_slew-sensors"]
)
def test_after_a_power_cut_the_tilt_sensor_keeps_a_search_from_the_hard_stop(build):
    events = {500: {"power": False}, 510: {"dead_switch": "secondary_high"}, 520: {"power": True}}
    assert Story(build, 1200, events | {900: GALE}).off_flat(1000) < 3


def test_one_axis_that_slips_does_not_send_the_other_past_a_dead_switch():
    events = {500: {"dead_switch": "secondary_low"}, 510: {"slip_deg": -12}, 1400: GALE}
    assert Story("tip_tilt-stepper-sensors", 1600, events).off_flat(1500) < 3


@pytest.mark.parametrize("sensing", ["bare", "sensors"])
def test_on_a_slope_a_stowed_panel_stays_through_a_cut_that_outlasts_the_hold(sensing):
    events = {400: GALE, 700: {"power": False}, 2500: {"power": True}}
    story = Story(f"azimuth_elevation-stepper-{sensing}", 2700, events, SLOPE)
    assert story.starts(680) == 0
    assert story.off_flat(680) < 3


def test_a_slip_at_night_is_found_although_the_first_start_browns_out():
    events = {500: {"secondary_slip_deg": -12}, 600: {"weak_supply": "deep"}, 610: GALE}
    events[630] = {"weak_supply": False}
    assert Story("elevation_only-dc_slew-bare", 900, events, start=NIGHT).off_flat(800) < 3


def test_a_broken_potentiometer_and_a_jam_leave_an_actuator_its_end_stop():
    events = {500: {"secondary_potentiometer": "open"}, 510: {"jam": "secondary"}, 600: GALE}
    events[1500] = {"jam": None}
    story = Story("elevation_only-dc_actuator-wiper_bare", 2400, events)
    assert story.off_flat(1500, 1500) > 45
    assert story.off_flat(2200) < 3


def test_cups_that_are_torn_off_just_before_a_reset_hold_the_park():
    events = {400: GALE, 600: {"anemometer": "cut"}, 602: {"reset": True}}
    story = Story("single_axis-stepper-bare", 2500, events, settings={"wind_hold_s": 60})
    assert story.off_flat(600) < 3
    assert story.told("fault", 700) == {"anemometer_silent"}


def test_resets_do_not_make_a_motor_forget_its_heat():
    events = dict.fromkeys(range(300, 1500, 100), "reorient")
    events |= {at_s + 5: {"reset": True} for at_s in events}
    played = scenario("single_axis-dc_actuator-bare", 1600, dict(sorted(events.items())))
    for event in played.events:
        event |= {"data": {"home": True}} if "action" in event else {}
    assert not judged(played).breaches


def test_a_search_that_falls_short_of_home_goes_on_from_where_the_sensor_shows_it():
    events = {300: {"pulse_drift": 0.04}, 400: {"jam": "secondary"}, 1200: {"jam": None}}
    story = Story("elevation_only-dc_slew-sensors", 4000, events, sample_s=100)
    assert story.told("mode", 3500) == {"tracking"}


def test_slips_of_a_jammed_axis_with_stalls_between_them_are_no_wrong_way():
    slip = {"secondary_slip_deg": -12}
    events = {400: {"jam": "secondary"}, 410: GALE, 500: slip, 1100: slip, 1700: {"jam": None}}
    story = Story("elevation_only-dc_actuator-blind", 2400, events, start="2027-07-10T02:00:00Z")
    assert "wrong_way" not in story.told("fault", 0)
    assert story.off_flat(2200) < 3


def test_a_tilting_axis_is_tried_again_as_soon_as_the_turntable_has_homed():
    mended = {"jam": None, "stuck_switch": None}
    events = {400: {"jam": "primary"}, 1500: {"stuck_switch": "secondary_low"}, 7000: mended}
    story = Story("azimuth_elevation-dc_slew-sensors", 10_000, events)
    tried_s = next(row["at_s"] for row in story.between(7000) if row["moving"])
    assert story.told("mode", tried_s + 300) == {"tracking"}


def test_a_vehicle_whose_tilting_axis_slips_at_night_lies_flat_again_and_rests():
    events = {600: {"secondary_slip_deg": -12}}
    story = Story("azimuth_elevation-stepper-sensors-vehicle", 3000, events, start=NIGHT)
    assert (story.off_flat(900) < 1, story.starts(900)) == (True, 0)


@pytest.mark.parametrize("pitch", [-7, 7])
def test_on_a_slope_a_power_up_does_not_home_by_way_of_the_steep_switch(pitch):
    story = Story("azimuth_elevation-stepper-sensors", 300, {}, {"base_pitch": pitch}, sample_s=2)
    homing = [row for row in story.rows if row["state"] and row["state"]["mode"] == "homing"]
    assert min(row["true_elevation"] for row in homing) > 25
    assert story.told("mode", 280) == {"tracking"}


@pytest.mark.parametrize("pitch", [-3.5, 3.5])
def test_a_base_that_slopes_more_than_its_settings_say_homes_and_rests_in_a_storm(pitch):
    played = scenario("elevation_only-stepper-sensors", 3000, {600: GALE}, {"base_pitch": pitch})
    rows = list(play(replace(played, settings={"base_pitch": 0}), pytest.fail))
    assert {row["state"]["fault"] for row in rows if row["state"]} == {"none"}
    stowed = [row for row in rows if row["at_s"] >= 800]
    assert stowed[0]["motor_starts"] == stowed[-1]["motor_starts"]
    assert min(row["true_elevation"] for row in stowed) > 86
    assert not any(row["state"]["exposed"] for row in stowed)


def test_a_reset_does_not_end_the_warning_for_a_jammed_panel(engine):
    events = {20: {"jam": "primary"}, 21: GALE, 50: {"reset": True}}
    near_home = {"max_rotation": 30, "primary_deg": -29}
    story = Story("single_axis-stepper-sensors", 60, events, near_home, engine=engine, sample_s=1)
    assert story.told("exposed", 45) == {True}
