"""The wizard's axis screens: wrong gears, timed strokes and potentiometers."""

from datetime import UTC, datetime

import pytest

from benchmarks.commissioning.builder import bearing, described, slopes
from benchmarks.mounts import rotation
from simulator.images import file_of
from tests.helpers import eventually, off_the_sun
from tests.integration.flows.axis_user import (
    answer,
    answer_until,
    let_pass,
    try_axes,
    watch_stroke,
    wizard,
)
from tests.integration.flows.test_mounts import figures
from tests.integration.flows.test_wizard import to_the_gears
from tests.integration.helpers import Flow, becomes, repairs

AXES = "primary", "secondary"
# Near home, so that the first run is short.
BARE = {"tilt_sensor": False, "compass": None, "primary_deg": -50, "secondary_deg": 5}
TURNTABLE = BARE | {"mount": "azimuth_only", "primary_deg": -180}
TIMED = BARE | {"mount": "single_axis", "feedback": "timed"}
POTENTIOMETER = BARE | {"mount": "single_axis", "feedback": "potentiometer"}


@pytest.fixture
def begin(hass, serve, add):
    """Describe a blank machine, with some figures of one's own, up to its first axis."""

    async def describe(world, *drives, pin=None, **own):
        server = await serve(world=world, blank=True, image=file_of("ordinary"))
        world = server.machine.world
        flow = await Flow.options(hass, await add(server, identity=""))
        await (await (await to_the_gears(flow, server)).choose("kind")).submit(mount=world["mount"])
        if flow.at == "leaning":
            await flow.submit(**dict.fromkeys(flow.shown, 0))
        await flow.submit(**dict(zip(flow.shown, drives, strict=True)))
        if flow.at == "driver":
            await flow.submit(stepper_driver="a4988")
        if flow.at == "pins":
            wired = {world[at].split("_")[0]: at for at in ("a6", "a7")}
            await flow.submit(**{key: pin or wired[key.split("_")[0]] for key in flow.shown})
        known = figures(world, "primary") | figures(world, "secondary")
        known |= {f"{axis}_duty_percent": 100 for axis in AXES} | own
        asked = [str(key) for key in flow.result["data_schema"].schema]
        await flow.submit(**flow.shown | {key: known[key] for key in asked if key in known})
        assert flow.at == "wiring", flow.text
        return await flow.submit(), server

    return describe


async def off_after_finishing(flow, server):
    """Return the true pose's angle from pvlib's, once it tracks."""
    machine, tracker = server.machine, wizard(flow).mount.tracker
    await flow.submit(**slopes(machine))
    await flow.submit(bearing=round(bearing(machine), 1), magnetic=False)
    assert flow.at == "finish", flow.text
    await flow.submit()
    server.speed = 60
    await becomes(flow.hass, "mode", "tracking")
    await eventually(lambda: tracker.status.settled)
    server.speed = 1
    assert (machine.truth().crashes, repairs(flow.hass)) == (0, set())
    now = datetime.now(UTC)
    if machine.world["mount"] == "single_axis":
        return abs(machine.truth().primary_deg - rotation([now.timestamp()], machine.world, 0)[0])
    return off_the_sun(machine, now)


@pytest.mark.parametrize(("given", "compass"), [(55, "ak09911"), (60, None)])
async def test_a_wrong_gear_ratio_is_measured_and_offered(begin, given, compass):
    world = TURNTABLE | {"compass": compass}
    flow, server = await begin(world, "stepper", primary_gear_ratio=given, primary_travel=382)
    await answer_until(flow, server, "gear_ratio", "slope")
    assert f"and not {given} : 1" in flow.text
    assert "**50 : 1**" in flow.text
    assert flow.result["menu_options"] == ["take_measured", "measure", "gears", "back"]
    await try_axes(await flow.choose("take_measured"), server)
    assert wizard(flow).mount.tracker.settings.primary_steps_per_turn == 160_000


