"""Opening a text file in the encoding that it marks or declares."""

import codecs
import io
import re
from typing import BinaryIO, TextIO

from .record import Damaged

HEAD_BYTES = 1 << 17

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARATION = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)")
_UNDECODED = re.compile("[\ud800-\udfff]")


def detect_encoding(head: bytes) -> str:
    """A byte-order mark outranks a declaration, which editors leave as it was when they save in another encoding."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    if re.match(rb"(?:[^\0]\0){4}", head):
        return "utf-16-le"
    if re.match(rb"(?:\0[^\0]){4}", head):
        return "utf-16-be"
    declared = _DECLARATION.match(head)
    name = text_codec(declared[1].decode()) if declared else None
    if name in ("iso8859-1", "ascii"):
        return "cp1252" if name != "ascii" else "utf-8"
    # A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    return name if name and not name.startswith(("utf-16", "utf-32")) else "utf-8"


def text_codec(name: str) -> str | None:
    """Python's name for a text encoding, or None if it knows no such thing."""
    try:
        "x".encode(name)
    except (LookupError, ValueError):
        return None
    return codecs.lookup(name).name


def head_text(head: bytes) -> str:
    return head.decode(detect_encoding(head), errors="replace")


def open_text(file: BinaryIO, encoding: str | None) -> TextIO:
    """Bytes that do not decode are kept as surrogates, so that they spoil one record and not the file."""
    head = file.read(HEAD_BYTES)
    file.seek(0)
    marked = head.startswith(tuple(mark for mark, _ in _MARKS))
    name = (encoding and not marked and text_codec(encoding)) or detect_encoding(head)
    wide = name.startswith(("utf-16", "utf-32"))
    return io.TextIOWrapper(file, name, errors="replace" if wide else "surrogateescape")


def refuse_undecoded(text: str, encoding: str, first_line: int) -> None:
    if not text.isascii() and (bad := _UNDECODED.search(text)):
        line = first_line + text.count("\n", 0, bad.start())
        raise Damaged(
            f"byte {ord(bad[0]) & 0xFF:02X} on line {line} is not {encoding.upper()}. "
            "If the file is in another encoding, name it with --encoding"
        )
