"""Writing the nodes that belong to one record alone: its container, instantiations and media."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from ..graph.unit import Unit
from ..schema.entities import Container, Entity, Instantiation, Media
from ..schema.provenance import Record
from ..schema.values import Binding, Contribution
from .description import Item

_E = TypeVar("_E", bound=Entity)


def owned(unit: Unit, record: Record, kind: type[_E]) -> list[_E]:
    return [node for id in record.owned if id.startswith(kind.PREFIX) and (node := unit.get(kind, id))]


def put_container(unit: Unit, record: Record, item: Item, others: tuple[Contribution, ...]) -> Container:
    earlier = unit.get(Container, record.container) if record.container else None
    return unit.put(
        replace(
            earlier or Container(id=Container.new_id()),
            title=item.title,
            related_titles=item.related_titles,
            responsibility=item.responsibility,
            format=item.format,
            publisher=item.publisher,
            year=item.year,
            subjects=item.subjects,
            other_contributors=others,
            source=record.source,
            control_number=record.control_number,
        )
    )


def put_media(unit: Unit, record: Record, item: Item, container: Container) -> list[Media]:
    """A file keeps its id for as long as it keeps its address."""
    earlier = {media.external_url: media for media in owned(unit, record, Media)}
    return [
        unit.put(
            replace(earlier[link.url], order=order, label=link.label, media_type=link.media_type)
            if link.url in earlier
            else Media(
                id=Media.new_id(),
                container=container.id,
                order=order,
                label=link.label,
                media_type=link.media_type,
                external_url=link.url,
            )
        )
        for order, link in enumerate(item.media, 1)
    ]


def put_instantiations(
    unit: Unit,
    earlier: dict[str, Instantiation],
    container: Container,
    contents: dict[str, bool],
    performers: tuple[Contribution, ...],
    files: Sequence[Media],
) -> list[Instantiation]:
    """`contents` says of each work whether it is partial. A file of the item can be bound only to its sole work."""
    bindings = tuple(Binding(media.id) for media in files) if len(contents) == 1 else ()
    return [
        unit.put(
            replace(
                earlier.get(work) or Instantiation(id=Instantiation.new_id(), work=work, container=container.id),
                work=work,
                order=order,
                format=container.format,
                partial=partial,
                performers=performers,
                bindings=bindings,
            )
        )
        for order, (work, partial) in enumerate(contents.items(), 1)
    ]
