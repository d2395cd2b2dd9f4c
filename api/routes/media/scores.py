"""Delivering an encoded score as engraved pages and as MIDI."""

from pathlib import Path

import msgspec
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from ....graph.store import Store
from ....media.formats import BadFile
from ....media.notation import library
from ....media.storage import MediaStorage
from .delivery import Leased, leased, send


class Scores:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._storage = MediaStorage(store.settings.data)

    def pages(self, request: Request) -> Response:
        held, piece = self._piece(request)
        if (width := request.query_params.get("width", "wide")) not in library.WIDTHS:
            raise HTTPException(400, f"The width must be {' or '.join(library.WIDTHS)}.")
        try:
            return send(
                held, library.engraved(self._storage, held.file, piece, width), "application/json", "pages.json"
            )
        except BadFile as error:
            raise HTTPException(422, f"The score cannot be engraved: {error}.") from None

    def midi(self, request: Request) -> Response:
        held, piece = self._piece(request)
        name = Path(held.media.file_name or "score").stem + (f"-{piece}.mid" if held.file.pieces != 1 else ".mid")
        return send(held, library.as_midi(self._storage, held.file, piece), "audio/midi", name)

    def notes(self, request: Request) -> Response:
        held, piece = self._piece(request)
        score = library.scores(self._storage, held.file)[piece - 1]
        return Response(msgspec.json.encode(score), headers=held.headers, media_type="application/json")

    def _piece(self, request: Request) -> tuple[Leased, int]:
        held, piece = leased(self._store, request.path_params["lease"]), request.path_params["piece"]
        if not 1 <= piece <= (held.file.pieces or 0):
            raise HTTPException(404, "The file has no such piece of encoded music.")
        return held, piece
