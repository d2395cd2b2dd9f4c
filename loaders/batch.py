"""Applying a batch of records to the graph, within one change."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ..graph.codec import kind_of
from ..graph.records import mark_for_reapplying
from ..graph.suggesting import drop_open_suggestions
from ..graph.sweeping import sweep
from ..graph.unit import Loop, Unit
from ..names.headings import Name
from ..schema.claims import Rank, without_claim
from ..schema.entities import Container, Contributor, Entity, Instantiation, Media, Work
from ..schema.provenance import Record, Reference
from ..schema.settling import settle_contributor, settle_work
from ..schema.text import distinct_texts
from .claiming import Claimant, arrangement_identity, work_identities
from .description import Authority, Item, Mention
from .directory import Directory
from .items import owned, put_container, put_instantiations, put_media
from .ordering import PartOrder
from .references import References, references_in

Saying = Item | Authority | None


class Batch:
    """Each record makes its claims and takes back those of its last version. What is left unsupported is swept."""

    def __init__(self, unit: Unit) -> None:
        self._unit = unit
        self._references = References(unit)
        self._works = Directory(unit, Work)
        self._names = Directory(unit, Contributor)
        self._order = PartOrder(unit)
        self._touched: dict[str, None] = {}
        self._released: dict[str, None] = {}
        self._successors: dict[str, str] = {}
        self._changed_references: dict[str, None] = {}

    def fetch(self, entries: Sequence[tuple[Record, Saying]]) -> None:
        """Read ahead, in a few statements, nearly all that applying these records will look up."""
        references = self._references
        names = [name for _, says in entries for name in _names_in(says)]
        references.fetch(name.identity for name in names)
        mentions = [(record, mention) for record, says in entries for mention in _mentions_in(says)]
        headings = [references.under_established_name(mention.heading) for _, mention in mentions]
        references.fetch(identity for heading in headings for identity in heading.identities)
        self._names.fetch(references.name(name).identity for name in names)
        works = [(identity, record) for record, mention in mentions for identity in self._identities(record, mention)]
        self._works.fetch(identity for identity, _ in works)
        self._works.fetch_within((identity, record.id) for identity, record in works if record.created)
        stored = ((name, record.id) for record, says in entries if record.created for name in _names_in(says))
        self._names.fetch_within((references.name(name).identity, record) for name, record in stored)
        earlier = [id for record, _ in entries for id in _ids_in(record)]
        for kind in (Work, Contributor, Container, Instantiation, Media, Reference):
            self._unit.fetch(kind, (id for id in earlier if kind_of(id) is kind))

    def apply(self, record: Record, says: Saying) -> Record:
        """`record` still lists what its last version put into the graph."""
        claimant = Claimant(self._unit, self._references, self._works, self._names, record)
        container, kept = None, []
        if isinstance(says, Item):
            container, kept = self._apply_item(record, says, claimant)
        elif says:
            kept = self._apply_authority(record, says, claimant)
        self._take_back(record, claimant, {container, *kept})
        self._touched |= dict.fromkeys(node for node, _ in claimant.footprints)
        footprints = tuple(claimant.footprints.values())
        return self._unit.put(
            replace(
                record,
                container=container,
                namings=claimant.namings,
                footprints=footprints,
                owned=tuple(kept),
                pending=None,
            )
        )

    def finish(self) -> list[Loop]:
        """Settle and write. Returns the links that were left out."""
        for id in self._touched:
            if work := self._unit.get(Work, id) if kind_of(id) is Work else None:
                self._unit.put(self._order.placed(settle_work(work)))
            elif contributor := self._unit.get(Contributor, id):
                self._settle_contributor(contributor, self._references)
        self._order.follow_listings()
        self._references.fetch(self._changed_references)
        loops = sweep(self._unit, self._released, self._successors)
        drop_open_suggestions(self._unit, [id for id in self._released if not self._unit.get(Entity, id)])
        if self._changed_references:
            self._follow_changed_references()
        return loops

    def _identities(self, record: Record, written: Mention) -> list[str]:
        mention = written if written.rank is Rank.AUTHORITY else self._references.mention(written)
        identities = work_identities(self._references.under_established_name(mention.heading), record.id)
        if mention.arrangement:
            identities.append(arrangement_identity(identities[-1], mention.arrangement, self._references, record.id))
        return identities

    def _apply_item(self, record: Record, item: Item, claimant: Claimant) -> tuple[str, list[str]]:
        unit = self._unit
        mentions = [(written, self._references.mention(written)) for written in item.contents]
        for parts in claimant.note_listed_parts(mention.heading for _, mention in mentions):
            self._order.note_listing(parts, self._works)
        contents: dict[str, bool] = {}
        for written, mention in mentions:
            work = claimant.work(written, mention)
            contents[work] = contents.get(work, True) and mention.partial
        for related in item.related:
            claimant.work(related, self._references.mention(related))
        container = put_container(unit, record, item, claimant.credit(item.others))
        media = put_media(unit, record, item, container)
        files = [one for one, link in zip(media, item.media, strict=True) if link.is_the_item]
        performers = claimant.credit(item.performers)
        moved = _moves(record, claimant)
        earlier = {moved.get(one.work, one.work): one for one in owned(unit, record, Instantiation)}
        instantiations = put_instantiations(unit, earlier, container, contents, performers, files)
        return container.id, [node.id for node in (*instantiations, *media)]

    def _apply_authority(self, record: Record, authority: Authority, claimant: Claimant) -> list[str]:
        if (work := authority.work) and work.heading.creator:
            heading = self._references.under_established_name(work.heading)
            claimant.work(work, replace(work, heading=replace(heading, distinctive=not heading.collective)))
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

    def _take_back(self, record: Record, claimant: Claimant, kept: set[str | None]) -> None:
        unit = self._unit
        for footprint in record.footprints:
            node: Any = unit.get(Work, footprint.node) or unit.get(Contributor, footprint.node)
            if node:
                unit.put(replace(node, claims=without_claim(node.claims, footprint.digest)))
                self._touched[node.id] = self._released[node.id] = None
        self._successors |= _moves(record, claimant)
        for id in (record.container, *record.owned):
            if id and id not in kept and (kind := kind_of(id)) and (entity := unit.get(kind, id)):
                unit.remove(entity)
                if isinstance(entity, Reference):
                    self._changed_references[entity.identity] = None

    def _settle_contributor(self, contributor: Contributor, references: References) -> None:
        authorities = references.name_claims(contributor.identity) if contributor.identity else ()
        self._unit.put(settle_contributor(replace(contributor, authorities=authorities)))

    def _follow_changed_references(self) -> None:
        """Describe the contributors that now have authority records, and queue the records whose headings moved."""
        before, after, changed = self._references, References(self._unit), list(self._changed_references)
        after.fetch(changed)
        for contributor in self._unit.find(Contributor, "identity", changed):
            self._settle_contributor(contributor, after)
        self._unit.flush()
        moved = [
            before.meaning(identity) for identity in changed if before.meaning(identity) != after.meaning(identity)
        ]
        redescribed = [identity for identity in changed if before.of(identity) != after.of(identity)]
        mark_for_reapplying(self._unit, moved, redescribed)


def _moves(record: Record, claimant: Claimant) -> dict[str, str]:
    """Nodes that the record named before, by headings that now lead to other nodes."""
    now = {footprint.heading: footprint.node for footprint in claimant.footprints.values()}
    return {old.node: now[old.heading] for old in record.footprints if now.get(old.heading, old.node) != old.node}


def _ids_in(record: Record) -> list[str]:
    return [*(footprint.node for footprint in record.footprints), *record.owned, *filter(None, [record.container])]


def _mentions_in(says: Saying) -> list[Mention]:
    if isinstance(says, Item):
        return [*says.contents, *says.related, *(source for mention in says.contents for source in mention.sources)]
    return [says.work] if says and says.work else []


def _names_in(says: Saying) -> Iterator[Name]:
    for mention in _mentions_in(says):
        yield from filter(None, [mention.heading.creator])
        yield from (credit.name for credit in mention.credits)
        yield from (credit.name for credit in (mention.arrangement.arrangers if mention.arrangement else ()))
    if isinstance(says, Item):
        yield from (credit.name for credit in (*says.performers, *says.others))
    elif says:
        yield from (heading.creator for heading in says.variant_headings if heading.creator)
