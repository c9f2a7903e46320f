"""The daily cycle, judged by the true pose."""

from datetime import UTC, datetime, timedelta
from itertools import groupby, pairwise

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pvlib.solarposition import sun_rise_set_transit_spa

from benchmarks import pointing
from benchmarks.reference import spa
from simulator.rig import Rig, commissioned
from simulator.world import facing
from tests.helpers import (
    FLAT,
    MORNING,
    SITE,
    apart,
    off_the_sun,
    on_the_sun,
    pulses_in,
    refused,
    run_until,
)
from tracker import Mode, Result
from tracker.almanac import next_start_and_stop
from tracker.readings import angle_between


@pytest.mark.parametrize(("period_s", "bound"), [(300, 0.7), (10, 0.1)])
@pytest.mark.parametrize("site", pointing.SITES)
def test_panel_follows_spa_through_a_whole_day(site, period_s, bound):
    run = pointing.day(site, period_s, sample_s=29.3)
    assert len(run.errors) > 500
    assert run.errors.max() < bound
    assert run.last.crashes == 0


def test_the_shipped_image_follows_spa_too():
    run = pointing.follow(MORNING, SITE, 10, 120, 1.3, "avr")
    assert len(run.errors) > 70
    assert run.errors.max() < 0.1


def test_two_months_end_with_no_drift():
    """They hold a new year, a leap day and 2^32 ms. `scripts/bench year` goes on from there."""
    run = pointing.months(63)
    first, last = run.errors[run.times_s < 20 * 86400], run.errors[run.times_s > 43 * 86400]
    assert run.errors.max() < 0.7
    assert last.mean() == pytest.approx(first.mean(), abs=0.04)
    assert run.last.crashes == 0
    # It ends at night, so on a known pose.
    assert (run.last.primary_deg, run.last.secondary_deg) == pytest.approx((0, 90), abs=0.01)


@settings(max_examples=25)
@given(
    st.floats(0, 360),
    st.floats(-90, 90),
    st.floats(-180, 180),
    st.floats(0, 360),
    st.floats(-90, 90),
)
def test_on_a_base_of_any_attitude_it_points_where_told_or_refuses(
    heading, pitch, roll, azimuth, elevation
):
    world = SITE | {"base_heading": heading, "base_pitch": pitch, "base_roll": roll}
    with Rig(commissioned("sanitized", MORNING, world)) as rig:
        rig.run(15)
        # On a slope, the tilting axis may find its home by way of its other switch.
        run_until(rig, lambda: rig.status().mode is not Mode.HOMING, 45, 1)
        # The mount reaches the half of all directions that lies above its base.
        from_top = angle_between(azimuth, elevation, *facing(rig.machine.world, 0, 90))
        if from_top > 90.2:
            with refused(Result.UNREACHABLE):
                rig.do(rig.tracker.point(azimuth, elevation))
        elif from_top < 89.9:
            rig.do(rig.tracker.point(azimuth, elevation, wait=True))
            truth, status = rig.machine.truth(), rig.status()
            bound = 0.1 if elevation > 89.9 else 0.04
            assert angle_between(azimuth, elevation, truth.azimuth, truth.elevation) < bound
            assert status.panel_elevation == pytest.approx(truth.elevation, abs=0.03)


def test_a_tilted_and_turned_base_still_faces_the_sun():
    world = SITE | {"base_heading": 97, "base_pitch": 8, "base_roll": -6}
    assert pointing.follow(MORNING, world, 10, 36000, 97).errors.max() < 0.1


@pytest.mark.parametrize(
    ("attitude", "azimuth"), [({"base_pitch": 10}, 180), ({"base_roll": 10}, 270)]
)
def test_pitch_is_front_down_and_roll_is_right_down(make_rig, attitude, azimuth):
    rig = make_rig(run_s=0, world=attitude | {"secondary_deg": 90})
    truth = rig.machine.truth()
    assert (truth.azimuth, truth.elevation) == pytest.approx((azimuth, 80))


def test_a_sun_out_of_reach_gets_the_best_pose_and_not_two_clamps(make_rig):
    rig = make_rig(primary_min_deg=-30, primary_max_deg=30, period_s=10, run_s=70)
    truth = rig.machine.truth()
    sun = spa([rig.machine.now().timestamp()], 48.62, 22.3).iloc[0]
    best = min(
        angle_between(sun.azimuth, sun.apparent_elevation, 150, tenth / 10) for tenth in range(901)
    )
    assert truth.primary_deg == pytest.approx(-30, abs=0.01)
    assert off_the_sun(rig.machine) == pytest.approx(best, abs=0.05)
    assert truth.elevation > sun.apparent_elevation + 20


