"""Takes a blank Nano into service through ESPHome and Home Assistant: `[--quick | BOOTLOADER]`."""

import asyncio
import socket
import sys
import time
from contextlib import AsyncExitStack
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import aiohttp

from simulator.daylight import site_in_daylight
from simulator.demo.api import FLOWS, MODE, Api
from simulator.demo.folder import prepare
from simulator.demo.process import home_assistant
from simulator.engine import BOOTLOADERS, stock_bootloader
from simulator.machine import Machine
from simulator.server import HOST, Server
from tracker import FlashError
from tracker.flashing.bootloader import Line
from tracker.flashing.flasher import Flasher
from tracker.flashing.image import Image
from tracker.link.port import open_port, serial_opener

from ..builds.catalogue import BUILDS
from ..builds.page import Page
from ..builds.reader import Reader
from .bridge import Bridge
from .build import API_PORT
from .desk import ApiDesk

WEB_PORT, UPDATE = 8123, "update.sun_tracker_firmware"
DIRECT = f"esphome://{HOST}:{API_PORT}/?port_name="
BUILD = BUILDS["actuator"]  # which the manual gives this bridge


class Trial:
    """One Nano, its bridge and a Home Assistant."""

    def __init__(self, api: Api, server: Server, bridge: Bridge) -> None:
        self.api, self.machine, self.bridge = api, server.machine, bridge
        self.reader = Reader(Page(BUILD.page), server)
        self.image = Image.load_all()[0]

    async def set_up(self) -> None:
        """Add the bridge and then the tracker, and go through the wizard, as the manual says."""
        site = {key: self.machine.world[key] for key in ("latitude", "longitude")}
        await self.api.command("config/core/update", **site)
        step = await self._flow("esphome", {"host": HOST, "port": API_PORT})
        assert step["type"] == "create_entry", step
        await self.api.wait_for("the bridge's port", self._listed_port)
        answers = {"next_step_id": "esphome"}, {"device": await self._listed_port()}
        step = await self._flow("sun_tracker", *answers, {"next_step_id": "install"})
        while step["type"] == "progress":
            await asyncio.sleep(1)
            step = await self.api.request("GET", f"{FLOWS}/{step['flow_id']}")
        assert step["type"] == "create_entry", step
        self.entry = step["result"]["entry_id"]
        assert self.machine.engine.flash().startswith(self.image.data)
        await (desk := ApiDesk(self.api, step["next_flow"][1])).wait()
        await self.reader.walk(desk)
        assert not self.reader.page.left
        await self.api.wait_for_tracking()

    async def restart_bridge(self) -> None:
        """Cut the bridge's power for a while."""
        await self.bridge.stop()
        await self._becomes(MODE, "unavailable")
        await self.bridge.start()
        await self.api.wait_for_tracking()

    async def go_back_a_version(self) -> None:
        """With the entry disabled, the library takes the port by ESPHome's own address."""
        await self.api.command("config_entries/disable", entry_id=self.entry, disabled_by="user")
        without_pin = Flasher(DIRECT + "NoReset").install(self.image)
        (refusal,) = await asyncio.gather(without_pin, return_exceptions=True)
        assert isinstance(refusal, FlashError), refusal
        assert refusal.cause == "no_reset"
        await self._drop_link_in_mid_pulse()
        build = int(self.image.version[-8:], 16).to_bytes(4, "little")
        older = replace(self.image, data=self.image.data.replace(build, bytes(4)))
        await Flasher(DIRECT + "Nano").install(older)
        assert older != self.image
        assert self.machine.engine.flash().startswith(older.data)
        await self.api.command("config_entries/disable", entry_id=self.entry, disabled_by=None)
        await self._becomes(UPDATE, "on")

    async def update(self) -> None:
        """Press Install."""
        await self._call("update/install", entity_id=UPDATE)
        assert self.machine.engine.flash().startswith(self.image.data)
        await self._becomes(UPDATE, "off")
        await self.api.wait_for_tracking()
        assert (self.bridge.holds_reset, self.machine.truth().crashes) == (False, 0)

    async def _drop_link_in_mid_pulse(self) -> None:
        await open_port(serial_opener(DIRECT + "Nano"), line := Line())
        port: Any = line.transport
        resets = self.bridge.resets
        await port.set_modem_pins(dtr=True)
        port.abort()
        await asyncio.sleep(4)
        assert (self.bridge.holds_reset, self.bridge.resets) == (False, resets + 1)

    async def _listed_port(self) -> str | None:
        ports = [port["device"] for port in await self.api.command("usb/list_serial_ports")]
        return next((port for port in ports if port.endswith("port_name=Nano")), None)

    async def _flow(self, handler: str, *answers: dict[str, Any]) -> Any:
        step = await self.api.request("POST", FLOWS, json={"handler": handler})
        for answer in answers:
            step = await self.api.request("POST", f"{FLOWS}/{step['flow_id']}", json=answer)
            assert not step.get("errors"), step
        return step

    async def _call(self, action: str, **data: object) -> None:
        await self.api.request("POST", f"/api/services/{action}", json=data)

    async def _becomes(self, entity: str, state: str) -> None:
        async def reached() -> bool:
            return bool((await self.api.request("GET", f"/api/states/{entity}"))["state"] == state)

        await self.api.wait_for(f"{entity} to be {state}", reached)


async def _run(loader: str, config: Path) -> None:
    async with AsyncExitStack() as stack:
        api = Api(await stack.enter_async_context(aiohttp.ClientSession()), WEB_PORT)
        running = asyncio.create_task(home_assistant(config))
        stack.push_async_callback(asyncio.wait, [running])
        stack.callback(running.cancel)
        await api.sign_in(config / "login.json")
        now, bootloader = datetime.now(UTC), stock_bootloader(loader)
        world = BUILD.world | site_in_daylight(now)
        machine = Machine("avr", now, world, bootloader=bootloader, image=None)
        server = await stack.enter_async_context(Server(machine))
        bridge = Bridge(server.wire)
        await bridge.start()
        stack.push_async_callback(bridge.stop)
        trial = Trial(api, server, bridge)
        for what, step in {
            "flashed, set up and tracking": trial.set_up,
            "tracking after the bridge's restart": trial.restart_bridge,
            "given older firmware over esphome://": trial.go_back_a_version,
            "updated and tracking": trial.update,
        }.items():
            begun = time.monotonic()
            await step()
            print(f"{loader}: {what} in {time.monotonic() - begun:.0f} s")


def _main(words: list[str]) -> None:
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        sys.exit("ESPHome listens on every interface. Run this by `scripts/bench esphome`.")
    for loader in ["optiboot"] if "--quick" in words else words or BOOTLOADERS:
        with TemporaryDirectory() as folder:
            prepare(config := Path(folder), WEB_PORT, None)
            try:
                asyncio.run(_run(loader, config))
            except Exception:
                print((config / "console.log").read_text()[-6000:], file=sys.stderr)
                raise


if __name__ == "__main__":
    _main(sys.argv[1:])
