"""What the wizard asks before it moves anything, and the way back."""

import pytest
from homeassistant.data_entry_flow import InvalidData

from benchmarks.commissioning.builder import slopes
from custom_components.sun_tracker.flows import wizard_construction
from tests.helpers import eventually
from tests.integration.flows.axis_user import answer_until, try_axes
from tests.integration.flows.questions import (
    KIT,
    LONE,
    ORDINARY,
    VOLTAGE,
    back,
    drawn,
    refusal,
    settings,
    to_the_drives,
    to_the_finish,
)
from tests.integration.flows.test_wizard import (
    NEAR_HOME,
    to_the_gears,
    to_the_wind,
    with_the_preset,
)
from tests.integration.helpers import Flow, becomes


@pytest.fixture
async def blank(serve, add):
    server = await serve(world=VOLTAGE, blank=True, image=ORDINARY)
    return server, await add(server, identity="")


async def test_every_answer_is_there_on_the_way_back_and_on_the_way_forward(hass, blank):
    server, entry = blank
    place = {key: server.machine.world[key] for key in ("latitude", "longitude")}
    hass.config.latitude, hass.config.longitude = place.values()
    flow = await Flow.options(hass, entry)
    assert "All the other settings appear" in flow.text
    await flow.choose("wizard")
    assert "go_back" not in flow.result["data_schema"].schema
    walk = [
        (1, "wizard", {"emergency_button": "closed"}),
        (2, "purpose", {"purpose": "mirror"}),
        (2, "beam", {}),
        (3, "map", {"location": place | {"latitude": place["latitude"] + 0.001}}),
        (4, "wind_source", {"wind_source": "voltage", "wind_limit": 36}),
        (4, "voltage_cups", {"full_v": 2.1}),
        (5, "build", None),
        (5, "kind", {"mount": "tip_tilt"}),
        (5, "leaning", {"axis_tilt": 12}),
        (6, "drives", {"secondary_drive": "timed_actuator"}),
        (6, "driver", {"stepper_driver": "dm542t"}),
        (
            6,
            "pins",
            {"anemometer_pin": "a7"},
        ),
        (6, "gears", {"primary_gear_ratio": 30, "secondary_motor": "relays_high"}),
        (6, "wiring", {}),
    ]
    for number, step, answer in walk:
        assert (flow.at, flow.error, flow.text.split(" ")[0]) == (step, None, f"{number}/10")
        if step == "gears":
            answer["secondary_run_s"] = 30
        await (flow.choose("kind") if answer is None else flow.submit(**flow.shown | answer))
    assert flow.text.startswith("7/10")
    await back(flow)
    for _, step, answer in walk[::-1]:
        assert flow.at == step
        assert answer is None or answer.items() <= flow.shown.items()
        if step == "leaning":
            answer["axis_tilt"] = 13  # typed, and left by going back
        if step != "wizard":
            await back(flow, **answer or {})
    for _, step, answer in walk:
        assert flow.at == step
        assert answer is None or answer.items() <= flow.shown.items()
        await (flow.choose("kind") if answer is None else flow.submit(**flow.shown))
    now = settings(entry)
    assert (now.aim, now.period_s, now.target_elevation) == ("mirror", 20, 90)
    assert (now.wind_stow_ms, now.axis_tilt, now.primary_steps_per_turn) == (10, 13, 96_000)
    assert (now.secondary_motor, now.secondary_timed) == ("relays_high", True)


async def test_an_answer_cannot_be_left_out_or_be_absurd(hass, blank):
    server, entry = blank
    flow = await to_the_wind(await Flow.options(hass, entry), server, "mirror")
    assert (await flow.submit(**flow.shown)).error == "no_value"
    await flow.submit(wind_source="none", wind_limit=50)
    assert (await flow.submit()).error == "not_accepted"
    await (await back(flow)).submit(wind_source="entity", wind_limit=50)
    assert (await flow.submit(wind_sources=[])).error == "no_value"
    assert (await flow.submit(wind_sources=["sensor.sun_tracker_mode"])).error == "not_wind"
    await (await back(flow)).submit(wind_source="voltage", wind_limit=120)
    preset = flow.shown
    assert preset == {"calm_v": 0.4, "full_v": 2, "anemometer_full_ms": 32.4}
    assert (await flow.submit(**preset | {"full_v": 0.8})).error == "narrow_scale"
    assert (await flow.submit(**preset)).error == "short_scale"
    await (await flow.submit(**preset | {"anemometer_full_ms": 40})).choose("kind")
    assert (await flow.submit(mount="single_axis")).error == "mirror_axes"


