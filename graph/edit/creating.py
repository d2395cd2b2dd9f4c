"""Nodes that an editor makes. Each function takes what was typed, by the names of the entity's fields."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...schema.claims import Backed, NameClaim, Rank, WorkClaim
from ...schema.entities import Container, Contributor, Entity, Instantiation, Media, Work
from ...schema.ids import new_id
from ...schema.rules.edits import EDITORS_CLAIM, effective, pinned
from ...schema.values import Section, Status
from ..write.drafts import prerequisites
from ..write.unit import Unit
from .container_contents import admit_bindings, order_at
from .linking import require
from .validation import InputCheck, checked


def create_contributor(unit: Unit, typed: Mapping[str, Any]) -> str:
    values = checked(unit, typed)
    status = values.pop("status", None)
    claim = NameClaim(rank=Rank.EDITOR, editor=unit.author, **values)
    return _add(unit, Contributor(id=Contributor.new_id(), claims=(Backed(EDITORS_CLAIM, claim),)), status)


def create_work(unit: Unit, typed: Mapping[str, Any]) -> str:
    values = checked(unit, typed)
    status, labels = values.pop("status", None), values.pop("sections", ())
    claim = WorkClaim(rank=Rank.EDITOR, editor=unit.author, **values)
    work = Work(id=Work.new_id(), claims=(Backed(EDITORS_CLAIM, claim),))
    sections = tuple(Section(new_id("s"), label, float(order)) for order, label in enumerate(labels, 1))
    return _add(unit, pinned(work, sections=sections) if sections else work, status)


def create_container(unit: Unit, typed: Mapping[str, Any]) -> str:
    values = checked(unit, typed)
    status = values.pop("status", None)
    return _add(unit, Container(id=Container.new_id(), **values), status)


def create_instantiation(unit: Unit, typed: Mapping[str, Any]) -> str:
    """Unless it is given another, it has the format of its container."""
    values = checked(unit, typed)
    status, position = values.pop("status", None), values.pop("position", None)
    container = require(unit, Container, values["container"])
    instantiation = Instantiation(id=Instantiation.new_id(), **{"format": container.format, **values})
    admit_bindings(unit, faults := InputCheck(unit), instantiation)
    faults.finish()
    return _add(unit, replace(instantiation, order=order_at(unit, instantiation, position)), status)


def create_media(unit: Unit, typed: Mapping[str, Any]) -> str:
    values = checked(unit, typed)
    status, position = values.pop("status", None), values.pop("position", None)
    media = Media(id=Media.new_id(), **values)
    return _add(unit, replace(media, order=order_at(unit, media, position)), status)


def _add(unit: Unit, entity: Entity, status: Status | None) -> str:
    entity = unit.put(effective(pinned(entity, status=status) if status is Status.DRAFT else entity))
    unit.concerning(entity, *unit.several(prerequisites(entity)))
    return entity.id
