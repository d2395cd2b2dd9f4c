"""Reads. Each takes many ids at once and costs a fixed number of statements."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ...cypher import statement
from ...schema.entities import NODE_TYPES, Container, Contributor, Entity, Instantiation, Media, Work
from ...schema.links import DERIVED_FROM, LINK_TYPES, PART_OF
from ...schema.provenance import Record, Tombstone
from ..database.codec import KINDS, E, decode, is_own_link, kind_of
from ..database.driver import Runner

_PAST_EVERY_ID = "~"

# Each owner with the nodes whose members it lists, in order. None holds the place of one left out.
Owners = Mapping[str, Sequence[str | None]]


class Whole(str):
    """An owner's ancestor. Excerpts from it need not include the part, so its partial members are left out."""


class Relation(NamedTuple):
    """A link read from its far end: the `member`s that point to an `owner`."""

    owner: type[Entity]
    link_type: str
    member: type[Entity]
    symmetric: bool = False
    by_standing: bool = False  # whole works come first, then derivative ones, then parts


PARTS = Relation(Work, PART_OF, Work)
DERIVATIVES = Relation(Work, DERIVED_FROM, Work)
INSTANTIATIONS = Relation(Work, "INSTANTIATES", Instantiation)
CONTENTS = Relation(Container, "HELD_IN", Instantiation)
FILES = Relation(Container, "FILE_OF", Media)
CREATIONS = Relation(Contributor, "CREATED_BY", Work)
OEUVRE = Relation(Contributor, "CREATED_BY", Work, by_standing=True)
PERFORMANCES = Relation(Contributor, "PERFORMED_BY", Instantiation)


class Place(NamedTuple):
    """Where a member stands in its owner's list. Lists are sorted by these three, in turn."""

    order: float
    title: str
    id: str


class Surroundings(NamedTuple):
    """What is shown beside each of some works."""

    origins: list[Work]  # parents and sources
    creators: list[Contributor]
    derivative_counts: dict[str, int]


class Lineage:
    """The titles and parents of some works and of all their ancestors."""

    def __init__(self, rows: Iterable[list[Any]]) -> None:
        self._works = {id: (title, next(iter(wholes), None)) for id, title, wholes in rows}

    def upward(self, id: str | None) -> list[str]:
        """The work, then its ancestors, nearest first."""
        line: dict[str, None] = {}
        while id and id in self._works and id not in line:
            line[id] = None
            id = self._works[id][1]
        return list(line)

    def title(self, id: str) -> str:
        return self._works[id][0]


