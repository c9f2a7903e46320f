"""Home Assistant's dialogs in Chromium, worked by their words, with a picture of each."""

import asyncio
import json
import re
import shutil
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

from playwright.async_api import Locator, Page, Response, Route, async_playwright

from simulator.demo.api import Api

from .page import WORDS
from .reader import Screen

OFFLINE = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
SIZES = {"phone": (390, 844), "desktop": (1280, 1100)}
SETTLING_MS, PATIENCE_S = 400, 900


class BrowserDesk:
    """It learns which screen is shown by listening to the page's own requests."""

    screen: Screen

    def __init__(self, page: Page, folder: Path) -> None:
        self.page, self.errors = page, list[str]()
        self.dialog = page.locator("dialog-data-entry-flow")
        self._folder, self._count = folder, 0
        self._arrived: asyncio.Queue[Screen] = asyncio.Queue()
        self._shooting: asyncio.Task[None] | None = None
        page.on("response", self._hear)
        page.on("pageerror", lambda error: self.errors.append(str(error)))

    async def _hear(self, response: Response) -> None:
        found = re.search(r"/api/config/config_entries/(options/)?flow(/|$)", response.url)
        if found and response.request.method != "DELETE":
            self._arrived.put_nowait(
                Screen("options" if found[1] else "config", await response.json())
            )

    async def wait(self) -> None:
        """Wait for the next screen."""
        before = getattr(self, "screen", None)
        while (screen := await asyncio.wait_for(self._arrived.get(), PATIENCE_S)) == before:
            if screen.sent["type"] != "progress":
                break
        if self._shooting:
            await self._shooting
        self.screen, self._shooting = screen, None
        if screen.sent["type"] == "progress" or screen.name == "stroke":  # these do not wait
            self._shooting = asyncio.create_task(self.shoot(screen.name))

    async def shoot(self, name: str) -> None:
        """Keep a picture at each width."""
        self._count += 1
        await self.page.mouse.move(0, 0)  # or an answer would look chosen
        for size, (width, height) in SIZES.items():
            await self.page.set_viewport_size({"width": width, "height": height})
            await self.page.wait_for_timeout(SETTLING_MS)
            file, box = self._folder / f"{self._count:02}-{name}-{size}.png", None
            if size == "desktop" and await (shown := self.dialog.locator("dialog[open]")).count():
                box = await shown.first.bounding_box()
            await self.page.screenshot(path=file, clip=box)
        if await self.dialog.get_by_text(re.compile(r"formatjs|{\w+}")).count():
            self.errors.append(f"a placeholder is not filled in on {name}")

    async def submit(self, values: Mapping[str, Any]) -> None:
        """Enter the values, and press the button."""
        await (await self.prepare(values)).click()
        await self.wait()

    async def prepare(self, values: Mapping[str, Any]) -> Locator:
        """Enter the values, and return the button to press."""
        screen = self.screen
        if option := values.get("next_step_id"):
            button = self.dialog.get_by_text(screen.words["menu_options"][option], exact=True)
        else:
            for place, name in enumerate(screen.fields):
                if name in values and name != "location":
                    box = self.dialog.locator("ha-form ha-selector, ha-form ha-form-boolean").nth(
                        place
                    )
                    await self._enter(box, screen.fields[name], values[name])
            button = self.dialog.get_by_role("button", name=screen.words.get("submit", "Submit"))
        await button.wait_for()
        if not self._shooting:
            await self.shoot(screen.name)
        return button

    async def _enter(self, box: Locator, field: Mapping[str, Any], value: Any) -> None:
        selector = field.get("selector", {})
        if isinstance(value, bool):
            if await box.locator("input").is_checked() != value:
                await box.locator("ha-checkbox, ha-switch").click()
        elif select := selector.get("select"):
            words = WORDS["selector"][select["translation_key"]]["options"][value]
            if not await box.get_by_role("radio").count():
                await box.click()
            await box.get_by_text(words, exact=True).last.click()
        else:
            await box.locator("input").last.fill(value if isinstance(value, str) else f"{value:g}")


@asynccontextmanager
async def opened(api: Api, folder: Path) -> AsyncIterator[BrowserDesk]:
    """Sign the system's Chromium in. It reaches nothing else."""

    async def keep_in(route: Route) -> None:
        await route.fulfill(status=204)

    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=OFFLINE
        )
        context = await browser.new_context(
            locale="en-GB", reduced_motion="reduce", service_workers="block"
        )
        tokens = {"access_token": api.token, "hassUrl": api.url, "expires": 9e15}
        await context.add_init_script(f"localStorage.hassTokens = {json.dumps(json.dumps(tokens))}")
        # Home Assistant would fetch logos and map tiles on the browser's behalf.
        elsewhere = rf"^(?!{re.escape(api.url)}/)|/api/(brands|map_tiles)/"
        await context.route(re.compile(elsewhere), keep_in)
        context.set_default_timeout(90_000)
        desk = BrowserDesk(await context.new_page(), folder)
        try:
            yield desk
        finally:
            await desk.page.screenshot(path=folder / "last.png")
            await browser.close()
