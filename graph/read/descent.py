"""What lies below works at any depth: their parts, and their derivatives. Each link is read once, however many ways
lead to it."""

from collections import defaultdict
from collections.abc import Iterable

from ...cypher import statement
from .reader import Place, Reader

LEVELS_A_STATEMENT = 128


class Descendants:
    """The parts at every depth of some works."""

    def __init__(self, reader: Reader, works: Iterable[str]) -> None:
        self._parts: defaultdict[str, list[str]] = defaultdict(list)
        rows = reader.runner.collected(statement("read_parts_below"), ids=list(works), public=reader.public)
        for whole, _, _, part in sorted(rows, reverse=True):
            self._parts[whole].append(part)  # last first, as a stack wants them

    def all(self) -> list[str]:
        return [part for parts in self._parts.values() for part in parts]

    def of(self, work: str) -> list[str]:
        """In musical order, each whole before its parts."""
        found: dict[str, None] = {}
        waiting = [work]
        while waiting:
            if (id := waiting.pop()) not in found:
                found[id] = None
                waiting += self._parts.get(id, ())
        return list(found)[1:]


class Derivatives:
    """The derivatives at every depth of some works. For the public, no way leads through a hidden one."""

    def __init__(self, reader: Reader, works: Iterable[str]) -> None:
        self._derived: dict[str, list[list[str]]] = {}
        text, frontier = statement("read_derivatives_below"), list(dict.fromkeys(works))
        while frontier:
            rows = reader.runner.rows(text, ids=frontier, levels=LEVELS_A_STATEMENT, public=reader.public)
            links, last = rows[0] if rows else ([], [])
            frontier = [id for id in last if id not in self._derived]
            self._derived.update(links)

    def of(self, work: str, parts: Iterable[str] = ()) -> list[Place]:
        """Those of the work and of `parts`, nearest first and then by title. No work is its own derivative."""
        found: list[Place] = []
        listed, sources, distance = {work}, [work, *parts], 0
        while sources:
            distance += 1
            level = {id: title for source in sources for title, id in self._derived.get(source, ()) if id not in listed}
            found += sorted(Place(distance, title, id) for id, title in level.items())
            listed.update(level)
            sources = list(level)
        return found
