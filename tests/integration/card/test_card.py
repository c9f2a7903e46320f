"""What the integration does for the card. The card itself is tested in tests/end_to_end."""

import json
import re
from urllib.parse import urljoin

import pytest
from homeassistant.components.frontend import DATA_EXTRA_MODULE_URL
from homeassistant.components.lovelace.const import LOVELACE_DATA
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.sun_tracker.card.bundle import BUNDLE, PATH
from custom_components.sun_tracker.feeds.energy import PROBLEMS
from simulator.engine import ROOT
from tests.integration.helpers import DOMAIN, TARGET, act
from tracker import PARK_REASONS, Fault, Mode
from tracker.bearings.sightings import ADVICE
from tracker.energy.advice import Reason

WORDS = {p.stem: json.loads(p.read_text()) for p in (ROOT / "card/src/words").glob("*.json")}


def resources(hass):
    return [item["url"] for item in hass.data[LOVELACE_DATA].resources.async_items()]


class Card:
    def __init__(self, socket, device):
        self.socket, self.device = socket, device

    async def ask(self, command, **fields):
        message = {"type": f"{DOMAIN}/{command}", "device_id": self.device} | fields
        await self.socket.send_json_auto_id(message)
        while (answer := await self.socket.receive_json())["type"] != "result":
            pass
        return answer

    async def sees(self, **wanted):
        while not wanted.items() <= (view := (await self.socket.receive_json())["event"]).items():
            pass
        return view


@pytest.fixture
def open_card(hass, entry, hass_ws_client, hass_access_token, entity_registry):
    async def connect(token=hass_access_token):
        device = entity_registry.async_get(TARGET["entity_id"]).device_id
        return Card(await hass_ws_client(hass, token), device)

    return connect


async def test_one_resource_is_kept_for_as_long_as_there_is_a_tracker(
    hass, hass_storage, hass_client_no_auth, server, add
):
    urls = "/local/mine.js", f"{PATH}?v=0.0.1", PATH
    items = [{"id": str(i), "type": "module", "url": url} for i, url in enumerate(urls)]
    hass_storage["lovelace_resources"] = {"version": 1, "data": {"items": items}}
    assert await async_setup_component(hass, "lovelace", {})
    entry = await add(server)
    mine, ours = resources(hass)
    assert mine == urls[0]
    assert re.fullmatch(rf"{PATH}\?v=[\d.]+-[0-9a-f]{{8}}", ours)
    answer = await (await hass_client_no_auth()).get(ours)
    assert await answer.read() == BUNDLE.read_bytes()

    await hass.config_entries.async_remove(entry.entry_id)
    await hass.async_block_till_done()
    assert resources(hass) == [mine]
    again = MockConfigEntry(domain=DOMAIN, unique_id=entry.unique_id, data=entry.data)
    await hass.config_entries.async_add(again)
    await hass.async_block_till_done()
    assert resources(hass) == [mine, ours]


async def test_each_language_is_served_where_the_card_asks_for_it(hass, hass_client_no_auth):
    for component in "lovelace", DOMAIN:
        assert await async_setup_component(hass, component, {})
    client = await hass_client_no_auth()
    asked = re.findall(r'"(words/(\w+)\.json\?v=\w+)"', await (await client.get(PATH)).text())
    assert {language for _, language in asked} == WORDS.keys() - {"en"}
    for address, language in asked:
        assert await (await client.get(urljoin(PATH, address))).json() == WORDS[language]


async def test_a_sky_is_asked_for_anew_only_once_it_would_be_the_new_one(entry, open_card):
    card, tracker = await open_card(), entry.runtime_data.tracker
    await card.ask("watch")
    before = await card.sees(tracked_axes="both")
    await tracker.configure({"tracked_axes": "fixed"})
    while (view := await card.sees())["settings_crc"] == before["settings_crc"]:
        pass
    assert view["tracked_axes"] == "fixed"


async def test_only_a_tracker_with_no_wind_source_says_so(hass, entry, open_card):
    card, tracker = await open_card(), entry.runtime_data.tracker
    await card.ask("watch")
    assert not (await card.sees(online=True))["no_wind_source"]
    await tracker.configure({"anemometer": False})
    await card.sees(no_wind_source=True)
    # A sensor that is only unavailable is still a source.
    hass.config_entries.async_update_entry(entry, options={"wind_sources": ["sensor.gone"]})
    await card.sees(no_wind_source=False)


async def test_resources_in_yaml_are_left_alone_and_the_card_still_loads(hass):
    hass.data[DATA_EXTRA_MODULE_URL] = modules = set()
    assert await async_setup_component(hass, "lovelace", {"lovelace": {"resource_mode": "yaml"}})
    assert await async_setup_component(hass, DOMAIN, {})
    assert ([url.partition("?")[0] for url in modules], resources(hass)) == ([PATH], [])


