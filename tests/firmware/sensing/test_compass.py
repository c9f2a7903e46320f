"""The compass's heading, in the World Magnetic Model's field."""

import pytest

from tests.helpers import apart


def heading_error(rig):
    rig.run(3)
    heading = rig.status().compass_heading
    return heading if heading is None else apart(heading, rig.machine.truth().azimuth)


@pytest.mark.parametrize(
    "world",
    [
        {},
        {"compass": "qmc5883l", "tilt_sensor": False},
        {"compass": "qmc5883p", "sensors_askew": True},
        {"base_heading": 100, "base_pitch": 6, "base_roll": -9},
        {"latitude": -45.9, "longitude": 170.5},  # 26° of declination
    ],
)
def test_the_heading_is_true_at_any_elevation(make_rig, world):
    rig = make_rig(world=world, run_s=60)
    for azimuth, elevation in (10, 15), (100, 30), (190, 60), (280, 85):
        rig.do(rig.tracker.point(azimuth, elevation, wait=True))
        assert heading_error(rig) < 1


@pytest.mark.parametrize("address", [0x0C, 0x0D])
def test_the_shipped_image_finds_the_chip_at_either_address(make_rig, address):
    rig = make_rig("avr", run_s=0)
    rig.engine.set(ak09911_address=address)
    rig.run(38)
    assert heading_error(rig) < 1


@pytest.mark.parametrize("compass", ["qmc5883l", "qmc5883p", None])
def test_the_chips_are_found_at_start_up(make_rig, engine, compass):
    status = make_rig(
        engine, world={"compass": compass, "tilt_sensor": not compass}, run_s=1
    ).status()
    assert (status.measuring, status.compass, status.tilt_sensor) == (
        True,
        compass or "none",
        not compass,
    )


def test_the_heading_is_measured_and_not_counted(rig):
    rig.do(rig.tracker.point(100, 40, wait=True))
    rig.machine.change(slip_deg=25)
    rig.do(rig.tracker.measure())
    assert heading_error(rig) < 1
    assert apart(rig.status().compass_heading, rig.status().panel_azimuth) > 20


def test_there_is_no_heading_while_a_motor_runs(rig):
    rig.do(rig.tracker.point(200, 40))
    rig.run(3)
    assert rig.status().compass_heading is None


@pytest.mark.parametrize(
    "world",
    [{"compass": None}, {"hard_iron_ut": [30, 0, 0]}, {"latitude": 80, "longitude": -100}],
    ids=["no chip", "not calibrated", "weak field"],
)
def test_no_trustworthy_reading_is_no_heading(make_rig, world):
    assert heading_error(make_rig(world=world, run_s=100)) is None


def test_a_disturbed_field_is_no_heading(rig):
    rig.machine.change(base_iron_ut=[0, 0, 15])
    rig.run(325)
    assert heading_error(rig) is None
