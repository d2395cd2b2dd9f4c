"""An editor's deletions. The records that named a deleted node remember it, so that no reload brings it back."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...music.text import unique
from ...schema.entities import Container, Contributor, Entity, Instantiation, Media, Work
from ...schema.errors import ProblemCode, Refusal
from ...schema.labels import listing, quoted
from ...schema.links import PLAIN_LINKS
from ...schema.provenance import Record
from ...schema.rules.edits import effective, redescribed
from ...schema.rules.mentions import redirected
from ..database.codec import links
from ..queues.suggestions import drop_open_suggestions
from ..write.drafts import prerequisites
from ..write.orphans import remove_orphans
from ..write.unit import Unit
from .kept_edits import WHOLE_ITEM, Owned, key_of, struck_heading, struck_names
from .record_claims import linking_to, reclaimed, record_of, records_claiming
from .updating import editable

NAMED_RECORDS = 20


def delete(unit: Unit, kind: type[Entity], id: str, version: int | None = None, with_contents: bool = False) -> None:
    """`with_contents` lets a container take its instantiations and files with it."""
    entity = editable(unit, kind, id, version)
    referrers = [one for one in linking_to(unit, [entity]) if not isinstance(one, Record)]
    dependants = [one for one in referrers if _depends(one, entity)]
    if dependants and not with_contents:
        raise stranding(unit, f"Deleting {quoted(entity)}", dependants)
    unit.concerning(entity, *unit.several(prerequisites(entity)))
    released = _strike(unit, entity)
    for one in unit.several(referrer.id for referrer in referrers):
        unit.put(redescribed(_without(one, entity.id)))
    for one in (entity, *dependants):
        unit.remove(one)
    linked = [link.target for one in (entity, *dependants) for link in links(one)]
    remove_orphans(unit, [*released, *linked, *(referrer.id for referrer in referrers)])
    drop_open_suggestions(unit, [entity.id])


def stranding(unit: Unit, act: str, dependants: Sequence[Entity]) -> Refusal:
    named = sorted(dependants, key=lambda one: one.id)[:NAMED_RECORDS]
    unit.several(id for one in named for id in prerequisites(one))
    names = listing([_described(unit, one) for one in named], len(dependants))
    works = tuple(one.id for one in named if isinstance(one, Work))
    message = f"{act} would strand {names}. Delete or relink {'them' if len(dependants) > 1 else 'it'} first."
    return Refusal(ProblemCode.IN_USE, message, works, records=[one.id for one in named])


def _described(unit: Unit, entity: Entity) -> str:
    if isinstance(entity, Instantiation):
        work, container = unit.several(prerequisites(entity))
        return f"the instantiation of {quoted(work)} in {quoted(container)}"
    return f"the {'file' if isinstance(entity, Media) else type(entity).__name__.lower()} {quoted(entity)}"


def _depends(referrer: Entity, entity: Entity) -> bool:
    """A version, a related work and an item bound into another all stand without it."""
    if isinstance(entity, Work) and isinstance(referrer, Work):
        needed = (id for link in PLAIN_LINKS if link.depends for id in getattr(referrer, link.field))
        return entity.id in (referrer.parent, *referrer.sources, *needed)
    return isinstance(entity, Contributor) or not isinstance(referrer, Container)


def _without(referrer: Entity, id: str) -> Entity:
    if isinstance(referrer, Container) and referrer.host == id:
        return replace(referrer, host=None, order=None)
    return redirected(referrer, {id: None}) if isinstance(referrer, Work | Container) else referrer


def _strike(unit: Unit, entity: Entity) -> list[str]:
    """Note the deletion in the records behind the node. Returns the nodes whose claims that changed."""
    if isinstance(entity, Work | Contributor):
        released = []
        for record in records_claiming(unit, [entity]):
            headings = [struck_heading(one) for one in record.footprints if one.node == entity.id]
            names = unique([*record.struck_names, *struck_names(record, entity)])
            noted = replace(record, struck=unique([*record.struck, *headings]), struck_names=names)
            released += _take_back(unit, noted, [entity.id])
        return released
    if isinstance(entity, Container) and (record := record_of(unit, entity.id)):
        others = tuple(id for id in record.owned if id[0] not in (Instantiation.PREFIX, Media.PREFIX))
        emptied = replace(record, container=None, owned=others, struck=(WHOLE_ITEM,))
        return _take_back(unit, emptied, [footprint.node for footprint in record.footprints])
    if isinstance(entity, Owned) and (record := record_of(unit, entity.container)) and entity.id in record.owned:
        owned = tuple(id for id in record.owned if id != entity.id)
        unit.put(replace(record, owned=owned, struck=unique([*record.struck, key_of(entity)])))
    return []


def _take_back(unit: Unit, record: Record, nodes: Iterable[str]) -> list[str]:
    ids = [footprint.node for footprint in record.footprints]
    before = unit.several(ids)
    unit.put(reclaimed(unit, record, dict.fromkeys(nodes)))
    changed = [new for old, new in zip(before, unit.several(ids), strict=True) if old != new]
    return [unit.put(effective(node)).id for node in changed]
