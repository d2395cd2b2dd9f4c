"""Writing the nodes that belong to one record alone: its container, instantiations and media."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from ...graph.database.codec import E
from ...graph.write.unit import Unit
from ...music.frozen import replace
from ...music.text import unique
from ...schema.details import Related
from ...schema.entities import Container, Instantiation, Media, with_edits_of
from ...schema.provenance import Enclosure, Record
from ...schema.values import Binding, Contribution
from ..map.description import Credit, Item, Mention
from .hosts import enclosures_in

Named = Sequence[tuple[str, Mention]]  # the ids of works, each with the mention that led to it
Crediting = Callable[[Iterable[Credit]], tuple[Contribution, ...]]


def put_item(
    unit: Unit, record: Record, item: Item, held: Named, related: Named, credit: Crediting, moved: Mapping[str, str]
) -> tuple[str, list[str]]:
    """The id of the container, and those of the other nodes that the record owns.

    `moved` leads from works that the record held before to those that its headings now mean.
    """
    links = unique(Related(work, mention.link) for work, mention in related if mention.link)
    container = _put_container(unit, record, item, credit(item.others), links)
    media = _put_media(unit, record, item, container)
    files = [one for one, link in zip(media, item.media, strict=True) if link.is_the_item]
    earlier = {moved.get(one.work, one.work): one for one in owned(unit, record, Instantiation)}
    made = _instantiations(item, container, held, credit, files)
    instantiations = [_put_over(unit, earlier.get(one.work), one) for one in made]
    return container.id, [node.id for node in (*instantiations, *media, *_put_enclosures(unit, record, item))]


def owned(unit: Unit, record: Record, kind: type[E]) -> list[E]:
    return [node for id in record.owned if id.startswith(kind.PREFIX) and (node := unit.get(kind, id))]


def _put_container(
    unit: Unit, record: Record, item: Item, others: tuple[Contribution, ...], related: tuple[Related, ...]
) -> Container:
    old = unit.get(Container, record.container) if record.container else None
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
        variant_titles=item.variant_titles,
        contents_note=item.contents_note,
        identifiers=item.identifiers,
        copies=item.copies,
        related_works=related,
        citations=item.citations,
        host_title=item.host_title,
        host=old and old.host,  # settled by `link_hosts`
        order=old and old.order,
    )
    return _put_over(unit, old, container)


def _put_media(unit: Unit, record: Record, item: Item, container: Container) -> list[Media]:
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


def _instantiations(
    item: Item, container: Container, held: Named, credit: Crediting, files: Sequence[Media]
) -> list[Instantiation]:
    """One for each work, however often it is named. A file of the item can be bound only to its sole work."""
    mentions: dict[str, list[Mention]] = {}
    for work, mention in held:
        mentions.setdefault(work, []).append(mention)
    everyone = credit(item.performers)
    return [
        Instantiation(
            id=Instantiation.new_id(),
            work=work,
            container=container.id,
            order=float(order),
            format=container.format,
            partial=all(one.partial for one in same),
            performers=unique(
                who for one in same for who in (everyone if one.performers is None else credit(one.performers))
            ),
            bindings=tuple(Binding(media.id) for media in files) if len(mentions) == 1 else (),
            duration=next((one.duration for one in same if one.duration), None),
            tracks=tuple(track for one in same for track in one.tracks),
            capture=next((one.capture for one in same if one.capture), None),
        )
        for order, (work, same) in enumerate(mentions.items(), 1)
    ]


def _put_enclosures(unit: Unit, record: Record, item: Item) -> list[Enclosure]:
    def statement(one: Enclosure) -> tuple[object, ...]:
        return one.inner_source, one.inner, one.outer_source, one.outer, one.order

    earlier = {statement(one): one for one in owned(unit, record, Enclosure)}
    stated = {statement(one): one for one in enclosures_in(record, item)}
    return [earlier.get(key) or unit.put(one) for key, one in stated.items()]


def _put_over(unit: Unit, old: E | None, new: E) -> E:
    """What a new version of a record says again keeps its id and its history."""
    if old:
        stamps = {name: getattr(old, name) for name in ("id", "status", "hidden", "created", "changed", "version")}
        new = with_edits_of(old, replace(new, **stamps))
    return unit.put(new)
