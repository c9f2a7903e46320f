"""The repair for an axis whose count steadily disagrees with the sensors."""

import asyncio
from contextlib import suppress

from ..tracker import Motor, Part, Settings, TrackerError
from ..tracker.bearings.gearing_check import GearingCheck
from .coordinator import SunTrackerCoordinator
from .source_issues import GEARING_KEYS, show_issue


async def watch_gearing(coordinator: SunTrackerCoordinator) -> None:
    """Look at each status, for as long as the entry is loaded."""
    tracker, news = coordinator.tracker, asyncio.Event()
    check = GearingCheck(tracker)
    shown: dict[str, dict[str, str]] = {}
    unsubscribe = tracker.subscribe(news.set)
    try:
        while await news.wait():
            news.clear()
            if tracker.connected:
                with suppress(TrackerError):
                    await check.look()
            wanted = dict(_repair(tracker.settings, *wrong) for wrong in check.wrong.items())
            for key in GEARING_KEYS if wanted != shown else ():
                words = wanted.get(key, {})
                show_issue(coordinator.hass, coordinator.config_entry, key, key in wanted, **words)
            shown = wanted
    finally:
        unsubscribe()


def _repair(settings: Settings, axis: Part, factor: float) -> tuple[str, dict[str, str]]:
    words = {"percent": f"{100 * factor:.0f}"}
    if getattr(settings, f"{axis}_actuator"):
        return f"{axis}_lengths", words
    edges = 1 if getattr(settings, f"{axis}_motor") is Motor.STEPPER else 2
    given = getattr(settings, f"{axis}_steps_per_turn") // edges
    words |= {"given": str(given), "likely": f"{float(f'{given / factor:.3g}'):.0f}"}
    return f"{axis}_gear_ratio", words | {
        "times": f"{1 / factor:.2f}",
        "of_fifty": f"{50 / factor:.1f}",
    }
