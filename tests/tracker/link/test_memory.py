"""What made a host's memory grow with each reconnection. scripts/bench measures the memory."""

import asyncio
import gc
import tracemalloc

import pytest

from simulator.rig import commissioned
from simulator.server import Server
from tests.helpers import MORNING, SITE, eventually, steady_clock
from tracker import LinkError, Tracker
from tracker.link import port


@pytest.fixture
async def server():
    machine = await asyncio.to_thread(commissioned, "native", MORNING, SITE)
    with steady_clock():
        async with Server(machine) as server:
            yield server


def our_ends(server):
    """Links, and sockets toward the server, that are still in memory."""

    def is_ours(thing):
        peer = isinstance(thing, asyncio.Transport) and getattr(thing, "_extra", {}).get("peername")
        return isinstance(thing, port.Link) or peer == ("127.0.0.1", server.port)

    return sum(map(is_ours, gc.get_objects()))


@pytest.mark.parametrize("ending", ["closed", "dropped", "dropped in a request", "silent"])
async def test_an_ended_connection_is_freed_at_once(server, ending, monkeypatch):
    tracker, counts = Tracker(server.url), []
    gc.disable()
    try:
        for turn in range(4):
            monkeypatch.undo()
            await tracker.connect()
            monkeypatch.setattr(port, "REPEAT_AFTER_S", 0.03)  # only the silence is hurried
            if turn % 2:
                counts.append(our_ends(server))
            if ending == "closed":
                await tracker.close()
            elif ending == "silent":
                server.bridge.vanish()
                server.bridge.reachable = True
            else:
                server.bridge.close()
            if ending == "dropped":
                await eventually(lambda: not tracker.connected)
            try:
                await tracker.refresh()
            except LinkError:
                continue
            pytest.fail("the link has not ended")
    finally:
        gc.enable()
    assert counts[0] == counts[1]


@pytest.mark.parametrize("way", ["tcp", "pty"])
async def test_a_read_takes_no_large_buffer(server, way):
    tracker = Tracker(server.url if way == "tcp" else server.usb.path)
    await tracker.connect()
    for client in server.bridge.clients:  # which is in this process too
        client.transport.max_size = 1024
    tracemalloc.start()
    try:
        await tracker.refresh()
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    await tracker.close()
    assert peak < 128 * 1024
