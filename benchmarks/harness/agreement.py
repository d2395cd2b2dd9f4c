"""Whether the graph holds all that was acknowledged, and whether each index agrees with it.

Each check returns its faults. The indexes are asked through the running server, and compared with the graph.
"""

import io
import re
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Set
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from pyoxigraph import RdfFormat, parse
from pyoxigraph import Store as TripleStore

from harness.clients import Client, Failed, Ledger
from harness.rig import Rig
from opusgraph.content.feature_store import FeatureStore
from opusgraph.content.index import ContentIndex
from opusgraph.content.lines import LINES
from opusgraph.graph.log.snapshot import Snapshot
from opusgraph.graph.store import Store, open_store
from opusgraph.media.storage import MediaStorage
from opusgraph.names.authority.index import open_index
from opusgraph.ontology.rdf.dump import SYNTAXES, write_dump
from opusgraph.schema.entities import Container, Media, Work
from opusgraph.schema.provenance import AUTHORITY, Record

_SEARCHED = 20  # of the latest works
_TRIPLES_AT_ONCE = 200_000


class Audit:
    """Nothing may write while it runs."""

    def __init__(self, rig: Rig, ledger: Ledger, client: Client) -> None:
        self._rig, self._ledger, self._client = rig, ledger, client
        self.checks: dict[str, Callable[[Store], Iterator[str]]] = {
            "acknowledged writes": self._writes,
            "check": self._check,
            "text index": self._text,
            "authority index": self._authorities,
            "music index": self._music,
            "OAI-PMH index": self._oai,
            "SPARQL index": self._sparql,
        }

    def faults(self, *names: str) -> list[str]:
        """Of the named checks, or of all."""
        found: list[str] = []
        with open_store(self._rig.settings) as store:
            for name in names or self.checks:
                try:
                    found += (f"{name}: {fault}" for fault in self.checks[name](store))
                except Failed as failure:
                    found.append(f"{name}: the server says: {failure}")
        return found

    def _writes(self, store: Store) -> Iterator[str]:
        ledger, storage = self._ledger, MediaStorage(store.settings.data)
        with store.read() as reader:
            works = {work.id: work for work in Snapshot(reader).entities(Work)}
            media = reader.get(Media, ledger.files)
            records = reader.find(Record, "identity", map(Record.identity_of, ledger.loaded))
        counts = Counter(work.title for work in works.values())
        for id, titles in ledger.titles.items():
            if id not in works or works[id].title not in titles:
                yield f"the work {id} is lost, or has not the title {titles[0]}"
            elif counts[works[id].title] > 1:
                yield f"the work {works[id].title} was made twice"
        yield from (f"the link {a} → {b} is lost" for a, b in ledger.links if b in works and a not in works[b].sources)
        for id, content in ledger.files.items():
            file = media[id].file if id in media else None
            if not (file and (path := storage.original(file.checksum)).exists() and path.read_bytes() == content):
                yield f"the file {id} is lost"
        yield from (f"the record {one} is lost" for one in {*ledger.loaded} - {one.control_number for one in records})

    def _check(self, store: Store) -> Iterator[str]:
        if (result := self._rig.run("check")).returncode:
            yield from (result.stdout + result.stderr).splitlines()

    def _text(self, store: Store) -> Iterator[str]:
        """`check` compares every node. This asks as a user would."""
        with store.read() as reader:
            works = reader.get(Work, self._ledger.works[-_SEARCHED:])
        query = "query ($text: String!) { search(query: $text) { nodes { work { id } } } }"
        for work in works.values():
            if all(hit["work"]["id"] != work.id for hit in self._client.ask(query, text=work.title)["nodes"]):
                yield f"a search for {work.title} does not find {work.id}"

    def _authorities(self, store: Store) -> Iterator[str]:
        with store.read() as reader, open_index(store.settings.data) as index:
            for record in Snapshot(reader).entities(Record):
                if record.kind == AUTHORITY and not index.find(record.control_number or ""):
                    yield f"it lacks {record.control_number}"

    def _music(self, store: Store) -> Iterator[str]:
        def contents(feature_store: FeatureStore) -> set[object]:
            return {
                *feature_store.media(),
                *((id, data) for id, data in feature_store.features([LINES.name]).items() if id[0] == "w"),
            }

        indexing = self._client.ask("{ indexing { failures { fileName cause } } }")  # which makes it current
        yield from map(str, indexing["failures"])
        with tempfile.TemporaryDirectory() as folder:
            afresh = Store(store.connection, replace(store.settings, data=Path(folder)), None).service(ContentIndex)
            afresh.status()
            with afresh.feature_store() as fresh, store.service(ContentIndex).feature_store() as kept:
                yield from _differences(contents(kept), contents(fresh))

    def _oai(self, store: Store) -> Iterator[str]:
        listed: set[str] = set()
        arguments: dict[str, str] | None = {"metadataPrefix": "oai_dc"}
        while arguments:
            page = self._client.fetch("GET", "/oai", params={"verb": "ListIdentifiers", **arguments}).text
            listed.update(re.findall(r"<header>\s*<identifier>oai:[^:]+:(\w+)<", page))
            token = re.search(r"<resumptionToken[^>]*>([^<]+)</", page)
            arguments = {"resumptionToken": token[1]} if token else None
        with store.read(public=True) as reader:
            yield from _differences(listed, {container.id for container in Snapshot(reader).entities(Container)})

    def _sparql(self, store: Store) -> Iterator[str]:
        """Every triple, fetched in pieces that stay under the limit of an answer's size."""
        write_dump(store, store.settings.base_url, SYNTAXES["ntriples"], dump := io.BytesIO())
        wanted, served = TripleStore(), set()  # a store writes numbers in one way, as the index does
        wanted.bulk_load(dump.getvalue(), RdfFormat.N_TRIPLES)
        pieces = 1 + len(wanted) // _TRIPLES_AT_ONCE
        for low, high in pairwise([*(f"{256 * piece // pieces:02x}" for piece in range(pieces)), "z"]):
            share = f'BIND (MD5(STR(?s)) AS ?hash) FILTER (?hash >= "{low}" && ?hash < "{high}")'
            query = f"CONSTRUCT {{ ?s ?p ?o }} {{ ?s ?p ?o {share} }}"
            answer = self._client.fetch("POST", "/sparql", data={"query": query}, headers={"Accept": "text/turtle"})
            served.update(parse(answer.content, RdfFormat.TURTLE))
        yield from _differences(served, set(wanted))


def _differences(held: Set[object], wanted: Set[object]) -> Iterator[str]:
    if not wanted:
        yield "there is nothing to compare"
    yield from (f"it lacks {one}" for one in wanted - held)
    yield from (f"it has a stray {one}" for one in held - wanted)
