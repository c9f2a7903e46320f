import asyncio
import json
import sys

from simulator.engine import ROOT
from simulator.machine import Machine
from simulator.server import Server
from tests.helpers import MORNING, SITE, eventually
from tracker import Mode, Tracker


async def test_serve_offers_a_tracker_and_a_world_to_change():
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-m", "simulator", "serve", "--port", "0", "--engine", "native"),
        cwd=ROOT,
        stdout=asyncio.subprocess.PIPE,
    )
    try:
        lines = [(await process.stdout.readline()).decode() for _ in range(4)]
        _, url, usb, control = (line.split()[-1] for line in lines)
        for port in usb, url:
            tracker = Tracker(port)
            await tracker.connect()
            assert tracker.status.mode is Mode.TRACKING
            await tracker.close()
        await tracker.connect()
        reader, writer = await asyncio.open_connection(*control.split(":"))
        writer.write(b'{"emergency": true}\n{"emergncy": 1}\n')
        assert json.loads(await reader.readline())["world"]["emergency"]
        assert "emergncy" in json.loads(await reader.readline())["error"]
        await eventually(lambda: tracker.status.mode is Mode.STOPPED)
        writer.close()
        await tracker.close()
    finally:
        process.terminate()
    assert await process.wait() == 0


async def test_a_machine_that_fell_behind_does_not_race_on_at_a_lower_speed():
    async with Server(Machine("native", MORNING, SITE)) as server:
        engine, loop = server.machine.engine, asyncio.get_running_loop()
        server.speed, server.longest_slice_s = 1e6, 1e-6
        await asyncio.sleep(0.05)
        server.speed, server.longest_slice_s = 1e-3, 1000
        simulated_s, real_s = engine.time_s, loop.time()
        await asyncio.sleep(0.05)
        assert engine.time_s - simulated_s < 0.5 + loop.time() - real_s
