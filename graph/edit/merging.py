"""Merging two works or two contributors, so that the merge outlasts every reload."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ...music.text import fold
from ...schema.entities import Contributor, Instantiation, Work
from ...schema.errors import ProblemCode, Refusal
from ...schema.labels import quoted
from ...schema.links import DERIVED_FROM, PART_OF
from ...schema.provenance import Alias
from ...schema.rules.merged_values import holding_links, join, joined_sections
from ...schema.suggestions import Decision, Suggestion, SuggestionKind
from ..database.codec import links
from ..queues.unmatched_blocks import Blocks, mark_for_matching
from ..write.orphans import remove_orphans
from ..write.unit import Unit
from .linking import parts_in, require
from .record_claims import linking_to
from .repointing import repoint


def merge_works(unit: Unit, keep_id: str, remove_id: str) -> str:
    unit.flush()
    keep, gone = _pair(unit, Work, keep_id, remove_id)
    _refuse_kin(unit, keep, gone)
    if keep.parent and gone.parent and keep.parent != gone.parent:
        wholes = require(unit, Work, keep.parent), require(unit, Work, gone.parent)
        message = (
            f"{quoted(keep)} is part of {quoted(wholes[0])} and {quoted(gone)} is part of {quoted(wholes[1])}, "
            "and a work has one parent. Merge the wholes, or unlink one of the parts first."
        )
        raise Refusal(ProblemCode.SECOND_PARENT, message, (keep.parent, gone.parent))
    heirs = _with_matching_parts(unit, keep, gone)
    _rebind_sections(unit, heirs)
    _merge(unit, heirs, SuggestionKind.SAME_WORK)
    return keep.id


def merge_contributors(unit: Unit, keep_id: str, remove_id: str, prefer_kept: bool = True) -> str:
    """Without `prefer_kept`, the name is left to the claims of both. Their works are matched at the next load."""
    unit.flush()
    keep, gone = _pair(unit, Contributor, keep_id, remove_id)
    _merge(unit, {gone.id: keep.id}, SuggestionKind.SAME_CONTRIBUTOR, prefer_kept)
    mark_for_matching(unit.reader.runner, Blocks(creators={keep.id}))
    return keep.id


def _pair(unit: Unit, kind: Any, keep_id: str, remove_id: str) -> tuple[Any, Any]:
    keep, gone = require(unit, kind, keep_id, "keep"), require(unit, kind, remove_id, "remove")
    if keep.id == gone.id:
        message = f"Both ids lead to {quoted(keep)}, which cannot be merged with itself."
        raise Refusal(ProblemCode.INVALID, message, fields={"remove": message})
    unit.detail = unit.detail or f"{quoted(gone)} into {quoted(keep)}"
    unit.concerning(keep, gone)
    return keep, gone


def _merge(unit: Unit, heirs: Mapping[str, str], sameness: SuggestionKind, prefer_kept: bool = True) -> None:
    identities = [Suggestion.identity_of(sameness, gone, heir) for gone, heir in heirs.items()]
    for suggestion in unit.find(Suggestion, "identity", identities):
        unit.put(replace(suggestion, decision=Decision.ACCEPTED, decided_by=unit.author))
    _send_headings(unit, heirs)
    linked = [link.target for node in unit.several([*heirs, *heirs.values()]) for link in links(node)]
    repoint(unit, heirs, lambda keep, gone: join(keep, gone, unit.author, prefer_kept), holding_links)
    unit.flush()
    remove_orphans(unit, linked)


def _send_headings(unit: Unit, heirs: Mapping[str, str]) -> None:
    """Every heading that led to a merged node now leads to its heir."""
    gone: list[Any] = [node for node in unit.several(heirs) if getattr(node, "identity", None)]
    aliases = unit.find(Alias, "identity", [node.identity for node in gone])
    aliased = {alias.identity for alias in aliases if unit.several([alias.node])}
    for alias in unit.find(Alias, "node", heirs):
        unit.put(replace(alias, node=heirs[alias.node], editor=alias.editor or unit.author))
    for node in gone:
        if (identity := str(node.identity)) not in aliased:
            title, unshared = (node.title, node.unshared_heading) if isinstance(node, Work) else (node.name, None)
            alias = Alias(id=Alias.new_id(), identity=identity, node=heirs[node.id], editor=unit.author)
            unit.put(replace(alias, title=title, unshared_heading=unshared))


def _refuse_kin(unit: Unit, one: Work, other: Work) -> None:
    """A work that is part of, or derived from, the other would become so of itself."""
    for link_type, relation in ((PART_OF, "part of"), (DERIVED_FROM, "derived from")):
        for start, end in ((one, other), (other, one)):
            if path := unit.reader.path(link_type, start.id, end.id):
                message = (
                    f"Merging them would make a loop, since each work is {relation} the next: "
                    f"{unit.chain_of_titles(path)}. Unlink them first."
                )
                raise Refusal(ProblemCode.CYCLE, message, tuple(path))


def _with_matching_parts(unit: Unit, keep: Work, gone: Work) -> dict[str, str]:
    """The heir of the merged work, and of each of its parts, at any depth, that the kept work has too."""
    heirs, level = {gone.id: keep.id}, [(keep, gone)]
    while level:
        parts = parts_in(unit, [work.id for pair in level for work in pair])
        wholes, level = level, []
        for kept_whole, gone_whole in wholes:
            twins = list(_twins(parts[kept_whole.id], parts[gone_whole.id]))
            heirs |= {theirs.id: ours.id for ours, theirs in twins}
            _make_room(unit, parts[kept_whole.id], [part for part in parts[gone_whole.id] if part.id not in heirs])
            level += twins
        for ours, theirs in level:
            if ours.sources or theirs.sources:
                _refuse_kin(unit, ours, theirs)
    return heirs


def _twins(ours: Sequence[Work], theirs: Sequence[Work]) -> Iterator[tuple[Work, Work]]:
    """A wrong merge is worse than a missed one, so a part is matched only where there is one way to do it."""
    tests: tuple[Callable[[Work, Work], bool], ...] = (
        lambda one, other: fold(one.title) == fold(other.title),
        lambda one, other: fold(one.title) == fold(other.title) and one.order == other.order,
        lambda one, other: fold(one.title) in _titles(other) or fold(other.title) in _titles(one),
    )
    for alike in tests:
        pairs = [(one, other) for one, other in _sharing_a_title(ours, theirs) if alike(one, other)]
        counts = Counter(work.id for pair in pairs for work in pair)
        sure = [(one, other) for one, other in pairs if counts[one.id] == counts[other.id] == 1]
        yield from sure
        taken = {work.id for pair in sure for work in pair}
        ours, theirs = ([work for work in works if work.id not in taken] for works in (ours, theirs))


def _sharing_a_title(ours: Sequence[Work], theirs: Sequence[Work]) -> Iterator[tuple[Work, Work]]:
    by_title: dict[str, list[Work]] = {}
    for work in ours:
        for title in _titles(work):
            by_title.setdefault(title, []).append(work)
    for other in theirs:
        candidates = {one.id: one for title in _titles(other) for one in by_title.get(title, ())}
        yield from ((one, other) for one in candidates.values() if not _contradict(one, other))


def _titles(work: Work) -> set[str]:
    return {fold(title) for title in (work.title, *work.variant_titles)}


def _contradict(one: Work, other: Work) -> bool:
    numbers = {fold(number.scheme): fold(number.value) for number in one.numbers}
    clashes = (numbers.get(fold(number.scheme)) not in (None, fold(number.value)) for number in other.numbers)
    return bool(one.key and other.key and one.key != other.key) or any(clashes)


def _make_room(unit: Unit, ours: Sequence[Work], newcomers: Sequence[Work]) -> None:
    """Numbered parts fall into each other's gaps. If any two share a place, the newcomers go last."""
    taken = {part.order or 0.0 for part in ours}
    if any((part.order or 0.0) in taken for part in newcomers):
        for place, part in enumerate(newcomers, 1):
            unit.put(replace(part, order=max(taken) + place))


def _rebind_sections(unit: Unit, heirs: Mapping[str, str]) -> None:
    for gone in [work for id in heirs if (work := require(unit, Work, id)).sections]:
        _, twins = joined_sections(require(unit, Work, heirs[gone.id]).sections, gone.sections)
        for one in linking_to(unit, [gone]) if twins else ():
            if isinstance(one, Instantiation):
                bindings = (replace(span, section=twins.get(span.section or "", span.section)) for span in one.bindings)
                unit.put(replace(one, bindings=tuple(bindings)))
