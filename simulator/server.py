"""A machine in real time, behind an esp-link's TCP port and a USB port."""

import asyncio
import json
from contextlib import AsyncExitStack, suppress
from dataclasses import asdict
from typing import Self

from .esp_link import EspLink
from .machine import Machine
from .usb import UsbPort
from .wire import Wire
from .world import ScenarioError, check_change

HOST = "127.0.0.1"
SLICE_S = 0.004
# A machine that has fallen behind catches up in pieces, so that the ports stay served.
LONGEST_SLICE_S = 0.05
LONGEST_CONTROL_LINE = 4096


class Server:
    """Port 0 picks a free one. The control port takes a JSON change of the world on each line."""

    def __init__(self, machine: Machine, port: int = 0, control_port: int = 0) -> None:
        self.machine = machine
        self.port, self.control_port = port, control_port
        self.wire = Wire(machine.engine)
        self.bridge = EspLink(self.wire)
        self.slice_s, self.longest_slice_s = SLICE_S, LONGEST_SLICE_S
        self._speed, self._due_s = 1.0, machine.engine.time_s
        self._stack = AsyncExitStack()

    async def __aenter__(self) -> Self:
        loop = asyncio.get_running_loop()
        async with AsyncExitStack() as stack:
            stack.callback(self.machine.close)
            bridge = await loop.create_server(self.bridge.accept, HOST, self.port)
            self.port = self._keep(stack, bridge)
            stack.callback(self.bridge.close)
            control = await asyncio.start_server(
                self._control, HOST, self.control_port, limit=LONGEST_CONTROL_LINE
            )
            self.control_port = self._keep(stack, control)
            self.usb = UsbPort(self.wire)
            stack.callback(self.usb.close)
            self.running = asyncio.create_task(self._keep_pace())
            stack.push_async_callback(self._halt)
            self._stack = stack.pop_all()
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self._stack.aclose()

    @property
    def url(self) -> str:
        """The bridge's address, as serialx takes it."""
        return f"socket://{HOST}:{self.port}"

    @property
    def speed(self) -> float:
        """The simulated seconds in a real one. A change forgives what the machine was behind."""
        return self._speed

    @speed.setter
    def speed(self, speed: float) -> None:
        if speed != self._speed:
            self._speed, self._due_s = speed, self.machine.engine.time_s

    def skip(self, seconds: float) -> None:
        """Let time pass at once."""
        engine = self.machine.engine
        self.wire.deliver(engine.run(engine.time_s + seconds))

    @staticmethod
    def _keep(stack: AsyncExitStack, server: asyncio.Server) -> int:
        stack.callback(server.abort_clients)
        stack.callback(server.close)
        return int(server.sockets[0].getsockname()[1])

    async def _halt(self) -> None:
        self.running.cancel()
        with suppress(asyncio.CancelledError):
            await self.running

    async def _keep_pace(self) -> None:
        loop, engine = asyncio.get_running_loop(), self.machine.engine
        last = loop.time()
        while True:
            await asyncio.sleep(self.slice_s if engine.time_s >= self._due_s else 0)
            now = loop.time()
            if engine.time_s > self._due_s + LONGEST_SLICE_S:  # after a skip it goes on from there
                self._due_s = engine.time_s
            self._due_s, last = self._due_s + (now - last) * self.speed, now
            self.usb.poll()
            latest_s = engine.time_s + self.longest_slice_s * self.speed
            self.wire.deliver(engine.run(min(self._due_s, latest_s)))

    async def _control(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with suppress(ConnectionError, ValueError):  # gone, or a line without end
            async for line in reader:
                writer.write(json.dumps(self._obey(line)).encode() + b"\n")
                await writer.drain()
        writer.close()

    def _obey(self, line: bytes) -> dict[str, object]:
        try:
            change = json.loads(line)
            check_change("the change", change)
        except (ScenarioError, ValueError, RecursionError) as error:
            return {"error": str(error)}
        self.machine.change(**change)
        return asdict(self.machine.truth()) | {"world": self.machine.world}
