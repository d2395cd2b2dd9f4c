"""Cue sheets: the tracks within one or more sound files."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import BinaryIO

from ...media.formats import BadFile
from ...media.layout import FileLayout
from ...schema.files import Cue
from ..read.encodings.decoding import TextFile

FRAMES_A_SECOND = 75
MAX_LINES = 100_000

_INDEX = re.compile(r"0?1\s+(\d{1,4}):([0-5]?\d):([0-6]?\d|7[0-4])")


@dataclass(slots=True)
class _Track:
    line: int
    title: str = ""
    performer: str | None = None
    file: FileLayout | None = None
    start: float = 0


def looks_like(head: str) -> bool:
    lines = head.replace("\r", "\n")
    return all(re.search(rf"^[^\S\n]*+{start}", lines, re.I | re.M) for start in (r"FILE\s", r"TRACK\s+\d"))


def read(file: BinaryIO) -> list[FileLayout]:
    """A file is known by its name alone, and is never opened from here. A track starts at its INDEX 01."""
    disc, layout = None, None
    tracks: list[_Track] = []
    for number, command, rest in _commands(file):
        match command:
            case "REM" if rest.upper().startswith("DISCNUMBER "):
                disc = _text(rest[11:])
            case "FILE":
                layout = FileLayout(PureWindowsPath(_text(re.sub(r"\s\w+$", "", rest.strip()))).name, disc=disc)
            case "TRACK":
                tracks.append(_Track(number))
            case "TITLE" | "PERFORMER" if tracks:
                setattr(tracks[-1], command.lower(), _text(rest))
            case "INDEX" if tracks and re.match(r"0?1\s", rest):
                tracks[-1].file, tracks[-1].start = layout, _seconds(rest, number)
    return _files_of(tracks)


def _commands(file: BinaryIO) -> Iterator[tuple[int, str, str]]:
    text_file = TextFile(file, None)
    for number, line in text_file.lines():
        if number > MAX_LINES:
            raise BadFile(f"it is past the limit of {MAX_LINES:,} lines")
        command, rest = [*text_file.mended(line, number, []).split(None, 1), "", ""][:2]
        yield number, command.upper(), rest


def _files_of(tracks: list[_Track]) -> list[FileLayout]:
    files: list[FileLayout] = []
    for track in tracks:
        if track.file is None:
            raise BadFile(f"line {track.line}: the track has no INDEX 01 under a FILE")
        files += [] if track.file.cues else [track.file]
        track.file.cues.append(Cue(track.title, track.start, performer=track.performer))
    return files


def _text(argument: str) -> str:
    return argument.strip().removeprefix('"').removesuffix('"')


def _seconds(argument: str, line: int) -> float:
    if not (match := _INDEX.fullmatch(argument.strip())):
        raise BadFile(f"line {line}: {argument[:40]!r} is not an index like 01 03:25:74 (minutes, seconds, frames)")
    return round(60 * int(match[1]) + int(match[2]) + int(match[3]) / FRAMES_A_SECOND, 3)
