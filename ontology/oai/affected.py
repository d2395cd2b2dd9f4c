"""Which containers' records some changes have altered.

A record tells of its container's works, their wholes and their contributors, so a change to any of them counts.
One that only adds to the evidence for a work or a name does not: each load would alter much of the catalogue.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...graph.database.codec import kind_of
from ...graph.log.changes import Change
from ...graph.read.reader import Reader, by_kind
from ...schema.entities import NODE_TYPES, Container, Entity, Instantiation, Media, Work
from ...schema.provenance import Record
from ...schema.rules.revisions import differing_fields

_OF_ONE_CONTAINER = (Container, Instantiation, Media)


@dataclass(frozen=True, slots=True)
class Touch:
    id: str
    time: str  # of the last of the changes
    shown: Container | None  # as it is now, unless it is hidden or gone
    once_shown: Container | None  # as it last was in public, before one of the changes


def touched_containers(reader: Reader, changes: Sequence[Change]) -> Iterator[Touch]:
    """`reader` must see what is hidden. Earlier states are compared with the present, which is all that is kept."""
    images = [(id, old, change.time) for change in changes for id, old in change.before.items() if _matters(id, old)]
    nodes = reader.several(id for id, _, _ in images)
    times: dict[str, str] = {}
    for id, old, time in images:
        if _altered(old, nodes.get(id)):
            for one in {_owner(entity) for entity in (old, nodes.get(id)) if entity and not _is_draft_part(entity)}:
                times[one] = max(time, times.get(one, ""))
    altered = [(id, old) for id, old, _ in images if old and _altered(old, nodes.get(id))]
    _spread(reader, times, {id for id, _ in altered}, {id for id, old in altered if _by_hand(old, nodes.get(id))})
    ids = [id for id in times if kind_of(id) is Container]
    nodes |= reader.get(Container, (id for id in ids if id not in nodes))
    earlier = {id: old for id, old, _ in images if isinstance(old, Container) and not old.hidden}
    for id in ids:
        present = nodes.get(id)
        shown = present if isinstance(present, Container) and not present.hidden else None
        yield Touch(id, times[id], shown, earlier.get(id))


def _matters(id: str, old: Entity | None) -> bool:
    """A new work or contributor is in no record until something else links to it."""
    return isinstance(old, (*NODE_TYPES, Record)) if old else kind_of(id) in _OF_ONE_CONTAINER


def _altered(old: Entity | None, new: Entity | None) -> bool:
    if isinstance(old, Record):
        return not isinstance(new, Record) or old.content != new.content
    return not old or not new or old.hidden != new.hidden or bool(differing_fields(old, new))


def _by_hand(old: Entity, new: Entity | None) -> bool:
    return bool(new and (old.edited or new.edited or old.hidden != new.hidden))


def _is_draft_part(entity: Entity) -> bool:
    return entity.hidden and isinstance(entity, Instantiation | Media)


def _owner(entity: Entity) -> str:
    return (entity.container or entity.id) if isinstance(entity, Instantiation | Media | Record) else entity.id


def _spread(reader: Reader, times: dict[str, str], altered: set[str], edited: set[str]) -> None:
    """Pass each time on, from the altered nodes to those whose description shows them.

    What an editor has changed also shows in a MARC record that only refers to the work.
    """
    waiting = {id for id in altered if id in times}
    while waiting:
        referrers = {id: some for kind, ids in by_kind(waiting) for id, some in reader.referrers(kind, ids).items()}
        wanted = ((id, other) for id, some in referrers.items() for other in some if kind_of(other) in NODE_TYPES)
        pairs = [(id, other) for id, other in wanted if kind_of(id) is not Container or kind_of(other) is Container]
        pairs += [(id, one) for id in edited & referrers.keys() for one in referrers[id] if kind_of(one) is Record]
        nodes, waiting = reader.several(other for _, other in pairs), set()
        for id, other in pairs:
            node = nodes.get(other)
            if node and _shows(node, id) and times.get(owner := _owner(node), "") < times[id]:
                times[owner] = times[id]
                waiting |= {owner} if isinstance(node, Work) else set()
                edited |= {owner} if isinstance(node, Work) and id in edited else set()


def _shows(node: Entity, id: str) -> bool:
    if isinstance(node, Work):
        return id in (node.parent, node.titled_after, *(creator.contributor for creator in node.creators))
    return not node.hidden
