"""A tracker's settings as a document, for export and import."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from . import json_text
from .errors import InvalidValueError
from .link.connection import encode_settings
from .link.modules import FIRST_MODULES
from .link.protocol import SETTINGS_FIELDS, Settings

FORMAT, VERSION = "sun_tracker_settings", 1
LONGEST_TEXT = 20_000
WHOLE_MACHINE = {"commissioned", "primary_steps_per_turn", "secondary_steps_per_turn"}
LATER_DEFAULTS: dict[str, Any] = {
    field.name: field.decode(None)
    for field in SETTINGS_FIELDS
    if field.module and field.module not in FIRST_MODULES
}


def export(settings: Settings) -> dict[str, Any]:
    """Return the document, in JSON's types."""
    values = {k: str(v) if isinstance(v, str) else v for k, v in asdict(settings).items()}
    return {"format": FORMAT, "version": VERSION, "settings": values}


def completed(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return a backup's settings, with the defaults of those that are newer than it.

    A machine that was exported before timed drives, say, has none. A few lines change only those.
    """
    return (LATER_DEFAULTS if values.keys() >= WHOLE_MACHINE else {}) | dict(values)


def parse(document: object) -> dict[str, Any]:
    """Return the settings in a document or its JSON text, or raise InvalidValueError."""
    if isinstance(document, str):
        if len(document) > LONGEST_TEXT:
            raise InvalidValueError("the backup's length", len(document), "at most 20,000")
        try:
            document = json_text.loads(document.removeprefix("\ufeff"))
        except (ValueError, RecursionError) as error:
            raise InvalidValueError("the backup", f"text with an error ({error})", "JSON") from None
    parts = document if isinstance(document, dict) else {}
    if parts.get("format") != FORMAT:
        raise InvalidValueError("the backup's format", parts.get("format"), FORMAT)
    if type(version := parts.get("version")) is not int or version != VERSION:
        raise InvalidValueError("the backup's version", version, str(VERSION))
    if not isinstance(values := parts.get("settings"), dict) or not values:
        raise InvalidValueError("the backup's settings", values, "an object of names and values")
    encode_settings(values)
    return dict(values)
