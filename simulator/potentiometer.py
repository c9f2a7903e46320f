"""A potentiometer on an axis, in the manual's circuit."""

import math
from dataclasses import dataclass

SUPPLY_V = 5
TRACK_OHM, PULL_DOWN_OHM, WIRE_OHM = 10_000, 1_000_000, 1
TURN_DEG = 270
PIECES = 32  # as in engine/potentiometer.h


@dataclass(frozen=True, slots=True)
class Potentiometer:
    """It follows a way from `low` to `high`: an actuator's millimetres, or else degrees."""

    low: float
    high: float
    on_hinge: bool
    share: float  # of its track, which that way takes; under 0 if the voltage falls along it
    linearity: float
    end_ohm: float

    def level(self, way_share: float, wires: str = "ok") -> float:
        """Return the wiper's voltage at this share of the way, as a share of the supply."""
        turned = 0.5 + (way_share - 0.5) * self.share
        turned += self.linearity * math.sin(2 * math.pi * turned)
        above, below = (WIRE_OHM + self.end_ohm + TRACK_OHM * part for part in (1 - turned, turned))
        if wires not in ("ok", "open_ground"):
            return float(wires == "shorted_to_supply")
        to_ground = 1 / (1 / PULL_DOWN_OHM + (wires == "ok") / below)
        return to_ground / (above + to_ground)

    def engine_values(self, wires: str = "ok") -> dict[str, float]:
        """Return what the engine must be told, without the axis's name."""
        levels = {f"wiper_level_{i}": self.level(i / PIECES, wires) for i in range(PIECES + 1)}
        return levels | {
            "wiper_from": self.low,
            "wiper_to": self.high,
            "wiper_on_hinge": self.on_hinge,
        }
