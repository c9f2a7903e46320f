"""Writes the client library's side of the protocol."""

from typing import Any

from .model import ARGUMENTS, COMMANDS, ENUMS, NOTICE, RECORDS, TABLE, Field


def _type(field: Field) -> str:
    if "bits" in field.spec:
        return f"frozenset[{field.spec['bits']}]"
    if "angle" in field.spec:
        return "float | None"
    if "flag" in field.spec:
        return "bool"
    return str(field.spec.get("enum", "float" if field.scale > 1 else "int"))


def _optional(field: Field) -> str:
    """Return a default, so that a program from before this field can still make the record."""
    if not field.spec.get("added"):
        return ""
    assert field.default is not None
    if enum := field.spec.get("enum"):
        return f" = {enum}.{list(ENUMS[enum])[field.default].upper()}"
    value = field.default / field.scale if field.scale > 1 else field.default
    return f" = {bool(value) if 'flag' in field.spec else value}"


def _module(spec: dict[str, Any]) -> str | None:
    return f"Module.{spec['module'].upper()}" if "module" in spec else None


def _field(field: Field) -> str:
    options = {
        "scale": field.scale if field.scale > 1 else None,
        "enum": field.spec.get("enum"),
        "bits": field.spec.get("bits"),
        "flag": field.spec.get("flag"),
        "default": field.default,
        "angle": field.spec.get("angle"),
        "module": _module(field.spec),
    }
    extra = "".join(f", {key}={value}" for key, value in options.items() if value)
    return f'Field({field.id}, "{field.name}", {field.low}, {field.high}{extra})'


def _fields(fields: list[Field]) -> str:
    return "(" + "".join(f"{_field(field)}, " for field in fields) + ")"


def module() -> str:
    """Return protocol.py, not yet formatted."""
    parts = [
        f'"""{NOTICE}"""\n\n'
        "from dataclasses import dataclass\nfrom enum import StrEnum\n\n"
        "from .fields import Command, Field\n\n"
        f"PROTOCOL_VERSION = {TABLE['version']}\n"
    ]
    for name, members in ENUMS.items():
        body = "".join(f'    {member.upper()} = "{member}"\n' for member in members)
        body += '    UNKNOWN = "unknown"  # a code from newer firmware\n'
        parts.append(f'class {name}(StrEnum):\n    """In the order of their codes."""\n\n{body}')
    for name, fields in RECORDS.items():
        if name != "History":
            body = "".join(
                f"    {field.name}: {_type(field)}{_optional(field)}\n" for field in fields
            )
            parts.append(
                f"@dataclass(frozen=True, slots=True)\nclass {name}:\n"
                f'    """docs/protocol-reference.md describes each field."""\n\n{body}'
            )
        parts.append(f"{name.upper()}_FIELDS = {_fields(fields)}\n")
    body = ""
    for code, (name, command) in enumerate(COMMANDS.items()):
        repeatable = command.get("repeatable", not command.get("session", True))
        options = f"repeatable={repeatable}" + (f", module={m}" if (m := _module(command)) else "")
        body += f'"{name}": Command({code}, {_fields(ARGUMENTS[name])}, {options}),\n'
    parts.append(f"COMMANDS = {{\n{body}}}\n")
    return "\n".join(parts)
