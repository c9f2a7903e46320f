"""Settings, parks and the pose, across resets and power cuts."""

from dataclasses import asdict, replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from benchmarks import power_cuts, wear
from simulator.engine import BOOTLOADERS
from simulator.images import file_of
from simulator.machine import Machine
from simulator.rig import Rig
from tests.helpers import (
    SITE,
    loader_file,
    on_the_sun,
    power_cycle,
    pulses_in,
    refused,
    reset,
)
from tracker import Fault, Mode, ParkReason, Result
from tracker.protocol import SETTINGS_FIELDS

STATE, FIRST_SETTINGS, SECOND_SETTINGS = slice(88, 556), 556, 790


def spoil(rig, *places):
    contents = bytearray(rig.engine.eeprom())
    for place in places:
        contents[place] ^= 0x10
    rig.machine.change(power=False)
    rig.engine.eeprom(bytes(contents))
    power_cycle(rig)
    rig.do(rig.tracker.connect())


@pytest.mark.parametrize(("engine", "cuts", "pause_s"), [("sanitized", 200, 120), ("avr", 12, 40)])
def test_power_cuts_lose_nothing(engine, cuts, pause_s):
    tally = power_cuts.run(engine, cuts, pause_s)
    assert tally.failures == []
    assert tally.crashes == 0
    assert tally.torn_writes >= cuts // 5
    assert tally.poses_checked


@pytest.mark.parametrize("habit", wear.HABITS)
def test_the_eeprom_lasts_twenty_years(habit):
    assert wear.life_years(habit, days=1) >= 20


def test_a_format_1_eeprom_opens_whole(engine):
    stored = bytes.fromhex(Path(__file__).with_name("eeprom-format-1.txt").read_text())
    with Rig(Machine(engine, datetime(2027, 6, 21, 6, tzinfo=UTC), SITE, stored)) as rig:
        status, found = rig.status(), asdict(rig.tracker.settings)
        assert rig.tracker.identity == "0badcafe"
        assert (status.mode, status.parks) == (Mode.STOPPED, {"hail", "snow"})
        assert status.park_left_s == pytest.approx(3600 + 900, abs=2)
        assert (status.primary_fault, status.latched) == (Fault.HOMING_TIMEOUT, False)
        assert [r.fault for r in rig.do(rig.tracker.history())] == [Fault.HOMING_TIMEOUT] * 3
    assert found | FORMAT_1_SETTINGS == found


FORMAT_1_SETTINGS = {
    "commissioned": True,
    "latitude": 48.62,
    "longitude": 22.3,
    "base_heading": 171.25,
    "period_s": 77,
    "sun_model": "simplified",
    "secondary_max_deg": 88.5,
    "primary_ramp_ms": 321,
    "snow_park_elevation": 11,
    "night_park_azimuth": 123,
    "wind_stow_ms": 11.5,
    "anemometer_factor": 1.006,
    "z_compass_offset_ut": -12.3,
    "field_down_ut": 45.6,
}


@pytest.mark.parametrize("image", ["ordinary", "full"])
def test_every_setting_keeps_its_lowest_and_highest_value(make_rig, engine, image):
    rig = make_rig(engine, run_s=0, commissioned=False, image=file_of(image))
    rig.do(rig.tracker.connect())
    tied = ("steps_per_turn", "min_deg", "max_deg", "home_deg", "speed_dps", "commissioned")
    tied += ("motor", "actuator", "tilt_feedback", "arm_mm", "retracted_mm", "stroke_mm")
    tied += ("timed", "_use", "from_v", "to_v")
    free = [
        field
        for field in SETTINGS_FIELDS
        if not field.name.endswith(tied) and field.module in {None, *rig.tracker.modules}
    ]
    for end in "low", "high":
        values = {field.name: field.decode(getattr(field, end)) for field in free}
        rig.do(rig.tracker.configure(values))
        power_cycle(rig)
        rig.do(rig.tracker.connect())
        assert rig.tracker.settings == replace(rig.tracker.settings, **values)


@pytest.mark.parametrize(
    ("values", "culprit"),
    [
        ({"primary_min_deg": 100, "primary_max_deg": 50}, "primary_min_deg"),
        ({"secondary_home_deg": 45}, "secondary_home_deg"),
        ({"primary_steps_per_turn": 4_000_000}, "primary_speed_dps"),
        ({"secondary_steps_per_turn": 1000}, "secondary_speed_dps"),
        ({"primary_speed_dps": 30, "step_pulse_us": 30}, "primary_speed_dps"),
    ],
)
def test_settings_that_contradict_each_other_are_refused_as_a_whole(rig, values, culprit):
    with refused(Result.CONTRADICTION, culprit):
        rig.do(rig.tracker.configure({"period_s": 20, **values}))
    rig.do(rig.tracker.connect())
    assert rig.tracker.settings.period_s == 300


