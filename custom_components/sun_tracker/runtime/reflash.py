"""Gives a tracker in service the image that suits what is fitted."""

from collections.abc import Iterable, Sequence

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_DEVICE
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util import dt as dt_util

from ..const import CONF_LOCATION_ENTITY
from ..tracker import LinkError, Module, WrongTrackerError, backup
from ..tracker.flashing import choice
from ..tracker.flashing.flasher import Flasher
from ..tracker.flashing.image import Image, is_newer
from ..tracker.flashing.updater import LONGEST_OWN_PARK, Updater
from .coordinator import SunTrackerCoordinator
from .entry_store import EntryStore
from .errors import failed, translating
from .translated_text import parts_in_words

DAY_S = 86_400
# A part that has gone quiet may only be switched off, or have a loose plug.
PART_COUNTS_S = 7 * DAY_S


def note_parts(coordinator: SunTrackerCoordinator) -> None:
    """Store when each part was last in use, to the day. The tracker forgets that at a reset."""
    tracker, store, now = coordinator.tracker, coordinator.store, dt_util.utcnow().timestamp()
    heard = store.get("parts_heard") or {}
    served = choice.parts_heard(tracker.status) & tracker.modules
    news = {part.value: now for part in served if abs(now - heard.get(part, 0)) > DAY_S}
    if news and tracker.connected:
        coordinator.hass.async_create_task(store.put(parts_heard=heard | news))


def _known_here(entry: ConfigEntry, store: EntryStore) -> frozenset[Module]:
    """Return what Home Assistant knows to be in use, and the tracker may not."""
    since = dt_util.utcnow().timestamp() - PART_COUNTS_S
    heard = store.get("parts_heard") or {}
    parts = {part for part in choice.FOUND_PARTS if heard.get(part, 0) > since}
    return frozenset(parts | ({Module.GPS} if entry.options.get(CONF_LOCATION_ENTITY) else set()))


def modules_on_record(entry: ConfigEntry, store: EntryStore) -> frozenset[Module]:
    """Return what a board needs to take this tracker's place."""
    stored = choice.modules_for(backup.parse(store.copy)) if store.copy else frozenset()
    return stored | _known_here(entry, store)


def modules_wanted(coordinator: SunTrackerCoordinator) -> frozenset[Module]:
    """Return what the tracker needs, by all that is known without asking it."""
    entry, store, tracker = coordinator.config_entry, coordinator.store, coordinator.tracker
    if not tracker.connected:
        return modules_on_record(entry, store)
    return choice.modules_in_use(tracker) | _known_here(entry, store)


def modules_at_hand(coordinator: SunTrackerCoordinator) -> frozenset[Module]:
    """Return what it needs, but for the parts that were heard once and are quiet now."""
    followed = coordinator.config_entry.options.get(CONF_LOCATION_ENTITY)
    return choice.modules_in_use(coordinator.tracker).union([Module.GPS] if followed else [])


async def forget_quiet_parts(coordinator: SunTrackerCoordinator, more: Iterable[Module]) -> None:
    """Take such parts for removed, if they are in the way of what a person asks for."""
    with translating(coordinator.config_entry.title, coordinator.tracker):
        images = await coordinator.hass.async_add_executor_job(Image.load_all)
    if not choice.smallest_with(images, modules_wanted(coordinator).union(more)):
        await coordinator.store.put(parts_heard={})


def fitting(name: str, images: Sequence[Image], wanted: frozenset[Module]) -> Image:
    """Return the smallest image that will do, or raise what to leave out."""
    if image := choice.smallest_with(images, wanted):
        return image
    raise failed(
        "nothing_fits",
        name=name,
        parts=parts_in_words(wanted),
        surplus=parts_in_words(choice.least_to_leave_out(images, wanted)),
    )


async def _choose(coordinator: SunTrackerCoordinator, more: Iterable[Module]) -> Image:
    tracker, name = coordinator.tracker, coordinator.config_entry.title
    images = await coordinator.hass.async_add_executor_job(Image.load_all)
    wanted = modules_wanted(coordinator).union(more)
    if not tracker.connected:
        # It cannot say what is plugged into it, so it gets an image for as much as will fit.
        return choice.smallest_with(images, wanted | choice.FOUND_PARTS) or fitting(
            name, images, wanted
        )
    image, installed = fitting(name, images, wanted), tracker.firmware_version
    if image.version != installed and not is_newer(image.version, installed):
        raise failed("firmware_is_newer", name=name)
    if tracker.modules - image.modules:
        image = fitting(name, images, wanted | await choice.modules_to_keep(tracker))
    return image


async def reflash(coordinator: SunTrackerCoordinator, more: Iterable[Module] = ()) -> None:
    """Bring the panel to its safe pose, install the image, and let the panel go again."""
    entry = coordinator.config_entry
    if coordinator.data.flashing is not None:
        raise failed("flash_busy", name=entry.title)
    coordinator.show(flashing=0)
    try:
        with translating(entry.title, coordinator.tracker):
            await _install(coordinator, await _choose(coordinator, more))
    finally:
        coordinator.show(flashing=None)


async def _install(coordinator: SunTrackerCoordinator, image: Image) -> None:
    entry, tracker, store = coordinator.config_entry, coordinator.tracker, coordinator.store
    age_s = store.update_age_s
    resuming = age_s is not None and age_s < LONGEST_OWN_PARK.total_seconds()
    updater = Updater(tracker, Flasher(entry.data[CONF_DEVICE]), resuming)

    def show(part: float) -> None:
        # In steps of 5 %, since each is a row in the recorder.
        if (percent := 5 * int(20 * part)) != coordinator.data.flashing:
            coordinator.show(flashing=percent)

    try:
        await store.note_update(unfinished=True)
        await updater.secure()
        async with coordinator.link_paused():
            try:
                await updater.install(image, show)
            except LinkError as error:
                raise _lost(entry.title, error) from error
    finally:
        await updater.release()
        if tracker.connected:
            await store.note_update(unfinished=False)


def _lost(name: str, error: LinkError) -> HomeAssistantError:
    if isinstance(error, WrongTrackerError):
        return failed("offline", name=name, error=error)
    return failed("flash_interrupted", name=name, error=error)
