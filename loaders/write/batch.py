"""Applying a batch of records to the graph, within one change."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from ...graph.database.codec import kind_of
from ...graph.edit.kept_edits import Applied, apply_under_edits
from ...graph.queues.pending_records import mark_for_reapplying
from ...graph.queues.unmatched_blocks import mark_for_matching
from ...graph.write.orphans import remove_orphans
from ...graph.write.unit import Loop, Unit
from ...music.frozen import replace
from ...schema.entities import Contributor, Instantiation, Work
from ...schema.provenance import Alias, Record, Reference
from ...schema.rules.effective_values import effective_work
from ..map.description import Authority, Item
from ..match.block_keys import add_blocks_of
from ..reference.knowledge import knowledge_in
from .claiming import Claims, claims_of
from .cross_references import References, Saying, references_in
from .doubted_links import suggest_doubted_links
from .heading_lookup import Match
from .hosts import link_hosts, with_numbers
from .items import ItemWriter, owned
from .new_ids import NewIds
from .part_order import order_parts
from .placement import Placement, works_held
from .succession import Revision, revision_of

Claimed = dict[tuple[str, str], Claims]  # by record and checksum


@dataclass(frozen=True, slots=True)
class Prematched:
    """What was worked out before the writing began."""

    claims: Claimed = field(default_factory=dict)
    matches: dict[str, Match] = field(default_factory=dict)  # by heading


class Batch:
    """Each record makes its claims and takes back those of its last version. What is left unsupported is removed."""

    def __init__(self, unit: Unit, new_ids: NewIds | None = None, prematched: Prematched | None = None) -> None:
        new_ids = new_ids or NewIds(unit)
        self._unit = unit
        self._references = References(unit.reader)
        self._prematched = prematched or Prematched()
        self._placement = Placement(unit, new_ids, self._prematched.matches)
        self._items = ItemWriter(unit, new_ids)
        self._claims: Claimed = {}
        self._applied: dict[str, Record] = {}
        self._changed_references: dict[str, None] = {}

    def fetch(self, entries: Sequence[tuple[Record, Saying]], returning: Collection[str] = ()) -> None:
        """Read ahead, in a few statements, nearly all that applying these records will look up.

        `returning` are the ids of those that were here once, and unloaded.
        """
        self._references.fetch_for([says for record, says in entries if not self._matched_claims(record)])
        known = knowledge_in(self._unit.settings)
        claim = partial(claims_of, references=self._references, known=known.people, works=known.works)
        claimed = [
            (record, self._matched_claims(record) or claim(says, record.id, record.source)) for record, says in entries
        ]
        self._claims |= {(record.id, record.checksums[-1]): claims for record, claims in claimed}
        self._unit.several(id for record, _ in entries for id in (record.container, *record.owned) if id)
        self._placement.fetch(claimed, returning)
        items = zip(claimed, entries, strict=True)
        self._items.fetch([(record, says, claims) for (record, claims), (_, says) in items if isinstance(says, Item)])

    def apply(self, record: Record, says: Saying) -> Record:
        """`record` was fetched, and still lists what its last version put in. Editors' work on that is kept."""
        stored = self._unit.peek(record.id)
        revision = revision_of(stored, record) if isinstance(stored, Record) else Revision.CORRECTED
        apply = partial(self._apply, says=says, revision=revision, held=works_held(self._unit, record))
        self._applied[record.id] = applied = apply_under_edits(self._unit, record, apply)
        return applied

    def _apply(self, record: Record, deleted: bool, says: Saying, revision: Revision, held: Collection[str]) -> Applied:
        says = None if deleted else says
        claims = self._claims[record.id, record.checksums[-1]] if says else Claims()
        placed = self._placement.place(record, claims, revision, held, claims is self._matched_claims(record))
        container, kept, successors = None, [], {}
        if isinstance(says, Item):
            container, kept, successors = self._items.put(record, says, claims, placed)
            if revision is Revision.REREAD:
                self._placement.lead_to_container(placed, container)
                successors = {id: container for id in record.owned if kind_of(id) is Instantiation} | successors
        elif isinstance(says, Authority):
            kept = self._put_references(record, says)
        self._remove_owned(record, {container, *kept}, successors)
        if record.struck:
            self._placement.ledger.close()
        applied = replace(placed.record, container=container, owned=tuple(kept), pending=None)
        return self._unit.put(with_numbers(applied, says if isinstance(says, Item) else None)), placed.holdings

    def finish(self) -> list[Loop]:
        """Settle and write. Returns the links that were left out."""
        unit, placement = self._unit, self._placement
        placement.ledger.close()
        nodes = [unit.peek(id) for id in placement.touched]
        self._references.fetch_for_contributors(node for node in nodes if isinstance(node, Contributor))
        for node in nodes:
            if isinstance(node, Work):
                unit.put(effective_work(node))
            elif isinstance(node, Contributor):
                unit.put(self._references.described(node))
        order_parts(unit, (one for one in map(unit.peek, placement.touched) if isinstance(one, Work)))
        self._references.fetch(self._changed_references)
        successors, replacements = placement.successors()
        loops = remove_orphans(unit, placement.released, successors, replacements)
        self._forget([id for id in placement.released if not unit.peek(id)], successors)
        suggest_doubted_links(unit, placement.touched, placement.doubted)
        link_hosts(unit, list(self._applied.values()))
        if self._changed_references:
            self._follow_changed_references()
        mark_for_matching(unit.reader.runner, placement.blocks)
        return loops

    @property
    def known_headings(self) -> int:
        return self._placement.known_headings

    def _matched_claims(self, record: Record) -> Claims | None:
        return None if record.created else self._prematched.claims.get((record.id, record.checksums[-1]))

    def _put_references(self, record: Record, authority: Authority) -> list[str]:
        earlier = {(one.identity, one.stands_for, one.target): one for one in owned(self._unit, record, Reference)}
        kept = []
        for reference in references_in(authority, self._references):
            same = earlier.get((reference.identity, reference.stands_for, reference.target))
            kept.append((same or self._unit.put(reference)).id)
            if not same:
                self._changed_references[reference.identity] = None
        return kept

    def _remove_owned(self, record: Record, kept: set[str | None], successors: Mapping[str, str]) -> None:
        for id in (record.container, *record.owned):
            if id and id not in kept and (kind := kind_of(id)) and (entity := self._unit.get(kind, id)):
                self._unit.remove(entity, successors.get(id))
                if isinstance(entity, Reference):
                    self._changed_references[entity.identity] = None

    def _forget(self, gone: Sequence[str], successors: Mapping[str, str]) -> None:
        """Matches go with the nodes that they lead to. An editor's word passes to the successor."""
        for alias in self._unit.find(Alias, "node", gone) if gone else ():
            if not (alias.editor or self._unit.peek(alias.node)):
                self._unit.remove(alias)
            elif not self._unit.peek(alias.node) and (heir := self._unit.peek(successors.get(alias.node, ""))):
                self._unit.put(replace(alias, node=heir.id))

    def _follow_changed_references(self) -> None:
        """Describe the contributors that now have authority records, and queue the records whose headings moved."""
        before, after, changed = self._references, References(self._unit.reader), list(self._changed_references)
        after.fetch(changed)
        self._placement.names.fetch(changed)
        for contributor in filter(None, map(self._placement.names.find, changed)):
            self._unit.put(after.described(contributor))
            for backed in contributor.claims:
                add_blocks_of(backed.claim, self._placement.blocks)
        self._unit.flush()
        moved = [
            before.meaning(identity) for identity in changed if before.meaning(identity) != after.meaning(identity)
        ]
        redescribed = [identity for identity in changed if before.of(identity) != after.of(identity)]
        mark_for_reapplying(self._unit, moved, redescribed)
