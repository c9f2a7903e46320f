"""Writes the pins of firmware/avr/pins.h for the pictures, since an install has no C++."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
HEADER = ROOT / "firmware/avr/pins.h"
TABLE = ROOT / "custom_components/sun_tracker/pictures/pins.py"
# What the Nano prints beside bit 0 of each port.
PORTS = {"D": ("D", 0), "B": ("D", 8), "C": ("A", 0)}
# From the lowest bit up, as `board::inputs` gives them.
SWITCHES = ("primary_low", "primary_high", "secondary_low", "secondary_high")


def pins(header: str) -> dict[str, str]:
    """Return what is printed on the Nano beside each pin that has one job."""
    found: dict[str, str] = {}
    for port, lines in re.findall(r"// Port (.)\n((?:constexpr.*\n)+)", header):
        letter, first = PORTS[port]
        for name, shift, mask in re.findall(r"(\w+) = (?:1 << (\d)|(0x\w+))", lines):
            bits = [int(shift)] if shift else [b for b in range(8) if int(mask, 16) >> b & 1]
            names = SWITCHES if name == "SWITCHES" else (name.lower(),)
            found |= {n: f"{letter}{first + b}" for n, b in zip(names, bits, strict=True)}
    return found


def module(header: str) -> str:
    """Return the table as Python."""
    rows = "".join(f'    "{name}": "{pin}",\n' for name, pin in pins(header).items())
    purpose = (
        "What is printed on the Nano beside each pin. scripts/pictures writes this from pins.h."
    )
    return f'"""{purpose}"""\n\nPINS = {{\n{rows}}}\n'


if __name__ == "__main__":
    TABLE.write_text(module(HEADER.read_text(encoding="utf-8")), encoding="utf-8")
