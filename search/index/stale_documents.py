"""Which documents a change makes stale: renaming an opera rewrites its arias and the discs that hold them."""

from collections.abc import Collection, Iterable

from msgspec.structs import replace

from .cycles import on_cycles, origins_of
from .indexed_graph import IndexedGraph
from .outlines import ContainerOutline, ContributorOutline, InstantiationOutline, Outline, WorkOutline


def stale_after(indexed: IndexedGraph, touched: Iterable[str]) -> set[str]:
    """Those `touched` nodes whose outlines differ, and all whose documents draw on what has changed in them."""
    documents = _StaleDocuments(indexed)
    for id in touched:
        old, new = indexed.stored(id), indexed.outline(id)
        if old != new:
            documents.stale.add(id)
        if (old and old.substance()) == (new and new.substance()):
            continue
        if isinstance(old, WorkOutline) and isinstance(new, WorkOutline) and _differ_only_in_sources(old, new):
            documents.add_sources(id, {*old.sources, *new.sources})
        else:
            for outline in filter(None, (old, new)):
                documents.add(outline)
    return documents.spread()


def cycles_above(indexed: IndexedGraph, ids: Iterable[str]) -> set[str]:
    """The works on cycles, among these nodes and all that they are part of or derived from."""
    origins: dict[str, list[str]] = {}
    waiting = [id for id in ids if id[0] == "w"]
    while waiting:
        work = indexed.get(WorkOutline, waiting.pop())
        if work and work.id not in origins and (found := origins_of(work)):
            origins[work.id] = found
            waiting += found
    return on_cycles(origins)


def _differ_only_in_sources(old: WorkOutline, new: WorkOutline) -> bool:
    """Then its text stays, and a much recorded work's discs need not be written again."""
    return replace(old, sources=new.sources).substance() == new.substance()


class _StaleDocuments:
    def __init__(self, indexed: IndexedGraph) -> None:
        self._indexed = indexed
        self.stale: set[str] = set()
        self._reworded: set[str] = set()  # works whose text may differ
        self._holdings_changed: set[str] = set()  # works whose holdings may differ
        self._changed: set[str] = set()  # works whose own outlines differ
        self._sources: set[str] = set()  # works whose derivatives may differ

    def add(self, outline: Outline) -> None:
        indexed, id = self._indexed, outline.id
        self.stale.update(filter(None, outline.links()))  # they count what links to them
        if isinstance(outline, WorkOutline):
            self._reworded.add(id)
            self.add_sources(id, outline.sources)
            self.stale.update(work.id for work in indexed.referrers(WorkOutline, id))
        elif isinstance(outline, InstantiationOutline):
            self._holdings_changed.add(outline.work)
        elif isinstance(outline, ContainerOutline):
            for holding in indexed.referrers(InstantiationOutline, id):
                self.stale.add(holding.id)
                self._holdings_changed.add(holding.work)
        elif isinstance(outline, ContributorOutline):
            self._add_contributor(id)

    def add_sources(self, work: str, sources: Collection[str]) -> None:
        self._changed.add(work)
        self._sources.update(sources)
        self.stale.update(sources)

    def spread(self) -> set[str]:
        reworded = self._with_heirs(self._reworded)
        for id in reworded | self._sources:
            self.stale.update(self._lone_derivatives(id))
        for id in reworded:
            self.stale.add(id)
            self.stale.update(holding.container for holding in self._indexed.referrers(InstantiationOutline, id))
        for work in filter(None, (self._indexed.get(WorkOutline, id) for id in self._holdings_changed)):
            self.stale.update(origins_of(work))  # its holdings count towards their standing
        return self.stale | self._with_heirs(self._holdings_changed)

    def _lone_derivatives(self, id: str) -> list[str]:
        """An only derivative holds its source's text. Where two public ones are unchanged, none was or is that."""
        linked = self._indexed.referrers(WorkOutline, id)
        unchanged = [work for work in linked if id in work.sources and work.id not in self._changed]
        return [work.id for work in unchanged] if sum(not work.hidden for work in unchanged) < 2 else []

    def _add_contributor(self, id: str) -> None:
        indexed = self._indexed
        self._reworded.update(work.id for work in indexed.referrers(WorkOutline, id))
        for holding in indexed.referrers(InstantiationOutline, id):
            self.stale.update((holding.id, holding.container))
        for container in indexed.referrers(ContainerOutline, id):
            self.stale.add(container.id)
            self.stale.update(holding.id for holding in indexed.referrers(InstantiationOutline, container.id))

    def _with_heirs(self, works: set[str]) -> set[str]:
        """With their parts, and the arrangements that borrow their titles, at every depth."""
        found, waiting = set(works), list(works)
        while waiting:
            id = waiting.pop()
            for heir in self._indexed.referrers(WorkOutline, id):
                if id in (heir.parent, heir.titled_after) and heir.id not in found:
                    found.add(heir.id)
                    waiting.append(heir.id)
        return found
