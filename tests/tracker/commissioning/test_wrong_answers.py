"""A sample of `scripts/bench wrong_answers`, and the measure of a ratio by a raw sensor."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.commissioning.builder import Builder
from benchmarks.commissioning.wrong_answers import Case, complaint, outcome
from tests.tracker.commissioning.test_commissioning import HINGE, blank_rig, cause
from tracker import Part
from tracker.commissioning import counted_survey
from tracker.commissioning.arc import fit_ratio
from tracker.commissioning.construction import Drive
from tracker.commissioning.slopes import Slopes
from tracker.geometry.orientation import base_to_world

BOTH, TILT, COMPASS, NEITHER = range(4)
TURNS, TILTS = Part.PRIMARY, Part.SECONDARY


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        (Case("azimuth_only", "stepper", COMPASS, TURNS, "steps_per_turn", 1.05), "corrected"),
        (Case("azimuth_only", "stepper", NEITHER, TURNS, "steps_per_turn", 0.95), "corrected"),
        (Case("azimuth_only", "stepper", NEITHER, TURNS, "none"), "passed"),
        (Case("azimuth_only", "stepper", NEITHER, TURNS, "mirrored"), "wrong_direction"),
        (Case("azimuth_only", "potentiometer slew", NEITHER, TURNS, "mirrored"), "wrong_direction"),
        (Case("elevation_only", "stepper", TILT, TILTS, "steps_and_travel", 1.1), "corrected"),
        (Case("elevation_only", "stepper", NEITHER, TILTS, "mirrored"), "wrong_direction"),
        (Case("single_axis", "slew", NEITHER, TURNS, "steps_per_turn", 1.05), "corrected"),
        (Case("single_axis", "actuator", NEITHER, TURNS, "panel_arm_mm", 1.05), "corrected"),
        (
            Case("single_axis", "potentiometer actuator", NEITHER, TURNS, "stroke_mm", 1.05),
            "wrong_triangle",
        ),
        (Case("single_axis", "timed actuator", NEITHER, TURNS, "direction"), "wrong_direction"),
    ],
    ids=str,
)
def test_a_wrong_figure_or_answer_does_not_pass(case, expected):
    found, off_deg = outcome(case)
    assert (found, complaint(case, found, off_deg)) == (expected, None)


def test_the_sweep_would_see_one_pass(monkeypatch):
    monkeypatch.setattr(counted_survey, "RATIO_TOLERANCE", 0.1)
    case = Case("azimuth_only", "stepper", NEITHER, TURNS, "steps_per_turn", 1.05)
    found, off_deg = outcome(case)
    assert (complaint(case, found, off_deg), off_deg > 5) == ("it passed", True)


@pytest.mark.parametrize("sensor", [True, False])
def test_a_sensor_sees_through_readings_that_are_made_up(sensor):
    """They are what the stated ratio gives. With no sensor, the slope in the middle is left."""
    with blank_rig(**HINGE, tilt_sensor=sensor, compass=None) as rig:
        builder = Builder(rig, primary=Drive(176_000, 6, 120))
        builder.wire(TURNS)
        start = iter([-61, -61 + 96])
        builder.slopes = lambda: Slopes(across=next(start))
        mismatch = builder.measure(TURNS)
        if sensor:
            assert (mismatch.factor, mismatch.doubtful) == (pytest.approx(1.1, abs=0.01), True)
        else:
            del builder.slopes
            assert cause(builder.place) == "wrong_count"


def test_a_misreading_is_not_offered_against_a_sensor():
    with blank_rig(**HINGE) as rig:
        (builder := Builder(rig)).wire(TURNS)
        true = builder.slopes
        builder.slopes = lambda: Slopes(across=true().across * 1.06)
        assert cause(lambda: builder.measure(TURNS)) == "wrong_readings"


def test_play_in_the_gear_is_not_taken_for_a_wrong_ratio():
    with blank_rig(**HINGE, max_rotation=25, backlash_deg=2, tilt_sensor=False) as rig:
        (builder := Builder(rig)).wire(TURNS)
        assert builder.measure(TURNS) is None


@settings(max_examples=25)
@given(st.floats(0.7, 1.4), st.floats(15, 380), st.floats(3, 1000), st.integers(0, 1000))
def test_a_ratio_is_right_or_not_given(factor, arc_deg, radius, seed):
    chance, nominal = np.random.default_rng(seed), np.linspace(0, arc_deg, 8)
    true = np.radians(factor * nominal)
    circle = radius * np.column_stack([np.cos(true), np.sin(true), 0 * true])
    chip = base_to_world(*chance.uniform(0, 360, 3)) * chance.uniform(0.85, 1.15, 3)
    readings = circle @ chip + chance.uniform(-2000, 2000, 3) + chance.normal(0, 0.5, (8, 3))
    found = fit_ratio(nominal, readings, 0.5)
    assert not found or found.factor == pytest.approx(factor, rel=0.025)
    assert found or factor * arc_deg < 150 or radius < 200