def test_changing_the_gearing_makes_it_home_again(rig):
    rig.do(rig.tracker.configure({"primary_speed_dps": 5}))
    assert rig.status().mode is Mode.TRACKING
    rig.do(rig.tracker.configure({"primary_home_deg": -191.5}))
    assert rig.status().mode is Mode.HOMING


def test_too_many_changes_are_refused_and_never_dropped(rig):
    for period_s in range(100, 140):
        rig.do(rig.tracker.configure({"period_s": period_s}))
    with refused(Result.TOO_OFTEN):
        rig.do(rig.tracker.configure({"period_s": 50}))
    rig.run(3 * 3600)
    rig.do(rig.tracker.configure({"period_s": 50}))


def test_the_last_of_many_relocations_is_stored_in_the_end(make_rig):
    rig = make_rig("native")
    for count in range(30):
        rig.do(rig.tracker.relocate(48 + count / 100, 22))
    rig.run(3 * 3600)
    power_cycle(rig)
    rig.do(rig.tracker.connect())
    assert rig.tracker.settings.latitude == 48.29


def test_a_new_park_or_stop_is_stored_at_once_even_with_the_allowance_spent(rig):
    for _ in range(40):
        rig.do(rig.tracker.park())
        rig.do(rig.tracker.resume())
    rig.do(rig.tracker.command("park", reason="hail", duration_s=0))
    rig.do(rig.tracker.command("stop"))
    power_cycle(rig)
    assert rig.status().mode is Mode.STOPPED
    assert ParkReason.HAIL in rig.status().parks


@pytest.mark.parametrize("rtc", ["ok", "junk"])
def test_a_duration_outlives_a_power_cut_and_never_ends_early(rig, rtc):
    rig.do(rig.tracker.park(ParkReason.SNOW, timedelta(seconds=600)))
    rig.machine.change(rtc=rtc)
    power_cycle(rig, 100)
    assert rig.status().park_left_s == pytest.approx(500 if rtc == "ok" else 600, abs=2)


def test_a_park_that_is_renewed_each_minute_outlives_a_power_cut(rig):
    for _ in range(50):
        rig.run(60)
        rig.do(rig.tracker.park(ParkReason.HAIL, timedelta(minutes=5)))
    power_cycle(rig)
    assert 295 < rig.status().park_left_s <= 300 + 1200


@pytest.mark.parametrize("loader", BOOTLOADERS)
def test_a_reset_at_rest_causes_no_homing_run(make_rig, loader):
    rig = make_rig("avr", bootloader=loader_file(loader), run_s=40)
    rig.do(rig.tracker.park(ParkReason.SNOW, wait=True))
    before = rig.machine.truth().pulses
    reset(rig)
    rig.run(8)
    assert rig.machine.truth().pulses == before
    assert rig.status().panel_elevation == pytest.approx(15, abs=0.01)


@pytest.mark.parametrize("loader", BOOTLOADERS)
def test_a_command_sent_at_once_after_a_reset_in_mid_move_arrives(make_rig, loader):
    rig = make_rig("avr", bootloader=loader_file(loader), run_s=40)
    rig.do(rig.tracker.park(ParkReason.MANUAL))
    rig.run(2)
    rig.machine.change(reset=True)
    rig.do(rig.tracker.park(ParkReason.SNOW))
    status = rig.status()
    assert status.parks == {"manual", "snow"}
    assert status.panel_elevation is not None
    rig.run(6)
    assert rig.machine.truth().elevation == pytest.approx(15, abs=0.01)


def test_after_a_power_cut_the_pose_is_found_anew(rig):
    rig.machine.change(power=False, slip_deg=30)
    power_cycle(rig)
    assert rig.status().panel_azimuth is None
    rig.run(70)
    assert on_the_sun(rig)


def test_one_spoilt_copy_of_the_settings_costs_nothing_and_is_mended(rig):
    rig.do(rig.tracker.configure({"period_s": 77}))
    for copy in FIRST_SETTINGS, SECOND_SETTINGS, FIRST_SETTINGS:
        spoil(rig, copy + 9)
        assert (rig.tracker.settings.period_s, rig.status().fault) == (77, Fault.NONE)


def test_with_both_copies_spoilt_nothing_moves_and_it_says_why(rig):
    spoil(rig, FIRST_SETTINGS + 9, SECOND_SETTINGS + 30)
    assert rig.status().fault is Fault.MEMORY_CORRUPT
    assert not rig.tracker.settings.commissioned
    assert pulses_in(rig, 600) == 0


def test_lost_parks_mean_a_stop(rig):
    spoil(rig, *range(1024)[STATE])
    assert (rig.status().mode, rig.status().fault) == (Mode.STOPPED, Fault.MEMORY_CORRUPT)
    rig.do(rig.tracker.clear_fault())
    rig.do(rig.tracker.release_stop(wait=True))
    assert on_the_sun(rig)
