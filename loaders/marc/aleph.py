"""Aleph sequential: a line to a field, each starting with its record's system number."""

import re
from collections.abc import Iterator
from typing import BinaryIO

from .decoding import TextFile
from .record import MAX_RECORD_BYTES, Damaged, Field, MarcRecord, Reading, Readings, composed, data_field

_LINE = re.compile(r"(\d{9}) (\w{3})(.)(.) [A-Z](?: (.*))?")
_CONTINUATION = re.compile(r"\$\$9\^(\^?)")
_TYPES = {"MU": "cm", "SE": "as", "MP": "em", "VM": "gm", "CF": "mm", "MX": "pc", "AU": "z ", "HO": "x "}

_Lines = list[tuple[int, str]]


def looks_like(head: str) -> bool:
    return any(_LINE.fullmatch(line) for line in head.splitlines()[:20])


def read(file: BinaryIO, encoding: str | None = None) -> Readings:
    text_file = TextFile(file, encoding)
    for number, lines in _records(text_file):
        place, warnings = f"line {lines[0][0]}", []
        try:
            if sum(len(line) for _, line in lines) > MAX_RECORD_BYTES:
                raise Damaged(f"it is longer than {MAX_RECORD_BYTES:,} characters")
            mended = [(at, text_file.mended(line, at, warnings)) for at, line in lines]
            yield Reading(place, _record(number, mended), warnings=tuple(warnings))
        except Damaged as damage:
            yield Reading(place, damage=str(damage))


def _records(file: TextFile) -> Iterator[tuple[str, _Lines]]:
    number, lines, size = "", [], 0
    for at, line in file.lines():
        if line[:9].isdecimal() and line[9:10] == " " and line[:9] != number:
            if lines:
                yield number, lines
            number, lines, size = line[:9], [], 0
        if number and line.strip() and size <= MAX_RECORD_BYTES:
            lines.append((at, line))
            size += len(line)
    if lines:
        yield number, lines


def _record(number: str, lines: _Lines) -> MarcRecord:
    """FMT and DEL are Aleph's own. A record without a 001 is known by its system number."""
    own: dict[str, str] = {}
    fields: list[Field] = []
    for at, line in lines:
        match = _LINE.fullmatch(line)
        if match is None:
            raise Damaged(f"line {at} does not start with a system number, a tag and a script code")
        tag, text = match[2], match[5] or ""
        if tag in ("LDR", "FMT", "DEL"):
            own[tag] = text.replace("^", " ")
        elif (continued := _CONTINUATION.match(text)) and fields and fields[-1].tag == tag:
            fields[-1] = _continued(fields[-1], _field(tag, "", text[continued.end() :]), bool(continued[1]))
        else:
            fields.append(_field(tag, match[3] + match[4], text))
    leader = own.get("LDR") or f"00000n{_TYPES.get(own.get('FMT', '').strip(), 'am')} a2200000   4500"
    if all(field.tag != "001" for field in fields):
        fields.insert(0, Field("001", data=number))
    return MarcRecord(f"{leader[:5]}d{leader[6:]}" if "DEL" in own else leader, fields)


def _field(tag: str, indicators: str, text: str) -> Field:
    if "$$" not in text:
        return Field(tag, data=composed(text.replace("^", " ")))
    return data_field(tag, indicators, ((piece[0], composed(piece[1:])) for piece in text.split("$$")[1:] if piece))


def _continued(start: Field, rest: Field, within_a_subfield: bool) -> Field:
    """Aleph cuts a long field in two. `$$9^^` says that the cut ran through a subfield."""
    if not (within_a_subfield and start.subfields and rest.subfields):
        return start._replace(subfields=start.subfields + rest.subfields)
    code, text = start.subfields[-1]
    joined = (code, f"{text.rstrip()} {rest.subfields[0][1].lstrip()}")
    return start._replace(subfields=(*start.subfields[:-1], joined, *rest.subfields[1:]))
