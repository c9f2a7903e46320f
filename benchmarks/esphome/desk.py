"""A flow's screens over Home Assistant's HTTP API."""

import asyncio
from collections.abc import Mapping
from typing import Any

from simulator.demo.api import Api

from ..builds.reader import Screen

OPTIONS = "/api/config/config_entries/options/flow"


class ApiDesk:
    """Call wait() to see the first screen."""

    screen: Screen

    def __init__(self, api: Api, flow_id: str) -> None:
        self._api, self._path = api, f"{OPTIONS}/{flow_id}"

    async def submit(self, values: Mapping[str, Any]) -> None:
        """Answer the screen."""
        self.screen = Screen("options", await self._api.request("POST", self._path, json=values))

    async def wait(self) -> None:
        """Ask until there is another screen."""
        before = getattr(self, "screen", None)
        while True:
            self.screen = Screen("options", await self._api.request("GET", self._path))
            if self.screen != before:
                return
            await asyncio.sleep(1)
