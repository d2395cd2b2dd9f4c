"""The public triples in Oxigraph, kept current from the change log. One thread of one process uses it at a time."""

import shutil
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import pyoxigraph
from pyoxigraph import NamedNode, Quad, RdfFormat

from ... import __version__
from ...graph.database.codec import kind_of
from ...graph.log.following import Backlog, ChangeLog, Position
from ...graph.log.snapshot import Snapshot
from ...graph.read.reader import Reader
from ...graph.store import Store
from ...graph.write.tombstones import mergers
from ...schema.entities import NODE_TYPES, Work
from ...schema.errors import Unavailable
from ...schema.ids import digest
from ..rdf.dump import public_triples
from ..rdf.mapping import MAPPING_VERSION, cited_under, is_instance_link, mapping_for
from ..rdf.namespaces import BF, OWL, RDFS
from .shared_triples import drop_unsupported

_REBUILD_PAST = 30_000  # touched nodes; loading in bulk is several times as fast as replacing


class TripleStore:
    def __init__(self, store: Store, folder: Path) -> None:
        self._store = store
        self._folder = folder
        self._mapping = mapping_for(store.settings.base_url, store.settings.fixed_namespace)
        self._edition = digest(self._mapping.base_url, self._mapping.og.iri, __version__, str(MAPPING_VERSION))
        self._triples: pyoxigraph.Store | None = None

    def catch_up(self) -> None:
        try:
            self._follow()
        except (OSError, RuntimeError):  # Oxigraph raises the second for damaged files
            try:
                self.start_afresh()
                self._follow()
            except (OSError, RuntimeError) as error:
                self.start_afresh()  # half a build would keep a full disk full
                raise unwritable(error) from error

    def copy_to(self, path: Path) -> None:
        self._opened().backup(str(path))

    def close(self) -> None:
        """It opens again when it is next used."""
        self._triples = None

    def start_afresh(self) -> None:
        self.close()
        with suppress(OSError):
            (self._folder / "position").unlink()
        shutil.rmtree(self._folder / "store", ignore_errors=True)

    def _follow(self) -> None:
        with self._store.read(public=True) as reader:
            backlog = self._store.service(ChangeLog).since(reader, held := self.position(), wait=True)
            if backlog.reached != held:
                if (touched := _touched(backlog)) is None:
                    self._rebuild(reader)
                else:
                    self._replace(reader, touched)
                self._opened().flush()
                epoch, sequence = backlog.reached
                (self._folder / "position").write_text(f"{self._edition} {epoch} {sequence}")

    def position(self) -> Position | None:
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
        self.start_afresh()
        self._folder.mkdir(parents=True, exist_ok=True)
        snapshot, dump = Snapshot(reader), self._folder / "dump.nt"
        try:
            pyoxigraph.serialize(public_triples(snapshot, self._mapping), dump, RdfFormat.N_TRIPLES)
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
        lineage = reader.lineage(cited_under(present.values()))
        wanted = {Quad(*triple) for entity in present.values() for triple in self._mapping.triples(entity, lineage)}
        stored = {quad for id in (*touched, *neighbours) for quad in self._quads_of(self._mapping.node(id))}
        if flipped or len(present) < len(touched) + len(neighbours) or any(q.predicate == OWL.sameAs for q in stored):
            stored.update(triples.quads_for_pattern(None, OWL.sameAs, None))
            wanted.update(self._merged(reader))
        # Half of a removal would leave triples that nothing leads to, so a crash here means a rebuild.
        (self._folder / "position").unlink(missing_ok=True)
        for quad in stored:
            triples.remove(quad)
        triples.extend(wanted)
        drop_unsupported(triples, stored, wanted)
        self._relabel(reader, self._cited_under(id for id in present if kind_of(id) is Work) - present.keys())

    def _cited_under(self, ids: Iterable[str]) -> set[str]:
        """The works whose uniform titles hold the title of one of these."""
        triples, found, waiting = self._opened(), set[str](), list(ids)
        while waiting:
            node = self._mapping.node(waiting.pop())
            for link in (BF.partOf, self._mapping.og.titledAfter):
                works: list[Any] = [quad.subject for quad in triples.quads_for_pattern(None, link, node)]
                below = {work.value.rpartition("/")[2] for work in works}
                waiting += below - found
                found |= below
        return found

    def _relabel(self, reader: Reader, ids: set[str]) -> None:
        if not ids:
            return
        triples, works = self._opened(), reader.get(Work, ids).values()
        lineage = reader.lineage(cited_under(works))
        for label in (Quad(*self._mapping.label(work, lineage)) for work in works):
            if label not in triples:
                for old in list(triples.quads_for_pattern(label.subject, RDFS.label, None)):
                    triples.remove(old)
                triples.add(label)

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
        """All that the mapping wrote for one node alone."""
        triples, inverses, subjects = self._opened(), self._mapping.inverses, [node]
        for subject in subjects:
            for quad in triples.quads_for_pattern(subject, None, None):
                if quad.predicate in inverses or is_instance_link(quad.triple):
                    continue
                yield quad
                if isinstance(quad.object, NamedNode) and quad.object.value.startswith(f"{node.value}#"):
                    subjects += {quad.object} - {*subjects}
        for inverse in inverses:
            yield from (
                one for one in triples.quads_for_pattern(None, inverse, node) if not is_instance_link(one.triple)
            )


def unwritable(error: Exception) -> Unavailable:
    return Unavailable(f"The SPARQL index cannot be written: {getattr(error, 'strerror', None) or error}.")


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
