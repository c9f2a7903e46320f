"""Sets up, shows and commands a Sun Tracker."""

from functools import partial

from homeassistant.const import CONF_DEVICE, EVENT_HOMEASSISTANT_STOP, Platform
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConfigEntryNotReady
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.typing import ConfigType
from homeassistant.util import dt as dt_util

from .automation.blueprint_copies import async_setup_blueprints
from .automation.facts import get_facts
from .automation.removal import let_go
from .card.bundle import async_setup_card
from .const import CONF_LOCATION_ENTITY, CONF_WIND_SOURCES, DOMAIN
from .feeds.energy import EnergyFeed
from .feeds.kept_settings import async_keep_settings
from .feeds.lapses import async_watch_options
from .feeds.position import PositionFeed
from .feeds.renames import async_follow_renames
from .feeds.wind import WindFeed
from .runtime.coordinator import SunTrackerConfigEntry, SunTrackerCoordinator
from .runtime.entry_store import EntryStore
from .runtime.fault_log import keep_fault_log
from .runtime.gearing_issues import watch_gearing
from .runtime.issues import Issues
from .runtime.reflash import note_parts
from .runtime.source_issues import remove_source_issues
from .runtime.targets import Targets
from .runtime.translated_text import detail
from .runtime.upkeep import Upkeep
from .services import async_setup_services
from .tracker import Keeper, Tracker, TrackerError
from .tracker.flashing.updater import LONGEST_OWN_PARK

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)
PLATFORMS = [
    Platform.BINARY_SENSOR,
    Platform.BUTTON,
    Platform.EVENT,
    Platform.NUMBER,
    Platform.SELECT,
    Platform.SENSOR,
    Platform.UPDATE,
]


def _tracker(entry: SunTrackerConfigEntry) -> Tracker:
    return Tracker(entry.data[CONF_DEVICE], entry.unique_id or "")


def _follow_version(hass: HomeAssistant, entry: SunTrackerConfigEntry) -> None:
    registry, tracker = dr.async_get(hass), entry.runtime_data.tracker
    shown = None

    def show() -> None:
        nonlocal shown
        if tracker.firmware_version and tracker.firmware_version != shown:
            shown = tracker.firmware_version
            for device in dr.async_entries_for_config_entry(registry, entry.entry_id):
                registry.async_update_device(device.id, sw_version=shown)

    entry.async_on_unload(tracker.subscribe(show))
    show()


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Register the actions, the blueprints and the card."""
    async_setup_services(hass)
    async_setup_blueprints(hass)
    async_follow_renames(hass)
    await async_setup_card(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: SunTrackerConfigEntry) -> bool:
    """Connect to one tracker, and stay connected."""
    tracker, issues = _tracker(entry), Issues(hass, entry)
    store = await EntryStore.of(hass, entry.entry_id)
    try:
        await tracker.connect()
    except TrackerError as error:
        issues.connection_failed(error)
        # After an interrupted update the board is silent, and the update entity is its way back.
        if store.update_age_s is None:
            raise ConfigEntryNotReady(
                translation_domain=DOMAIN,
                translation_key="offline",
                translation_placeholders={"name": entry.title, "error": detail(error)},
            ) from error

    keeper = Keeper(tracker, entry.title, dt_util.now, issues.connection_failed)
    entry.runtime_data = coordinator = SunTrackerCoordinator(hass, entry, tracker, keeper, store)
    Upkeep(coordinator)
    entry.async_on_unload(coordinator.close_link)
    entry.async_on_unload(partial(remove_source_issues, hass, entry))
    entry.async_on_unload(hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, coordinator.close_link))
    entry.async_on_unload(tracker.subscribe(coordinator.take_news))
    for follow in issues.update, store.keep_copy:
        entry.async_on_unload(tracker.subscribe(partial(follow, tracker)))
        follow(tracker)
    if tracker.connected and (store.update_age_s or 0) > LONGEST_OWN_PARK.total_seconds():
        await store.note_update(unfinished=False)
    entry.async_on_unload(coordinator.async_add_listener(partial(note_parts, coordinator)))
    note_parts(coordinator)
    energy = EnergyFeed(hass, coordinator)
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)

    _follow_version(hass, entry)
    get_facts(hass).follow(coordinator)
    async_watch_options(hass, entry)
    async_keep_settings(coordinator)
    Targets(coordinator).keep_given()
    coordinator.keep_link()
    fault_log = keep_fault_log(tracker, store, partial(issues.update, tracker))
    entry.async_create_background_task(hass, fault_log, f"{entry.title} fault log")
    entry.async_create_background_task(hass, watch_gearing(coordinator), f"{entry.title} gearing")
    entry.async_create_background_task(hass, energy.run(), f"{entry.title} energy")
    if entry.options.get(CONF_WIND_SOURCES):
        feed = WindFeed(hass, entry, tracker)
        entry.async_create_background_task(hass, feed.run(), f"{entry.title} wind")
    if followed := entry.options.get(CONF_LOCATION_ENTITY):
        positions = PositionFeed(hass, followed, tracker)
        entry.async_create_background_task(hass, positions.run(), f"{entry.title} position")
    return True


async def async_unload_entry(hass: HomeAssistant, entry: SunTrackerConfigEntry) -> bool:
    """Let go of a tracker, which goes on by itself."""
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: SunTrackerConfigEntry) -> None:
    """Leave no repair or copy behind, and no tracker that waits for our word."""
    Issues(hass, entry).remove_all()
    store = await EntryStore.of(hass, entry.entry_id)
    try:
        await let_go(hass, entry, _tracker(entry), store)
    finally:
        await store.remove()
