"""Aleph sequential: a line to a field, each starting with its record's system number."""

import re
from collections.abc import Iterator
from typing import BinaryIO

from .encodings.decoding import TextFile
from .marc_record import MAX_RECORD_BYTES, Damaged, Field, MarcRecord, Reading, Readings, composed, data_field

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
    cuts: list[list[tuple[Field, bool]]] = []
    for at, line in lines:
        match = _LINE.fullmatch(line)
        if match is None:
            raise Damaged(f"line {at} does not start with a system number, a tag and a script code")
        tag, text = match[2], match[5] or ""
        if tag in ("LDR", "FMT", "DEL"):
            own[tag] = text.replace("^", " ")
        elif (continued := _CONTINUATION.match(text)) and cuts and cuts[-1][0][0].tag == tag:
            cuts[-1].append((_field(tag, "", text[continued.end() :]), bool(continued[1])))
        else:
            cuts.append([(_field(tag, match[3] + match[4], text), False)])
    fields = [_joined(pieces) if len(pieces) > 1 else pieces[0][0] for pieces in cuts]
    leader = own.get("LDR") or f"00000n{_TYPES.get(own.get('FMT', '').strip(), 'am')} a2200000   4500"
    if all(field.tag != "001" for field in fields):
        fields.insert(0, Field("001", data=number))
    return MarcRecord(f"{leader[:5]}d{leader[6:]}" if "DEL" in own else leader, fields)


def _field(tag: str, indicators: str, text: str) -> Field:
    if "$$" not in text:
        return Field(tag, data=composed(text.replace("^", " ")))
    return data_field(tag, indicators, ((piece[0], composed(piece[1:])) for piece in text.split("$$")[1:] if piece))


def _joined(pieces: list[tuple[Field, bool]]) -> Field:
    """Aleph cuts a long field into several. `$$9^^` says that a cut ran through a subfield, and `^` was a space."""
    subfields: list[tuple[str, list[str]]] = []
    for piece, within_a_subfield in pieces:
        for place, (code, text) in enumerate(piece.subfields):
            if within_a_subfield and subfields and not place:
                texts = subfields[-1][1]
                texts[-1:] = texts[-1].rstrip(" ^"), text.lstrip(" ^")
            else:
                if subfields and not place:
                    subfields[-1][1][-1] = subfields[-1][1][-1].rstrip("^")
                subfields.append((code, [text]))
    return pieces[0][0]._replace(subfields=tuple((code, " ".join(texts)) for code, texts in subfields))
