"""Reads table.toml."""

import json
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parent.parent
TABLE: dict[str, Any] = tomllib.loads((ROOT / "protocol/table.toml").read_text(encoding="utf-8"))
ENUMS: dict[str, dict[str, str]] = TABLE["enums"]
NOTICE = "Generated from protocol/table.toml by `scripts/image`."


@dataclass(frozen=True)
class Field:
    """One number on the wire. `low`, `high` and `default` are in wire units."""

    id: int
    name: str
    member: str
    spec: dict[str, Any]
    low: int
    high: int
    default: int | None

    @property
    def scale(self) -> int:
        """Wire units in one real unit."""
        return _scale(self.spec)

    @property
    def size(self) -> int:
        """Bytes in the firmware's memory."""
        needed = max(self.high, -self.low - 1).bit_length() + (self.low < 0)
        return next(size for size in (1, 2, 4) if needed <= 8 * size)


def _scale(spec: dict[str, Any]) -> int:
    step: float = spec.get("step", 1)
    return 10_000 if "angle" in spec else round(1 / step)


def _limits(spec: dict[str, Any], index: int) -> list[float]:
    if "range" in spec:
        limits: list[Any] = spec["range"]
        return limits[index] if isinstance(limits[0], list) else limits
    if "enum" in spec:
        return [0, len(ENUMS[spec["enum"]]) - 1]
    if "bits" in spec:
        return [0, 2 ** len(ENUMS[spec["bits"]]) - 1]
    return [-360, 360] if "angle" in spec else [0, 1]


def _default(spec: dict[str, Any], index: int) -> int | None:
    default = spec.get("default")
    match default[index] if isinstance(default, list) else default:
        case None:
            return None
        case str(name):
            return list(ENUMS[spec["enum"]]).index(name)
        case value:
            return round(float(value) * _scale(spec))


def _names(member: str, spec: dict[str, Any]) -> list[str]:
    if "each" in spec:
        return [f"{item}_{member.removeprefix('axis_')}" for item in TABLE["lists"][spec["each"]]]
    if "count" in spec:
        return [f"{member}_{n + 1}" for n in range(spec["count"])]
    return [member]


def fields(members: dict[str, dict[str, Any]]) -> list[Field]:
    """Return the fields of a record or a command, numbered from 1."""
    found: list[Field] = []
    for member, spec in members.items():
        for index, name in enumerate(_names(member, spec)):
            low, high = (round(limit * _scale(spec)) for limit in _limits(spec, index))
            found.append(
                Field(len(found) + 1, name, member, spec, low, high, _default(spec, index))
            )
    return found


def firmware_version() -> int:
    """Return the integration's version as the number that the firmware reports."""
    manifest = json.loads((ROOT / "custom_components/sun_tracker/manifest.json").read_text())
    major, minor, patch = map(int, manifest["version"].split("."))
    return major * 10_000 + minor * 100 + patch


RECORDS = {name: fields(members) for name, members in TABLE["records"].items()}
COMMANDS: dict[str, dict[str, Any]] = TABLE["commands"]
ARGUMENTS = {name: fields(command.get("args", {})) for name, command in COMMANDS.items()}
