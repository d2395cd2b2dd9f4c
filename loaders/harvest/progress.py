"""How far each harvest has come. Losing this costs only a full harvest, in which known records are unchanged."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import msgspec
from filelock import FileLock, Timeout

from ...graph.store import Store
from ...schema.ids import digest
from .client import HarvestError


@dataclass(frozen=True, slots=True)
class Progress:
    epoch: str
    since: str | None = None  # by the repository's clock, when the last whole harvest began
    began: str | None = None  # the same of one that broke off, and the token that goes on with it
    token: str | None = None


class Bookmark:
    def __init__(self, path: Path, epoch: str) -> None:
        self._path = path
        self._epoch = epoch

    def read(self) -> Progress:
        """After a restore the catalogue may lack what was harvested, so the harvest starts again."""
        try:
            progress = msgspec.json.decode(self._path.read_bytes(), type=Progress)
        except (OSError, ValueError, msgspec.MsgspecError):
            return Progress(self._epoch)
        return progress if progress.epoch == self._epoch else Progress(self._epoch)

    def write(self, progress: Progress) -> None:
        with self._writing():
            (partial := self._path.with_suffix(".partial")).write_bytes(msgspec.json.encode(progress))
            partial.replace(self._path)

    def identifiers(self) -> set[str]:
        """Of the records that this harvest has brought, so that a full one can tell which are gone."""
        path = self._path.with_suffix(".identifiers")
        return set(path.read_text("utf-8", "replace").splitlines()) if path.is_file() else set()

    def note_identifiers(self, identifiers: Iterable[str], afresh: bool = False) -> None:
        path = self._path.with_suffix(".identifiers")
        with self._writing(), path.open("w" if afresh else "a", encoding="utf-8") as file:
            file.writelines(f"{identifier}\n" for identifier in identifiers)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise HarvestError(f"Cannot write {self._path}: {error.strerror}.") from error


@contextmanager
def bookmark(store: Store, *key: str) -> Iterator[Bookmark]:
    path = store.settings.data / "harvests" / f"{digest(*key)}.json"
    with store.read() as reader:
        epoch, _ = reader.position()
    try:
        lock = FileLock(path.with_suffix(".lock")).acquire(blocking=False)
    except Timeout:
        raise HarvestError("The same harvest is already running.") from None
    except OSError as error:
        raise HarvestError(f"Cannot write {path.parent}: {error.strerror}.") from error
    with lock:
        yield Bookmark(path, epoch)
