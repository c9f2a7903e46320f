"""Other mounts than the turntable: their wizard, and their entities."""

from dataclasses import asdict
from datetime import UTC, datetime

import pytest

from benchmarks.reference import spa
from simulator import build
from tests.builder import bearing, described, slopes
from tests.helpers import eventually
from tests.integration.flows.axis_user import answer, answer_until, try_axes
from tests.integration.flows.test_wizard import to_the_gears
from tests.integration.helpers import Flow, act, becomes, repairs, state

SELECT = "select.sun_tracker_tracked_axes"
LEANING = {"primary_deg": -50, "secondary_deg": 10}


def figures(world, axis):
    drive = described(world, axis)
    known = asdict(drive.triangle) if drive.triangle else {}
    known |= {"travel": drive.travel_deg, "run_s": round(drive.travel_deg / drive.speed_dps)}
    known |= {"pulses_per_turn": drive.steps_per_turn // 2, "motor": drive.motor.value}
    known["duty_percent"] = build.axis(world, axis).settings.get("duty_percent", 10)
    return {f"{axis}_{key}": value for key, value in known.items()}


async def describe(hass, entry, server, kind, drive):
    world = server.machine.world
    flow = await (await to_the_gears(await Flow.options(hass, entry), server)).choose("kind")
    await flow.submit(mount=kind)
    if flow.at == "leaning":
        given = {"axis_tilt": world["axis_tilt"], "ground_cover_ratio": 0.3}
        await flow.submit(**{key: given[key] for key in flow.shown})
    await flow.submit(**dict.fromkeys(flow.shown, drive))
    if flow.at == "driver":
        await flow.submit(stepper_driver="a4988")
    known = figures(world, "primary") | figures(world, "secondary")
    asked = map(str, flow.result["data_schema"].schema)
    return flow, flow.shown | {key: known[key] for key in asked if key in known}


@pytest.mark.parametrize(
    ("kind", "drive", "world"),
    [
        ("single_axis", "actuator", {"drive": "dc_actuator", "reversed_motor": "primary"}),
        ("polar_single_axis", "blind_slew", {"drive": "dc_slew", "feedback": "tilt_sensor"}),
        ("polar", "stepper", {"mount": "tip_tilt"}),
        ("azimuth_only", "slew", {"drive": "dc_slew", "relays": True}),
        ("elevation_only", "blind_actuator", {"drive": "dc_actuator", "feedback": "tilt_sensor"}),
    ],
)
async def test_the_wizard_sets_up_each(hass, serve, add, kind, drive, world):
    world = LEANING | {"mount": kind.removeprefix("polar_"), "base_heading": 185} | world
    server = await serve(world=world | {"axis_tilt": 15 * kind.startswith("polar")}, blank=True)
    entry, machine = await add(server, identity=""), server.machine
    flow, given = await describe(hass, entry, server, kind, drive)
    await (await flow.submit(**given)).submit()
    server.speed = 30
    axes = [axis for axis in ("secondary", "primary") if axis not in build.lacking(machine.world)]
    await try_axes(flow, server)
    await flow.submit(**slopes(machine))
    if kind.startswith("polar"):
        assert (await flow.submit(bearing=5, magnetic=False)).error == "not_polar"
    await flow.submit(bearing=round(bearing(machine), 1), magnetic=False)
    assert "| 185° |" in flow.text
    assert (await flow.submit()).at == (
        "offer" if drive in ("actuator", "stepper") else "create_entry"
    )
    await becomes(hass, "mode", "tracking")
    tracker = entry.runtime_data.tracker
    await eventually(lambda: tracker.status.settled)
    server.speed, truth = 1, machine.truth()
    for axis in "primary", "secondary":
        believed = getattr(await tracker.refresh(), f"{axis}_position")
        assert believed == pytest.approx(getattr(truth, f"{axis}_deg"), abs=0.8)
    assert tracker.settings.axis_tilt == machine.world["axis_tilt"]
    assert tracker.settings.ground_cover_ratio == 0.3 * kind.endswith("single_axis")
    assert (truth.crashes, repairs(hass)) == (0, set())
    assert bool(hass.states.get("number.sun_tracker_held_turn")) == ("primary" in axes)
    assert bool(hass.states.get("number.sun_tracker_held_tilt")) == ("secondary" in axes)


async def test_the_wizard_explains_lengths_and_slopes_that_cannot_be(hass, serve, add):
    world = LEANING | {"mount": "single_axis", "drive": "dc_actuator", "axis_tilt": 30}
    server = await serve(world=world)
    flow, given = await describe(hass, await add(server), server, "single_axis", "actuator")
    assert (await flow.submit(**given | {"primary_stroke_mm": 900})).error == "no_triangle"
    await flow.submit(**given | {"primary_panel_arm_mm": given["primary_panel_arm_mm"] + 9})
    server.speed = 30
    await answer_until(flow, server, "end_slope")
    assert (await flow.submit(across=-70)).error == "wrong_slope"
    await answer_until(flow, server, "arm_length")
    assert f"**{given['primary_panel_arm_mm']} mm**" in flow.text
    await try_axes(await flow.choose("take_measured"), server)
    assert (await flow.submit(across=70)).error == "wrong_slope"
    off = slopes(server.machine)["across"] + 4
    assert (await flow.submit(across=off)).error == "wrong_triangle"
    assert (await flow.submit()).shown == given


@pytest.mark.parametrize(
    ("mount", "lacking"),
    [
        ("tip_tilt", set()),
        ("single_axis", {"held_tilt", "compass_heading", "align"}),
        ("elevation_only", {"held_turn", "panel_azimuth", "compass_heading", "align"}),
        (
            "azimuth_only",
            {"held_tilt", "panel_elevation", "compass_heading", "align", "calibrate_compass"}
            | {"calibration_progress", "calibration_residual"},
        ),
    ],
)
async def test_entities_come_and_go_with_the_mount(hass, entry, entity_registry, mount, lacking):
    def keys():
        return {(e.domain, e.translation_key) for e in entity_registry.entities.values()}

    before, ids = keys(), set(hass.states.async_entity_ids())
    await act(hass, "stop")
    await entry.runtime_data.tracker.configure({"mount": mount, "compass_calibrated": False})
    await hass.async_block_till_done()
    assert {key for _, key in before - keys()} == lacking
    await hass.config_entries.async_reload(entry.entry_id)
    assert len(hass.states.async_entity_ids()) == len(ids) - len(lacking)
    await entry.runtime_data.tracker.configure({"mount": "azimuth_elevation"})
    await hass.async_block_till_done()
    assert set(hass.states.async_entity_ids()) == ids


async def choose(hass, option):
    await hass.services.async_call(
        "select", "select_option", {"entity_id": SELECT, "option": option}, True
    )


async def test_each_axis_follows_the_sun_or_stays_at_its_held_angle(hass, server, entry):
    world, held = server.machine.world, {"azimuth": 170, "elevation": 20}
    for name, value in ("turn", held["azimuth"] - world["base_heading"]), ("tilt", 20):
        data = {"entity_id": f"number.sun_tracker_held_{name}", "value": value}
        await hass.services.async_call("number", "set_value", data, True)
    for option, following in (
        ("fixed", ()),
        ("azimuth", ["azimuth"]),
        ("elevation", ["elevation"]),
        ("both", held),
    ):
        await choose(hass, option)
        server.speed = 50
        await entry.runtime_data.tracker.come_to_rest()
        server.speed = 1
        assert state(hass, "tracked_axes", "select") == option
        truth = server.machine.truth()
        at_held = {name for name in held if abs(getattr(truth, name) - held[name]) < 0.05}
        assert at_held == held.keys() - following
    sun = spa([datetime.now(UTC).timestamp()], world["latitude"], world["longitude"]).iloc[0]
    assert truth.elevation == pytest.approx(sun.apparent_elevation, abs=1)


async def test_one_axis_either_follows_or_is_fixed(hass, serve, add):
    world = LEANING | {"mount": "single_axis"}
    await add(await serve(world=world, settings={"tracked_axes": "elevation"}))
    shown = hass.states.get(SELECT)
    assert (shown.state, shown.attributes["options"]) == ("fixed", ["both", "fixed"])
    limits = hass.states.get("number.sun_tracker_held_turn").attributes
    assert (limits["min"], limits["max"]) == (-60, 60)


async def test_the_display_shows_home_assistants_local_time(hass, serve, add):
    await hass.config.async_set_time_zone("Asia/Kathmandu")
    server = await serve(world={"front_panel": True})
    await add(server)

    def right():
        local = datetime.fromtimestamp(server.machine.now().timestamp() + 345 * 60, UTC)
        return f"{local:%H:%M}" in "".join(server.machine.engine.display()[:2])

    await eventually(right)


async def test_the_wizard_says_when_a_motor_rests_and_leaving_it_ends_the_run(hass, serve, add):
    world = LEANING | {"mount": "single_axis", "drive": "dc_slew", "primary_deg": 50}
    server = await serve(world=world, blank=True)
    entry = await add(server, identity="")
    flow, given = await describe(hass, entry, server, "single_axis", "slew")
    await flow.submit(**given | {"primary_duty_percent": 1})
    server.speed = 20
    while flow.at != "to_home":
        await answer(flow, server)
    running = flow.manager._progress[flow.result["flow_id"]]
    await eventually(lambda: running.cur_step["progress_action"] == "cooling")
    assert "it goes on by itself" in (await flow.submit()).text
    server.speed = 1
    flow.manager.async_abort(running.flow_id)
    await eventually(lambda: entry.runtime_data.tracker.status.settled)
    left = server.machine.truth()
    server.skip(1500)
    assert server.machine.truth().motor_starts == left.motor_starts
