import json
from contextlib import contextmanager

import pytest
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir

from simulator.engine import ROOT
from tests.helpers import eventually

DOMAIN = "sun_tracker"
FOLDER = ROOT / "custom_components" / DOMAIN
WORDS = json.loads((FOLDER / "translations/en.json").read_text())
TARGET = {"entity_id": "sensor.sun_tracker_mode"}


def state(hass, name, domain="sensor"):
    return hass.states.get(f"{domain}.sun_tracker_{name}").state


async def becomes(hass, name, value, domain="sensor"):
    await eventually(lambda: state(hass, name, domain) == value)


async def act(hass, action, context=None, target=TARGET, answers=False, **data):
    answers |= action == "export_settings"
    return await hass.services.async_call(
        DOMAIN, action, target | data, True, context, return_response=answers
    )


def repairs(hass):
    return {i.translation_key for i in ir.async_get(hass).issues.values() if i.domain == DOMAIN}


@contextmanager
def fails(key, *words):
    """The error is translated, and its message names these."""
    with pytest.raises(HomeAssistantError) as caught:
        yield
    error = caught.value
    assert error.translation_key == key
    message = WORDS["exceptions"][key]["message"].format(**error.translation_placeholders or {})
    assert all(word in message for word in words), message


class Flow:
    """Walks a flow as the frontend does, and checks that each screen has all its words."""

    def __init__(self, hass, kind):
        self.hass, self.words = hass, WORDS[kind]
        entries = hass.config_entries
        self.manager = entries.flow if kind == "config" else entries.options

    @classmethod
    async def config(cls, hass, entry=None):
        flow = cls(hass, "config")
        context = {"source": "user"}
        if entry:
            context = {"source": "reconfigure", "entry_id": entry.entry_id}
        return flow.show(await flow.manager.async_init(DOMAIN, context=context))

    @classmethod
    async def options(cls, hass, entry, *choices):
        flow = cls(hass, "options")
        flow.show(await flow.manager.async_init(entry.entry_id))
        for choice in choices:
            await flow.choose(choice)
        return flow

    @property
    def at(self):
        """The progress, step, or reason for ending."""
        result = self.result
        keys = "progress_action", "step_id", "reason", "type"
        return next(result[key] for key in keys if result.get(key))

    @property
    def error(self):
        return (self.result.get("errors") or {}).get("base")

    @property
    def shown(self):
        keys = self.result["data_schema"].schema
        values = {str(k): k.description["suggested_value"] for k in keys if k.description}
        return {key: value for key, value in values.items() if value is not None}

    def show(self, result):
        self.result, words = result, self.words
        texts = []
        if result["type"] == "abort":
            texts.append(words["abort"][result["reason"]])
        elif result["type"] != "create_entry":
            step = words["step"][result["step_id"]]
            texts += [step["title"], step.get("description", "")]
            # The frontend fills in the title of no menu and no progress.
            assert result["type"] == "form" or "{" not in step["title"]
            if " · " in step["title"]:
                number = result["description_placeholders"]["step"]
                assert step["title"].startswith(("{step} · ", f"{number} · "))
            if result["type"] == "progress":
                texts.append(words["progress"][result["progress_action"]])
            elif result["type"] == "menu":
                texts += [step["menu_options"][option] for option in result["menu_options"]]
            elif result["data_schema"]:
                for key, selector in result["data_schema"].schema.items():
                    texts.append(step["data"][str(key)])
                    if named := getattr(selector, "config", {}).get("translation_key"):
                        texts += map(
                            WORDS["selector"][named]["options"].__getitem__,
                            selector.config["options"],
                        )
            if self.error:
                texts.append(words["error"][self.error])
        self.text = "\n".join(texts).format(**result.get("description_placeholders") or {})
        return self

    async def submit(self, **values):
        return self.show(await self.manager.async_configure(self.result["flow_id"], values))

    async def choose(self, option):
        return await self.submit(next_step_id=option)

    async def connect(self, server):
        await self.choose("esp_link")
        return await self.submit(host="127.0.0.1", port=server.port)

    async def wait(self):
        """Until the progress that is shown has ended."""
        # To ask before Home Assistant has moved on would run the next step twice.
        if self.result["type"] == "progress":
            flow = self.manager._progress[self.result["flow_id"]]
            await eventually(lambda: flow.cur_step["type"] != "progress", 300)
            self.show(await self.manager.async_configure(flow.flow_id))
        return self
