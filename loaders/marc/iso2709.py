"""MARC's binary exchange format. Records are cut at their terminators, so one bad length loses no neighbour."""

import re
from collections.abc import Callable, Iterator
from typing import BinaryIO

from .marc8 import decode_marc8, looks_misread
from .record import (
    LEADER_LENGTH,
    MAX_RECORD_BYTES,
    Damaged,
    Field,
    MarcRecord,
    Reading,
    Readings,
    composed,
    data_field,
    refuse_unimarc,
)

MARC8 = "marc-8"

_END_OF_RECORD, _END_OF_FIELD, _SUBFIELD = b"\x1d", b"\x1e", "\x1f"
_ENTRY_LENGTH = 12
_BLOCK = 1 << 18
_PADDING = b" \t\r\n\x00\x1a\xef\xbb\xbf"
_DIRECTORY = re.compile(rb"(?:[0-9A-Za-z]{3}\d{9})+")
_LEADER = rb"\d{5}[^\d\x1d-\x1f]{2}[^\x1d-\x1f]{5}\d{5}[^\x1d-\x1f]{7}"
_RECORD_START = re.compile(rb"(?=" + _LEADER + _DIRECTORY.pattern + rb"\x1e)")
_ENCODING_ADVICE = "If the file is in another encoding, name it with --encoding"


def looks_like(head: bytes) -> bool:
    """Any sound leader and directory will do, since the first record may be the damaged one."""
    return _END_OF_FIELD in head and bool(re.match(rb"\s*\d{5}[a-z ]{2}", head) or _RECORD_START.search(head))


def read(file: BinaryIO, encoding: str | None = None) -> Readings:
    for offset, data, terminated in _cut(file):
        reading = _reading(offset, data, terminated, encoding)
        if (reading.record is None or reading.warnings) and (start := _swallowed_record(data)):
            yield _reading(offset, data[:start].rstrip(b"\r\n"), False, encoding)
            reading = _reading(offset + start, data[start:], terminated, encoding)
        yield reading


def _cut(file: BinaryIO) -> Iterator[tuple[int, bytes, bool]]:
    offset, rest, dropped = 0, b"", 0
    while block := file.read(_BLOCK):
        *records, rest = (rest + block).split(_END_OF_RECORD)
        for data in records:
            if stripped := data.lstrip(_PADDING):
                yield offset + len(data) - len(stripped), stripped, True
            offset, dropped = offset + len(data) + dropped + 1, 0
        if len(rest) > MAX_RECORD_BYTES:  # enough is kept for the record to be refused as too long
            rest, dropped = rest[: MAX_RECORD_BYTES + 1], dropped + len(rest) - MAX_RECORD_BYTES - 1
    if stripped := rest.lstrip(_PADDING):
        yield offset + len(rest) - len(stripped), stripped.rstrip(b"\r\n\x00\x1a"), False


def _swallowed_record(data: bytes) -> int | None:
    """A record that was cut short has no terminator, and so runs into the next. This finds where that begins."""
    for match in _RECORD_START.finditer(data, max(1, len(data) - 99_999)):
        start = match.start()
        length, base = int(data[start : start + 5]), int(data[start + 12 : start + 17])
        if (length, base) == (len(data) - start + 1, data.find(_END_OF_FIELD, start) - start + 1):
            return start
    return None


def _reading(offset: int, data: bytes, terminated: bool, encoding: str | None) -> Reading:
    place, warnings = f"byte {offset}", []
    try:
        raw_fields = _raw_fields(data, terminated, warnings)
        refuse_unimarc({tag for tag, _ in raw_fields})  # before its encoding, which is not MARC 21's, can mislead
        decode = _decoder(data, encoding)
        fields = [_field(tag, raw, decode, warnings) for tag, raw in raw_fields]
        leader = "".join(chr(byte) if 0x20 <= byte < 0x7F else " " for byte in data[:LEADER_LENGTH])
        return Reading(place, MarcRecord(leader, fields), warnings=tuple(dict.fromkeys(warnings)))
    except Damaged as damage:
        return Reading(place, damage=str(damage))


