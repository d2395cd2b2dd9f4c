"""What to call a record in a message."""

from collections.abc import Sequence

from .entities import Container, Contributor, Entity, Media, Work

_LONGEST = 80


def label(entity: Entity) -> str:
    """An instantiation has no name of its own, and goes by its id."""
    if isinstance(entity, Work | Container):
        return entity.title
    if isinstance(entity, Contributor):
        return ", ".join(filter(None, (entity.name, entity.dates)))
    if isinstance(entity, Media):
        return entity.label or entity.file_name or entity.external_url or entity.id
    return entity.id


def quoted(entity: Entity) -> str:
    text = label(entity)
    if text == entity.id:
        return f"{type(entity).__name__.lower()} {text}"
    return f"“{text}”" if len(text) <= _LONGEST else f"“{text[: _LONGEST - 1]}…”"


def listing(names: Sequence[str], total: int) -> str:
    """`names` are the first of `total` things."""
    return "; ".join([*names, *([f"and {total - len(names):,} more"] if total > len(names) else [])])
