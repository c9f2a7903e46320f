"""The firmware images. They differ in their modules, and share one version."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from ..errors import FlashError
from ..link.modules import FIRST_MODULES
from ..link.protocol import Module

SHIPPED = Path(__file__).resolve().parents[2] / "firmware"
FULL_FILE = "sun_tracker.hex"
# What a folder holds whose listing names no images.
ONLY_IMAGE = {"name": "full", "file": FULL_FILE, "modules": FIRST_MODULES}
# With the stock fuses, both bootloaders leave this much.
LARGEST = 30_720
DATA, END = 0, 1


@dataclass(frozen=True, slots=True)
class Image:
    """Its version is a release and a digest of the sources, such as 0.1.0+5f3a9c01."""

    version: str
    data: bytes
    name: str = "full"
    file: str = FULL_FILE
    modules: frozenset[Module] = FIRST_MODULES

    @classmethod
    def load(cls, folder: Path = SHIPPED) -> Self:
        """Read the fullest image, or raise FlashError. Keep it off the event loop."""
        return cls.load_all(folder)[-1]

    @classmethod
    def load_all(cls, folder: Path = SHIPPED) -> list[Self]:
        """Read every image in the same way, the smallest first."""
        try:
            listing = json.loads((folder / "sun_tracker.json").read_bytes())
            return [
                cls(
                    listing["version"],
                    _from_hex((folder / listed["file"]).read_text("ascii")),
                    listed["name"],
                    listed["file"],
                    frozenset(map(Module, listed["modules"])),
                )
                for listed in listing.get("images") or [ONLY_IMAGE]
            ]
        except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
            raise FlashError("bad_image", f"the firmware image is damaged: {error}") from error


def is_newer(offered: str, installed: str) -> bool:
    """Return whether a version is a later release, or another build of the same."""
    releases = [[int(n) for n in v.partition("+")[0].split(".")] for v in (offered, installed)]
    return offered != installed and releases[0] >= releases[1]


def _from_hex(text: str) -> bytes:
    data = bytearray()
    for number, line in enumerate(text.split(), 1):
        record = bytes.fromhex(line.removeprefix(":"))
        if sum(record) % 256 or len(record) != record[0] + 5:
            raise ValueError(f"line {number} fails its checksum")
        if record[3] == END and data:
            return bytes(data)
        if record[3] != DATA or int.from_bytes(record[1:3]) != len(data):
            raise ValueError(f"line {number} does not continue the image")
        data += record[4:-1]
    raise ValueError("its end is missing")
