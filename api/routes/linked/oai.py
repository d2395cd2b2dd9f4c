"""OAI-PMH over HTTP, and the formats that it offers."""

from collections.abc import Sequence

from anyio import CapacityLimiter, to_thread
from starlette.requests import Request
from starlette.responses import Response

from ....graph.store import Store
from ....loaders.map.entries import loaded_record
from ....ontology.oai.index import ServedHeaders
from ....ontology.oai.repository import Repository
from ....ontology.records.dublin_core import OAI_DC
from ....ontology.records.item import Item
from ....ontology.records.marc import marcxml
from ....ontology.records.marc.bibliographic import bibliographic_record
from ....ontology.records.mods import MODS
from ....ontology.records.xml import Element, MetadataFormat
from ..media.mets import METS
from .http import Refused, parameters_of

MAX_REQUESTS_AT_ONCE = 4
MAX_REQUESTS_WAITING = 50


def _marc21(item: Item) -> Element:
    return marcxml.marcxml(item, bibliographic_record(item, loaded_record(item.record)))


FORMATS = (OAI_DC, MODS, MetadataFormat("marc21", marcxml.NAMESPACE, marcxml.SCHEMA, _marc21, needs_record=True), METS)


class OaiRoute:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._workers = CapacityLimiter(MAX_REQUESTS_AT_ONCE)

    async def respond(self, request: Request) -> Response:
        parameters = await parameters_of(request)
        if self._workers.statistics().tasks_waiting >= MAX_REQUESTS_WAITING:
            # The protocol's flow control is 503, and harvesters know no other.
            raise Refused(503, f"{MAX_REQUESTS_WAITING} requests are waiting. Try again soon.")
        body = await to_thread.run_sync(self._answer, parameters, limiter=self._workers)
        return Response(body, headers={"X-Content-Type-Options": "nosniff"}, media_type="text/xml")

    def _answer(self, parameters: Sequence[tuple[str, str]]) -> bytes:
        with self._store.service(ServedHeaders).current() as headers:
            return Repository(self._store, FORMATS, headers).respond(parameters)
