"""The index's files. Each build has a folder of its own, so that readers keep the old one until it is done."""

import json
import os
import shutil
import struct
import time
import zlib
from pathlib import Path
from typing import NamedTuple

import msgspec
from tantivy import Document, Index, IndexWriter

from .fields import LAYOUT, SCHEMA, has

_POSITION = "position"  # the id of the one document that is not a node's
_TRAILER = struct.Struct("<II")  # the length of Tantivy's footer, and a magic number
_CHUNK = 1 << 20

Fingerprint = frozenset[tuple[str, int, int]]


class Position(NamedTuple):
    epoch: str
    sequence: int


class Build:
    """One folder, as it stood when it was opened."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.fingerprint = _fingerprint(path)
        self.index = Index(SCHEMA, str(path))
        self.index.config_reader("manual")
        self.searcher = self.index.searcher()
        self.position = self._position()
        self.remembered: dict[object, object] = {}  # answers that hold for as long as the build does

    @property
    def untouched(self) -> bool:
        """The files are mapped into memory, and reading one that has been cut short would kill the process."""
        try:
            return _fingerprint(self.path) == self.fingerprint
        except OSError:
            return False

    def _position(self) -> Position | None:
        for _, address in self.searcher.search(has("id", _POSITION), 1).hits:
            layout, epoch, sequence = msgspec.json.decode(self.searcher.doc(address)["outline"][0])
            return Position(epoch, sequence) if layout == LAYOUT else None
        return None


def record_position(writer: IndexWriter, position: Position) -> None:
    """In the same commit as the documents, so that the two cannot disagree after a crash."""
    writer.delete_documents_by_term("id", _POSITION)
    fields = {"id": _POSITION, "outline": msgspec.json.encode([LAYOUT, *position])}
    writer.add_document(Document.from_dict(fields, SCHEMA))


class Builds:
    """Use it only under the index's lock."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._verified: set[tuple[str, int, int]] = set()

    def latest(self) -> Build | None:
        """The newest build that is complete and undamaged."""
        paths = sorted(self._folder.iterdir(), reverse=True) if self._folder.is_dir() else []
        return next(filter(None, map(self._opened, paths)), None)

    def begin(self) -> Build:
        if self._folder.is_file():
            self._folder.unlink()
        path = self._folder / f"{time.time_ns():x}"
        path.mkdir(parents=True)
        return Build(path)

    def keep_only(self, path: Path) -> Build:
        for other in self._folder.iterdir():
            if other != path:
                shutil.rmtree(other, ignore_errors=True)
        build = Build(path)
        self._verified = set(build.fingerprint)
        return build

    def _opened(self, path: Path) -> Build | None:
        try:
            segments = json.loads((path / "meta.json").read_bytes())["segments"]
            names = tuple(segment["segment_id"].replace("-", "") for segment in segments)
            files = _fingerprint(path)
            if not all(_is_intact(path / file[0]) for file in files - self._verified if file[0].startswith(names)):
                return None
            self._verified = set(files)
            build = Build(path)
        except (OSError, ValueError, LookupError, TypeError, AttributeError, struct.error):
            return None
        return build if build.position else None


def _fingerprint(path: Path) -> Fingerprint:
    with os.scandir(path) as entries:
        stats = [(entry.name, entry.stat()) for entry in entries if not entry.name.endswith(".lock")]
    return frozenset((name, stat.st_size, stat.st_mtime_ns) for name, stat in stats)


def _is_intact(path: Path) -> bool:
    """Tantivy ends each file with a checksum, but does not compare it when it reads."""
    with path.open("rb") as file:
        end = file.seek(-_TRAILER.size, os.SEEK_END)
        length, _ = _TRAILER.unpack(file.read())
        left = file.seek(end - length)
        expected, found = json.loads(file.read(length))["crc"], 0
        file.seek(0)
        while chunk := file.read(min(left, _CHUNK)):
            left, found = left - len(chunk), zlib.crc32(chunk, found)
    return found == expected
