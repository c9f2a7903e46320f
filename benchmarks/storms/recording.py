"""Plays a scenario at the engine's own pace, and yields what happened."""

import math
import random
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from simulator.actions import perform
from simulator.machine import Machine
from simulator.player import machine_for
from simulator.rig import Rig
from simulator.scenario import Scenario
from tracker import RefusedError, TrackerError
from tracker.link.frames import Frame
from tracker.link.protocol import COMMANDS, SETTINGS_FIELDS, STATUS_FIELDS

# A status is also a heartbeat, so between these the tracker tells of each change by itself.
POLL_S = 20
LONGEST_RUN_S, STRETCH_S = 86_400, 250
_STATUS = Frame(0, 1, COMMANDS["status"].code).encode()
_IDS = {field.name: field.id for field in STATUS_FIELDS}
_WIND, _WHOLE = f" {_IDS['wind_ms']}=", re.compile(r"\*\d+ \d+$")
# The settings have the same ids as the status, and more.
_SETTINGS = f" {SETTINGS_FIELDS[len(STATUS_FIELDS)].id}="
_EXPOSED = f" {_IDS['exposed']}=1"


class Gear(NamedTuple):
    """One axis, as engine/gear.h has it."""

    deg: float
    miscounted_deg: float
    driven_s: float
    pushed_s: float
    crashes: int
    hard_reversals: int
    ends_met: int


@dataclass(frozen=True, slots=True)
class Look:
    """The truth. Nothing has moved between the last one and a second before this."""

    at_s: float
    brown_outs: int
    gears: tuple[Gear, Gear]


@dataclass(frozen=True, slots=True)
class Told:
    """All that the judge hears from the tracker."""

    at_s: float
    exposed: bool


@dataclass(frozen=True, slots=True)
class Change:
    """Of the world, by a scenario's keys."""

    at_s: float
    world: dict[str, Any]


@dataclass(frozen=True, slots=True)
class Order:
    """An action that was not refused. If it is not `confirmed`, it may have been lost."""

    at_s: float
    done_s: float
    action: str
    data: dict[str, Any]
    confirmed: bool


type Entry = Look | Told | Change | Order


def _gear(n: list[int]) -> Gear:
    return Gear(n[0] / 1000, n[1] / 1000, n[2] / 1000, n[3] / 1000, n[4], n[5], n[6])


def recorded(machine: Machine) -> Iterator[Look | Told]:
    """Yield what the engine has noted since the last call. The last is the present truth."""
    for entry in machine.engine.record():
        if entry[0] == "T":
            numbers = list(map(int, entry[2:].split()))
            yield Look(numbers[0] / 1000, numbers[1], (_gear(numbers[2:9]), _gear(numbers[9:])))
        elif _WIND in entry and _WHOLE.search(entry[-24:]) and _SETTINGS not in entry:
            yield Told(int(entry.split(maxsplit=2)[1]) / 1000, _EXPOSED in entry)


def changed(machine: Machine, change: dict[str, Any]) -> Iterator[Entry]:
    """Change the world, and yield that and what it has moved."""
    machine.change(**change)
    yield Change(machine.engine.time_s, change)
    yield from recorded(machine)


def ordered(rig: Rig, action: str, data: dict[str, Any]) -> Iterator[Entry]:
    """Carry out an action, and yield what happened meanwhile."""
    at_s = rig.engine.time_s
    try:
        rig.do(perform(rig, action, data))
        yield Order(at_s, rig.engine.time_s, action, data, confirmed=True)
    except RefusedError:
        pass
    except TrackerError:
        yield Order(at_s, rig.engine.time_s, action, data, confirmed=False)
    yield from recorded(rig.machine)


class Recording:
    """A scenario's run. The tracker is asked for its status until `ask_until_s`.

    After the last event, `may_end` is asked now and then whether the rest can be left out.
    """

    def __init__(
        self,
        scenario: Scenario,
        image: Path | None = None,
        *,
        step_by_step: bool = False,
        may_end: Callable[[], bool] | None = None,
    ) -> None:
        self.scenario = scenario
        self.ask_until_s = math.inf
        self._image, self._step_by_step, self._may_end = image, step_by_step, may_end

    def __iter__(self) -> Iterator[Entry]:
        random.seed(0)  # the client's session numbers, whose length is time on the wire
        with Rig(machine_for(self.scenario, self._image)) as rig:
            if self._step_by_step:
                rig.engine.step_by_step()
            yield from recorded(rig.machine)
            for event in self.scenario.events:
                yield from self._reach(rig, event["at_s"])
                if change := event.get("world"):
                    yield from changed(rig.machine, change)
                if "action" in event:
                    rig.engine.poll(b"", 0)
                    yield from ordered(rig, event["action"], event.get("data", {}))
            end_s = self.scenario.duration_s
            while self._may_end and rig.engine.time_s + STRETCH_S < end_s:
                yield from self._reach(rig, rig.engine.time_s + STRETCH_S)
                if self._may_end():
                    return
            yield from self._reach(rig, end_s)

    def _reach(self, rig: Rig, at_s: float) -> Iterator[Entry]:
        while (now_s := rig.engine.time_s) < at_s:
            asking = now_s < self.ask_until_s
            rig.engine.poll(_STATUS, POLL_S * asking)
            rig.engine.run(min(at_s, now_s + LONGEST_RUN_S, self.ask_until_s if asking else at_s))
            yield from recorded(rig.machine)
