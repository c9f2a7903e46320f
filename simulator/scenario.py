"""Reads and checks a scenario file."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from tracker import InvalidValueError, json_text
from tracker.link.connection import encode_settings

from . import pins
from .actions import ACTIONS
from .engine import ENGINES
from .images import shipped
from .world import Check, ScenarioError, check, check_change, choice, complete, number

LARGEST_FILE = 10_000_000
LONGEST_S = 100 * 365 * 86_400
OBJECT: Check = ("an object", lambda value: isinstance(value, dict))
KEYS: dict[str, Check] = {
    "engine": choice(*ENGINES),
    "image": choice(*shipped()),
    "start": ("a time such as 2027-06-21T00:00:00Z", lambda value: isinstance(value, str)),
    "duration_s": number(0, LONGEST_S),
    "sample_s": number(0.1, LONGEST_S),
    "world": OBJECT,
    "settings": OBJECT,
    "events": ("a list", lambda value: isinstance(value, list)),
}


@dataclass(frozen=True, slots=True)
class Scenario:
    """docs/simulator.md describes each key."""

    start: datetime
    duration_s: float
    world: dict[str, Any]
    settings: dict[str, Any]
    events: list[dict[str, Any]]
    engine: str = "native"
    sample_s: float = 60
    image: str | None = None


def load(path: Path) -> Scenario:
    """Return the scenario in a file, or raise ScenarioError."""
    try:
        with path.open("rb") as file:
            content = file.read(LARGEST_FILE + 1)
        if len(content) > LARGEST_FILE:
            raise ScenarioError("the file is larger than 10 MB")
        scenario = parse(json_text.loads(content))
        if (log := scenario.world.get("gps_log")) and (path.parent / log).is_file():
            scenario.world["gps_log"] = str(path.parent / log)
        return scenario
    except OSError as error:
        raise ScenarioError(f"cannot read the file: {error.strerror}") from error
    except json_text.RepeatedKeyError as error:
        raise ScenarioError(str(error)) from error
    except (json.JSONDecodeError, UnicodeDecodeError, RecursionError) as error:
        raise ScenarioError(f"not valid JSON: {error}") from error


def _start(text: str) -> datetime:
    try:
        start = datetime.fromisoformat(text.strip())
    except ValueError:
        raise ScenarioError(f"'start' must be {KEYS['start'][0]}, not {text!r}") from None
    if start.utcoffset() is None:
        raise ScenarioError(f"'start' needs a time zone, such as Z for UTC: {text!r}")
    if not 2000 <= start.year <= 2099:
        raise ScenarioError("'start' must be within 2000 to 2099, which the clock chip can hold")
    return start.astimezone(UTC)


def parse(given: Any) -> Scenario:
    """Return the scenario that a JSON value describes, or raise ScenarioError."""
    check("the scenario", given, KEYS, ("start", "duration_s", "world"))
    values = {"settings": {}, "events": []} | given | {"start": _start(given["start"])}
    world = complete(values["world"])
    try:
        encode_settings(values["settings"])
    except InvalidValueError as error:
        raise ScenarioError(f"in settings, {error}") from None
    event_keys = {
        "at_s": number(0, values["duration_s"]),
        "world": OBJECT,
        "action": choice(*ACTIONS),
        "data": OBJECT,
    }
    for count, event in enumerate(values["events"], 1):
        where = f"event {count}"
        check(where, event, event_keys, ("at_s",))
        check_change(f"the world of {where}", event.get("world", {}))
        if "action" in event:
            fields: dict[str, Check] = dict.fromkeys(ACTIONS[event["action"]], ("", lambda _: True))
            check(f"the data of {where}", event.get("data", {}), fields)
        elif "data" in event or "world" not in event:
            raise ScenarioError(f"{where} needs 'action' or 'world'")
    changes = [event.get("world", {}) for event in values["events"]]
    wired = pins.assigned(world, changes)
    for change in world, *changes:
        pins.check_wired(wired, change)
    if wired != pins.assigned(world):
        values["world"] = values["world"] | wired
    values["events"] = sorted(values["events"], key=lambda event: event["at_s"])
    return Scenario(**values)
