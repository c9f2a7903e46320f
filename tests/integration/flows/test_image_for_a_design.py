"""Which image a design or a backup calls for, and what is said if there is none."""

import json
import time

import pytest

from custom_components.sun_tracker.tracker.flashing import choice
from custom_components.sun_tracker.tracker.flashing.flasher import Flasher
from custom_components.sun_tracker.tracker.flashing.image import SHIPPED, Image
from tests.helpers import eventually
from tests.integration.flows.questions import (
    KIT,
    VOLTAGE,
    back,
    few,
    refusal,
    settings,
    to_the_drives,
)
from tests.integration.flows.test_wizard import (
    to_the_gears,
    to_the_wind,
)
from tests.integration.helpers import Flow
from tests.released import HOME, released_image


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
