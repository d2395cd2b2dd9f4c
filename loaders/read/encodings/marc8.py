"""MARC-8 to Unicode, on pymarc's code tables.

pymarc's own converter turns a byte that it does not know into a space. Here that is an error.
"""

import re
import unicodedata

from pymarc.marc8_mapping import CODESETS, ODD_MAP

from ..marc_record import Damaged

_BASIC_LATIN, _ANSEL, _EAST_ASIAN = 0x42, 0x45, 0x31
_ESCAPE = re.compile(rb"\x1b(?:([gbps])|(\$[,)-]?|[(,)-])!?([\x30-\x7e]))")
_CHARACTER_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{4,6});")
_STRAY_ACCENT = re.compile(r"(?:^|[ -~])[\u031c\u0326]?[\u0300-\u0303\u0306-\u030c\u0324\u0332]")
_SUBFIELD = 0x1F
_TABLES: dict[int, dict[int, tuple[int, int]]] = CODESETS


def decode_marc8(data: bytes) -> str:
    """One field. An accent stands before its letter in MARC-8, and after it in Unicode."""
    if data.isascii() and b"\x1b" not in data:
        return _resolve_references(data.decode("ascii"))
    sets = [_BASIC_LATIN, _ANSEL]
    text: list[str] = []
    accents: list[str] = []
    at = 0
    while at < len(data):
        if data[at] == 0x1B:
            at = _switch_set(data, at, sets)
        elif data[at] == _SUBFIELD:  # its code is ASCII whatever set is in force
            text += [*accents, data[at : at + 2].decode("latin-1")]
            accents, at = [], at + 2
        else:
            character, combining, at = _character(data, at, sets)
            if combining:
                accents.append(character)
            else:
                text += [character, *accents]
                accents = []
    return _resolve_references("".join(text + accents))


def looks_misread(text: str) -> bool:
    """Latin-1 read as MARC-8 puts accents on letters that never take them."""
    return not text.isascii() and _STRAY_ACCENT.search(unicodedata.normalize("NFC", text)) is not None


def _switch_set(data: bytes, at: int, sets: list[int]) -> int:
    escape = _ESCAPE.match(data, at)
    chosen = escape and (_BASIC_LATIN if escape[1] == b"s" else ord(escape[1] or escape[3]))
    if not escape or not chosen or chosen not in _TABLES:
        raise Damaged(f"{data[at : at + 3].hex(' ').upper()} is not a MARC-8 escape sequence")
    sets[1 if escape[2] and escape[2][-1:] in b")-" else 0] = chosen
    return escape.end()


def _character(data: bytes, at: int, sets: list[int]) -> tuple[str, bool, int]:
    byte = data[at]
    if byte <= 0x20:
        return chr(byte), False, at + 1
    code_set = _ANSEL if 0x80 <= byte < 0xA0 else sets[byte >= 0x80]
    width = 3 if code_set == _EAST_ASIAN else 1
    code, table = int.from_bytes(data[at : at + width]), _TABLES[code_set]
    # A set may be called into either half of the byte range, and is tabled in only one.
    entry = table.get(code) or table.get(code ^ int.from_bytes(b"\x80" * width))
    if entry is None and code not in ODD_MAP:
        raise Damaged(f"{data[at : at + width].hex(' ').upper()} is not a MARC-8 character")
    point, combining = entry or (ODD_MAP[code], 0)
    return chr(point), bool(combining), at + width


def _resolve_references(text: str) -> str:
    """`&#x0152;` is how MARC-8 carries a character that it lacks."""

    def character(match: re.Match[str]) -> str:
        point = int(match[1], 16)
        return match[0] if point < 0x20 or point > 0x10FFFF or 0xD800 <= point <= 0xDFFF else chr(point)

    return _CHARACTER_REFERENCE.sub(character, text) if "&#x" in text else text
