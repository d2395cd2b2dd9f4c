"""An editor's links between works. Each is kept as an edit, so that it outlasts a reload."""

from dataclasses import replace
from itertools import pairwise

from ..schema.claims import ParentEdit, SourceEdit
from ..schema.entities import Work
from ..schema.errors import ProblemCode, Refusal
from .codec import E
from .reader import PARTS
from .structure import EVERY_PART
from .sweeping import sweep
from .unit import Unit


def require(unit: Unit, kind: type[E], id: str) -> E:
    """The node with this id, or its successor after a merge."""
    entity = unit.get(kind, id)
    if entity is None and (successor := unit.reader.resolve(kind, id)):
        entity = unit.get(kind, successor.id)
    if entity is None:
        raise Refusal(ProblemCode.NOT_FOUND, f"There is no {kind.__name__.lower()} with the id {id[:40]!r}.")
    return entity


def link_derivative(unit: Unit, source_id: str, derivative_id: str) -> str:
    source, derivative = require(unit, Work, source_id), require(unit, Work, derivative_id)
    if source.id not in derivative.sources:
        sources = tuple(sorted((*derivative.sources, source.id)))
        edits = _source_edits(derivative, SourceEdit(source.id, True, unit.author))
        unit.put(replace(derivative, sources=sources, source_edits=edits))
    return derivative.id


def unlink_derivative(unit: Unit, source_id: str, derivative_id: str) -> str:
    source, derivative = require(unit, Work, source_id), require(unit, Work, derivative_id)
    if source.id in derivative.sources:
        sources = tuple(id for id in derivative.sources if id != source.id)
        edits = _source_edits(derivative, SourceEdit(source.id, False, unit.author))
        titled_after = derivative.titled_after if derivative.titled_after in sources else None
        unit.put(replace(derivative, sources=sources, source_edits=edits, titled_after=titled_after))
        sweep(unit, [source.id, derivative.id])
    return derivative.id


def link_part(unit: Unit, whole_id: str, part_id: str, position: int | None = None) -> str:
    """`position` counts the whole's parts from 0. Giving one for a present part moves it."""
    whole, part = require(unit, Work, whole_id), require(unit, Work, part_id)
    if position is not None and position < 0:
        raise Refusal(ProblemCode.INVALID, "A position counts from 0.")
    if part.parent and part.parent != whole.id:
        parent = require(unit, Work, part.parent)
        message = f"“{part.title}” is already part of “{parent.title}”, and a work has one parent. Unlink it first."
        raise Refusal(ProblemCode.SECOND_PARENT, message, (parent.id,))
    if part.parent is None or position is not None:
        _place(unit, whole, part, position)
    return part.id


def unlink_part(unit: Unit, part_id: str) -> str:
    part = require(unit, Work, part_id)
    if part.parent:
        unit.put(replace(part, parent=None, order=None, parent_edit=ParentEdit(None, unit.author)))
        sweep(unit, [part.parent, part.id])
    return part.id


def _source_edits(work: Work, edit: SourceEdit) -> tuple[SourceEdit, ...]:
    return (*(other for other in work.source_edits if other.source != edit.source), edit)


def _place(unit: Unit, whole: Work, part: Work, position: int | None) -> None:
    places = unit.reader.members(PARTS, {whole.id: [whole.id]}, None, EVERY_PART).get(whole.id, [])
    siblings = [place for place in places if place.id != part.id]
    index = len(siblings) if position is None else min(position, len(siblings))
    if index < len(places) and places[index].id == part.id:
        return
    orders = [place.order for place in siblings]
    if index == len(siblings):
        order = max([0.0, *orders, *(section.order for section in whole.sections)]) + 1
    else:
        if any(later - earlier < 1e-6 for earlier, later in pairwise(orders)):
            orders = _spread(unit, [place.id for place in siblings], orders)
        order = (orders[index - 1] + orders[index]) / 2 if index else orders[0] - 0.5
    unit.put(replace(part, parent=whole.id, order=order, parent_edit=ParentEdit(whole.id, unit.author)))


def _spread(unit: Unit, ids: list[str], orders: list[float]) -> list[float]:
    """Make room between parts that share a place, or that many insertions have squeezed together."""
    unit.fetch(Work, ids)
    spread = orders[:1]
    for id, order in zip(ids[1:], orders[1:], strict=True):
        spread.append(max(order, spread[-1] + 0.01))
        unit.put(replace(require(unit, Work, id), order=spread[-1]))
    return spread
