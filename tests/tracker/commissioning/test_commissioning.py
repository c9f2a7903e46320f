from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from benchmarks.commissioning.builder import Builder, described, slopes, worst_belief
from simulator import build
from simulator.images import file_of
from simulator.machine import Machine
from simulator.rig import Rig
from simulator.world import SWITCHES, complete, facing
from tests.helpers import MORNING, off_the_sun, on_the_sun, pulses_in, reset, run_until
from tracker import CommissioningError, Mode, Motor, Part
from tracker.commissioning import construction
from tracker.commissioning.slopes import Slopes

SITE = {"latitude": 48.62, "longitude": 22.3}
AXES = Part.SECONDARY, Part.PRIMARY
ANY_AXIS = st.sampled_from([None, "primary", "secondary"])
WIRING = {
    "reversed_motor": ANY_AXIS,
    "swapped_switches": ANY_AXIS,
    "normally_open_switch": st.sampled_from([None, *SWITCHES]),
    "base_heading": st.floats(0, 359),
}
DRIVES = {
    "stepper": {},
    "slew": {"drive": "dc_slew"},
    "actuator": {"drive": "dc_actuator"},
    "blind slew": {"drive": "dc_slew", "feedback": "tilt_sensor"},
    "blind actuator": {"drive": "dc_actuator", "feedback": "tilt_sensor"},
}
HINGE = {"mount": "single_axis", "primary_deg": 0}


def blank_rig(engine="native", **world):
    image = "ordinary" if world.get("feedback") in ("timed", "potentiometer") else "full"
    return Rig(Machine(engine, MORNING + timedelta(hours=4), SITE | world, image=file_of(image)))


@pytest.fixture
def blank():
    with blank_rig("sanitized") as rig:
        yield rig


def cause(action):
    with pytest.raises(CommissioningError) as caught:
        action()
    return caught.value.cause


@settings(max_examples=30)
@given(
    st.fixed_dictionaries(
        WIRING
        | {
            "primary_deg": st.floats(-190, 190) | st.sampled_from([-190, 190]),
            "secondary_deg": st.floats(0, 90) | st.sampled_from([0, 90]),
        }
    )
)
def test_however_it_is_wired_it_ends_on_the_sun(world):
    with blank_rig(**world, compass=None, tilt_sensor=False) as rig:
        (builder := Builder(rig)).survey()
        assert (rig.status().mode, pulses_in(rig, 400)) == (Mode.UNCONFIGURED, 0)
        rig.do(builder.mount.finish())
        rig.run(130)
        assert on_the_sun(rig)
        assert (rig.status().mode, rig.machine.truth().crashes) == (Mode.TRACKING, 0)
        assert rig.tracker.settings.secondary_max_deg == 90
        assert rig.tracker.settings.primary_max_deg == pytest.approx(190, abs=0.2)


@pytest.mark.parametrize("drive", DRIVES)
@pytest.mark.parametrize(
    "mount", ["azimuth_elevation", "tip_tilt", "single_axis", "azimuth_only", "elevation_only"]
)
@settings(max_examples=3, phases=[Phase.generate])
@given(
    wiring=st.fixed_dictionaries(
        WIRING | {"relays": st.booleans(), "sensors_askew": st.booleans()}
    ),
    share=st.floats(0, 1) | st.sampled_from([0, 1]),
    axis_tilt=st.floats(0, 49),
)
def test_every_mount_and_drive_is_found(mount, drive, wiring, share, axis_tilt):
    tilt = axis_tilt * {"tip_tilt": 0.3, "single_axis": 1}.get(mount, 0)
    world = complete(SITE | wiring | DRIVES[drive] | {"mount": mount, "axis_tilt": tilt})
    for axis in AXES:
        world[f"{axis}_deg"] = float(np.interp(share, (0, 1), build.axis(world, axis).travel))
    with blank_rig(**world) as rig:
        (builder := Builder(rig)).survey()
        rig.do(builder.mount.finish())
        rig.do(rig.tracker.come_to_rest())
        assert rig.status().mode is Mode.TRACKING
        assert worst_belief(rig) < (0.35 if drive == "stepper" else 1)
        rig.do(rig.tracker.park(wait=True))
        angles = {"primary": 0, "secondary": 0 if mount == "tip_tilt" else 90} | build.lacking(
            world
        )
        angles["secondary"] += tilt * (mount == "tip_tilt")
        flattest = facing(world, *angles.values())[1]
        assert rig.machine.truth().elevation == pytest.approx(flattest, abs=2)
        assert (rig.status().faults, rig.machine.truth().crashes) == (set(), 0)


