"""Home Assistant picks the image. Where only the choice is in question, nothing is flashed."""

import asyncio
import json
from dataclasses import replace

import pytest

from custom_components.sun_tracker.runtime import reflash
from custom_components.sun_tracker.runtime.entry_store import STORES
from custom_components.sun_tracker.tracker import MissingModuleError, Module
from custom_components.sun_tracker.tracker.commissioning.procedure import Commissioning
from custom_components.sun_tracker.tracker.flashing import choice
from custom_components.sun_tracker.tracker.flashing.flasher import Flasher
from custom_components.sun_tracker.tracker.flashing.image import SHIPPED, Image
from tests.helpers import eventually, loader_file
from tests.integration.flows.test_wizard import to_the_gears
from tests.integration.helpers import WORDS, Flow, act, becomes, fails, repairs, state
from tests.integration.test_update import FIRMWARE, attribute, install

ORDINARY, FULL = SHIPPED / "sun_tracker_ordinary.hex", SHIPPED / "sun_tracker.hex"
PLAIN = {"keys": False, "secondary_speed_dps": 30, "period_s": 77}
MOBILE = {"format": "sun_tracker_settings", "version": 1, "settings": {"mobile": True}}
IMAGES = Image.load_all()


@pytest.fixture(autouse=True)
def _brief(monkeypatch):
    monkeypatch.setattr(choice, "LISTEN_S", 1)


@pytest.fixture
def ship(monkeypatch):
    """Have the integration bring these images, as another release."""

    def ship(images=IMAGES, version="9.0.0+1"):
        shipped = [replace(image, version=version) for image in images]
        monkeypatch.setattr(Image, "load_all", lambda: shipped)

    return ship


@pytest.fixture
def flashed(monkeypatch):
    names = []

    async def note(self, image, progress=None):
        names.append(image.name)

    monkeypatch.setattr(Flasher, "install", note)
    return names


@pytest.fixture
async def server(serve):
    return await serve(settings=PLAIN, image=ORDINARY)


@pytest.fixture
async def board(serve):
    """With the ordinary image in its flash."""
    return await serve("avr", settings=PLAIN, bootloader=loader_file("optiboot"), image=ORDINARY)


def holds(server, name):
    data = next(image.data for image in IMAGES if image.name == name)
    return server.machine.engine.flash().startswith(data)


async def test_a_receiver_that_is_added_is_offered_its_firmware(hass, board, add):
    entry = await add(board)
    settings = await act(hass, "export_settings")
    assert (state(hass, "firmware", "update"), repairs(hass)) == ("off", set())
    board.machine.change(gps=True)
    await becomes(hass, "firmware", "on", "update")
    assert "GPS receiver" in attribute(hass, "release_summary")
    assert repairs(hass) == {"part_not_served"}
    await install(hass)
    assert (state(hass, "firmware", "update"), repairs(hass)) == ("off", set())
    assert (holds(board, "vehicle"), await act(hass, "export_settings")) == (True, settings)
    await eventually(lambda: entry.runtime_data.data.status.gps_fix)
    await act(hass, "relocate", source="gps")


async def test_a_setting_that_needs_other_firmware_is_saved_after_it(hass, board, add):
    entry = await add(board)
    before = (await act(hass, "export_settings"))["settings"]
    flow = await Flow.options(hass, entry, "vehicle")
    await flow.submit(mobile=True, standstill_s=60)
    assert (flow.at, "a vehicle" in flow.text) == ("new_part", True)
    assert (await (await flow.choose("reflash")).wait()).at == "create_entry"
    after = (await act(hass, "export_settings"))["settings"]
    assert (after["mobile"], after["standstill_s"], holds(board, "vehicle")) == (True, 60, True)
    assert {name for name in after if after[name] != before[name]} <= {
        *("mobile", "standstill_s", "base_heading", "base_pitch", "base_roll")
    }


async def test_a_spare_board_gets_the_firmware_that_the_copy_needs(hass, serve, add):
    entry = await add(await serve(settings={"mobile": True}))
    settings = await act(hass, "export_settings")
    spare = await serve("avr", blank=True, bootloader=loader_file("optiboot"), image=ORDINARY)
    flow = await (await Flow.config(hass, entry)).connect(spare)
    assert (await flow.submit(restore=True)).at == "reconfigure_successful"
    await hass.async_block_till_done()
    assert (await act(hass, "export_settings"), holds(spare, "vehicle")) == (settings, True)


async def test_what_needs_a_missing_part_is_refused_by_name(hass, entry):
    settings = await act(hass, "export_settings")
    with fails("action_not_served", "GPS receiver"):
        await act(hass, "relocate", source="gps")
    backup = MOBILE | {"settings": {"period_s": 100, "mobile": True, "keys": True}}
    with fails("setting_not_served", "mobile", "a vehicle", "the front panel"):
        await act(hass, "import_settings", backup=backup)
    with pytest.raises(MissingModuleError, match="lacks gps"):
        await entry.runtime_data.tracker.report_position(1, 2, 0, 0)
    assert await act(hass, "export_settings") == settings
    await act(hass, "import_settings", backup=settings)


