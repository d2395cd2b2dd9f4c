"""Giving out ids: the one that the same thing had before, else the one that the record gives, if it is free."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable

from ...graph.read.reader import by_kind
from ...graph.write.unit import Unit
from ...schema.ids import derived_id
from ...schema.provenance import Tombstone


class NewIds:
    def __init__(self, unit: Unit) -> None:
        self._unit = unit
        self._any_buried = unit.reader.count(Tombstone) > 0
        self._keyed: dict[str, list[Tombstone]] = {}
        self._known: dict[str, Tombstone | bool] = {}  # its tombstone, or whether a node has it
        self._issued: set[str] = set()

    def fetch_keys(self, keys: Iterable[str]) -> None:
        if self._any_buried and (missing := [key for key in dict.fromkeys(keys) if key not in self._keyed]):
            found = defaultdict[str | None, list[Tombstone]](list)
            for tombstone in sorted(self._unit.reader.tombstones(missing, by="key"), key=lambda one: one.id):
                found[tombstone.key].append(tombstone)
            self._keyed |= {key: found[key] for key in missing}

    def fetch(self, ids: Iterable[str]) -> None:
        """Read ahead whether these are free and, where they are not, the ids that would be tried next."""
        while wanted := [id for id in dict.fromkeys(ids) if id not in self._known]:
            self._known |= dict.fromkeys(wanted, False)
            for kind, some in by_kind(wanted):
                self._known |= dict.fromkeys(self._unit.reader.existing(kind, some), True)
            if self._any_buried:
                self._known |= {one.id: one for one in self._unit.reader.tombstones(wanted)}
            ids = [next_id(id) for id in wanted if self._known[id]]

    def buried(self, prefix: str, key: str) -> list[Tombstone]:
        """The removed nodes of one kind that may come back under this key."""
        self.fetch_keys([key])
        return [one for one in self._keyed.get(key, ()) if one.id[0] == prefix and one.id not in self._issued]

    def tombstone(self, id: str) -> Tombstone | None:
        """None also if the id has come back in this change."""
        self.fetch([id])
        known = self._known[id]
        return known if isinstance(known, Tombstone) and id not in self._issued else None

    def reissue(self, id: str) -> str:
        self._issued.add(id)
        self._unit.reissue(id)
        return id

    def issue(self, id: str, may_return: Callable[[Tombstone], bool] = lambda tombstone: False) -> str:
        """`id`, or the first free one that follows from it. One that redirects is never free."""
        while True:
            if (tombstone := self.tombstone(id)) and not tombstone.successor and may_return(tombstone):
                return self.reissue(id)
            if not (self._known[id] or id in self._issued):
                self._issued.add(id)
                return id
            id = next_id(id)

    def issue_unasked(self, id: str) -> str:
        """For an id that derives from another which has never been in use, and so cannot have been either."""
        self._known.setdefault(id, False)
        return self.issue(id)

    def is_unused(self, id: str) -> bool:
        """Of an id that was issued here, whether it had never been before."""
        return self._known.get(id) is False


def next_id(id: str) -> str:
    return derived_id(id[0], id)


def first_free(id: str, taken: Collection[str]) -> str:
    while id in taken:
        id = next_id(id)
    return id
