"""Whether an anemometer that gives a voltage can ever read more than the wind limit."""

from collections.abc import Mapping
from typing import Any

from .link.protocol import PinUse


def reaches(full_ms: float, limit_ms: float) -> bool:
    """Return whether a scale that ends at this speed reaches beyond the limit."""
    return full_ms > limit_ms


def never_parks(settings: Mapping[str, Any]) -> bool:
    """Return whether these settings have such an anemometer, with too short a scale."""
    by_voltage = PinUse.ANEMOMETER in (settings["a6_use"], settings["a7_use"])
    return by_voltage and not reaches(settings["anemometer_full_ms"], settings["wind_stow_ms"])