def _raw_fields(data: bytes, terminated: bool, warnings: list[str]) -> list[tuple[str, bytes]]:
    if len(data) > MAX_RECORD_BYTES:
        raise Damaged(f"it is longer than {MAX_RECORD_BYTES:,} bytes")
    if not data[:5].isdigit():
        raise Damaged(f"its leader starts with {data[:5].decode('latin-1')!r}, not with the record's length")
    if not terminated and len(data) + 1 < int(data[:5]):
        raise Damaged(f"it is cut short after {len(data)} of its {int(data[:5])} bytes")
    base = data.find(_END_OF_FIELD) + 1
    if not data[12:17].isdigit() or int(data[12:17]) != base:
        raise Damaged("the base address in its leader does not point to the end of its directory")
    directory = data[LEADER_LENGTH : base - 1]
    if not _DIRECTORY.fullmatch(directory):
        raise Damaged("its directory is garbled")
    entries = [directory[at : at + _ENTRY_LENGTH].decode() for at in range(0, len(directory), _ENTRY_LENGTH)]
    fields = [data[base + int(entry[7:]) : base + int(entry[7:]) + int(entry[3:7])] for entry in entries]
    wrong = [
        entry for entry, raw in zip(entries, fields, strict=True) if raw.find(_END_OF_FIELD) != int(entry[3:7]) - 1
    ]
    if wrong:
        fields = _fields_by_terminator(data[base:], entries, wrong[0][:3])
        warnings.append("its directory counts characters, not bytes; the fields were read by their terminators")
    elif int(data[:5]) != len(data) + 1:
        warnings.append(f"its leader gives the length {int(data[:5])}, but it has {len(data) + 1} bytes")
    return [(entry[:3], raw[:-1]) for entry, raw in zip(entries, fields, strict=True)]


def _fields_by_terminator(body: bytes, entries: list[str], first_wrong: str) -> list[bytes]:
    """Converting a file to UTF-8 as if it were text keeps each field whole and each length in characters."""
    fields = [raw + _END_OF_FIELD for raw in body.split(_END_OF_FIELD)[:-1]]
    if [len(raw.decode(errors="replace")) for raw in fields] != [int(entry[3:7]) for entry in entries]:
        raise Damaged(f"its directory does not match its data at field {first_wrong}")
    return fields


def _decoder(data: bytes, encoding: str | None) -> Callable[[bytes], str]:
    """Leader/09 says UTF-8 or MARC-8. Many exports leave it blank on UTF-8, which real MARC-8 is never valid as."""
    if encoding == MARC8:
        return decode_marc8
    if encoding:
        return lambda raw: raw.decode(encoding)
    body = data[LEADER_LENGTH:]
    if body.isascii() and b"\x1b" not in body and b"&#x" not in body:  # the same in both
        return bytes.decode
    if data[9:10] == b"a" or (not body.isascii() and b"\xef\xbf\xbd" not in body.decode(errors="replace").encode()):
        return bytes.decode
    return decode_marc8


def _field(tag: str, raw: bytes, decode: Callable[[bytes], str], warnings: list[str]) -> Field:
    try:
        text = decode(raw)
    except UnicodeDecodeError as error:
        cause = f"byte {raw[error.start]:02X} is not {error.encoding.upper()}"
        raise Damaged(f"in field {tag}, {cause}. {_ENCODING_ADVICE}") from None
    except Damaged as damage:
        raise Damaged(f"in field {tag}, {damage}. {_ENCODING_ADVICE}") from None
    if decode is decode_marc8 and looks_misread(text):
        warnings.append(f"field {tag} has odd accents when read as MARC-8. {_ENCODING_ADVICE}")
    if tag < "010" or _SUBFIELD not in text:
        return Field(tag, data=composed(text))
    indicators, *pieces = text.split(_SUBFIELD)
    if text.isascii():
        return data_field(tag, indicators, [(piece[0], piece[1:]) for piece in pieces if piece])
    return data_field(tag, indicators, [(piece[0], composed(piece[1:])) for piece in pieces if piece])
