"""The whole catalogue as RDF, streamed from one consistent view."""

import gzip
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any

from pyoxigraph import RdfFormat, Triple, serialize

from ...graph.log.following import ChangeLog
from ...graph.log.snapshot import Snapshot
from ...graph.store import Store
from ...graph.write.tombstones import mergers
from ...schema.entities import NODE_TYPES
from .mapping import mapping_for
from .namespaces import prefixes

GZIP_SUFFIX = ".gz"
_GZIP_LEVEL = 5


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


def public_triples(snapshot: Snapshot, base_url: str) -> Iterator[Triple]:
    """By type of node, then by id, so that two dumps differ only where the catalogue does."""
    return chain.from_iterable(_descriptions(snapshot, base_url))


def _descriptions(snapshot: Snapshot, base_url: str) -> Iterator[list[Triple]]:
    mapping, merged = mapping_for(base_url), mergers(snapshot)
    unseen = {tombstone.successor for tombstone in merged}
    for kind in NODE_TYPES:
        for entity in snapshot.entities(kind):
            unseen.discard(entity.id)
            yield mapping.triples(entity)
    yield from (mapping.merger(tombstone) for tombstone in merged if tombstone.successor not in unseen)


def write_dump(store: Store, base_url: str, syntax: Syntax, output: Any, gzipped: bool = False) -> None:
    """`output` is a binary file, or anything else with `write` and `flush`."""
    # No name and no time in the header, so that the same catalogue gives the same bytes.
    packed: Any = gzip.GzipFile("", "wb", _GZIP_LEVEL, output, mtime=0) if gzipped else None
    try:
        with store.read(public=True) as reader:
            _, sequence = store.service(ChangeLog).wait_for(reader.position())
            triples = public_triples(Snapshot(reader, sequence=sequence), base_url)
            serialize(triples, packed or output, syntax.format, prefixes=prefixes(base_url))
    except BaseException:
        if packed:
            packed.fileobj = None  # closing would write the trailer, and make half a dump look whole
        raise
    if packed:
        packed.close()


def serialised(triples: Iterable[Triple], syntax: Syntax, namespaces: Mapping[str, str]) -> bytes:
    return serialize(triples, format=syntax.format, prefixes=dict(namespaces)) or b""
