"""Plays a scenario."""

import asyncio
import random
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from tracker import InvalidValueError, Result, Tracker, TrackerError
from tracker.errors import RefusedError
from tracker.link.connection import encode_settings
from tracker.link.modules import modules_by_setting
from tracker.readings import panel_tilt, pointing_error
from tracker.reckoning import likely_error

from . import build
from .actions import perform
from .images import PARTS, file_of, fitting
from .machine import Machine
from .rig import Rig, commissioned
from .scenario import Scenario
from .world import ScenarioError, complete

# A tracker that has not answered by then counts as silent.
PATIENCE_S = 0.9


def _state(tracker: Tracker) -> dict[str, Any]:
    status = tracker.status
    of_status = (
        "mode park_reason fault sun_azimuth sun_elevation panel_azimuth panel_elevation "
        "compass_heading wind_ms exposed out_of_reach"
    )
    return {
        **{key: getattr(status, key) for key in of_status.split()},
        "panel_tilt": panel_tilt(status),
        "pointing_error": pointing_error(status, tracker.settings),
        "likely_error": likely_error(status, tracker.settings),
        **{
            key: getattr(tracker.settings, key) for key in ("latitude", "longitude", "base_heading")
        },
    }


class _Player:
    def __init__(self, rig: Rig, scenario: Scenario, report: Callable[[str], None]) -> None:
        self._rig = rig
        self._report = report
        self._events = deque(scenario.events)
        self._patience_s = min(PATIENCE_S, 0.9 * scenario.sample_s)
        self._connecting = asyncio.Lock()
        self._actions: set[asyncio.Task[None]] = set()

    async def play_events(self) -> None:
        while self._events:
            await self._reach(self._events[0]["at_s"])

    async def sample(self, at_s: float) -> dict[str, Any]:
        await self._reach(at_s)
        truth = self._rig.machine.truth()
        state = None
        with suppress(TrackerError, TimeoutError):
            async with asyncio.timeout(self._patience_s):
                tracker = await self._tracker()
                await tracker.refresh()
                state = _state(tracker)
        return {
            "at_s": at_s,
            "true_azimuth": round(truth.azimuth, 5) % 360,
            "true_elevation": round(truth.elevation, 5),
            "moving": truth.moving,
            "motor_starts": truth.motor_starts,
            "crashes": truth.crashes,
            "state": state,
        }

    async def finish(self) -> None:
        """Give the last actions the time to be refused."""
        if self._actions:
            await asyncio.wait(self._actions, timeout=10)

    async def _reach(self, at_s: float) -> None:
        await asyncio.sleep(at_s - self._rig.engine.time_s)
        while self._events and self._events[0]["at_s"] <= at_s:
            event = self._events.popleft()
            self._rig.machine.change(**event.get("world", {}))
            if "action" in event:
                task = asyncio.Task(self._act(event), eager_start=True, loop=self._rig.loop)
                self._actions.add(task)
                task.add_done_callback(self._actions.discard)

    async def _tracker(self) -> Tracker:
        async with self._connecting:
            if not self._rig.tracker.connected:
                await self._rig.tracker.connect()
        return self._rig.tracker

    async def _act(self, event: dict[str, Any]) -> None:
        try:
            await self._tracker()
            await perform(self._rig, event["action"], event.get("data", {}))
        except TrackerError as error:
            cause = ""
            if isinstance(error, RefusedError) and error.result is Result.PARKED:
                cause = f" for {self._rig.tracker.status.park_reason}"
            self._report(f"at {event['at_s']} s, {event['action']}: {error}{cause}")


def machine_for(scenario: Scenario, image: Path | None = None) -> Machine:
    """Return a scenario's machine. Its image also serves what the events plug in or set."""
    world = complete(scenario.world)
    changes = [world, *(event.get("world", {}) for event in scenario.events)]
    parts = {key: any(change.get(key) for change in changes) for key in PARTS}
    settings = {"keys": parts["front_panel"]} | scenario.settings
    ever = build.settings(world) | settings
    for event in scenario.events:
        if event.get("action") == "configure":
            with suppress(InvalidValueError):  # which is reported when its time comes
                encode_settings(data := event.get("data", {}))
                ever |= {name: data[name] for name in modules_by_setting(data)}
    image = image or (file_of(scenario.image) if scenario.image else fitting(parts, ever))
    try:
        return commissioned(scenario.engine, scenario.start, scenario.world, settings, image=image)
    except RefusedError as error:
        raise ScenarioError(f"the tracker has {error} in settings") from error


def play(scenario: Scenario, report: Callable[[str], None]) -> Iterator[dict[str, Any]]:
    """Yield the samples. `report` hears of each action that fails."""
    random.seed(0)  # the client's session numbers, whose length is time on the wire
    with Rig(machine_for(scenario)) as rig:
        player = _Player(rig, scenario, report)
        events = rig.loop.create_task(player.play_events())
        for count in range(int(scenario.duration_s / scenario.sample_s + 1e-9) + 1):
            at_s = round(count * scenario.sample_s, 6)
            yield rig.loop.run_until_complete(player.sample(at_s))
        rig.loop.run_until_complete(events)
        rig.loop.run_until_complete(player.finish())
