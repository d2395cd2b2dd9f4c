"""Keeping `hidden` true of every draft, and of whatever cannot stand without one."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

from ...schema.entities import Container, Entity, Instantiation, Media, Work
from ...schema.provenance import Record
from ...schema.values import Status
from ..read.reader import Reader

Fetch = Callable[[Iterable[str]], list[Entity]]


def prerequisites(entity: Entity) -> tuple[str, ...]:
    """The nodes without which this one means nothing. An arrangement stands on the work whose title it borrows."""
    if isinstance(entity, Work):
        return tuple(filter(None, (entity.parent, entity.titled_after)))
    if isinstance(entity, Instantiation):
        return entity.work, entity.container
    if isinstance(entity, Media | Record) and entity.container:
        return (entity.container,)
    return ()


def spread(hidden: Iterable[str], needs: Iterable[tuple[str, Sequence[str]]]) -> set[str]:
    """These nodes, and all that stand on them at any remove."""
    standing_on: defaultdict[str, list[str]] = defaultdict(list)
    for id, supports in needs:
        for support in supports:
            standing_on[support].append(id)
    waiting = list(found := set(hidden))
    while waiting:
        fresh = {id for id in standing_on[waiting.pop()] if id not in found}
        found |= fresh
        waiting += fresh
    return found


def with_hidden(changed: Sequence[tuple[Entity | None, Entity]], fetch: Fetch, reader: Reader) -> list[Entity]:
    """The nodes to put again, asked after a flush. A write that comes near no draft costs nothing more."""
    changed = [(old, new) for old, new in changed if not old or _grounds(old) != _grounds(new)]
    hidden = _hidden_among(fetch, {id for _, new in changed for id in prerequisites(new)})
    doubtful = [new for old, new in changed if _in_doubt(old, new, hidden)]
    if not doubtful:
        return []
    affected = _with_dependants(fetch, reader, doubtful)
    outside = {id for entity in affected.values() for id in prerequisites(entity) if id not in affected}
    drafts = (id for id, entity in affected.items() if entity.status is Status.DRAFT)
    needs = ((id, prerequisites(one)) for id, one in affected.items())
    hidden = spread([*drafts, *_hidden_among(fetch, outside)], needs)
    return [replace(entity, hidden=id in hidden) for id, entity in affected.items()]


def _hidden_among(fetch: Fetch, ids: Iterable[str]) -> set[str]:
    return {entity.id for entity in fetch(ids) if entity.hidden}


def _in_doubt(old: Entity | None, new: Entity, hidden: Collection[str]) -> bool:
    """Two works can stand on each other, so one that was hidden may seem to be so still."""
    if old and (old.hidden or new.hidden):
        return True
    if not hidden:
        return new.hidden != (new.status is Status.DRAFT)
    return new.hidden != (new.status is Status.DRAFT or any(id in hidden for id in prerequisites(new)))


def _grounds(entity: Entity) -> tuple[object, ...]:
    return entity.hidden, entity.status, prerequisites(entity)


def _with_dependants(fetch: Fetch, reader: Reader, entities: Iterable[Entity]) -> dict[str, Entity]:
    found = {entity.id: entity for entity in entities}
    level = dict(found)
    while level:
        ids: list[str] = []
        for kind, skipped in ((Work, Record.PREFIX), (Container, None)):
            if of_kind := [id for id, entity in level.items() if isinstance(entity, kind)]:
                referrers = reader.referrers(kind, of_kind).values()
                ids += [id for some in referrers for id in some if id[0] != skipped and id not in found]
        level = {one.id: one for one in fetch(ids) if any(id in level for id in prerequisites(one))}
        found |= level
    return found
