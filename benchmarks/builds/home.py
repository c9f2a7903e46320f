"""Runs a new Home Assistant on loopback until its input ends: `FOLDER PORT`. Prints its token."""

import asyncio
import sys
from pathlib import Path

import aiohttp

from simulator.demo.api import Api
from simulator.demo.folder import prepare
from simulator.demo.process import home_assistant


async def _run(config: Path, port: int) -> None:
    running = asyncio.create_task(home_assistant(config))
    try:
        async with aiohttp.ClientSession() as session:
            await (api := Api(session, port)).sign_in(config / "login.json")
        print(api.token, flush=True)
        await asyncio.to_thread(sys.stdin.read)
    finally:
        running.cancel()
        await asyncio.wait([running])


if __name__ == "__main__":
    prepare(folder := Path(sys.argv[1]), number := int(sys.argv[2]), None)
    asyncio.run(_run(folder, number))
