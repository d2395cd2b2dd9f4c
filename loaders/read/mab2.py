"""MAB2's three serialisations: tape (with MARC's terminators), diskette (a line to a field) and MABxml.

A MAB2 record is held as a `MarcRecord` of its own tags, and its leader says what it is.
"""

import re
from collections.abc import Iterator
from typing import BinaryIO

from lxml import etree

from .encodings.charsets import ISO5426, Charsets
from .encodings.decoding import as_narrow
from .iso2709 import cut_records
from .marc_record import LEADER_LENGTH, MAX_RECORD_BYTES, Damaged, Field, MarcRecord, Reading, Readings, composed
from .xml_cutting import local_name

_START = re.compile(r"(?:\A\s*|^### |\x1d[ \t\n]*)[^\x1d\x1e\n]{6}M2\.0", re.MULTILINE)
_TAPE_RECORD = re.compile(rb"(?<=\n)(?=.{6}M2\.0)")
_FIELD = re.compile(rb"(\d{3})([a-z0-9 ]|$)(.*)", re.DOTALL)
_MARKUP = {"tf": ("‡", ""), "ns": ("\x98", "\x9c"), "stw": ("{", "}")}

_Raw = tuple[str, bytes, list[bytes]]  # a record's place, its leader and its fields


def looks_like(head: str) -> bool:
    return _START.search(head.replace("\r", "\n")) is not None


def is_mab2(record: MarcRecord) -> bool:
    return record.leader[6:10].upper() == "M2.0"


def read(file: BinaryIO, encoding: str | None = None) -> Readings:
    file, head = as_narrow(file)
    charsets = Charsets(encoding)
    for record in re.split(rb"\x1d|### ", head):
        charsets.hear(record, ISO5426)
    for place, leader, fields in (_tape if b"\x1e" in head else _diskette)(file):
        warnings: list[str] = []
        try:
            yield Reading(place, _record(leader, fields, charsets, warnings), warnings=tuple(dict.fromkeys(warnings)))
        except Damaged as damage:
            yield Reading(place, damage=str(damage))


def from_xml(element: etree._Element) -> MarcRecord:
    leader = f"00000{(element.get('status') or 'n')[0]}M2.01200024      {(element.get('typ') or 'h')[0]}"
    return MarcRecord(leader, [_field(one.get("nr", ""), one.get("ind") or " ", _flattened(one)) for one in element])


def _flattened(field: etree._Element) -> str:
    text = ""
    for event, element in etree.iterwalk(field, events=("start", "end")):
        name = local_name(element)
        opening, closing = (f"\x1f{element.get('code', ' ')}", "") if name == "uf" else _MARKUP.get(name, ("", ""))
        if event == "start":
            text += opening + (element.text or "")
        elif element is not field:
            text += closing + (element.tail or "")
    return re.sub(r"(?<![ \t])[ \t]*+\n[ \t\n]*", " ", text)  # line ends are a pretty-printer's


def _tape(file: BinaryIO) -> Iterator[_Raw]:
    for offset, data, _ in cut_records(file):
        for record in _TAPE_RECORD.split(data):  # one without its terminator runs into the next
            yield f"byte {offset}", record[:LEADER_LENGTH], record[LEADER_LENGTH:].split(b"\x1e")
            offset += len(record)


def _diskette(file: BinaryIO) -> Iterator[_Raw]:
    record: _Raw | None = None
    size = 0
    lines = (line for block in iter(lambda: file.readline(MAX_RECORD_BYTES + 1), b"") for line in block.splitlines())
    for number, line in enumerate(lines, 1):
        if (line := line.removeprefix(b"\xef\xbb\xbf")).startswith(b"###"):
            yield from filter(None, [record])
            record, size = (f"line {number}", line[4:], []), 0
        elif record and size <= MAX_RECORD_BYTES:
            record[2].append(line)
            size += len(line) + 1
    yield from filter(None, [record])


def _record(leader: bytes, raw_fields: list[bytes], charsets: Charsets, warnings: list[str]) -> MarcRecord:
    body = b"\x1e".join(raw_fields)
    if len(body) + 2 * LEADER_LENGTH > MAX_RECORD_BYTES:
        raise Damaged(f"it is longer than {MAX_RECORD_BYTES:,} bytes")
    if not re.fullmatch(rb"\d{5}[a-z ]M2\.0[ -~]{14}", leader.rstrip()):
        raise Damaged(f"its leader, {leader[:LEADER_LENGTH].decode('latin-1')!r}, is not a MAB2 leader")
    charset, fields = charsets.choose(body, ISO5426, False, warnings), []
    for raw in raw_fields:
        if match := _FIELD.match(raw):
            tag = match[1].decode()
            fields.append(_field(tag, match[2].decode() or " ", charset.text(tag, match[3], warnings)))
        elif raw.strip(b" \t\r\n\x1a"):
            raise Damaged(f"a field starts with {raw[:4].decode('latin-1')!r}, not with a tag and an indicator")
    return MarcRecord(leader.rstrip().decode(), fields)


def _field(tag: str, indicator: str, text: str) -> Field:
    """Some programs write the diskette form with `$` before each subfield."""
    data, *pieces = composed(text).split("$" if re.match(r"\$[a-z]", text) and "\x1f" not in text else "\x1f")
    return Field(tag, indicator, tuple((piece[0], piece[1:].rstrip()) for piece in pieces if piece), data.strip())
