"""The public triples in Oxigraph, kept current from the change log.

Oxigraph lets one process write a store, and none read it meanwhile. So each server has a folder of its own, and
queries run on checkpoints of it, which share its files by hard links.
"""

import shutil
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

import pyoxigraph
from filelock import FileLock, Timeout
from pyoxigraph import NamedNode, Quad, RdfFormat

from ... import __version__
from ...graph.database.codec import kind_of
from ...graph.log.following import Backlog, ChangeLog, Position
from ...graph.log.snapshot import Snapshot
from ...graph.read.reader import Reader
from ...graph.store import Store
from ...graph.write.tombstones import mergers
from ...schema.entities import NODE_TYPES
from ...schema.errors import Unavailable
from ...schema.ids import digest
from ..rdf.dump import public_triples
from ..rdf.mapping import mapping_for
from ..rdf.namespaces import OWL

_REBUILD_PAST = 30_000  # touched nodes; loading in bulk is several times as fast as replacing


class Projection:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._mapping = mapping_for(store.settings.base_url)
        self._edition = digest(self._mapping.base_url, __version__)
        self._lock = threading.Lock()
        self._folder, self._claim = _free_folder(store.settings.data / "sparql")
        self._triples: pyoxigraph.Store | None = None
        self._checkpoint: Path | None = None
        self._readers: Counter[Path] = Counter()
        self._numbers = count()
        shutil.rmtree(self._folder / "checkpoints", ignore_errors=True)
        store.closing.callback(self._close)

    @contextmanager
    def current(self) -> Iterator[Path]:
        """A read-only store that holds every change made so far, and stays as it is while it is in use."""
        with self._lock:
            try:
                checkpoint = self._caught_up()
            except (OSError, RuntimeError):  # Oxigraph raises the second for damaged files
                checkpoint = self._afresh()
            self._readers[checkpoint] += 1
        try:
            yield checkpoint
        finally:
            with self._lock:
                self._readers[checkpoint] -= 1
                for unused in [path for path, users in self._readers.items() if not users and path != self._checkpoint]:
                    del self._readers[unused]
                    shutil.rmtree(unused, ignore_errors=True)

    def _afresh(self) -> Path:
        try:
            (self._folder / "position").unlink(missing_ok=True)
            return self._caught_up()
        except (OSError, RuntimeError) as error:
            self._triples = None
            shutil.rmtree(self._folder / "store", ignore_errors=True)  # half a build would keep a full disk full
            cause = getattr(error, "strerror", None) or error
            raise Unavailable(f"The SPARQL index cannot be written: {cause}.") from error

    def _caught_up(self) -> Path:
        with self._store.read(public=True) as reader:
            backlog = self._store.service(ChangeLog).since(reader, held := self._position(), wait=True)
            if backlog.reached != held:
                self._checkpoint = None
                if (touched := _touched(backlog)) is None:
                    self._rebuild(reader)
                else:
                    self._replace(reader, touched)
                self._opened().flush()
                epoch, sequence = backlog.reached
                (self._folder / "position").write_text(f"{self._edition} {epoch} {sequence}")
        if not self._checkpoint or not self._checkpoint.exists():
            (folder := self._folder / "checkpoints").mkdir(exist_ok=True)
            self._opened().backup(str(path := folder / str(next(self._numbers))))
            self._checkpoint = path
        return self._checkpoint

    def _position(self) -> Position | None:
        with suppress(OSError, ValueError):
            edition, epoch, sequence = (self._folder / "position").read_text().split()
            if edition == self._edition and (self._folder / "store").exists():
                return epoch, int(sequence)
        return None

    def _opened(self) -> pyoxigraph.Store:
        if self._triples is None:
            self._triples = pyoxigraph.Store(self._folder / "store")
        return self._triples

    def _rebuild(self, reader: Reader) -> None:
        self._triples = None
        (self._folder / "position").unlink(missing_ok=True)
        shutil.rmtree(self._folder / "store", ignore_errors=True)
        self._folder.mkdir(parents=True, exist_ok=True)
        snapshot, dump = Snapshot(reader), self._folder / "dump.nt"
        try:
            pyoxigraph.serialize(public_triples(snapshot, self._mapping.base_url), dump, RdfFormat.N_TRIPLES)
            self._opened().bulk_load(path=dump, lenient=True)
        finally:
            dump.unlink(missing_ok=True)

    def _replace(self, reader: Reader, touched: dict[str, set[bool | None]]) -> None:
        """Links to a node come and go as it is shown or hidden, although the log does not name their owners."""
        present = reader.several(touched)
        flipped = [id for id, states in touched.items() if (True in states if id in present else False in states)]
        neighbours = self._referrers(flipped) - touched.keys()
        present |= reader.several(neighbours)
        triples = self._opened()
        wanted = {Quad(*triple) for entity in present.values() for triple in self._mapping.triples(entity)}
        stored = {quad for id in (*touched, *neighbours) for quad in self._quads_of(self._mapping.node(id))}
        if flipped or len(present) < len(touched) + len(neighbours) or any(q.predicate == OWL.sameAs for q in stored):
            stored.update(triples.quads_for_pattern(None, OWL.sameAs, None))
            wanted.update(self._merged(reader))
        # Half of a removal would leave triples that nothing leads to, so a crash here means a rebuild.
        (self._folder / "position").unlink(missing_ok=True)
        for quad in stored:
            triples.remove(quad)
        triples.extend(wanted)

    def _merged(self, reader: Reader) -> Iterator[Quad]:
        merged = mergers(Snapshot(reader))
        heirs = reader.several(one.successor or "" for one in merged)
        return (Quad(*triple) for one in merged if one.successor in heirs for triple in self._mapping.merger(one))

    def _referrers(self, ids: list[str]) -> set[str]:
        found: set[str] = set()
        with self._store.read() as reader:
            for kind in NODE_TYPES:
                if of_kind := [id for id in ids if kind_of(id) is kind]:
                    found.update(*reader.referrers(kind, of_kind).values())
        return {id for id in found if kind_of(id) in NODE_TYPES}

    def _quads_of(self, node: NamedNode) -> Iterator[Quad]:
        """All that the mapping wrote for one node."""
        triples, inverses, subjects = self._opened(), self._mapping.inverses, [node]
        for subject in subjects:
            for quad in triples.quads_for_pattern(subject, None, None):
                if quad.predicate in inverses:
                    continue
                yield quad
                if isinstance(quad.object, NamedNode) and quad.object.value.startswith(f"{node.value}#"):
                    subjects += {quad.object} - {*subjects}
        for inverse in inverses:
            yield from triples.quads_for_pattern(None, inverse, node)

    def _close(self) -> None:
        self._triples = None
        shutil.rmtree(self._folder / "checkpoints", ignore_errors=True)
        self._claim.release()


def _touched(backlog: Backlog) -> dict[str, set[bool | None]] | None:
    """Whether each touched node was hidden before each change (None: absent), or None if a rebuild is called for."""
    if backlog.sequences is None:
        return None
    touched: dict[str, set[bool | None]] = {}
    for changes in backlog.changes():
        for id, old in (image for change in changes for image in change.before.items()):
            if kind_of(id) in NODE_TYPES:
                touched.setdefault(id, set()).add(old.hidden if old else None)
        if len(touched) > _REBUILD_PAST:
            return None
    return touched


def _free_folder(parent: Path) -> tuple[Path, FileLock]:
    """The first that no running server has, so that a restarted one goes on from where it stopped."""
    number = 0
    while True:
        claim = FileLock(parent / f"{number}.lock", thread_local=False)
        try:
            claim.acquire(blocking=False)
            return parent / str(number), claim
        except Timeout:
            number += 1
        except OSError as error:
            raise Unavailable(f"The SPARQL index cannot be written: {error.strerror}.") from error
