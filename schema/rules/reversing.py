"""Taking one change out of a node's past, and leaving the later ones in.

A node is seen as independent aspects: each field, and each edit of a link. A change can be taken out of an aspect
only if that aspect is still as the change left it. Claims are counted, so they are simply counted back.
"""

from collections import Counter
from collections.abc import Hashable
from dataclasses import fields, replace
from typing import Any, TypeVar

from ..claims import Backed
from ..entities import Contributor, Entity, Work
from .edits import LINKS_BETWEEN_WORKS, effective
from .revisions import STAMPS, visible_fields

_E = TypeVar("_E", bound=Entity)

EXISTENCE = "existence"
CLAIMS = "claims"
_PLACE = "place"
_SEEN_APART = {*STAMPS, "edited", "claims", "pending"}
_LINKING = {*LINKS_BETWEEN_WORKS, "parent_edit", "source_edits", "link_edits"}


def aspects(entity: Entity | None) -> dict[Hashable, Any]:
    """A description that is derived from claims is none: it follows them."""
    if entity is None:
        return {}
    is_work = isinstance(entity, Work)
    follows = visible_fields(type(entity)) if isinstance(entity, Work | Contributor) else ()
    found: dict[Hashable, Any] = {EXISTENCE: True}
    for name in (field.name for field in fields(entity)):
        if name not in _SEEN_APART and not (is_work and name in _LINKING):
            follows_claims = name in follows and name not in entity.edited
            found[name] = None if follows_claims else (getattr(entity, name), name in entity.edited)
    if isinstance(entity, Work):
        found[_PLACE] = entity.parent, entity.order, entity.parent_edit
        found |= {("sources", edit.source): edit for edit in entity.source_edits}
        found |= {(edit.field, edit.target): edit for edit in entity.link_edits}
    found |= {(CLAIMS, backed.digest): backed for backed in getattr(entity, CLAIMS, ())}
    return found


def changed_aspects(old: Entity | None, new: Entity | None) -> set[Hashable]:
    before, after = aspects(old), aspects(new)
    return {key for key in before.keys() | after.keys() if before.get(key) != after.get(key)}


def clashes(before: Entity | None, after: Entity | None, now: Entity | None) -> set[Hashable]:
    """The aspects that later changes built on. Whatever was done to a node builds on the change that made it."""
    ours, theirs = changed_aspects(before, after), changed_aspects(after, now)
    if not ours or not theirs:
        return set()
    if before is None or after is None or now is None:
        return theirs
    return {key for key in ours & theirs if not _counts_back(key, before, after, now)}


def reversed_change(before: _E, after: _E, now: _E) -> _E:
    """`now`, as it would be had `before` never become `after`. There must be no clashes."""
    if not changed_aspects(after, now):
        return before
    changed = changed_aspects(before, after)
    names = [key for key in changed if isinstance(key, str) and key != _PLACE]
    edited = {name for name in now.edited if name not in names} | {name for name in before.edited if name in names}
    result: Any = replace(now, edited=tuple(sorted(edited)), **{name: getattr(before, name) for name in names})
    if isinstance(before, Work):
        result = _with_earlier_links(result, before, changed)
    if isinstance(before, Work | Contributor):
        result = replace(result, claims=_counted_back(before, after, now, changed))
    return effective(result)


def _counts_back(key: Hashable, before: Entity, after: Entity, now: Entity) -> bool:
    if not (isinstance(key, tuple) and key[0] == CLAIMS):
        return False
    states = [aspects(entity).get(key) for entity in (before, after, now)]
    was, became, present = (state.count if state else 0 for state in states)
    return len({state.claim for state in states if state}) == 1 and present + was - became >= 0


def _counted_back(before: Any, after: Any, now: Any, changed: set[Hashable]) -> tuple[Backed[Any], ...]:
    claims = {backed.digest: backed.claim for backed in now.claims}
    claims |= {backed.digest: backed.claim for backed in before.claims if (CLAIMS, backed.digest) in changed}
    counts = Counter[str]()
    for entity, sign in ((now, 1), (before, 1), (after, -1)):
        counts.update({backed.digest: sign * backed.count for backed in entity.claims})
    return tuple(Backed(digest, claim, counts[digest]) for digest, claim in claims.items() if counts[digest] > 0)


def _with_earlier_links(work: Work, before: Work, changed: set[Hashable]) -> Work:
    if _PLACE in changed:
        work = replace(work, parent=before.parent, order=before.order, parent_edit=before.parent_edit)
    sources = [edit for edit in work.source_edits if ("sources", edit.source) not in changed]
    sources += [edit for edit in before.source_edits if ("sources", edit.source) in changed]
    others = [edit for edit in work.link_edits if (edit.field, edit.target) not in changed]
    others += [edit for edit in before.link_edits if (edit.field, edit.target) in changed]
    return replace(work, source_edits=tuple(sources), link_edits=tuple(others))
