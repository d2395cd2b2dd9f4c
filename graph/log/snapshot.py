"""A view of the catalogue as it stood at one moment, while writes go on."""

from collections.abc import Iterable, Iterator
from typing import Any

from ...cypher import statement
from ...schema.entities import NODE_TYPES, Entity, Work
from ..database.codec import E, as_stored, kind_of
from ..read.reader import Lineage, Reader
from .changes import read_changes

PAGE_SIZE = 1_000


class Snapshot:
    """Neither engine holds a read still, so each page is mended from the changes made since the start."""

    def __init__(self, reader: Reader, page_size: int = PAGE_SIZE, sequence: int | None = None) -> None:
        """As of the last change, or of `sequence`."""
        self.sequence = self._seen = reader.sequence() if sequence is None else sequence
        self._reader = reader
        self._page_size = page_size
        self._earlier: dict[str, Entity | None] = {}
        self._hidden = self._hidden_at_start() if reader.public else set()

    def entities(self, kind: type[E]) -> Iterator[E]:
        """In order of id."""
        return (self._reader.decode(kind, row) for row in self.stored(kind))

    def stored(self, kind: type[Entity]) -> Iterator[list[Any]]:
        """Properties and links as they lie in the store, sound or not."""
        after = ""
        while True:
            rows = {row[0]["id"]: row for row in self._reader.stored_page(kind, after, self._page_size)}
            last = max(rows) if len(rows) == self._page_size else None
            self._catch_up()
            for id, entity in self._earlier.items():
                if entity is None:
                    rows.pop(id, None)
                elif isinstance(entity, kind) and after < id <= (last or id):
                    rows[id] = as_stored(entity)
            yield from self._shown([rows[id] for id in sorted(rows)])
            if last is None:
                return
            after = last

    def lineage(self, ids: Iterable[str]) -> Lineage:
        """As `Reader.lineage`. It reads again where a work has since been moved."""
        rows: dict[str, list[Any]] = {}
        wanted, asked = set(ids), set[str]()
        while wanted:
            found = Reader(self._reader.runner).lineage_rows(wanted)
            self._catch_up()
            rows |= {row[0]: row for row in found}
            asked |= wanted | rows.keys()
            for id in asked & self._earlier.keys():
                rows.pop(id, None)
                if isinstance(work := self._earlier[id], Work):
                    rows[id] = [id, work.title, [work.parent] if work.parent else []]
            wanted = {whole for row in rows.values() for whole in row[2]} - asked
        return Lineage(row for id, row in rows.items() if id not in self._hidden)

    def tombstones(self) -> dict[str, str | None]:
        """Each retired id with its successor. That of a node which has since been brought back is not known."""
        found = dict(self._reader.runner.collected(statement("read_tombstones")))
        self._catch_up()
        for id, entity in self._earlier.items():
            if entity:
                found.pop(id, None)
            elif kind_of(id) in NODE_TYPES:
                found[id] = None
        return found

    def _shown(self, rows: list[list[Any]]) -> list[list[Any]]:
        if not self._hidden:
            return rows
        shown = (row for row in rows if not row[0].get("hidden"))
        return [[stored, [link for link in links if link[1] not in self._hidden]] for stored, links in shown]

    def _hidden_at_start(self) -> set[str]:
        hidden = self._reader.hidden_ids()
        self._catch_up()
        return hidden - self._earlier.keys() | {id for id, entity in self._earlier.items() if entity and entity.hidden}

    def _catch_up(self) -> None:
        latest = self._reader.sequence()
        for change in read_changes(self._reader.runner, self._seen, latest) if latest > self._seen else ():
            for id, entity in change.before.items():
                self._earlier.setdefault(id, entity)
            self._seen = change.sequence  # and not `latest`, whose change may not be visible yet
