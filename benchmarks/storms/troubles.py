"""What can go wrong in the simulated world, and how spells of it become a scenario's events."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from simulator import build
from simulator.world import AXES, CHANGING, MOMENTARY, complete, feedback_of

from .builds import SITE, Build

BREEZE_MS, GALE_MS = 1, 17
ANYWHERE: dict[str, dict[str, Any]] = {
    "power_cut": {"power": False},
    "reset": {"reset": True},
    "no_motor_supply": {"motor_supply": False},
    "weak_supply": {"weak_supply": True},
    "deep_sag": {"weak_supply": "deep"},
    "bus_stuck": {"i2c_stuck": True},
    "clock_junk": {"rtc": "junk"},
    "clock_stopped": {"rtc": "stopped"},
    "clock_frozen": {"rtc": "frozen"},
    "cups_cut": {"anemometer": "cut"},
    "stop": {"emergency": True},
}
# With these a tracker can still follow the sun.
BEARABLE = re.compile(
    "cups_cut|iron|primary_high_dead|(slow|tired|eager)_motor|(pulse|slight)_drift|wiper_noise"
)


@dataclass(frozen=True, slots=True)
class Spell:
    """A change of the world that lasts for a time, unless it is over at once."""

    start_s: float
    length_s: float
    world: dict[str, Any]

    @property
    def end_s(self) -> float:
        """When the world is as before."""
        return self.start_s + (0 if self.world.keys() & MOMENTARY.keys() else self.length_s)


def troubles_of(built: Build) -> dict[str, dict[str, Any]]:
    """Return those that can touch this tracker, by name."""
    world, found = complete(SITE | built.world), dict(ANYWHERE)
    for name in AXES:
        if name in build.lacking(world):
            continue
        settings = build.axis(world, name).settings
        found[f"{name}_jam"] = {"jam": name}
        found[f"{name}_slip"] = {"slip_deg" if name == "primary" else "secondary_slip_deg": -12}
        if "actuator" not in settings:
            for end in "low", "high":
                found[f"{name}_{end}_stuck"] = {"stuck_switch": f"{name}_{end}"}
                found[f"{name}_{end}_dead"] = {"dead_switch": f"{name}_{end}"}
        if "motor" not in settings:
            found["lost_steps"] = {"step_loss": 0.15}
            continue
        found["slow_motor"] = {"speed_factor": 0.4}
        if feedback_of(world, name) == "potentiometer":
            found[f"{name}_wiper_open"] = {f"{name}_potentiometer": "open"}
            found[f"{name}_wiper_shorted"] = {f"{name}_potentiometer": "shorted_to_supply"}
            found["wiper_noise"] = {"potentiometer_noise_v": 0.02}
        elif "timed" in settings:
            found |= {"tired_motor": {"speed_factor": 0.92}, "eager_motor": {"speed_factor": 1.08}}
        elif "tilt_feedback" not in settings:
            found["pulses_cut"] = {"pulse_loss": 1}
            found |= {"pulse_drift": {"pulse_drift": 0.15}, "slight_drift": {"pulse_drift": 0.02}}
    if world["compass"]:
        found["iron"] = {"base_iron_ut": [3, 3, 0]}
    if world["gps"]:
        found["no_fix"] = {"gps": False}
    return found


def _value(key: str, lasting: list[Spell], usual: dict[str, Any]) -> Any:
    values = [spell.world[key] for spell in lasting if key in spell.world]
    if key == "jam" and len(set(values)) > 1:
        return "both"
    return values[-1] if values else usual.get(key, CHANGING[key][0])


def events_of(spells: Iterable[Spell], usual: dict[str, Any]) -> list[dict[str, Any]]:
    """Return the events. Of two spells with one key the later wins, but two jams add up."""
    edges = [(spell.start_s, True, spell) for spell in spells]
    edges += [(spell.end_s, False, spell) for _, _, spell in edges if spell.end_s > spell.start_s]
    events: list[dict[str, Any]] = []
    lasting: list[Spell] = []
    release = False
    for at_s, begins, spell in sorted(edges, key=lambda edge: edge[0]):
        change = spell.world
        if spell.end_s > spell.start_s:
            lasting = [*lasting, spell] if begins else [s for s in lasting if s is not spell]
            change = {key: _value(key, lasting, usual) for key in spell.world}
        events.append({"at_s": round(at_s, 2), "world": change})
        # Whoever has pressed the button releases the stop, once the tracker can be reached.
        release |= "emergency" in change
        if release and _value("power", lasting, usual) and not _value("emergency", lasting, usual):
            events.append({"at_s": round(at_s + 3, 2), "action": "release_stop"})
            release = False
    return sorted(events, key=lambda event: event["at_s"])
