"""Matching new records before they are written, so that each goes to its work at once.

Their claims are placed apart from the store, by the code that will place them there, and matched with the stored ones.
The blocks are queued all the same. If the load is killed, or someone else writes meanwhile, matching runs again.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from ...graph.database.codec import E
from ...graph.queues.unmatched_blocks import (
    BLOCK_KINDS,
    Blocks,
    blocks_in,
    forget_unmatched,
    mark_for_matching,
    read_unmatched,
)
from ...graph.read.reader import Reader
from ...graph.store import Store
from ...graph.write.unit import Unit
from ...music.frozen import replace
from ...schema.entities import Entity, Work
from ...schema.provenance import Alias
from ..match.overlay import Overlay
from ..match.planning import Node, Plan
from ..match.profile_tables import ProfileTables
from ..match.projection import KINDS
from ..match.stage import Stage
from ..reference.knowledge import knowledge_in
from ..report import Report
from .batch import Claimed, Prematched
from .claiming import claims_of
from .cross_references import References
from .heading_lookup import Match
from .new_ids import NewIds
from .placement import Placement
from .succession import Revision
from .versions import StoredVersions
from .writer import Entry, next_version, write_entries


class ProjectedReader(Reader):
    """It reads from the matcher's projection what that has. Never write back what it reads."""

    def __init__(self, reader: Reader, profiles: ProfileTables) -> None:
        super().__init__(reader.runner)
        self._profiles = profiles

    def find(self, kind: type[E], property: str, values: Iterable[Any]) -> list[E]:
        return (self._profiles if kind in KINDS else super()).find(kind, property, values)

    def existing(self, kind: type[Entity], ids: Collection[str]) -> set[str]:
        return self._profiles.existing(ids) if kind in KINDS else super().existing(kind, ids)


def _described(references: References, node: Node) -> Node:
    return node if isinstance(node, Work) else references.described(node)


class _Placing:
    """The records that are placed in memory, upon `profiles`."""

    def __init__(self, store: Store, reader: Reader, profiles: ProfileTables, author: str) -> None:
        self._unit = Unit(ProjectedReader(reader, profiles), 0, author, store.settings)  # it is never flushed
        self._new_ids = NewIds(self._unit)
        self._stored_versions = StoredVersions(self._unit, self._new_ids)
        self._placement = Placement(self._unit, self._new_ids)
        self.references = References(reader)
        self.blocks = self._placement.blocks

    def add(self, entries: Sequence[Entry], placed: set[str]) -> Claimed:
        self._stored_versions.fetch([entry.incoming for entry in entries])
        new = []
        for entry in entries:
            record = next_version(self._unit, entry, self._stored_versions, Report())
            if record and not record.created and record.id not in placed:
                placed.add(record.id)
                new.append((record, entry.incoming.says))
        self.references.fetch_for([says for _, says in new])
        known = knowledge_in(self._unit.settings)
        claim = partial(claims_of, references=self.references, known=known.people, works=known.works)
        claimed = [(record, claim(says, record.id, record.source)) for record, says in new]
        self._placement.fetch(claimed, self._stored_versions.returning)
        for record, claims in claimed:
            self._placement.place(record, claims, Revision.CORRECTED)
        return {(record.id, record.checksums[-1]): claims for record, claims in claimed}

    def nodes(self) -> Iterator[Node]:
        """An id that comes back may have been cited, so its node counts as stored."""
        self._placement.ledger.close()
        nodes: list[Any] = [self._unit.peek(id) for id in self._placement.touched]
        self.references.fetch_for_contributors(one for one in nodes if not isinstance(one, Work))
        for one in nodes:
            is_back = not (self._unit.is_stored(one.id) or self._new_ids.is_unused(one.id))
            yield _described(self.references, replace(one, created=self._unit.time) if is_back else one)


