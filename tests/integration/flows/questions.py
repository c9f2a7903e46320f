"""Builds, and ways through the forms, for the tests of what the wizard asks."""

import base64
import json
import re

from benchmarks.commissioning.builder import bearing, slopes
from custom_components.sun_tracker.tracker.flashing.image import SHIPPED
from tests.integration.flows.axis_user import try_axes
from tests.integration.helpers import Flow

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


async def refusal(hass, entry, *path, **change):
    before, flow = settings(entry), await Flow.options(hass, entry, *path)
    await flow.submit(**flow.shown | change)
    assert (bool(flow.error), settings(entry)) == (True, before)
    return flow.text


async def to_the_finish(flow, server):
    """From the choice of the build, with a lone stepper."""
    await (await to_the_drives(flow, "single_axis", "stepper")).submit(stepper_driver="a4988")
    await try_axes(await flow.submit(**flow.shown), server)
    await flow.submit(**slopes(server.machine))
    return await flow.submit(bearing=round(bearing(server.machine), 1), magnetic=False)
