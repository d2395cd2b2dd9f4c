"""Splitting one work or contributor into two, so that the split outlasts every reload."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ...music.text import fold
from ...schema.claims import Backed, NameClaim, Rank, WorkClaim, words_of
from ...schema.entities import Container, Contributor, Entity, Instantiation, Work
from ...schema.errors import ProblemCode, Refusal
from ...schema.labels import quoted
from ...schema.provenance import Alias, Record
from ...schema.rules.edits import EDITORS_CLAIM, effective, pinned, redescribed
from ...schema.rules.mentions import claimed_ids, redirected
from ...schema.suggestions import Decision, SuggestionKind
from ..queues.suggestions import decide, proposal
from ..write.drafts import prerequisites, spread
from ..write.orphans import remove_orphans
from ..write.unit import Unit
from .record_claims import claim_of, linking_to, reclaimed, records_claiming
from .updating import editable
from .validation import MAX_LIST_LENGTH, InputCheck

_CREDITS = {Work: "creators", Instantiation: "performers", Container: "other_contributors"}
_DESCRIPTION = ("title", "type", "key", "instrumentation", "genres", "creators")


def split_work(unit: Unit, id: str, instantiations: Sequence[str], typed: Mapping[str, Any]) -> str:
    """The instantiations go to a new work, and with them all that their records say of the work and its parts."""
    old, faults = editable(unit, Work, id), InputCheck(unit)
    values = faults.values(typed)
    found = [one for one in unit.several(instantiations[:MAX_LIST_LENGTH]) if isinstance(one, Instantiation)]
    lineage = unit.reader.lineage(one.work for one in found)
    chosen = {one.id: one for one in found if old.id in lineage.upward(one.work)}
    _check_choice(faults, "instantiations", instantiations, chosen, f"an instantiation of {quoted(old)} or its parts")
    staying = {one.id for one in linking_to(unit, [old]) if isinstance(one, Instantiation)} - chosen.keys()
    records = [
        record
        for record in records_claiming(unit, [old])
        if not chosen.keys().isdisjoint(record.owned) and staying.isdisjoint(record.owned)
    ]
    twins = {work.id: Work.new_id() for work in (old, *_shared_dependants(unit, old, records))}
    released = _move_records(unit, records, twins)
    for one in unit.several(chosen):
        if isinstance(one, Instantiation) and one.work == old.id:
            unit.put(pinned(replace(one, recorded_as=one.recorded_as or old.id), work=twins[old.id]))
    claim = WorkClaim(rank=Rank.EDITOR, editor=unit.author, **{name: getattr(old, name) for name in _DESCRIPTION})
    _keep_bound_sections(unit, twins, [*chosen, *(id for record in records for id in record.owned)])
    return _finish(unit, old, twins[old.id], claim, values, released)


def split_contributor(unit: Unit, id: str, credits: Sequence[str], typed: Mapping[str, Any]) -> str:
    """`credits` are the works, instantiations and containers that are the other person's. Parts go with a work."""
    old, faults = editable(unit, Contributor, id), InputCheck(unit)
    values = faults.values(typed)
    credited = {one.id: one for one in linking_to(unit, [old])}
    _check_choice(faults, "credits", credits, credited, f"a record that credits {quoted(old)}")
    works = ((id, prerequisites(one)) for id, one in credited.items() if isinstance(one, Work))
    chosen = spread(credits, works)
    records = [record for record in records_claiming(unit, [old]) if _credits_only(unit, record, old.id, chosen)]
    twins = {old.id: Contributor.new_id()}
    released = _move_records(unit, records, twins)
    for one in unit.several(sorted(chosen)):
        if (wanted := redirected(one, twins)) != one:
            unit.put(redescribed(pinned(one, **{(field := _CREDITS[type(one)]): getattr(wanted, field)})))
    claim = NameClaim(rank=Rank.EDITOR, editor=unit.author, name=old.name, kind=old.kind)
    return _finish(unit, old, twins[old.id], claim, values, released)


def _check_choice(faults: InputCheck, field: str, ids: Sequence[str], allowed: Mapping[str, Entity], what: str) -> None:
    if not ids:
        faults.fault(field, f"`{field}` must list what goes to the new record.")
    faults.each(field, ids, lambda _, item, id: id in allowed or faults.fault(item, f"`{item}` is not {what}."))
    faults.finish()


def _shared_dependants(unit: Unit, old: Work, records: Sequence[Record]) -> list[Work]:
    """Its parts and arrangements that both these records and others name. The rest simply follow their records."""
    counts = Counter(footprint.node for record in records for footprint in record.footprints)
    works = [one for one in unit.several(counts) if isinstance(one, Work)]
    family = spread([old.id], ((work.id, prerequisites(work)) for work in works)) - {old.id}
    return [work for work in works if work.id in family and sum(one.count for one in work.claims) > counts[work.id]]


