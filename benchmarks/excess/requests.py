"""Requests to a server whose catalogue holds one record, with one large page attached."""

import base64
import json
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

from .files import LEADER
from .limit import Limit

RECORD = f"{LEADER}=001  1\n=100  1 $aSchubert, Franz\n=245  10$aWinterreise\n"
_OPENING = "mutation ($id: ID!) { setAccess(container: $id, access: PUBLIC) { problem { message } } }"
_HELD = """{ containerByRecord(controlNumber: "1") { id media { nodes { id } }
  instantiations { nodes { id version work { id } } } } }"""
_FORM = {"Content-Type": "application/x-www-form-urlencoded"}


@dataclass(frozen=True)
class Request:
    """`{work}` and the like stand for ids, in the path and the body."""

    path: str
    body: str | None = None
    headers: dict[str, str] = field(default_factory=dict)

    @property
    def method(self) -> str:
        return "GET" if self.body is None else "POST"

    def about(self, held: dict[str, Any]) -> "Request":
        """`held` is the container that `prepared` gives."""
        holding, path, body = held["instantiations"]["nodes"][0], self.path, self.body
        ids = {"container": held, "media": held["media"]["nodes"][0], "holding": holding, "work": holding["work"]}
        for mark, value in [*((name, one["id"]) for name, one in ids.items()), ("version", holding["version"])]:
            path, body = path.replace(f"{{{mark}}}", str(value)), body and body.replace(f"{{{mark}}}", str(value))
        return Request(path, body, self.headers)


@dataclass(frozen=True)
class Case:
    name: str
    limit: Limit
    make: Callable[[int], Request]


def prepared(ask: Callable[..., Any]) -> dict[str, Any]:
    """Opens the page to the public. `ask` runs GraphQL as an editor, and gives its one field."""
    ask(_OPENING, id=ask(_HELD)["id"])
    return ask(_HELD)


def message_in(answer: str) -> str:
    """Of JSON, a page or plain text."""
    found = re.search(r'"message":\s*"((?:[^"\\]|\\.)*)"|</h1>.*?<p[^>]*>(.*?)</p>', answer, re.DOTALL)
    return " ".join((found[1] or found[2] if found else answer).split())


def graphql(query: str, **variables: Any) -> Request:
    return Request("/graphql", json.dumps({"query": query, "variables": variables}))


def _asking(field: str, text: str, selection: str = "{ __typename }") -> Request:
    return graphql(f"{{ {field}: {json.dumps(text)}) {selection} }}")


def _mutation(call: str, type: str, value: Any) -> Request:
    return graphql(f"mutation ($v: {type}) {{ {call} {{ problem {{ message }} }} }}", v=value)


def _form(path: str, **fields: str) -> Request:
    return Request(path, urlencode(fields), _FORM)


def _fragments(fields: int) -> Request:
    """Each spreads the next twice."""
    chain = " ".join(f"fragment F{at} on Query {{ ...F{at + 1} ...F{at + 1} }}" for at in range(60))
    return graphql(f"{{ ...F0 }} {chain} fragment F60 on Query {{ __typename }}")


def _sections(depth: int) -> list[dict[str, Any]]:
    return [{"label": "Part", "sections": _sections(depth - 1)}] if depth else []


def _api(name: str) -> Limit:
    return Limit("api.graphql.limits", f"MAX_{name}")


_BODY, _DEPTH, _FIELDS = _api("BODY_BYTES"), _api("DEPTH"), _api("FIELDS")
_STRUCTURE = ('setStructure(work: "{work}", sections: $v)', "[SectionInput!]!")
_CREATION = ("createWork(input: $v)", "WorkInput!")
_RECONCILING = "api.routes.reconciliation.protocol"
_PATTERNS = "content.patterns.language"

