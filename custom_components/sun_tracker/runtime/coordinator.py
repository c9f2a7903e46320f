"""Decides which of the tracker's reports become entity states."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator, UpdateFailed

from ..const import DOMAIN, LOGGER
from ..tracker import Exposure, Keeper, Settings, Status, Tracker, TrackerError
from ..tracker.energy.advice import Reason
from ..tracker.geometry.almanac import next_start_and_stop
from .entry_store import EntryStore
from .translated_text import detail

type SunTrackerConfigEntry = ConfigEntry[SunTrackerCoordinator]

# Every heartbeat has new angles, and each would be a row in the recorder.
ANGLES_AT_REST_S = 285
ANGLES_IN_MOTION_S = 4
HEADING_NOISE_DEG = 1


@dataclass(frozen=True, slots=True)
class Energy:
    """What the energy rules have found."""

    power_w: float | None = None
    expected_w: float | None = None
    total_kwh: float | None = None
    temperature_c: float | None = None
    gain_percent: float | None = None
    advice: Reason | None = None  # that the tracker has accepted
    problems: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Data:
    """What the entities show. `angles` is an earlier status, kept for its ever-changing values."""

    status: Status
    settings: Settings
    angles: Status
    compass_heading: float | None
    next_start: datetime | None = None
    next_stop: datetime | None = None
    progress: int | None = None  # of a calibration that is running
    calibration: dict[str, Any] | None = None
    sightings: dict[str, Any] | None = None
    targets: dict[str, Any] | None = None  # of a mirror
    energy: Energy = field(default_factory=Energy)
    exposure: Exposure | None = None
    flashing: int | None = None  # the progress of an installation


def _situation(status: Status) -> tuple[object, ...]:
    return status.mode, status.parks, status.faults, status.settings_crc, status.windy


def _flags(status: Status) -> tuple[object, ...]:
    faults = status.primary_fault, status.secondary_fault
    parts = status.gps, status.front_panel, status.unserved
    return status.moving, status.emergency, status.gps_fix, status.out_of_reach, faults, parts


class SunTrackerCoordinator(DataUpdateCoordinator[Data]):
    """Fed by the tracker's pushes and heartbeats."""

    config_entry: SunTrackerConfigEntry

    def __init__(
        self,
        hass: HomeAssistant,
        entry: SunTrackerConfigEntry,
        tracker: Tracker,
        keeper: Keeper,
        store: EntryStore,
    ) -> None:
        super().__init__(hass, LOGGER, config_entry=entry, name=entry.title)
        self.tracker = tracker
        self.store = store
        self.last_update_success = tracker.connected
        self.keeper = keeper
        self._keeping: asyncio.Task[None] | None = None
        self._closed = False
        self._previous = status = tracker.status
        self._angles_at = hass.loop.time()
        self.data = self._scheduled(Data(status, tracker.settings, status, status.compass_heading))
        stored = {key: store.get(key) for key in ("calibration", "sightings", "targets")}
        self.data = replace(self.data, **stored)
        self.data = replace(self.data, exposure=tracker.exposure)

    @callback
    def show(self, **changes: Any) -> None:
        """Change data that does not come from the tracker."""
        self.data = replace(self.data, **changes)
        self.async_update_listeners()

    async def remember(self, **changes: Any) -> None:
        """Change such data, and store it."""
        self.show(**changes)
        await self.store.put(**changes)

    def keep_link(self) -> None:
        """Start the heartbeat and the reconnecting."""
        if not self._closed:
            self._keeping = self.config_entry.async_create_background_task(
                self.hass, self.keeper.run(), f"{self.name} link"
            )

    async def close_link(self, _event: object = None) -> None:
        """Let go of the port for good."""
        self._closed = True
        await self._stop_keeping()
        await self.tracker.close()

    @asynccontextmanager
    async def link_paused(self) -> AsyncIterator[None]:
        """Leave the port to the caller for a while."""
        await self._stop_keeping()
        try:
            yield
        finally:
            if self._closed:
                await self.tracker.close()
            elif not self.tracker.connected:
                with suppress(TrackerError):
                    await self.tracker.connect()
            self.keep_link()

    async def _stop_keeping(self) -> None:
        if self._keeping and self._keeping.cancel():
            await asyncio.wait([self._keeping])

    async def _async_update_data(self) -> Data:
        try:
            await self.tracker.refresh()
        except TrackerError as error:
            raise UpdateFailed(
                translation_domain=DOMAIN,
                translation_key="offline",
                translation_placeholders={"name": self.name, "error": detail(error)},
            ) from error
        return replace(self.data, angles=self.tracker.status)

    @callback
    def take_news(self) -> None:
        """Publish the tracker's latest status, if it says anything new."""
        if not self.tracker.connected:
            self.last_update_success = False
            self.async_update_listeners()
            return
        status, settings, old = self.tracker.status, self.tracker.settings, self.data
        data = replace(old, status=status, settings=settings, compass_heading=self._heading(status))
        data = replace(data, exposure=self.tracker.exposure)
        changed = settings != old.settings
        if changed or not self.last_update_success or self._angles_due(status):
            self._angles_at = self.hass.loop.time()
            data = replace(data, angles=status)
        self._previous = status
        events = [event.timestamp() for event in (old.next_start, old.next_stop) if event]
        # The clock may also have been set, to a time before the last event.
        if (
            changed
            or abs(status.time - old.angles.time) > 600
            or any(t <= status.time for t in events)
        ):
            data = self._scheduled(data)
        if (
            replace(data, status=old.status) != old
            or not self.last_update_success
            or _flags(status) != _flags(old.status)
        ):
            self.async_set_updated_data(data)

    def _heading(self, status: Status) -> float | None:
        shown, new = self.data.compass_heading, status.compass_heading
        if status.measuring:
            return shown  # the reading that is under way replaces it in a moment
        if shown is None or new is None or self._previous.measuring:
            return new
        return new if abs((new - shown + 180) % 360 - 180) > HEADING_NOISE_DEG else shown

    def _angles_due(self, status: Status) -> bool:
        previous, shown = self._previous, self.data.angles
        age_s = max(self.hass.loop.time() - self._angles_at, abs(status.time - shown.time))
        return (
            _situation(status) != _situation(shown)
            or (status.settled and not previous.settled)
            or age_s >= (ANGLES_AT_REST_S if previous.settled else ANGLES_IN_MOTION_S)
        )

    @staticmethod
    def _scheduled(data: Data) -> Data:
        time = data.status.time
        start, stop = next_start_and_stop(time, data.settings) if time else (None, None)
        return replace(data, next_start=start, next_stop=stop)
