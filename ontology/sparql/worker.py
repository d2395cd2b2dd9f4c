"""The process that runs queries. Oxigraph cannot be interrupted, so a query past its time is killed with it.

It imports next to nothing of opusgraph, so that it starts quickly. Each request is a line of JSON.
Each reply is a line of JSON with an `outcome` and a `length`, then that many bytes.
"""

import io
import json
import math
import re
import secrets
import signal
import sys
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any, TypeVar

from pyoxigraph import (
    Literal,
    NamedNode,
    QueryBoolean,
    QueryResultsFormat,
    QuerySolutions,
    QueryTriples,
    RdfFormat,
    Store,
    Triple,
    parse_query_results,
    serialize,
)

from ...schema.child_processes import limit_memory

_T = TypeVar("_T")

# Each letter may be a code-point escape, which SPARQL allows anywhere in a query.
_LETTERS = [rf"(?:{one}|\\u0{{2,6}}(?:{ord(one):x}|{ord(one.upper()):x}))" for one in "service"]
_SERVICE = re.compile(f"({''.join(_LETTERS[:3])})({''.join(_LETTERS[3:])})", re.IGNORECASE)
_DESCRIBE = re.compile(
    r"""(?>\s|#.*+|(?:BASE|PREFIX|VERSION)(?>#.*+|[^<"'#])*+(?:<[^>]*>|["'].*?["']))*+DESCRIBE""", re.I
)
_DECIMAL = NamedNode("http://www.w3.org/2001/XMLSchema#decimal")
_MATCH = NamedNode("http://www.w3.org/2004/02/skos/core#exactMatch")
_REDIRECTS = (NamedNode("http://www.w3.org/2002/07/owl#sameAs"), NamedNode("http://purl.org/dc/terms/isReplacedBy"))
_SUBJECT = NamedNode("http://id.loc.gov/ontologies/bibframe/subject")
_CITED_SUBJECT = NamedNode("http://purl.org/dc/terms/subject")


class _Refused(Exception):
    """Its arguments are the outcome and any detail."""


class _Capped(io.BytesIO):
    def __init__(self, limit: int) -> None:
        super().__init__()
        self._limit = limit

    def write(self, data: Any) -> int:
        if self.tell() + len(data) > self._limit:
            raise _Refused("bytes")
        return super().write(data)


def _answer(request: dict[str, Any]) -> tuple[str, bytes]:
    """The media type and the body."""
    query, options = request["query"], {"prefixes": request["prefixes"], "base_iri": request["base"]}
    _refuse_service(query, options)
    results, output = _opened(request["store"]).query(query, **options), _Capped(request["bytes"])
    if isinstance(results, QueryTriples):
        syntax = RdfFormat.from_media_type(request["graph_type"])
        triples = _documents(_opened(request["store"]), results, request) if _DESCRIBE.match(query) else results
        serialize(_at_most(request["rows"], triples), output, syntax, prefixes=request["prefixes"])
        return request["graph_type"], output.getvalue()
    if isinstance(results, QuerySolutions):
        results = _limited(results, request["rows"], _Capped(request["bytes"]))
    results.serialize(output, QueryResultsFormat.from_media_type(request["table_type"]))
    return request["table_type"], output.getvalue()


def _documents(store: Store, described: Iterable[Triple], request: dict[str, Any]) -> Iterator[Triple]:
    """Oxigraph gives only the triples of which a resource is the subject. This gives what its URI does."""
    names, given = set[str](), set[Triple]()
    for triple in described:
        resource: Any = triple.object if triple.predicate in _REDIRECTS else triple.subject
        if (name := resource.value.partition("#")[0]) not in names:
            names.add(name)
            for one in _document(store, NamedNode(name), request["concepts"]):
                if one not in given:
                    given.add(one)
                    yield _as_dumped(one)


