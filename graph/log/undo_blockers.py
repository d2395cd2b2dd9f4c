"""Finding the later changes that depend on one, and so stand in the way of undoing it."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping
from itertools import pairwise
from typing import Any

from ...schema.entities import NODE_TYPES, Entity, Instantiation, Work
from ...schema.provenance import Alias, Record, Reference
from ...schema.rules.mentions import claimed_ids
from ...schema.rules.reversing import changed_aspects, clashes
from ...schema.rules.revisions import revisions_of
from ..database.codec import links
from ..edit.record_claims import linking_to
from ..read.structure import all_sections
from ..write.unit import Loop, Unit
from .changes import Change
from .earlier_states import EarlierStates, Matters, State


class Dependence:
    """`wanted` holds the states that the undo has put into the unit so far. None of them is written yet."""

    def __init__(self, unit: Unit, change: Change, now: Mapping[str, Entity], wanted: Mapping[str, State]) -> None:
        self._unit = unit
        self._change = change
        self._now = now
        self._wanted = wanted
        self._earlier = EarlierStates(unit, change.sequence)
        self._earlier.follow({id: now.get(id) for id in change.before})

    def after(self, id: str) -> State:
        return self._earlier.after(id)

    def clashing_changes(self) -> Iterator[int]:
        """Those that went on to change what this one changed."""
        for id, before in self._change.before.items():
            if keys := clashes(before, self._earlier.after(id), self._now.get(id)):
                yield from self._earlier.changes(id, _changing(keys))

    def dependent_changes(self) -> Iterator[int]:
        """Those that rely on what the undo takes away, or took away what it relies on."""
        yield from self._links_to_the_removed()
        yield from self._removals_of_the_needed()
        yield from self._rivals_for_headings()
        yield from self._users_of_aliases()
        yield from self._joiners_of_holdings()
        yield from self._bindings_to_the_removed()
        yield from self._removals_of_bound_sections()

    def makers_of(self, loop: Loop) -> Iterator[int]:
        cycle = [*loop.works, loop.works[0]]
        stored = {work.id: work for work in self._unit.several(loop.works) if work.id not in self._wanted}
        self._earlier.follow(stored)
        for owner, target in pairwise(cycle):
            yield from self._earlier.changes(owner, _gaining(_targets, {target}))

    def _later(self, entity: Entity, matters: Matters) -> list[int]:
        """The later changes to a node that matter. Failing those, its last."""
        stored = self._unit.reader.several([entity.id])
        self._earlier.follow(stored)
        return list(self._earlier.changes(entity.id, matters)) or [revisions_of(stored.get(entity.id, entity))[-1]]

    def _links_to_the_removed(self) -> Iterator[int]:
        removed = {id for id, state in self._wanted.items() if state is None}
        nodes = (self._now[id] for id in removed if isinstance(self._now[id], NODE_TYPES))
        for referrer in linking_to(self._unit, nodes):
            if _targets(referrer) & removed:
                yield from self._later(referrer, _gaining(_targets, removed))

    def _removals_of_the_needed(self) -> Iterator[int]:
        needed = {id for key, state in self._wanted.items() for id in _needs(state) - _needs(self._now.get(key))}
        if missing := sorted(needed - {entity.id for entity in self._unit.several(needed)}):
            self._earlier.follow(dict.fromkeys(missing))
            yield from (one for id in missing for one in self._earlier.changes(id, lambda old, new: old and not new))

    def _rivals_for_headings(self) -> Iterator[int]:
        """While a node was gone, a load may have made another under its heading."""
        revived: defaultdict[type[Entity], list[Any]] = defaultdict(list)
        for id, state in self._wanted.items():
            if id not in self._now and getattr(state, "identity", None) and state and not isinstance(state, Reference):
                revived[type(state)].append(state)
        for kind, states in revived.items():
            keys = {_unique_key(state) for state in states}
            for rival in self._unit.find(kind, "identity", [state.identity for state in states]):
                is_later = rival.version > self._change.sequence and rival.id not in self._wanted
                if is_later and _unique_key(rival) in keys:
                    yield from self._later(rival, lambda old, _: old is None)

    def _users_of_aliases(self) -> Iterator[int]:
        """A record that was loaded through a merge's alias would be left on the wrong node."""
        for id, state in self._wanted.items():
            alias = self._now.get(id)
            if isinstance(alias, Alias) and getattr(state, "node", None) != alias.node:
                count = _counter_of(alias.identity)
                for node in self._unit.several([alias.node]):
                    if node.id in self._change.before and count(node) > count(self._change.before[node.id]):
                        yield from self._earlier.changes(node.id, lambda old, new, count=count: count(new) > count(old))

    def _joiners_of_holdings(self) -> Iterator[int]:
        """An item that held both of two merged works keeps one instantiation once its record is read again."""
        for id, state in self._wanted.items():
            now = self._now.get(id)
            if isinstance(state, Record) and isinstance(now, Record) and len(state.namings) > len(now.namings):
                dropped = _holdings(self._earlier.after(id)) - _holdings(now)
                joined = (
                    {one.id for one in self._unit.reader.tombstones(dropped) if one.successor} if dropped else set()
                )
                yield from self._earlier.changes(id, _losing(_holdings, joined))

    def _bindings_to_the_removed(self) -> Iterator[int]:
        works = (one for one in self._wanted.values() if isinstance(one, Work))
        lost = [(work, ids) for work in works if (ids := _section_ids(self._now.get(work.id)) - _section_ids(work))]
        for holding in linking_to(self._unit, (work for work, _ in lost)):
            for ids in (ids for work, ids in lost if _bound(holding) & ids and work.id in _targets(holding)):
                yield from self._later(holding, _gaining(_bound, ids))

    def _removals_of_bound_sections(self) -> Iterator[int]:
        for holding in self._wanted.values():
            work = (
                self._unit.get(Work, holding.work) if isinstance(holding, Instantiation) and _bound(holding) else None
            )
            if work and (ids := _bound(holding) - _section_ids(work)):
                yield from self._later(work, _losing(_section_ids, ids))


def _changing(keys: set[Hashable]) -> Matters:
    return lambda old, new: changed_aspects(old, new) & keys


def _gaining(ids_of: Callable[[State], set[str]], ids: set[str]) -> Matters:
    return lambda old, new: ids & (ids_of(new) - ids_of(old))


def _losing(ids_of: Callable[[State], set[str]], ids: set[str]) -> Matters:
    return lambda old, new: ids & (ids_of(old) - ids_of(new))


def _targets(state: State) -> set[str]:
    return {link.target for link in links(state)} if state else set()


def _needs(state: State) -> set[str]:
    ids = _targets(state) | {id for backed in getattr(state, "claims", ()) for id in claimed_ids(backed.claim)}
    if isinstance(state, Record):
        ids |= {*state.owned, *(footprint.node for footprint in state.footprints)}
    return ids


def _unique_key(entity: Any) -> Hashable:
    if isinstance(entity, Record):
        return entity.kind, entity.source, entity.identity
    return entity.identity


def _counter_of(heading: str) -> Callable[[State], int]:
    return lambda state: sum(one.count for one in getattr(state, "claims", ()) if one.claim.heading == heading)


def _holdings(state: State) -> set[str]:
    return {id for id in state.owned if id.startswith(Instantiation.PREFIX)} if isinstance(state, Record) else set()


def _section_ids(state: State) -> set[str]:
    return {section.id for section in all_sections(state)} if isinstance(state, Work) else set()


def _bound(state: State) -> set[str]:
    return {one.section for one in state.bindings if one.section} if isinstance(state, Instantiation) else set()