async def test_wrong_pulses_are_offered_and_it_then_tracks(begin):
    world = BARE | {"mount": "single_axis", "drive": "dc_slew"}
    flow, server = await begin(world, "slew", primary_pulses_per_turn=7600)
    await answer_until(flow, server, "pulse_ratio", "slope")
    await try_axes(await flow.choose("take_measured"), server)
    assert await off_after_finishing(flow, server) < 0.8


async def test_readings_that_run_backwards_or_fit_nothing_lead_back(begin):
    flow, server = await begin(BARE | {"mount": "single_axis"}, "stepper")
    for readings, error, again in (
        ((-40, -35), "wrong_readings", "leaning_ready"),
        ((61, -31), "wrong_direction", "primary_switches"),
    ):
        for across in readings:
            await (await answer_until(flow, server, "end_slope")).submit(across=across)
        assert (await answer_until(flow, server, "slope")).error == error
        assert (await flow.submit()).at == again


@pytest.mark.parametrize(
    ("world", "drives", "within_deg"),
    [
        (TIMED | {"reversed_motor": "primary"}, ["timed_actuator"], 2),
        (TIMED | {"mount": "tip_tilt", "relays": True}, ["timed_actuator"] * 2, 2.5),
        (
            POTENTIOMETER | {"potentiometer_on": "hinge", "a7": "primary_potentiometer"},
            ["hinge_actuator"],
            1.5,
        ),
        (
            POTENTIOMETER
            | {"mount": "azimuth_elevation", "primary_deg": -170, "reversed_motor": "secondary"},
            ["pot_slew", "pot_actuator"],
            1.5,
        ),
    ],
    ids=["one timed", "two timed", "one potentiometer", "two potentiometers"],
)
async def test_a_drive_with_no_pulses_is_set_up_and_tracks(begin, world, drives, within_deg):
    flow, server = await begin(world, *drives)
    await try_axes(flow, server)
    assert await off_after_finishing(flow, server) < within_deg


async def test_someone_who_walks_away_or_is_slow_is_told(begin):
    flow, server = await begin(TIMED, "timed_actuator")
    await answer_until(flow, server, "retract_ready")
    await watch_stroke(flow, server, late_s=90)
    stated = described(server.machine.world, "primary")
    assert flow.error == "not_watched"
    assert server.machine.truth().driven_s[0] < 2 * stated.travel_deg / stated.speed_dps + 5
    await answer_until(await flow.submit(), server, "extend_ready")
    await watch_stroke(flow, server, late_s=3.3)
    await answer_until(flow, server, "stroke_times")
    assert "**36." in flow.text  # and 33.3 s is true
    await try_axes(flow, server)
    assert (await flow.submit(**slopes(server.machine))).error == "primary_wrong_times"


async def test_a_rest_for_the_duty_limit_is_not_taken_for_the_end(begin):
    flow, server = await begin(TIMED, "timed_actuator", primary_duty_percent=3)
    await answer_until(flow, server, "extend_ready")
    await watch_stroke(flow, server)
    tracker = wizard(flow).mount.tracker
    assert (flow.at, server.machine.truth().primary_deg < 55) == ("cooling", True)
    await eventually(lambda: not tracker.status.settled)
    while tracker.status.cooling:
        await let_pass(flow, server, 8)
    assert (await flow.wait()).at == "rested"
    await watch_stroke(flow, server)
    await answer_until(flow, server, "end_slope")
    # The world's 300 mm, at nine tenths of 10 mm/s.
    assert wizard(flow)._survey.times_s[0] == pytest.approx(33.3, abs=1.2)


async def test_a_stop_as_a_stroke_is_to_start_is_explained(begin):
    flow, server = await begin(TIMED, "timed_actuator")
    await answer_until(flow, server, "retract_ready")
    await wizard(flow).mount.tracker.stop()
    await answer(flow, server)
    assert (flow.at, flow.error) == ("failed", "stopped")


async def test_a_potentiometer_on_the_other_pin_is_named(begin):
    world = POTENTIOMETER | {"a6": "nothing", "a7": "primary_potentiometer"}
    flow, server = await begin(world, "pot_actuator", pin="a6")
    await answer_until(flow, server, "slope")
    assert (flow.error, "not on A6" in flow.text) == ("potentiometer_other_pin", True)
