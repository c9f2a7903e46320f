"""Lets another board take a tracker's place."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..tracker import MissingModuleError, Tracker, WrongTrackerError, backup
from ..tracker.flashing.choice import smallest_with
from ..tracker.flashing.flasher import Flasher
from ..tracker.flashing.image import Image
from ..tracker.flashing.updater import Updater
from .entry_store import EntryStore
from .reflash import modules_on_record


async def free_port(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Unload an entry, after any attempt to set it up that is under way."""
    async with entry.setup_lock:
        pass
    await hass.config_entries.async_unload(entry.entry_id)


async def image_for_board(hass: HomeAssistant, entry: ConfigEntry | None) -> Image:
    """Return the image for an entry's new board. A new tracker starts with the ordinary one."""
    images = await hass.async_add_executor_job(Image.load_all)
    if not entry:
        return images[0]
    wanted = modules_on_record(entry, await EntryStore.of(hass, entry.entry_id))
    return smallest_with(images, wanted) or images[-1]


async def adopt(
    hass: HomeAssistant, entry: ConfigEntry, device: str, found: str, *, restore: bool
) -> None:
    """Give the board `found` the entry's identity, and so its entities. The port must be free."""
    copy = (await EntryStore.of(hass, entry.entry_id)).copy
    identity, tracker = entry.unique_id or "", Tracker(device)
    try:
        await tracker.connect()
        if tracker.identity not in (found, identity):
            raise WrongTrackerError(identity, tracker.identity)
        # Whatever settings it has are those of another machine.
        values = backup.completed(
            backup.parse(copy) if restore and copy else {"commissioned": False}
        )
        try:
            await tracker.configure(values)
        except MissingModuleError:
            await tracker.configure({"commissioned": False})
            await Updater(tracker, Flasher(device)).install(await image_for_board(hass, entry))
            await tracker.configure(values)
        await tracker.name(identity)
    finally:
        await tracker.close()
