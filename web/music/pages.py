"""The pages that search by melody, lyrics, pattern, humming and recording, and that of similar incipits."""

import base64
import re
from functools import partial
from typing import Any, NamedTuple

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from ...api.graphql.limits import MAX_CLIP_BODY_BYTES, MAX_CLIPS_AT_ONCE
from ...api.routes.bodies import BadBody, read_body
from ...schema.entities import Work
from ..api_client import ask, document, parameters_of, store_of
from ..errors import PageError
from ..node_pages import find_node
from ..rendering import render

MAX_CLIP_BYTES = MAX_CLIP_BODY_BYTES * 3 // 4


class Way(NamedTuple):
    name: str  # of its query and, in capitals, in GraphQL's MusicSearch
    path: str
    label: str
    form: str


WAYS = (
    Way("melody", "/music", "Melody", "melody"),
    Way("lyrics", "/music/lyrics", "Lyrics", "lyrics"),
    Way("humming", "/music/humming", "Humming", "sound"),
    Way("audio", "/music/audio", "Recording", "sound"),
    Way("pattern", "/music/patterns", "Pattern", "pattern"),
)


def routes() -> list[BaseRoute]:
    clips = _Clips()
    return [
        *(Route(way.path, partial(_typed, way)) for way in WAYS),
        *(Route(way.path, partial(clips.respond, way), methods=["POST"]) for way in WAYS if way.form == "sound"),
        Route("/music/similar/{id}", _similar),
    ]


def _typed(way: Way, request: Request) -> Response:
    query = request.query_params.get("q", "").replace("\r\n", "\n")
    if way.form == "sound" or not query.strip():
        return _page(request, way)
    options = parameters_of(request, "notation", "by") if way.name == "melody" else {}
    return _searched(request, way, {"query": query} | options)


class _Clips:
    """The body of the request is the sound file. Nothing is written, and the clip is not kept."""

    def __init__(self) -> None:
        self._in_hand = 0

    async def respond(self, way: Way, request: Request) -> Response:
        if self._in_hand >= MAX_CLIPS_AT_ONCE:
            problem = "Other clips are being listened to. Try again in a moment."
            return await run_in_threadpool(_page, request, way, 429, problem=problem)
        self._in_hand += 1
        try:
            clip = await read_body(request, MAX_CLIP_BYTES, "The file is too large. Send a short clip.")
            return await run_in_threadpool(lambda: _searched(request, way, {"audio": base64.b64encode(clip).decode()}))
        except BadBody as bad:
            return await run_in_threadpool(_page, request, way, bad.status_code, problem=bad.detail)
        finally:
            self._in_hand -= 1


def _searched(request: Request, way: Way, variables: dict[str, Any]) -> Response:
    """A mistake is shown beside the form, which keeps what was typed."""
    variables |= parameters_of(request, "filter")
    try:
        found = ask(request, document(f"music/{way.name}"), **variables)
        if request.query_params.get("peers") and store_of(request).settings.peers:
            found |= ask(request, document("music/peers"), search=way.name.upper(), **variables)
    except PageError as error:
        at = re.match(r"At character (\d+):", str(error))
        return _page(request, way, error.status, problem=str(error), position=at and int(at[1]))
    return _page(request, way, **found)


def _page(request: Request, way: Way, status: int = 200, **values: Any) -> Response:
    unset = dict.fromkeys(("hits", "abroad", "indexing", "problem", "position"))
    return render(request, f"music/{way.form}.html", status, way=way, ways=WAYS, **unset | values)


def _similar(request: Request) -> Response:
    work, number = find_node(request, request.path_params["id"]), request.query_params.get("incipit", "")
    if not (isinstance(work, Work) and work.incipits):
        raise PageError(404, "Only a work with an incipit has similar incipits.")
    incipit = int(number) if number.isdecimal() and len(number) < 6 else None
    found = ask(request, document("music/similar"), id=work.id, incipit=incipit)
    return render(request, "music/similar.html", number=incipit, **found)
