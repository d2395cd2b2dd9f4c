"""Whether the process lives, and whether it should be sent requests."""

import asyncio
import threading
from concurrent.futures import Future

from anyio import move_on_after, sleep
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from ...graph.store import Store
from ...schema.errors import OpusgraphError, Unavailable
from ..responses import json_response, unavailable

READY_SECONDS = 2


class Probes:
    """They use none of the threads that requests wait for."""

    def __init__(self, store: Store) -> None:
        self.starting = False
        self.draining = False
        self._store = store
        self._look: Future[int | OpusgraphError] | None = None

    def routes(self) -> list[Route]:
        return [Route("/health", self._health), Route("/health/live", self._live), Route("/health/ready", self._ready)]

    async def sequence(self, seconds: float | None = READY_SECONDS) -> int | OpusgraphError:
        """The catalogue's, or why it is not known. Callers share a look, so a database that hangs holds one thread."""
        if self._look is None or self._look.done():
            self._look = Future()
            self._look.set_running_or_notify_cancel()  # so that one caller's giving up does not cancel it for all
            threading.Thread(target=self._read, args=(self._look,), name="probe", daemon=True).start()
        with move_on_after(seconds):
            return await asyncio.wrap_future(self._look)
        return Unavailable(f"The database did not answer in {seconds} seconds.")

    def _read(self, look: "Future[int | OpusgraphError]") -> None:
        try:
            with self._store.read() as reader:
                look.set_result(reader.sequence())
        except OpusgraphError as error:
            look.set_result(error)
        except Exception as error:
            look.set_exception(error)

    async def _live(self, request: Request) -> Response:
        return json_response({"status": "ok"})

    async def _ready(self, request: Request) -> Response:
        return await self._verdict(READY_SECONDS)

    async def _health(self, request: Request) -> Response:
        """It waits for its answer, so that a script may ask once."""
        while self.starting and not self.draining:
            await sleep(0.05)
        return await self._verdict(None)

    async def _verdict(self, seconds: float | None) -> Response:
        if self.draining:
            return json_response({"status": "draining", "message": "The server is stopping."}, 503)
        if self.starting:
            return json_response({"status": "starting", "message": "The search index is being built."}, 503)
        sequence = await self.sequence(seconds)
        return unavailable(sequence) if isinstance(sequence, OpusgraphError) else json_response({"status": "ok"})