_CASES = (
    ("query depth", _DEPTH, lambda n: graphql('{ work(id: "w") {' + "parent {" * n + "id" + "}" * (n + 2))),
    ("query depth, far past", _DEPTH, lambda n: graphql("{" + "a {" * 30_000)),
    ("nesting of a value", _DEPTH, lambda n: graphql("{ work(id: " + "[" * 30_000)),
    ("aliases", _FIELDS, lambda n: graphql("{" + " ".join(f"a{at}: works {{ totalCount }}" for at in range(n)) + "}")),
    ("fields by fragments", _FIELDS, _fragments),
    (
        "fields of an unused fragment",
        _FIELDS,
        lambda n: graphql("{ __typename } fragment F on Work {" + " id" * (n + 1) + "}"),
    ),
    ("tokens", _api("TOKENS"), lambda n: graphql("{" + "a " * n + "}")),
    (
        "cost",
        _api("COST"),
        lambda n: graphql(
            "{ works(first: 500) { nodes { parts(first: 500) { nodes { sources(first: 500) { nodes { id" + "}" * 7
        ),
    ),
    ("page size", _api("PAGE"), lambda n: graphql(f"{{ works(first: {n + 1}) {{ totalCount }} }}")),
    ("ids of a subgraph", _api("PAGE"), lambda n: graphql(f"{{ subgraph(ids: [{'1 ' * (n + 1)}]) {{ complete }} }}")),
    ("body, GraphQL", _BODY, lambda n: graphql(" " * n)),
    ("body, with a clip", _api("CLIP_BODY_BYTES"), lambda n: graphql("searchAudio", audio="A" * n)),
    ("body, SPARQL", _BODY, lambda n: _form("/sparql", query="x" * n)),
    ("body, OAI-PMH", _BODY, lambda n: _form("/oai", verb="x" * n)),
    ("body, reconciliation", _BODY, lambda n: _form("/reconcile", queries="x" * n)),
    ("body, form", _BODY, lambda n: _form("/sign-in", name="x" * n)),
    (
        "fields of a form",
        Limit("web.forms.fields", "MAX_FIELDS"),
        lambda n: Request("/sign-in", "a=1&" * (n + 1), _FORM),
    ),
    (
        "parameters",
        Limit("api.routes.linked.http", "_MAX_PARAMETERS"),
        lambda n: Request("/sparql?" + "a=1&" * (n + 1)),
    ),
    (
        "upload",
        Limit("media.storage", "MAX_FILE_BYTES", "GiB"),
        lambda n: Request("/uploads/{container}/a.flac", "", {"Content-Length": str(n + 1)}),
    ),
    (
        "sound clip",
        Limit("content.sound.clips", "MAX_CLIP_BYTES", "MiB"),
        lambda n: graphql(
            "query ($v: Base64!) { searchAudio(audio: $v) { __typename } }", v=base64.b64encode(bytes(n + 1)).decode()
        ),
    ),
    (
        "text of a mutation",
        Limit("graph.edit.validation", "MAX_TEXT_LENGTH"),
        lambda n: _mutation(*_CREATION, {"title": "x" * 2 * n}),
    ),
    (
        "list of a mutation",
        Limit("graph.edit.validation", "MAX_LIST_LENGTH"),
        lambda n: _mutation(*_CREATION, {"title": "Song", "genres": list(map(str, range(2 * n)))}),
    ),
    (
        "bindings",
        Limit("graph.edit.validation", "MAX_BINDINGS"),
        lambda n: _mutation(
            'updateInstantiation(id: "{holding}", version: {version}, input: {bindings: $v})',
            "[BindingInput!]",
            [{"media": "{media}"}] * (n + 1),
        ),
    ),
    (
        "sections",
        Limit("graph.edit.sections", "MAX_SECTIONS"),
        lambda n: _mutation(*_STRUCTURE, _sections(1) * (n + 1)),
    ),
    (
        "nesting, sections",
        Limit("graph.edit.sections", "MAX_SECTION_DEPTH"),
        lambda n: _mutation(*_STRUCTURE, _sections(n + 1)),
    ),
    (
        "clips of a list",
        Limit("media.clips", "MAX_CLIPS"),
        lambda n: graphql(
            'mutation ($v: [ClipInput!]!) { saveClips(kind: PLAYLIST, title: "A", clips: $v) { id } }',
            v=[{"media": "{media}", "label": "A"}] * (n + 1),
        ),
    ),
    (
        "search text",
        Limit("search.query.parsing", "MAX_QUERY_LENGTH"),
        lambda n: _asking("search(query", "x " * n, "{ totalCount }"),
    ),
    (
        "choices at a step",
        Limit("search.query.stepwise", "MAX_CHOICES"),
        lambda n: graphql("query ($v: [ID!]) { find(query: {workIds: $v}) { __typename } }", v=[*range(n + 1)]),
    ),
    (
        "values of a filter",
        Limit("search.query.facets", "MAX_FILTER_VALUES"),
        lambda n: graphql(
            'query ($v: [String!]) { search(query: "a", filter: {genres: $v}) { totalCount } }',
            v=list(map(str, range(2 * n))),
        ),
    ),
    (
        "statement of names",
        Limit("api.graphql.names.queries", "MAX_STATEMENT_LENGTH"),
        lambda n: _asking("parseStatement(text", "x " * n),
    ),
    ("name", Limit("names.authority.matcher", "MAX_NAME_LENGTH"), lambda n: _asking("matchName(name", "x " * n)),
    ("melody", Limit("content.notations.reading", "MAX_CHARACTERS"), lambda n: _asking("searchMelody(notes", "C " * n)),
    (
        "notes of a melody",
        Limit("content.notations.reading", "MAX_NOTES"),
        lambda n: _asking("searchMelody(notes", "C " * 2 * n),
    ),
    ("phrase", Limit("content.lyrics", "MAX_CHARACTERS"), lambda n: _asking("searchLyrics(query", "x " * n)),
    ("pattern", Limit(_PATTERNS, "MAX_CHARACTERS"), lambda n: _asking("searchPattern(pattern", "x " * n)),
    ("tests of a pattern", Limit(_PATTERNS, "MAX_TESTS"), lambda n: _asking("searchPattern(pattern", "x|" * n + "x")),
    ("span of a pattern", Limit(_PATTERNS, "MAX_SPAN"), lambda n: _asking("searchPattern(pattern", f"x{{{n + 1}}}")),
    (
        "hits",
        Limit("api.graphql.content.hits", "MAX_HITS"),
        lambda n: graphql(f'{{ searchLyrics(query: "love", first: {n + 1}) {{ __typename }} }}'),
    ),
    (
        "batch to reconcile",
        Limit(_RECONCILING, "MAX_BATCH"),
        lambda n: _form("/reconcile", queries=json.dumps({at: {} for at in range(n + 1)})),
    ),
    (
        "text to reconcile",
        Limit(_RECONCILING, "MAX_TEXT"),
        lambda n: _form("/reconcile", queries=json.dumps({"a": {"query": "x" * (n + 1)}})),
    ),
    (
        "ids to extend",
        Limit(_RECONCILING, "MAX_EXTENDED"),
        lambda n: _form("/reconcile", extend=json.dumps({"ids": ["w"] * (n + 1), "properties": []})),
    ),
    (
        "side of a IIIF image",
        Limit("media.iiif.parameters", "MAX_SIDE"),
        lambda n: Request(f"/iiif/image/{{media}}~1/full/{n + 1},1/0/default.jpg"),
    ),
    (
        "pixels of a IIIF image",
        Limit("media.iiif.parameters", "MAX_AREA"),
        lambda n: Request(f"/iiif/image/{{media}}~1/full/{n // 3_000 + 1},3000/0/default.jpg"),
    ),
)
CASES = tuple(Case(*one) for one in _CASES)