def primary_path(rig, seconds, step_s):
    path = []
    for _ in range(seconds // step_s):
        rig.run(step_s)
        path.append(rig.machine.truth().primary_deg)
    assert rig.machine.truth().crashes == 0
    assert max(map(abs, path)) < 190.01
    return [after - before for before, after in pairwise(path)]


def test_in_the_south_it_passes_north_without_turning_back(make_rig):
    world = {"latitude": -33.868, "longitude": 151.206}
    moves = primary_path(make_rig("native", "2027-06-20T21:30Z", 120, world), 9 * 3600, 60)
    assert max(moves) <= 0
    assert sum(moves) < -110


def test_near_the_zenith_it_makes_one_turn_at_most(make_rig):
    world = {"latitude": 0.233, "longitude": -78.517}
    moves = primary_path(make_rig("native", "2027-03-21T16:30Z", 120, world, period_s=60), 7200, 5)
    assert 170 < sum(map(abs, moves)) < 360


def test_under_the_midnight_sun_it_turns_back_once_a_day(make_rig):
    rig = make_rig("native", "2027-06-20T03:00Z", 120, {"latitude": 78.22, "longitude": 15.63})
    moves = primary_path(rig, 3 * 86400, 20)
    assert sum(back for back, _ in groupby(moves, lambda move: move < 0)) == 3


def test_under_the_midnight_sun_a_slip_is_mended_within_a_week(make_rig):
    world = {"latitude": 78.22, "longitude": 15.63, "compass": None}
    rig = make_rig("native", "2027-06-10T10:00Z", 120, world)
    rig.machine.change(slip_deg=0.9)
    rig.run(7 * 86400 + 600)
    assert rig.status().primary_position == pytest.approx(rig.machine.truth().primary_deg, abs=0.02)


def test_in_the_polar_night_it_lies_flat_and_still(make_rig):
    rig = make_rig("native", "2027-12-20T00:00Z", 120, {"latitude": 78.22, "longitude": 15.63})
    assert pulses_in(rig, 2 * 86400) == 0
    assert rig.status().mode is Mode.NIGHT
    assert rig.machine.truth().elevation == FLAT


@pytest.mark.parametrize(("late_min", "early_min"), [(0, 0), (45, 90)])
@pytest.mark.parametrize(("latitude", "longitude"), [(48.62, 22.3), (-33.9, 18.4), (2, -10)])
def test_it_works_from_sunrise_to_sunset_less_the_offsets(
    make_rig, latitude, longitude, late_min, early_min
):
    midnight = datetime(2027, 10, 5, tzinfo=UTC)
    day = sun_rise_set_transit_spa(pd.DatetimeIndex([midnight]), latitude, longitude).iloc[0]
    start, stop = (
        day.sunrise + timedelta(minutes=late_min),
        day.sunset - timedelta(minutes=early_min),
    )
    rig = make_rig(
        "native",
        midnight,
        world={"latitude": latitude, "longitude": longitude},
        start_after_sunrise_min=late_min,
        stop_before_sunset_min=early_min,
    )

    def at(moment, seconds):
        rig.run((moment - rig.machine.now()).total_seconds() + seconds)
        return rig.status().mode

    assert at(start, -400) is Mode.NIGHT
    assert rig.machine.truth().elevation == FLAT
    assert at(start, -30) is Mode.NIGHT
    assert off_the_sun(rig.machine) < 1.2, "ready at the start pose"
    assert at(start, 30) is Mode.TRACKING
    assert at(stop, -30) is Mode.TRACKING
    assert at(stop, 30) is Mode.HOMING
    assert at(stop, 200) is Mode.NIGHT
    assert rig.machine.truth().elevation == FLAT
    assert pulses_in(rig, 4 * 3600) == 0


@pytest.mark.parametrize(
    ("start", "latitude", "longitude"),
    [
        ("2027-03-01T00:00Z", 48.62, 22.3),
        ("2027-07-01T23:00Z", -16.8, 179.99),
        ("2027-02-10T00:00Z", 78.22, 15.63),
        ("2027-02-15T00:00Z", -78, -179.99),
    ],
)
def test_next_start_and_stop_are_when_the_tracker_acts(make_rig, start, latitude, longitude):
    world = {"latitude": latitude, "longitude": longitude, "compass": None}
    rig = make_rig(
        "native", start, 120, world, start_after_sunrise_min=20, stop_before_sunset_min=10
    )
    starts, stops = next_start_and_stop(rig.status().time, rig.tracker.settings)
    margin_s = 20 if abs(latitude) < 60 else 300  # there the sun grazes the horizon
    for moment, tracks_after in sorted([(starts, True), (stops, False)]):
        rig.run((moment - rig.machine.now()).total_seconds() - margin_s)
        assert (rig.status().mode is Mode.TRACKING) != tracks_after
        run_until(
            rig,
            lambda now=tracks_after: (rig.status().mode is Mode.TRACKING) == now,
            2 * margin_s,
            2,
        )


def test_relocating_across_the_world_finds_the_sun_there(rig):
    rig.machine.change(latitude=-31.95, longitude=115.86, base_heading=10)
    rig.do(rig.tracker.relocate(-31.95, 115.86, 10, wait=True))
    assert on_the_sun(rig)
    rig.run(3)
    assert apart(rig.status().compass_heading, rig.machine.truth().azimuth) < 1
