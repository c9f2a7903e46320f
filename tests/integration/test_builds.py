"""Each worked build goes from a blank chip to tracking, with just the answers on its page."""

import asyncio
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pvlib
import pytest
from homeassistant.helpers.data_entry_flow import FlowManagerResourceView

from benchmarks.builds import drawings
from benchmarks.builds.catalogue import BUILDS
from benchmarks.builds.page import Page
from benchmarks.builds.reader import Reader, Screen
from benchmarks.reference import error_deg, spa
from custom_components.sun_tracker import pictures
from simulator.daylight import site_in_daylight
from simulator.engine import EngineError, stock_bootloader
from simulator.images import file_of, shipped
from simulator.machine import Machine
from simulator.rig import Rig
from tests.helpers import eventually
from tests.integration.helpers import Flow, repairs


class FlowDesk:
    def __init__(self, flow, kind):
        self.flow, self.kind = flow, kind

    @property
    def screen(self):
        view = FlowManagerResourceView(self.flow.manager)
        result = self.flow.result
        ended = result["type"] == "create_entry"
        return Screen(self.kind, result if ended else view._prepare_result_json(result))

    async def submit(self, values):
        await self.flow.submit(**values)

    async def wait(self):
        await self.flow.wait()


def same_board(machine):
    """Return the world and the EEPROM as they are now."""
    truth = machine.truth()
    pose = {"primary_deg": truth.primary_deg, "secondary_deg": truth.secondary_deg}
    return {"world": machine.world | pose, "eeprom": machine.engine.eeprom()}


async def go_native(serve, server, entry):
    """Go on with the image that was flashed, on the engine that makes motors' runs cheap."""
    flash, board = server.machine.engine.flash(), same_board(server.machine)
    (image,) = [file_of(name) for name, it in shipped().items() if flash.startswith(it.data)]
    tracker = entry.runtime_data.tracker
    await server.__aexit__()
    await eventually(lambda: not tracker.connected)
    server = await serve(blank=True, port=server.port, image=image, **board)
    await eventually(lambda: tracker.connected)
    return server, image


def set_switches(machine, name):
    """The turntable's page has 340° between them, where the simulator's own has 382°."""
    if name == "turntable":
        machine.engine.set(primary_low_deg=-170, primary_high_deg=170)


async def set_up(hass, serve, name):
    """Return the machine, about to power up again after its owner has come to the page's end."""
    build = BUILDS[name]
    # The compass needs the strong field of the fixture's latitude.
    site = {} if name == "camper" else site_in_daylight(datetime.now(UTC))
    try:
        loader = stock_bootloader("optiboot")  # which takes half the time
    except EngineError:
        loader = stock_bootloader("atmegaboot")
    server = await serve("avr", build.world | site, blank=True, bootloader=loader, image=None)
    world = server.machine.world
    hass.config.latitude, hass.config.longitude = world["latitude"], world["longitude"]
    flow = await (await Flow.config(hass)).connect(server)
    await (await flow.choose("install")).wait()
    entry, wizard = flow.result["result"], Flow(hass, "options")
    wizard.show(await wizard.manager.async_configure(flow.result["next_flow"][1]))

    reader, desk = Reader(Page(build.page), server, haste=25), FlowDesk(wizard, "options")
    await reader.walk(desk, until="purpose")  # by then it has its last image
    server, image = await go_native(serve, server, entry)
    reader.server = server
    set_switches(server.machine, name)
    await reader.walk(desk)
    if reader.page.left:
        await reader.walk(FlowDesk(await Flow.options(hass, entry), "options"))
    assert reader.page.left == {}
    if name == "turntable":
        assert reader.seen["finish"].said["primary"] == "-169° … 169°"
    # The wizard leaves the link out of its picture, since that works already.
    drawn = pictures.wiring(replace(build.parts, link="other"))
    assert reader.seen["wiring"].said["picture"] == drawn.markdown
    assert repairs(hass) <= {"clock_disagrees_with_gps"}  # its runs were sped up
    await hass.config_entries.async_unload(entry.entry_id)
    assert server.machine.truth().crashes == 0
    return Machine("native", server.machine.now(), image=image, **same_board(server.machine))


def rests(rig, hours):
    """Return the middle and the true pose of each wait between two moves."""
    found = []
    for _ in range(hours * 30):
        rig.run(120)
        truth = rig.machine.truth()
        pose = round(truth.azimuth, 2), round(truth.elevation, 2)
        found.append((rig.machine.now().timestamp(), *pose))
    table = pd.DataFrame(found, columns=["at", "azimuth", "elevation"])
    moved = (table[["azimuth", "elevation"]].diff() != 0).any(axis=1).cumsum()
    waits = table.groupby(moved)
    return waits.mean()[waits.size() > 1][1:-1]  # a lone sample was taken in mid-move


def off_deg(machine, poses, later_s=0):
    """The angle to pvlib's sun, or for one axis to pvlib's best pose, while the sun is high."""
    world = machine.world
    sun = spa(list(poses["at"] + later_s), world["latitude"], world["longitude"])
    high = sun.apparent_elevation.to_numpy() > 30
    if world["mount"] == "single_axis":
        best = pvlib.tracking.singleaxis(
            sun.apparent_zenith, sun.azimuth, 0, world["base_heading"], 60, backtrack=False
        )
        sun = pd.DataFrame({"azimuth": best.surface_azimuth})
        sun["apparent_elevation"] = 90 - best.surface_tilt
    assert high.sum() >= 6
    return error_deg(sun, poses.azimuth, poses.elevation)[high]


@pytest.mark.parametrize("name", BUILDS)
async def test_the_page_leads_from_a_blank_chip_to_tracking(hass, serve, name):
    await asyncio.to_thread(track, await set_up(hass, serve, name), name)


def track(machine, name):
    set_switches(machine, name)
    with Rig(machine) as rig:
        if name == "camper":  # it drives off, and stops on a slope, facing another way
            rig.run(120)
            machine.change(speed_kmh=80)
            rig.run(120)
            assert machine.truth().elevation > 89.5
            machine.change(speed_kmh=0, latitude=16, base_heading=75, base_pitch=3, base_roll=-2)
        rig.run(700)
        poses = rests(rig, 5)
        if name == "kit":  # whose page promises the light, and not the angle
            light = [np.cos(np.radians(off_deg(machine, poses, s))).mean() for s in (-600, 0, 600)]
            assert np.mean(light) > 0.99
        else:  # it aims at where the sun will be half way to its next move
            assert off_deg(machine, poses).max() < 1
        machine.change(wind_ms=15)
        rig.run(90)
        assert machine.truth().elevation > (80 if name == "kit" else 89)
        assert machine.truth().crashes == 0


def test_the_manuals_drawings_are_current():
    for path, text in drawings.files().items():
        assert path.read_text() == text, "run scripts/pictures"
