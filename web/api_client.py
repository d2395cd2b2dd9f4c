"""Pages get their data as any client does, through GraphQL, and so can show the query behind them."""

import re
from functools import cache
from pathlib import Path
from typing import Any

from starlette.requests import Request

from ..api.graphql.errors import Code
from ..api.graphql.requests import Operation, execute
from ..api.middleware.identity import identify
from ..api.routes.origin import origin_of
from ..graph.store import Store
from ..schema.entities import Work
from ..schema.fields import FIELDS, Shape, api_name
from .errors import PageError
from .relations import PLAIN

_QUERIES = Path(__file__).parent / "queries"
_SPREAD = re.compile(r"\.\.\.(\w+)")
_CURSOR = re.compile(r"after: \$(\w+)")
_STATUSES = {Code.BAD_INPUT: 400, Code.TOO_COMPLEX: 400, Code.UNAUTHENTICATED: 401, Code.FORBIDDEN: 403}


def store_of(request: Request) -> Store:
    return request.app.state.store


def ask(request: Request, query: str, /, **variables: Any) -> dict[str, Any]:
    """Runs a query as the asker and returns its `data`. An error becomes an error page.

    A variable that is None is left unset.
    """
    return _run(request, query, variables, read_only=True)


def submit(request: Request, mutation: str, /, **variables: Any) -> dict[str, Any]:
    """Like `ask`, for a request that has shown its CSRF token."""
    return _run(request, mutation, variables, read_only=False)


def _run(request: Request, query: str, variables: dict[str, Any], read_only: bool) -> dict[str, Any]:
    store, given = store_of(request), {name: value for name, value in variables.items() if value is not None}
    operation = Operation(query, given, origin=origin_of(request, store.settings.base_url))
    request.state.asked = [*getattr(request.state, "asked", []), operation]
    response = execute(store, store.settings.base_url, operation, identify(request), read_only).response
    if errors := response.get("errors"):
        raise PageError(_STATUSES.get(errors[0]["extensions"]["code"], 503), errors[0]["message"])
    return response["data"]


def parameters_of(request: Request, *names: str) -> dict[str, Any]:
    """Parameters of the address, as variables of the same names. An empty one is unset."""
    return {name: request.query_params.get(name) or None for name in names}


@cache
def document(name: str) -> str:
    """It declares by itself any cursor that only a fragment uses."""
    text = with_fragments(query_text(name))
    undeclared = (f", ${cursor}: String" for cursor in _CURSOR.findall(text) if f"${cursor}:" not in text)
    return text.replace(") {", "".join(dict.fromkeys(undeclared)) + ") {", 1)


def cursors_of(name: str) -> list[str]:
    """Each list of a document that comes a page at a time has a variable for its cursor."""
    return _CURSOR.findall(document(name))


@cache
def query_text(name: str) -> str:
    return (_QUERIES / f"{name}.graphql").read_text(encoding="utf-8")


def with_fragments(text: str, *made: str) -> str:
    """The text, followed by the fragments that it needs: those `made` for it, and those of any fragments.graphql."""
    pieces, known = [text.strip()], _fragments() | {fragment.split()[1]: fragment for fragment in made}
    for piece in pieces:
        spread = (known[fragment] for fragment in dict.fromkeys(_SPREAD.findall(piece)))
        pieces += [fragment for fragment in spread if fragment not in pieces]
    return "\n\n".join(pieces) + "\n"


@cache
def examples() -> list[str]:
    """The queries on which GraphiQL opens."""
    return [path.read_text(encoding="utf-8") for path in sorted((_QUERIES / "examples").glob("*.graphql"))]


@cache
def _fragments() -> dict[str, str]:
    texts = (path.read_text(encoding="utf-8").strip() for path in _QUERIES.rglob("fragments.graphql"))
    return {block.split()[1]: block for text in (*texts, *_from_the_tables()) for block in text.split("\n\n")}


def _from_the_tables() -> list[str]:
    """The fragments that follow the fields of Work and the plain links."""
    shown = (field for field in FIELDS[Work] if field.output)
    fragments = {
        "Described": [api_name(one.name) + " { earliest latest }" * (one.shape is Shape.YEARS) for one in shown],
        "PlainLinks": [f"{one.field}(first: 50, after: ${one.anchor}) {{ ...Works }}" for one in PLAIN],
        "AllPlainLinks": [f"{one.field}(first: 500) {{ ...Linked }}" for one in PLAIN],
    }
    return ["\n  ".join([f"fragment {name} on Work {{", *lines]) + "\n}" for name, lines in fragments.items()]
