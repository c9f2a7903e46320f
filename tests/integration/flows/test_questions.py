"""What the wizard asks before it moves anything, and the way back."""

import base64
import json
import re
import time

import pytest
from homeassistant.data_entry_flow import InvalidData
from homeassistant.util.unit_system import US_CUSTOMARY_SYSTEM

from benchmarks.commissioning.builder import bearing, slopes
from custom_components.sun_tracker.flows import wizard_construction
from custom_components.sun_tracker.tracker.flashing import choice
from custom_components.sun_tracker.tracker.flashing.flasher import Flasher
from custom_components.sun_tracker.tracker.flashing.image import SHIPPED, Image
from tests.helpers import eventually
from tests.integration.flows.axis_user import answer_until, try_axes
from tests.integration.flows.test_wizard import (
    NEAR_HOME,
    to_the_gears,
    to_the_wind,
    with_the_preset,
)
from tests.integration.helpers import Flow, act, becomes, fails
from tests.released import HOME, released_image

ORDINARY = SHIPPED / "sun_tracker_ordinary.hex"
LONE = {"mount": "single_axis", "primary_deg": -50}
KIT = {"mount": "tip_tilt", "drive": "dc_actuator", "primary_deg": -50, "secondary_deg": 10}
VOLTAGE = {"anemometer_kind": "voltage", "a7": "anemometer"}


def settings(entry):
    return entry.runtime_data.tracker.settings


def few(values):
    return json.dumps({"format": "sun_tracker_settings", "version": 1, "settings": values})


def drawn(flow):
    """The SVG on this screen."""
    return base64.b64decode(re.search(r"base64,([\w+/=]+)\)", flow.text)[1]).decode()


async def back(flow, **typed):
    if flow.result["type"] == "menu":
        return await flow.choose("back")
    return await flow.submit(**flow.shown | typed, go_back=True)


async def to_the_drives(flow, mount, drive):
    await (await flow.choose("kind")).submit(mount=mount)
    if flow.at == "leaning":
        await flow.submit(**flow.shown)
    return await flow.submit(**dict.fromkeys(flow.shown, drive))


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


async def test_a_voltage_anemometer_must_be_alive_and_have_a_pin_of_its_own(hass, serve, add):
    server = await serve(world=KIT | VOLTAGE, blank=True, image=ORDINARY)
    entry = await add(server, identity="")
    flow = await to_the_wind(await Flow.options(hass, entry), server, "panel")
    await (await flow.submit(wind_source="voltage", wind_limit=50)).submit(**flow.shown)
    await to_the_drives(flow, "tip_tilt", "hinge_actuator")
    assert flow.error == "pin_taken"  # three parts
    await (await back(flow)).submit(primary_drive="pot_actuator", secondary_drive="timed_actuator")
    await flow.submit(anemometer_pin="a7", primary_potentiometer_pin="a7")
    assert "A7 cannot have both the anemometer and the turning axis's potentiometer" in flow.text
    await flow.submit(anemometer_pin="a7", primary_potentiometer_pin="a6")
    await flow.submit(**flow.shown, primary_run_s=30, secondary_run_s=30)
    assert (flow.at, "A6" in drawn(flow), "A7" in drawn(flow)) == ("wiring", True, True)
    server.machine.change(anemometer="cut")
    assert "A7 reads 0.0" in (await flow.submit()).text
    server.machine.change(power=False)
    await becomes(hass, "mode", "unavailable")
    assert (await flow.submit()).error == "interrupted"
    server.machine.change(anemometer="ok", power=True)
    await becomes(hass, "mode", "unconfigured")
    assert (await flow.submit()).text.startswith("7/10")


async def test_a_potentiometer_taken_for_the_anemometer_locks_nobody_out(hass, serve, add):
    world = LONE | VOLTAGE | {"feedback": "potentiometer", "primary_deg": 0}
    server = await serve(world=world, blank=True, image=ORDINARY)
    entry = await add(server, identity="")
    flow = await to_the_wind(await Flow.options(hass, entry), server)
    await (await flow.submit(wind_source="voltage", wind_limit=50)).submit(**flow.shown)
    await to_the_drives(flow, "single_axis", "pot_actuator")
    await flow.submit(anemometer_pin="a6", primary_potentiometer_pin="a7")
    assert (
        await (await flow.submit(**flow.shown, primary_run_s=30)).submit()
    ).error == "wild_anemometer"
    await eventually(lambda: entry.runtime_data.tracker.status.windy)
    flow = await Flow.options(hass, entry, "wizard")
    assert (await flow.submit(**flow.shown)).error == "doubted_wind"
    assert (await flow.submit(**flow.shown)).at == "purpose"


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


