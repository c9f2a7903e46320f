"""A sample of `scripts/bench gearing_check`."""

import pytest

from benchmarks.commissioning.in_service import GUILTY, INNOCENT, play


@pytest.mark.parametrize(
    "name",
    ["azimuth_elevation, primary, both sensors, 1.05", "single_axis, primary, a tilt sensor, 1.1"],
)
def test_a_wrong_ratio_is_found_within_a_day(name):
    axis, factor = GUILTY[name].wrong
    assert play(GUILTY[name], "summer", 1)[0] == {axis: pytest.approx(factor, abs=0.01)}


@pytest.mark.parametrize("name", ["a base that slopes unknown", "a slip of one axis"])
def test_other_disagreements_are_not_taken_for_one(name):
    assert play(INNOCENT[name], "summer", 0.65)[0] == {}
