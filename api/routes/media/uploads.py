"""Uploading one file for a container. The body of the request is the file."""

import tempfile
from typing import BinaryIO

from anyio import CapacityLimiter, to_thread
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from ....content.index import ContentIndex
from ....graph.store import Store
from ....loaders.media.delivery import Delivery, Outcome
from ....media.storage import MAX_FILE_BYTES, MediaStorage
from ....schema.access import Actor
from ....schema.entities import Container, Instantiation
from ....schema.errors import DiskFull, Refusal
from ...middleware.identity import CSRF_HEADER, actor_or_none, identify, identify_writer
from ..bodies import chunks_of
from ..responses import json_response

_AT_ONCE = 2
_TOO_LARGE = f"The file is past the limit of {MAX_FILE_BYTES >> 30} GiB."


class Uploads:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._workers = CapacityLimiter(_AT_ONCE)

    async def respond(self, request: Request) -> Response:
        editor = await to_thread.run_sync(self._admit, request)
        try:
            file = await to_thread.run_sync(self._spool)
            try:
                async for chunk in chunks_of(request, MAX_FILE_BYTES, _TOO_LARGE):
                    await to_thread.run_sync(file.write, chunk)
                await to_thread.run_sync(file.seek, 0)
                outcome = await to_thread.run_sync(self._take, request, file, editor, limiter=self._workers)
            finally:
                await to_thread.run_sync(file.close)  # giving back gigabytes takes a while
        except OSError as error:
            raise HTTPException(507, f"The file cannot be stored: {error.strerror}.") from error
        except DiskFull as error:
            raise HTTPException(507, str(error)) from error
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

    def _spool(self) -> BinaryIO:
        (folder := MediaStorage(self._store.settings.data).folder).mkdir(parents=True, exist_ok=True)
        return tempfile.TemporaryFile(dir=folder, suffix=".partial")

    def _take(self, request: Request, file: BinaryIO, editor: Actor) -> Outcome:
        delivery = Delivery(self._store)
        delivery.add(request.path_params["name"][-255:], file)
        try:
            outcome = delivery.finish(editor.name, request.path_params["id"])
        except Refusal as refusal:
            raise HTTPException(409, str(refusal)) from None
        self._store.service(ContentIndex).in_background()
        return outcome