async def test_after_a_gust_it_says_for_how_long_it_waits(hass, server, entry):
    hass.config.units = US_CUSTOMARY_SYSTEM
    tracker, flow = entry.runtime_data.tracker, await Flow.options(hass, entry, "wizard")
    await tracker.report_wind(20)
    await becomes(hass, "park_reason", "wind")
    # The sensor was made in a metric home, and keeps its unit.
    assert "72 km/h, which is over the limit of 50.4 km/h" in (await flow.submit(**flow.shown)).text
    await tracker.report_wind(1)
    server.skip(330)
    assert "for another 15 min" in (await flow.submit(**flow.shown)).text
    server.skip(900)
    await act(hass, "park", reason="wind")
    assert (await flow.submit(**flow.shown)).error == "stowed"
    assert settings(entry).commissioned


@pytest.mark.parametrize(
    ("unit", "shown", "entered", "limit_ms"),
    [("km/h", 50.4, 36, 10), ("mph", 31.3, 25, 11.18), ("kn", 27.2, 27.2, 14), ("m/s", 14, 9, 9)],
)
async def test_the_wind_limit_is_in_the_unit_of_the_wind_sensor(
    hass, entry, entity_registry, unit, shown, entered, limit_ms
):
    options = {"unit_of_measurement": unit}
    entity_registry.async_update_entity_options("sensor.sun_tracker_wind_speed", "sensor", options)
    await hass.async_block_till_done()
    flow = await Flow.options(hass, entry, "inputs")
    box = flow.result["data_schema"].schema["wind_limit"]
    assert (flow.shown["wind_limit"], box.config["unit_of_measurement"]) == (shown, unit)
    await flow.submit(**flow.shown | {"wind_limit": entered})
    assert settings(entry).wind_stow_ms == limit_ms


async def test_without_that_sensor_it_is_in_the_homes_unit(hass, entry, entity_registry):
    hass.config.units = US_CUSTOMARY_SYSTEM
    entity_registry.async_remove("sensor.sun_tracker_wind_speed")
    await hass.async_block_till_done()
    assert (await Flow.options(hass, entry, "inputs")).shown["wind_limit"] == 31.3


async def refusal(hass, entry, *path, **change):
    before, flow = settings(entry), await Flow.options(hass, entry, *path)
    await flow.submit(**flow.shown | change)
    assert (bool(flow.error), settings(entry)) == (True, before)
    return flow.text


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


async def test_what_no_image_has_is_refused_with_what_to_leave_out(hass, serve, add):
    server = await serve(world={"gps": True, "front_panel": True})
    entry = await add(server)
    await eventually(lambda: entry.runtime_data.tracker.status.gps)
    text = await refusal(hass, entry, "hardware", "analog", a7_use="anemometer")
    assert ("Leave out" in text, "GPS receiver" in text, "stepper" in text) == (True, True, False)
    flow = await to_the_wind(await Flow.options(hass, entry), server, keys=True)
    await flow.submit(wind_source="voltage", wind_limit=50)
    assert (await flow.submit(**flow.shown)).error == "no_room"
    await (await back(flow)).submit(wind_source="pulses", wind_limit=50)
    await to_the_drives(await flow.submit(**flow.shown), "single_axis", "timed_actuator")
    assert (await flow.submit(**flow.shown, primary_run_s=30)).error == "no_room"


@pytest.fixture
def installed(monkeypatch):
    names = []

    async def note(self, image, progress=None):
        names.append(image.name)

    monkeypatch.setattr(choice, "LISTEN_S", 1)
    monkeypatch.setattr(Flasher, "install", note)
    return names


async def test_the_image_is_chosen_for_the_new_design_and_not_the_old(hass, serve, add, installed):
    """With a receiver, a mirror and a timed drive each have an image, but not the same one."""
    server = await serve(world={"gps": True}, settings={"aim": "mirror"})
    entry = await add(server)
    await eventually(lambda: entry.runtime_data.tracker.status.gps)
    both = {"aim": "mirror", "primary_fall_percent": 90}
    assert "Leave out" in await refusal(hass, entry, "backups", "import_backup", backup=few(both))
    flow = await to_the_gears(await Flow.options(hass, entry), server, "mirror")
    await to_the_drives(flow, "tip_tilt", "timed_actuator")
    assert (
        await flow.submit(**flow.shown, primary_run_s=30, secondary_run_s=30)
    ).error == "no_room"
    flow = await to_the_gears(await Flow.options(hass, entry), server, "panel")
    await to_the_drives(flow, "single_axis", "timed_actuator")
    await (await (await flow.submit(**flow.shown, primary_run_s=30)).choose("reflash")).wait()
    assert installed == ["vehicle"]


