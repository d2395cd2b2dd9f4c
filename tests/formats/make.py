"""Writes a small catalogue of the present format, node by node, for later releases to open.

Run it once for each new format, from `tests/`: python -m formats.make
"""

import json
import tempfile
from pathlib import Path

from opusgraph.graph.migrations.formats import FORMAT
from opusgraph.graph.store import open_store
from opusgraph.schema.settings import Settings
from support import Catalogue, authority, record

RECORDS = authority("n1", "100 1#$aLiszt, Franz,$d1811-1886.\n400 1#$aLiszt, Ferenc,$d1811-1886.") + record(
    "1",
    """
    100 1#$aSchubert, Franz,$d1797-1828.
    240 10$aLieder,$mvoice, piano,$nop. 1,$rE♭ major.$pErlkönig;$oarr.
    245 10$aErlkönig
    382 0#$apiano
    700 1#$aLiszt, Ferenc,$d1811-1886,$earranger,$eperformer.
    710 2#$aA label.$4pbl
    856 40$uhttps://example.org/1.flac
    """,
    kind="j",
)
QUERY = """{ works { nodes {
    id uniformTitle key instrumentation numbers { scheme value } structure { label } sources { nodes { id } }
    creators { role contributor { id name variantNames } }
    instantiations { nodes { id performers { role } bindings { media { externalUrl } } container { id title } } }
} } }"""


def capture(catalogue):
    catalogue.load(RECORDS)
    work = catalogue.work_on("1")["id"]
    own = catalogue.create("Fantasy", sections=["Coda"])
    catalogue.mutate("linkDerivative", source=work, derivative=own)
    catalogue.mutate("linkPart", whole=own, part=work)
    links = "MATCH (a)-[e]->(b) RETURN labels(a)[0], a.id, type(e), properties(e), labels(b)[0], b.id"
    nodes = catalogue.cypher("MATCH (n) RETURN labels(n)[0], properties(n)")
    return {
        "records": RECORDS,
        "query": QUERY,
        "answer": catalogue.ask(QUERY),
        "nodes": nodes,
        "links": catalogue.cypher(links),
    }


def restore(catalogue, stored):
    for label, values in stored["nodes"]:
        catalogue.cypher(f"{'MATCH' if label == 'Catalogue' else 'CREATE'} (n:{label}) SET n = $values", values=values)
    for start_label, start, link_type, values, end_label, end in stored["links"]:
        ends = f"MATCH (a:{start_label} {{id: $start}}), (b:{end_label} {{id: $end}})"
        catalogue.cypher(f"{ends} CREATE (a)-[e:{link_type}]->(b) SET e = $values", start=start, end=end, values=values)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, open_store(settings := Settings(data=Path(folder))) as store:
        captured = capture(Catalogue(store, settings, Path(folder)))
    with (Path(__file__).parent / f"{FORMAT}.json").open("x", encoding="utf-8") as file:
        json.dump(captured, file, ensure_ascii=False, indent=1, sort_keys=True)
