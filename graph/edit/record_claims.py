"""Keeping records' own account of what they said true while people move, merge and delete what it was said of."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from ...cypher import statement
from ...music.text import unique
from ...schema.claims import digest_of, with_claim, without_claim
from ...schema.entities import Container, Contributor, Entity, Work
from ...schema.provenance import Footprint, Naming, Record
from ...schema.rules.mentions import Redirects, redirected
from ..write.unit import Unit


def referrers_of(unit: Unit, nodes: Iterable[Entity]) -> dict[str, list[str]]:
    """The ids of the nodes that link to each of these, as far as the unit has written."""
    ids: dict[type[Entity], list[str]] = {}
    for node in nodes:
        ids.setdefault(type(node), []).append(node.id)
    return {id: some for kind, of_kind in ids.items() for id, some in unit.reader.referrers(kind, of_kind).items()}


def linking_to(unit: Unit, nodes: Iterable[Entity]) -> list[Entity]:
    return unit.several(id for some in referrers_of(unit, nodes).values() for id in some)


def record_of(unit: Unit, container: str) -> Record | None:
    ids = unit.reader.referrers(Container, [container]).get(container, ())
    return next((unit.get(Record, id) for id in ids if id.startswith(Record.PREFIX)), None)


def records_claiming(unit: Unit, nodes: Sequence[Work | Contributor]) -> list[Record]:
    """No link leads to a contributor whose credit an editor has removed, so the count of claims is the check."""
    claimed = {node.id: sum(one.count for one in node.claims if not one.claim.editor) for node in nodes}
    nodes, runner = [node for node in nodes if claimed[node.id]], unit.reader.runner
    ids = [id for some in referrers_of(unit, (n for n in nodes if isinstance(n, Work))).values() for id in some]
    if people := [node.id for node in nodes if isinstance(node, Contributor)]:
        ids += [row[0] for row in runner.rows(statement("records_crediting"), ids=people)]
    records = _records(unit, ids)
    for footprint in (footprint for record in records for footprint in record.footprints if footprint.node in claimed):
        claimed[footprint.node] -= 1
    for id in (id for id, unfound in claimed.items() if unfound > 0):
        ids += runner.collected(statement("records_claiming"), id=id)
    return [record for record in _records(unit, ids) if any(one.node in claimed for one in record.footprints)]


def claim_of(unit: Unit, footprint: Footprint) -> Any:
    node: Any = unit.peek(footprint.node)
    return next((backed.claim for backed in node.claims if backed.digest == footprint.digest), None) if node else None


def reclaimed(unit: Unit, record: Record, redirects: Redirects) -> Record:
    """Make one record say of other nodes, or of none, what it said of these. The caller derives their values."""
    unit.several(footprint.node for footprint in record.footprints)
    footprints = tuple(moved for one in record.footprints if (moved := _moved(unit, one, redirects)))
    return replace(with_one_naming_each(redirected(record, redirects)), footprints=footprints)


def with_one_naming_each(record: Record) -> Record:
    fields: dict[str, tuple[str, ...]] = {}
    for naming in record.namings:
        fields[naming.work] = unique(fields.get(naming.work, ()) + naming.fields)
    return replace(record, namings=tuple(Naming(work, some) for work, some in fields.items()))


def _records(unit: Unit, ids: Iterable[str]) -> list[Record]:
    return [one for one in unit.several(id for id in ids if id.startswith(Record.PREFIX)) if isinstance(one, Record)]


def _moved(unit: Unit, footprint: Footprint, redirects: Redirects) -> Footprint | None:
    target, claim = redirects.get(footprint.node, footprint.node), claim_of(unit, footprint)
    if claim is None:
        return None
    new_claim = redirected(claim, redirects)
    if target == footprint.node and new_claim == claim:
        return footprint
    old: Any = unit.peek(footprint.node)
    unit.put(replace(old, claims=without_claim(old.claims, footprint.digest)))
    if target is None:
        return None
    new: Any = unit.peek(target)
    new_digest = footprint.digest if new_claim == claim else digest_of(new_claim)
    unit.put(replace(new, claims=with_claim(new.claims, new_digest, new_claim)))
    return replace(footprint, node=target, digest=new_digest)
