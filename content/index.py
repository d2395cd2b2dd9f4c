"""The index of the music itself, a projection of the graph and its files. Get it with `store.service(ContentIndex)`.

Each file's features are stored as soon as they are taken, so indexing that was stopped goes on where it was.
"""

import logging
import threading
import time
from collections.abc import Callable, Collection, Hashable, Mapping
from contextlib import AbstractContextManager, suppress
from typing import Any, NamedTuple, TypeVar

from filelock import FileLock, Timeout

from ..graph.log.following import ChangeLog
from ..graph.read.reader import Reader
from ..graph.store import Store
from ..media.extra import needing_extra
from ..media.formats import BadFile
from ..media.storage import MediaStorage
from ..schema.errors import DiskFull, OpusgraphError, Unavailable
from ..schema.settings import Settings
from ..search.index.text_index import TextIndex
from . import lines, scans, sound, words
from .extractors import Extractor, PartlyRead
from .feature_store import FeatureStore, Held, open_feature_store
from .following import follow

_T = TypeVar("_T")
_log = logging.getLogger(__name__)

FOLDER = "content"
PATIENCE_SECONDS = 10  # how long after indexing began a search still waits for it

OnProgress = Callable[[int, int, str], None]  # steps done, steps in all, and the name of the file in hand


class Failure(NamedTuple):
    media: str
    name: str
    cause: str

    @property
    def warning(self) -> str:
        """Some of its pages may have been read, or its words and not its notes."""
        return f"Not all of {self.name} can be searched by its content: {self.cause}."


class Status(NamedTuple):
    files: int
    waiting: int
    failures: list[Failure]


class ContentIndex:
    def __init__(self, store: Store) -> None:
        self.storage = MediaStorage(store.settings.data)
        self._store = store
        self._folder = store.settings.data / FOLDER
        self._extractors = _extractors(store.settings)
        self._loaded: dict[Hashable, tuple[Hashable, Any]] = {}
        self._loading = threading.RLock()
        self._starting = threading.Lock()
        self._worker: threading.Thread | None = None
        self._began = 0.0
        self._wanted = self._closed = False
        store.closing.callback(self._close)

    def feature_store(self) -> AbstractContextManager[FeatureStore]:
        return open_feature_store(self._folder)

    def ready(self, reader: Reader) -> None:
        """Before a search. Incipits are then current. Files that wait get a moment, but a backlog stops nobody."""
        with self.feature_store() as feature_store:
            if feature_store.position() != reader.position():
                self._follow(feature_store)
            if not (feature_store.new_media() or self._steps(feature_store)):
                return
        self.in_background().join(max(0, self._began + PATIENCE_SECONDS - time.monotonic()))

    def loaded(self, names: Collection[str], build: Callable[[Mapping[str, bytes]], _T]) -> _T:
        """What `build` makes of these extractors' features, by key. It is kept until they change."""
        with self._loading, self.feature_store() as feature_store:
            edition, slot = feature_store.edition(names), (tuple(names), build)
            held = self._loaded.get(slot)
            if not (held and held[0] == edition):
                held = self._loaded[slot] = edition, build(feature_store.features(names))
            return held[1]

    def features(self, name: str, key: str) -> bytes | None:
        with self.feature_store() as feature_store:
            return feature_store.get(name, key)

    def status(self) -> Status:
        with self.feature_store() as feature_store:
            self._follow(feature_store)
            waiting = {held.file.checksum for _, held in self._steps(feature_store)}
            return Status(len(feature_store.media()), len(waiting), [Failure(*row) for row in feature_store.failures()])

    def catch_up(self, on_progress: OnProgress | None = None, retry: bool = False) -> list[Failure]:
        """Index every file that waits, and return those that failed. With `retry`, earlier failures wait again."""
        with self.feature_store() as feature_store, suppress(_Closed), self._turn():
            if retry:
                feature_store.forget_failures()
            known = set(feature_store.failures())
            while self._round(feature_store, on_progress):
                pass
            return [Failure(*row) for row in feature_store.failures() if row not in known]
        return []

    def in_background(self) -> threading.Thread:
        with self._starting:
            self._wanted = True
            if self._worker is None:
                self._began = time.monotonic()
                self._worker = threading.Thread(target=self._work, name="content index", daemon=True)
                self._worker.start()
            return self._worker

    def _work(self) -> None:
        while self._is_wanted():
            try:
                for failure in self.catch_up():
                    _log.warning("%s", failure.warning)
            except Unavailable as error:
                if not self._closed:
                    _log.warning("Indexing stopped: %s", error)
            except Exception:
                if not self._closed:
                    _log.exception("Indexing stopped. The next search or upload starts it again.")

    def _is_wanted(self) -> bool:
        with self._starting:
            wanted, self._wanted = self._wanted and not self._closed, False
            self._worker = self._worker if wanted else None
            return wanted

    def _round(self, feature_store: FeatureStore, on_progress: OnProgress | None) -> bool:
        """Whether there was anything to do. More may have come meanwhile."""
        self._follow(feature_store)
        new, steps = feature_store.new_media(), self._steps(feature_store)
        for done, (extractor, held) in enumerate(steps):
            if on_progress:
                on_progress(done, len(steps), held.name)
            outcome = self._extracted(extractor, held)
            if self._closed:
                raise _Closed
            feature_store.put(extractor.name, held.file.checksum, *outcome)
        if new:
            self._finish(new)
            feature_store.mark_read(new)
        return bool(new or steps)

    def _steps(self, feature_store: FeatureStore) -> list[tuple[Extractor, Held]]:
        return [(one, held) for one in self._extractors for held in feature_store.waiting(one)]

    def _extracted(self, extractor: Extractor, held: Held) -> tuple[bytes | None, str | None]:
        """Whatever goes wrong with one file is its failure alone."""
        try:
            with needing_extra():
                return extractor.extract(self.storage, held.file), None
        except DiskFull:
            raise
        except PartlyRead as partly:
            return partly.features, str(partly).rstrip(".")
        except (BadFile, OpusgraphError) as error:
            return None, str(error).rstrip(".")
        except Exception as error:
            _log.debug("Indexing %s failed", held.name, exc_info=error)
            return None, f"{type(error).__name__}: {error}"[:300]

    def _finish(self, media: list[str]) -> None:
        try:
            with needing_extra():
                sound.after_indexing(self._store, media)
        except Exception:
            if self._closed:
                raise _Closed from None
            _log.exception("The new files are indexed, but could not be aligned.")

    def _follow(self, feature_store: FeatureStore) -> None:
        store = self._store
        with FileLock(self._folder.with_suffix(".follow.lock")), store.read() as reader:
            follow(feature_store, reader, store.service(ChangeLog), store.service(TextIndex).changes_of_running_loads)

    def _turn(self) -> AbstractContextManager[object]:
        """One thread of one process reads files at a time."""
        while not self._closed:
            with suppress(Timeout):
                return FileLock(self._folder.with_suffix(".lock")).acquire(timeout=0.5)
        raise _Closed

    def _close(self) -> None:
        """A file that takes long is left half read, and is read again next time."""
        self._closed = True
        if worker := self._worker:
            worker.join(3)


class _Closed(Exception):
    pass


def _extractors(settings: Settings) -> list[Extractor]:
    """The quick ones first, since each goes through all the files before the next begins."""
    of_scans = (scans.printed() if settings.ocr else None, scans.recognised(settings.omr_command))
    return [lines.LINES, words.WORDS, *sound.EXTRACTORS, *filter(None, of_scans)]
