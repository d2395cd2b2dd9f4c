"""MARC-in-JSON, and the older MARC-JSON with its lists of `controlfield` and `datafield`."""

import re
from typing import Any, BinaryIO

from .encodings.decoding import TextFile
from .json_cutting import JsonCutter
from .marc_record import MAX_RECORD_BYTES, Damaged, Field, MarcRecord, Reading, Readings, composed, data_field

# A record may put a few plain members, such as a database's id, before its own.
_START = re.compile(
    r'\{(?:\s*"\w{1,40}"\s*:\s*(?:"[^"\\]{0,200}"|[\w.]{1,40})\s*,){0,5}'
    r'\s*"?(?:leader|fields|controlfields?|datafields?)"?\s*:'
)
_MARC_MEMBER = re.compile(r'\b(?:leader|subfields?)"?\s*:')


def looks_like(head: str) -> bool:
    return head.lstrip().startswith(("{", "[")) and bool(_START.search(head) and _MARC_MEMBER.search(head))


def read(file: BinaryIO, encoding: str | None = None) -> Readings:
    for cut in JsonCutter(TextFile(file, encoding), _START, MAX_RECORD_BYTES).cuts():
        if stray := _MARC_MEMBER.search(cut.before):
            yield Reading(f"line {cut.line - cut.before.count(chr(10), stray.start())}", damage="its start is missing")
        try:
            if cut.damage:
                raise Damaged(cut.damage)
            yield Reading(f"line {cut.line}", _record(cut.value), warnings=cut.warnings)
        except Damaged as damage:
            yield Reading(f"line {cut.line}", damage=str(damage))


def _record(value: dict[str, Any]) -> MarcRecord:
    lists = ("fields", "controlfield", "controlfields", "datafield", "datafields")
    return MarcRecord(
        _text(value.get("leader"), "its leader"), [_field(entry) for name in lists for entry in _objects(value, name)]
    )


def _field(entry: dict[str, Any]) -> Field:
    if "tag" in entry:
        tag = _text(entry["tag"], "a tag")
        content = entry if "subfield" in entry or "subfields" in entry else entry.get("data", entry.get("value"))
    elif len(entry) == 1:
        ((tag, content),) = entry.items()
    else:
        raise Damaged("a field has no tag, or several")
    tag = tag.zfill(3) if tag.isdecimal() else tag
    if not isinstance(content, dict):
        return Field(tag, data=_text(content, f"field {tag}"))
    marks = [_text(content.get(name), f"an indicator of field {tag}") for name in ("ind", "ind1", "ind2")]
    subfields = [pair for name in ("subfields", "subfield") for one in _objects(content, name) for pair in _pairs(one)]
    return data_field(
        tag,
        marks[0] or (marks[1] or " ")[0] + (marks[2] or " ")[0],
        [
            (_text(code, f"a code in field {tag}"), _text(text, f"a subfield of field {tag}"))
            for code, text in subfields
        ],
    )


def _pairs(subfield: dict[str, Any]) -> list[tuple[Any, Any]]:
    return (
        [(subfield["code"], subfield.get("data", subfield.get("value")))] if "code" in subfield else [*subfield.items()]
    )


def _objects(parent: dict[str, Any], name: str) -> list[dict[str, Any]]:
    found = parent.get(name) or []
    if not isinstance(found, list) or not all(isinstance(one, dict) for one in found):
        raise Damaged(f"“{name}” is not a list of objects")
    return found


def _text(value: Any, what: str) -> str:
    if isinstance(value, dict | list | bool):
        raise Damaged(f"{what} is not text")
    return "" if value is None else composed(str(value))
