"""Serves the dashboard card, and has every dashboard load it."""

import asyncio
import hashlib
from pathlib import Path

from homeassistant.components.frontend import add_extra_js_url
from homeassistant.components.http import StaticPathConfig
from homeassistant.components.lovelace.const import LOVELACE_DATA
from homeassistant.components.lovelace.resources import ResourceStorageCollection
from homeassistant.config_entries import (
    SIGNAL_CONFIG_ENTRY_CHANGED,
    ConfigEntry,
    ConfigEntryChange,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.loader import async_get_integration

from ..const import DOMAIN
from .feed import async_setup_feed

BUNDLE = Path(__file__).parents[1] / "frontend/sun-tracker-card.js"
PATH = f"/{DOMAIN}/{BUNDLE.name}"
WORDS = BUNDLE.with_name("words")


async def _address(hass: HomeAssistant) -> str:
    """Browsers keep the file for a month, so each build has an address of its own."""
    version = (await async_get_integration(hass, DOMAIN)).version
    digest = hashlib.sha256(await hass.async_add_executor_job(BUNDLE.read_bytes)).hexdigest()
    return f"{PATH}?v={version}-{digest[:8]}"


async def _keep_only(resources: ResourceStorageCollection, address: str | None) -> None:
    await resources.async_get_info()  # loads the store, which until then looks empty
    ours = [item for item in resources.async_items() if item["url"].partition("?")[0] == PATH]
    if address:
        wanted = {"res_type": "module", "url": address}
        if not ours:
            await resources.async_create_item(wanted)
        elif (kept := ours.pop(0))["url"] != address:
            await resources.async_update_item(kept["id"], wanted)
    for item in ours:
        await resources.async_delete_item(item["id"])


async def async_setup_card(hass: HomeAssistant) -> None:
    """Make the card available to every dashboard."""
    async_setup_feed(hass)
    if LOVELACE_DATA not in hass.data:
        return  # a Home Assistant without dashboards
    address = await _address(hass)
    await hass.http.async_register_static_paths(
        [StaticPathConfig(f"/{DOMAIN}/{path.name}", str(path)) for path in (BUNDLE, WORDS)]
    )
    resources = hass.data[LOVELACE_DATA].resources
    if not isinstance(resources, ResourceStorageCollection):
        # This can lose a race with the frontend's start, but resources in YAML cannot be added to.
        add_extra_js_url(hass, address)
        return
    await _keep_only(resources, address)
    in_turn = asyncio.Lock()

    async def follow(change: ConfigEntryChange, entry: ConfigEntry) -> None:
        # With no tracker left, nothing would serve the file after the next restart.
        if entry.domain == DOMAIN and change is not ConfigEntryChange.UPDATED:
            async with in_turn:
                needed = hass.config_entries.async_entries(DOMAIN)
                await _keep_only(resources, address if needed else None)

    async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, follow)
