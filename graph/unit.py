"""A unit of work: the one way in which the catalogue is written, and so where loops are stopped."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, cast

from ..cypher import statement
from ..schema.entities import Entity, Work
from ..schema.errors import ProblemCode, Refusal
from .changes import Change, now, record_change
from .codec import PART_OF, E, Link
from .reader import Reader
from .writes import Writes, create_links

_NAMED_IN_A_LOOP = 12


@dataclass(frozen=True, slots=True)
class Loop:
    """A link that was left out. `works` starts with its owner; each is part of, or derived from, the next."""

    link_type: str
    works: tuple[str, ...]
    message: str


class Unit:
    """Holds the catalogue lock. Callers `put` whole entities, and `flush` writes and stamps what differs."""

    def __init__(self, reader: Reader, sequence: int, author: str) -> None:
        self.reader = reader
        self.sequence = sequence
        self.author = author
        self.time = now()
        self.on_writing: Callable[[], object] = lambda: None  # called when all that remains is to wait for the store
        self._current: dict[str, Entity | None] = {}
        self._stored: dict[str, Entity | None] = {}
        self._unflushed: dict[str, None] = {}  # a set that remembers the order of putting
        self._before: dict[str, Entity | None] = {}
        self._successors: dict[str, str] = {}

    def get(self, kind: type[E], id: str) -> E | None:
        if id not in self._current:
            self.fetch(kind, [id])
        entity = self._current.get(id)
        return entity if isinstance(entity, kind) else None

    def fetch(self, kind: type[Entity], ids: Iterable[str]) -> None:
        """Read many nodes ahead, so that `get` needs no statement for each."""
        if missing := [id for id in ids if id not in self._current]:
            self.find(kind, "id", missing)

    def find(self, kind: type[E], property: str, values: Iterable[Any]) -> list[E]:
        """The stored nodes with one of these values, as this unit has left them."""
        found = self.reader.find(kind, property, values)
        for entity in found:
            self._stored.setdefault(entity.id, entity)
            self._current.setdefault(entity.id, entity)
        return [cast(E, current) for entity in found if (current := self._current[entity.id])]

    def put(self, entity: E) -> E:
        """Add a new node, or replace one that this unit has read."""
        self._current[entity.id] = entity
        self._unflushed[entity.id] = None
        return entity

    def remove(self, entity: Entity, successor: str | None = None) -> None:
        self._current[entity.id] = None
        self._unflushed[entity.id] = None
        if successor:
            self._successors[entity.id] = successor

    def flush(self) -> None:
        """Write, or refuse if that would make a loop."""
        if loops := self.flush_around_loops():
            raise Refusal(ProblemCode.CYCLE, loops[0].message, loops[0].works)

    def flush_around_loops(self) -> list[Loop]:
        """Write everything except the links that would close a loop, and return those."""
        writes = Writes(self.time, self.sequence)
        for id in self._unflushed:
            old, new = self._stored.get(id), self._current[id]
            if old and new and old != new:
                writes.update(old, new)
            elif old and not new:
                writes.delete(old, self._successors.get(id))
            elif new and not old:
                writes.create(new)
            else:
                continue
            self._before.setdefault(id, old)
            self._stored[id] = new
        self._unflushed.clear()
        self.on_writing()
        writes.run(self.reader.runner)
        return [loop for owner, link in writes.risky if (loop := self._link_unless_loop(owner, link))]

    def finish(self, summary: str) -> bool:
        """Write the rest and log the change. False if nothing changed."""
        self.flush()
        before = {id: old for id, old in self._before.items() if old or self._current[id]}
        if before:
            record_change(self.reader.runner, Change(self.sequence, self.time, self.author, summary, before))
        return bool(before)

    def _link_unless_loop(self, owner: str, link: Link) -> Loop | None:
        runner = self.reader.runner
        text = statement("find_path", TYPE=link.type)
        way_back = [owner] if link.target == owner else runner.value(text, start=link.target, end=owner)
        if not way_back:
            create_links(runner, Work, link.type, [(owner, link)])
            return None
        self._stored[owner] = self._current[owner] = _without_link(cast(Work, self._current[owner]), link)
        works = (owner, *way_back[:-1])
        return Loop(link.type, works, self._describe_loop(link.type, works))

    def _describe_loop(self, link_type: str, works: tuple[str, ...]) -> str:
        named = self.reader.get(Work, works[:_NAMED_IN_A_LOOP])
        titles = [f"“{named[id].title}”" for id in works[:_NAMED_IN_A_LOOP]]
        if len(works) > len(titles):
            titles.append(f"({len(works) - len(titles)} more works)")
        relation = "part of" if link_type == PART_OF else "derived from"
        return f"That would make a loop, each work {relation} the next: {' → '.join([*titles, titles[0]])}."


def _without_link(work: Work, link: Link) -> Work:
    if link.type == PART_OF:
        return replace(work, parent=None, order=None)
    return replace(work, sources=tuple(source for source in work.sources if source != link.target))
