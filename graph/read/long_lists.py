"""The longest lists of members, in order, in memory: a projection that is made list by list, as each is asked for.

An engine has to load and sort all the works of a prolific composer to give one page of them, or their number.
"""

import threading
from bisect import bisect_left, bisect_right, insort
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from cachetools import LRUCache

from ...cypher import statement
from ..log.following import ChangeLog, Position
from ..store import Store
from .reader import Place, Reader, Relation

MEMBERS_HELD = 300_000
_WEIGHT_OF_A_LIST = 10  # members

Member = tuple[float, str, str, bool, bool]  # its place, then whether it is hidden and whether it is partial
_View = tuple[bool, bool]  # whether it has the hidden members, and whether the partial ones


@dataclass(frozen=True, slots=True)
class LongList:
    """It never changes, so requests share it without a lock."""

    position: Position  # it shows every change up to this one
    members: dict[str, Member]
    views: dict[_View, list[Member]] = field(default_factory=dict)

    def count(self, hidden: bool, partial: bool) -> int:
        return len(self._view((hidden, partial)))

    def page(self, hidden: bool, partial: bool, depth: int, after: Place | None, limit: int) -> list[Place]:
        """`depth` is added to each place, as for the members of a work's ancestors."""
        view = self._view((hidden, partial))
        start = bisect_right(view, after, key=lambda one: (one[0] + depth, one[1], one[2])) if after else 0
        return [Place(order + depth, title, id) for order, title, id, _, _ in view[start : start + limit]]

    def mended(self, position: Position, touched: set[str], present: Mapping[str, Member]) -> "LongList":
        """`present` has those of the touched nodes that are members now."""
        gone = [old for id in touched if (old := self.members.get(id)) and old != present.get(id)]
        come = [new for id, new in present.items() if new != self.members.get(id)]
        if not (gone or come):
            return replace(self, position=position)
        members = dict(self.members)
        for old in gone:
            del members[old[2]]
        members |= {new[2]: new for new in come}
        views = {view: _mended(view, before, gone, come) for view, before in dict(self.views).items()}
        return LongList(position, members, views)

    def _view(self, view: _View) -> list[Member]:
        if view not in self.views:
            self.views[view] = sorted(_shown(view, self.members.values()))
        return self.views[view]


class LongLists:
    """Get it with `store.service(LongLists)`. Those that were asked for longest ago make room."""

    def __init__(self, store: Store) -> None:
        self._log = store.service(ChangeLog)
        self._lock = threading.Lock()
        self._lists = LRUCache[tuple[Relation, str], LongList](MEMBERS_HELD, _weight)

    def held(self, relation: Relation, owners: Iterable[str]) -> dict[str, LongList]:
        """They may lack recent changes."""
        with self._lock:
            return {owner: found for owner in owners if (found := self._lists.get((relation, owner)))}

    def current(
        self, reader: Reader, relation: Relation, held: Mapping[str, LongList], position: Position
    ) -> dict[str, LongList]:
        """These lists with every change up to `position`: mended from the log or, if that is quicker, read again."""
        stale = {owner: one for owner, one in held.items() if one.position[0] != position[0] or one.position < position}
        backlogs = {owner: self._log.since(reader, one.position, position) for owner, one in stale.items()}
        since = (
            (owner, backlog.touched(len(stale[owner].members), [relation.member]))
            for owner, backlog in backlogs.items()
        )
        touched = {owner: ids for owner, ids in since if ids is not None}
        mended = self._mend(reader, relation, {owner: stale[owner] for owner in touched}, touched, position)
        return {**held, **mended, **self.read(reader, relation, stale.keys() - touched.keys(), position)}

    def read(
        self, reader: Reader, relation: Relation, owners: Collection[str], position: Position
    ) -> dict[str, LongList]:
        """`position` was read before this, so whatever moves meanwhile is in the log after it."""
        if not owners:
            return {}
        shown = self._log.last_visible(position)
        text = statement("read_long_lists", Owner=relation.owner.__name__, TYPE=relation.link_type)
        found = _members(reader.runner.collected(text, owners=list(owners), standing=relation.by_standing))
        return self._keep(relation, {owner: LongList(shown, found.get(owner, {})) for owner in owners})

    def _mend(
        self,
        reader: Reader,
        relation: Relation,
        stale: Mapping[str, LongList],
        touched: Mapping[str, set[str]],
        position: Position,
    ) -> dict[str, LongList]:
        shown = self._log.last_visible(position)
        ids = {id for some in touched.values() for id in some if id.startswith(relation.member.PREFIX)}
        text = statement("read_list_members", Member=relation.member.__name__, TYPE=relation.link_type)
        values = {"ids": list(ids), "owners": list(stale), "standing": relation.by_standing}
        found = _members(reader.runner.collected(text, **values)) if ids else {}
        return self._keep(relation, {id: one.mended(shown, ids, found.get(id, {})) for id, one in stale.items()})

    def _keep(self, relation: Relation, lists: dict[str, LongList]) -> dict[str, LongList]:
        with self._lock:
            self._lists.update({(relation, id): one for id, one in lists.items() if _weight(one) <= MEMBERS_HELD})
        return lists


def _weight(held: LongList) -> int:
    return len(held.members) + _WEIGHT_OF_A_LIST


def _members(rows: Iterable[Any]) -> dict[str, dict[str, Member]]:
    return {owner: {member[2]: tuple(member) for member in members} for owner, members in rows}


def _shown(view: _View, members: Iterable[Member]) -> list[Member]:
    hidden, partial = view
    return [one for one in members if (hidden or not one[3]) and (partial or not one[4])]


def _mended(view: _View, before: list[Member], gone: Iterable[Member], come: Iterable[Member]) -> list[Member]:
    members = list(before)
    for old in _shown(view, gone):
        del members[bisect_left(members, old)]
    for new in _shown(view, come):
        insort(members, new)
    return members
