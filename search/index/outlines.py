"""What the index keeps of each node: enough to write any document again without asking the graph."""

from operator import attrgetter

import msgspec

from ...graph.read.structure import all_sections
from ...music.numbers import WorkNumber
from ...music.text import UNTITLED
from ...music.years import Years
from ...schema.entities import Container, Contributor, Entity, Instantiation, Media, Work
from ...schema.values import Contribution, Format, Status

_CONTRIBUTOR = attrgetter("contributor")


class Outline(msgspec.Struct, frozen=True, array_like=True, tag=True, gc=False):
    id: str
    hidden: bool
    status: Status
    created: str
    changed: str

    def links(self) -> list[str | None]:
        return []

    def substance(self) -> "Outline":
        """The part that the documents of other nodes may depend on."""
        return msgspec.structs.replace(self, changed="")


class WorkOutline(Outline, frozen=True):
    title: str
    variant_titles: tuple[str, ...]
    key: str | None
    instrumentation: tuple[str, ...]
    genres: tuple[str, ...]
    numbers: tuple[WorkNumber, ...]
    labels: tuple[str, ...]
    creators: tuple[Contribution, ...]
    parent: str | None
    sources: tuple[str, ...]
    titled_after: str | None
    article: str  # what its records say that the title is not filed under
    composed: Years | None
    outside_ids: tuple[str, ...]

    def links(self) -> list[str | None]:
        return [self.parent, *self.sources, *map(_CONTRIBUTOR, self.creators)]


class InstantiationOutline(Outline, frozen=True):
    work: str
    container: str
    order: float
    format: Format
    partial: bool
    performers: tuple[Contribution, ...]
    notes: tuple[str, ...]

    def links(self) -> list[str | None]:
        return [self.work, self.container, *map(_CONTRIBUTOR, self.performers)]


class ContainerOutline(Outline, frozen=True):
    titles: tuple[str, ...]
    format: Format
    year: int | None
    subjects: tuple[str, ...]
    identifiers: tuple[str, ...]
    notes: tuple[str, ...]
    others: tuple[Contribution, ...]
    outside_ids: tuple[str, ...]

    def links(self) -> list[str | None]:
        return [*map(_CONTRIBUTOR, self.others)]


class ContributorOutline(Outline, frozen=True):
    names: tuple[str, ...]
    dates: str | None
    mentions: int  # by records
    outside_ids: tuple[str, ...]

    def substance(self) -> Outline:
        return msgspec.structs.replace(self, changed="", mentions=0)


class MediaOutline(Outline, frozen=True):
    pass


encode = msgspec.msgpack.Encoder().encode
decode = msgspec.msgpack.Decoder(
    WorkOutline | InstantiationOutline | ContainerOutline | ContributorOutline | MediaOutline
).decode

_Stamp = tuple[str, bool, Status, str, str]


def outline_of(node: Entity, changed: str = "") -> Outline:
    """The same for a node as it is read, and as it was put at the time `changed`: the store keeps no empty value."""
    changed = changed or node.changed
    stamp = (node.id, node.hidden, node.status, node.created or changed, changed)
    if isinstance(node, Work):
        return _work(stamp, node)
    if isinstance(node, Instantiation):
        return _instantiation(stamp, node)
    if isinstance(node, Container):
        return _container(stamp, node)
    if isinstance(node, Contributor):
        mentions = sum(backed.count for backed in node.claims)
        names = (node.name, *node.variant_names)
        return ContributorOutline(*stamp, names, node.dates or None, mentions, node.same_as)
    assert isinstance(node, Media)
    return MediaOutline(*stamp)


def _work(stamp: _Stamp, work: Work) -> WorkOutline:
    return WorkOutline(
        *stamp,
        title=work.title or UNTITLED,
        variant_titles=work.variant_titles,
        key=work.key or None,
        instrumentation=work.instrumentation,
        genres=work.genres,
        numbers=work.numbers,
        labels=tuple(section.label for section in all_sections(work)) if work.sections else (),
        creators=work.creators,
        parent=work.parent,
        sources=tuple(sorted(work.sources)),
        titled_after=work.titled_after,
        article=work.article or "",
        composed=work.composed,
        outside_ids=(*work.same_as, *(number.value for number in work.numbers if number.scheme == "ISWC")),
    )


def _instantiation(stamp: _Stamp, one: Instantiation) -> InstantiationOutline:
    capture = (one.capture.place, one.capture.note) if one.capture else ()
    notes = _texts(*(track.title for track in one.tracks), *capture)
    return InstantiationOutline(
        *stamp, one.work, one.container, float(one.order), one.format, one.partial, one.performers, notes
    )


def _container(stamp: _Stamp, container: Container) -> ContainerOutline:
    copies, identifiers = container.copies, container.identifiers
    return ContainerOutline(
        *stamp,
        titles=(container.title or UNTITLED, *container.variant_titles),
        format=container.format,
        year=container.year or None,
        subjects=container.subjects,
        identifiers=_texts(
            container.control_number, *(one.value for one in identifiers), *(copy.shelfmark for copy in copies)
        ),
        notes=_texts(
            *container.related_titles,
            container.responsibility,
            container.contents_note,
            container.publisher,
            container.host_title,
            *(one.issuer for one in identifiers),
            *(place for copy in copies for place in (copy.institution, copy.location, copy.siglum)),
        ),
        others=container.other_contributors,
        outside_ids=_texts(*(one.value for one in identifiers)),
    )


def _texts(*texts: str | None) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, texts)))
