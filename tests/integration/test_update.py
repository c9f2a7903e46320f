import asyncio
from functools import partial

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import device_registry as dr
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.sun_tracker.runtime.entry_store import STORES
from custom_components.sun_tracker.tracker.flashing.image import SHIPPED, Image
from tests.helpers import eventually, loader_file
from tests.integration.helpers import act, becomes, fails, state

FIRMWARE = "update.sun_tracker_firmware"
VERSION = Image.load().version
FAST = {"secondary_speed_dps": 30, "period_s": 77}


def attribute(hass, name):
    return hass.states.get(FIRMWARE).attributes[name]


async def install(hass):
    await hass.services.async_call("update", "install", {"entity_id": FIRMWARE}, True)


@pytest.fixture
async def server(serve, old_image):
    # These hold it to its image. Another one would not find the pose in RAM, and would home.
    settings, loader = FAST | {"keys": True, "standstill_s": 60}, loader_file("atmegaboot")
    return await serve("avr", settings=settings, bootloader=loader, image=old_image)


async def test_an_update_shows_progress_and_keeps_every_setting(hass, entry, device_registry):
    assert state(hass, "firmware", "update") == "on"
    assert attribute(hass, "installed_version").endswith("+0badc0de")
    settings, changes = (
        await act(hass, "export_settings"),
        async_capture_events(hass, "state_changed"),
    )
    await install(hass)
    shown = {change.data["new_state"].attributes.get("update_percentage") for change in changes}
    assert shown >= {0, 50, 100}
    assert (state(hass, "firmware", "update"), state(hass, "mode")) == ("off", "tracking")
    assert await act(hass, "export_settings") == settings
    (device,) = dr.async_entries_for_config_entry(device_registry, entry.entry_id)
    assert device.sw_version == VERSION


async def test_it_is_refused_in_high_wind(hass, server, entry):
    server.machine.change(wind_ms=20)
    await becomes(hass, "park_reason", "wind")
    with fails("flash_high_wind"):
        await install(hass)
    assert (state(hass, "firmware", "update"), state(hass, "mode")) == ("on", "parked")
    assert entry.runtime_data.store.update_age_s is None


async def test_an_interrupted_update_is_run_again_after_a_restart(hass, server, entry):
    settings = await act(hass, "export_settings")
    attempt = asyncio.create_task(install(hass))
    await eventually(lambda: (attribute(hass, "update_percentage") or 0) >= 20)
    server.machine.change(power=False)
    with fails("flash_interrupted", "run it again"):
        await attempt
    server.machine.change(power=True)

    await hass.config_entries.async_unload(entry.entry_id)
    del hass.data[STORES]  # all that is left is what was stored
    await hass.config_entries.async_setup(entry.entry_id)
    assert (entry.state, state(hass, "mode")) == (ConfigEntryState.LOADED, "unavailable")
    assert state(hass, "firmware", "update") == "on"
    await install(hass)
    assert (attribute(hass, "installed_version"), state(hass, "park_reason")) == (VERSION, "none")
    assert await act(hass, "export_settings") == settings


async def test_a_damaged_image_is_not_offered(hass, serve, add, tmp_path, monkeypatch, caplog):
    (folder := tmp_path / "firmware").mkdir()
    for file in SHIPPED.iterdir():
        (folder / file.name).write_bytes(file.read_bytes()[:20_000])
    monkeypatch.setattr(Image, "load_all", partial(Image.load_all, folder))
    await add(await serve())
    assert (hass.states.get(FIRMWARE), state(hass, "mode")) == (None, "tracking")
    assert "No update is offered, since the firmware image is damaged" in caplog.text
