import json

import pytest
from homeassistant.const import EVENT_HOMEASSISTANT_FINAL_WRITE

from custom_components.sun_tracker.flows.options import WIND_SCHEMA
from custom_components.sun_tracker.flows.setting_groups import GROUPS
from simulator.engine import ROOT
from tests.integration.helpers import Flow, act, becomes, state
from tracker.link.connection import SETTINGS

EVERYDAY = ("tracking", "site", "inputs", "poses", "vehicle")


def test_every_setting_is_in_a_form():
    offered = {name for group in GROUPS.values() for name in group} | set(WIND_SCHEMA.schema)
    offered.add("wind_stow_ms")  # as the wind limit, in the user's unit
    assert SETTINGS.keys() - offered == {"commissioned"}  # which is the wizard's


@pytest.mark.parametrize(
    ("group", "change"),
    [
        ("tracking", {"period_s": 20, "sun_model": "simplified"}),
        ("site", {"base_pitch": -2.5}),
        ("inputs", {"anemometer_factor": 1.006, "wind_hold_s": 600}),
        ("poses", {"snow_park_azimuth": 170, "night_park_elevation": 60}),
        ("primary", {"primary_min_deg": -120}),
        ("secondary", {"secondary_ramp_ms": 900}),
        ("mount", {"tracked_axes": "azimuth", "secondary_held_deg": 33.3}),
        ("primary_motor", {"primary_holding": True}),
        ("secondary_motor", {"secondary_stroke_mm": 200, "secondary_duty_percent": 25}),
        ("front_panel", {"keys": False, "utc_offset_min": 330}),
        ("drivers", {"step_pulse_us": 25}),
        ("primary_motor", {"primary_fall_percent": 110}),
        ("analog", {"a7_use": "anemometer", "a7_to_v": 4.5, "anemometer_full_ms": 50}),
        ("aim", {"aim": "mirror", "target_azimuth": 12.5, "target_elevation": 30}),
        ("compass", {"y_compass_offset_ut": -12.3}),
        ("tilt_sensor", {"x_top_tilt_gain": 0.0123}),
        ("vehicle", {"standstill_s": 900}),
    ],
)
async def test_a_form_changes_what_was_changed_and_no_more(hass, serve, add, group, change):
    in_full = {"front_panel", "vehicle"}  # the others are in the smallest image
    entry = await add(await (serve() if group in in_full else serve(image=None)))
    before = (await act(hass, "export_settings"))["settings"]
    flow = await Flow.options(hass, entry, *["hardware"] * (group not in EVERYDAY), group)
    assert (await flow.submit(**flow.shown | change)).at == "create_entry"
    assert (await act(hass, "export_settings"))["settings"] == before | change


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"primary_min_deg": 200}, "low end of the turning axis"),
        ({"primary_home_deg": 0}, "home switch of the turning axis"),
        ({"primary_steps_per_turn": 4_000_000}, "25,000 steps"),
    ],
)
async def test_a_contradiction_is_explained_and_nothing_is_saved(hass, entry, change, words):
    before = await act(hass, "export_settings")
    flow = await Flow.options(hass, entry, "hardware", "primary")
    await flow.submit(**flow.shown | change | {"primary_ramp_ms": 900})
    assert (words in flow.text, flow.shown["primary_ramp_ms"]) == (True, 900)
    assert await act(hass, "export_settings") == before


async def test_export_and_import_as_text(hass, entry):
    flow = await Flow.options(hass, entry, "backups", "export_backup")
    text = flow.shown["backup"].replace('"period_s": 300', '"period_s": 33')
    await flow.submit(backup="")
    flow = await Flow.options(hass, entry, "backups", "import_backup")
    assert "must be JSON" in (await flow.submit(backup=text[:-9])).text
    assert "[" not in (await flow.submit(backup=text.replace("period_s", "![x](y)"))).text
    await flow.submit(backup=text)
    assert state(hass, "period", "number") == "33"


async def test_the_options_say_so_when_it_is_offline(hass, server, entry):
    server.bridge.vanish()
    await becomes(hass, "mode", "unavailable")
    assert (await Flow.options(hass, entry)).at == "offline"


async def test_the_copy_is_stored_and_goes_with_the_entry(hass, hass_storage, entry):
    hass.bus.async_fire(EVENT_HOMEASSISTANT_FINAL_WRITE)
    await hass.async_block_till_done()
    stored = hass_storage[f"sun_tracker.{entry.entry_id}"]
    assert (stored["version"], stored["data"]["backup"]) == (1, await act(hass, "export_settings"))
    await hass.config_entries.async_remove(entry.entry_id)
    assert f"sun_tracker.{entry.entry_id}" not in hass_storage


async def test_a_stored_version_1_copy_can_be_restored(hass, hass_storage, serve, add, monkeypatch):
    backup = json.loads((ROOT / "tests/tracker/link/backup-version-1.json").read_text())
    monkeypatch.setattr("homeassistant.util.ulid.ulid_now", lambda: "entry")
    hass_storage["sun_tracker.entry"] = {"version": 1, "data": {"backup": backup}}
    entry = await add(await serve(settings={"commissioned": False}))
    await (await Flow.options(hass, entry, "restore")).submit()
    assert backup["settings"].items() <= (await act(hass, "export_settings"))["settings"].items()
