"""A machine and the real client library on one simulated clock, as fast as the engine goes."""

import asyncio
import random
import selectors
from collections.abc import Callable, Coroutine, Mapping
from datetime import datetime
from pathlib import Path
from typing import Any, Self

from tracker import Status, Tracker
from tracker.geometry.magnetism import field_settings

from . import build
from .esp_link import EspLink
from .images import fitting
from .machine import Machine
from .sensors import calibration
from .wire import Wire
from .world import World, complete

IDENTITY = "51a7ed01"
# A sweep sets up the same few trackers over and over.
_set_up_before: dict[str, bytes] = {}


class _EngineSelector(selectors.SelectSelector):
    """Where an event loop would sleep, this runs the engine until the tracker has said a line."""

    def __init__(self, wire: Wire) -> None:
        super().__init__()
        self._wire = wire

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        if timeout is None:
            raise RuntimeError("everything waits, and nothing has a deadline")
        if timeout > 0:
            engine = self._wire.engine
            self._wire.deliver(engine.run(engine.time_s + timeout, stop_at_line=True))
        return []


class _SimulatedLoop(asyncio.SelectorEventLoop):
    def __init__(self, wire: Wire) -> None:
        self._engine = wire.engine
        super().__init__(_EngineSelector(wire))
        # After a simulated year, a float no longer tells nanoseconds apart.
        self._clock_resolution = 1e-7

    def time(self) -> float:
        return self._engine.time_s

    def run_in_executor[*Ts, T](
        self, executor: object, func: Callable[[*Ts], T], *args: *Ts
    ) -> asyncio.Future[T]:
        future: asyncio.Future[T] = self.create_future()
        future.set_result(func(*args))
        return future


class Rig:
    """For scenarios, tests and benchmarks. Its own methods block; its tracker's do not."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.engine = machine.engine
        self.wire = Wire(machine.engine)
        # No heartbeat runs unless the caller starts one.
        self.bridge = EspLink(self.wire, idle_s=1e10)
        self.tracker = Tracker(self.bridge.open)
        self.sightings: dict[str, Any] | None = None  # which Home Assistant would store
        self.loop = _SimulatedLoop(self.wire)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        for task in asyncio.all_tasks(self.loop):
            task.cancel()
        self.loop.run_until_complete(asyncio.sleep(0))
        self.loop.run_until_complete(self.tracker.close())
        self.loop.close()
        self.machine.close()

    def do[T](self, action: Coroutine[Any, Any, T]) -> T:
        """Connect if need be, and run a coroutine to its end."""

        async def connected() -> T:
            try:
                if not self.tracker.connected:
                    await self.tracker.connect()
                return await action
            finally:
                action.close()

        return self.loop.run_until_complete(connected())

    def run(self, seconds: float) -> None:
        """Let time pass."""
        self.loop.run_until_complete(asyncio.sleep(seconds))

    def boot_bridge(self) -> None:
        """Start the bridge anew."""
        self.loop.call_soon(self.bridge.boot)
        self.run(0)

    def status(self) -> Status:
        """Return a fresh status."""
        return self.do(self.tracker.refresh())


def _wiring(world: World) -> dict[str, bool]:
    found = {}
    if axis := world["reversed_motor"]:
        found[f"{axis}_reversed"] = True
    if swapped := world["swapped_switches"]:
        found[f"{swapped}_switches_swapped"] = True
    if switch := world["normally_open_switch"]:
        axis, end = switch.split("_")
        pin = "low" if (end == "low") != (axis == swapped) else "high"
        found[f"{axis}_{pin}_switch_inverted"] = True
    return found


def _set_up(board: Machine, identity: str, values: Mapping[str, object]) -> bytes:
    """Return its EEPROM. Later session numbers are the same whether or not this has run."""
    chance = random.getstate()
    with Rig(board) as bench:
        bench.do(bench.tracker.name(identity))
        bench.do(bench.tracker.configure(values))
        # Until it was told otherwise, the board took the closed button for a pressed one.
        if not bench.status().emergency:
            bench.do(bench.tracker.release_stop())
        random.setstate(chance)
        return bench.engine.eeprom()


def commissioned(
    engine: str,
    start: datetime,
    world: Mapping[str, Any],
    settings: Mapping[str, object] | None = None,
    *,
    identity: str = IDENTITY,
    bootloader: Path | None = None,
    seed: int = 1,
    image: Path | None = None,
) -> Machine:
    """Return a machine that is about to power up, with settings that are right for its world.

    A board on the bench is set up over the wire, and its EEPROM moves into the machine. Unless
    an image is given, it has the one that Home Assistant would install.
    """
    whole = complete(world)
    site = {key: whole[key] for key in ("latitude", "longitude")}
    values = {
        **site,
        **field_settings(whole["latitude"], whole["longitude"], start),
        "base_heading": whole["base_heading"] % 360,
        "base_pitch": whole["base_pitch"],
        "base_roll": whole["base_roll"],
        **build.settings(whole),
        **_wiring(whole),
        "keys": whole["front_panel"],
        "commissioned": True,
        "anemometer": True,
        "anemometer_factor": whole["anemometer_factor"],
        "emergency_normally_closed": True,
        **calibration(whole),
        **(settings or {}),
    }
    key = repr((engine, start, identity, values))
    if not (eeprom := _set_up_before.get(key)):
        board = Machine(engine, start, site, image=fitting({}, values))
        eeprom = _set_up_before[key] = _set_up(board, identity, values)
    return Machine(engine, start, world, eeprom, bootloader, seed, image or fitting(whole, values))
