"""The Ukrainian words are whole, and Home Assistant works in them."""

# ruff: noqa: RUF001 (Cyrillic letters are meant)

import json
import re

import pytest
from homeassistant.components import persistent_notification
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.translation import async_get_translations
from homeassistant.setup import async_setup_component

from custom_components.sun_tracker.runtime.translated_text import in_words
from tests.helpers import eventually
from tests.integration.automation.home import Home
from tests.integration.helpers import DOMAIN, FOLDER, TARGET, WORDS, Flow, act, becomes, state

# What stays in Latin letters: products, pins, units as entities spell them, and two fields.
NAMES = re.compile(
    r"Sun Tracker|Home Assistant|Arduino|Nano|ATmega328P?|esp-link|SparkFun|Davis|17HS4401|DM542T"
    r"|TB6600|DRV8825|BTS7960|L298N|INA2\d\d|R100|[AD]\d+|USB|IP|GPS|NMEA|UTC|NTC|I2C|SDA|SCL|RST|RX|TX|GND|STEP/DIR"
    r"|ESPHome|serial_proxy|dtr_pin|YAML|TCP|Wi-Fi|LGT8F328P|MEGA328P"
    r"|\b(k?Wh?|[BCHXYZ])\b|\((after|holder)\)|true|false|\{\w+\}"
)


def flat(words, path=""):
    if isinstance(words, str):
        return {path[1:]: words}
    return {k: v for key, part in words.items() for k, v in flat(part, f"{path}.{key}").items()}


ENGLISH = flat(WORDS)
UKRAINIAN = flat(json.loads((FOLDER / "translations/uk.json").read_text()))


def notices(hass):
    found = persistent_notification._async_get_or_create_notifications(hass)
    return " ".join(notice["message"] for notice in found.values())


async def refusal(hass, action, **data):
    with pytest.raises(HomeAssistantError) as caught:
        await act(hass, action, **data)
    return in_words(caught.value)


@pytest.fixture
def hass_config_dir(tmp_path):
    (tmp_path / "configuration.yaml").write_text("")
    return str(tmp_path)


@pytest.fixture(autouse=True)
def _ukrainian(hass):
    hass.config.language = "uk"


def test_each_text_has_the_same_placeholders_markup_and_figures():
    def kept(text):
        return sorted(re.findall(r"\{\w+\}|\*\*|\n-?|\||\d+|[°%]", text))

    assert UKRAINIAN.keys() == ENGLISH.keys()
    assert [key for key in ENGLISH if kept(ENGLISH[key]) != kept(UKRAINIAN[key])] == []


def test_no_english_is_left():
    left = {key: re.findall("[A-Za-z]+", NAMES.sub("", text)) for key, text in UKRAINIAN.items()}
    assert {key: words for key, words in left.items() if words} == {}


@pytest.mark.parametrize(
    ("english", "ukrainian"),
    [
        (r"\bclockwise", "за годинниковою|за нею"),
        ("anticlockwise", "проти годинникової"),
        ("turning axis", "(вісь|осі) повороту"),
        ("tilting axis", "(вісь|осі) нахилу"),
        ("front edge", "передні[йм] кра|переднього краю"),
        ("right edge", "прави[йм] кра"),
        ("left edge", "лівий край"),
        ("edge [a-z ]*down", "опус|опущ|униз"),
        (r"edge [a-z ]*up\b", "підн|угору"),
        ("normally open", "нормально розімкнен"),
        ("normally closed", "нормально замкнен"),
        ("stand clear", "відійдіть"),
        ("sight sun", UKRAINIAN["entity.button.sight_sun.name"]),
        ("release stop", UKRAINIAN["entity.button.release_stop.name"]),
        ("calibrate compass", UKRAINIAN["entity.button.calibrate_compass.name"]),
    ],
)
def test_directions_warnings_and_buttons_are_named_alike_everywhere(english, ukrainian):
    keys = [key for key, text in ENGLISH.items() if re.search(english, text, re.I)]
    assert keys
    assert [key for key in keys if not re.search(ukrainian, UKRAINIAN[key], re.I)] == []


