"""Pages and counts of the nodes that link to others: long lists from memory, and the rest from the graph."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from ...cypher import statement
from ...schema.entities import Work
from ..database.codec import kind_of
from ..log.following import Position
from .long_lists import MEMBERS_HELD, LongList, LongLists
from .neighbours import RELATIONS
from .reader import DERIVATIVES, Owners, Place, Reader, Relation, Surroundings, Whole, by_kind

LONG = range(200, MEMBERS_HELD // 2)  # members. A still longer list would push out all the others.


class Lists:
    """For one request. `position` must say where the catalogue stands, as of the request's start or later."""

    def __init__(self, reader: Reader, long_lists: LongLists, position: Callable[[], Position]) -> None:
        self._reader = reader
        self._long = long_lists
        self._position = position
        self._seen: defaultdict[tuple[Relation, Position], dict[str, LongList]] = defaultdict(dict)

    def counts(self, relation: Relation, owners: Owners) -> dict[str, int]:
        held = self._held(relation, owners)
        rest = _without(owners, held)
        counts = Counter(self._reader.count_members(relation, rest) if rest else {})
        self._hold(relation, rest, counts)
        for owner, _, partial, one in _among(owners, held):
            counts[owner] += one.count(not self._reader.public, partial)
        return counts

    def pages(self, relation: Relation, owners: Owners, after: Place | None, limit: int) -> dict[str, list[Place]]:
        held = self._held(relation, owners)
        rest = _without(owners, held)
        found = self._reader.member_pages(relation, rest, after, limit) if rest else {}
        self._hold(relation, rest, {owner: left for owner, (left, _) in found.items()})
        pages = {owner: places for owner, (_, places) in found.items()}
        for owner, depth, partial, one in _among(owners, held):
            more = one.page(not self._reader.public, partial, depth, after, limit)
            pages[owner] = sorted([*pages.get(owner, ()), *more])[:limit]
        return pages

    def surroundings(self, works: Sequence[Work]) -> Surroundings:
        long = self._long.held(DERIVATIVES, (work.id for work in works))
        found = self._reader.surroundings(works, uncounted=long)
        self._hold(DERIVATIVES, each(found.derivative_counts), found.derivative_counts)
        found.derivative_counts.update(self.counts(DERIVATIVES, each(long)))
        return found

    def incoming_counts(self, ids: Sequence[str]) -> dict[str, dict[str, int]]:
        """For each node, how many others link to it, by type of link."""
        hubs = {id for relation in RELATIONS.values() for id in self._long.held(relation, ids)}
        counts: defaultdict[str, dict[str, int]] = defaultdict(dict)
        for id, link_type, total in _tally(self._reader, (id for id in ids if id not in hubs)):
            counts[id][link_type] = total
        for link_type, relation in RELATIONS.items():
            self._hold(relation, each(counts), {id: some.get(link_type, 0) for id, some in counts.items()})
        for link_type, relation in RELATIONS.items():
            for id, total in self.counts(relation, each(id for id in hubs if kind_of(id) is relation.owner)).items():
                counts[id][link_type] = total
        return counts

    def _held(self, relation: Relation, owners: Owners) -> dict[str, LongList]:
        held = self._long.held(relation, {str(id) for ids in owners.values() for id in ids if id})
        if not held:
            return {}
        seen = self._seen[relation, position := self._position()]
        unseen = {id: one for id, one in held.items() if id not in seen}
        seen |= self._long.current(self._reader, relation, unseen, position)
        return {id: seen[id] for id in held}

    def _hold(self, relation: Relation, owners: Owners, lengths: Mapping[str, int]) -> None:
        """Lists that have turned out to be long are read whole, for the next time."""
        long = {str(id) for owner, length in lengths.items() if length in LONG for id in owners[owner] if id}
        if long and not relation.symmetric:
            position = self._position()
            self._seen[relation, position] |= self._long.read(self._reader, relation, long, position)


def each(ids: Iterable[str]) -> dict[str, list[str | None]]:
    """As owners of their own members alone."""
    return {id: [id] for id in ids}


def _without(owners: Owners, held: Mapping[str, LongList]) -> Owners:
    left = {owner: [None if id in held else id for id in ids] for owner, ids in owners.items()}
    return {owner: ids for owner, ids in left.items() if any(ids)}


def _among(owners: Owners, held: Mapping[str, LongList]) -> Iterator[tuple[str, int, bool, LongList]]:
    places = ((owner, depth, id) for owner, ids in owners.items() for depth, id in enumerate(ids))
    return ((owner, depth, not isinstance(id, Whole), held[id]) for owner, depth, id in places if id and id in held)


def _tally(reader: Reader, ids: Iterable[str]) -> Iterator[tuple[str, str, int]]:
    for kind, some in by_kind(ids):
        text = statement("tally_incoming", Label=kind.__name__)
        yield from reader.runner.collected(text, ids=some, types=[*RELATIONS], public=reader.public)
