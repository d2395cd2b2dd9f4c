"""What GraphQL tells of a file. Anyone may read this; the content needs a lease."""

from typing import Any

import strawberry

from ....media.leases import may_use
from ....schema import files
from ....schema.files import Access, FileKind
from ...middleware.identity import actor_or_none
from ..fields import computed, extends
from ..types.holdings import Container, Media

strawberry.enum(Access, description="Who may use a container's files: anyone, signed-in users, or some groups.")
strawberry.enum(FileKind, description="Whether a file is sound, page images or an encoded score.")


@strawberry.type(description="The technical metadata of an original.")
class StoredFile:
    kind: FileKind = strawberry.field(description="What it holds.")
    format: str = strawberry.field(description="Such as `FLAC`, `TIFF` or `MusicXML`.")
    checksum: str = strawberry.field(description="Its SHA-256.")
    size: float = strawberry.field(description="In bytes.")
    codec: str | None = strawberry.field(description="Of sound.")
    duration: float | None = strawberry.field(description="In seconds.")
    sample_rate: int | None = strawberry.field(description="In hertz.")
    channels: int | None = strawberry.field(description="1 for mono.")
    bit_depth: int | None = strawberry.field(description="Of lossless sound.")
    resolution: int | None = strawberry.field(description="Of a scan, in dots per inch.")
    pieces: int | None = strawberry.field(description="How many tunes an encoded score holds.")
    measures: int | None = strawberry.field(description="How many measures an encoded score has.")


@strawberry.type(description="One page of a file.")
class Page:
    number: int = strawberry.field(description="Its place in the file, from 1. Bindings use this.")
    label: str | None = strawberry.field(description="Its number as printed: `iv`, `[1]`.")
    milestone: str | None = strawberry.field(description="What starts on it: `Nocturne no. 4`.")
    hidden: bool = strawberry.field(description="Whether it is kept from the public.")
    width: int | None = strawberry.field(description="In pixels. Null until its image is attached.")
    height: int | None = strawberry.field(description="In pixels.")


@strawberry.type(description="A track within a sound file.")
class Cue:
    title: str = strawberry.field(description="As on the sleeve.")
    start: float = strawberry.field(description="In seconds.")
    end: float | None = strawberry.field(description="Null where it lasts until the next, or to the end.")
    performer: str | None = strawberry.field(description="As on the sleeve.")


@extends(Media)
class MediaFile:
    @computed("The original that the library holds. Null for a file that is held elsewhere.")
    def file(self: Any) -> StoredFile | None:
        stored = self.entity.file
        return stored and StoredFile(**{name: getattr(stored, name) for name in StoredFile.__annotations__})

    @computed("The disc, volume or part book that it belongs to.")
    def disc(self: Any) -> str | None:
        return self.entity.disc

    @computed("Its pages, in order. Only editors get the hidden ones.")
    def pages(self: Any) -> list[Page]:
        context, pages = self.cohort.context, files.pages_of(self.entity.file, self.entity.pages)
        context.budget.spend(len(pages))
        return [
            Page(
                number=number,
                label=page.label,
                milestone=page.milestone,
                hidden=page.hidden,
                width=size and size.width,
                height=size and size.height,
            )
            for number, page, size in pages
            if not (page.hidden and context.reader.public)
        ]

    @computed("The tracks within it, in order.")
    def cues(self: Any) -> list[Cue]:
        self.cohort.context.budget.spend(len(self.entity.cues))
        return [Cue(title=one.title, start=one.start, end=one.end, performer=one.performer) for one in self.entity.cues]


@extends(Container)
class ContainerAccess:
    @computed("Who may use its attached files.")
    def access(self: Any) -> Access:
        return self.entity.access

    @computed("The groups whose reserve lists have it.")
    def reserve_groups(self: Any) -> list[str]:
        return list(self.entity.reserve_groups)

    @computed("Whether the asker may use its attached files.")
    def usable(self: Any) -> bool:
        context = self.cohort.context
        return may_use(actor_or_none(context.identify, context.reader), self.entity)