def test_each_translated_detail_is_something_that_the_code_says():
    source = "".join(path.read_text() for path in FOLDER.rglob("*.py"))
    source = source.replace("{sensor}", "compass") + source.replace("{sensor}", "tilt sensor")
    details = [text for key, text in ENGLISH.items() if key.startswith("exceptions.detail_")]
    assert details
    patterns = [re.sub(r"\\{\w+\\}", "{.+?}", re.escape(text)) for text in details]
    assert [pattern for pattern in patterns if not re.search(pattern, source)] == []


async def test_entities_get_ukrainian_names_and_keep_their_ids(hass, server, add, entity_registry):
    await add(server, **{f"{x}_entity": f"sensor.{x}" for x in ("power", "temperature", "light")})
    loaded = {}
    for category in WORDS:
        loaded |= await async_get_translations(hass, "uk", category, {DOMAIN})
    assert loaded == {f"component.{DOMAIN}.{key}": text for key, text in UKRAINIAN.items()}
    assert hass.states.get(TARGET["entity_id"]).name == "Sun Tracker Режим"
    assert state(hass, "mode") == "tracking"
    for entity in entity_registry.entities.values():
        key = f"entity.{entity.domain}.{entity.translation_key}.name"
        assert entity.original_name == UKRAINIAN[key]
        english = ENGLISH[key].lower().replace(" ", "_")
        assert entity.entity_id == f"{entity.domain}.sun_tracker_{english}"


async def test_a_blueprint_and_the_card_follow_a_fault(hass, server, add, tmp_path, hass_ws_client):
    for component in "automation", "persistent_notification":
        assert await async_setup_component(hass, component, {})
    await hass.async_block_till_done()
    home = Home(hass, server, await add(server), tmp_path)
    await home.settle()
    await home.use("fault_notification")
    server.machine.change(stuck_switch="primary_low")
    server.skip(60)
    await eventually(lambda: notices(hass) == "Кінцевий вимикач залип (Вісь повороту)")
    await becomes(hass, "mode", "fault")
    assert "«Кінцевий вимикач залип (switch_stuck)»" in await refusal(hass, "reorient")

    socket = await hass_ws_client(hass)
    await socket.send_json_auto_id({"type": f"{DOMAIN}/watch", "device_id": home.device.id})
    assert (await socket.receive_json())["success"]
    assert (await socket.receive_json())["event"]["mode"] == "fault"
    await home.load([])


async def test_a_value_out_of_range_is_told_its_range(hass, entry):
    said = await refusal(hass, "relocate", latitude=91, longitude=0)
    assert said.endswith("Допустимо: число від -90 до 90.")


async def test_a_refused_form_says_why(hass, entry):
    flow = await Flow.options(hass, entry, "hardware", "secondary")
    await flow.submit(**flow.shown | {"secondary_home_deg": 45})
    assert "Опорний вимикач осі нахилу має бути поза межами її ходу." in flow.text


async def test_a_calibration_that_is_cut_short_says_why(hass, entry):
    await act(hass, "calibrate_compass")
    await act(hass, "park", reason="hail")
    await eventually(lambda: "запарковано з причини «Град (hail)»" in notices(hass))
    flow = await (await Flow.options(hass, entry, "offer", "calibrate")).wait()
    assert "запарковано з причини «Град (hail)»" in flow.text


async def test_a_tracker_that_is_away_is_explained(hass, server, entry):
    offline = "Немає зв’язку з трекером Sun Tracker: "
    server.machine.change(power=False)
    await becomes(hass, "mode", "unavailable")
    assert await refusal(hass, "park") == offline + "трекер не відповідає"
    await hass.config_entries.async_unload(entry.entry_id)
    assert await refusal(hass, "park") == offline + "інтеграцію не завантажено"
    await hass.config_entries.async_setup(entry.entry_id)
    assert await refusal(hass, "park") == offline + "трекер не відповідає"