async def test_an_offer_that_fails_or_is_declined_saves_nothing(hass, server, entry):
    hass.states.async_set("device_tracker.phone", "home", {"latitude": 1, "longitude": 2})
    flow = await Flow.options(hass, entry, "vehicle")
    await flow.submit(mobile=False, standstill_s=600, location_entity="device_tracker.phone")
    server.machine.change(wind_ms=20)
    await becomes(hass, "park_reason", "wind")
    await (await flow.choose("reflash")).wait()
    assert (flow.at, "high wind" in flow.text) == ("reflashed", True)
    await flow.choose("no_reflash")
    assert (flow.at, flow.error, "GPS receiver" in flow.text) == ("vehicle", "not_saved", True)
    assert entry.options == {}


async def test_closing_the_window_does_not_cut_an_installation_short(hass, entry, monkeypatch):
    begun, may_end, ended = asyncio.Event(), asyncio.Event(), []

    async def slowly(self, image, progress):
        begun.set()
        await may_end.wait()
        ended.append(image.name)

    monkeypatch.setattr(Flasher, "install", slowly)
    flow = await Flow.options(hass, entry, "backups", "import_backup")
    await (await flow.submit(backup=json.dumps(MOBILE))).choose("reflash")
    await begun.wait()
    flow.manager.async_abort(flow.result["flow_id"])
    with fails("flash_busy"):
        await reflash.reflash(entry.runtime_data)
    may_end.set()
    await eventually(lambda: not attribute(hass, "in_progress"))
    assert (ended, state(hass, "park_reason")) == (["vehicle"], "none")


@pytest.mark.parametrize("part", ["keys", "receiver"])
async def test_the_wizard_offers_the_firmware_for_what_is_fitted(
    hass, server, entry, flashed, part
):
    if part == "receiver":
        server.machine.change(gps=True)
        await eventually(lambda: repairs(hass))
    flow = await Flow.options(hass, entry, "wizard")
    await flow.submit(emergency_button="closed", keys=part == "keys")
    assert {"keys": "front panel", "receiver": "GPS receiver"}[part] in flow.text
    await (await flow.choose("reflash")).wait()
    image = {"keys": "display", "receiver": "vehicle"}[part]
    assert (flashed, flow.at) == ([image], "new_part")  # since it was not really written
    assert (await flow.choose("no_reflash")).at == "purpose"
    assert not entry.runtime_data.tracker.settings.keys


async def test_the_wizard_offers_it_for_a_drive_too(hass, entry, server, monkeypatch):
    """Every image of today has both drives."""

    async def refuse(*_, **__):
        raise MissingModuleError([Module.STEPPERS], "primary_motor")

    monkeypatch.setattr(Commissioning, "set_design", refuse)
    flow = await (await to_the_gears(await Flow.options(hass, entry), server)).choose("preset")
    await flow.submit(stepper_driver="a4988")
    assert (flow.at, "stepper motors" in flow.text) == ("new_part", True)
    assert ((await flow.choose("no_reflash")).at, flow.error) == ("gears", "not_served")


@pytest.mark.parametrize(("quiet_days", "image"), [(0, "vehicle"), (8, "ordinary")])
async def test_an_update_keeps_a_receiver_that_has_gone_quiet_for_a_while(
    hass, serve, add, ship, flashed, hass_storage, quiet_days, image
):
    ship()
    server = await serve(world={"gps": True}, settings=PLAIN, image=FULL)
    entry = await add(server)
    await hass.async_block_till_done()
    await hass.config_entries.async_unload(entry.entry_id)
    del hass.data[STORES]
    stored = hass_storage[f"sun_tracker.{entry.entry_id}"]["data"]
    stored["parts_heard"]["gps"] -= quiet_days * 86400
    quiet = await serve(settings=PLAIN, image=FULL)  # the same tracker, after a reset
    hass.config_entries.async_update_entry(entry, data={"device": quiet.url})
    await hass.config_entries.async_setup(entry.entry_id)
    assert not entry.runtime_data.tracker.status.gps
    await install(hass)
    assert flashed == [image]


async def test_a_board_that_is_silent_gets_everything(hass, server, entry, flashed):
    server.machine.change(power=False)
    await becomes(hass, "mode", "unavailable")
    with fails("flash_interrupted"):  # since it stays silent
        await reflash.reflash(entry.runtime_data)
    assert flashed == ["full"]


async def test_if_nothing_fits_it_keeps_its_firmware_and_the_update_says_why(
    hass, serve, add, ship
):
    ship([IMAGES[0], replace(IMAGES[-1], modules=IMAGES[-1].modules - {Module.FRONT_PANEL})])
    await add(await serve(settings={"mobile": True, "keys": True}))
    summary = attribute(hass, "release_summary")
    assert (state(hass, "firmware", "update"), state(hass, "mode")) == ("off", "tracking")
    assert "Leave out the front panel. A part counts for a week after it is unplugged." in summary
    await act(hass, "import_settings", backup=MOBILE | {"settings": {"keys": False}})
    assert hass.states.get(FIRMWARE).state == "on"


async def test_newer_firmware_is_not_replaced_for_a_parts_sake(hass, entry, ship):
    ship(version="0.0.1+1")
    with fails("firmware_is_newer"):
        await reflash.reflash(entry.runtime_data, [Module.GPS])


def test_the_word_module_is_kept_for_when_nothing_fits():
    text = json.dumps(WORDS).replace(WORDS["exceptions"]["nothing_fits"]["message"], "")
    assert "module" not in text.lower().replace("clock module", "")
