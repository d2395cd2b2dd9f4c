"""How a person's word is laid over what records say."""

from dataclasses import replace
from typing import Any, TypeVar

from ..entities import Contributor, Entity, Work
from ..links import PLAIN_FIELDS
from .effective_values import effective_contributor, effective_work

_E = TypeVar("_E", bound=Entity)

EDITORS_CLAIM = "editor"
LINKS_BETWEEN_WORKS = ("parent", "order", "sources", "titled_after", "derivations", "related", *PLAIN_FIELDS)


def pinned(entity: _E, **values: Any) -> _E:
    """With these fields set for good."""
    return replace(entity, edited=tuple(sorted({*entity.edited, *values})), **values)


def effective(entity: _E) -> _E:
    node: Any = entity
    if isinstance(entity, Work):
        node = effective_work(entity)
    elif isinstance(entity, Contributor):
        node = effective_contributor(entity)
    return node


def redescribed(entity: _E) -> _E:
    """With effective values, but the links that it has. Deriving those would bring back any left out as a loop."""
    if not isinstance(entity, Work):
        return effective(entity)
    return replace(
        effective(entity), **{name: getattr(entity, name) for name in LINKS_BETWEEN_WORKS if name != "related"}
    )
