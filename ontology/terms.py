"""The namespaces of the export."""

from functools import cache

from pyoxigraph import NamedNode


class Namespace:
    def __init__(self, iri: str) -> None:
        self.iri = iri

    def __getattr__(self, name: str) -> NamedNode:
        return _term(self.iri + name)


@cache
def _term(iri: str) -> NamedNode:
    return NamedNode(iri)


BF = Namespace("http://id.loc.gov/ontologies/bibframe/")
BFLC = Namespace("http://id.loc.gov/ontologies/bflc/")
DCTERMS = Namespace("http://purl.org/dc/terms/")
RDF = Namespace("http://www.w3.org/1999/02/22-rdf-syntax-ns#")
RDFS = Namespace("http://www.w3.org/2000/01/rdf-schema#")
RELATORS = Namespace("http://id.loc.gov/vocabulary/relators/")
SCHEMA = Namespace("https://schema.org/")
SKOS = Namespace("http://www.w3.org/2004/02/skos/core#")
XSD = Namespace("http://www.w3.org/2001/XMLSchema#")


def own_namespace(base_url: str) -> Namespace:
    """Our terms lie under the catalogue's own address, the only one that it can answer for."""
    return Namespace(f"{base_url}/vocab/")


def prefixes(base_url: str) -> dict[str, str]:
    shared = {"bf": BF, "bflc": BFLC, "dcterms": DCTERMS, "rdf": RDF, "rdfs": RDFS, "relators": RELATORS}
    namespaces = shared | {"schema": SCHEMA, "skos": SKOS, "xsd": XSD, "og": own_namespace(base_url)}
    return {prefix: namespace.iri for prefix, namespace in namespaces.items()}
