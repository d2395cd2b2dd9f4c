"""Sending a search by the music to the registered peers. They are asked as the public, whoever asks here."""

import base64
import re
from dataclasses import dataclass
from enum import Enum
from typing import Annotated, Any

import msgspec
import strawberry
from strawberry import UNSET
from strawberry.scalars import Base64

from ....music.text import tidy
from ..errors import Code, refused
from ..federation.peers import WORK_FIELDS, Asking, Found, PeerWork, Question, Reply, interleaved
from ..federation.searching import Repository, RepositoryAnswer
from ..fields import extends
from ..limits import DEFAULT_PAGE, MAX_OBJECTS
from ..queries import Info, Query
from ..search.lists import checked_size
from .hits import MAX_HITS, HowMany, Narrowing
from .searching import By, Spelling

_COST = MAX_OBJECTS // 4
_PLAYER = re.compile(r"/play/[\w-]{1,40}(\?[\w=&.]{1,80})?")


@strawberry.enum(description="Which search by the music: `searchMelody`, `searchLyrics`, and so on.")
class MusicSearch(Enum):
    MELODY = "searchMelody(notes: $query, notation: $notation, by: $by"
    LYRICS = "searchLyrics(query: $query"
    PATTERN = "searchPattern(pattern: $query"
    HUMMING = "searchHumming(audio: $audio"
    AUDIO = "searchAudio(audio: $audio"


_TYPES = {"query": "String!", "audio": "Base64!", "notation": "MelodyNotation", "by": "MelodyAspect"}


@strawberry.type(description="A work in which a peer found the music.")
class PeerHit:
    repository: Repository = strawberry.field(description="Who found it.")
    uri: str = strawberry.field(description="Its page and RDF name there. Always an http or https address.")
    uniform_title: str = strawberry.field(description="With its ancestors' titles.")
    creators: list[str] = strawberry.field(description="The names of those who made it.")
    start: float | None = strawberry.field(description="Seconds into a recording.")
    measure: int | None = strawberry.field(description="As the score numbers it.")
    page: int | None = strawberry.field(description="Of a scan.")
    context: str | None = strawberry.field(description="For words and patterns, if the file is public there.")
    player: str | None = strawberry.field(description="The address at the peer that opens the file at this place.")


@strawberry.type(description="What the peers found.")
class PeerHits:
    hits: list[PeerHit] = strawberry.field(description="Each peer's best, then each one's next, and so on.")
    answers: list[RepositoryAnswer] = strawberry.field(description="One for each peer.")


_Number = Annotated[int, msgspec.Meta(ge=0, lt=1 << 31)]


class _Hit(msgspec.Struct):
    work: PeerWork | None
    start: Annotated[float, msgspec.Meta(ge=0, le=1e6)] | None
    measure: _Number | None
    page: _Number | None
    context: str | None
    player: str | None


class _Data(msgspec.Struct):
    hits: list[_Hit]


@dataclass(frozen=True, slots=True)
class _Placed(Found):
    hit: _Hit


@extends(Query)
class PeersByMusic:
    @strawberry.field(description="A search by the music, at every peer. One that is slow or dead is in `answers`.")
    def search_peers_by_music(
        self,
        info: Info,
        search: Annotated[MusicSearch, strawberry.argument(description="Which search.")],
        query: Annotated[str | None, strawberry.argument(description="The notes, words or pattern.")] = UNSET,
        audio: Annotated[Base64 | None, strawberry.argument(description="For `HUMMING` and `AUDIO`.")] = UNSET,
        notation: Spelling = UNSET,
        by: By = UNSET,
        filter: Narrowing = UNSET,
        first: HowMany = UNSET,
    ) -> PeerHits:
        settings, size = info.context.store.settings, checked_size(first, DEFAULT_PAGE, MAX_HITS)
        info.context.budget.spend(_COST)
        given = {"query": query, "audio": audio and base64.b64encode(audio).decode()}
        given |= {"notation": notation and notation.name, "by": by and by.name}
        question = _question(search, {name: value or None for name, value in given.items()}, filter or None, size)
        replies = Asking(settings.peers, question, settings.peer_seconds).replies()
        named = [(Repository(name=peer.name, url=peer.url, local=False), reply) for peer, reply in replies.items()]
        hits = [[_view(whose, one) for one in reply.hits if isinstance(one, _Placed)] for whose, reply in named]
        return PeerHits(
            hits=interleaved(hits)[:size],
            answers=[RepositoryAnswer(repository=by, total_count=one.total, failure=one.failure) for by, one in named],
        )


def _question(search: MusicSearch, given: dict[str, Any], filter: str | None, first: int) -> Question:
    used = re.findall(r"\$(\w+)", search.value)
    if given[used[0]] is None:
        raise refused(Code.BAD_INPUT, f"The search {search.name} needs `{used[0]}`.")
    declared = "".join(f"${name}: {_TYPES[name]}, " for name in used)
    text = f"""query ({declared}$filter: String, $first: Int) {{
      hits: {search.value}, filter: $filter, first: $first) {{
        work {{ {WORK_FIELDS} }} start measure page context player
      }}
    }}"""

    def read(data: msgspec.Raw) -> Reply:
        hits = msgspec.json.decode(data, type=_Data).hits[:first]
        works = ((hit.work.found(), hit) for hit in hits if hit.work)
        found = [_Placed(one.uri, one.title, one.uniform_title, one.creators, hit) for one, hit in works if one]
        return Reply(found, len(found))

    return Question(text, {name: given[name] for name in used} | {"filter": filter, "first": first}, read)


def _view(repository: Repository, found: _Placed) -> PeerHit:
    hit, site = found.hit, repository.url.removesuffix("/graphql")
    return PeerHit(
        repository=repository,
        uri=found.uri,
        uniform_title=found.uniform_title,
        creators=list(found.creators),
        start=hit.start,
        measure=hit.measure,
        page=hit.page,
        context=hit.context and tidy(hit.context)[:1_000],
        player=site + hit.player if hit.player and _PLAYER.fullmatch(hit.player) else None,
    )
