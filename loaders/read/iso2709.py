"""MARC's binary exchange format. Records are cut at their terminators, so one bad length loses no neighbour."""

import re
from collections.abc import Iterator
from typing import BinaryIO

from .encodings.charsets import ISO5426, LIBRARY_SETS, MARC8, Charset, Charsets
from .encodings.decoding import as_narrow
from .marc_record import (
    LEADER_LENGTH,
    MAX_RECORD_BYTES,
    Damaged,
    Field,
    Reading,
    Readings,
    composed_record,
    data_field,
)

_END_OF_RECORD, _END_OF_FIELD, _SUBFIELD = b"\x1d", b"\x1e", "\x1f"
_ENTRY = re.compile("(...)(....)(.....)")  # tag, length and start
_PRINTABLE = bytes(byte if 0x20 <= byte < 0x7F else 0x20 for byte in range(256))
_BLOCK = 1 << 18
_PADDING = b" \t\r\n\x00\x1a\xef\xbb\xbf"
_DIRECTORY = re.compile(rb"(?:[0-9A-Za-z]{3}\d{9})+")
_LEADER = rb"\d{5}[^\d\x1d-\x1f]{2}[^\x1d-\x1f]{5}\d{5}[^\x1d-\x1f]{7}"
_RECORD_START = re.compile(rb"(?=" + _LEADER + _DIRECTORY.pattern + rb"\x1e)")
_FILE_START = re.compile(rb"\s*\d{5}(?:[a-z ]{2}|.{15}4500\d{12})")
_LONGEST_STATED = 99_999
_UNIMARC_CODED_DATA = re.compile(rb"\x1e  \x1fa\d{8}[a-z|][^\x1e\x1f]{13,27}\x1e")  # field 100


def looks_like(head: bytes) -> bool:
    """Any sound leader and directory will do, since the first record may be the damaged one."""
    return _END_OF_FIELD in head and bool(_FILE_START.match(head) or _RECORD_START.search(head))


def read(file: BinaryIO, encoding: str | None = None) -> Readings:
    file, head = as_narrow(file)
    charsets = Charsets(encoding)
    for data in head.split(_END_OF_RECORD):
        charsets.hear(data[LEADER_LENGTH:], _native_set(data))
    for offset, data, terminated in cut_records(file):
        reading = _reading(offset, data, terminated, charsets)
        if (reading.record is None or reading.warnings) and (start := _swallowed_record(data)):
            yield _reading(offset, data[:start].rstrip(b"\r\n"), False, charsets)
            reading = _reading(offset + start, data[start:], terminated, charsets)
        yield reading


def cut_records(file: BinaryIO) -> Iterator[tuple[int, bytes, bool]]:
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
    for match in _RECORD_START.finditer(data, max(1, len(data) - _LONGEST_STATED)):
        start = match.start()
        length, base = int(data[start : start + 5]), int(data[start + 12 : start + 17])
        if (length, base) == (len(data) - start + 1, data.find(_END_OF_FIELD, start) - start + 1):
            return start
    return None


def _reading(offset: int, data: bytes, terminated: bool, charsets: Charsets) -> Reading:
    place, warnings = f"byte {offset}", []
    try:
        data = _with_plain_leader(data, warnings)
        raw_fields = _raw_fields(data, terminated, warnings)
        charset = charsets.choose(data[LEADER_LENGTH:], _native_set(data), data[9:10] == b"a", warnings)
        fields = [_field(tag, raw, charset, warnings) for tag, raw in raw_fields]
        leader = data[:LEADER_LENGTH].translate(_PRINTABLE).decode()
        record = composed_record(leader, fields)
        if charset in LIBRARY_SETS.values():  # these have no composed letters, so their form says nothing
            record.decomposed = ()
        return Reading(place, record, warnings=tuple(dict.fromkeys(warnings)))
    except Damaged as damage:
        return Reading(place, damage=str(damage))


def _with_plain_leader(data: bytes, warnings: list[str]) -> bytes:
    """A stray byte in the leader becomes two or three when the file is converted to UTF-8, and shifts all after it."""
    leader = data[: 4 * LEADER_LENGTH].decode(errors="surrogateescape")[:LEADER_LENGTH]
    length = len(leader.encode(errors="surrogateescape"))
    directory = length > LEADER_LENGTH and _DIRECTORY.fullmatch(data, length, max(0, data.find(_END_OF_FIELD)))
    if not directory:
        return data
    warnings.append("its leader has characters that do not belong there; they were read as spaces")
    plain, rest = re.sub(r"[^ -~]", " ", leader).encode(), data[length:]
    size, base = min(LEADER_LENGTH + len(rest) + 1, _LONGEST_STATED), LEADER_LENGTH + len(directory[0]) + 1
    return b"%05d%s%05d%s%s" % (size, plain[5:12], base, plain[17:], rest)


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
    entries = [(tag, int(length), base + int(start)) for tag, length, start in _ENTRY.findall(directory.decode())]
    fields = [data[start : start + length] for _, length, start in entries]
    wrong = [one[0] for one, raw in zip(entries, fields, strict=True) if raw.find(_END_OF_FIELD) != one[1] - 1]
    if wrong:
        fields = _fields_by_terminator(data[base:], entries, wrong[0])
        warnings.append("its directory gives wrong lengths; the fields were read by their terminators")
    elif sum(map(len, fields)) > MAX_RECORD_BYTES:  # many entries may point to one field
        raise Damaged(f"its directory makes it longer than {MAX_RECORD_BYTES:,} bytes")
    elif int(data[:5]) != len(data) + 1:
        warnings.append(f"its leader gives the length {int(data[:5])}, but it has {len(data) + 1} bytes")
    return [(entry[0], raw[:-1]) for entry, raw in zip(entries, fields, strict=True)]


def _fields_by_terminator(body: bytes, entries: list[tuple[str, int, int]], first_wrong: str) -> list[bytes]:
    """Two things spoil a directory and leave each field whole: saving the file in another encoding, which changes
    the length of fields with accents, and a field or record too long for the digits that it is given.
    """
    fields = [raw + _END_OF_FIELD for raw in body.split(_END_OF_FIELD)[:-1]]
    if len(fields) != len(entries) or any(
        len(raw) != length and raw.isascii() and len(raw) < 10_000
        for (_, length, _), raw in zip(entries, fields, strict=True)
    ):
        raise Damaged(f"its directory does not match its data at field {first_wrong}")
    return fields


def _native_set(data: bytes) -> str:
    return ISO5426 if _UNIMARC_CODED_DATA.search(data) else MARC8


def _field(tag: str, raw: bytes, charset: Charset, warnings: list[str]) -> Field:
    text = charset.text(tag, raw, warnings)
    if tag < "010" or _SUBFIELD not in text:
        return Field(tag, data=text)
    indicators, *pieces = text.split(_SUBFIELD)
    return data_field(tag, indicators, [(piece[0], piece[1:]) for piece in pieces if piece])