async def test_an_old_backup_describes_the_whole_machine(hass, serve, add):
    entry = await add(await serve(world=KIT | VOLTAGE | {"feedback": "timed"}, image=None))
    text = json.dumps(HOME["backup"])
    await (await Flow.options(hass, entry, "backups", "import_backup")).submit(
        backup=few({"period_s": 44})
    )
    assert (settings(entry).period_s, settings(entry).primary_timed) == (44, True)
    flow = await Flow.options(hass, entry, "backups", "import_backup")
    assert (await flow.submit(backup=text)).at == "create_entry", flow.text
    now = settings(entry)
    assert (now.primary_timed, now.a6_use, now.a7_use) == (False, "keys", "thermistor")


async def test_the_released_firmware_serves_until_a_new_part_is_chosen(hass, serve, add, tmp_path):
    server = await serve("avr", blank=True, image=released_image(tmp_path))
    entry = await add(server, identity="")
    flow = await (await to_the_gears(await Flow.options(hass, entry), server)).choose("preset")
    assert (await flow.submit(stepper_driver="a4988")).at == "wiring"
    await (await back(await back(flow))).choose("kind")
    await flow.submit(mount="elevation_only")
    await flow.submit(secondary_drive="timed_actuator")
    assert (await flow.submit(**flow.shown, secondary_run_s=30)).at == "new_part"


async def to_the_finish(flow, server):
    """From the choice of the build, with a lone stepper."""
    await (await to_the_drives(flow, "single_axis", "stepper")).submit(stepper_driver="a4988")
    await try_axes(await flow.submit(**flow.shown), server)
    await flow.submit(**slopes(server.machine))
    return await flow.submit(bearing=round(bearing(server.machine), 1), magnetic=False)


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


async def test_a_download_without_its_images_is_named_as_such(hass, serve, add, monkeypatch):
    entry = await add(await serve(image=None))
    monkeypatch.setattr(Image.load_all.__func__, "__defaults__", (SHIPPED / "gone",))
    flow = await Flow.options(hass, entry, "wizard")
    assert (await flow.submit(emergency_button="closed", keys=True)).at == "new_part"
    assert "Download the integration again" in (await (await flow.choose("reflash")).wait()).text


async def test_a_display_that_was_unplugged_to_make_room_is_not_waited_for(
    hass, serve, add, installed
):
    entry = await add(await serve(world={"gps": True}, settings={"commissioned": False}))
    await eventually(lambda: entry.runtime_data.tracker.status.gps)
    await entry.runtime_data.store.put(parts_heard={"front_panel": time.time()})
    flow = await Flow.options(hass, entry, "import_backup")
    await (await (await flow.submit(backup=few({"a7_use": "anemometer"}))).choose("reflash")).wait()
    assert installed == ["vehicle"]


async def test_the_limits_own_entity_is_refused_beyond_the_anemometers_scale(hass, serve, add):
    entry = await add(await serve(world=VOLTAGE, image=None))
    limit = {"entity_id": "number.sun_tracker_wind_limit"}
    with fails("short_scale", "32.4 m/s"):
        await hass.services.async_call("number", "set_value", limit | {"value": 33}, True)
    await hass.services.async_call("number", "set_value", limit | {"value": 30}, True)
    assert settings(entry).wind_stow_ms == 30


async def test_an_entity_that_takes_over_from_an_anemometer_is_required(hass, serve, add):
    server = await serve(world=LONE, settings={"anemometer": True})
    entry = await add(server)
    hass.states.async_set("sensor.gusts", 5, {"unit_of_measurement": "km/h"})
    hass.config_entries.async_update_entry(entry, options={"wind_sources": ["sensor.gusts"]})
    flow = await to_the_wind(await Flow.options(hass, entry), server, "panel")
    await flow.submit(wind_source="entity", wind_limit=36)
    await flow.submit(wind_sources=["sensor.gusts"])
    await (await to_the_finish(flow, server)).submit()
    assert (settings(entry).anemometer, settings(entry).remote_wind_required) == (False, True)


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
