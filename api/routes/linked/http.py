"""What the routes of linked data share: negotiation, validators, and plain refusals."""

import hashlib
import re
from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from enum import StrEnum
from functools import partial, wraps
from pathlib import PurePosixPath
from typing import TypeVar
from urllib.parse import parse_qsl

from anyio import to_thread
from pyoxigraph import Triple
from starlette.datastructures import Headers
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response

from ....ontology.rdf.dump import COMPACT_JSON_LD, SYNTAXES, Syntax, serialised
from ....ontology.rdf.json_ld import COMPACTED
from ....schema.errors import OpusgraphError
from ...graphql.limits import MAX_BODY_BYTES
from ..bodies import BadBody, read_body

_Choice = TypeVar("_Choice", bound=StrEnum)

HTML = "text/html"
FORM = "application/x-www-form-urlencoded"
TURTLE = SYNTAXES["turtle"].media_type
BY_SUFFIX = {syntax.suffix: syntax for syntax in SYNTAXES.values()}
BY_MEDIA_TYPE = {syntax.media_type: syntax for syntax in SYNTAXES.values()}

# What clients ask for, and the types that will do for it.
_ALIASES = {
    "application/xhtml+xml": (HTML,),
    "application/x-turtle": ("text/turtle",),
    "text/n3": ("text/turtle",),
    "text/plain": ("application/n-triples",),
    "application/json": ("application/ld+json", "application/sparql-results+json"),
    "application/xml": ("application/rdf+xml", "application/sparql-results+xml"),
}
_QUALITY = re.compile(r";\s*q\s*=\s*([01](?:\.\d{0,3})?|\.\d{1,3})")
_QUOTED = re.compile(r'"[^"]*"')
_ENTRY = re.compile(r'(?:[^,"]|"[^"]*")+')
_PROFILE = re.compile(r';\s*profile\s*=\s*(?:"([^"]*)"|([^;]*))', re.IGNORECASE)
_MAX_PARAMETERS = 100


class Refused(Exception):
    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status


def plain(status: int, message: str, retry_after: int = 5) -> Response:
    headers = {"X-Content-Type-Options": "nosniff"} | (
        {"Retry-After": str(retry_after)} if status in (429, 503) else {}
    )
    return PlainTextResponse(f"{message}\n".encode(errors="replace"), status, headers)


def refusing(respond: Callable[[Request], Awaitable[Response]]) -> Callable[[Request], Awaitable[Response]]:
    """Answers a refusal, or trouble with the store, in plain words."""

    @wraps(respond)
    async def guarded(request: Request) -> Response:
        try:
            return await respond(request)
        except Refused as refusal:
            return plain(refusal.status, str(refusal))
        except OpusgraphError as failure:
            return outage(request, failure)

    return guarded


def outage(request: Request, failure: Exception) -> Response:
    """The cause goes to the log too."""
    request.state.cause = str(failure)
    return plain(503, str(failure))


def _preferences(header: str) -> dict[str, float]:
    """Of a type that is named twice, as with two profiles, the higher."""
    entries = (entry for entry in _QUOTED.sub("", header.lower()).split(",") if entry.strip())
    return dict(sorted((entry.partition(";")[0].strip(), _quality(entry)) for entry in entries))


def _quality(entry: str) -> float:
    return float(q[1]) if (q := _QUALITY.search(_QUOTED.sub("", entry.lower()))) else 1


def as_asked(request: Request, syntax: Syntax) -> Syntax:
    """JSON-LD is compacted for a client that likes that profile best."""
    if syntax.format != COMPACT_JSON_LD.format:
        return syntax
    wishes = [
        (_quality(entry), any(COMPACTED in "".join(uris).split() for uris in _PROFILE.findall(entry)))
        for entry in _ENTRY.findall(request.headers.get("accept", ""))
        if entry.partition(";")[0].strip().lower() == syntax.media_type
    ]
    quality, compact = max(wishes, default=(0, False))
    return COMPACT_JSON_LD if quality and compact else syntax


