"""Lets several automations share a park reason, for which the tracker has only one deadline.

Each holder's deadline is stored here, and the tracker is given the latest of them.
"""

import asyncio
import math
from collections.abc import Iterable
from datetime import timedelta
from weakref import WeakKeyDictionary

from homeassistant.util import dt as dt_util

from ..runtime.clock_steps import follow_clock_steps
from ..runtime.coordinator import SunTrackerCoordinator
from ..tracker import ParkReason, RefusedError, Result
from ..tracker.client import LONGEST_PARK, check_park_duration

# Whoever gives no name.
ANYONE = ""
_TURNS: WeakKeyDictionary[SunTrackerCoordinator, asyncio.Lock] = WeakKeyDictionary()

# Unix time by holder. Infinity is stored as None.
type Deadlines = dict[str, float]


def _now() -> float:
    return dt_util.utcnow().timestamp()


def _time_left(deadlines: Deadlines) -> timedelta | None:
    left_s = max(deadlines.values()) - _now()
    return None if math.isinf(left_s) else min(timedelta(seconds=max(left_s, 1)), LONGEST_PARK)


class Holds:
    """The parks of one tracker, by holder."""

    def __init__(self, coordinator: SunTrackerCoordinator) -> None:
        self._coordinator = coordinator
        self._tracker = coordinator.tracker
        self._turn = _TURNS.setdefault(coordinator, asyncio.Lock())

    def deadlines(self) -> dict[str, Deadlines]:
        """Return the holders of each reason that have not run out."""
        return {
            reason: {who: end or math.inf for who, end in ends.items() if not end or end > _now()}
            for reason, ends in (self._coordinator.store.get("holds") or {}).items()
        }

    async def park(
        self, reason: ParkReason, duration: timedelta | None, holder: str, *, wait: bool
    ) -> None:
        """Hold a reason. This replaces the holder's own deadline, and shortens no other."""
        check_park_duration(duration)
        async with self._turn:
            deadlines = await self._deadlines(reason, holder) or self._begun_elsewhere(reason)
            deadlines[holder] = _now() + duration.total_seconds() if duration else math.inf
            # First, since a command that is not confirmed may still have run.
            self._store(reason, deadlines)
            await self._tracker.park(reason, _time_left(deadlines))
        if wait:  # out of turn, so that it delays no other park
            await self._tracker.park(reason, _time_left(deadlines), wait=True)

    async def release(self, reasons: Iterable[ParkReason], holder: str, after: timedelta) -> None:
        """End a holder's share of these reasons, at the latest after so long."""
        async with self._turn:
            for reason in reasons:
                deadlines, end = await self._deadlines(reason), _now() + after.total_seconds()
                if deadlines.get(holder, 0) <= end:
                    continue
                del deadlines[holder]
                if after:
                    deadlines[holder] = end
                if deadlines:
                    await self._tracker.park(reason, _time_left(deadlines))
                else:
                    await self._resume_unless_measured(reason)
                self._store(reason, deadlines)

    async def resume(self, reasons: Iterable[ParkReason] | None, *, wait: bool) -> None:
        """End these reasons, whoever holds them. None ends what a person began."""
        async with self._turn:
            await self._tracker.resume(reasons)
            for reason in reasons or ():  # measured wind or speed would hide that it has ended
                self._store(reason, {})
        if wait:
            await self._tracker.reach_aim()

    async def _resume_unless_measured(self, reason: ParkReason) -> None:
        try:
            await self._tracker.resume([reason])
        except RefusedError as error:
            if error.result not in (Result.WINDY, Result.UNDER_WAY):
                raise

    async def _deadlines(self, reason: ParkReason, replaced: str | None = None) -> Deadlines:
        follow_clock_steps(self._coordinator)
        stored = (self._coordinator.store.get("holds") or {}).get(reason, {})
        live = {who: end or math.inf for who, end in stored.items() if not end or end > _now()}
        if live and reason not in self._tracker.status.parks:
            if live.keys() == {replaced}:  # the answer would only delay the park
                return {}
            await self._tracker.refresh()  # a caller may have been cancelled in mid-park
            if reason not in self._tracker.status.parks:
                self._store(reason, {})  # something else has ended it
                return {}
        return live

    def _begun_elsewhere(self, reason: ParkReason) -> Deadlines:
        """Return the park of a key or an update, as far as the status tells of it."""
        status = self._tracker.status
        measured = {ParkReason.WIND: status.windy, ParkReason.TRAVEL: status.under_way}
        if reason not in status.parks or measured.get(reason):
            return {}
        if status.park_reason is reason:
            return {ANYONE: _now() + status.park_left_s if status.park_left_s else math.inf}
        return {ANYONE: math.inf} if reason is ParkReason.MANUAL else {}

    def _store(self, reason: ParkReason, deadlines: Deadlines) -> None:
        store = self._coordinator.store
        holds = store.get("holds") or {}
        ends = {who: None if math.isinf(end) else end for who, end in deadlines.items()}
        if ends != holds.get(reason, {}):
            # The task starts at once, and no park waits for the disk.
            self._coordinator.hass.async_create_task(store.put(holds=holds | {reason.value: ends}))
