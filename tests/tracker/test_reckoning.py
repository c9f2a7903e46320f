"""A timed axis's likely error, against the simulator's true pose."""

import numpy as np
import pytest

from tracker.readings import angle_between
from tracker.reckoning import likely_error

TIMED = {"feedback": "timed", "compass": None, "primary_deg": 0, "secondary_deg": 30}


def a_day(make_rig, gale_at=None, **world):
    """The true errors and the likely ones, each half hour from dawn to dusk."""
    rig, rows = make_rig("native", "2027-05-01T03:00Z", 600, TIMED | world, image=None), []
    for number in range(28):
        rig.machine.change(wind_ms=20 if number == gale_at else 0)
        rig.run(1800)
        status, truth = rig.status(), rig.machine.truth()
        if status.settled and status.panel_azimuth is not None:
            reported = status.panel_azimuth, status.panel_elevation
            off = angle_between(*reported, truth.azimuth, truth.elevation)
            rows.append((off, likely_error(status, rig.tracker.settings)))
    assert len(rows) > 20
    return np.array(rows).T


@pytest.mark.parametrize("speed_factor", [0.92, 1.08])
@pytest.mark.parametrize(
    ("mount", "gale_at"), [("single_axis", None), ("tip_tilt", 19), ("azimuth_elevation", None)]
)
def test_it_covers_the_true_error_and_is_not_far_above_it(make_rig, mount, gale_at, speed_factor):
    true, likely = a_day(
        make_rig, gale_at, mount=mount, speed_factor=speed_factor, tilt_sensor=False
    )
    assert np.mean(true <= likely) >= 0.9
    assert 0.4 < max(true / likely) < 1.3


def test_a_tilt_sensor_brings_it_down_but_only_while_it_is_heard(make_rig):
    true, likely = a_day(make_rig, mount="single_axis", speed_factor=0.92)
    assert max(true) <= min(likely) <= max(likely) <= 1
    rig = make_rig("native", "2027-05-01T13:00Z", 600, TIMED | {"mount": "single_axis"}, image=None)
    rig.machine.change(i2c_stuck=True, speed_factor=0.92)
    rig.run(1800)
    assert likely_error(rig.status(), rig.tracker.settings) > 3


@pytest.mark.parametrize(
    ("feedback", "run_s"), [("pulses", 200), ("potentiometer", 200), ("timed", 3)]
)
def test_a_pose_that_is_measured_or_unknown_has_none(make_rig, feedback, run_s):
    world = TIMED | {"mount": "single_axis", "drive": "dc_actuator", "tilt_sensor": False}
    rig = make_rig("native", run_s=run_s, world=world | {"feedback": feedback}, image=None)
    status = rig.status()
    assert (status.panel_azimuth is None) == (feedback == "timed")
    assert likely_error(status, rig.tracker.settings) is None
