"""The part of `check` that covers people's work: drafts, edits, merges, suggestions and histories."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import fields

from ...schema.entities import Entity, Instantiation, Work
from ...schema.links import PLAIN_FIELDS
from ...schema.provenance import Alias, Record
from ...schema.rules.mentions import claimed_ids
from ...schema.suggestions import Decision, Suggestion
from ...schema.values import Status
from ..queues.review import nodes_in
from ..read.structure import all_sections
from ..write.drafts import prerequisites, spread


class EditsAudit:
    def __init__(self) -> None:
        self._prerequisites: list[tuple[str, tuple[str, ...]]] = []
        self._drafts: set[str] = set()
        self._hidden: set[str] = set()
        self._mentioned: dict[str, str] = {}  # ids that no link leads to, each with a node that mentions it
        self._aliased: dict[str, str] = {}
        self._sections: set[tuple[str, str]] = set()
        self._bound: dict[tuple[str, str], str] = {}

    def visit(self, entity: Entity) -> list[str]:
        """The faults that show in the node alone."""
        self._note(entity)
        return [*_faults_of_any(entity), *(_faults_of_work(entity) if isinstance(entity, Work) else ())]

    def faults_between_nodes(self, ids: Collection[str], tombstones: Mapping[str, str | None]) -> Iterator[str]:
        hidden = spread(self._drafts, self._prerequisites)
        yield from (f"{id} is or hangs on a draft, but the public can see it." for id in sorted(hidden - self._hidden))
        yield from (f"{id} is hidden, though it hangs on no draft." for id in sorted(self._hidden - hidden))
        yield from (f"{by} mentions {id}, which does not exist." for id, by in self._mentioned.items() if id not in ids)
        for (work, section), instantiation in self._bound.items():
            if (work, section) not in self._sections:
                yield f"Instantiation {instantiation} is bound to {section}, which is no section of its work."
        for id, alias in self._aliased.items():
            if id not in ids and id not in tombstones:
                yield f"Alias {alias} leads to {id}, which never existed."
        yield from _faults_of_tombstones(ids, tombstones)

    def _note(self, entity: Entity) -> None:
        self._prerequisites.append((entity.id, prerequisites(entity)))
        if entity.status is Status.DRAFT:
            self._drafts.add(entity.id)
        if entity.hidden:
            self._hidden.add(entity.id)
        if isinstance(entity, Work):
            self._mentioned |= {id: entity.id for backed in entity.claims for id in claimed_ids(backed.claim)}
            self._sections.update((entity.id, section.id) for section in all_sections(entity))
        elif isinstance(entity, Instantiation):
            self._bound |= {(entity.work, one.section): entity.id for one in entity.bindings if one.section}
        elif isinstance(entity, Suggestion) and entity.decision is Decision.OPEN:
            self._mentioned |= dict.fromkeys(nodes_in(entity), entity.id)
        elif isinstance(entity, Alias):
            self._aliased[entity.node] = entity.id


def _faults_of_any(entity: Entity) -> Iterator[str]:
    if entity.edited and (unknown := set(entity.edited) - {field.name for field in fields(entity)}):
        yield f"has edits of fields that it lacks: {', '.join(sorted(unknown))}"
    history = entity.revisions
    if history and (list(history) != sorted(set(history)) or history[-1] > entity.version):
        yield "has a history that is out of order"
    if isinstance(entity, Record):
        claimed = {footprint.node for footprint in entity.footprints if footprint.node.startswith(Work.PREFIX)}
        if claimed != {naming.work for naming in entity.namings}:
            yield "names other works than those it made claims on"


def _faults_of_work(work: Work) -> Iterator[str]:
    yield from (f"is among its own {field}" for field in PLAIN_FIELDS if work.id in getattr(work, field))
    if any(one.source not in work.sources for one in work.derivations):
        yield "has a kind of derivation from a work that is not its source"
    cut = [edit.source for edit in work.source_edits if not edit.linked and edit.source in work.sources]
    cut += [edit.target for edit in work.link_edits if not edit.linked and edit.target in getattr(work, edit.field)]
    if work.parent and work.parent_edit and work.parent_edit.parent != work.parent:
        cut.append(work.parent)
    yield from (f"is linked to {id} against an editor's word" for id in cut)


def _faults_of_tombstones(ids: Collection[str], tombstones: Mapping[str, str | None]) -> Iterator[str]:
    yield from (f"{id} exists, and has a tombstone too." for id in tombstones if id in ids)
    ends = [id for id, successor in tombstones.items() if successor is None or successor in ids]
    sound = spread(ends, ((id, [successor]) for id, successor in tombstones.items() if successor))
    yield from (f"The merged id {id} redirects to nothing." for id in tombstones if id not in sound)
