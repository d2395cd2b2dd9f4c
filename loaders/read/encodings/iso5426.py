"""ISO 5426, the extended Latin set of UNIMARC and MAB2. As in MARC-8, an accent stands before its letter."""

import re
import unicodedata

from ..marc_record import Damaged

_SPACING = {
    0x88: "\x98", 0x89: "\x9c",  # around the words that sorting skips
    **dict(zip(range(0xA0, 0xB3), "\xa0¡„£$¥†§′‘“«♭©℗®ʻʼ‚", strict=True)),
    **dict(zip(range(0xB6, 0xC0), "‡·″’”»♯ʹʺ¿", strict=True)),
    **dict(zip(bytes.fromhex("e1 e2 e6 e8 e9 ea ec"), "ÆĐĲŁØŒÞ", strict=True)),
    **dict(zip(bytes.fromhex("f1 f2 f3 f5 f6 f8 f9 fa fb fc"), "æđðıĳłøœßþ", strict=True)),
}  # fmt: skip
_ACCENTS = {
    0xC0: 0x309, 0xC1: 0x300, 0xC2: 0x301, 0xC3: 0x302, 0xC4: 0x303, 0xC5: 0x304, 0xC6: 0x306, 0xC7: 0x307,
    0xC8: 0x308, 0xC9: 0x308, 0xCA: 0x30A, 0xCB: 0x315, 0xCC: 0x313, 0xCD: 0x30B, 0xCE: 0x31B, 0xCF: 0x30C,
    0xD0: 0x327, 0xD1: 0x31C, 0xD2: 0x326, 0xD3: 0x328, 0xD4: 0x325, 0xD5: 0x32E, 0xD6: 0x323, 0xD7: 0x324,
    0xD8: 0x332, 0xD9: 0x333, 0xDA: 0x329, 0xDB: 0x32D, 0xDD: 0xFE20, 0xDE: 0xFE21, 0xDF: 0xFE23,
}  # fmt: skip
_TABLE = _SPACING | {byte: chr(point) for byte, point in _ACCENTS.items()}
_UNKNOWN = re.compile(b"[^\\x00-\\x1a\\x1c-\\x7f%s]" % bytes(_TABLE))
_ACCENTED = re.compile(b"([%s]{1,5})([^\\x00-\\x1f])" % bytes(_ACCENTS))
_MISREAD = re.compile(r"(?<!\x1f)[a-z][ÆĐĲŁØŒÞ]|[ĳþ]|(?:^|[ -~])[\u0300-\u0303\u0306-\u030c\u0323-\u0332]")


def decode_iso5426(data: bytes) -> str:
    if unknown := _UNKNOWN.search(data):
        raise Damaged(f"{unknown[0].hex().upper()} is not an ISO 5426 character")
    return _ACCENTED.sub(rb"\2\1", data).decode("latin-1").translate(_TABLE)


def looks_misread(text: str) -> bool:
    """Latin-1 read as ISO 5426 has `Ø` for `é`, and `þ` for `ü`."""
    return not text.isascii() and _MISREAD.search(unicodedata.normalize("NFC", text)) is not None
