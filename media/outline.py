"""A container's table of contents: where in its files its works, tracks and milestones lie.

The player, the page turner, the IIIF manifest and METS all show this one outline.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import groupby
from pathlib import PurePath

from ..graph.read.reader import CONTENTS, FILES, Reader, Relation
from ..graph.read.structure import all_sections
from ..schema.entities import Container, Instantiation, Media, Work
from ..schema.files import FileKind, Page, Size, pages_of
from ..schema.values import Binding

MAX_FILES = 10_000


class DivisionKind(StrEnum):
    WORK = "work"
    SECTION = "section"
    DISC = "disc"
    TRACK = "track"
    MILESTONE = "milestone"


@dataclass(frozen=True, slots=True)
class Division:
    """A binding's `start` and `end` are seconds, or first and last pages, as everywhere."""

    kind: DivisionKind
    label: str
    spans: tuple[Binding, ...]
    instantiation: str | None = None
    divisions: tuple["Division", ...] = ()


@dataclass(frozen=True, slots=True)
class Contents:
    container: Container
    media: Sequence[Media]
    instantiations: Sequence[Instantiation]
    works: Mapping[str, Work]
    public: bool

    def pages(self, media: Media) -> list[tuple[int, Page, Size | None]]:
        return [one for one in pages_of(media.file, media.pages) if not (self.public and one[1].hidden)]


def contents_of(reader: Reader, containers: Sequence[Container]) -> dict[str, Contents]:
    def members(relation: Relation) -> dict[str, list[str]]:
        places = reader.members(relation, {one.id: [one.id] for one in containers}, None, MAX_FILES)
        return {one.id: [place.id for place in places.get(one.id, ())] for one in containers}

    files, held = members(FILES), members(CONTENTS)
    media = reader.get(Media, (id for ids in files.values() for id in ids))
    instantiations = reader.get(Instantiation, (id for ids in held.values() for id in ids))
    works = reader.get(Work, (one.work for one in instantiations.values()))
    return {
        one.id: Contents(
            one,
            [media[id] for id in files[one.id] if id in media],
            [instantiations[id] for id in held[one.id] if id in instantiations],
            works,
            reader.public,
        )
        for one in containers
    }


def outline(contents: Contents) -> list[Division]:
    """The works, then the item's own structure."""
    divisions = list(_works(contents))
    for disc, files in groupby(contents.media, key=lambda media: media.disc):
        on_disc = list(files)
        inner = [*(track for media in on_disc for track in _tracks(media)), *_milestones(contents, on_disc)]
        if disc:
            label, spans = f"Disc {disc}" if disc.isdecimal() else disc, tuple(Binding(one.id) for one in on_disc)
            inner = [Division(DivisionKind.DISC, label, spans, divisions=tuple(inner))]
        divisions += inner
    return divisions


def title_of(media: Media) -> str:
    return media.label or PurePath(media.file_name or "File").stem


def _works(contents: Contents) -> Iterator[Division]:
    files = sorted(contents.media, key=lambda media: not (media.file and media.file.kind is FileKind.SOUND))
    held = {media.id: place for place, media in enumerate(files) if media.file or media.pages}

    def position(binding: Binding) -> tuple[int, float]:
        """Where a section is both heard and seen, the sound decides."""
        return held[binding.media], binding.start or 0

    for one in contents.instantiations:
        bindings, work = [binding for binding in one.bindings if binding.media in held], contents.works.get(one.work)
        if not (bindings and work):
            continue
        labels = {section.id: section.label for section in all_sections(work)}
        by_section: dict[str | None, list[Binding]] = {}
        for binding in bindings:
            if binding.measure is None:
                by_section.setdefault(binding.section if binding.section in labels else None, []).append(binding)
        sections = [Division(DivisionKind.SECTION, labels[id], tuple(spans)) for id, spans in by_section.items() if id]
        sections.sort(key=lambda section: min(map(position, section.spans)))
        spans = by_section.get(None) or _hull(sorted(bindings, key=position))
        yield Division(DivisionKind.WORK, work.title, tuple(spans), one.id, tuple(sections))


def _hull(bindings: Sequence[Binding]) -> Iterator[Binding]:
    """A work of which only sections or measures are bound lies from the first of them to the last."""
    for media in dict.fromkeys(binding.media for binding in bindings):
        ends = [binding.end for binding in bindings if binding.media == media]
        start = min(binding.start or 0 for binding in bindings if binding.media == media)
        yield Binding(media, start=start or None, end=None if None in ends else max(end or 0 for end in ends))


def _tracks(media: Media) -> Iterator[Division]:
    if media.file and media.file.kind is FileKind.SOUND and not media.cues:
        yield Division(DivisionKind.TRACK, title_of(media), (Binding(media.id),))
    following = [*(cue.start for cue in media.cues[1:]), None]
    for cue, next_start in zip(media.cues, following, strict=False):
        yield Division(DivisionKind.TRACK, cue.title, (Binding(media.id, start=cue.start, end=cue.end or next_start),))


def _milestones(contents: Contents, files: Sequence[Media]) -> Iterator[Division]:
    """Each lasts until the next."""
    started: list[tuple[str, list[Binding]]] = []
    for media in files:
        for number, page, _ in contents.pages(media):
            if page.milestone:
                started.append((page.milestone, []))
            spans = started[-1][1] if started else []
            if spans and spans[-1].media == media.id:
                spans[-1] = replace(spans[-1], end=number)
            else:
                spans.append(Binding(media.id, start=number, end=number))
    return (Division(DivisionKind.MILESTONE, label, tuple(spans)) for label, spans in started)
