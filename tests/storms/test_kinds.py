"""One story for each line of the stow promise. The judge follows each, besides its own checks."""

import pytest

from simulator.player import play
from tests.storms.helpers import GALE, Story, scenario


@pytest.mark.parametrize(
    "build", ["tip_tilt-dc_actuator-sensors", "elevation_only-stepper-sensors"]
)
def test_after_a_thaw_it_tracks_again_and_stows_for_the_next_gale(build):
    story = Story(build, 12_000, {700: {"jam": "secondary"}, 5000: {"jam": None}, 11_000: GALE})
    assert story.told("mode", 9200, 10_900) == {"tracking"}
    assert story.off_flat(11_100) < 3
    assert story.told("exposed", 11_000) == {False}


def test_a_bus_that_hung_does_not_keep_a_blind_axis_up():
    events = {500: {"i2c_stuck": True}, 2500: {"i2c_stuck": False}, 3000: GALE}
    assert Story("tip_tilt-dc_actuator-blind", 3600, events).off_flat(3300) < 3


def test_a_stall_on_the_way_is_tried_again_within_a_minute():
    events = {600: GALE, 607: {"jam": "secondary"}, 632: {"jam": None}}
    story = Story("azimuth_elevation-dc_actuator-bare", 1000, events)
    assert story.off_flat(620, 620) > 30
    assert story.off_flat(740) < 3


def test_a_short_stall_does_not_spoil_a_count():
    events = {600: GALE, 612: {"jam": "both"}, 616: {"jam": None}}
    story = Story("tip_tilt-dc_slew-bare", 900, events, sample_s=2)
    assert story.off_flat(618) <= story.off_flat(616, 616)
    assert story.off_flat(720) < 3


def test_frost_at_dawn_costs_few_starts_and_heals():
    events = {900: {"jam": "primary"}, 21_000: {"jam": None}}
    story = Story(
        "single_axis-dc_actuator-bare", 27_000, events, start="2027-07-09T18:00:00Z", sample_s=100
    )
    assert 2 <= story.starts(13_000, 21_000) <= 30
    assert story.told("mode", 25_000) == {"tracking"}


def test_jams_that_healed_do_not_add_up():
    events = {}
    for at_s in range(600, 20_000, 5000):
        events |= {at_s: {"jam": "primary"}, at_s + 700: {"jam": None}}
    story = Story("tip_tilt-dc_actuator-sensors", 21_000, events, sample_s=100)
    assert "stalled" in story.told("fault", 15_600, 16_300)
    assert story.told("mode", 20_300) == {"tracking"}


def test_slips_on_four_days_do_not_keep_it_up_on_the_fifth():
    events = {4000 + day * 86_400: {"secondary_slip_deg": 1.8} for day in range(4)}
    story = Story("tip_tilt-dc_slew-bare", 351_000, events | {350_000: GALE}, sample_s=1000)
    assert story.off_flat(351_000) < 3


@pytest.mark.parametrize("switch", ["primary_low", "primary_high"])
@pytest.mark.parametrize("build", ["single_axis-dc_slew-bare", "tip_tilt-stepper-sensors"])
def test_a_broken_switch_wire_is_reported_and_the_panel_stows(build, switch):
    story = Story(build, 2000, {500: {"stuck_switch": switch}, 1200: GALE})
    assert story.off_flat(1320) < 3
    assert "none" not in story.told("fault", 600)


def test_nor_does_a_switch_that_stuck_for_a_moment_keep_it_up():
    events = {500: {"stuck_switch": "secondary_high"}, 512: {"stuck_switch": None}, 900: GALE}
    assert Story("elevation_only-dc_slew-bare", 1400, events).off_flat(1020) < 3


def test_a_fault_on_the_other_axis_does_not_stand_in_the_way():
    events = {600: {"jam": "both"}, 610: GALE, 900: {"jam": "primary"}}
    story = Story("azimuth_elevation-dc_slew-sensors", 2000, events)
    assert story.off_flat(1260) < 3
    assert story.told("exposed", 1300) == {False}


def test_the_tilt_sensor_confirms_the_pose_whatever_the_compass_says():
    events = {
        700 + 1100 * step: {"base_iron_ut": [0, 0, 0] if step % 2 else [-3, step / 2, 0]}
        for step in range(6)
    }
    events |= {7000: {"jam": "primary"}, 7010: GALE, 7120: {"jam": None}}
    assert Story("single_axis-stepper-sensors", 8000, events).off_flat(7460) < 3


@pytest.mark.parametrize("build", ["elevation_only-stepper-sensors", "elevation_only-dc_slew-bare"])
def test_a_jam_through_a_gale_is_told_and_the_motor_is_spared(build):
    events = {600: GALE, 602: {"power": False}, 603: {"jam": "secondary"}, 610: {"power": True}}
    story = Story(build, 4600, events | {4200: {"jam": None}}, sample_s=3)
    assert story.told("exposed", 700, 4200) == {True}
    assert "none" not in story.told("fault", 700, 4200)
    moving = [row["moving"] for row in story.between(1210, 4200)]
    assert sum(moving) / len(moving) <= 0.1
    assert story.starts(1210, 4200) >= 10
    assert story.off_flat(4550) < 3
    assert story.told("exposed", 4580) == {False}


