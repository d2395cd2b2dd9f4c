"""The routes of the reconciliation service. It reads as the public does, whoever asks."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from html import escape
from typing import Any
from urllib.parse import parse_qsl

import msgspec
from anyio import CapacityLimiter, to_thread
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.routing import BaseRoute, Route

from ....graph.store import Store
from ....music.text import fold
from ....schema.entities import uri
from ....schema.errors import OpusgraphError
from ...graphql.limits import MAX_REQUESTS_AT_ONCE
from ..linked.http import Refused, body_of
from ..origin import origin_of
from ..responses import json_response
from . import protocol
from .entities import ALL_PROPERTIES, PROPERTIES
from .protocol import MAX_BATCH, MAX_TEXT, PATH, Extension, Named, Query
from .service import Reconciler

_WORKERS = 4
_FURTHEST_CURSOR = 500
_PREVIEW = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>{name}</title>
<body style="font: 14px/1.4 sans-serif; margin: 8px">
<a href="{uri}" target="_blank" rel="noopener"><strong>{name}</strong></a><p>{description}</p>
</body></html>"""
_PREVIEW_POLICY = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"}  # OpenRefine frames it

Parameters = Mapping[str, str]
Answer = Callable[[Request, Parameters, Reconciler], Any]


def routes(store: Store) -> list[BaseRoute]:
    service = _Service(store)
    return [
        Route(PATH, service.endpoint(service.main), methods=["GET", "POST"]),
        Route(f"{PATH}/entity/{{id}}", service.endpoint(service.view)),
        Route(f"{PATH}/preview", service.endpoint(service.preview)),
        Route(f"{PATH}/properties", service.endpoint(_propose_properties)),
        Route(f"{PATH}/suggest/entity", service.endpoint(_suggest_entities)),
        Route(f"{PATH}/suggest/type", service.endpoint(_suggester(protocol.TYPES))),
        Route(f"{PATH}/suggest/property", service.endpoint(_suggester(ALL_PROPERTIES))),
    ]


class _Service:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._workers = CapacityLimiter(_WORKERS)

    def endpoint(self, answer: Answer) -> Callable[[Request], Awaitable[Response]]:
        def run(request: Request, body: bytes) -> Response:
            parameters = {**request.query_params, **dict(parse_qsl(body.decode(errors="replace")))}
            with self._store.read(public=True) as reader:
                result = answer(request, parameters, Reconciler(self._store, reader))
            return result if isinstance(result, Response) else json_response(result)

        async def respond(request: Request) -> Response:
            try:
                if self._workers.statistics().tasks_waiting >= MAX_REQUESTS_AT_ONCE:
                    raise Refused(429, f"{MAX_REQUESTS_AT_ONCE} requests are waiting. Try again soon.")
                return await to_thread.run_sync(run, request, await body_of(request), limiter=self._workers)
            except Refused as refused:
                return json_response({"status": "error", "message": str(refused)}, refused.status)
            except OpusgraphError as error:
                return json_response({"status": "error", "message": str(error)}, 503)

        return respond

    def main(self, request: Request, parameters: Parameters, reconciler: Reconciler) -> Any:
        if "queries" in parameters:
            queries = _decoded(parameters, "queries", dict[str, Query])
            if len(queries) > MAX_BATCH:
                raise Refused(413, f"A batch may have at most {MAX_BATCH} queries.")
            return reconciler.reconcile(queries)
        if "extend" in parameters:
            return reconciler.extend(_decoded(parameters, "extend", Extension))
        if request.method == "POST":
            raise Refused(400, "Send a form (application/x-www-form-urlencoded) with `queries` or `extend`.")
        return protocol.manifest(self._store.settings, self._address(request) + PATH)

    def view(self, request: Request, parameters: Parameters, reconciler: Reconciler) -> Response:
        """The protocol has one template for the pages of all types."""
        entity, *_ = _described(reconciler, request.path_params["id"])
        return RedirectResponse(uri(self._address(request), entity.id), 303)

    def preview(self, request: Request, parameters: Parameters, reconciler: Reconciler) -> Response:
        entity, name, description = _described(reconciler, parameters.get("id", ""))
        texts = {"name": name, "description": description, "uri": uri(self._address(request), entity.id)}
        page = _PREVIEW.format(**{place: escape(text) for place, text in texts.items()})
        return HTMLResponse(page, headers=_PREVIEW_POLICY)

    def _address(self, request: Request) -> str:
        return origin_of(request, self._store.settings.base_url)


def _described(reconciler: Reconciler, id: str) -> tuple[Any, str, str]:
    if found := reconciler.describe(id):
        return found
    raise Refused(404, "No contributor or work has that id.")


def _propose_properties(request: Request, parameters: Parameters, reconciler: Reconciler) -> Any:
    type = parameters.get("type", "")
    offered = next((some for kind, some in PROPERTIES.items() if kind.id == type), ALL_PROPERTIES)
    limit = _number(parameters, "limit") or None
    return {"type": type, "properties": [one for one in offered if one.id != "year"][:limit]}


def _suggest_entities(request: Request, parameters: Parameters, reconciler: Reconciler) -> Any:
    prefix = parameters.get("prefix", "")[:MAX_TEXT]
    return {"result": reconciler.suggest(prefix, _number(parameters, "cursor"), parameters.get("type"))}


def _suggester(choices: Sequence[Named]) -> Answer:
    def suggest(request: Request, parameters: Parameters, reconciler: Reconciler) -> Any:
        typed = fold(parameters.get("prefix", "")[:MAX_TEXT])
        return {
            "result": [one for one in choices if typed in fold(f"{one.id} {one.name}")][_number(parameters, "cursor") :]
        }

    return suggest


def _number(parameters: Parameters, name: str) -> int:
    text = parameters.get(name) or "0"
    if not (text.isdecimal() and len(text) < 5 and int(text) <= _FURTHEST_CURSOR):
        raise Refused(400, f"`{name}` must be a whole number from 0 to {_FURTHEST_CURSOR}.")
    return int(text)


def _decoded(parameters: Parameters, name: str, shape: Any) -> Any:
    try:
        return msgspec.json.decode(parameters[name], type=shape)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise Refused(400, f"`{name}` is not as the Reconciliation API has it: {error}.") from None