class Reader:
    """A public one reads no hidden node, no link to one and, until asked, no claims. Never write back what it reads."""

    def __init__(self, runner: Runner, public: bool = False) -> None:
        self.runner = runner
        self.public = public

    def state(self) -> tuple[int, int] | None:
        """The format version and the last sequence number, or None before the store is set up."""
        rows = self.runner.rows(statement("read_catalogue"))
        return (rows[0][0], rows[0][1]) if rows else None

    def sequence(self) -> int:
        return (self.state() or (0, 0))[1]

    def position(self) -> tuple[str, int]:
        """The epoch and the last sequence number. A projection that was built in another epoch is of no use."""
        _, sequence, epoch = self.runner.rows(statement("read_catalogue"))[0]
        return epoch, sequence

    def find(self, kind: type[E], property: str, values: Iterable[Any]) -> list[E]:
        text = statement("read_public_nodes" if self.public else "read_nodes", Label=kind.__name__, property=property)
        return [self.decode(kind, row) for row in self.runner.collected(text, values=list(dict.fromkeys(values)))]

    def decode(self, kind: type[E], row: Sequence[Any]) -> E:
        """A work's properties tell in what way it derives from each source, the hidden ones too."""
        entity = decode(kind, *row)
        if self.public and isinstance(entity, Work) and entity.derivations:
            return replace(entity, derivations=tuple(one for one in entity.derivations if one.source in entity.sources))
        return entity

    def get(self, kind: type[E], ids: Iterable[str]) -> dict[str, E]:
        return {entity.id: entity for entity in self.find(kind, "id", ids)}

    def several(self, ids: Iterable[str]) -> dict[str, Entity]:
        """Nodes of any kinds, with one statement for each kind."""
        return {id: entity for kind, some in by_kind(ids) for id, entity in self.get(kind, some).items()}

    def with_claims(self, nodes: Sequence[E]) -> list[E]:
        """Works or contributors, with what each record has said of them."""
        stored: dict[str, str] = {}
        for kind, ids in by_kind(node.id for node in nodes):
            stored |= self.runner.collected(statement("read_claims", Label=kind.__name__), ids=ids)
        bare = ((type(node), {"id": node.id, "claims": stored.get(node.id, "[]")}) for node in nodes)
        claimed: list[Any] = [decode(kind, properties, []) for kind, properties in bare]
        return [replace(node, claims=other.claims) for node, other in zip(nodes, claimed, strict=True)]

    def hidden_ids(self) -> set[str]:
        texts = (statement("read_hidden", Label=kind.__name__) for kind in NODE_TYPES)
        return {id for text in texts for id in self.runner.collected(text)}

    def surroundings(self, works: Sequence[Work], uncounted: Collection[str] = ()) -> Surroundings:
        results = self.runner.rows(
            statement("read_surroundings"),
            public=self.public,
            works=[work.id for work in works if work.id not in uncounted],
            origins=list({id for work in works for id in (work.parent, *work.sources) if id}),
            creators=list({creator.contributor for work in works for creator in work.creators}),
        )
        rows = {result[0]: result[1] for result in results}
        return Surroundings(
            [self.decode(Work, row) for row in rows.get("origins", ())],
            [decode(Contributor, *row) for row in rows.get("creators", ())],
            dict(rows.get("derivatives", ())),
        )

    def resolve(self, kind: type[E], id: str) -> E | None:
        """The node with this id or, if it was merged away, the one that took its place."""
        return node if kind_of(id) is kind and isinstance(node := self.follow(id), kind) else None

    def follow(self, id: str) -> Entity | None:
        """The same, of any type: a work that was read from the title of a whole item leads to its container."""
        return self.follow_several([id]).get(id)

    def follow_several(self, ids: Iterable[str]) -> dict[str, Entity]:
        """The same, by the id that was asked for. Each merge in a row costs one round."""
        resolved: dict[str, Entity] = {}
        wanted, tried = {id: id for id in ids}, set[tuple[str, str]]()
        while wanted:
            tried.update(wanted.items())
            found = self.several(wanted.values())
            resolved |= {asked: found[id] for asked, id in wanted.items() if id in found}
            gone = set(wanted.values()).difference(found)
            successors = {one.id: one.successor for one in (self.tombstones(gone) if gone else ())}
            onward = ((asked, successors.get(id)) for asked, id in wanted.items())
            wanted = {asked: id for asked, id in onward if id and (asked, id) not in tried}
        return resolved

    def tombstone(self, id: str) -> Tombstone | None:
        return next(iter(self.tombstones([id])), None)

    def tombstones(self, values: Iterable[str], by: str = "id") -> list[Tombstone]:
        text = statement("read_properties", Label="Tombstone", property=by)
        return [Tombstone(**row) for row in self.runner.collected(text, values=list(values))]

    def existing(self, kind: type[Entity], ids: Collection[str]) -> set[str]:
        text = statement("read_existing", Label=kind.__name__)
        return set(self.runner.collected(text, ids=list(ids)) if ids else ())

    def stored_page(self, kind: type[Entity], after: str, limit: int) -> list[list[Any]]:
        """Properties and links as they lie in the store, hidden or not, in order of id."""
        return self.runner.rows(statement("read_page", Label=kind.__name__), after=after, limit=limit)

    def page(self, kind: type[E], after: str, limit: int) -> list[E]:
        text = statement("read_public_page" if self.public else "read_page", Label=kind.__name__)
        return [self.decode(kind, row) for row in self.runner.rows(text, after=after, limit=limit)]

    def ids_between(self, kind: type[Entity], after: str, before: str | None, limit: int, backward: bool) -> list[str]:
        """The first of them or, going backward, the last, last first."""
        text = statement("read_ids_between", Label=kind.__name__, Direction="DESC" if backward else "ASC")
        rows = self.runner.rows(text, after=after, before=before or _PAST_EVERY_ID, limit=limit, public=self.public)
        return [id for (id,) in rows]

    def page_of_works(self, after: str, limit: int) -> tuple[list[Work], Surroundings]:
        """As `page` and `surroundings`, in one round trip."""
        rows = self.runner.rows(statement("read_page_of_works"), after=after, limit=limit, public=self.public)
        for row in rows:
            row[1] = [link for link in row[1] if is_own_link(Work, [link[0], link[2].get("id")])]
        works = [
            self.decode(Work, (stored, [[link_type, end["id"], values] for link_type, values, end, _ in links]))
            for stored, links, _ in rows
        ]
        ends = {(link_type, end["id"]): (end, onward) for _, links, _ in rows for link_type, _, end, onward in links}
        return works, Surroundings(
            [self.decode(Work, row) for (link_type, _), row in ends.items() if link_type in (PART_OF, DERIVED_FROM)],
            [decode(Contributor, *row) for (link_type, _), row in ends.items() if link_type == CREATIONS.link_type],
            {stored["id"]: derivatives for stored, _, derivatives in rows},
        )

    def count(self, kind: type[Entity] | type[Tombstone]) -> int:
        total = self.runner.value(statement("count_nodes", Label=kind.__name__))
        return self._less_hidden(total, statement("count_hidden", Label=kind.__name__))

    def count_links(self, link_type: str) -> int:
        """Of a type that only works have."""
        if self.runner.embedded:
            total = self.runner.value(statement("read_link_totals")).get(link_type)
        else:
            total = self.runner.value(statement("count_links", TYPE=link_type))
        return self._less_hidden(total, statement("count_hidden_links", TYPE=link_type))

    def lineage(self, ids: Iterable[str]) -> Lineage:
        return Lineage(self.lineage_rows(ids))

    def lineage_rows(self, ids: Iterable[str]) -> list[list[Any]]:
        """The engines walk up from each work by itself, so only those that have not met another go all the way."""
        rows = self.runner.collected(statement("read_near_lineage"), ids=list(dict.fromkeys(ids)), public=self.public)
        if farther := {whole for row in rows for whole in row[2]} - {row[0] for row in rows}:
            rows += self.runner.collected(statement("read_lineage"), ids=list(farther), public=self.public)
        return rows

    def path(self, link_type: str, start: str, end: str) -> list[str] | None:
        """The works on a shortest way along links of one type, both ends included."""
        return self.runner.value(statement("find_path", TYPE=link_type), start=start, end=end)

    def count_members(self, relation: Relation, owners: Owners) -> dict[str, int]:
        if relation.symmetric:
            return {owner: len(places) for owner, places in self._both_ways(relation, owners).items()}
        text = statement("count_members", Label=relation.owner.__name__, TYPE=relation.link_type)
        return dict(self.runner.collected(text, rows=_member_rows(owners), public=self.public))

    def count_items(self, owners: Owners) -> dict[str, int]:
        """The containers that hold any of each owner's works."""
        return dict(self.runner.collected(statement("count_items"), rows=_member_rows(owners), public=self.public))

    def members(self, relation: Relation, owners: Owners, after: Place | None, limit: int) -> dict[str, list[Place]]:
        return {owner: places for owner, (_, places) in self.member_pages(relation, owners, after, limit).items()}

    def member_pages(
        self, relation: Relation, owners: Owners, after: Place | None, limit: int
    ) -> dict[str, tuple[int, list[Place]]]:
        """For each owner, how many members follow `after`, and the first of them."""
        if relation.symmetric:
            lists = self._both_ways(relation, owners).items()
            following = {owner: [one for one in places if not after or one > after] for owner, places in lists}
            return {owner: (len(places), places[:limit]) for owner, places in following.items()}
        name = "read_oeuvre" if relation.by_standing else "read_members"
        text = statement(name, Label=relation.owner.__name__, TYPE=relation.link_type)
        place, title, id = after or (0.0, "", None)
        rows = self.runner.collected(
            text, rows=_member_rows(owners), place=place, title=title, id=id, limit=limit, public=self.public
        )
        return {owner: (left, [Place(*member) for member in members]) for owner, left, members in rows}

    def referrers(self, kind: type[Entity], ids: Iterable[str]) -> dict[str, list[str]]:
        """The ids of the nodes that link to each of these."""
        text = statement("read_referrers", Label=kind.__name__)
        return dict(self.runner.collected(text, ids=list(ids), public=self.public, types=list(LINK_TYPES)))

    def container_by_record(self, control_number: str, source: str | None) -> Container | None:
        """Of several records with the number, the one that was loaded first."""
        records = [
            record
            for record in self.find(Record, "identity", [Record.identity_of(control_number)])
            if record.container and source in (None, record.source)
        ]
        first = min(records, key=lambda record: record.arrival, default=None)
        return self.resolve(Container, first.container) if first and first.container else None

    def _less_hidden(self, total: int | None, count_hidden: str) -> int:
        """The engines know a total without looking, and the few hidden nodes have an index."""
        return (total or 0) - ((self.runner.value(count_hidden) or 0) if self.public else 0)

    def _both_ways(self, relation: Relation, ids: Iterable[str]) -> dict[str, list[Place]]:
        text = statement("read_both_ways", TYPE=relation.link_type)
        rows = self.runner.collected(text, ids=list(ids), public=self.public)
        return {owner: sorted(Place(0.0, *member) for member in members) for owner, members in rows}


def by_kind(ids: Iterable[str]) -> list[tuple[type[Entity], list[str]]]:
    wanted = list(ids)
    groups = ((kind, [id for id in wanted if id.startswith(kind.PREFIX)]) for kind in KINDS)
    return [group for group in groups if group[1]]


def _member_rows(owners: Owners) -> list[list[Any]]:
    places = ((owner, depth, id) for owner, ids in owners.items() for depth, id in enumerate(ids))
    return [[owner, str(id), float(depth), not isinstance(id, Whole)] for owner, depth, id in places if id]