@pytest.mark.parametrize("build", ["tip_tilt-stepper-bare", "elevation_only-dc_actuator-bare"])
def test_a_stowed_panel_stays_through_a_power_cut(build):
    events = {500: GALE, 800: {"power": False}, 860: {"power": True}, 1200: {"wind_ms": 1}}
    story = Story(build, 3400, events, settings={"wind_hold_s": 300}, sample_s=4)
    assert story.off_flat(600, 1490) < 3
    assert story.told("mode", 3200) == {"tracking"}


def test_with_no_wind_data_it_powers_up_to_lie_flat():
    required = {"remote_wind_required": True}
    story = Story("single_axis-dc_actuator-sensors", 600, {}, settings=required, sample_s=2)
    assert story.off_flat(0) <= story.off_flat(0, 0)
    assert story.off_flat(60) < 3


def test_a_turntable_turns_to_its_wind_azimuth():
    story = Story("azimuth_only-dc_slew-bare", 900, {500: GALE})
    assert all(abs(row["true_azimuth"] - 270) < 2 for row in story.between(600))


def test_a_released_stop_does_not_come_back_with_the_power():
    events = {300 + 7 * step: "release_stop" if step % 2 else "stop" for step in range(40)}
    events |= {700: {"power": False}, 710: {"power": True}, 1000: GALE}
    assert Story("single_axis-dc_slew-sensors", 1400, events).off_flat(1100) < 3


def test_a_vehicle_that_has_lost_its_fix_lies_flat():
    events = {600: {"gps": False}, 800: {"speed_kmh": 70}}
    story = Story("single_axis-dc_actuator-sensors-vehicle", 1400, events)
    assert story.off_flat(580, 580) > 30
    assert story.off_flat(800) < 3


def test_a_standing_receivers_jitter_does_not_hold_the_travel_park():
    events = {200: {"speed_kmh": 50}, 300: {"speed_kmh": 0}}
    for at_s in range(400, 1400, 170):
        events |= {at_s: {"speed_kmh": 4.5}, at_s + 1: {"speed_kmh": 0}}
    build = "single_axis-dc_actuator-sensors-vehicle"
    story = Story(build, 1400, events, settings={"standstill_s": 300})
    assert story.told("mode", 220, 580) == {"parked"}
    assert "parked" not in story.told("mode", 700)


@pytest.mark.parametrize(
    ("cups", "wind_ms"),
    [
        ({"anemometer_factor": 0.05}, 26),
        ({"anemometer_factor": 0.1}, 50),
        ({"anemometer_bounce_ms": 2.2}, 6),
        ({"anemometer_bounce_ms": 3, "anemometer_factor": 1.006}, 11),
    ],
)
def test_the_wind_is_read_from_fast_cups_and_through_a_long_bounce(cups, wind_ms):
    story = Story("single_axis-dc_slew-bare", 500, {300: {"wind_ms": wind_ms}}, cups)
    assert all(abs(read / wind_ms - 1) < 0.1 for read in story.told("wind_ms", 320))
    assert story.told("mode", 320) == {"parked" if wind_ms > 14 else "tracking"}


def test_cups_that_are_torn_off_hold_the_park():
    events = {500: GALE, 700: {"anemometer": "cut"}, 2500: {"power": False}, 2600: {"power": True}}
    story = Story("tip_tilt-dc_actuator-bare", 6000, events)
    assert story.off_flat(600) < 3
    assert story.told("fault", 800) == {"anemometer_silent"}


@pytest.mark.parametrize("weakness", [True, "deep"])
def test_a_weak_supply_is_told_and_seldom_tried(weakness):
    events = {500: {"weak_supply": weakness}, 2300: {"weak_supply": False}}
    story = Story("azimuth_elevation-stepper-sensors", 6600, events)
    assert "none" not in story.told("fault", 1400, 2300)
    assert story.starts(500, 2300) <= 30
    assert story.told("mode", 6200) == {"tracking"}


def test_motors_with_no_supply_leave_it_exposed_until_that_returns():
    events = {500: {"motor_supply": False}, 600: GALE, 1500: {"motor_supply": True}}
    story = Story("single_axis-dc_actuator-bare", 2200, events)
    assert story.told("exposed", 660, 1500) == {True}
    assert story.off_flat(1850) < 3


@pytest.mark.parametrize("drift", [0.3, -0.3])
def test_an_end_stop_makes_a_count_true_again_after_a_large_drift(drift):
    events = {300: {"pulse_drift": drift}, 25_000: {"pulse_drift": 0}, 90_000: GALE}
    assert Story("single_axis-dc_actuator-bare", 90_500, events, sample_s=500).off_flat(90_500) < 3


@pytest.mark.parametrize(
    "trouble",
    [
        {"jam": "secondary"},
        {"power": False},
        {"stuck_switch": "secondary_high"},
        {"i2c_stuck": True},
    ],
    ids=lambda trouble: next(iter(trouble)),
)
@pytest.mark.parametrize(
    "build",
    [
        "azimuth_elevation-stepper-sensors",
        "azimuth_elevation-dc_actuator-bare",
        "tip_tilt-dc_slew-sensors",
        "tip_tilt-dc_actuator-bare",
    ],
)
def test_on_a_sloping_base_the_panel_still_lies_level(build, trouble):
    over = {"jam": None, "power": True, "stuck_switch": None, "i2c_stuck": False}
    events = {500: GALE, 506: trouble, 700: over}
    played = scenario(build, 1600, events, {"base_pitch": 6, "base_roll": -5}, sample_s=400)
    *_, last = play(played, pytest.fail)
    assert last["true_elevation"] > 87
    assert (last["crashes"], last["state"]["exposed"]) == (0, False)
