"""The kinds of file that can be attached, told apart by content."""

import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path, PurePath

from ..schema import zip_errors
from ..schema.errors import OpusgraphError
from ..schema.files import FileKind

HEAD_BYTES = 16_384


class BadFile(OpusgraphError):
    """A file that cannot be taken in. The message gives the cause, without the file's name."""


@dataclass(frozen=True, slots=True)
class FileFormat:
    name: str
    kind: FileKind
    media_type: str
    suffixes: tuple[str, ...]
    recognises: Callable[[bytes], object]


def _starts(pattern: bytes) -> Callable[[bytes], object]:
    return re.compile(pattern, re.DOTALL).match


def _text(pattern: str) -> Callable[[bytes], object]:
    compiled = re.compile(pattern, re.MULTILINE | re.DOTALL)

    def recognises(head: bytes) -> object:
        wide = head[:2] in (b"\xff\xfe", b"\xfe\xff")
        return compiled.search(head.decode("utf-16" if wide else "utf-8-sig", errors="replace"))

    return recognises


_SOUND, _PAGES, _NOTATION = FileKind
_MPEG_FRAME = rb"\xff[\xe2\xe3\xf2\xf3\xfa\xfb]"
_GUIDO_MUSIC = r"(?:%|\(\*|\\[a-z]|(?:[a-h_]|empty|do|re|mi|fa|sol|la|si|ti|[cdfga]is)(?![A-Za-z:]))"  # unlike JSON
_ABC = r"\A(?:%abc|(?>.*?(?:^|\r)X: *+\d*+[ \t]*+(?=[\r\n%])).*[\r\n]K:)"  # only the first X: is tried
FORMATS = (
    FileFormat("WAV", _SOUND, "audio/wav", (".wav", ".wave", ".bwf"), _starts(rb"(RIFF|RF64|BW64)....WAVE")),
    FileFormat("FLAC", _SOUND, "audio/flac", (".flac",), _starts(rb"fLaC")),
    FileFormat("MP3", _SOUND, "audio/mpeg", (".mp3",), _starts(rb"ID3|\0*" + _MPEG_FRAME)),
    FileFormat("Ogg", _SOUND, "audio/ogg", (".ogg", ".oga", ".opus"), _starts(rb"OggS")),
    FileFormat("M4A", _SOUND, "audio/mp4", (".m4a", ".m4b", ".mp4"), _starts(rb"....ftyp(?!hei|avi|mif)")),
    FileFormat("TIFF", _PAGES, "image/tiff", (".tif", ".tiff"), _starts(rb"II[*+]\0|MM\0[*+]")),
    FileFormat("JPEG", _PAGES, "image/jpeg", (".jpg", ".jpeg"), _starts(rb"\xff\xd8\xff")),
    FileFormat("PNG", _PAGES, "image/png", (".png",), _starts(rb"\x89PNG\r\n")),
    FileFormat("PDF", _PAGES, "application/pdf", (".pdf",), _starts(rb".{0,1024}?%PDF-\d")),
    FileFormat("DjVu", _PAGES, "image/vnd.djvu", (".djvu", ".djv"), _starts(rb"AT&TFORM")),
    FileFormat("MIDI", _NOTATION, "audio/midi", (".mid", ".midi", ".kar"), _starts(rb"MThd\0\0\0")),
    FileFormat("MXL", _NOTATION, "application/vnd.recordare.musicxml", (".mxl",), _starts(rb"PK\x03\x04")),
    FileFormat(
        "MusicXML",
        _NOTATION,
        "application/vnd.recordare.musicxml+xml",
        (".musicxml", ".xml"),
        _text(r"\A\s*(?=<).*<score-(part|time)wise\b"),
    ),
    FileFormat("MEI", _NOTATION, "application/mei+xml", (".mei", ".xml"), _text(r"\A\s*(?=<).*<(\w+:)?mei[\s>]")),
    FileFormat("Humdrum", _NOTATION, "text/x-humdrum", (".krn", ".kern", ".hmd"), _text(r"(^|[\t\r])\*\*kern\b")),
    FileFormat("ABC", _NOTATION, "text/vnd.abc", (".abc",), _text(_ABC)),
    FileFormat(
        "GUIDO",
        _NOTATION,
        "text/x-guido",
        (".gmn", ".guido"),
        _text(r"\A(?>\s|%[^\r\n]*+|(?>\(\*.*?\*\))|\$[^;]*+;)*+[\[{][\s\[{]*+" + _GUIDO_MUSIC),
    ),
)
BY_NAME = {one.name: one for one in FORMATS}


def recognise(head: bytes) -> FileFormat | None:
    """Any zip passes for MXL here, and a FLAC file behind an ID3 tag for MP3. `identify` looks further."""
    return next((one for one in FORMATS if one.recognises(head)), None)


def identify(path: Path, name: str) -> FileFormat:
    """`name` is what the user calls the file. A suffix that promises another format is an error."""
    with path.open("rb") as file:
        if not (head := file.read(HEAD_BYTES)):
            raise BadFile("the file is empty")
        if head.startswith(b"ID3"):
            file.seek(id3_length(head))
            head = behind if (behind := file.read(4)) == b"fLaC" else head
    found, suffix = recognise(head), PurePath(name).suffix.lower()
    if found and found.name == "MXL" and not _is_compressed_score(path):
        raise BadFile("it is a zip file, but not a whole compressed MusicXML score")
    promised = [one for one in FORMATS if suffix in one.suffixes]
    if promised and found not in promised:
        truth = f"it is {found.name}; rename it" if found else "its content is not"
        raise BadFile(f"its name says {' or '.join(one.name for one in promised)}, but {truth}")
    if found is None:
        raise BadFile(f"it is none of {', '.join(BY_NAME)}")
    return found


def id3_length(head: bytes) -> int:
    """Of the tag that `head` starts with, if any. The size is written in bytes of seven bits."""
    return 10 + sum(byte << 7 * place for place, byte in enumerate(head[9:5:-1])) if head.startswith(b"ID3") else 0


def _is_compressed_score(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return "META-INF/container.xml" in archive.namelist()
    except zip_errors.FAULTS:
        return False
