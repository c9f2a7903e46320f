"""A mirror, judged by where the simulator's true pose sends pvlib's sun."""

from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pvlib.irradiance import aoi

from benchmarks import mirror as bench
from simulator.sighter import face_the_sun
from tests.helpers import FLAT, HOMED_S, MORNING, SITE, power_cycle, refused
from tracker import CalibrationError, InvalidValueError, Mode, OvertakenError, Part, Result, Tracker
from tracker.bearings.sightings import sight_sun
from tracker.energy.advice import Advice, Adviser, Battery, Reason
from tracker.geometry.reflection import beam, halfway
from tracker.link.protocol import Aim
from tracker.mirror import capture_target, set_target
from tracker.readings import angle_between, pointing_error, rests_out_of_reach

WINDOW = 170, 10
# The morning's sun is 23° up, so the normal would be under the horizon.
CELLAR = 80, -60
MIRROR = {"aim": "mirror", "period_s": 20, "target_azimuth": 170, "target_elevation": 10}
DIRECTIONS = st.tuples(st.floats(0, 360), st.floats(-90, 90))


@pytest.fixture
def rig(make_rig):
    return make_rig("native", run_s=HOMED_S + 30, image=None, **MIRROR)


def beam_off(rig, target):
    truth, site = rig.machine.truth(), (SITE["latitude"], SITE["longitude"])
    pose = truth.azimuth, truth.elevation
    return bench.beam_error_deg([rig.machine.now().timestamp()], site, [pose], target)[0]


@contextmanager
def fails(cause):
    with pytest.raises(CalibrationError) as caught:
        yield
    assert caught.value.cause == cause


@pytest.mark.parametrize("case", ["Uzhhorod, winter", "Sydney, winter"])
def test_the_beam_stays_on_its_target_all_day(case):
    day = bench.day(case, 31.7)
    assert (len(day.errors) > 900, day.crashes) == (True, 0)
    assert day.errors.max() < 0.15


def test_a_panels_period_would_miss_that_bound():
    assert bench.day("Uzhhorod, winter", 997, period_s=300).errors.max() > 0.5


@given(DIRECTIONS, DIRECTIONS)
def test_the_normal_meets_the_sun_and_the_target_at_one_angle(sun, target):
    assume((apart := angle_between(*sun, *target)) < 179)
    azimuth, elevation = normal = halfway(sun, target)
    for toward, up in sun, target:
        assert aoi(90 - elevation, azimuth, 90 - up, toward) == pytest.approx(apart / 2, abs=1e-4)
    assert angle_between(*beam(sun, normal), *target) < 1e-4


def test_a_target_opposite_the_sun_has_no_normal_and_a_mirrors_back_no_beam():
    assert (halfway((90, 20), (270, -20)), beam((90, 20), (270, 30))) == (None, None)


def test_the_pointing_error_is_half_of_the_beams(rig):
    assert pointing_error(rig.status(), rig.tracker.settings) < 0.05
    assert pointing_error(rig.status()) > 40  # which is to the sun, as released
    rig.do(rig.tracker.jog(Part.PRIMARY, 3, wait=True))
    error = pointing_error(rig.status(), rig.tracker.settings)
    assert error == pytest.approx(beam_off(rig, WINDOW) / 2, rel=0.1)


def test_a_spot_that_is_jogged_somewhere_stays_there(rig):
    rig.do(rig.tracker.jog(Part.PRIMARY, -12))
    rig.do(rig.tracker.jog(Part.SECONDARY, 7, wait=True))
    truth, then = rig.machine.truth(), rig.machine.now().timestamp()
    target = rig.do(capture_target(rig.tracker, wait=True))
    site, pose = (SITE["latitude"], SITE["longitude"]), (truth.azimuth, truth.elevation)
    assert bench.beam_error_deg([then], site, [pose], target)[0] < 0.03
    rig.run(3 * 3600)
    assert (rig.status().mode, beam_off(rig, target) < 0.15) == (Mode.TRACKING, True)


def test_the_spot_is_not_taken_when_it_says_nothing(rig):
    def refuses(cause):
        with fails(cause):
            rig.do(capture_target(rig.tracker))

    rig.do(rig.tracker.point(260, 5))
    refuses("spot_moving")
    rig.run(60)
    refuses("spot_sun_behind")
    rig.do(rig.tracker.park(wait=True))
    with refused(Result.PARKED):
        rig.do(capture_target(rig.tracker))
    rig.do(rig.tracker.resume())
    power_cycle(rig)
    refuses("spot_pose_unknown")
    rig.run(120)
    rig.do(rig.tracker.set_time(MORNING + timedelta(hours=17)))
    refuses("spot_at_night")
    rig.run(200)
    rig.do(rig.tracker.jog(Part.SECONDARY, -10, wait=True))
    refuses("spot_at_night")
    assert (rig.tracker.settings.target_azimuth, rig.tracker.settings.target_elevation) == WINDOW
    rig.do(rig.tracker.configure({"aim": "sun"}))
    refuses("not_a_mirror")


@pytest.mark.parametrize("bad", [(361, 0), (0, -91), (float("nan"), 0), ("south", 0)])
def test_an_impossible_target_is_refused(rig, bad):
    with pytest.raises(InvalidValueError, match="target_"):
        rig.do(set_target(rig.tracker, *bad))


