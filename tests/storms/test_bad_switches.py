"""A switch that never trips, or that seems never to let go, must not cost a crash or a stow."""

import pytest

from tests.storms.helpers import GALE, Story

NOON, NIGHT = "2027-07-10T02:00:00Z", "2027-07-09T12:00:00Z"


@pytest.mark.parametrize(
    "build",
    ["single_axis-stepper-bare", "single_axis-dc_slew-bare", "azimuth_only-stepper-sensors"],
)
def test_a_dead_home_switch_is_sought_for_a_day_with_no_crash_and_heals(build):
    events = {400: {"dead_switch": "primary_low"}, 86_400: {"dead_switch": None}}
    story = Story(build, 91_000, events, start=NOON, sample_s=500)
    assert story.told("fault", 20_000, 86_000) == {"homing_timeout"}
    assert story.told("mode", 91_000) == {"tracking"}


def test_a_slip_heals_although_the_far_switch_lies_beyond_a_narrowed_travel():
    events = {400: {"slip_deg": 12}}
    narrowed = {"primary_max_deg": 40}
    story = Story("single_axis-stepper-bare", 24_000, events, {}, narrowed, start=NOON)
    assert "homing_timeout" in story.told("fault", 0)
    assert story.told("fault", 23_000) == {"none"}


@pytest.mark.parametrize("meanwhile", [[{"reset": True}], [{"power": False}, {"power": True}]])
def test_a_restart_beyond_a_dead_switch_does_not_take_the_search_further(meanwhile):
    events = {400: {"dead_switch": "secondary_high"}, 500: {"stuck_switch": "secondary_low"}}
    events |= {501: {"stuck_switch": None}} | dict(zip((2400, 2410), meanwhile, strict=False))
    story = Story("elevation_only-dc_slew-sensors", 3000, events)
    assert story.told("fault", 2300, 2380) == {"homing_timeout"}
    assert (story.starts(2300, 2380), story.starts(2380) > 0) == (0, True)


def test_a_slip_of_the_tilting_axis_does_not_send_the_turntable_past_a_dead_switch():
    events = {500: {"dead_switch": "primary_low"}, 510: {"secondary_slip_deg": 12}, 1400: GALE}
    assert Story("azimuth_elevation-stepper-sensors", 1600, events).off_flat(1500) < 3


def test_a_broken_wire_is_not_tested_toward_a_dead_switch(engine):
    events = {30: {"dead_switch": "secondary_high"}, 32: {"stuck_switch": "secondary_low"}}
    flat = {"secondary_deg": 88}
    story = Story(
        "elevation_only-stepper-sensors", 60, events, flat, start=NIGHT, engine=engine, sample_s=5
    )
    assert story.off_flat(30) < 1
    assert story.told("fault", 40) == {"switch_stuck"}


@pytest.mark.parametrize(
    "build",
    [
        "azimuth_elevation-stepper-bare",
        "azimuth_elevation-stepper-sensors",
        "elevation_only-dc_slew-bare",
    ],
)
def test_a_broken_wire_stays_reported_through_a_stow_to_the_other_switch(build):
    events = {500: {"stuck_switch": "secondary_low"}, 900: GALE, 1300: {"wind_ms": 1}}
    story = Story(build, 6000, events | {2500: {"stuck_switch": None}})
    assert story.off_flat(1000, 1300) < 2
    assert story.told("exposed", 1000) == {False}
    assert story.told("fault", 600, 2490) == {"switch_stuck"}
    assert story.told("mode", 6000) == {"tracking"}


def test_a_stepper_that_was_held_on_a_switch_stows_from_there(engine):
    events = {20: {"jam": "primary"}, 21: GALE, 27: {"slip_deg": 12}, 45: {"jam": None}}
    near_home = {"max_rotation": 30, "primary_deg": -29}
    story = Story("single_axis-stepper-bare", 110, events, near_home, engine=engine, sample_s=5)
    assert story.told("fault", 45, 45) == {"switch_stuck"}
    assert story.off_flat(45, 45) > 30
    assert story.off_flat(100) < 1


@pytest.mark.parametrize("slip_deg", [-12, 12])
@pytest.mark.parametrize("parked", [False, True])
def test_a_slip_that_the_sensor_has_shown_keeps_the_search_from_a_dead_switch(slip_deg, parked):
    events = {450: "park"} if parked else {}
    events |= {500: {"dead_switch": "primary_low"}, 510: {"slip_deg": slip_deg}}
    story = Story("single_axis-stepper-sensors", 1500, events, start=NOON)
    assert "homing_timeout" in story.told("fault", 900)


@pytest.mark.parametrize("pitch", [-7, 7])
@pytest.mark.parametrize("dead", ["secondary_low", "secondary_high"])
def test_on_a_slope_a_power_cut_does_not_send_the_panel_past_a_dead_switch(dead, pitch):
    events = {500: {"power": False}, 510: {"dead_switch": dead}, 520: {"power": True}, 900: GALE}
    story = Story("azimuth_elevation-stepper-sensors", 1200, events, {"base_pitch": pitch})
    assert story.off_flat(1100) < 3
