"""The asker's own bookmarks, playlists and form diagrams."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated

import strawberry

from ....media import clips
from ....media.clips import ClipListKind
from ....schema import entities
from ....schema.access import Invalid
from ..context import Context
from ..editing.arguments import OptionalVersion
from ..errors import Code, refused
from ..fields import extends
from ..mutations import Mutation
from ..queries import Info, Query
from ..types.holdings import Media

strawberry.enum(ClipListKind, description="What a list of clips is for. The spans of a DIAGRAM nest.")


@strawberry.type(description="A labelled moment or stretch of a file.")
class Clip:
    media: Media = strawberry.field(description="The file.")
    label: str = strawberry.field(description="What its owner calls it.")
    start: float | None = strawberry.field(description="Seconds, or a page.")
    end: float | None = strawberry.field(description="Null for the end of the file.")


@strawberry.input(description="A labelled moment or stretch of a file.")
class ClipInput:
    media: strawberry.ID = strawberry.field(description="The file.")
    label: str = strawberry.field(description="What to call it.")
    start: float | None = strawberry.field(default=None, description="Seconds, or a page.")
    end: float | None = strawberry.field(default=None, description="Null for the end of the file.")


@strawberry.type(description="A bookmark, a playlist or a form diagram. Only its owner sees it.")
class ClipList:
    id: strawberry.ID = strawberry.field(description="What `saveClips` and `removeClips` take.")
    kind: ClipListKind = strawberry.field(description="What it is for.")
    title: str = strawberry.field(description="What its owner calls it.")
    version: int = strawberry.field(description="It rises with each save.")
    clips: list[Clip] = strawberry.field(description="In order, without those whose files are gone.")


@extends(Query)
class ClipQueries:
    @strawberry.field(description="The asker's own, the latest first. It needs a sign-in or a token.")
    def clip_lists(
        self,
        info: Info,
        kind: Annotated[ClipListKind | None, strawberry.argument(description="Only those of this kind.")] = None,
        media: Annotated[strawberry.ID | None, strawberry.argument(description="Only those with this file.")] = None,
    ) -> list[ClipList]:
        context = info.context
        lists = (
            one for one in clips.lists_of(context.reader, context.identify(context.reader)) if kind in (None, one.kind)
        )
        return _views(context, [one for one in lists if not media or any(clip.media == media for clip in one.clips)])


@extends(Mutation)
class ClipMutations:
    @strawberry.mutation(description="Save one of the asker's own lists. Any role may.")
    def save_clips(
        self,
        info: Info,
        kind: Annotated[ClipListKind, strawberry.argument(description="What it is for.")],
        title: Annotated[str, strawberry.argument(description="What to call it.")],
        items: Annotated[list[ClipInput], strawberry.argument(name="clips", description="All its clips.")],
        id: Annotated[strawberry.ID | None, strawberry.argument(description="The list to replace, if any.")] = None,
        version: OptionalVersion = None,
    ) -> ClipList:
        context, typed = info.context, [clips.Clip(one.media, one.label, one.start, one.end) for one in items]
        with _as_refusal():
            saved = clips.save(context.store, context.identify(context.reader), id, kind, title, typed, version)
        return _views(context, [saved])[0]

    @strawberry.mutation(description="Remove one of the asker's own lists. It answers true.")
    def remove_clips(
        self,
        info: Info,
        id: Annotated[strawberry.ID, strawberry.argument(description="The list.")],
        version: OptionalVersion = None,
    ) -> bool:
        with _as_refusal():
            clips.remove(info.context.store, info.context.identify(info.context.reader), id, version)
        return True


@contextmanager
def _as_refusal() -> Iterator[None]:
    try:
        yield
    except clips.ListChanged as problem:
        raise refused(Code.CONFLICT, str(problem)) from None
    except Invalid as problem:
        raise refused(Code.BAD_INPUT, str(problem)) from None


def _views(context: Context, lists: Sequence[clips.ClipList]) -> list[ClipList]:
    held = {one.id: one.clips for one in lists}
    context.budget.spend(len(held) + sum(map(len, held.values())))
    files = context.views(
        context.reader.get(entities.Media, (clip.media for some in held.values() for clip in some)).values()
    )

    def view(one: clips.ClipList) -> ClipList:
        present = (clip for clip in held[one.id] if clip.media in files)
        shown = [Clip(media=files[clip.media], label=clip.label, start=clip.start, end=clip.end) for clip in present]
        return ClipList(id=strawberry.ID(one.id), kind=one.kind, title=one.title, version=one.version, clips=shown)

    return list(map(view, lists))
