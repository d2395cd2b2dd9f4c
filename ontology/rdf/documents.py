"""The vocabulary and the shapes, under an installation's own base URL."""

from functools import cache
from pathlib import Path

from pyoxigraph import NamedNode, RdfFormat, Triple, parse

from ...schema.settings import DEFAULT_BASE_URL
from .namespaces import RDF, RDFS, own_namespace


@cache
def turtle(name: str, base_url: str) -> str:
    """The files are written for the default base URL, so that they can be used as they are."""
    text = Path(__file__).with_name(f"{name}.ttl").read_text(encoding="utf-8")
    return text.replace(f"<{DEFAULT_BASE_URL}/", f"<{base_url}/")


@cache
def shapes(base_url: str) -> list[Triple]:
    return [quad.triple for quad in parse(turtle("shapes", base_url), RdfFormat.TURTLE)]


@cache
def vocabulary(base_url: str) -> dict[str, list[Triple]]:
    """The triples about each term, by its name. Those about the vocabulary itself are under the empty name."""
    namespace, terms = own_namespace(base_url).iri, {}
    for quad in parse(turtle("vocabulary", base_url), RdfFormat.TURTLE):
        name = quad.subject.value.removeprefix(namespace) if isinstance(quad.subject, NamedNode) else ""
        terms.setdefault(name, []).append(quad.triple)
        if name and quad.predicate == RDF.type:
            terms[name].append(Triple(quad.subject, RDFS.isDefinedBy, NamedNode(namespace)))
    return terms
