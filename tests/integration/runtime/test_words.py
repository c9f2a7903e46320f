"""Whatever the integration can show has its words. The flows' screens are checked as they pass."""

import json
import re

import pytest
import yaml
from homeassistant.helpers import condition, trigger

from custom_components.sun_tracker.condition import CONDITIONS
from custom_components.sun_tracker.runtime.errors import EXPLAINED, HOLDING_MODES
from custom_components.sun_tracker.services import ACTIONS
from custom_components.sun_tracker.trigger import TRIGGERS
from simulator.engine import ROOT
from tests.integration.helpers import DOMAIN, FOLDER, WORDS
from tracker import Fault
from tracker.link.connection import SETTINGS

ICONS = json.loads((FOLDER / "icons.json").read_text())
ON_AN_AXIS = {Fault.SWITCH_STUCK, Fault.HOMING_TIMEOUT, Fault.LIMIT_HIT, Fault.SLIPPED}
ON_AN_AXIS |= {Fault.STALLED, Fault.WRONG_WAY, Fault.TILT_UNKNOWN, Fault.WEAK_SUPPLY}
ON_AN_AXIS |= {Fault.POTENTIOMETER_BROKEN}


def raised(pattern):
    return {key for path in FOLDER.rglob("*.py") for key in re.findall(pattern, path.read_text())}


async def test_every_action_and_field_is_described(hass, entry):
    described = yaml.safe_load((FOLDER / "services.yaml").read_text())
    assert described.keys() == hass.services.async_services()[DOMAIN].keys()
    assert described.keys() == WORDS["services"].keys() == ICONS["services"].keys()
    for name, action in described.items():
        fields = action.get("fields", {}).keys()
        assert fields == WORDS["services"][name].get("fields", {}).keys()
        assert fields - {"wait"} == set(ACTIONS[name].fields)


@pytest.mark.parametrize(
    ("kind", "helper", "table"),
    [("triggers", trigger, TRIGGERS), ("conditions", condition, CONDITIONS)],
)
async def test_the_editor_is_offered_every_trigger_and_condition(hass, entry, kind, helper, table):
    await hass.async_block_till_done()
    offered = await helper.async_get_all_descriptions(hass)
    assert table.keys() == WORDS[kind].keys() == ICONS[kind].keys()
    for name, words in WORDS[kind].items():
        fields = offered[f"{DOMAIN}.{name}"]["fields"]
        assert fields.keys() == words["fields"].keys()
        if "fault" in fields:
            faults = set(fields["fault"]["selector"]["select"]["options"])
            assert faults == set(Fault) - {Fault.NONE, Fault.UNKNOWN}
            assert faults == WORDS["selector"]["fault"]["options"].keys()


async def test_every_entity_and_state_has_a_name(hass, server, add, entity_registry):
    await add(server, **{f"{x}_entity": f"sensor.{x}" for x in ("power", "temperature", "light")})
    for entity in entity_registry.entities.values():
        words = WORDS["entity"][entity.domain][entity.translation_key]
        assert words["name"] == entity.original_name
        assert set((entity.capabilities or {}).get("options", ())) <= set(words.get("state", ()))
        assert (
            entity.original_device_class or entity.translation_key in ICONS["entity"][entity.domain]
        )


def test_every_fault_has_a_repair():
    for fault in set(Fault) - {Fault.NONE, Fault.UNKNOWN}:
        keys = {f"primary_{fault}", f"secondary_{fault}"} if fault in ON_AN_AXIS else {fault}
        assert keys <= WORDS["issues"].keys()


def test_every_error_has_a_message():
    flash, wizard = (raised(rf'{kind}Error\(\s*"(\w+)"') for kind in ("Flash", "Commissioning"))
    assert len(flash) > 5 < len(wizard)
    assert flash - {"high_wind"} <= WORDS["config"]["error"].keys()
    assert wizard <= WORDS["options"]["error"].keys()
    keys = raised(r'(?:invalid|failed)\(\s*"(\w+)"') | {f"flash_{cause}" for cause in flash}
    keys |= raised(r'CalibrationError\(\s*"(\w+)"')
    firmware = "".join(path.read_text() for path in ROOT.glob("firmware/*/*.cpp"))
    culprits = re.findall(r"return uint8_t\(Setting::(\w+)\) \+ i;", firmware)
    assert len(culprits) > 3
    keys |= {f"contradiction_{each}" for each in SETTINGS if each.partition("_")[2] in culprits}
    assert keys | EXPLAINED | set(HOLDING_MODES) <= WORDS["exceptions"].keys()
