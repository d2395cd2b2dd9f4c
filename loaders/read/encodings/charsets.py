"""Which encoding a binary record is in. Leaders misstate it so often that the bytes have to decide."""

import re
from collections.abc import Callable
from typing import NamedTuple

from ..marc_record import Damaged
from . import iso5426, marc8
from .code_pages import ADVICE, WINDOWS_1252, Windows1252, is_mostly_utf8, is_western

MARC8, ISO5426 = "marc-8", "iso-5426"

_NEAR_HIGH_BYTES = re.compile(rb"(?:(?<!\x1f)[A-Za-z])?[\x80-\xff]+[ -~]?")
_CARON_OR_E_ACUTE = re.compile(rb"\xe9[dlnt]")  # `Prélude` is valid MARC-8 for `Prľude`
_ODD_SHARE = 0.25  # of a record's accents, for it to be doubted
_DOUBTED_SHARE = 0.3  # of a file's records, for all to be
_ENOUGH_RECORDS = 200


class Charset(NamedTuple):
    name: str
    decode: Callable[[bytes], str]
    looks_misread: Callable[[str], bool] | None = None

    def text(self, tag: str, raw: bytes, warnings: list[str]) -> str:
        try:
            text = self.decode(raw)
        except UnicodeDecodeError as error:
            raise Damaged(f"in field {tag}, byte {raw[error.start]:02X} is not {self.name}. {ADVICE}") from None
        except (Damaged, UnicodeError) as damage:
            raise Damaged(f"in field {tag}, {damage}. {ADVICE}") from None
        if self.looks_misread and self.looks_misread(text):
            warnings.append(f"field {tag} has odd accents when read as {self.name}. {ADVICE}")
        return text


UTF8 = Charset("UTF-8", bytes.decode)
LIBRARY_SETS = {
    MARC8: Charset("MARC-8", marc8.decode_marc8, marc8.looks_misread),
    ISO5426: Charset("ISO 5426", iso5426.decode_iso5426, iso5426.looks_misread),
}


def _named(encoding: str) -> Charset:
    return LIBRARY_SETS.get(encoding) or Charset(encoding.upper(), lambda raw: raw.decode(encoding))


class Charsets:
    """Chooses for the records of one file, and lets those that are clear speak for those that are not."""

    def __init__(self, encoding: str | None) -> None:
        self._told = _named(encoding) if encoding else None
        self._windows = Windows1252()
        self._heard = self._doubted = 0

    def hear(self, body: bytes, native: str) -> None:
        if self._heard < _ENOUGH_RECORDS and not self._told and not is_mostly_utf8(body):
            self._heard += 1
            self._doubted += _fit(body, LIBRARY_SETS[native]) is not True
            self._windows.hear(body)

    def choose(self, body: bytes, native: str, claims_utf8: bool, warnings: list[str]) -> Charset:
        """`native` is the format's own eight-bit set, which is never valid UTF-8 once it leaves ASCII."""
        if self._told:
            return self._told
        own = LIBRARY_SETS[native]
        if body.isascii():
            escaped = b"\x1b" in body or (b"&#x" in body and native == MARC8 and not claims_utf8)
            return own if escaped and (not claims_utf8 or b"\x1b(" in body or b"\x1b$" in body) else UTF8
        if is_mostly_utf8(body):
            return UTF8
        self.hear(body, native)
        fit = _fit(body, own)
        doubted = self._doubted >= _DOUBTED_SHARE * self._heard
        if (doubted or fit is None) and b"\x1b" not in body and self._takes_windows(body, doubted):
            warnings += self._windows.warnings(body)
            return _named(WINDOWS_1252)
        if claims_utf8 and fit:
            warnings.append(f"it claims to be UTF-8, but was read as {own.name}. {ADVICE}")
        return UTF8 if claims_utf8 and not fit else own

    def _takes_windows(self, body: bytes, whole_file: bool) -> bool:
        return self._windows.accepts(body) if whole_file else is_western(body)


def _fit(body: bytes, charset: Charset) -> bool | None:
    """True if the record reads well in this set, but for a slip; False if it reads oddly; None if not at all."""
    if b"\x1b" in body or b"&#x" in body:
        return True
    verdicts = [_fit_of_piece(piece + b" ", charset) for piece in _NEAR_HIGH_BYTES.findall(body)]
    odd = len(verdicts) - verdicts.count(True)
    if b"\xe2" not in body:  # languages with these carons have acute accents too
        odd += len(_CARON_OR_E_ACUTE.findall(body))
    return odd < _ODD_SHARE * len(verdicts) or (None if None in verdicts else False)


def _fit_of_piece(piece: bytes, charset: Charset) -> bool | None:
    try:
        text = charset.decode(piece)
    except Damaged:
        return None
    return not (charset.looks_misread and charset.looks_misread(text))
