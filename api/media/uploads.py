"""Uploading one file for a container. The body of the request is the file."""

import tempfile
from typing import BinaryIO

from anyio import CapacityLimiter, to_thread
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from ...content.index import ContentIndex
from ...graph.store import Store
from ...loaders.media.delivery import Delivery, Outcome
from ...media.vault import MAX_FILE_BYTES, Vault
from ...schema.access import Actor
from ...schema.entities import Container, Instantiation
from ...schema.errors import Refusal
from ..accounts.identity import CSRF_HEADER, actor_or_none, identify, identify_writer
from ..graphql_route import json_response

_AT_ONCE = 2


class Uploads:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._workers = CapacityLimiter(_AT_ONCE)

    async def respond(self, request: Request) -> Response:
        editor = await to_thread.run_sync(self._admit, request)
        (folder := Vault(self._store.settings.data).folder).mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, suffix=".partial") as file:
            await _spool(request, file)
            outcome = await to_thread.run_sync(self._take, request, file, editor, limiter=self._workers)
        answer = {
            "attached": [one.media.id for one in outcome.attached],
            "described": [media.id for _, described in outcome.described for media in described],
            "refused": list(map(str, outcome.refused)),
            "warnings": list(map(str, outcome.warnings)),
        }
        return json_response(answer, 422 if outcome.refused else 200)

    def _admit(self, request: Request) -> Actor:
        target = request.path_params["id"]
        with self._store.read() as reader:
            if actor_or_none(identify(request), reader) is None:
                raise HTTPException(401, "Uploading needs an editor's token or sign-in.")
            actor = actor_or_none(identify_writer(request), reader)
            if not (actor and actor.may_write):
                raise HTTPException(403, f"Uploading needs an editor's token, or cookie and {CSRF_HEADER}.")
            if not (reader.resolve(Container, target) or reader.resolve(Instantiation, target)):
                raise HTTPException(404, "There is no container or instantiation with this id.")
        return actor

    def _take(self, request: Request, file: BinaryIO, editor: Actor) -> Outcome:
        delivery = Delivery(self._store)
        delivery.add(request.path_params["name"][-255:], file)
        try:
            outcome = delivery.finish(editor.name, request.path_params["id"])
        except Refusal as refusal:
            raise HTTPException(409, str(refusal)) from None
        self._store.service(ContentIndex).in_background()
        return outcome


async def _spool(request: Request, file: BinaryIO) -> None:
    too_large = HTTPException(413, f"The file is past the limit of {MAX_FILE_BYTES >> 30} GiB.")
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared[:20]) > MAX_FILE_BYTES:
        raise too_large
    try:
        async for chunk in request.stream():
            await to_thread.run_sync(file.write, chunk)
            if file.tell() > MAX_FILE_BYTES:
                raise too_large
    except ClientDisconnect:
        raise HTTPException(400, "The upload was cut short.") from None
    except OSError as error:
        raise HTTPException(507, f"The file cannot be stored: {error.strerror}.") from error
    file.seek(0)
