"""The index's files. Each build has a folder of its own, so that readers keep the old one until it is done."""

import json
import os
import shutil
import struct
import time
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import msgspec
from tantivy import Document, Index, IndexWriter

from .fields import LAYOUT, SCHEMA, has

_POSITION = "position"  # the id of the one document that is not a node's
_TRAILER = struct.Struct("<II")  # the length of Tantivy's footer, and a magic number
_CHUNK = 1 << 20
_DAMAGE = (OSError, ValueError, LookupError, TypeError, AttributeError, struct.error)

Fingerprint = frozenset[tuple[str, int, int]]


class Position(NamedTuple):
    epoch: str
    sequence: int  # every change up to this one is in the index
    ahead: tuple[int, ...] = ()  # and so are these later ones, made between the changes of a running load

    def leads_to(self, other: "Position") -> bool:
        return self.epoch == other.epoch and max(self.ahead, default=self.sequence) <= other.sequence

    def with_changes(self, sequences: Iterable[int]) -> "Position":
        sequence, ahead = self.sequence, {*self.ahead, *sequences}
        while sequence + 1 in ahead:
            ahead.remove(sequence := sequence + 1)
        return Position(self.epoch, sequence, tuple(sorted(ahead)))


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

    @classmethod
    def begin(cls, path: Path) -> "Build":
        path.mkdir(parents=True)
        return cls(path)

    def copy_to(self, path: Path) -> "Build":
        """Tantivy replaces files and never alters one, so the two can share theirs."""
        shutil.copytree(self.path, path, ignore=shutil.ignore_patterns("*.lock"), copy_function=_link_or_copy)
        return Build(path)

    @property
    def untouched(self) -> bool:
        """The files are mapped into memory, and reading one that has been cut short would kill the process."""
        try:
            return _fingerprint(self.path) == self.fingerprint
        except OSError:
            return False

    @property
    def is_readable(self) -> bool:
        """Its files may since have been removed, as an update does, but none has been cut short."""
        sizes = {name: size for name, size, _ in self.fingerprint if not name.endswith(".json")}
        try:
            return all(size >= sizes.get(name, 0) for name, size, _ in _fingerprint(self.path))
        except OSError:
            return not self.path.exists()

    def _position(self) -> Position | None:
        for _, address in self.searcher.search(has("id", _POSITION), 1).hits:
            layout, epoch, sequence, *ahead = msgspec.json.decode(self.searcher.doc(address)["outline"][0])
            return Position(epoch, sequence, tuple(ahead)) if layout == LAYOUT else None
        return None


def record_position(writer: IndexWriter, position: Position) -> None:
    """In the same commit as the documents, so that the two cannot disagree after a crash."""
    writer.delete_documents_by_term("id", _POSITION)
    epoch, sequence, ahead = position
    fields = {"id": _POSITION, "outline": msgspec.json.encode([LAYOUT, epoch, sequence, *ahead])}
    writer.add_document(Document.from_dict(fields, SCHEMA))


class Builds:
    """Use it only under the index's lock, except for `newest_position`."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._verified: set[tuple[str, int, int]] = set()

    def latest(self) -> Build | None:
        """The newest build that is complete and undamaged."""
        paths = sorted(self._folder.iterdir(), reverse=True) if self._folder.is_dir() else []
        return next(filter(None, map(self._opened, paths)), None)

    def newest_position(self) -> Position | None:
        with suppress(*_DAMAGE):
            path = max(self._folder.iterdir())
            return Build(path).position if (path / "meta.json").exists() else None
        return None

    def adopt(self, finished: Path) -> Build:
        """Move a build in, in place of the others."""
        if self._folder.is_file():
            self._folder.unlink()
        self._folder.mkdir(parents=True, exist_ok=True)
        return self.keep_only(finished.rename(self._folder / f"{time.time_ns():x}"))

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
        except _DAMAGE:
            return None
        return build if build.position else None


def _link_or_copy(source: str, target: str) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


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