def _credits_only(unit: Unit, record: Record, contributor: str, chosen: set[str]) -> bool:
    unit.several(footprint.node for footprint in record.footprints)
    claims = ((footprint.node, claim_of(unit, footprint)) for footprint in record.footprints)
    credited = {node for node, claim in claims if claim and contributor in claimed_ids(claim)}
    credited |= {one.id for one in _own_nodes(unit, record) if redirected(one, {contributor: None}) != one}
    return bool(credited) and credited <= chosen


def _own_nodes(unit: Unit, record: Record) -> list[Entity]:
    return unit.several([*filter(None, [record.container]), *record.owned])


def _move_records(unit: Unit, records: Sequence[Record], twins: Mapping[str, str]) -> list[str]:
    """Make each node's twin, and have these records name it. Returns the nodes whose claims may have changed."""
    originals: list[Any] = unit.several(twins)
    for old in originals:
        twin = type(old)(id=twins[old.id])
        twin = (
            replace(twin, parent=old.parent and twins.get(old.parent, old.parent), order=old.order)
            if isinstance(old, Work)
            else twin
        )
        unit.put(pinned(twin, status=old.status) if "status" in old.edited else twin)
    named = [footprint.node for record in records for footprint in record.footprints]
    before = {node.id: node for node in unit.several(named)}
    headings = [(one, record, old) for record in records for old in originals for one in _headings(unit, record, old)]
    for record in records:
        unit.put(reclaimed(unit, record, twins))
        for node in _own_nodes(unit, record):
            unit.put(redirected(node, twins))
    _send_headings(unit, headings, twins)
    changed = [node for node in unit.several([*twins.values(), *named]) if node != before.get(node.id)]
    return [unit.put(effective(node)).id for node in changed]


def _headings(unit: Unit, record: Record, node: Work | Contributor) -> set[str]:
    """The identities under which the record asked for the node. A claim of an older loader does not say."""
    claims = [claim_of(unit, footprint) for footprint in record.footprints if footprint.node == node.id]
    if all(claim.heading for claim in claims):
        return {claim.heading for claim in claims}
    aliases = [alias.identity for alias in unit.find(Alias, "node", [node.id]) if not alias.record]
    return {*aliases, *filter(None, [node.identity])}


def _send_headings(unit: Unit, headings: Iterable[tuple[str, Record, Any]], twins: Mapping[str, str]) -> None:
    """A heading that only the departing records use goes with them, for records to come as well."""
    wanted: dict[str, tuple[str, str | None]] = {}
    for heading, record, old in headings:
        wanted[Alias.within(heading, record.id)] = twins[old.id], record.id
        left: Any = unit.peek(old.id)
        if all(backed.claim.editor or backed.claim.heading not in (heading, None) for backed in left.claims):
            wanted[heading] = twins[old.id], None
    present = {alias.identity: alias for alias in unit.find(Alias, "identity", wanted)}
    for identity, (node, record_id) in wanted.items():
        alias = present.get(identity) or Alias(id=Alias.new_id(), identity=identity, node=node)
        unit.put(replace(alias, node=node, editor=unit.author, record=record_id, carried=False))


def _keep_bound_sections(unit: Unit, twins: Mapping[str, str], holdings: Iterable[str]) -> None:
    instantiations = (one for one in unit.several(holdings) if isinstance(one, Instantiation))
    bound = {one.work for one in instantiations if any(binding.section for binding in one.bindings)}
    for old_id, new_id in twins.items():
        if new_id in bound and (old := unit.get(Work, old_id)) and (new := unit.get(Work, new_id)):
            unit.put(pinned(new, sections=old.sections))


def _finish(unit: Unit, old: Any, new_id: str, claim: Any, values: Mapping[str, Any], released: list[str]) -> str:
    """`claim` describes the new record if no loaded record does."""
    rest: Any = unit.peek(old.id)
    new: Any = unit.peek(new_id)
    new = unit.put(redescribed(pinned(replace(new, claims=new.claims or (Backed(EDITORS_CLAIM, claim),)), **values)))
    names = {fold(words_of(one.claim)) for one in new.claims}
    unit.put(redescribed(replace(rest, merged_names=tuple(one for one in rest.merged_names if fold(one) not in names))))
    remove_orphans(unit, [old.id, *released])
    if unit.peek(old.id) is None:
        raise Refusal(ProblemCode.INVALID, f"Nothing would be left of {quoted(old)}. Edit it instead.")
    kind = SuggestionKind.SAME_WORK if isinstance(old, Work) else SuggestionKind.SAME_CONTRIBUTOR
    decide(unit, proposal(kind, new_id, old.id, 0), Decision.REJECTED)
    unit.detail = f"{quoted(new)} from {quoted(old)}"
    unit.concerning(old, new)
    return new_id
