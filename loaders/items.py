"""Writing the nodes that belong to one record alone: its container, instantiations and media."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..graph.codec import E
from ..graph.unit import Unit
from ..schema.entities import Container, Instantiation, Media, with_edits_of
from ..schema.provenance import Record
from ..schema.values import Binding, Contribution
from .description import Item


def owned(unit: Unit, record: Record, kind: type[E]) -> list[E]:
    return [node for id in record.owned if id.startswith(kind.PREFIX) and (node := unit.get(kind, id))]


def put_container(unit: Unit, record: Record, item: Item, others: tuple[Contribution, ...]) -> Container:
    container = Container(
        id=Container.new_id(),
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
    return _put_over(unit, unit.get(Container, record.container) if record.container else None, container)


def put_media(unit: Unit, record: Record, item: Item, container: Container) -> list[Media]:
    """A file keeps its id for as long as it keeps its address."""
    earlier = {media.external_url: media for media in owned(unit, record, Media)}
    files = (
        Media(
            id=Media.new_id(),
            container=container.id,
            order=float(order),
            label=link.label,
            media_type=link.media_type,
            external_url=link.url,
        )
        for order, link in enumerate(item.media, 1)
    )
    return [_put_over(unit, earlier.get(media.external_url), media) for media in files]


def put_instantiations(
    unit: Unit,
    earlier: Mapping[str, Instantiation],
    container: Container,
    contents: Mapping[str, bool],
    performers: tuple[Contribution, ...],
    files: Sequence[Media],
) -> list[Instantiation]:
    """`contents` says of each work whether it is partial. A file of the item can be bound only to its sole work."""
    instantiations = (
        Instantiation(
            id=Instantiation.new_id(),
            work=work,
            container=container.id,
            order=float(order),
            format=container.format,
            partial=partial,
            performers=performers,
            bindings=tuple(Binding(media.id) for media in files) if len(contents) == 1 else (),
        )
        for order, (work, partial) in enumerate(contents.items(), 1)
    )
    return [_put_over(unit, earlier.get(instantiation.work), instantiation) for instantiation in instantiations]


def _put_over(unit: Unit, old: E | None, new: E) -> E:
    """What a new version of a record says again keeps its id and its history."""
    if old:
        stamps = {name: getattr(old, name) for name in ("id", "status", "hidden", "created", "changed", "version")}
        new = with_edits_of(old, replace(new, **stamps))
    return unit.put(new)
