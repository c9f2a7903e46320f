"""Writes the firmware's side of the protocol."""

from itertools import groupby
from typing import Any

from .model import ARGUMENTS, COMMANDS, ENUMS, NOTICE, RECORDS, TABLE, Field, firmware_version

MOST_ARGUMENTS = max(map(len, ARGUMENTS.values()))
WIDE = 0x80  # as in fields.h
TOP = f"// {NOTICE}\n// clang-format off\n"


def _type(field: Field) -> str:
    if "angle" in field.spec:
        return "float"
    if "flag" in field.spec:
        return "bool"
    return str(field.spec.get("enum", f"{'' if field.low < 0 else 'u'}int{8 * field.size}_t"))


def _members(fields: list[Field]) -> list[list[Field]]:
    return [list(group) for _, group in groupby(fields, lambda field: field.member)]


def _struct(name: str, fields: list[Field]) -> str:
    text = f"struct __attribute__((packed)) {name} {{\n"
    for group in _members(fields):
        first = group[0]
        count = f"[{len(group)}]" if len(group) > 1 else ""
        scaled = first.scale > 1 and "angle" not in first.spec
        unit = f" // times {first.scale}" if scaled else ""
        text += f"    {_type(first)} {first.member}{count};{unit}\n"
    return text + "};\n"


def _needs(kind: str, key: str, specs: dict[int, dict[str, Any]]) -> str:
    cases = ""
    for module, run in groupby(specs, lambda number: specs[number].get("module")):
        if module:
            numbers = list(run)
            within = f"{key} >= {numbers[0]} && {key} <= {numbers[-1]}"
            cases += f"(modules & 1 << uint8_t(Module::{module}) && {within}) ||\n           "
    return (
        f"// Whether a {kind} needs one of the modules with these bits.\n"
        f"__attribute__((always_inline))\n"
        f"constexpr bool {kind}_needs(uint8_t {key}, uint8_t modules) {{\n"
        f"    return {cases}false;\n}}\n"
    )


def header() -> str:
    """Return protocol.h."""
    parts = [
        f"{TOP}#pragma once\n#include <stdint.h>\n",
        f"constexpr uint8_t PROTOCOL_VERSION = {TABLE['version']};\n"
        f"constexpr uint32_t FIRMWARE_VERSION = {firmware_version()};\n"
        f"constexpr uint8_t COMMAND_COUNT = {len(COMMANDS)};\n"
        f"constexpr uint8_t MOST_ARGUMENTS = {MOST_ARGUMENTS};\n",
    ]
    for name, members in [*ENUMS.items(), ("Command", dict.fromkeys(COMMANDS, ""))]:
        body = "".join(f"    {member},\n" for member in members)
        parts.append(f"enum class {name} : uint8_t {{\n{body}}};\n")
    parts += [_struct(name, fields) for name, fields in RECORDS.items()]
    ids = "".join(f"    {g[0].member} = {g[0].id},\n" for g in _members(RECORDS["Settings"]))
    parts.append(
        f"// An array's later elements follow its id.\nenum class Setting : uint8_t {{\n{ids}}};\n"
    )
    settings = {field.id: field.spec for field in RECORDS["Settings"]}
    parts.append(_needs("setting", "id", settings))
    parts.append(_needs("command", "code", dict(enumerate(COMMANDS.values()))))
    parts.append("".join(f"extern const uint8_t {name.upper()}_LAYOUT[];\n" for name in RECORDS))
    return "\n".join(parts)


def _defaults() -> tuple[dict[int, str], str]:
    """Return the settings' marks by id, and the bytes of each default that has no mark."""
    marks, body, last = {}, "", b""
    for field in RECORDS["Settings"]:
        data = (field.default or 0).to_bytes(field.size, "little", signed=field.low < 0)
        if not any(data):
            marks[field.id] = " | ZERO"
        elif data == last:
            marks[field.id] = " | AGAIN"
        else:
            body += f"    {', '.join(map(str, last := data))}, // {field.name}\n"
    return marks, body


def tables() -> str:
    """Return tables.cpp. Fields with the same limits share one row, to save flash."""
    checked = [*RECORDS["Settings"], *(field for some in ARGUMENTS.values() for field in some)]
    spans = dict.fromkeys((field.low, field.high - field.low) for field in checked)
    narrow = [(low, span) for low, span in spans if abs(low) < 2**15 and span < 2**16]
    wide = [limits for limits in spans if limits not in narrow]

    def row(field: Field) -> int:
        limits = field.low, field.high - field.low
        return narrow.index(limits) if limits in narrow else WIDE + wide.index(limits)

    def shape(field: Field) -> str:
        storage = (
            "FLOAT" if "angle" in field.spec else f"{'I' if field.low < 0 else 'U'}{8 * field.size}"
        )
        return storage + (" | REHOME" if field.spec.get("rehome") else "")

    marks, defaults = _defaults()
    limits, last = "", None
    for field in RECORDS["Settings"]:
        if row(field) == last:
            marks[field.id] = marks.get(field.id, "") + " | SAME_LIMITS"
        else:
            limits += f"    {(last := row(field))}, // {field.name}\n"
    parts = [f'{TOP}#include "base/fields.h"\n\nusing namespace fields;\n']
    for name, fields in RECORDS.items():
        marked = marks if name == "Settings" else {}
        body = "".join(f"    {shape(f)}{marked.get(f.id, '')}, // {f.name}\n" for f in fields)
        parts.append(f"const uint8_t {name.upper()}_LAYOUT[] ROM = {{\n{body}    END,\n}};\n")
    parts.append(f"const uint8_t fields::SETTING_LIMITS[] ROM = {{\n{limits}}};\n")
    body = ""
    for name, command in COMMANDS.items():
        mark = "COMMAND" if command.get("session", True) else "QUESTION"
        body += f"    {', '.join([mark, *(str(row(f)) for f in ARGUMENTS[name])])}, // {name}\n"
    parts.append(f"const uint8_t fields::SIGNATURES[] ROM = {{\n{body}    COMMAND,\n}};\n")
    body = "".join(f"    {{{low}, {span}u}},\n" for low, span in narrow)
    parts.append(f"const NarrowLimits fields::NARROW_LIMITS[] ROM = {{\n{body}}};\n")
    body = "".join(f"    {{{low % 2**32}u, {span}u}},\n" for low, span in wide)
    parts.append(f"const WideLimits fields::WIDE_LIMITS[] ROM = {{\n{body}}};\n")
    parts.append(f"const uint8_t fields::DEFAULTS[] ROM = {{\n{defaults}}};\n")
    return "\n".join(parts)
