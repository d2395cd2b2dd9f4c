"""MarcEdit's text form (.mrk), in which the sample catalogue is written."""

import re
from collections.abc import Iterator
from typing import BinaryIO

from .encodings.decoding import TextFile
from .marc_record import MAX_RECORD_BYTES, Damaged, Field, MarcRecord, Reading, Readings, composed, data_field

_FIELD_LINE = re.compile(r"=([0-9A-Za-z]{3})(?:[ \xa0]{1,2}|\t|$)(.*)")
_LEADER_LINE = re.compile(r"^[^\S\n]*+=(?:LDR|000)\s", re.IGNORECASE | re.MULTILINE)
_MNEMONIC = re.compile(r"\{(\w+)\}")
_LETTERS = {
    "dollar": "$", "bsol": "\\", "lcub": "{", "rcub": "}", "AElig": "Æ", "aelig": "æ", "Dstrok": "Đ", "dstrok": "đ",
    "Lstrok": "Ł", "lstrok": "ł", "OElig": "Œ", "oelig": "œ", "Ohorn": "Ơ", "ohorn": "ơ", "Ostrok": "Ø", "ostrok": "ø",
    "THORN": "Þ", "thorn": "þ", "Uhorn": "Ư", "uhorn": "ư", "eth": "ð", "inodot": "ı", "copy": "©", "phono": "℗",
    "reg": "®", "deg": "°", "flat": "♭", "sharp": "♯", "pound": "£", "plusmn": "±", "middot": "·", "iexcl": "¡",
    "iquest": "¿", "scriptl": "ℓ", "softsign": "ʹ", "hardsign": "ʺ", "mlrhring": "ʼ", "mllhring": "ʻ",
}  # fmt: skip
_ACCENTS = {
    "grave": 0x300, "acute": 0x301, "circ": 0x302, "tilde": 0x303, "macr": 0x304, "breve": 0x306, "dot": 0x307,
    "uml": 0x308, "hooka": 0x309, "ring": 0x30A, "dblac": 0x30B, "caron": 0x30C, "candra": 0x310, "commaa": 0x313,
    "rcommaa": 0x315, "rcedil": 0x31C, "dotb": 0x323, "dbldotb": 0x324, "ringb": 0x325, "commab": 0x326,
    "cedil": 0x327, "ogon": 0x328, "breveb": 0x32E, "under": 0x332, "dblunder": 0x333, "llig": 0xFE20, "rlig": 0xFE21,
    "ldbltil": 0xFE22, "rdbltil": 0xFE23,
}  # fmt: skip
_ACCENTED = re.compile(rf"((?:\{{(?:{'|'.join(_ACCENTS)})\}}){{1,5}})(\{{\w+\}}|.)")


def looks_like(head: str) -> bool:
    return _LEADER_LINE.search(head.replace("\r", "\n")) is not None


def read(file: BinaryIO, encoding: str | None = None) -> Readings:
    text_file = TextFile(file, encoding)
    for first_line, lines in _records(text_file):
        warnings: list[str] = []
        try:
            text = "\n".join(lines)
            if len(text) > MAX_RECORD_BYTES:
                raise Damaged(f"it is longer than {MAX_RECORD_BYTES:,} characters")
            record = _record(first_line, text_file.mended(text, first_line, warnings).split("\n"))
            yield Reading(f"line {first_line}", record, warnings=tuple(warnings))
        except Damaged as damage:
            yield Reading(f"line {first_line}", damage=str(damage))


def _records(file: TextFile) -> Iterator[tuple[int, list[str]]]:
    """A record runs from one leader to the next. Text above the first, such as a title, is passed over."""
    first_line, lines, size = 0, [], 0
    for number, line in file.lines():
        line = line.lstrip(" \t")
        if _LEADER_LINE.match(line) or (not lines and _FIELD_LINE.match(line)):
            if lines:
                yield first_line, lines
            first_line, lines, size = number, [line], 0
        elif lines and size <= MAX_RECORD_BYTES:
            lines.append(line)
            size += len(line) + 1
    if lines:
        yield first_line, lines


def _record(first_line: int, lines: list[str]) -> MarcRecord:
    if not _LEADER_LINE.match(lines[0]):
        raise Damaged("it does not start with =LDR")
    fields = []
    for number, line in enumerate(lines, first_line):
        if match := _FIELD_LINE.fullmatch(line):
            fields.append(_field(match[1], match[2].rstrip()))
        elif line.strip():
            raise Damaged(f"line {number} does not start with a tag such as =245")
    if sum(field.tag == "001" for field in fields) > 1 and sum(field.tag == "245" for field in fields) > 1:
        raise Damaged("it runs into another record that has no =LDR")
    return MarcRecord(fields[0].data, fields[1:])


def _field(tag: str, text: str) -> Field:
    if tag < "010" or "$" not in text or tag.upper() == "LDR":
        return Field(tag, data=_text(text.replace("\\", " ")))
    indicators, *pieces = text.split("$")
    return data_field(tag, indicators, ((piece[0], _text(piece[1:])) for piece in pieces if piece))


def _text(text: str) -> str:
    """As in MARC-8, a mnemonic accent stands before its letter."""
    if "{" in text:
        text = _ACCENTED.sub(
            lambda run: run[2] + "".join(chr(_ACCENTS[name]) for name in _MNEMONIC.findall(run[1])), text
        )
        text = _MNEMONIC.sub(lambda match: _LETTERS.get(match[1], match[0]), text)
    return composed(text)
