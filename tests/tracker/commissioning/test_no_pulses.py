"""Timed actuators and potentiometers, from a blank board to a day of tracking."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.commissioning.builder import Builder, described, worst_belief
from benchmarks.mounts import rotation
from tests.helpers import off_the_sun, power_cycle, reset
from tests.tracker.commissioning.test_commissioning import HINGE, blank_rig, cause
from tracker import Motor, Part
from tracker.bearings.calibration import calibratable
from tracker.commissioning import construction
from tracker.commissioning.slopes import Slopes
from tracker.commissioning.timing import Strokes, edges_per_s, timed_settings

AXIS = Part.PRIMARY
BARE = HINGE | {"tilt_sensor": False, "compass": None}
TIMED, WIPER = BARE | {"feedback": "timed"}, BARE | {"feedback": "potentiometer"}
SLEW = WIPER | {"drive": "dc_slew"}


def set_up(rig):
    (builder := Builder(rig)).survey()
    rig.do(builder.mount.finish())
    rig.do(rig.tracker.come_to_rest())


def worst_of_the_hours(rig, hours=5):
    machine, errors = rig.machine, []
    for _ in range(3 * hours):
        rig.run(1190)
        rig.do(rig.tracker.come_to_rest())
        if machine.world["mount"] == "single_axis":
            wanted = rotation([machine.now().timestamp()], machine.world, 0)[0]
            errors.append(abs(machine.truth().primary_deg - wanted))
        else:
            errors.append(off_the_sun(machine))
    return max(errors)


@pytest.mark.parametrize(
    ("world", "within_deg"),
    [
        (TIMED, 3),
        (TIMED | {"mount": "tip_tilt", "tilt_sensor": True}, 1.5),
        (WIPER | {"reversed_potentiometer": "primary"}, 1.5),
        (SLEW | {"mount": "azimuth_elevation", "compass": "qmc5883l", "primary_deg": -150}, 1.5),
    ],
    ids=["timed", "timed with a tilt sensor", "potentiometer", "potentiometers on slewing drives"],
)
def test_it_then_follows_pvlibs_sun_through_a_power_cut(world, within_deg):
    with blank_rig(**world) as rig:
        set_up(rig)
        power_cycle(rig)
        assert worst_of_the_hours(rig, 3) < within_deg
        assert (rig.status().faults, rig.machine.truth().crashes) == (set(), 0)
        # A sweep would spoil the tilt sensor's calibration with the reckoning's errors.
        assert not calibratable(rig.status(), rig.tracker.settings)[1]


def test_a_timed_actuator_that_is_retracted_at_the_high_end():
    """Its builder takes the axis's other end for the front, so every sign is reversed."""
    with blank_rig(**TIMED) as rig:
        survey = (builder := Builder(rig)).mount.surveys[AXIS]
        rig.do(survey.reverse())
        survey.set_rod(went_out=False)
        builder.slopes = lambda: Slopes(across=-rig.machine.truth().primary_deg)
        builder.bearing = lambda: 0
        assert builder.measure(AXIS) is None
        builder.place()
        rig.do(builder.mount.finish())
        rig.do(rig.tracker.come_to_rest())
        # The world's actuator extends at nine tenths of the speed that it retracts at.
        assert rig.tracker.settings.primary_fall_percent == pytest.approx(90, abs=2)
        assert worst_belief(rig) < 2


@pytest.mark.parametrize(
    ("late_s", "found"), [(0.9, None), (3, "primary_wrong_times"), (60, "not_watched")]
)
def test_a_slow_word_is_borne_or_noticed(late_s, found):
    with blank_rig(**TIMED) as rig:
        (builder := Builder(rig)).late_s = late_s
        if found:
            assert cause(builder.survey) == found
        else:
            builder.survey()


@pytest.mark.parametrize(
    ("mishap", "found"),
    [
        (reset, "was_reset"),
        (lambda rig: rig.run(14), "fell_silent"),
        (lambda rig: rig.run(5), "quick_stroke"),
    ],
)
def test_a_stroke_that_was_cut_short_gives_no_time(mishap, found):
    with blank_rig(**TIMED) as rig:
        survey = Builder(rig).mount.surveys[AXIS]

        def stroke():
            rig.do(survey.start(outward=True))
            mishap(rig)
            rig.do(survey.stopped())
            rig.do(survey.to_far_end())

        assert cause(stroke) == found
        assert not rig.machine.truth().moving