class Prematch:
    """`add` each batch, `match`, `write` each batch and `finish`. `reader` must stay open until `match` is done."""

    def __init__(self, store: Store, reader: Reader, stage: Stage, author: str) -> None:
        self._store = store
        self._reader = reader
        self._stage = stage
        self._author = author
        self._queued = read_unmatched(reader)
        self._sequence: int | None = stage.profiles.catch_up(reader)  # the last change, while none is another's
        self._overlay = Overlay(stage.profiles)
        self._placing: _Placing | None = None
        self._blocks = Blocks()
        self._placed: set[str] = set()
        self._matches: dict[str, Match] = {}
        self._rest = Plan()  # what writing the records will leave to be done
        self._again = Blocks()

    def add(self, entries: Sequence[Entry]) -> Claimed:
        """A new version of a record is left out, and is matched once it is written."""
        self._placing = self._placing or _Placing(self._store, self._reader, self._overlay, self._author)
        return self._placing.add(entries, self._placed)

    @property
    def has_records(self) -> bool:
        return bool(self._placed)

    def set_aside(self) -> None:
        """Move what has been placed so far out of memory."""
        if placing := self._placing:
            self._overlay.put(placing.nodes())
            for kind in BLOCK_KINDS:
                getattr(self._blocks, kind).update(getattr(placing.blocks, kind))
        self._placing = None

    def match(self) -> None:
        if not self._placed:
            return
        blocks, overlay = self._blocks, self._overlay
        describe = partial(_described, self._placing.references if self._placing else References(self._reader))
        self.set_aside()
        for kind in BLOCK_KINDS:
            getattr(blocks, kind).update(blocks_in(self._reader, self._queued, kind))
            plan = self._stage.plan(overlay, kind, getattr(blocks, kind))
            self._share_out(plan)
            if kind == "names":
                self._follow_names(plan, overlay.follow(plan, describe))
            elif kind == "creators":
                blocks.headings.update(overlay.keys_of("guests", plan.vacated))
                overlay.follow(plan, describe)
        self._store.write_unlogged(lambda runner: self._queued.update(mark_for_matching(runner, blocks)))

    def close(self) -> None:
        """Once `match` is done."""
        self._overlay.close()

    def write(self, claimed: Claimed, summary: str, entries: Sequence[Entry]) -> Report:
        """`claimed` is what `add` gave for these entries."""

        def write(unit: Unit) -> tuple[Report, Unit]:
            claims = claimed if self._is_undisturbed(unit) else {}  # an authority record may have changed them
            return write_entries(unit, entries, Prematched(claims, self._matches)), unit

        report, unit = self._store.write(self._author, summary, write)
        self._note_own(unit)
        return report

    def _note_own(self, unit: Unit) -> None:
        if self._sequence is not None and (unit.entry or self._store.is_dry_run):
            self._sequence = unit.sequence if self._is_undisturbed(unit) else None

    def finish(self) -> None:
        """Write the suggestions, and the matches that move stored records. Those then wait to be applied again."""
        if not self._placed:
            return
        for part in self._still_to_do().in_parts():
            _, unit = self._stage.carry_out(lambda unit, part=part: part if self._is_undisturbed(unit) else Plan())
            self._note_own(unit)
        with self._store.read() as reader:
            is_done = self._stage.profiles.catch_up(reader) == self._sequence
        if is_done:
            self._store.write_unlogged(partial(mark_for_matching, blocks=self._again))
            self._store.write_unlogged(partial(forget_unmatched, entries=self._queued))
        else:
            self._store.write_unlogged(partial(mark_for_matching, blocks=self._blocks))

    def _still_to_do(self) -> Plan:
        """Less the aliases that the batches wrote, and what concerns a node that a later version took away."""
        profiles, rest = self._stage.profiles, self._rest
        written = {one.identity for one in profiles.find(Alias, "identity", (one.identity for one in rest.aliases))}
        aliases = [one for one in rest.aliases if one.created or one.identity not in written]
        ends = (id for one, _ in rest.suggestions for id in (one.subject, one.target))
        there = profiles.existing([*ends, *(one.node for one in aliases)])
        suggestions = [(one, words) for one, words in rest.suggestions if there.issuperset((one.subject, one.target))]
        return Plan([one for one in aliases if one.node in there], rest.dropped, [], suggestions, rest.vacated)

    def _is_undisturbed(self, unit: Unit) -> bool:
        return self._sequence is not None and unit.sequence == self._sequence + 1

    def _share_out(self, plan: Plan) -> None:
        """A heading that has no node yet is sent to its match by the batch that first names it."""
        unwritten = {node.id: node.identity for node in map(self._overlay.node, plan.vacated) if not node.created}
        headings = set(unwritten.values())
        aliases = [one for one in plan.aliases if one.identity in headings]
        stored = self._stage.profiles.existing(alias.node for alias in aliases)
        for alias in aliases:
            home = None if alias.node in stored else self._overlay.node(alias.node).identity
            self._matches[alias.identity] = Match(alias, home)
        self._stage.note_joined(plan.joined)
        self._rest.add(Plan(plan.aliases, plan.dropped, [], plan.suggestions, plan.vacated - unwritten.keys()))

    def _follow_names(self, plan: Plan, successors: Mapping[str, str]) -> None:
        """Where only some of a person's headings leave, their works are matched when their records have followed."""
        self._overlay.recredit(successors)
        self._blocks.creators.update(successors.values())
        if divided := plan.vacated - successors.keys():
            self._again.creators.update(divided, (alias.node for alias in plan.aliases))