@pytest.mark.parametrize("drive", ["stepper", "slew", "blind slew"])
@pytest.mark.parametrize("axis", AXES)
def test_a_wrong_answer_about_the_direction_is_caught_by_the_switch(axis, drive):
    with blank_rig(mount="tip_tilt", **DRIVES[drive]) as rig:
        builder = Builder(rig)
        builder.wire(axis, truthful=False)
        assert cause(lambda: builder.measure(axis)) == "wrong_end"
        assert (rig.status().switches, rig.machine.truth().crashes) == (set(), 0)


@pytest.mark.parametrize(
    ("drive", "found"), [("actuator", "wrong_triangle"), ("blind actuator", "wrong_slopes")]
)
def test_with_no_switches_it_is_caught_by_the_slopes(drive, found):
    with blank_rig(**HINGE | DRIVES[drive]) as rig:
        builder = Builder(rig)
        builder.wire(Part.PRIMARY)
        rig.do(builder.mount.surveys[Part.PRIMARY].reverse())
        assert cause(lambda: builder.measure(Part.PRIMARY)) == "wrong_direction"
        middle = Slopes(**slopes(rig.machine))
        assert cause(lambda: rig.do(builder.mount.take_middle(middle))) == found


@pytest.mark.parametrize(
    ("steps", "found"), [(80_000, "no_switch_reached"), (320_000, "short_travel")]
)
def test_wrong_microsteps_are_noticed(blank, steps, found):
    builder = Builder(blank, secondary=construction.Drive(steps, 6, 90))
    builder.wire(Part.SECONDARY)
    assert cause(lambda: builder.measure(Part.SECONDARY)) == found
    assert blank.machine.truth().crashes == 0


@pytest.mark.parametrize(
    ("pulses", "arm_mm", "found"),
    [(1, 0, "no_end_stop"), (4, 0, "short_stroke"), (1.9, 70, "wrong_triangle")],
)
def test_wrong_figures_of_an_actuator_are_noticed(pulses, arm_mm, found):
    with blank_rig(**HINGE | DRIVES["actuator"]) as rig:
        true = described(rig.machine.world, "primary").triangle
        triangle = replace(true, panel_arm_mm=true.panel_arm_mm + arm_mm)
        builder = Builder(rig, primary=construction.actuator(Motor.H_BRIDGE, triangle, pulses, 30))
        assert cause(builder.survey) == found


@pytest.mark.parametrize("drive", list(DRIVES)[1:])
def test_a_dc_motor_that_moves_nothing_is_named_and_left_off(drive):
    with blank_rig(**HINGE | DRIVES[drive], jam="primary") as rig:
        assert cause(Builder(rig).survey) == "no_feedback"
        assert not rig.machine.truth().moving


def test_designs_that_cannot_work_are_refused_before_anything_moves():
    assert cause(lambda: construction.Triangle(600, 100, 450, 300)) == "no_triangle"
    with blank_rig(**HINGE | DRIVES["blind actuator"], tilt_sensor=False) as rig:
        assert cause(lambda: Builder(rig)) == "no_tilt_sensor"
        rig.do(rig.tracker.configure({"mobile": True}))
        assert cause(lambda: Builder(rig)) == "blind_vehicle"
        assert rig.machine.truth().motor_starts == 0


def test_a_slope_that_the_mount_cannot_have_is_refused():
    with blank_rig(**HINGE, axis_tilt=45) as rig:
        (builder := Builder(rig)).survey()
        steep = Slopes(across=50)
        assert cause(lambda: rig.do(builder.mount.take_middle(steep))) == "wrong_slope"


@pytest.mark.parametrize("mount", ["azimuth_elevation", "elevation_only", "azimuth_only"])
def test_a_wrong_sign_cannot_turn_the_wind_pose_upright(mount):
    with blank_rig(mount=mount) as rig:
        (builder := Builder(rig)).survey()
        wrong = Slopes(-slopes(rig.machine)["along"])
        assert cause(lambda: rig.do(builder.mount.take_middle(wrong))) == "wrong_slope"


def test_on_a_leaning_mount_the_ends_give_a_wrong_sign_away():
    with blank_rig(mount="tip_tilt", axis_tilt=15) as rig:
        (builder := Builder(rig)).survey()
        wrong = Slopes(-slopes(rig.machine)["along"])
        assert cause(lambda: rig.do(builder.mount.take_middle(wrong))) == "wrong_count"


@pytest.mark.parametrize("drive", ["stepper", "actuator", "blind actuator"])
def test_a_polar_mount_whose_panel_overhangs_at_one_end(drive):
    with blank_rig(mount="tip_tilt", axis_tilt=48.62, primary_deg=0, **DRIVES[drive]) as rig:
        (builder := Builder(rig)).survey()
        rig.do(builder.mount.finish())
        rig.do(rig.tracker.come_to_rest())
        assert worst_belief(rig) < 1


