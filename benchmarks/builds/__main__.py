"""Takes the turntable from a blank chip to tracking, in a browser: `DEMO_PYTHON [--quick]`.

It runs in real time, and leaves a picture of each screen in build/first_build. A machine that
is busy cannot keep the chip's pace, and the bootloader then seems silent. With --quick, the chip
has its firmware already.
"""

import asyncio
import shutil
import socket
import sys
import time
from collections.abc import AsyncIterator, Coroutine, Mapping
from contextlib import asynccontextmanager
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import aiohttp

from simulator.daylight import site_in_daylight
from simulator.demo.api import Api
from simulator.engine import ROOT, stock_bootloader
from simulator.images import file_of
from simulator.machine import Machine, Truth
from simulator.server import HOST, Server

from ..reference import error_deg, spa
from .browser import BrowserDesk, opened
from .catalogue import BUILDS
from .page import Page
from .reader import Reader, Screen

QUICK = "--quick" in sys.argv
BUILD, HALF_PERIOD_S = BUILDS["turntable"], 900


@asynccontextmanager
async def _home(python: str) -> AsyncIterator[Api]:
    with socket.create_server((HOST, 0)) as listener:
        port = listener.getsockname()[1]
    with TemporaryDirectory() as config:
        process = await asyncio.create_subprocess_exec(
            *(python, "-m", "benchmarks.builds.home", config, str(port)),
            stdin=asyncio.subprocess.PIPE,
            stdout=asyncio.subprocess.PIPE,
        )
        assert process.stdout
        try:
            async with aiohttp.ClientSession() as session:
                api = Api(session, port)
                api.token = (await process.stdout.readline()).decode().strip()
                assert api.token, "Home Assistant did not start"
                yield api
        finally:
            await process.communicate(b"")


async def _add_integration(desk: BrowserDesk, url: str, server: Server) -> None:
    # An empty chip never sleeps. Its engine would fall behind, and then rush the bootloader.
    server.speed = 1 if QUICK else 0.01
    await desk.page.goto(f"{url}/config/integrations/dashboard")
    await desk.page.get_by_role("button", name="Add integration").click()
    await desk.page.locator("dialog-add-integration input").fill("Sun Tracker")
    await desk.page.locator("dialog-add-integration").get_by_text("Sun Tracker", exact=True).click()
    await desk.wait()
    await desk.submit({"next_step_id": "serial"})
    await desk.dialog.locator("ha-selector").click()
    await desk.page.get_by_text("Enter manually").click()
    await desk.submit({"device": server.usb.path})
    if not QUICK:
        button = await desk.prepare({"next_step_id": "install"})
        server.speed = 1
        await button.click()
        await desk.wait()
        await desk.wait()
    assert desk.screen.sent["type"] == "create_entry", desk.screen
    await desk.wait()  # the wizard opens by itself


class _Visit:
    """The browser, from the simulator's thread. In one thread, the engine would starve it."""

    def __init__(self, desk: BrowserDesk, api: Api) -> None:
        self._desk, self._api, self._loop = desk, api, asyncio.get_running_loop()
        self.screen = Screen("config", {})

    async def _there(self, job: Coroutine[Any, Any, None]) -> None:
        await asyncio.wrap_future(asyncio.run_coroutine_threadsafe(job, self._loop))
        self.screen = self._desk.screen

    async def submit(self, values: Mapping[str, Any]) -> None:
        await self._there(self._desk.submit(values))

    async def wait(self) -> None:
        await self._there(self._desk.wait())

    async def set_up(self, site: dict[str, float]) -> Truth:
        """Return where the panel has come to rest."""
        now, world = datetime.now(UTC), BUILD.world | site
        if QUICK:
            machine = Machine("native", now, world, image=file_of("ordinary"))
        else:
            machine = Machine("avr", now, world, b"", stock_bootloader("optiboot"), image=None)
        async with Server(machine) as server:
            await self._there(_add_integration(self._desk, self._api.url, server))
            await (reader := Reader(Page(BUILD.page), server, 2 if QUICK else 1)).walk(self)
            assert not reader.page.left
            await self._there(self._desk.shoot("done"))
            await self._there(self._api.wait_for_tracking())
            await asyncio.sleep(2)
            while machine.truth().moving:  # noqa: ASYNC110
                await asyncio.sleep(1)
            return machine.truth()


async def _run(python: str, folder: Path) -> None:
    site = site_in_daylight(datetime.now(UTC))
    async with _home(python) as api, opened(api, folder) as desk:
        await api.command("config/core/update", **site)
        begun = time.monotonic()
        truth = await asyncio.to_thread(asyncio.run, _Visit(desk, api).set_up(site))
        minutes = (time.monotonic() - begun) / 60
        sun = spa([time.time() + HALF_PERIOD_S], site["latitude"], site["longitude"])
    off = error_deg(sun, [truth.azimuth], [truth.elevation])[0]
    print(f"tracking after {minutes:.1f} minutes, {off:.2f}° off the sun that it aims at")
    assert (desk.errors, truth.crashes) == ([], 0)
    assert off < 1


def _main(python: str) -> None:
    shutil.rmtree(folder := ROOT / "build/first_build", ignore_errors=True)
    folder.mkdir(parents=True)
    asyncio.run(_run(python, folder))


if __name__ == "__main__":
    _main(sys.argv[1])
