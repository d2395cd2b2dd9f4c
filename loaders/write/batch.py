"""Applying a batch of records to the graph, within one change."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...graph.database.codec import kind_of
from ...graph.edit.kept_edits import apply_under_edits
from ...graph.queues.pending_records import mark_for_reapplying
from ...graph.queues.unmatched_blocks import Blocks, mark_for_matching
from ...graph.write.orphans import remove_orphans
from ...graph.write.unit import Loop, Unit
from ...music.frozen import replace
from ...music.text import distinct_texts, unique
from ...names.headings import Name
from ...schema.claims import NameClaim, Rank, WorkClaim, without_claim
from ...schema.entities import Container, Contributor, Entity, Instantiation, Media, Work
from ...schema.provenance import Alias, Enclosure, Footprint, Record, Reference
from ...schema.rules.effective_values import effective_contributor, effective_work
from ..map.description import Authority, Item, Listing, Mention
from ..match.blocks import add_block_of, block_of_name
from .claiming import Claimant
from .cross_references import References, references_in
from .heading_lookup import HeadingLookup
from .hosts import link_hosts
from .identities import arrangement_identity, mention_identities
from .items import owned, put_item
from .part_order import PartOrder
from .succession import successors

Saying = Item | Authority | Listing | None


class Batch:
    """Each record makes its claims and takes back those of its last version. What is left unsupported is swept."""

    def __init__(self, unit: Unit) -> None:
        self._unit = unit
        self._references = References(unit)
        self._works = HeadingLookup(unit, Work)
        self._names = HeadingLookup(unit, Contributor)
        self._order = PartOrder(unit)
        self._applied: dict[str, Record] = {}
        self._touched: dict[str, None] = {}
        self._released: dict[str, None] = {}
        self._successors: dict[str, str] = {}
        self._changed_references: dict[str, None] = {}
        self._unmatched = Blocks()

    def fetch(self, entries: Sequence[tuple[Record, Saying]]) -> None:
        """Read ahead, in a few statements, nearly all that applying these records will look up."""
        references = self._references
        mentions = [(record, mention) for record, says in entries for mention in _mentions_in(says)]
        names = [(record, name) for record, mention in mentions for name in _names_of(mention)]
        names += [(record, name) for record, says in entries for name in _other_names_in(says)]
        references.fetch(name.identity for _, name in names)
        headings = [references.under_established_name(mention.heading) for _, mention in mentions]
        references.fetch(identity for heading in headings for identity in heading.identities)
        self._names.fetch_for([(references.name(name).identity, record) for record, name in names])
        self._works.fetch_for(
            [(one, record) for record, mention in mentions for one in self._identities(record, mention)]
        )
        earlier = [id for record, _ in entries for id in _ids_in(record)]
        for kind in (Work, Contributor, Container, Instantiation, Media, Reference, Enclosure):
            self._unit.fetch(kind, (id for id in earlier if kind_of(id) is kind))

    def apply(self, record: Record, says: Saying) -> Record:
        """`record` still lists what its last version put into the graph. Editors' work on that is kept."""
        self._applied[record.id] = applied = apply_under_edits(
            self._unit, record, lambda unedited, deleted: self._apply(unedited, None if deleted else says)
        )
        return applied

    def _apply(self, record: Record, says: Saying) -> Record:
        claimant = Claimant(self._unit, self._references, self._works, self._names, record)
        container, kept = None, []
        if isinstance(says, Item):
            container, kept = self._apply_item(record, says, claimant)
        elif isinstance(says, Listing):
            self._apply_listing(record, says, claimant)
        elif says:
            kept = self._apply_authority(record, says, claimant)
        footprints = tuple(claimant.footprints.values())
        self._note_blocks(record, footprints)
        self._take_back(record, claimant, {container, *kept})
        self._touched |= dict.fromkeys(node for node, _ in claimant.footprints)
        applied = replace(
            record,
            container=container,
            namings=claimant.namings,
            footprints=footprints,
            owned=tuple(kept),
            pending=None,
        )
        return self._unit.put(applied)

    def finish(self) -> list[Loop]:
        """Settle and write. Returns the links that were left out."""
        for id in self._touched:
            if work := self._unit.get(Work, id) if kind_of(id) is Work else None:
                self._unit.put(self._order.placed(effective_work(work)))
            elif contributor := self._unit.get(Contributor, id):
                self._put_contributor(contributor, self._references)
        self._order.follow_listings()
        self._references.fetch(self._changed_references)
        loops = remove_orphans(self._unit, self._released, self._successors)
        self._forget([id for id in self._released if not self._unit.get(Entity, id)])
        link_hosts(self._unit, list(self._applied.values()))
        if self._changed_references:
            self._follow_changed_references()
        mark_for_matching(self._unit, self._unmatched)
        return loops

    def _identities(self, record: Record, written: Mention) -> list[str]:
        mention = self._references.mention(written)
        identities = mention_identities(mention, record.id)
        if mention.arrangement:
            identities.append(arrangement_identity(identities[-1], mention.arrangement, self._references, record.id))
        return identities

    def _apply_item(self, record: Record, item: Item, claimant: Claimant) -> tuple[str, list[str]]:
        mentions = [(written, self._references.mention(written)) for written in item.contents]
        for parts in claimant.note_listed_parts(mention.heading for _, mention in mentions):
            self._order.note_listing(parts, self._works)
        held = [(claimant.work(written, mention), written) for written, mention in mentions]
        related = [(claimant.work(written), written) for written in item.related]
        for name, variant in item.variant_names:
            claimant.contributor(name, variant_names=(variant,))
        moved = successors(self._unit, record, claimant.footprints.values(), {work for work, _ in held})
        return put_item(self._unit, record, item, held, related, claimant.credit, moved | _moves(record, claimant))

    def _apply_listing(self, record: Record, listing: Listing, claimant: Claimant) -> None:
        claimant.listed_in = record.source
        for written in listing.works:
            claimant.work(written)

    def _apply_authority(self, record: Record, authority: Authority, claimant: Claimant) -> list[str]:
        if (work := authority.work) and work.heading.creator:
            for written in (work, *authority.related):
                claimant.work(written)
            if authority.variant_names:
                variants = distinct_texts(name.name for name in authority.variant_names)
                claimant.contributor(work.heading.creator, Rank.HEADING, variants)
        earlier = {(one.identity, one.stands_for, one.target): one for one in owned(self._unit, record, Reference)}
        kept = []
        for reference in references_in(authority, self._references):
            same = earlier.get((reference.identity, reference.stands_for, reference.target))
            kept.append((same or self._unit.put(reference)).id)
            if not same:
                self._changed_references[reference.identity] = None
        return kept

    def _note_blocks(self, record: Record, footprints: Sequence[Footprint]) -> None:
        """A record that only follows a match, to a node that was there before, brings nothing new to match."""
        before, after = self._claims_behind(record.footprints), self._claims_behind(footprints)
        same = {_gist(one) for _, one in before} & {_gist(one) for _, one in after} if record.pending else ()
        for node, claim in (*before, *after):
            if same and node.created and _gist(claim) in same:
                continue
            if isinstance(node, Work):
                add_block_of(claim, self._unmatched)
            elif block := node.block or block_of_name(claim):
                self._unmatched.names.add(block)

    def _claims_behind(self, footprints: Sequence[Footprint]) -> list[tuple[Any, Any]]:
        nodes: list[Any] = [self._unit.get(kind_of(one.node) or Work, one.node) for one in footprints]
        pairs = ((node, footprint) for node, footprint in zip(nodes, footprints, strict=True) if node)
        return [(node, one.claim) for node, footprint in pairs for one in node.claims if one.digest == footprint.digest]

    def _take_back(self, record: Record, claimant: Claimant, kept: set[str | None]) -> None:
        unit = self._unit
        for footprint in record.footprints:
            node: Any = unit.get(kind_of(footprint.node) or Work, footprint.node)
            if node:
                unit.put(replace(node, claims=without_claim(node.claims, footprint.digest)))
                self._touched[node.id] = self._released[node.id] = None
        self._successors |= successors(unit, record, claimant.footprints.values()) | _moves(record, claimant)
        for id in (record.container, *record.owned):
            if id and id not in kept and (kind := kind_of(id)) and (entity := unit.get(kind, id)):
                unit.remove(entity)
                if isinstance(entity, Reference):
                    self._changed_references[entity.identity] = None

    def _forget(self, gone: Sequence[str]) -> None:
        """Matches go with the nodes that they lead to."""
        for alias in self._unit.find(Alias, "node", gone) if gone else ():
            if not alias.editor:
                self._unit.remove(alias)

    def _put_contributor(self, contributor: Contributor, references: References) -> None:
        """The authority records of every heading that means the contributor describe it."""
        headings = unique(filter(None, [contributor.identity, *(one.claim.heading for one in contributor.claims)]))
        references.fetch(headings)
        linked = (claim for claim in contributor.authorities if claim.editor)
        authorities = (*linked, *(claim for heading in headings for claim in references.name_claims(heading)))
        block = contributor.block or next((block_of_name(one.claim) for one in contributor.claims), None)
        self._unit.put(effective_contributor(replace(contributor, authorities=authorities, block=block)))

    def _follow_changed_references(self) -> None:
        """Describe the contributors that now have authority records, and queue the records whose headings moved."""
        before, after, changed = self._references, References(self._unit), list(self._changed_references)
        after.fetch(changed)
        self._names.fetch(changed)
        for contributor in filter(None, map(self._names.find, changed)):
            self._put_contributor(contributor, after)
            self._unmatched.names.update(filter(None, [contributor.block]))
        self._unit.flush()
        moved = [
            before.meaning(identity) for identity in changed if before.meaning(identity) != after.meaning(identity)
        ]
        redescribed = [identity for identity in changed if before.of(identity) != after.of(identity)]
        mark_for_reapplying(self._unit, moved, redescribed)


