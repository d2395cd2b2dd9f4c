"""Validates the dump of some catalogue files with standard tools. Exits 1 if anything is wrong.

python benchmarks/measure.py dump_checks ONTOLOGY_FOLDER FILE_OR_FOLDER ...

The folder holds `bibframe.rdf` and `bflc.rdf`. pySHACL takes some minutes for each million triples.
"""

import logging
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pyshacl
import rdflib
from rdflib import OWL, RDF, RDFS

from opusgraph.graph.integrity import check
from opusgraph.graph.store import Store, open_store
from opusgraph.loaders.options import LoadOptions
from opusgraph.loaders.pipeline import load
from opusgraph.loaders.read.files import find_inputs
from opusgraph.loaders.report import Report
from opusgraph.ontology.rdf import documents
from opusgraph.ontology.rdf.dump import SYNTAXES, write_dump
from opusgraph.ontology.rdf.rdflib_graph import graph_of
from opusgraph.schema.settings import DEFAULT_BASE_URL, Settings

LC = "http://id.loc.gov/ontologies/"
SH = rdflib.Namespace("http://www.w3.org/ns/shacl#")


def violations(graph: rdflib.Graph, base_url: str) -> list[str]:
    shapes = rdflib.Graph().parse(data=documents.turtle("shapes", base_url), format="turtle")
    _, results, _ = pyshacl.validate(graph, shacl_graph=shapes, inplace=True)
    return [f"{results.value(one, SH.focusNode)}: {text}" for one, text in results.subject_objects(SH.resultMessage)]


def undefined(terms: set, ontology: rdflib.Graph, base_url: str) -> Iterator[str]:
    for term in terms:
        if str(term).startswith((LC, f"{base_url}/vocab/")) and (term, RDF.type, None) not in ontology:
            yield f"{term} is not defined"
        if (term, OWL.deprecated, None) in ontology:
            yield f"{term} is deprecated"


def misuses(graph: rdflib.Graph, folder: Path, base_url: str) -> Iterator[str]:
    """Of BIBFRAME's terms and ours. A resource that is described elsewhere, such as a relator, fits any range."""
    ontology = rdflib.Graph().parse(data=documents.turtle("vocabulary", base_url), format="turtle")
    for name in ("bibframe.rdf", "bflc.rdf"):
        ontology.parse(folder / name)
    classes: dict[object, frozenset] = {}
    for subject, kind in graph.subject_objects(RDF.type):
        classes[subject] = classes.get(subject, frozenset()) | {kind}

    def fits(kinds: frozenset, wanted: object) -> bool:
        return any(wanted in ontology.transitive_objects(kind, RDFS.subClassOf) for kind in kinds)

    def shape(term: object) -> object:
        return "literal" if isinstance(term, rdflib.Literal) else classes.get(term)

    uses = {(classes.get(subject, frozenset()), predicate, shape(value)) for subject, predicate, value in graph}
    yield from undefined({use[1] for use in uses}.union(*classes.values()), ontology, base_url)
    for kinds, predicate, value in uses:
        if not all(fits(kinds, domain) for domain in ontology.objects(predicate, RDFS.domain)):
            yield f"{predicate} is said of {sorted(kinds)}"
        wrong_sort = OWL.ObjectProperty if value == "literal" else OWL.DatatypeProperty
        ranges = [one for one in ontology.objects(predicate, RDFS.range) if one != RDFS.Resource]
        if (predicate, RDF.type, wrong_sort) in ontology or (
            isinstance(value, frozenset) and not all(fits(value, one) for one in ranges)
        ):
            yield f"{predicate} leads to {value}"


def loaded(store: Store, paths: list[Path]) -> Report:
    report = Report()
    return load(store, find_inputs(paths, None, report), report, LoadOptions())


def dumped(store: Store, path: Path) -> set[bytes]:
    with path.open("wb") as file:
        write_dump(store, DEFAULT_BASE_URL, SYNTAXES["ntriples"], file)
    return set(path.read_bytes().splitlines())


def verdict(what: str, faults: list[str]) -> bool:
    print(f"{what}: {len(faults):,}", *faults[:10], sep="\n  ", flush=True)
    return not faults


def main(ontologies: Path, paths: list[Path]) -> int:
    logging.getLogger("rdflib.term").setLevel(logging.ERROR)  # it warns of a date in BIBFRAME's own file
    with tempfile.TemporaryDirectory() as folder:
        with open_store(Settings(data=Path(folder, "first"))) as store:
            records = loaded(store, paths).usable
            first, graph = dumped(store, Path(folder, "first.nt")), graph_of(store, DEFAULT_BASE_URL)
        print(f"{records:,} records give {len(graph):,} triples.", flush=True)
        with open_store(Settings(data=Path(folder, "second"))) as store, store.read() as reader:
            report = loaded(store, [Path(folder, "first.nt")])
            differing = sorted(line.decode() for line in first ^ dumped(store, Path(folder, "second.nt")))
            notes = [*map(str, report.refused + report.warnings), *check.check(reader).faults]
    verdicts = [
        verdict("Triples that differ after loading the dump", differing),
        verdict("Refusals, warnings and faults of that load", notes),
        verdict("Misused terms", list(misuses(graph, ontologies, DEFAULT_BASE_URL))),
        verdict("SHACL violations", violations(graph, DEFAULT_BASE_URL)),
    ]
    return 0 if records and all(verdicts) else 1


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1]), [Path(argument) for argument in sys.argv[2:]]))
