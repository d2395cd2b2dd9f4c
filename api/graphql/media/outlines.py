"""A container's table of contents, in GraphQL."""

from typing import Any

import strawberry

from ....media import outline
from ....media.addresses import manifest_path, mets_path
from ....schema.files import FileKind
from ..fields import computed, extends
from ..types.holdings import Container, Instantiation, Media

strawberry.enum(outline.DivisionKind, description="What a line of a container's outline stands for.")


@strawberry.type(description="A stretch of one file: seconds of sound, or first and last pages.")
class Span:
    media: Media = strawberry.field(description="The file.")
    start: float | None = strawberry.field(description="Null for its start.")
    end: float | None = strawberry.field(description="Null for its end.")


@strawberry.type(description="A line of a container's outline.")
class Division:
    kind: outline.DivisionKind = strawberry.field(description="What it stands for.")
    label: str = strawberry.field(description="Its title.")
    spans: list[Span] = strawberry.field(description="Where it lies, in order.")
    instantiation: Instantiation | None = strawberry.field(description="Set for a WORK.")
    divisions: list["Division"] = strawberry.field(
        description="A work's sections, or what is on a disc. They have none."
    )


@extends(Container)
class ContainerOutline:
    @computed("Its table of contents: the works that are bound to its files, then its discs, tracks and milestones.")
    def outline(self: Any) -> list[Division]:
        context, every = self.cohort.context, _contents(self)

        def views() -> dict[str, Any]:
            media = context.views(one for contents in every.values() for one in contents.media)
            return media | context.views(one for contents in every.values() for one in contents.instantiations)

        divisions = outline.outline(every[self.id])
        context.budget.spend(sum(len(one.spans) + len(one.divisions) for one in divisions))
        return [_view(one, self.cohort.shared("outlined", views)) for one in divisions]

    @computed("Its IIIF Presentation 3 manifest, where it has attached files.")
    def manifest_url(self: Any) -> str | None:
        contents = _contents(self)[self.id]
        shown = (one.file and (one.file.kind is not FileKind.PAGES or contents.pages(one)) for one in contents.media)
        return self.cohort.context.origin + manifest_path(self.id) if any(shown) else None

    @computed("Its METS document.")
    def mets_url(self: Any) -> str | None:
        return self.cohort.context.origin + mets_path(self.id)


def _contents(container: Container) -> dict[str, outline.Contents]:
    cohort = container.cohort

    def fetch() -> dict[str, outline.Contents]:
        found = outline.contents_of(cohort.context.reader, cohort.entities)
        cohort.context.budget.spend(sum(len(one.media) + len(one.instantiations) for one in found.values()))
        return found

    return cohort.shared("contents", fetch)


def _view(division: outline.Division, views: dict[str, Any]) -> Division:
    return Division(
        kind=division.kind,
        label=division.label,
        spans=[Span(media=views[span.media], start=span.start, end=span.end) for span in division.spans],
        instantiation=views.get(division.instantiation or ""),
        divisions=[_view(inner, views) for inner in division.divisions],
    )
