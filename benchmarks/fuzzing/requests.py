"""The parts of HTTP requests that are read here, and what a harvested repository answers."""

import base64
from urllib.parse import parse_qsl

import msgspec
from graphql import GraphQLError, parse
from starlette.datastructures import FormData, Headers

from opusgraph.api.graphql import limits
from opusgraph.api.graphql.paging import Window
from opusgraph.api.routes.linked import http
from opusgraph.loaders.harvest import client
from opusgraph.media.iiif import parameters
from opusgraph.ontology.oai import requests as oai
from opusgraph.ontology.oai.index import Selection
from opusgraph.schema.files import Size
from opusgraph.web.editing.fields import FIELDS
from opusgraph.web.negotiation import wants_html

from .target import mixed, refusing, text_of

_IMAGES = ("full/max/0/default.jpg", "pct:1,2.5,50,50/!200,100/!90/gray.png", "10,10,99,99/^,50/180/color.webp")
_HARVESTS = (
    "verb=ListRecords&metadataPrefix=marc21&from=2024-03-01&until=2024-03-02&set=a:b",
    "verb=GetRecord&identifier=oai:example.org:a%2520b&metadataPrefix=mods",
)
_HEADERS = ('text/html;level="1,2";q=0.5, application/*;q=.9, */*;q=0', 'W/"a", *', "Wed, 21 Oct 2026 07:28:00 GMT")
_FORM = (
    "title=Song&year=1895&position=1&genres=a%0D%0Ab&work=w1apk8nyrf42x&bindings.media=m&bindings.start=1,5"
    "&creators.role=composer&creators.contributor=A+[pfv1gb2ss2xhc]"
)
_DOCUMENT = "query($n: Int = 5) { a: works(first: $n) { nodes { ...W ... on Work { id } } } } fragment W on Work { id }"


@refusing(parameters.BadParameter)
def _image(data: bytes) -> object:
    return parameters.parse(Size(3_000, 20_000), *[*text_of(data).split("/"), "", "", ""][:4])


@refusing(oai.ProtocolError)
def _harvest(data: bytes) -> object:
    return oai.checked(parse_qsl(text_of(data), keep_blank_values=True))


@refusing(oai.ProtocolError)
def _token(data: bytes) -> object:
    return oai.Cursor.of(base64.urlsafe_b64encode(data).decode(), "epoch").token()


@refusing(GraphQLError)
def _cursor(data: bytes) -> object:
    return Window.of(None, base64.urlsafe_b64encode(data).decode())


@refusing()
def _header(data: bytes) -> object:
    headers = Headers(raw=[(name, data) for name in (b"accept", b"accept-encoding", b"if-none-match")])
    return (
        http.negotiate(headers["accept"], [*http.BY_MEDIA_TYPE, http.HTML]),
        http.accepts_gzip(headers),
        http.is_fresh(headers, '"a"'),
        wants_html({"headers": headers.raw}),
        client.retry_after(headers["accept"]),
    )


def _form(data: bytes) -> bool:
    form, errors = FormData(parse_qsl(text_of(data), keep_blank_values=True)), {}
    msgspec.json.encode([field.as_input(field.typed(form), errors) for fields in FIELDS.values() for field in fields])
    return not errors


@refusing(GraphQLError, RecursionError)
def _document(data: bytes) -> object:
    return limits.budget_for(parse(text_of(data)), {})


@refusing(client.HarvestError)
def _address(data: bytes) -> object:
    return client.checked_address(text_of(data))


TARGETS = (
    mixed(
        "requests",
        "media/iiif/parameters ontology/oai/requests api/graphql/paging api/graphql/limits "
        "api/routes/linked/http web/editing/fields "
        "web/negotiation loaders/harvest/client",
        (_image, lambda: _IMAGES),
        (_harvest, lambda: _HARVESTS),
        (_token, lambda: [msgspec.json.encode(oai.Cursor("epoch", "mods", Selection(), 10))]),
        (_cursor, lambda: [b'[1.5,"Song","w1apk8nyrf42x"]']),
        (_header, lambda: _HEADERS),
        (_form, lambda: [_FORM]),
        (_document, lambda: [_DOCUMENT]),
        (_address, lambda: ["https://me:secret@library.example.org:8080/oai?verb=Identify&key=1#top"]),
    ),
)
