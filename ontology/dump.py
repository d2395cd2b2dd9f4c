"""The whole catalogue as RDF, streamed from one consistent view."""

from dataclasses import dataclass
from typing import Any

from pyoxigraph import RdfFormat, serialize

from ..graph.snapshot import Snapshot
from ..graph.store import Store
from ..schema.entities import NODE_TYPES
from .mapping import Mapping
from .terms import prefixes


@dataclass(frozen=True, slots=True)
class Syntax:
    name: str
    suffix: str
    format: RdfFormat

    @property
    def media_type(self) -> str:
        return self.format.media_type


SYNTAXES = {
    syntax.name: syntax
    for syntax in (
        Syntax("turtle", ".ttl", RdfFormat.TURTLE),
        Syntax("ntriples", ".nt", RdfFormat.N_TRIPLES),
        Syntax("jsonld", ".jsonld", RdfFormat.JSON_LD),
        Syntax("rdfxml", ".rdf", RdfFormat.RDF_XML),
    )
}


def write_dump(store: Store, base_url: str, syntax: Syntax, output: Any) -> None:
    """`output` is a binary file, or anything else with `write` and `flush`."""
    mapping = Mapping(base_url)
    with store.read() as reader:
        snapshot = Snapshot(reader)
        entities = (entity for kind in NODE_TYPES for entity in snapshot.entities(kind))
        triples = (triple for entity in entities for triple in mapping.triples(entity))
        serialize(triples, output, syntax.format, prefixes=prefixes(base_url))