@pytest.mark.parametrize(("driver", "pulse_us", "wake_ms"), [("tb6600", 30, 8), ("dm542t", 3, 200)])
async def test_a_boxed_driver_gets_its_timing(hass, serve, add, driver, pulse_us, wake_ms):
    server = await serve(world={"stepper_driver": driver}, blank=True, image=ORDINARY)
    entry = await add(server, identity="")
    flow = await (await to_the_gears(await Flow.options(hass, entry), server)).choose("preset")
    await flow.submit(stepper_driver=driver)
    assert driver.upper() in drawn(flow)
    assert settings(entry).step_pulse_us >= pulse_us
    assert settings(entry).driver_wake_ms >= wake_ms
    before = server.machine.truth().primary_deg
    await entry.runtime_data.tracker.jog("primary", 2)
    await eventually(lambda: abs(server.machine.truth().primary_deg - before - 2) < 0.005)


async def test_a_speed_too_high_for_long_pulses_is_lowered_in_plain_sight(hass, server, entry):
    flow = await to_the_gears(await Flow.options(hass, entry), server)
    await (await to_the_drives(flow, "azimuth_elevation", "stepper")).submit(stepper_driver="other")
    assert (await flow.submit(**flow.shown | {"primary_gear_ratio": 300})).error == "speed_lowered"
    # 400 ms of each second, at 36 µs a step, with 960,000 steps a turn.
    assert (flow.shown["primary_speed"], flow.shown["secondary_speed"]) == (4.16, 6)
    assert (await flow.submit(**flow.shown)).at == "wiring"
    assert settings(entry).primary_speed_dps == 4.16


@pytest.mark.parametrize(
    ("world", "drive"),
    [
        ({"feedback": "timed"}, "timed_actuator"),
        ({"feedback": "potentiometer"}, "pot_actuator"),
        ({"feedback": "potentiometer", "potentiometer_on": "hinge"}, "hinge_actuator"),
        ({"feedback": "potentiometer", "drive": "dc_slew"}, "pot_slew"),
    ],
)
async def test_a_second_run_starts_from_what_the_tracker_is(hass, serve, add, world, drive):
    server = await serve(
        world=KIT | world | {"mount": "single_axis"}, settings={"period_s": 77}, image=None
    )
    entry = await add(server)
    before, flow = settings(entry), await Flow.options(hass, entry, "wizard")
    while flow.at != "wiring":
        if flow.at == "drives":
            assert flow.shown == {"primary_drive": drive}
        if flow.result["type"] == "menu":
            await flow.choose(flow.result["menu_options"][-2])
        else:
            assert not (await flow.submit(**flow.shown)).error, flow.text
    for name in "period_s", "primary_dead_band_deg", "wind_stow_ms", "primary_stroke_mm":
        assert getattr(settings(entry), name) == getattr(before, name)


def test_each_kind_of_drive_makes_a_design_that_fits_its_pins():
    for kind in wizard_construction.WITH_POTENTIOMETER:
        answers = {"mount": "single_axis", "axis_tilt": 0, "ground_cover_ratio": 0}
        own = {"drive": kind, "motor": "relays", "run_s": 40, "travel": 120, "duty_percent": 10}
        own |= {"base_arm_mm": 600, "panel_arm_mm": 170, "retracted_mm": 450, "stroke_mm": 300}
        answers |= {f"primary_{key}": value for key, value in own.items()}
        (use,) = wizard_construction.potentiometers(answers).values()
        sensor = wizard_construction.design_of(answers, 0, {use: "a7"})[0].drives["primary"]
        assert (sensor.potentiometer.pin, sensor.potentiometer.use("primary")) == ("a7", use)


async def test_the_options_name_both_parts_that_want_one_pin(hass, serve, add):
    world = KIT | VOLTAGE | {"mount": "single_axis", "feedback": "potentiometer"}
    entry = await add(await serve(world=world | {"a6": "primary_potentiometer"}, image=None))
    pins, pot = ("hardware", "analog"), "the turning axis's potentiometer"
    for path, change, words in (
        (("hardware", "front_panel"), {"keys": True}, f"A6 cannot have both {pot} and the front"),
        (("energy",), {"thermistor_beta": 3950}, "both the anemometer and the panel's thermistor"),
        (pins, {"a7_use": "secondary_hinge"}, "A7 cannot have both the anemometer and the pot"),
        (pins, {"a6_use": "nothing", "a7_use": "primary_hinge", "a7_to_v": 0.5}, "the anemometer"),
        (pins, {"a7_to_v": 0.5}, "must differ by at least 0.5 V"),
        (pins, {"anemometer_full_ms": 12}, "would never park"),
        (("hardware", "primary_motor"), {"primary_timed": False}, "must be timed"),
        (("hardware", "aim"), {"aim": "mirror"}, "needs two axes"),
    ):
        assert words in await refusal(hass, entry, *path, **change)
    await entry.runtime_data.tracker.configure({"a7_use": "nothing"})
    assert "No pin is set for the panel's" in await refusal(
        hass, entry, "energy", thermistor_beta=3950
    )
    assert "Both pins are set" in await refusal(hass, entry, *pins, a7_use="primary_hinge")


