"""Searching with a sound file, and aligning a recording with its score."""

from functools import partial
from typing import Annotated

import strawberry
from strawberry.scalars import Base64

from ....content.hits import Find
from ....content.index import ContentIndex
from ....content.sound import measures
from ....schema.errors import Refusal
from ..fields import extends
from ..mutations import Mutation
from ..payloads import InstantiationPayload, write_instantiation
from ..queries import Info, Query
from ..writing import problem_of, require_editor
from .hits import SEARCH_COST, ContentHit, HowMany, Narrowing, content_hits

_CLIP_COST = 15 * SEARCH_COST  # decoding a long clip takes a second, and one variable can serve many fields

_Clip = Annotated[Base64, strawberry.argument(description="A whole sound file: WAV, FLAC, MP3, Ogg, M4A or WebM.")]


@extends(Query)
class Listening:
    @strawberry.field(
        description="Tunes in scores and incipits that are like one sung, hummed or whistled, best first."
    )
    def search_humming(
        self, info: Info, audio: _Clip, filter: Narrowing = None, first: HowMany = None
    ) -> list[ContentHit]:
        def prepare(index: ContentIndex) -> Find:
            from ....content.sound.searching import by_humming

            return by_humming(audio, index)

        info.context.budget.spend(_CLIP_COST)
        return content_hits(info.context, prepare, filter, first)

    @strawberry.field(description="Recordings and scores that have the passage which a clip plays, best first.")
    def search_audio(
        self, info: Info, audio: _Clip, filter: Narrowing = None, first: HowMany = None
    ) -> list[ContentHit]:
        def prepare(index: ContentIndex) -> Find:
            from ....content.sound.searching import by_audio

            return by_audio(audio, index)

        info.context.budget.spend(_CLIP_COST)
        return content_hits(info.context, prepare, filter, first)


@extends(Mutation)
class Aligning:
    @strawberry.mutation(description="Bind a recording's measures by comparing it with a score. It replaces none.")
    def align_recording(
        self,
        info: Info,
        instantiation: Annotated[strawberry.ID, strawberry.argument(description="The performance.")],
        score: Annotated[
            strawberry.ID | None, strawberry.argument(description="An encoded score's file. If unset, its work's.")
        ] = None,
        piece: Annotated[int | None, strawberry.argument(description="Which tune of `score`, from 1.")] = None,
    ) -> InstantiationPayload:
        context = info.context
        require_editor(context)
        try:
            id, found = measures.found(context.store, context.reader, instantiation, score, piece)
        except Refusal as refusal:
            return InstantiationPayload(instantiation=None, change=None, problem=problem_of(context, refusal))
        return write_instantiation(info, measures.SUMMARY, partial(measures.bind, id=id, measures=found))
