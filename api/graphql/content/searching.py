"""Searching by typed notes, words and patterns."""

from functools import partial
from typing import Annotated

import strawberry
from strawberry import UNSET

from ....content import searching
from ....content.index import ContentIndex
from ....content.notations.reading import Notation
from ....content.notations.tones import Aspect
from ....content.patterns.language import parse
from ....schema.entities import Work
from ..errors import Code, refused
from ..fields import extends
from ..queries import Info, Query
from .hits import SEARCH_COST, ContentHit, HowMany, Narrowing, content_hits, refusing_bad_content

strawberry.enum(
    Notation,
    name="MelodyNotation",
    description="How a melody is typed: note names (`E4 D#4:8`), Plaine & Easie, ABC, Parsons code (`*UUDR`), "
    "or note values alone (`4. 8 2`).",
)
strawberry.enum(Aspect, name="MelodyAspect", description="What is compared: intervals, up and down, or durations.")

Notes = Annotated[str, strawberry.argument(description="Note names with octaves (`E4 D#4 E4 B3`), or see `notation`.")]
Spelling = Annotated[Notation | None, strawberry.argument(description="`NAMES` if unset.")]
By = Annotated[Aspect | None, strawberry.argument(description="`PITCH` if unset.")]


@strawberry.type(description="A file that cannot be searched by its content, or not in every way.")
class IndexingFailure:
    media_id: strawberry.ID = strawberry.field(description="The file.")
    file_name: str = strawberry.field(description="Its name.")
    cause: str = strawberry.field(description="What went wrong. `reindex` tries again.")


@strawberry.type(description="How far the indexing of files has come.")
class Indexing:
    files: int = strawberry.field(description="How many files the library holds.")
    waiting: int = strawberry.field(description="How many of them cannot yet be found in every way.")
    failures: list[IndexingFailure] = strawberry.field(description="The first hundred. Only editors get them.")


@extends(Query)
class ContentSearch:
    @strawberry.field(description="A melody in any voice of a score or in an incipit, in any key and tempo.")
    def search_melody(
        self,
        info: Info,
        notes: Notes,
        notation: Spelling = UNSET,
        by: By = UNSET,
        filter: Narrowing = UNSET,
        first: HowMany = UNSET,
    ) -> list[ContentHit]:
        prepare = partial(searching.melody, notes, notation or Notation.NAMES, by or Aspect.PITCH)
        return content_hits(info.context, prepare, filter, first)

    @strawberry.field(description="Words in any verse of a score, on a scanned page or under an incipit.")
    def search_lyrics(
        self,
        info: Info,
        query: Annotated[str, strawberry.argument(description="A phrase. It may be misspelt.")],
        filter: Narrowing = UNSET,
        first: HowMany = UNSET,
    ) -> list[ContentHit]:
        return content_hits(info.context, partial(searching.lyrics, query), filter, first)

    @strawberry.field(description="A pattern of words or notes. The piece with the most matches comes first.")
    def search_pattern(
        self,
        info: Info,
        pattern: Annotated[str, strawberry.argument(description="Such as `lemma:eat ... category:food`.")],
        filter: Narrowing = UNSET,
        first: HowMany = UNSET,
    ) -> list[ContentHit]:
        with refusing_bad_content():
            parsed = parse(pattern)
        return content_hits(info.context, partial(searching.pattern, parsed), f"{filter or ''} {parsed.work()}", first)

    @strawberry.field(description="Other works' incipits, and files, that have the opening of a work's incipit.")
    def similar_incipits(
        self,
        info: Info,
        work: Annotated[strawberry.ID, strawberry.argument(description="The work to identify.")],
        incipit: Annotated[int | None, strawberry.argument(description="Which, from 1. Any if unset.")] = UNSET,
        filter: Narrowing = UNSET,
        first: HowMany = UNSET,
    ) -> list[ContentHit]:
        if not (found := info.context.reader.resolve(Work, work)):
            raise refused(Code.BAD_INPUT, "There is no work with this id.")
        prepare = partial(searching.similar_incipits, found, incipit if isinstance(incipit, int) else None)
        return content_hits(info.context, prepare, filter, first)

    @strawberry.field(description="How far the indexing of files for these searches has come.")
    def indexing(self, info: Info) -> Indexing:
        info.context.budget.spend(SEARCH_COST)
        status = info.context.store.service(ContentIndex).status()
        failures = [] if info.context.reader.public else status.failures[:100]
        return Indexing(
            files=status.files,
            waiting=status.waiting,
            failures=[
                IndexingFailure(media_id=strawberry.ID(media), file_name=name, cause=cause)
                for media, name, cause in failures
            ],
        )
