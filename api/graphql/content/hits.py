"""What a search of the music itself gives, and the steps that all such searches share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Annotated
from urllib.parse import urlencode

import strawberry
from graphql import GraphQLError

from ....content.hit_works import Placed, placed
from ....content.hits import BadQuery, Find, Hit
from ....content.index import ContentIndex
from ....media.extra import needing_extra
from ....media.leases import may_use
from ....search.query.works import WorkSearch
from ...middleware.identity import actor_or_none
from ...routes.engravings import engraving_path
from ..context import Context
from ..errors import Code
from ..limits import DEFAULT_PAGE, MAX_OBJECTS
from ..search.lists import checked_size, lookup_for, refusing_bad_queries
from ..types.holdings import Media
from ..types.works import Work

MAX_HITS = 100
SEARCH_COST = MAX_OBJECTS // 100  # so that one request cannot hold hundreds of searches

Narrowing = Annotated[str | None, strawberry.argument(description="A one-box query. Only works that match it are hit.")]
HowMany = Annotated[int | None, strawberry.argument(description=f"{DEFAULT_PAGE} if unset, {MAX_HITS} at most.")]


@strawberry.type(description="One line of a concordance: a match between what precedes and what follows it.")
class Passage:
    before: str = strawberry.field(description="What precedes the match.")
    match: str = strawberry.field(description="The words or notes that matched.")
    after: str = strawberry.field(description="What follows it.")
    label: str = strawberry.field(description="The voice, clef or verse, where it is known.")
    under: bool = strawberry.field(description="It belongs to the line above: a gloss, another voice or a translation.")


@strawberry.type(description="A place in a file, or an incipit, that a search of the music itself found.")
class ContentHit:
    work: Work | None = strawberry.field(description="Not set where that place in the file is bound to no work.")
    media: Media | None = strawberry.field(description="Not set for a hit in a catalogue record's incipit.")
    score: float = strawberry.field(description="From 0 to 1. Scores of different searches cannot be compared.")
    start: float | None = strawberry.field(description="Seconds into a recording.")
    measure: int | None = strawberry.field(description="As the score numbers it.")
    page: int | None = strawberry.field(description="Of a scan, from 1.")
    piece: int | None = strawberry.field(description="Which tune of a score file, or which of the work's incipits.")
    restricted: bool = strawberry.field(description="The asker may not use the file, and so sees none of its content.")
    context: str | None = strawberry.field(description="The match with its surroundings, for words and patterns.")
    passages: list[Passage] = strawberry.field(description="`context` in parts. A pattern has up to five matches here.")
    engraving: str | None = strawberry.field(
        description="The path, on this site, of an SVG of the hit with its notes marked. Fetch it as the same asker."
    )
    player: str | None = strawberry.field(description="The path of the page that opens the file at this place.")


@contextmanager
def refusing_bad_content() -> Iterator[None]:
    """The error of a typed query has the `position` of the mistake among its extensions."""
    try:
        yield
    except BadQuery as error:
        where = {} if error.position is None else {"position": error.position}
        raise GraphQLError(str(error), extensions={"code": Code.BAD_INPUT.value} | where) from None


def content_hits(
    context: Context, prepare: Callable[[ContentIndex], Find], filter: str | None, first: int | None
) -> list[ContentHit]:
    """`prepare` reads the query and loads an engine. It may import the `media` extra, and raise `BadQuery`."""
    size, index = checked_size(first, DEFAULT_PAGE, MAX_HITS), context.store.service(ContentIndex)
    context.budget.spend(SEARCH_COST)
    works = works_matching(context, filter)
    with refusing_bad_content(), needing_extra():
        with context.budget.waiting():
            index.ready(context.reader)
            find = prepare(index)
        with index.feature_store() as feature_store:
            found = placed(feature_store, context.reader, find, works, size)
    views = context.views({one.work.id: one.work for one in found if one.work}.values())
    views |= context.views(one.media for one in found if one.media)
    actor = actor_or_none(context.identify, context.reader)
    return [_view(one, views, bool(one.container and not may_use(actor, one.container))) for one in found]


def works_matching(context: Context, filter: str | None) -> set[str] | None:
    if not (filter and filter.strip()):
        return None
    with refusing_bad_queries():
        return WorkSearch(lookup_for(context), filter).matching()


def _view(one: Placed, views: dict, restricted: bool) -> ContentHit:
    hit: Hit = one.hit
    passages = () if restricted else hit.passages
    return ContentHit(
        work=views[one.work.id] if one.work else None,
        media=views[one.media.id] if one.media else None,
        score=round(float(hit.score), 4),
        start=hit.start,
        measure=hit.measure,
        page=hit.page,
        piece=hit.piece,
        restricted=restricted,
        context=str(passages[0]) if passages else None,
        passages=[Passage(**asdict(passage)) for passage in passages],
        engraving=None if restricted else engraving_path(one),
        player=_player_path(one.media.id, hit) if one.media else None,
    )


def _player_path(media: str, hit: Hit) -> str:
    place = {"at": hit.page or hit.piece or (hit.start and round(hit.start, 2)), "measure": hit.measure}
    given = urlencode({name: value for name, value in place.items() if value is not None})
    return f"/play/{media}?{given}".rstrip("?")
