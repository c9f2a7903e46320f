"""How often and how finely a tracker moves, by what it carries."""

from collections.abc import Mapping
from typing import Any

from ..geometry.mount import BOTH_AXES, leans
from ..link.protocol import Mount, Part
from .construction import Design

PURPOSES, KEEP = ("panel", "instrument", "mirror"), "keep"
# The period, and the least move that a DC motor starts for. A beam is off by twice the error.
PACES = {"instrument": (60, 0.1), "mirror": (20, 0.0)}
BANDS = tuple(f"{axis}_dead_band_deg" for axis in BOTH_AXES)
# Until it is given a target, a mirror sends the sun straight up, where it blinds nobody nearby.
SKYWARD = {"target_azimuth": 0, "target_elevation": 90}
NO_TARGET = {"target_azimuth": 0, "target_elevation": 0}
USUAL_TRAVEL_DEG = 130


def panel_pace(design: Design, *, backtracks: bool = False) -> tuple[int, float]:
    """Return the period and the dead band that lose least light in some 50 starts a day."""
    blind = design.needs_tilt_sensor  # which often takes a second start to get it right
    lone = design.mount is Mount.SINGLE_AXIS and not backtracks
    if lone and design.drives[Part.PRIMARY].travel_deg <= USUAL_TRAVEL_DEG:
        # It must swing fast under a low sun, but waits at the ends of its travel for hours.
        return (780, 1.2) if blind else (720, 0.3)
    # A turntable moves for as long as the sun is up.
    return 1500 if leans(design.mount) and not blind else 1800, 0.5


def aims_mirror(purpose: str, earlier: Mapping[str, Any]) -> bool:
    """Return whether this purpose, or KEEP with these settings, is a mirror."""
    return bool((earlier["aim"] if purpose == KEEP else purpose) == "mirror")


def settings_for(
    purpose: str, design: Design, earlier: Mapping[str, Any], *, backtracks: bool = False
) -> dict[str, object]:
    """Return the settings for one of PURPOSES. For KEEP they are the earlier ones."""
    if purpose == KEEP:
        return {name: earlier[name] for name in ("period_s", *BANDS, "aim", *NO_TARGET)}
    period_s, band_deg = PACES.get(purpose) or panel_pace(design, backtracks=backtracks)
    values: dict[str, object] = {"period_s": period_s, **dict.fromkeys(BANDS, band_deg)}
    if purpose != "mirror":
        return values | {"aim": "sun"} | NO_TARGET
    target = {name: earlier[name] for name in SKYWARD} if aims_mirror(KEEP, earlier) else SKYWARD
    return values | {"aim": "mirror", "tracked_axes": "both"} | target
