"""Every node's URI gives RDF by Accept or by suffix. Requests for HTML pass on to the pages."""

import re
from urllib.parse import quote

from anyio import to_thread
from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ....graph.read.reader import Reader
from ....graph.store import Store
from ....ontology.rdf.dump import Syntax
from ....ontology.rdf.namespaces import FOLDERS, ID, prefixes
from ....ontology.rdf.resources import describe
from ....schema.entities import uri
from ....schema.errors import OpusgraphError
from .http import BY_MEDIA_TYPE, BY_SUFFIX, HTML, entity_tag, is_fresh, negotiate, outage, plain, rdf

_PAGE_SUFFIX = ".html"
_IN_URLS = "%:/?#[]@!$&'()*+,;="
_OFFERS = (HTML, *BY_MEDIA_TYPE)
_SUFFIXES = "|".join(map(re.escape, (_PAGE_SUFFIX, *BY_SUFFIX)))
_PATH = re.compile(rf"/({'|'.join(FOLDERS)})/({ID})({_SUFFIXES})?")


class Resolver:
    def __init__(self, app: ASGIApp, store: Store) -> None:
        self._app = app
        self._store = store
        self._base_url = store.settings.base_url
        self._fixed = store.settings.fixed_namespace

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        wanted = scope["type"] == "http" and scope["method"] in ("GET", "HEAD")
        match = _PATH.fullmatch(scope["path"].removeprefix(scope.get("root_path", ""))) if wanted else None
        if not match or not match[2].startswith(FOLDERS[match[1]].PREFIX):
            await self._app(scope, receive, send)
            return
        request, (_, id, suffix) = Request(scope), match.groups("")
        chosen = HTML if suffix else negotiate(request.headers.get("accept", ""), _OFFERS)
        if syntax := BY_SUFFIX.get(suffix) or BY_MEDIA_TYPE.get(chosen or ""):
            response = await to_thread.run_sync(self._rdf, request, id, syntax, suffix)
        elif chosen:
            page = {**scope, "path": scope["path"].removesuffix(suffix)}
            await self._app(page, receive, _Page(request, self._links(id), send).send)
            return
        else:
            response = plain(406, f"Accept one of: {', '.join(_OFFERS)}.")
        response.headers["Vary"] = "Accept"
        await response(scope, receive, send)

    def _rdf(self, request: Request, id: str, syntax: Syntax, suffix: str) -> Response:
        try:
            with self._store.read(public=True) as reader:
                entity = reader.follow(id)
                if entity is None:
                    return _absent(reader, id)
                if entity.id != id:
                    # Not to be cached: an editor may undo the merge.
                    return RedirectResponse(_address(id, entity.id) + suffix, 301, {"Cache-Control": "no-cache"})
                found = describe(reader, self._base_url, entity, request.query_params.get("after", ""), self._fixed)
        except OpusgraphError as failure:
            return outage(request, failure)
        links = self._links(id)
        if found.more_after:
            links += f', <{id}{syntax.suffix}?after={quote(found.more_after)}>; rel="next"'
        headers = {"Link": links, "Content-Location": id + syntax.suffix}
        return rdf(request, found.triples, syntax, prefixes(self._base_url, self._fixed), headers)

    def _links(self, id: str) -> str:
        forms = {_PAGE_SUFFIX: HTML} | {suffix: syntax.media_type for suffix, syntax in BY_SUFFIX.items()}
        links = [f'<{quote(uri(self._base_url, id), safe=_IN_URLS)}>; rel="canonical"']
        links += [f'<{id}{suffix}>; rel="alternate"; type="{media_type}"' for suffix, media_type in forms.items()]
        if licence := self._store.settings.licence:
            links.append(f'<{quote(licence, safe=_IN_URLS)}>; rel="license"')
        return ", ".join(links)


def _address(asked_for: str, id: str) -> str:
    """Relative to the one that was asked for."""
    return id if id[0] == asked_for[0] else uri("..", id)


def _absent(reader: Reader, id: str) -> Response:
    """A draft gets the same answer as an id that never was."""
    if reader.tombstone(id):
        return plain(410, "This record was removed from the catalogue.")
    return plain(404, "The catalogue has no such record.")


class _Page:
    """Holds a page back until it is whole, to give it the headers that its RDF has."""

    def __init__(self, request: Request, links: str, send: Send) -> None:
        self._request = request
        self._links = links
        self._send = send
        self._start: Message | None = None
        self._body = bytearray()

    async def send(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            if "accept" not in headers.get("vary", "").lower().replace(" ", "").split(","):
                headers.add_vary_header("Accept")
            if message["status"] == 200:
                self._start = message
                return
        if self._start is None or message["type"] != "http.response.body":
            await self._send(message)
            return
        self._body += message.get("body", b"")
        if not message.get("more_body"):
            await self._finish(self._start, bytes(self._body))

    async def _finish(self, start: Message, body: bytes) -> None:
        headers = MutableHeaders(scope=start)
        headers.append("Link", self._links)
        if is_fresh(self._request.headers, headers.setdefault("ETag", entity_tag(body))):
            start["status"], body = 304, b""
            del headers["Content-Length"]
        await self._send(start)
        await self._send({"type": "http.response.body", "body": body})