def test_a_target_out_of_reach_parks_it_and_every_wait_says_so(rig):
    tracker = rig.tracker
    for wait in (
        lambda: set_target(tracker, *CELLAR, wait=True),
        lambda: tracker.reorient(wait=True),
        lambda: tracker.resume(wait=True),
        lambda: tracker.relocate(SITE["latitude"], SITE["longitude"], wait=True),
    ):
        with pytest.raises(OvertakenError, match="the target is out of reach"):
            rig.do(wait())
        rig.do(tracker.come_to_rest())
        rig.run(3)  # in which the sensors are read
        assert (rig.machine.truth().elevation, tracker.at_park_pose) == (FLAT, True)
    # From a pose that is the safe one already, nothing moves to tell of it.
    rig.do(tracker.park(wait=True))
    with pytest.raises(OvertakenError, match="the target is out of reach"):
        rig.do(tracker.resume(wait=True))

    rig.do(tracker.reorient(align=True))
    rig.do(tracker.point(100, 40, wait=True))
    rig.do(tracker.relocate(SITE["latitude"], SITE["longitude"], 180))
    rig.do(set_target(tracker, *WINDOW, wait=True))
    assert beam_off(rig, WINDOW) < 1  # as good as the compass's pitch and roll


def test_it_goes_back_to_its_target_once_the_sun_allows(rig):
    rig.do(set_target(rig.tracker, 170, -35))
    assert rig.status().mode is Mode.PARKED
    rig.run(2 * 3600)
    assert (rig.status().mode, beam_off(rig, (170, -35)) < 0.15) == (Mode.TRACKING, True)


def test_a_preview_takes_the_mirrors_poses_also_while_the_target_is_out_of_reach(rig):
    target, noon = (170, -35), MORNING + timedelta(hours=5)
    rig.do(set_target(rig.tracker, *target))
    rig.do(rig.tracker.preview(noon, timedelta(minutes=1), timedelta(minutes=2)))
    rig.run(60)
    truth, site = rig.machine.truth(), (SITE["latitude"], SITE["longitude"])
    pose = truth.azimuth, truth.elevation
    assert rig.status().mode is Mode.PREVIEW
    assert bench.beam_error_deg([noon.timestamp() + 30], site, [pose], target)[0] < 0.2
    rig.run(150)
    assert (rests_out_of_reach(rig.status()), rig.machine.truth().elevation) == (True, FLAT)


def test_out_of_reach_hides_neither_a_power_cut_nor_a_gale_nor_the_night(rig):
    rig.do(set_target(rig.tracker, *CELLAR))
    power_cycle(rig)
    assert rig.status().mode is Mode.HOMING
    rig.run(150)
    assert (rests_out_of_reach(rig.status()), rig.machine.truth().elevation) == (True, FLAT)
    rig.machine.change(wind_ms=20)
    rig.run(10)
    rig.do(set_target(rig.tracker, *WINDOW))
    rig.run(60)
    assert (rests_out_of_reach(rig.status()), rig.machine.truth().elevation) == (False, FLAT)
    rig.do(set_target(rig.tracker, *CELLAR))
    rig.machine.change(wind_ms=0)
    rig.run(1500)
    assert rests_out_of_reach(rig.status())
    rig.do(rig.tracker.set_time(MORNING + timedelta(hours=17)))
    rig.run(200)
    assert (rig.status().mode, rig.status().out_of_reach) == (Mode.NIGHT, False)


def test_a_sighting_needs_a_jog_and_then_puts_the_beam_right(make_rig):
    rig = make_rig("native", run_s=HOMED_S + 30, image=None, base_heading=184, **MIRROR)
    assert beam_off(rig, WINDOW) > 3
    with fails("mirror_not_jogged"):
        rig.do(sight_sun(rig.tracker, None))
    rig.do(face_the_sun(rig.tracker, rig.machine))
    rig.do(sight_sun(rig.tracker, None))
    rig.do(rig.tracker.reach_aim())
    assert beam_off(rig, WINDOW) < 0.2


def test_a_target_that_changes_every_minute_spares_the_eeprom(rig):
    before = rig.engine.wear()
    for minute in range(120):
        rig.do(set_target(rig.tracker, 150 + minute % 7, 10))
        rig.run(60)
    assert beam_off(rig, (150 + 119 % 7, 10)) < 0.15
    assert max(late - early for early, late in zip(before, rig.engine.wear(), strict=True)) < 25
    rig.do(rig.tracker.configure({"wind_stow_ms": 12}))  # the allowance is not used up


def test_a_mirror_is_given_no_advice_but_to_rest():
    panel = replace(Tracker("unused").settings, latitude=48.62, longitude=22.3)

    def advice(settings, **known):
        adviser, noon = Adviser(Battery(40, 15)), MORNING.timestamp() + 5 * 3600
        return [adviser.step(noon + 60 * n, settings, **known) for n in range(30)][-1]

    full = {"charge_percent": 80}
    for known in full | {"irradiance": 60}, full | {"curtailing": True}, {"charge_percent": 30}:
        assert advice(panel, **known) != Advice()
        assert advice(replace(panel, aim=Aim.MIRROR), **known) == Advice()
    assert advice(replace(panel, aim=Aim.MIRROR), charge_percent=5).reason is Reason.RESTING