@pytest.mark.parametrize("drive", ["actuator", "blind actuator"])
def test_an_actuator_that_is_retracted_at_the_high_end(drive):
    """To a builder who takes a level axis's other end for its front, every sign is reversed."""
    with blank_rig(**HINGE | DRIVES[drive]) as rig:
        mount, axis = Builder(rig).mount, Part.PRIMARY
        survey = mount.surveys[axis]
        rig.do(survey.reverse())
        survey.set_rod(went_out=False)
        for run, home in (survey.to_home, True), (survey.to_far_end, False):
            rig.do(run())
            rig.do(mount.take_end(axis, Slopes(across=-rig.machine.truth().primary_deg), home=home))
        rig.do(survey.to_middle())
        rig.do(mount.take_middle(Slopes(across=-rig.machine.truth().primary_deg)))
        mount.set_bearing(0, magnetic=False)
        rig.do(mount.finish())
        rig.do(rig.tracker.come_to_rest())
        assert rig.tracker.settings.primary_home_deg == pytest.approx(61, abs=0.3)
        assert worst_belief(rig) < 1


def test_a_reset_loses_no_answer():
    with blank_rig(swapped_switches="primary", reversed_motor="primary", base_heading=150) as rig:
        builder = Builder(rig)
        for _ in range(10):  # until the tracker puts off storing them
            rig.do(builder.mount.surveys[Part.SECONDARY].reverse())
        for axis in AXES:
            builder.wire(axis)
            reset(rig)
            builder.measure(axis)
        rig.do(builder.mount.take_middle(Slopes(**slopes(rig.machine))))
        builder.mount.set_bearing(150, magnetic=False)
        reset(rig)
        rig.do(builder.mount.finish())
        rig.do(rig.tracker.come_to_rest())
        assert off_the_sun(rig.machine) < 0.9


@pytest.mark.parametrize("drive", DRIVES)
def test_a_reset_in_mid_run_is_not_taken_for_an_end(drive):
    with blank_rig(**HINGE | DRIVES[drive]) as rig:
        (builder := Builder(rig)).wire(Part.PRIMARY)
        task = rig.loop.create_task(builder.mount.surveys[Part.PRIMARY].to_home())
        run_until(rig, lambda: rig.machine.truth().moving, 10)
        reset(rig)
        assert cause(lambda: rig.loop.run_until_complete(task)) == "was_reset"


@pytest.mark.parametrize("drive", ["slew", "actuator", "blind actuator"])
def test_rests_for_the_duty_limit_are_not_taken_for_an_end(drive):
    with blank_rig(**HINGE | DRIVES[drive]) as rig:
        builder, rested = Builder(rig), []
        rig.do(builder.mount.set_design(builder.mount.design, primary_duty_percent=2))
        rig.tracker.subscribe(lambda: rested.append(rig.tracker.status.cooling))
        builder.survey()
        travel = [builder.mount.result[f"primary_{end}_deg"] for end in ("min", "max")]
        assert (any(rested), travel) == (True, pytest.approx([-60, 60], abs=2.5))


@pytest.mark.parametrize("drive", ["slew", "actuator"])
def test_a_run_that_halts_for_a_silent_host_is_not_taken_for_an_end(drive):
    with blank_rig(**HINGE | DRIVES[drive]) as rig:
        (builder := Builder(rig)).wire(Part.PRIMARY)
        task = rig.loop.create_task(builder.mount.surveys[Part.PRIMARY].to_home())
        run_until(rig, lambda: rig.machine.truth().moving, 10)
        rig.engine.run(rig.engine.time_s + 14)  # while the host's loop is held up
        assert not rig.machine.truth().driven
        assert cause(lambda: rig.loop.run_until_complete(task)) == "fell_silent"


def test_switches_that_are_dead_or_mixed_up_are_named(blank):
    builder, axis = Builder(blank), Part.SECONDARY
    survey = builder.mount.surveys[axis]
    assert cause(lambda: blank.do(survey.wiring.learn("low"))) == "no_press"
    assert cause(lambda: builder.press(axis, "low", "primary_low")) == "other_axis"
    builder.press(axis, "low")
    assert cause(lambda: builder.press(axis, "high", "secondary_low")) == "same_switch"
    blank.machine.change(stuck_switch="secondary_low")
    blank.run(0.1)
    assert cause(lambda: blank.do(survey.trial())) == "on_a_switch"
    assert blank.machine.truth().pulses == 0


def test_it_does_not_begin_in_high_wind(rig):
    rig.machine.change(wind_ms=20)
    rig.run(5)
    rig.machine.change(wind_ms=13)  # nor in a lull
    rig.run(1)
    assert cause(lambda: Builder(rig)) == "high_wind"
    assert rig.status().mode is Mode.PARKED


def test_a_magnetic_bearing_is_corrected(blank):
    builder = Builder(blank)
    builder.mount.set_bearing(358, magnetic=True)
    # The World Magnetic Model has about 6.5° east here.
    assert builder.mount.result["base_heading"] == pytest.approx(4.5, abs=0.5)