def _gist(claim: WorkClaim | NameClaim) -> object:
    """What matching sees of a claim: all but the works that it links to."""
    if isinstance(claim, NameClaim):
        return claim
    return replace(claim, parent=None, sources=(), titled_after=None, derivations=(), related=())


def _moves(record: Record, claimant: Claimant) -> dict[str, str]:
    """Nodes that the record named before, by headings that now lead to other nodes."""
    now = {footprint.heading: footprint.node for footprint in claimant.footprints.values()}
    return {old.node: now[old.heading] for old in record.footprints if now.get(old.heading, old.node) != old.node}


def _ids_in(record: Record) -> list[str]:
    return [*(footprint.node for footprint in record.footprints), *record.owned, *filter(None, [record.container])]


def _mentions_in(says: Saying) -> list[Mention]:
    if isinstance(says, Item):
        named = (*says.contents, *says.related)
    elif isinstance(says, Listing):
        named = says.works
    else:
        named = (says.work, *says.related) if says and says.work else ()
    return [linked for mention in named for linked in mention.with_linked()]


def _names_of(mention: Mention) -> Iterator[Name]:
    yield from filter(None, [mention.heading.creator])
    arrangers = mention.arrangement.arrangers if mention.arrangement else ()
    yield from (credit.name for credit in (*mention.credits, *arrangers, *(mention.performers or ())))


def _other_names_in(says: Saying) -> Iterator[Name]:
    if isinstance(says, Item):
        yield from (credit.name for credit in (*says.performers, *says.others))
    elif isinstance(says, Authority):
        yield from (heading.creator for heading in says.variant_headings if heading.creator)
