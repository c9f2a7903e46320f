"""How often and how finely a tracker moves, by what it carries."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..geometry.mount import BOTH_AXES


@dataclass(frozen=True, slots=True)
class Pace:
    """The time between moves, and the least move that a DC motor starts for."""

    period_s: int
    dead_band_deg: float

    def settings(self) -> dict[str, object]:
        """Return them."""
        bands = {f"{axis}_dead_band_deg": self.dead_band_deg for axis in BOTH_AXES}
        return {"period_s": self.period_s, **bands}


# A panel that is 3° off loses 0.14 % of the light, while each start wears the drive.
# A mirror's beam is off by twice its error.
PURPOSES = {"panel": Pace(1800, 0.5), "instrument": Pace(60, 0.1), "mirror": Pace(20, 0)}
KEEP = "keep"
# Until it is given a target, a mirror sends the sun straight up, where it blinds nobody nearby.
SKYWARD = {"target_azimuth": 0, "target_elevation": 90}
NO_TARGET = {"target_azimuth": 0, "target_elevation": 0}


def settings_for(purpose: str, earlier: Mapping[str, Any]) -> dict[str, object]:
    """Return the settings for one of PURPOSES. For KEEP they are the earlier ones."""
    if purpose == KEEP:
        names = (*PURPOSES["panel"].settings(), "aim", *NO_TARGET)
        return {name: earlier[name] for name in names}
    values = PURPOSES[purpose].settings()
    if purpose != "mirror":
        return values | {"aim": "sun"} | NO_TARGET
    target = {name: earlier[name] for name in SKYWARD} if earlier["aim"] == "mirror" else SKYWARD
    return values | {"aim": "mirror", "tracked_axes": "both"} | target
