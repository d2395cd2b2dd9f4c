"""Undoing a change. An undo is a change like any other, and can be undone in its turn."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

from ..schema.entities import NODE_TYPES, Entity, Instantiation, Work
from ..schema.errors import ProblemCode, Refusal
from ..schema.mentions import claimed_ids
from ..schema.provenance import Alias, Record, Reference
from ..schema.reversing import changed_aspects, clashes, reversed_change
from ..schema.revisions import revisions_of
from .changes import Change, read_changes, read_entries, sequence_in
from .codec import links
from .footprints import linking_to
from .history import NAMED_CHANGES, cite
from .past import Matters, Past, State
from .records import mark_for_reapplying
from .structure import all_sections
from .suggesting import drop_open_suggestions
from .sweeping import sweep
from .unit import Loop, Unit


def summary(change_id: str) -> str:
    return f"Undo change {change_id[:20]}"


def undo(unit: Unit, change_id: str) -> bool:
    """True if authority records came or went, so that other records wait to be applied again."""
    change = _change(unit, change_id)
    undoing = _Undoing(unit, change)
    undoing.refuse(undoing.clashing_changes())
    undoing.put_earlier_states()
    undoing.refuse(undoing.dependent_changes())
    undoing.write()
    unit.undoes = change.sequence
    unit.detail = read_entries(unit.reader.runner, [change.sequence])[0].description
    if subjects := unit.several(change.subjects):
        unit.concerning(*subjects)
    return _follow_references(unit)


def _follow_references(unit: Unit) -> bool:
    references = [one for states in unit.changed() for one in states if isinstance(one, Reference)]
    if references:
        headings = [one.identity for one in references]
        mark_for_reapplying(unit, [*headings, *(one.stands_for for one in references)], headings)
    return bool(references)


def _change(unit: Unit, id: str) -> Change:
    sequence = sequence_in(id)
    found = read_changes(unit.reader.runner, sequence - 1, sequence)
    if not found:
        message = f"There is no change with the id {id[:40]!r}."
        raise Refusal(ProblemCode.NOT_FOUND, message, fields={"change": message})
    if not found[0].before:
        raise Refusal(ProblemCode.INVALID, f"Change {sequence} touched no record, and cannot be undone.")
    return found[0]


class _Undoing:
    def __init__(self, unit: Unit, change: Change) -> None:
        self._unit = unit
        self._change = change
        self._now = {entity.id: entity for entity in unit.several(change.before)}
        self._past = Past(unit, change.sequence)
        self._past.follow({id: self._now.get(id) for id in change.before})
        self._wanted: dict[str, State] = {}

    def refuse(self, sequences: Iterable[int], loop: Loop | None = None) -> None:
        """Changes that were themselves undone stand in nobody's way, and are not named."""
        if not (later := set(sequences)) and not loop:
            return
        runner, number = self._unit.reader.runner, self._change.sequence
        entries = read_entries(runner, later)
        for entry in entries:
            if entry.sequence in later and entry.undoes in later:
                later -= {entry.sequence, entry.undoes}
        later = later or {entry.sequence for entry in entries}
        if undoing := next((one for one in entries if one.sequence in later and one.undoes == number), None):
            message = f"Change {number} has been undone already, by {undoing.citation}."
        else:
            message = f"Later changes depend on change {number}. Undo them first: {cite(runner, later)}."
        changes = sorted(later)[-NAMED_CHANGES:]
        if loop:
            raise Refusal(ProblemCode.CYCLE, f"{loop.message} {message}", loop.works, changes=changes)
        raise Refusal(ProblemCode.CONFLICT, message, changes=changes)

    def clashing_changes(self) -> Iterator[int]:
        """Those that went on to change what this one changed."""
        for id, before in self._change.before.items():
            if keys := clashes(before, self._past.after(id), self._now.get(id)):
                yield from self._past.changes(id, _changing(keys))

    def put_earlier_states(self) -> None:
        unit = self._unit
        unit.keeps_times, successors, revived = True, self._change.former_successors(), []
        for id, before in self._change.before.items():
            after, now = self._past.after(id), self._now.get(id)
            if before and after and now:
                changed = before.changed if now.changed == after.changed else unit.time
                self._wanted[id] = unit.put(replace(reversed_change(before, after, now), changed=changed))
            elif before and not after:
                self._wanted[id] = before
                revived.append(before)
            elif now and not before:
                self._wanted[id] = None
                unit.remove(now, successors.get(id))
        unit.revive(revived)

    def dependent_changes(self) -> Iterator[int]:
        """Those that rely on what the undo takes away, or took away what it relies on."""
        yield from self._links_to_the_removed()
        yield from self._removals_of_the_needed()
        yield from self._rivals_for_headings()
        yield from self._users_of_aliases()
        yield from self._bindings_without_sections()

    def write(self) -> None:
        unit = self._unit
        for loop in unit.flush_around_loops():
            if self._restores(loop):
                self.refuse(self._makers_of(loop), loop)
        released = [link.target for id in self._wanted if id in self._now for link in links(self._now[id])]
        sweep(unit, [*self._wanted, *released])
        drop_open_suggestions(unit, [id for id, state in self._wanted.items() if state is None])
        if not unit.changed():
            self.refuse(entry.sequence for entry in read_entries(unit.reader.runner, [self._change.sequence], "undoes"))
            raise Refusal(ProblemCode.INVALID, f"Nothing is left of change {self._change.sequence} to undo.")

    def _later(self, entity: Entity, matters: Matters) -> list[int]:
        """The later changes to a node that matter. Failing those, its last."""
        stored = self._unit.reader.several([entity.id])
        self._past.follow(stored)
        return list(self._past.changes(entity.id, matters)) or [revisions_of(stored.get(entity.id, entity))[-1]]

    def _links_to_the_removed(self) -> Iterator[int]:
        removed = {id for id, state in self._wanted.items() if state is None}
        for referrer in linking_to(
            self._unit, (self._now[id] for id in removed if isinstance(self._now[id], NODE_TYPES))
        ):
            if _targets(referrer) & removed:
                yield from self._later(referrer, lambda old, new: (_targets(new) - _targets(old)) & removed)

    def _removals_of_the_needed(self) -> Iterator[int]:
        needed = {id for key, state in self._wanted.items() for id in _needs(state) - _needs(self._now.get(key))}
        if missing := sorted(needed - {entity.id for entity in self._unit.several(needed)}):
            self._past.follow(dict.fromkeys(missing))
            yield from (one for id in missing for one in self._past.changes(id, lambda old, new: old and not new))

    def _rivals_for_headings(self) -> Iterator[int]:
        """While a node was gone, a load may have made another under its heading."""
        revived: defaultdict[type[Entity], list[Any]] = defaultdict(list)
        for id, state in self._wanted.items():
            if id not in self._now and getattr(state, "identity", None) and state and not isinstance(state, Reference):
                revived[type(state)].append(state)
        for kind, states in revived.items():
            keys = {_unique_key(state) for state in states}
            for rival in self._unit.find(kind, "identity", [state.identity for state in states]):
                if (
                    rival.id not in self._wanted
                    and _unique_key(rival) in keys
                    and rival.version > self._change.sequence
                ):
                    yield from self._later(rival, lambda old, _: old is None)

    def _users_of_aliases(self) -> Iterator[int]:
        """A record that was loaded through a merge's alias would be left on the wrong node."""
        for id, state in self._wanted.items():
            alias = self._now.get(id)
            if isinstance(alias, Alias) and getattr(state, "node", None) != alias.node:
                count = _counter_of(alias.identity)
                for node in self._unit.several([alias.node]):
                    if node.id in self._change.before and count(node) > count(self._change.before[node.id]):
                        yield from self._past.changes(node.id, lambda old, new, count=count: count(new) > count(old))

    def _bindings_without_sections(self) -> Iterator[int]:
        works = [one for one in self._wanted.values() if isinstance(one, Work)]
        shrunk = [work for work in works if _section_ids(self._now.get(work.id)) - _section_ids(work)]
        for one in [*linking_to(self._unit, shrunk), *self._wanted.values()]:
            if isinstance(one, Instantiation) and (bound := _bound_sections(one)):
                work = self._unit.get(Work, one.work)
                if work and (lost := bound - _section_ids(work)):
                    if work in shrunk:
                        yield from self._later(
                            one, lambda old, new, lost=lost: lost & _bound_sections(new) - _bound_sections(old)
                        )
                    elif lost - _bound_sections(self._now.get(one.id)) and work.version > self._change.sequence:
                        yield from self._later(
                            work, lambda old, new, lost=lost: lost & _section_ids(old) - _section_ids(new)
                        )

    def _restores(self, loop: Loop) -> bool:
        """Whether the link is one that the change took away, and not one that a load had left out all along."""
        link = (loop.link_type, loop.works[1 % len(loop.works)])
        before = self._change.before.get(loop.works[0])
        return before is not None and link in (one[:2] for one in links(before))

    def _makers_of(self, loop: Loop) -> Iterator[int]:
        ring = [*loop.works, loop.works[0]]
        stored = {work.id: work for work in self._unit.several(loop.works) if work.id not in self._wanted}
        self._past.follow(stored)
        for owner, target in pairwise(ring):
            yield from self._past.changes(owner, lambda old, new, id=target: id in _targets(new) - _targets(old))


def _changing(keys: set[Hashable]) -> Matters:
    return lambda old, new: changed_aspects(old, new) & keys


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


def _section_ids(state: State) -> set[str]:
    return {section.id for section in all_sections(state)} if isinstance(state, Work) else set()


def _bound_sections(state: State) -> set[str]:
    return {one.section for one in state.bindings if one.section} if isinstance(state, Instantiation) else set()
