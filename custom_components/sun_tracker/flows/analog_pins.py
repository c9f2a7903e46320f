"""Who has A6 and A7, the only free pins that read a voltage."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..runtime.translated_text import message
from ..tracker.link.connection import SETTINGS
from .forms import Problem

PINS = ("a6", "a7")
KEYS, THERMISTOR, ANEMOMETER, NOTHING = "keys", "thermistor", "anemometer", "nothing"
# Every image reads these there. Any other use needs a module.
USUAL = {pin: str(SETTINGS[f"{pin}_use"].decode(None)) for pin in PINS}
USUAL_SCALE = {name: SETTINGS[f"a6_{name}"].decode(None) for name in ("from_v", "to_v")}
USUAL_FULL_MS = SETTINGS["anemometer_full_ms"].decode(None)
LEAST_SPAN_V = 0.5


def uses(settings: Mapping[str, Any]) -> dict[str, str]:
    """Return what each pin is set to, fitted or not."""
    return {pin: str(settings[f"{pin}_use"]) for pin in PINS}


def pin_of(settings: Mapping[str, Any], use: str) -> str | None:
    """Return the pin that is set to this."""
    return next((pin for pin, its in uses(settings).items() if its == use), None)


def fitted(settings: Mapping[str, Any], thermistor: bool) -> dict[str, str]:
    """Return the pins that have a part on them. The keys and the thermistor may be absent."""
    there = {NOTHING: False, KEYS: settings["keys"], THERMISTOR: thermistor}
    return {pin: use for pin, use in uses(settings).items() if there.get(use, True)}


def propose(parts: Iterable[str], chosen: Mapping[str, str | None]) -> dict[str, str]:
    """Return a pin for each part: the one chosen for it, or else a free one while any is left."""
    parts = list(parts)
    found = {part: pin for part in parts if (pin := chosen.get(part))}
    for part in parts:
        free = (pin for pin in PINS if pin not in found.values())
        found[part] = found.get(part) or next(free, PINS[0])
    return {part: found[part] for part in parts}


def clash(pins: Iterable[tuple[str, str]]) -> Problem | None:
    """Name two of these parts that have the same pin."""
    taken: dict[str, str] = {}
    for part, pin in pins:
        if (first := taken.setdefault(pin, part)) != part:
            words = {"first": message(f"pin_{first}"), "second": message(f"pin_{part}")}
            return "pin_taken", {"pin": pin.upper(), **words}
    return None


def conflict(
    before: Mapping[str, Any], after: Mapping[str, Any], thermistor: bool
) -> Problem | None:
    """Return why the settings cannot change so: a part would lose its pin, or has none."""
    had, has = fitted(before, thermistor), fitted(after, thermistor)
    for pin, part in had.items():
        if pin in has and part not in uses(after).values() and (part != KEYS or after["keys"]):
            return clash([(part, pin), (has[pin], pin)])
    for pin, part in USUAL.items():
        if (after["keys"] if part == KEYS else thermistor) and part not in has.values():
            words = {"part": message(f"pin_{part}")}
            return clash([(has[pin], pin), (part, pin)]) if pin in has else ("no_pin", words)
    first, second = (use.replace("hinge", "potentiometer") for use in uses(after).values())
    if first == second != NOTHING:
        return "two_pins", {"part": message(f"pin_{first}")}
    return None


def settings_for(pins: Mapping[str, str]) -> dict[str, object]:
    """Return the settings that give each part its pin, and leave the rest as usual."""
    parts, values = {pin: part for part, pin in pins.items()}, dict[str, object]()
    for pin in PINS:
        values[f"{pin}_use"] = parts.get(pin, NOTHING if USUAL[pin] in pins else USUAL[pin])
        if parts.get(pin, KEYS) in (KEYS, THERMISTOR):
            values |= {f"{pin}_{name}": level for name, level in USUAL_SCALE.items()}
    return values
