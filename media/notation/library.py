"""What the rest of opusgraph asks of an encoded score.

Verovio and music21 work in a child process with limits of time and memory, since a strange file can crash, hang or
swell them.
"""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

import msgspec

from ...schema.child_processes import PYTHON, run
from ...schema.files import FileKind, StoredFile
from ..examined import Examined, Tags
from ..extra import needing_extra
from ..formats import BadFile
from ..storage import MediaStorage
from .score import Score

MAX_SECONDS = 300
MAX_BYTES = 3_000_000_000
WIDTHS = {"wide": 2100, "narrow": 1200}  # of an engraved page, in tenths of a millimetre

_NOTES = "notes-1.json"  # raise the number when the same file would give other notes


class Reading(msgspec.Struct):
    scores: list[Score]
    tags: list[Tags]
    warnings: list[str]


def examine(path: Path, format: str) -> Examined:
    data = _work("read", path, format)
    reading = msgspec.json.decode(data, type=Reading)
    measures = sum(len({measure.id for measure in score.measures}) for score in reading.scores)
    file = StoredFile(kind=FileKind.NOTATION, format=format, pieces=len(reading.scores), measures=measures)
    return Examined(file, tuple(reading.tags), tuple(reading.warnings), {_NOTES: data})


def read(path: Path, format: str) -> Reading:
    """For a file that is not kept."""
    return msgspec.json.decode(_work("read", path, format), type=Reading)


def scores(storage: MediaStorage, file: StoredFile) -> list[Score]:
    """One for each piece. A tune that could not be read keeps its place, with no notes."""
    return msgspec.json.decode(_kept(storage, file, _NOTES, "read").read_bytes(), type=Reading).scores


def engraved(storage: MediaStorage, file: StoredFile, piece: int, width: str = "wide") -> Path:
    """A JSON list of SVG pages. Pieces count from 1. Each measure has `data-n`, and the id that `Score` gives it."""
    return _kept(storage, file, f"pages-1-{piece}-{width}.json", "engrave", piece, WIDTHS[width])


def excerpt(storage: MediaStorage, file: StoredFile, piece: int, first: str, last: str) -> str:
    """One line of SVG, from the measure with the id `first` to that with `last`."""
    return _work("excerpt", storage.present(file.checksum), file.format, piece, first, last).decode()


def incipit(clef: str, key: str, metre: str, code: str) -> tuple[str, Score]:
    """Plaine & Easie code as one line of SVG, with its notes."""
    return msgspec.json.decode(
        _work("incipit", Path(), "Plaine & Easie", clef, key, metre, code), type=tuple[str, Score]
    )


def as_midi(storage: MediaStorage, file: StoredFile, piece: int) -> Path:
    if file.format == "MIDI":
        return storage.present(file.checksum)
    return _kept(storage, file, f"{piece}.mid", "midi", piece)


def _kept(storage: MediaStorage, file: StoredFile, name: str, job: str, *arguments: Any) -> Path:
    def make(target: Path) -> None:
        target.write_bytes(_work(job, storage.present(file.checksum), file.format, *arguments))

    return storage.derived(file.checksum, name, make)


def _work(job: str, path: Path, format: str, *arguments: Any) -> bytes:
    with needing_extra():
        if missing := next((name for name in ("verovio", "music21", "mido") if not find_spec(name)), None):
            raise ModuleNotFoundError(name=missing)
    request = msgspec.json.encode([job, str(path), format, *arguments])
    try:
        status, output = run([*PYTHON, "-m", f"{__package__}.worker"], MAX_SECONDS, request)
    except TimeoutError:
        raise BadFile(f"reading it as {format} takes longer than the limit of {MAX_SECONDS} s") from None
    if status:
        said = output.decode(errors="replace") if status == 2 else ""
        limit = f"{MAX_BYTES // 10**6:,} MB of memory"  # compiled code may crash at the limit, and say nothing
        raise BadFile(said or f"it is damaged {format}, or uses something that cannot be engraved in {limit}")
    return output
