"""Delivering a hit, or an incipit, as SVG."""

import re

from anyio import CapacityLimiter, to_thread
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from ...content import engraving
from ...content.hit_works import Placed
from ...graph.store import Store
from ...media.formats import BadFile
from ...media.leases import may_use
from ...media.storage import MediaStorage
from ...schema.entities import Container, Media, Work
from ...schema.files import FileKind
from ..middleware.identity import actor_or_none, identify

MAX_MARKED = 200
MAX_WAITING = 100

_AT_ONCE = 2  # each is a child process
_NOTES = re.compile(rf"([0-9]{{1,7}}(,[0-9]{{1,7}}){{0,{MAX_MARKED - 1}}})?")
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; font-src data:; sandbox",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "private, max-age=300",
}


def engraving_path(placed: Placed) -> str | None:
    """A scan has its page to show, and a recording nothing."""
    hit, node = placed.hit, placed.media or placed.work
    if not (node and hit.notes and hit.piece):
        return None
    return f"/engravings/{node.id}/{hit.piece}.svg?notes={','.join(map(str, hit.notes[:MAX_MARKED]))}"


def routes(store: Store) -> list[BaseRoute]:
    return [Route("/engravings/{id}/{piece:int}.svg", _Engravings(store).respond)]


class _Engravings:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._workers = CapacityLimiter(_AT_ONCE)

    async def respond(self, request: Request) -> Response:
        if not _NOTES.fullmatch(notes := request.query_params.get("notes", "")):
            raise HTTPException(400, f"`notes` must be up to {MAX_MARKED} numbers, with commas between them.")
        if self._workers.statistics().tasks_waiting >= MAX_WAITING:
            raise HTTPException(429, f"{MAX_WAITING} engravings are waiting. Try again soon.", {"Retry-After": "5"})
        places = [int(place) for place in notes.split(",") if place]
        try:
            svg = await to_thread.run_sync(self._engraved, request, places, limiter=self._workers)
        except BadFile as error:
            raise HTTPException(422, f"The music cannot be engraved: {error}.") from None
        if svg is None:
            raise HTTPException(404, "There are no such notes to engrave.")
        return Response(svg, headers=_HEADERS, media_type="image/svg+xml")

    def _engraved(self, request: Request, places: list[int]) -> str | None:
        id, piece = request.path_params["id"], request.path_params["piece"]
        with self._store.read(public=True) as reader:
            actor = actor_or_none(identify(request), reader)
            reader.public = not (actor and actor.may_write)
            node = reader.several([id]).get(id)
            container = reader.resolve(Container, node.container) if isinstance(node, Media) else None
        if isinstance(node, Work) and 0 < piece <= len(node.incipits) and node.incipits[piece - 1].notation:
            return engraving.of_incipit(node.incipits[piece - 1], places)
        if not (isinstance(node, Media) and container and node.file and node.file.kind is FileKind.NOTATION):
            return None
        if not may_use(actor, container):
            raise HTTPException(403 if actor else 401, "The notes of this file are only for those who may use it.")
        return engraving.of_file(MediaStorage(self._store.settings.data), node.file, piece, places)
