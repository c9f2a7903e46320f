"""Which parts are on the two analogue pins."""

from collections.abc import Iterable, Mapping
from typing import Any

from .world import AXES, CHANGING, ScenarioError, World, feedback_of

# Each pin, with what the firmware takes to be on it unless it is told otherwise.
USUAL = {"a6": "keys", "a7": "thermistor"}
# The keys of the world that show a part to be fitted, once they differ from their defaults.
SIGNS = {
    "keys": ("front_panel", "key"),
    "thermistor": ("panel_c", "ntc"),
    **{f"{axis}_potentiometer": (f"{axis}_potentiometer",) for axis in AXES},
}


def _built_in(world: World) -> list[str]:
    wipers = [f"{a}_potentiometer" for a in AXES if feedback_of(world, a) == "potentiometer"]
    return wipers + ["anemometer"] * (world["anemometer_kind"] == "voltage")


def _shown(change: Mapping[str, Any]) -> dict[str, str]:
    """Return the parts that a change speaks of, each with a key that does."""
    return {
        part: key
        for part, keys in SIGNS.items()
        for key in keys
        if change.get(key, CHANGING[key][0]) != CHANGING[key][0]
    }


def assigned(world: World, changes: Iterable[Mapping[str, Any]] = ()) -> dict[str, str]:
    """Return each pin's part, with room for those that later changes speak of.

    The keys and the thermistor keep their usual pins if they are fitted, or those are free.
    """
    shown = {part for change in (world, *changes) for part in _shown(change)}
    parts = [part for part in USUAL.values() if part in shown] + _built_in(world)
    if len(parts) > len(USUAL):
        raise ScenarioError(f"only A6 and A7 are analogue, and this world has {', '.join(parts)}")
    pins = {pin: world[pin] for pin in USUAL if world[pin]}
    for pin, part in pins.items():
        if part not in (*parts, *USUAL.values(), "nothing"):
            raise ScenarioError(f"{pin!r} is {part!r}, which this world does not have")
    if pins.get("a6", "nothing") == pins.get("a7") != "nothing":
        raise ScenarioError(f"'a6' and 'a7' are both {pins['a6']!r}")
    for part in parts:
        if part not in pins.values():
            if not (free := [pin for pin in USUAL if pin not in pins]):
                raise ScenarioError(f"'a6' and 'a7' leave no pin for the {part}")
            pins[next((pin for pin in free if USUAL[pin] == part), free[0])] = part
    for pin, part in USUAL.items():
        pins.setdefault(pin, "nothing" if part in pins.values() else part)
    return pins


def check_wired(pins: Mapping[str, Any], change: Mapping[str, Any]) -> None:
    """Raise ScenarioError if a change speaks of a part that is on neither pin."""
    for part, key in _shown(change).items():
        if part not in (pins["a6"], pins["a7"]):
            wired = f"A6 has {pins['a6']} and A7 has {pins['a7']}"
            raise ScenarioError(f"{key!r} needs the {part}, but {wired}")
