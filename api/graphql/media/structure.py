"""Editing a file's pages, tracks and disc."""

from typing import Annotated

import strawberry

from ....graph.edit.updating import editable
from ....graph.write.unit import Unit
from ....media import layout
from ....schema import entities
from ....schema.files import Cue, Page
from ..editing.arguments import OptionalVersion
from ..fields import extends
from ..mutations import Mutation
from ..payloads import MediaPayload, write_media
from ..queries import Info


@strawberry.input(description="What is to be said of one page.")
class PageInput:
    number: int = strawberry.field(description="Its place in the file, from 1.")
    label: str | None = strawberry.field(default=None, description="Its number as printed.")
    milestone: str | None = strawberry.field(default=None, description="What starts on it.")
    hidden: bool = strawberry.field(default=False, description="Whether to keep it from the public.")


@strawberry.input(description="A track within a sound file.")
class CueInput:
    title: str = strawberry.field(description="As on the sleeve.")
    start: float = strawberry.field(description="In seconds.")
    end: float | None = strawberry.field(default=None, description="Null where it lasts until the next.")
    performer: str | None = strawberry.field(default=None, description="As on the sleeve.")


@extends(Mutation)
class Describing:
    @strawberry.mutation(description="Set a file's page labels, tracks or disc. What is not given stays.")
    def describe_file(
        self,
        info: Info,
        media: Annotated[strawberry.ID, strawberry.argument(description="The file.")],
        pages: Annotated[list[PageInput] | None, strawberry.argument(description="Only these pages change.")] = None,
        cues: Annotated[list[CueInput] | None, strawberry.argument(description="All its tracks.")] = None,
        disc: Annotated[str | None, strawberry.argument(description="An empty string for none.")] = None,
        version: OptionalVersion = None,
    ) -> MediaPayload:
        def describe(unit: Unit) -> str:
            file = editable(unit, entities.Media, media, version)
            if pages is not None:
                layout.set_pages(
                    unit, file.id, {one.number: Page(one.label, one.milestone, one.hidden) for one in pages}
                )
            if cues is not None:
                layout.set_cues(unit, file.id, [Cue(one.title, one.start, one.end, one.performer) for one in cues])
            return file.id if disc is None else layout.set_disc(unit, file.id, disc)

        return write_media(info, "Describe a file", describe)
