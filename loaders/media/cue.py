"""Cue sheets: the tracks within one or more sound files."""

import re
from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import BinaryIO

from ...media.formats import BadFile
from ...media.layout import FileLayout
from ...schema.files import Cue
from ..marc.decoding import TextFile

FRAMES_A_SECOND = 75
MAX_LINES = 100_000

_INDEX = re.compile(r"0?1\s+(\d{1,4}):([0-5]?\d):([0-6]?\d|7[0-4])")


@dataclass(slots=True)
class _Track:
    line: int
    title: str = ""
    performer: str | None = None
    timed: bool = False


def looks_like(head: str) -> bool:
    return all(re.search(rf"(^|\r)\s*{start}", head, re.I | re.M) for start in (r"FILE\s", r"TRACK\s+\d"))


def read(file: BinaryIO) -> list[FileLayout]:
    """A file is known by its name alone, and is never opened from here. A track starts at its INDEX 01."""
    text_file, disc = TextFile(file, None), None
    files: list[FileLayout] = []
    tracks: list[_Track] = []
    starts: list[tuple[FileLayout, _Track, float]] = []
    for number, line in text_file.lines():
        if number > MAX_LINES:
            raise BadFile(f"it is past the limit of {MAX_LINES:,} lines")
        command, rest = [*text_file.mended(line, number, []).split(None, 1), "", ""][:2]
        match command.upper():
            case "REM" if rest.upper().startswith("DISCNUMBER "):
                disc = _text(rest[11:])
            case "FILE":
                files.append(FileLayout(PureWindowsPath(_text(re.sub(r"\s+\w+\s*$", "", rest))).name, disc=disc))
            case "TRACK":
                tracks.append(_Track(number))
            case "TITLE" | "PERFORMER" if tracks:
                setattr(tracks[-1], command.lower(), _text(rest))
            case "INDEX" if re.match(r"0?1\s", rest):
                if not (files and tracks):
                    raise BadFile(f"line {number}: INDEX comes before FILE and TRACK")
                starts.append((files[-1], tracks[-1], _seconds(rest, number)))
                tracks[-1].timed = True
    if untimed := next((track for track in tracks if not track.timed), None):
        raise BadFile(f"line {untimed.line}: the track has no INDEX 01")
    for layout, track, start in starts:
        layout.cues.append(Cue(track.title, start, performer=track.performer))
    return [layout for layout in files if layout.cues]


def _text(argument: str) -> str:
    return argument.strip().removeprefix('"').removesuffix('"')


def _seconds(argument: str, line: int) -> float:
    if not (match := _INDEX.fullmatch(argument.strip())):
        raise BadFile(f"line {line}: {argument[:40]!r} is not an index like 01 03:25:74 (minutes, seconds, frames)")
    return round(60 * int(match[1]) + int(match[2]) + int(match[3]) / FRAMES_A_SECOND, 3)
