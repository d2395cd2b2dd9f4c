"""Which record, or which editor, stands behind each fact of one node."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import msgspec

from ...cypher import statement
from ...schema.claims import NameClaim, WorkClaim
from ...schema.entities import Container, Contributor, Entity, Instantiation, Media, Work
from ...schema.fields import FIELDS
from ...schema.links import PLAIN_FIELDS
from ...schema.provenance import Footprint, Record, Reference
from ..log.changes import read_touched
from .reader import Reader

RECORDS_SEARCHED = 500

_BESIDE_THE_FIELDS: dict[type[Entity], tuple[str, ...]] = {
    Work: ("incipits", "sections", "parent", "sources", *PLAIN_FIELDS, "related"),
    Container: ("host", "related_works", "citations"),
    Instantiation: ("tracks", "capture"),
}


@dataclass(frozen=True, slots=True)
class Origin:
    """`fact` is a field of the node, and `value` one of its values. `editor` is empty if the name is not known."""

    fact: str
    value: Any
    record: Record | None = None
    editor: str | None = None


def origins_of(reader: Reader, node: Entity) -> list[Origin]:
    """One origin for each value: an editor's word if there is one, else a record of the best rank that gives it."""
    witnesses = _witnesses(reader, node)
    found = (_edited(node, fact, value) or _witnessed(witnesses, fact, value) for fact, value in _facts(node))
    return [origin for origin in found if origin]


def _facts(node: Entity) -> Iterator[tuple[str, Any]]:
    traced = (field.name for field in FIELDS[type(node)] if field.traced)
    for fact in (*traced, *_BESIDE_THE_FIELDS.get(type(node), ())):
        yield from ((fact, value) for value in _values(getattr(node, fact)))


def _values(field: Any) -> tuple[Any, ...]:
    return field if isinstance(field, tuple) else (field,) if field else ()


def _edited(node: Entity, fact: str, value: Any) -> Origin | None:
    if isinstance(node, Work):
        edits = {("sources", edit.source): edit.editor for edit in node.source_edits}
        edits |= {(edit.field, edit.target): edit.editor for edit in node.link_edits}
        edits |= {("parent", node.parent_edit.parent or ""): node.parent_edit.editor} if node.parent_edit else {}
        if (fact, value) in edits:
            return Origin(fact, value, editor=edits[fact, value])
    return Origin(fact, value, editor="") if fact in node.edited else None


# A record and what it claims of the node. A record without a claim speaks for all of its own item.
_Witness = tuple[Record | None, WorkClaim | NameClaim | None]


def _witnessed(witnesses: list[_Witness], fact: str, value: Any) -> Origin | None:
    for record, claim in witnesses:
        if claim is None or _gives(claim, fact, value):
            return Origin(fact, value, record, claim.editor if claim else None)
    return None


def _gives(claim: WorkClaim | NameClaim, fact: str, value: Any) -> bool:
    if isinstance(claim, NameClaim) and fact == "variant_names" and value == claim.name:
        return True
    return (value.label if fact == "sections" else value) in _values(getattr(claim, fact))


def _witnesses(reader: Reader, node: Entity) -> list[_Witness]:
    if isinstance(node, Work | Contributor):
        return _claimants(reader, reader.with_claims([node])[0])
    container = node.container if isinstance(node, Instantiation | Media) else node.id
    records = reader.get(Record, reader.runner.collected(statement("records_of_container"), id=container)).values()
    own = (record for record in records if isinstance(node, Container) or node.id in record.owned)
    return [(record, None) for record in sorted(own, key=lambda record: record.arrival)]


def _claimants(reader: Reader, node: Work | Contributor) -> list[_Witness]:
    makers = _makers(reader, node)
    records = reader.get(Record, makers.values())
    witnesses: list[_Witness] = [
        (records.get(makers.get(backed.digest, "")), backed.claim)
        for backed in sorted(node.claims, key=lambda backed: (backed.claim.rank, -backed.count))
        if backed.claim.editor or backed.digest in makers
    ]
    if isinstance(node, Contributor) and node.authorities and (authority := _authority_record(reader, node)):
        return [*((authority, claim) for claim in node.authorities), *witnesses]
    return witnesses


def _makers(reader: Reader, node: Work | Contributor) -> dict[str, str]:
    """For each claim's digest, one record that made it."""
    text = statement("footprints_on_work" if isinstance(node, Work) else "footprints_on_contributor")
    rows = dict(map(tuple, reader.runner.rows(text, id=node.id, public=reader.public, limit=RECORDS_SEARCHED)))
    digests = {backed.digest for backed in node.claims}
    return {
        footprint.digest: record
        for record, footprints in sorted(rows.items())
        for footprint in msgspec.json.decode(footprints or "[]", type=list[Footprint])
        if footprint.digest in digests
    }


def _authority_record(reader: Reader, contributor: Contributor) -> Record | None:
    """No link leads to it, but the change that last wrote its references has nearly always written it too."""
    references = [one for one in reader.find(Reference, "identity", [contributor.identity]) if one.established]
    if not references:
        return None
    runner, owned = reader.runner, {"ids": [one.id for one in references], "limit": 1}
    touched = read_touched(runner, {one.version for one in references}).values()
    likely = [id for ids in touched for id in ids if id.startswith(Record.PREFIX)]
    id = runner.value(statement("records_among_owning"), records=likely, **owned)
    id = id or runner.value(statement("records_owning"), **owned)
    return reader.get(Record, [id]).get(id) if id else None
