"""Removing what no record and no edit supports any longer."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ..schema.claims import Backed, ParentEdit, WorkClaim
from ..schema.entities import Contributor, Work
from ..schema.settling import is_supported, settle_work
from ..schema.values import Contribution
from .codec import kind_of, links
from .unit import Loop, Unit


def sweep(unit: Unit, ids: Iterable[str], successors: Mapping[str, str] | None = None) -> list[Loop]:
    """Remove those of these works and contributors that nothing supports, then what only they kept alive.

    A node with a successor was merged into it. Editors' links move there, and the old id redirects.
    """
    loops = unit.flush_around_loops()
    nodes = _nodes(unit, ids)
    merged = {node.id: heir for node in nodes if not node.claims and (heir := (successors or {}).get(node.id))}
    if merged:
        _move_edits(unit, merged)
        loops += unit.flush_around_loops()
    while candidates := [node for node in _nodes(unit, [node.id for node in nodes]) if not is_supported(node)]:
        referred = _referrers(unit, candidates)
        orphans = [node for node in candidates if node.id not in referred]
        for orphan in orphans:
            unit.remove(orphan, merged.get(orphan.id))
        unit.flush()
        nodes = _nodes(unit, [link.target for orphan in orphans for link in links(orphan)])
    return loops


def _nodes(unit: Unit, ids: Iterable[str]) -> list[Work | Contributor]:
    wanted = list(dict.fromkeys(ids))
    nodes: list[Work | Contributor] = []
    for kind in (Work, Contributor):
        of_kind = [id for id in wanted if kind_of(id) is kind]
        unit.fetch(kind, of_kind)
        nodes += [node for id in of_kind if (node := unit.get(kind, id))]
    return nodes


def _referrers(unit: Unit, nodes: Iterable[Work | Contributor]) -> dict[str, list[str]]:
    ids = [node.id for node in nodes]
    found: dict[str, list[str]] = {}
    for kind in (Work, Contributor):
        if of_kind := [id for id in ids if kind_of(id) is kind]:
            found |= unit.reader.referrers(kind, of_kind)
    return found


def _move_edits(unit: Unit, merged: Mapping[str, str]) -> None:
    gone = _nodes(unit, merged)
    for work in gone:
        if isinstance(work, Work) and (heir := unit.get(Work, merged[work.id])):
            _bequeath(unit, work, heir)
    referrers = [id for ids in _referrers(unit, gone).values() for id in ids]
    for work in _nodes(unit, [*referrers, *merged.values()]):
        if isinstance(work, Work):
            unit.put(settle_work(_redirected(work, merged)))


def _bequeath(unit: Unit, work: Work, heir: Work) -> None:
    edited = {edit.source for edit in heir.source_edits}
    inherited = tuple(edit for edit in work.source_edits if edit.source not in edited)
    if work.parent_edit and not heir.parent_edit:
        heir = replace(heir, parent_edit=work.parent_edit, parent=work.parent, order=work.order)
    unit.put(replace(heir, source_edits=heir.source_edits + inherited))
    unit.put(settle_work(replace(work, source_edits=(), parent_edit=None)))


def _redirected(work: Work, merged: Mapping[str, str]) -> Work:
    """The work with its editors' mentions of merged nodes pointing at their successors."""

    def creators(credits: tuple[Contribution, ...]) -> tuple[Contribution, ...]:
        return tuple(replace(one, contributor=merged.get(one.contributor, one.contributor)) for one in credits)

    def claim(backed: Backed[WorkClaim]) -> Backed[WorkClaim]:
        return replace(backed, claim=replace(backed.claim, creators=creators(backed.claim.creators)))

    if (edit := work.parent_edit) and edit.parent and edit.parent in merged:
        parent = merged[edit.parent]
        work = replace(work, parent=parent, parent_edit=ParentEdit(parent, edit.editor) if parent != work.id else None)
    edits = (replace(edit, source=merged.get(edit.source, edit.source)) for edit in work.source_edits)
    return replace(
        work,
        creators=creators(work.creators),
        claims=tuple(claim(backed) for backed in work.claims),
        source_edits=tuple(edit for edit in edits if edit.source != work.id),
    )