def negotiate(accept: str, offers: Sequence[str]) -> str | None:
    """The offer that the client likes best. Of equals, one that it names, then the earliest."""
    wishes = _preferences(accept) or {"*/*": 1}

    def liking(offer: str) -> tuple[float, int]:
        aliases = sorted((name for name in wishes if offer in _ALIASES.get(name, ())), key=lambda name: -wishes[name])
        for vagueness, names in enumerate(([offer], aliases, [f"{offer.partition('/')[0]}/*"], ["*/*"])):
            if names and names[0] in wishes:
                return wishes[names[0]], -vagueness
        return 0, 0

    best = max(offers, key=liking)
    return best if liking(best)[0] else None


def required(accept: str, offers: Sequence[str]) -> str:
    if chosen := negotiate(accept, offers):
        return chosen
    raise Refused(406, f"Accept one of: {', '.join(offers)}.")


def accepts_gzip(headers: Headers) -> bool:
    return _preferences(headers.get("accept-encoding", "")).get("gzip", 0) > 0


def content_type(media_type: str) -> str:
    return f"{media_type}; charset=utf-8" if media_type.startswith("text/") else media_type


def iiif_media_type(request: Request, context: str) -> str:
    """JSON-LD with the API's context as its profile, unless the client asks for plain JSON alone."""
    accepted = request.headers.get("accept", "")
    is_plain = "application/json" in accepted and "ld+json" not in accepted
    return "application/json" if is_plain else f'application/ld+json;profile="{context}"'


def entity_tag(body: bytes) -> str:
    return f'"{hashlib.blake2b(body, digest_size=12).hexdigest()}"'


def is_fresh(headers: Headers, tag: str) -> bool:
    held = {one.strip().removeprefix("W/") for one in headers.get("if-none-match", "").split(",")}
    return "*" in held or tag.removeprefix("W/") in held


def document(request: Request, body: bytes, media_type: str, headers: Mapping[str, str] | None = None) -> Response:
    """With an ETag, and without the body if the client has it already."""
    tag = entity_tag(body)
    shared = {"ETag": tag, "Vary": "Accept", "Cache-Control": "no-cache", "X-Content-Type-Options": "nosniff"}
    if request.method != "POST" and is_fresh(request.headers, tag):
        return Response(None, 304, {**shared, **(headers or {})})
    return Response(body, 200, {**shared, **(headers or {})}, content_type(media_type))


def rdf(
    request: Request,
    triples: Iterable[Triple],
    syntax: Syntax,
    prefixes: Mapping[str, str],
    headers: Mapping[str, str] | None = None,
) -> Response:
    syntax = as_asked(request, syntax)
    return document(request, serialised(triples, syntax, prefixes), syntax.media_type, headers)


def suffix_of(request: Request) -> str:
    return suffix if (suffix := PurePosixPath(request.scope["path"]).suffix) in BY_SUFFIX else ""


def rdf_type(request: Request, *more: str) -> str:
    """Where there is no page, a browser gets Turtle, which people can read."""
    if suffix := suffix_of(request):
        return BY_SUFFIX[suffix].media_type
    chosen = required(request.headers.get("accept", ""), (*BY_MEDIA_TYPE, HTML))
    return TURTLE if chosen == HTML and HTML not in more else chosen


def choice(request: Request, name: str, among: type[_Choice]) -> _Choice | None:
    text = request.query_params.get(name)
    try:
        return among(text) if text else None
    except ValueError:
        raise Refused(400, f"`{name}` must be {' or '.join(among)}.") from None


async def body_of(request: Request) -> bytes:
    try:
        return await read_body(request, MAX_BODY_BYTES)
    except BadBody as bad:
        raise Refused(bad.status_code, bad.detail) from None


def media_type_of(request: Request) -> str:
    return request.headers.get("content-type", "").partition(";")[0].strip().lower()


async def parameters_of(request: Request) -> list[tuple[str, str]]:
    """Those of the address, then those of a posted form. A repeated one is there twice."""
    posted = await body_of(request) if request.method == "POST" and media_type_of(request) == FORM else b""
    text = b"&".join(filter(None, [request.scope["query_string"], posted])).decode(errors="replace")
    try:
        parse = partial(parse_qsl, text, keep_blank_values=True, max_num_fields=_MAX_PARAMETERS)
        return await to_thread.run_sync(parse) if posted else parse()  # a megabyte of escapes takes a while
    except ValueError:
        raise Refused(400, f"The request is past the limit of {_MAX_PARAMETERS} parameters.") from None
