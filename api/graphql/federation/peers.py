"""Sending a search to the peers that the administrator has registered, and to no other address."""

import asyncio
import re
import ssl
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import zip_longest
from typing import Annotated, Any, NamedTuple, TypeVar

import httpx
import msgspec

from .... import __version__
from ....music.text import tidy, unique
from ....schema.settings import Peer

_T = TypeVar("_T")

MAX_ANSWER_BYTES = 5_000_000
MAX_SEARCHES_AT_ONCE = 8  # each holds one of the server's workers while it waits

# Peers are asked for their own works alone, so a search never travels round a cycle of them.
WORK_FIELDS = "uri title uniformTitle creators { contributor { name } }"
_QUERY = f"""query ($query: String!, $first: Int) {{
  search(query: $query, first: $first) {{ totalCount nodes {{ work {{ {WORK_FIELDS} }} }} }}
}}"""
_WEB_ADDRESS = re.compile(r"https?://[^\s<>\"]{1,2000}")
_searching = threading.BoundedSemaphore(MAX_SEARCHES_AT_ONCE)


@dataclass(frozen=True, slots=True)
class Found:
    uri: str
    title: str
    uniform_title: str
    creators: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Reply:
    hits: Sequence[Found] = ()
    total: int | None = None
    failure: str | None = None


class Question(NamedTuple):
    query: str
    variables: dict[str, Any]
    read: Callable[[msgspec.Raw], Reply]  # given the response's `data`


class _Name(msgspec.Struct):
    name: str


class _Creator(msgspec.Struct):
    contributor: _Name


class PeerWork(msgspec.Struct, rename="camel"):
    uri: str
    title: str
    uniform_title: str
    creators: list[_Creator]

    def found(self) -> Found | None:
        names = unique(one.contributor.name for one in self.creators)
        return Found(self.uri, self.title, self.uniform_title, names) if _WEB_ADDRESS.fullmatch(self.uri) else None


class _Hit(msgspec.Struct):
    work: PeerWork


class _Hits(msgspec.Struct, rename="camel"):
    total_count: Annotated[int, msgspec.Meta(ge=0, lt=1 << 31)]
    nodes: list[_Hit]


class _Data(msgspec.Struct):
    search: _Hits


class _Error(msgspec.Struct):
    message: str


class _Response(msgspec.Struct):
    data: msgspec.Raw = msgspec.Raw(b"null")
    errors: list[_Error] = []


class Asking:
    """It starts at once, in a thread, so that the local search can run meanwhile."""

    def __init__(self, peers: Sequence[Peer], question: Question, seconds: float) -> None:
        self._deadline = time.monotonic() + seconds
        self._question = question
        self._done = threading.Event()
        admitted = bool(peers) and _searching.acquire(blocking=False)
        late = f"did not answer within {seconds:g} seconds" if admitted else "was not asked: too many searches at once"
        self._replies = dict.fromkeys(peers, Reply(failure=late))
        if admitted:
            threading.Thread(target=lambda: asyncio.run(self._ask_all(seconds)), daemon=True).start()
        else:
            self._done.set()

    def replies(self) -> dict[Peer, Reply]:
        self._done.wait(max(0, self._deadline - time.monotonic()))
        return dict(self._replies)

    async def _ask_all(self, seconds: float) -> None:
        try:
            await asyncio.wait([asyncio.create_task(self._ask(peer)) for peer in self._replies], timeout=seconds)
        finally:
            _searching.release()
            self._done.set()

    async def _ask(self, peer: Peer) -> None:
        try:
            self._replies[peer] = await self._reply_of(peer)
        except (httpx.HTTPError, httpx.InvalidURL, OSError, OverflowError):
            self._replies[peer] = Reply(failure="could not be reached")
        except (msgspec.MsgspecError, ValueError, RecursionError):
            self._replies[peer] = Reply(failure="did not answer as an opusgraph does")

    async def _reply_of(self, peer: Peer) -> Reply:
        """Redirects are not followed, and nothing of the asker's request is passed on but what is sought."""
        url = httpx.URL(f"{peer.url.removesuffix('/graphql')}/graphql")
        headers = {"User-Agent": f"opusgraph/{__version__}", "Accept-Encoding": "identity"}
        request = {"query": self._question.query, "variables": self._question.variables}
        proxied = url.host not in ("localhost", "127.0.0.1", "::1")
        async with (
            httpx.AsyncClient(headers=headers, timeout=None, verify=_certificates(), trust_env=proxied) as client,
            client.stream("POST", url, json=request) as response,
        ):
            if response.status_code != 200:
                return Reply(failure=f"answered with the status {response.status_code}")
            body = bytearray()
            async for chunk in response.aiter_raw():
                body += chunk
                if len(body) > MAX_ANSWER_BYTES:
                    return Reply(failure=f"sent more than {MAX_ANSWER_BYTES:,} bytes")
        answer = msgspec.json.decode(body, type=_Response)
        if answer.errors:
            return Reply(failure=f"refused the search: {tidy(answer.errors[0].message)[:200].rstrip('.')}")
        return self._question.read(answer.data)


class PeerSearch(Asking):
    """By words."""

    def __init__(self, peers: Sequence[Peer], query: str, first: int, seconds: float) -> None:
        super().__init__(peers, Question(_QUERY, {"query": query, "first": first}, partial(_read, first)), seconds)


def interleaved(lists: Sequence[Sequence[_T]]) -> list[_T]:
    """Every list's best, then every second best. Scores from different catalogues cannot be compared."""
    return [one for rank in zip_longest(*lists) for one in rank if one is not None]


def _read(first: int, data: msgspec.Raw) -> Reply:
    search = msgspec.json.decode(data, type=_Data).search
    return Reply([found for hit in search.nodes[:first] if (found := hit.work.found())], search.total_count)


@cache
def _certificates() -> ssl.SSLContext:
    """Reading them takes longer than a search does."""
    return httpx.create_ssl_context()
