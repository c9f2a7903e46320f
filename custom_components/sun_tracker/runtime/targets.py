"""A mirror's targets: those that are stored by name, and the one that it was last given."""

import asyncio
import unicodedata
from contextlib import suppress
from typing import Any
from weakref import WeakKeyDictionary

from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import callback

from ..tracker import Settings, TrackerError, mirror
from ..tracker.geometry.vectors import Direction
from ..tracker.readings import is_mirror, target_of
from .coordinator import Data, SunTrackerCoordinator
from .errors import invalid

MOST_TARGETS, LONGEST_NAME = 20, 40
# As the select's state, these would say that it has none.
RESERVED = STATE_UNKNOWN, STATE_UNAVAILABLE
_TURNS: WeakKeyDictionary[SunTrackerCoordinator, asyncio.Lock] = WeakKeyDictionary()


def checked_name(text: str) -> str:
    """Return a user's name for a target as it is stored, or raise why it cannot be one."""
    name = unicodedata.normalize("NFC", " ".join(text.split()))
    kinds = {unicodedata.category(letter) for letter in name}
    if len(name) > LONGEST_NAME or kinds <= {"Cf", "Zs"} or kinds & {"Cc", "Cs"}:
        raise invalid("target_name_invalid", longest=LONGEST_NAME)
    if name in RESERVED:
        raise invalid("target_name_reserved", target=name)
    return name


def named_targets(data: Data) -> dict[str, Direction]:
    """Return the stored targets, in the order in which they were first saved."""
    named = (data.targets or {}).get("named", {})
    return {name: (azimuth, elevation) for name, (azimuth, elevation) in named.items()}


def name_of_target(data: Data) -> str | None:
    """Return the name of the present target. Of several for one place, it is the last chosen."""
    azimuth, elevation = target_of(data.settings)
    names = [n for n, it in named_targets(data).items() if it == (azimuth % 360, elevation)]
    chosen = (data.targets or {}).get("chosen")
    return chosen if chosen in names else next(iter(names), None)


class Targets:
    """Those of one tracker."""

    def __init__(self, coordinator: SunTrackerCoordinator) -> None:
        self._coordinator = coordinator
        self._tracker = coordinator.tracker
        self._turn = _TURNS.setdefault(coordinator, asyncio.Lock())

    async def aim(self, azimuth: float | None = None, elevation: float | None = None) -> None:
        """Change the target. An angle that is left out stays as it is."""
        async with self._turn:
            old = target_of(self._tracker.settings)
            await mirror.set_target(
                self._tracker,
                old[0] if azimuth is None else azimuth,
                old[1] if elevation is None else elevation,
            )

    async def choose(self, name: str) -> None:
        """Change to a stored target."""
        name = self._stored(name)
        await self.aim(*named_targets(self._coordinator.data)[name])
        await self._remember(chosen=name)

    async def capture(self, name: str | None = None) -> Direction:
        """Keep the spot where it is now, and with a name store that target."""
        if name is not None:
            self._with_room(name)  # a refusal must change nothing
        async with self._turn:
            target = await mirror.capture_target(self._tracker)
        if name is not None:
            await self.save(name)
        return target

    async def save(self, name: str, angles: Direction | None = None) -> None:
        """Store these angles, or the present target. One of the same name is replaced."""
        name, present = self._with_room(name), target_of(self._tracker.settings)
        target = mirror.checked_target(*angles or present)
        named = named_targets(self._coordinator.data) | {name: target}
        await self._remember(named=named, **{"chosen": name} if target == present else {})

    async def delete(self, name: str) -> None:
        """Forget a stored target. A mirror that is on it stays there."""
        name, named = self._stored(name), named_targets(self._coordinator.data)
        del named[name]
        await self._remember(named=named)

    @callback
    def keep_given(self) -> None:
        """Give the target back after a reset, which loses one that the EEPROM had yet to take."""
        coordinator, tracker = self._coordinator, self._tracker
        seen: Settings | None = None

        async def give_back() -> None:
            async with self._turn:
                if lost := self._lost():
                    with suppress(TrackerError):  # it is tried again once the link is back
                        await tracker.configure(lost, lazy=True)

        def follow() -> None:
            nonlocal seen
            if not tracker.connected:
                seen = None
            elif tracker.settings is not seen:
                seen = tracker.settings
                if (given := self._given()) != (coordinator.store.get("target") or {}):
                    coordinator.hass.async_create_task(coordinator.store.put(target=given))
                if self._lost():
                    coordinator.config_entry.async_create_task(coordinator.hass, give_back())

        coordinator.config_entry.async_on_unload(tracker.subscribe(follow))
        follow()

    def _given(self) -> dict[str, float]:
        """Return the last that came from here, also by the wizard or a backup."""
        given = (self._coordinator.store.get("target") or {}) | self._tracker.configured
        return {name: given[name] for name in mirror.TARGET_SETTINGS if name in given}

    def _lost(self) -> dict[str, float]:
        settings, given = self._tracker.settings, self._given()
        differs = any(getattr(settings, name) != angle for name, angle in given.items())
        return given if differs and settings.commissioned and is_mirror(settings) else {}

    def _stored(self, name: str) -> str:
        mirror.require_mirror(self._tracker.settings)
        if (name := checked_name(name)) not in named_targets(self._coordinator.data):
            raise invalid("target_not_stored", name=self._coordinator.name, target=name)
        return name

    def _with_room(self, name: str) -> str:
        mirror.require_mirror(self._tracker.settings)
        name, named = checked_name(name), named_targets(self._coordinator.data)
        if name not in named and len(named) >= MOST_TARGETS:
            raise invalid("too_many_targets", name=self._coordinator.name, most=MOST_TARGETS)
        return name

    async def _remember(self, **changes: Any) -> None:
        old = self._coordinator.data.targets or {}
        if (new := old | changes) != old:
            await self._coordinator.remember(targets=new)