async def test_the_card_follows_wind_an_outage_and_a_reload(
    hass, server, entry, open_card, entity_registry
):
    entity_registry.async_update_entity("sensor.sun_tracker_wind_speed", new_entity_id="sensor.x")
    entity_registry.async_update_entity_options("sensor.x", "sensor", {"unit_of_measurement": "kn"})
    card = await open_card()
    assert (await card.ask("watch"))["success"]
    view, truth = await card.sees(mode="tracking"), server.machine.truth()
    assert view["panel"] == pytest.approx([truth.azimuth, truth.elevation], abs=0.05)

    await act(hass, "park", reason="snow")
    server.machine.change(wind_ms=18)
    server.skip(5)
    view = await card.sees(parks=["wind", "snow"], windy=True)
    assert view["wind"] == {"speed": pytest.approx(18 * 3600 / 1852, abs=0.4), "unit": "kn"}
    assert view["park_left_s"] == pytest.approx(1200, abs=2)

    await hass.config_entries.async_unload(entry.entry_id)
    await card.sees(online=False)
    assert (await card.ask("sky"))["error"]["translation_key"] == "offline"
    await hass.config_entries.async_setup(entry.entry_id)
    await card.sees(mode="parked")
    server.machine.change(power=False)
    await card.sees(online=False)


async def test_a_fault_can_be_cleared_unless_it_ends_with_its_cause(hass, server, open_card):
    card = await open_card()
    await card.ask("watch")
    server.machine.change(i2c_stuck=True)
    server.skip(20)
    await card.sees(faults=[{"fault": "i2c_stuck", "part": "controller"}], clearable=False)
    server.machine.change(i2c_stuck=False, jam="secondary")
    server.skip(20)
    await card.sees(mode="tracking", faults=[])
    await act(hass, "reorient", home=True)
    server.skip(120)
    await card.sees(faults=[{"fault": "homing_timeout", "part": "secondary"}], clearable=True)


@pytest.mark.parametrize("stowed_before", [False, True])
async def test_a_panel_levelled_after_a_power_cut_in_wind_is_shown_flat(
    server, entry, open_card, stowed_before
):
    card = await open_card()
    await card.ask("watch")
    if stowed_before:
        server.machine.change(wind_ms=20)
        await card.sees(mode="parked", at_park_pose=False)
        server.skip(60)
        await card.sees(at_park_pose=True)
    server.machine.change(wind_ms=20, power=False)
    await card.sees(online=False)
    server.machine.change(power=True)
    server.skip(60)
    view = await card.sees(mode="parked", at_park_pose=True)
    assert entry.runtime_data.tracker.status.primary_position is None
    assert view["panel"][1] == pytest.approx(server.machine.truth().elevation, abs=0.1)


async def test_a_closed_card_leaves_no_listener_behind(entry, open_card):
    listeners = entry.runtime_data.tracker._listeners
    card, before = await open_card(), len(listeners)
    watching = await card.ask("watch")
    assert len(listeners) == before + 1
    await card.socket.send_json_auto_id(
        {"type": "unsubscribe_events", "subscription": watching["id"]}
    )
    await card.ask("sky")
    assert len(listeners) == before


async def test_only_a_user_who_may_read_the_tracker_sees_it(
    open_card, hass_read_only_access_token, hass_read_only_user
):
    card = await open_card(hass_read_only_access_token)
    assert [(await card.ask(command))["success"] for command in ("sky", "watch")] == [True, True]
    hass_read_only_user.mock_policy({"entities": {"entity_ids": {TARGET["entity_id"]: True}}})
    for command in "sky", "watch":
        assert (await card.ask(command))["error"]["code"] == "unauthorized"


async def test_the_sky_is_given_for_an_equinox_and_bad_questions_are_refused(open_card):
    card = await open_card()
    day = (await card.ask("sky", date="2031-03-20"))["result"]
    assert max(sample["sun"][1] for sample in day["samples"]) == pytest.approx(90 - 15, abs=0.5)
    for bad in "1999-01-01", "2027-02-30", 5:
        assert (await card.ask("sky", date=bad))["error"]["code"] == "invalid_format"
    assert (await card.ask("watch", device_id="gone"))["error"]["translation_key"] == "no_target"


def test_the_card_has_words_for_all_that_a_tracker_can_say():
    keys = {f"mode.{mode}" for mode in set(Mode) - {Mode.PARKED, Mode.UNKNOWN}}
    keys |= {f"{kind}.{reason}" for kind in ("parked", "reason") for reason in PARK_REASONS}
    faults = set(Fault) - {Fault.NONE, Fault.UNKNOWN} | set(PROBLEMS)
    keys |= {f"advised.{reason}" for reason in set(Reason) - {Reason.NONE}}
    keys |= {f"{kind}.{fault}" for kind in ("fault", "advice") for fault in faults}
    assert keys | {f"sighted.{advice}" for advice in ADVICE} <= WORDS["en"].keys()


def test_each_language_of_the_card_has_every_text_with_its_placeholders():
    def placeholders(words):
        return {key: set(re.findall(r"{\w+}", text)) for key, text in words.items()}

    assert {"en", "uk"} <= WORDS.keys()
    for words in WORDS.values():
        assert placeholders(words) == placeholders(WORDS["en"])
