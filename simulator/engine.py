"""The process that runs the firmware, as engine/host.cpp answers it."""

import json
import subprocess
from pathlib import Path
from typing import Any

from .images import library_of

ROOT = Path(__file__).resolve().parent.parent
IMAGE = ROOT / "custom_components/sun_tracker/firmware/sun_tracker.hex"
BUILD = ROOT / "build"
# `sanitized` is `native` with the address and undefined-behaviour sanitizers.
ENGINES = ("native", "avr", "sanitized")
CYCLES_PER_S = 16_000_000
# The stock bootloaders, from Debian's arduino-core-avr.
_LOADERS = Path("/usr/share/arduino/hardware/arduino/avr/bootloaders")
BOOTLOADERS = {
    "optiboot": _LOADERS / "optiboot/optiboot_atmega328.hex",
    "atmegaboot": _LOADERS / "atmega/ATmegaBOOT_168_atmega328.hex",
}


class EngineError(Exception):
    """The engine cannot start or has ended; any message of its own is on standard error."""


def stock_bootloader(name: str) -> Path:
    """Return a stock bootloader, or raise EngineError. Debian 13's Optiboot is an ATmega8's."""
    path = BOOTLOADERS[name]
    code = "".join(line[9:-2] for line in path.read_text().split())
    if "85E9" not in code:  # the instruction that loads the second byte of the signature
        raise EngineError(f"{path} is built for another processor")
    return path


class Engine:
    """Time passes only in run(). The power is off to begin with."""

    def __init__(
        self, kind: str, bootloader: Path | None = None, image: Path | None = IMAGE
    ) -> None:
        in_flash = [file for file in (image, bootloader) if file]
        files = in_flash if kind == "avr" else [BUILD / kind / f"{library_of(image)}.so"]
        self._process = subprocess.Popen(
            [BUILD / kind / "engine", *files],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            process_group=0,  # Ctrl-C is for its owner; it ends when its input does
        )
        assert self._process.stdin
        assert self._process.stdout
        self._orders, self._answers = self._process.stdin, self._process.stdout
        self.time_s = 0.0

    def close(self) -> None:
        """End the process."""
        self._process.kill()
        self._process.communicate()

    def set(self, **values: float) -> None:
        """Change the world, by the keys in engine/world.cpp."""
        for key, value in values.items():
            self._orders.write(f"set {key} {float(value)!r}\n")

    def send(self, data: bytes) -> None:
        """Queue bytes for the tracker's UART."""
        self._orders.write(f"send {data.hex()}\n")

    def log(self, data: bytes) -> None:
        """Queue one second of the GPS receiver's output, in place of the world's sentences."""
        self._orders.write(f"log {data.hex()}\n")

    def reset(self) -> None:
        """Pull the reset pin."""
        self._orders.write("reset\n")

    def step_by_step(self) -> None:
        """Have the avr engine look at the world after each instruction, and not in bursts."""
        self._orders.write("bursts 0\n")

    def run(self, until_s: float, stop_at_line: bool = False) -> bytes:
        """Let time pass, and return what the tracker has sent."""
        cycles, *sent = self._ask(f"run {int(until_s * CYCLES_PER_S) + 1} {stop_at_line:d}").split()
        self.time_s = int(cycles) / CYCLES_PER_S
        return bytes.fromhex("".join(sent))

    def truth(self) -> dict[str, Any]:
        """Return the state of the machinery."""
        truth: dict[str, Any] = json.loads(self._ask("truth"))
        return truth

    def record(self) -> list[str]:
        """Return the entries of engine/recorder.h since the last call, which end with the present.

        The first call starts the recording.
        """
        return self._ask("record").split(";")[:-1]

    def poll(self, data: bytes, every_s: float) -> None:
        """Send these bytes to the tracker again and again, or with 0 no more.

        Meanwhile, what the tracker sends is only in the record.
        """
        self._orders.write(f"poll {int(every_s * CYCLES_PER_S)} {data.hex()}\n")

    def eeprom(self, contents: bytes = b"") -> bytes:
        """Return the EEPROM, after overwriting its start with any contents given."""
        return bytes.fromhex(self._ask(f"eeprom {contents.hex()}"))

    def flash(self) -> bytes:
        """Return the avr engine's flash."""
        return bytes.fromhex(self._ask("flash"))

    def display(self) -> tuple[str, str, int | None]:
        """Return the front panel's two lines, and the cursor's column in the second."""
        shown, column = self._ask("display").split()
        text = bytes.fromhex(shown).decode("latin-1")
        return text[:16], text[16:], None if column == "-1" else int(column)

    def wear(self) -> list[int]:
        """Return how often each EEPROM cell has been written."""
        return [int(count) for count in self._ask("wear").split()]

    def pulse_times(self, axis: int) -> list[float]:
        """Return, and forget, when each step pulse came while the axis was being traced."""
        return [int(cycles) / CYCLES_PER_S for cycles in self._ask(f"trace {axis}").split()]

    def hang(self, interrupts: bool = True) -> None:
        """Trap the main loop in an endless one. Only the avr engine can."""
        self._ask(f"hang {interrupts:d}")

    def _ask(self, order: str) -> str:
        try:
            self._orders.write(order + "\n")
            self._orders.flush()
            if answer := self._answers.readline():
                return answer
        except BrokenPipeError:
            pass
        raise EngineError(f"the engine ended with status {self._process.wait()}")
