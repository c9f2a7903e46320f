"""A slice of `scripts/bench starts`."""

import pytest

from benchmarks import starts


@pytest.mark.parametrize(
    ("built", "day"),
    [
        ("turntable, steppers", "70° N, midnight sun"),
        ("single_axis, actuators, timed", "49° N, winter"),
    ],
)
def test_a_panel_gets_nearly_all_the_light_for_few_starts(built, day):
    found = starts.day(built, day)
    assert starts.LEAST_SHARE <= found.share <= 1
    assert found.starts <= starts.MOST_STARTS


def test_twice_the_period_would_cost_too_much_light():
    assert (
        starts.day("turntable, steppers", "49° N, winter", period_s=3600).share < starts.LEAST_SHARE
    )
