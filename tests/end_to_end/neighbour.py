"""A second tracker in the demo's Home Assistant, on the engine whose time can be skipped."""

import asyncio
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager

from simulator.daylight import running_machine
from simulator.server import HOST, Server

FLOWS = "config/config_entries/flow"
CREEPING = 0.15


class Neighbour:
    def __init__(self, server):
        self.server, self.loop, self.ended = server, asyncio.get_running_loop(), asyncio.Event()
        self.entry = None

    def truth(self, after_s=0, **change):
        async def ask():
            self.server.machine.change(**change)
            self.server.skip(after_s)
            return self.server.machine.truth()

        return asyncio.run_coroutine_threadsafe(ask(), self.loop).result()

    @property
    def clock_s(self):
        """The simulator's own time."""
        return self.server.machine.engine.time_s

    @contextmanager
    def slowed(self):
        """Its clock creeps, so that a slow browser costs it little time, and it still answers."""
        self.server.speed = CREEPING
        try:
            yield
        finally:
            self.server.speed = 1


@contextmanager
def neighbour(demo, **world):
    site = {key: demo.truth()["world"][key] for key in ("latitude", "longitude")}
    started = Future()

    async def serve(machine):
        async with Server(machine) as server:
            started.set_result(it := Neighbour(server))
            await it.ended.wait()

    with ThreadPoolExecutor() as threads:  # Playwright's event loop runs in this one
        machine = threads.submit(running_machine, "native", site | world, "51a7ed02").result()
        serving = threads.submit(asyncio.run, serve(machine))
        it = started.result(60)
        try:
            step = demo.api(FLOWS, {"handler": "sun_tracker"})
            for answer in {"next_step_id": "esp_link"}, {"host": HOST, "port": it.server.port}, {}:
                step = demo.api(f"{FLOWS}/{step['flow_id']}", answer)
            it.entry = step["result"]["entry_id"]
            yield it
            demo.api(f"config/config_entries/entry/{it.entry}", method="DELETE")
        finally:
            it.loop.call_soon_threadsafe(it.ended.set)
        serving.result()
