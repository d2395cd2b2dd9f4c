"""How a person's word is laid over what records say."""

from dataclasses import replace
from typing import Any, TypeVar

from ..entities import Contributor, Entity, Work
from .effective_values import settle_contributor, settle_work

_E = TypeVar("_E", bound=Entity)

EDITORS_CLAIM = "editor"
LINKS_BETWEEN_WORKS = ("parent", "order", "sources", "titled_after", "derivations", "versions", "analyses", "related")


def pinned(entity: _E, **values: Any) -> _E:
    """With these fields set for good."""
    return replace(entity, edited=tuple(sorted({*entity.edited, *values})), **values)


def settled(entity: _E) -> _E:
    node: Any = entity
    if isinstance(entity, Work):
        node = settle_work(entity)
    elif isinstance(entity, Contributor):
        node = settle_contributor(entity)
    return node


def redescribed(entity: _E) -> _E:
    """Settled, but with the links that it has. Settling those would bring back any that was left out as a loop."""
    if not isinstance(entity, Work):
        return settled(entity)
    return replace(
        settled(entity), **{name: getattr(entity, name) for name in LINKS_BETWEEN_WORKS if name != "related"}
    )