def _document(store: Store, node: NamedNode, concepts: str) -> Iterator[Triple]:
    """As `ontology/rdf/resources.py` has it."""

    def matching(subject: Any, value: Any = None) -> Iterator[Triple]:
        return (quad.triple for quad in store.quads_for_pattern(subject, None, value))

    own, within = list(matching(node)), {node}
    if node.value.startswith(concepts):  # any number of nodes may link to one
        yield from own
        return
    cited = {triple.object for triple in own if triple.predicate == _CITED_SUBJECT}
    for triple in own:
        yield triple
        if not isinstance(value := triple.object, NamedNode) or value in within:
            continue
        if value.value.startswith(f"{node.value}#"):
            within.add(value)
            own += matching(value)
        elif value.value.startswith(concepts):  # without the authority URIs that only other records give
            shared = matching(value)
            yield from (t for t in shared if (triple.predicate, t.predicate) != (_SUBJECT, _MATCH) or t.object in cited)
    for link in matching(None, node):
        yield link
        if "#" in str(link.subject):
            yield from (*matching(None, link.subject), *matching(link.subject))


def _as_dumped(triple: Triple) -> Triple:
    """Oxigraph drops the point of a whole decimal."""
    subject, predicate, value = triple
    if isinstance(value, Literal) and value.datatype == _DECIMAL and "." not in value.value:
        return Triple(subject, predicate, Literal(f"{value.value}.0", datatype=_DECIMAL))
    return triple


def _refuse_service(query: str, options: dict[str, Any]) -> None:
    """Oxigraph has no switch for SERVICE, and a second lexer could disagree with its own on where a string ends.

    So its parser is asked. Misspelling the word changes no query's grammar, unless it stood as the keyword. The
    misspelling is random, so that it cannot turn into a prefix that the query declares.
    """
    misspelt, occurrences = _SERVICE.subn(rf"\1z{secrets.token_hex(8)}\2", query)
    if occurrences:
        try:
            Store().query(misspelt, **options)
        except SyntaxError as error:
            raise _Refused("service", str(error)) from None


@lru_cache(maxsize=1)
def _opened(path: str) -> Store:
    return Store.read_only(path)


def _at_most(limit: int, rows: Iterable[_T]) -> Iterator[_T]:
    for number, row in enumerate(rows):
        if number == limit:
            raise _Refused("rows")
        yield row


def _limited(solutions: QuerySolutions, limit: int, table: _Capped) -> QuerySolutions | QueryBoolean:
    """Oxigraph serialises only solutions that have not been looked at, so those counted are read in again."""
    table.write("\t".join(map(str, solutions.variables)).encode() + b"\n")
    for row in _at_most(limit, solutions):
        table.write("\t".join(["" if term is None else str(term) for term in row]).encode() + b"\n")
    return parse_query_results(table.getvalue(), QueryResultsFormat.TSV)


def _reply(request: dict[str, Any]) -> tuple[dict[str, Any], bytes]:
    try:
        media_type, body = _answer(request)
        return {"outcome": "answered", "detail": media_type}, body
    except _Refused as refusal:
        return {"outcome": refusal.args[0], "detail": "".join(refusal.args[1:])}, b""
    except SyntaxError as error:
        return {"outcome": "syntax", "detail": str(error)}, b""
    except (RuntimeError, ValueError) as error:
        return {"outcome": "failed", "detail": str(error)}, b""
    except OSError as error:
        return {"outcome": "unavailable", "detail": str(error)}, b""


def _alarm(seconds: int) -> None:
    """Ends this process even if the server that should have done so has been killed."""
    if sys.platform != "win32":
        signal.alarm(seconds)


def main() -> None:
    limit_memory(int(sys.argv[1]))
    for line in sys.stdin.buffer:
        request = json.loads(line)
        _alarm(math.ceil(request["seconds"]) + 5)
        head, body = _reply(request)
        _alarm(0)
        sys.stdout.buffer.write(json.dumps(head | {"length": len(body)}).encode() + b"\n" + body)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
