"""Opening a text file in the encoding that it marks or declares."""

import codecs
import io
import re
from collections.abc import Iterator
from typing import Any, BinaryIO, TextIO

from ..marc_record import MAX_RECORD_BYTES, Damaged
from .code_pages import ADVICE, WINDOWS_1252, Windows1252, is_mostly_utf8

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
_NOT_FOR_FILES = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7")
_KEPT = "opusgraph-surrogates"


def _keep_undecoded(error: Any) -> tuple[str, int]:
    """As `surrogateescape`, which gives up where a faulty sequence starts with ASCII, as in ISO 2022."""
    return "".join(chr(0xDC00 + byte) for byte in error.object[error.start : error.end]), error.end


codecs.register_error(_KEPT, _keep_undecoded)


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
    if not head.isascii() and is_mostly_utf8(head):
        return "utf-8"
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
    return None if (known := codecs.lookup(name).name) in _NOT_FOR_FILES else known


def head_text(head: bytes) -> str:
    return head.decode(detect_encoding(head), errors="replace")


def open_text(file: BinaryIO, encoding: str | None) -> TextIO:
    """Bytes that do not decode are kept as surrogates, so that they spoil one record and not the file."""
    head = file.read(HEAD_BYTES)
    file.seek(0)
    marked = head.startswith(tuple(mark for mark, _ in _MARKS))
    name = (encoding and not marked and text_codec(encoding)) or detect_encoding(head)
    wide = name.startswith(("utf-16", "utf-32"))
    if name in ("utf-16", "utf-32") and not marked:  # Python's readers of these insist on a mark
        name += "-be" if head.startswith(b"\0") else "-le"
    return io.TextIOWrapper(file, name, errors="replace" if wide else "surrogateescape" if name == "utf-8" else _KEPT)


class TextFile:
    """A file of records as text. One that marks no encoding is UTF-8, or else Windows-1252 if it reads as that."""

    def __init__(self, file: BinaryIO, encoding: str | None) -> None:
        head = file.read(HEAD_BYTES)
        file.seek(0)
        self.stream = open_text(file, encoding)
        self._windows = Windows1252() if self.stream.encoding == "utf-8" and not text_codec(encoding or "") else None
        if self._windows and not is_mostly_utf8(head):
            self._windows.hear(head)

    def lines(self) -> Iterator[tuple[int, str]]:
        lines = iter(lambda: self.stream.readline(MAX_RECORD_BYTES + 1), "")
        return enumerate((line.rstrip("\n\x1a").lstrip("\ufeff") for line in lines), 1)

    def mended(self, text: str, first_line: int, warnings: list[str]) -> str:
        """Some text of `stream`, without the bytes that did not decode. Raises `Damaged` if they stay unreadable."""
        if self._windows and not text.isascii() and _UNDECODED.search(text):
            data = text.encode(errors="surrogateescape")
            if not is_mostly_utf8(data) and self._windows.accepts(data):
                warnings += self._windows.warnings(data)
                return data.decode(WINDOWS_1252)
        refuse_undecoded(text, self.stream.encoding, first_line)
        return text


def refuse_undecoded(text: str, encoding: str, first_line: int) -> None:
    if not text.isascii() and (bad := _UNDECODED.search(text)):
        line, name = first_line + text.count("\n", 0, bad.start()), encoding.upper().removesuffix("-SIG")
        raise Damaged(f"byte {ord(bad[0]) & 0xFF:02X} on line {line} is not {name}. {ADVICE}")


def as_narrow(file: BinaryIO) -> tuple[BinaryIO, bytes]:
    """A binary format that a text editor has saved as UTF-16, as UTF-8 again; and the first bytes of that."""
    head = file.read(HEAD_BYTES)
    file.seek(0)
    name = detect_encoding(head)
    if not name.startswith(("utf-16", "utf-32")):
        return file, head
    return io.BufferedReader(_Narrowed(file, name)), head_text(head).encode()


class _Narrowed(io.RawIOBase):
    def __init__(self, file: BinaryIO, encoding: str) -> None:
        self._file, self._decoder = file, codecs.getincrementaldecoder(encoding)("replace")
        self._waiting = b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while not self._waiting and (block := self._file.read(HEAD_BYTES)):
            self._waiting = self._decoder.decode(block).encode()
        size = min(len(buffer), len(self._waiting))
        buffer[:size], self._waiting = self._waiting[:size], self._waiting[size:]
        return size