async def test_going_back_from_the_end_keeps_the_axis_and_the_wind_entity_works_at_once(
    hass, serve, add
):
    server = await serve(world=LONE, blank=True)
    entry, machine = await add(server, identity=""), server.machine
    hass.states.async_set("sensor.gusts", 5, {"unit_of_measurement": "km/h"})
    flow = await to_the_wind(await Flow.options(hass, entry), server, "panel")
    await (await flow.submit(wind_source="none", wind_limit=50)).submit(accept_no_wind=True)
    await to_the_finish(flow, server)
    pulses = machine.truth().pulses
    while flow.at != "wind_source":
        await back(flow)
    await flow.submit(wind_source="entity", wind_limit=36)
    await (await flow.submit(wind_sources=["sensor.gusts"])).choose("kind")
    while flow.at != "finish":
        await (
            flow.choose("axis_done") if flow.at == "primary_tried" else flow.submit(**flow.shown)
        )
        assert not flow.error, flow.text
    assert machine.truth().pulses == pulses
    assert (await flow.submit()).at == "offer"
    flow.manager.async_abort(flow.result["flow_id"])
    server.speed = 20
    await becomes(hass, "mode", "tracking")
    assert (settings(entry).remote_wind_required, settings(entry).period_s) == (True, 720)
    hass.states.async_set("sensor.gusts", 40, {"unit_of_measurement": "km/h"})
    await becomes(hass, "park_reason", "wind")


async def test_an_axis_can_be_tried_again_and_none_takes_the_old_sources_away(hass, serve, add):
    server = await serve(world=LONE, settings={"remote_wind_required": True, "period_s": 77})
    entry = await add(server, wind_sources=["sensor.gusts"])
    flow = await Flow.options(hass, entry, "wizard")
    server.skip(300)
    assert (await flow.submit(**flow.shown)).error == "wind_overdue"
    hass.states.async_set("sensor.gusts", 5, {"unit_of_measurement": "km/h"})
    await eventually(lambda: not entry.runtime_data.tracker.status.wind_overdue)
    await entry.runtime_data.tracker.configure({"wind_hold_s": 10})
    server.skip(100)
    await becomes(hass, "park_reason", "none")
    left = await with_the_preset(await Flow.options(hass, entry), server)
    left.manager.async_abort(left.result["flow_id"])

    flow = await to_the_wind(await Flow.options(hass, entry), server, "keep")
    await (await flow.submit(wind_source="none", wind_limit=50)).submit(accept_no_wind=True)
    await to_the_finish(flow, server)
    while flow.at != "primary_tried":
        await back(flow)
    await try_axes(await flow.choose("try_again"), server)
    assert flow.shown == {"across": ""}
    await flow.submit(**slopes(server.machine))
    await entry.runtime_data.tracker.report_wind(20)
    await eventually(lambda: entry.runtime_data.tracker.status.windy)
    assert " 1 min" in (await flow.submit(bearing=180, magnetic=False)).text
    await flow.submit()
    now = settings(entry)
    assert (now.commissioned, now.period_s, entry.options["wind_sources"]) == (True, 77, [])
    assert (now.remote_wind_required, now.anemometer) == (False, False)


async def test_an_upright_axis_is_offered_no_drive_that_only_a_slope_could_check(
    hass, server, entry
):
    flow = await (await to_the_gears(await Flow.options(hass, entry), server)).choose("kind")
    await flow.submit(**flow.shown)
    with pytest.raises(InvalidData, match="primary_drive"):
        await flow.submit(primary_drive="timed_actuator", secondary_drive="timed_actuator")


async def test_a_power_cut_while_the_bearing_is_read_is_explained(hass, serve, add):
    server = await serve(world=NEAR_HOME, blank=True)
    entry = await add(server, identity="")
    flow = await with_the_preset(await Flow.options(hass, entry), server)
    await answer_until(flow, server, "end_bearing")
    for power in False, True:
        server.machine.change(power=power)
        server.skip(2)
    await entry.runtime_data.tracker.refresh()
    assert (await flow.submit(bearing=10)).at == "failed"