def test_strokes_that_differ_by_over_twice_are_refused():
    assert cause(lambda: Strokes(30, 61)) == cause(lambda: Strokes(30, 0)) == "uneven_strokes"


def test_any_stroke_gets_settings_that_count_it_whole():
    chance = np.random.default_rng(1)
    for span, rise_s, share, stroke in chance.uniform(
        (20, 6, 0.51, 50), (150, 400, 1.99, 1000), (300, 4)
    ):
        own = timed_settings(span, Strokes(rise_s, rise_s * share), stroke)
        rate = edges_per_s(own["steps_per_turn"], own["speed_dps"])
        assert 4 <= rate * max(own["fall_percent"] / 100, 1) <= 500
        assert 0.1 <= own["pulses_per_mm"] <= 65
        assert 2 * own["pulses_per_mm"] * stroke / rate == pytest.approx(rise_s, rel=0.001)


@pytest.mark.parametrize(
    ("world", "found"),
    [
        (WIPER | {"primary_potentiometer": "open"}, "not_wired"),
        (SLEW | {"primary_potentiometer": "shorted_to_supply"}, "not_wired"),
        (WIPER | {"primary_potentiometer": "open_ground"}, "not_wired"),
        (WIPER | {"jam": "primary"}, "still"),
        (WIPER | {"potentiometer_share": 0.12}, "range"),
        (SLEW | {"potentiometer_share": 1, "potentiometer_end_ohm": 0}, "at_rail"),
        (WIPER | {"potentiometer_noise_v": 0.4}, "noisy"),
    ],
)
def test_a_potentiometer_that_will_not_do_is_named(world, found):
    with blank_rig(**world) as rig:
        assert cause(Builder(rig).survey) == f"potentiometer_{found}"
        assert (rig.machine.truth().moving, rig.machine.truth().crashes) == (False, 0)


def test_two_potentiometers_on_each_others_pins_are_named():
    with blank_rig(**WIPER | {"mount": "tip_tilt"}) as rig:
        first, second = (described(rig.machine.world, axis) for axis in ("primary", "secondary"))
        builder = Builder(
            rig,
            primary=replace(first, potentiometer=second.potentiometer),
            secondary=replace(second, potentiometer=first.potentiometer),
        )
        assert cause(builder.survey) == "potentiometer_other_pin"


@pytest.mark.parametrize(
    ("world", "after_s", "change", "found"),
    [
        (SLEW, 8, {"jam": "primary"}, "potentiometer_ends_early"),
        (WIPER, 12, {"slip_deg": 45}, "potentiometer_jumps"),
        (WIPER, 8, {"primary_potentiometer": "open"}, "potentiometer_at_rail"),
    ],
)
def test_so_is_one_that_fails_on_the_way(world, after_s, change, found):
    with blank_rig(**world | {"primary_deg": 40}) as rig:
        (builder := Builder(rig)).wire(AXIS)
        rig.loop.call_later(after_s, lambda: rig.machine.change(**change))
        assert cause(lambda: builder.measure(AXIS)) == found


def test_a_potentiometer_that_is_not_linear_shows_in_the_middle():
    with blank_rig(**SLEW) as rig:
        (builder := Builder(rig)).survey()
        off = Slopes(across=builder.slopes().across + 3)
        assert cause(lambda: rig.do(builder.mount.take_middle(off))) == "primary_uneven"


@pytest.mark.parametrize("wrong", range(3))
def test_any_of_three_bearings_that_is_mistyped_is_noticed(wrong):
    with blank_rig(**SLEW | {"mount": "azimuth_only", "primary_deg": -170}) as rig:
        (builder := Builder(rig)).wire(AXIS)
        true, slips = builder.bearing, iter(20 * (n == wrong) for n in range(3))
        builder.bearing = lambda: true() + next(slips)
        assert cause(lambda: builder.measure(AXIS)) == "wrong_readings"


def test_a_motor_that_is_no_longer_timed_gets_its_ramp_back():
    with blank_rig(**TIMED) as rig:
        set_up(rig)
        Builder(rig, primary=construction.slew(Motor.H_BRIDGE, 7200, 120, 40))
        own = rig.tracker.settings
        assert (own.primary_timed, own.primary_ramp_ms, own.primary_fall_percent) == (
            False,
            500,
            100,
        )
