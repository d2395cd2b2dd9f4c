"""Reading the sample catalogue: through GraphQL, and as RDF."""

import io

import pytest
import rdflib
from rdflib import RDF, BNode, URIRef

from opusgraph.loaders.sample import SAMPLE_FILES, WORKED_QUERY
from opusgraph.ontology.rdf.dump import SYNTAXES, write_dump
from support import BASE_URL, credits, parsed, shared, titles

BF = rdflib.Namespace("http://id.loc.gov/ontologies/bibframe/")
OG = rdflib.Namespace(f"{BASE_URL}/vocab/")
PARSERS = {"turtle": "turtle", "ntriples": "nt", "jsonld": "json-ld", "rdfxml": "xml"}


def dump(catalogue, name):
    output = io.BytesIO()
    write_dump(catalogue.store, BASE_URL, SYNTAXES[name], output)
    return output.getvalue()


@pytest.fixture(scope="module")
def graph(sample):
    return rdflib.Graph().parse(data=dump(sample, "ntriples"), format="nt")


def test_every_record_says_that_it_is_a_sample():
    records = [one for path in SAMPLE_FILES for one in parsed(path.read_text(encoding="utf-8"))]
    assert len(records) >= 60
    assert all("Sample record" in " ".join(field.text("a") for field in one.all("500", "667")) for one in records)


def test_the_worked_query_finds_liszts_lindenbaum_and_its_source(sample):
    (holding,) = sample.ask(WORKED_QUERY)["instantiations"]["nodes"]
    assert credits(holding["work"]["creators"]) == [("Schubert, Franz", "composer"), ("Liszt, Franz", "arranger")]
    assert holding["work"]["sources"]["nodes"] == [{"title": "Lindenbaum", "parent": {"title": "Winterreise"}}]


def test_the_families_of_the_sample(sample):
    works = sample.ask("{ works(first: 500) { nodes { id uniformTitle } } }")["nodes"]
    named = {work["uniformTitle"]: work["id"] for work in works}
    songs = titles(sample.work(named["Winterreise"])["parts"])
    assert (len(songs), songs[0], songs[4], songs[-1]) == (24, "Gute Nacht", "Lindenbaum", "Leiermann")
    ring = sample.work(named["Ring des Nibelungen"])
    assert titles(ring["parts"]) == ["Rheingold", "Walküre", "Siegfried", "Götterdämmerung"]
    pictures = sample.work(named["Kartinki s vystavki"])
    assert (pictures["derivatives"]["totalCount"], "Pictures at an exhibition" in pictures["variantTitles"]) == (
        6,
        True,
    )


@pytest.mark.parametrize("name", ["works", "instantiations", "containers", "mediaFiles", "contributors"])
def test_paging_visits_everything_once(sample, name):
    query = f"""query ($after: String) {{ {name}(first: 5, after: $after) {{
        totalCount edges {{ cursor node {{ id uri }} }} pageInfo {{ hasNextPage hasPreviousPage endCursor }} }} }}"""
    pages = [sample.ask(query)]
    while pages[-1]["pageInfo"]["hasNextPage"]:
        pages.append(sample.ask(query, after=pages[-1]["pageInfo"]["endCursor"]))
    nodes = [edge["node"] for page in pages for edge in page["edges"]]
    assert len({node["id"] for node in nodes}) == len(nodes) == pages[0]["totalCount"]
    assert [page["pageInfo"]["hasPreviousPage"] for page in pages[:2]] == [False, True]
    assert sample.ask("query ($id: ID!) { node(id: $id) { id uri } }", id=nodes[0]["id"]) == nodes[0]


@pytest.mark.parametrize("field", ["parts", "derivatives", "sources", "ancestors", "instantiations"])
def test_a_works_own_lists_page_in_order(sample, field):
    every = sample.ask(f"{{ works(first: 500) {{ nodes {{ id {field}(first: 500) {{ nodes {{ id }} }} }} }} }}")[
        "nodes"
    ]
    richest = max(every, key=lambda work: len(work[field]["nodes"]))
    query = f"""query ($id: ID!, $after: String) {{ work(id: $id) {{ {field}(first: 1, after: $after) {{
        totalCount nodes {{ id }} pageInfo {{ hasNextPage endCursor }} }} }} }}"""
    pages = [sample.ask(query, id=richest["id"])[field]]
    while pages[-1]["pageInfo"]["hasNextPage"]:
        pages.append(sample.ask(query, id=richest["id"], after=pages[-1]["pageInfo"]["endCursor"])[field])
    assert [page["nodes"][0] for page in pages] == richest[field]["nodes"]
    assert 1 < len(pages) == pages[0]["totalCount"]


def test_links_read_the_same_from_both_ends(sample):
    ends = "id parent { id } " + " ".join(
        f"{x}(first: 50) {{ nodes {{ id }} }}" for x in ("parts", "sources", "derivatives")
    )
    works = sample.ask(f"{{ works(first: 500) {{ nodes {{ {ends} }} }} }}")["nodes"]

    def pairs(field):
        return {(work["id"], other["id"]) for work in works for other in work[field]["nodes"]}

    assert pairs("parts") == {(work["parent"]["id"], work["id"]) for work in works if work["parent"]} != set()
    assert pairs("derivatives") == {(source, work) for work, source in pairs("sources")} != set()


def test_the_number_of_statements_does_not_follow_the_rows(sample):
    query = """query ($first: Int) { works(first: $first) { nodes {
        uniformTitle parent { id } sources { nodes { id } } creators { contributor { name } } evidence { description }
        derivatives { totalCount nodes { id } } parts { totalCount } structure { label } ancestors { nodes { id } }
        instantiations(includeWholes: true) { totalCount nodes { container { title } performers { role } } } } } }"""
    few, many = (sample.run(query, first=first) for first in (20, 100))
    assert len(many.response["data"]["works"]["nodes"]) == 100
    assert few.statements == many.statements < 20


@pytest.mark.parametrize("name", PARSERS)
def test_each_syntax_gives_the_same_triples_and_always_the_same_bytes(sample, graph, name):
    data = dump(sample, name)
    assert set(rdflib.Graph().parse(data=data, format=PARSERS[name])) == set(graph)
    assert dump(sample, name) == data


def test_the_dump_counts_what_graphql_counts(sample, graph):
    classes = {"works": BF.Work, "instantiations": OG.Instantiation, "containers": BF.Instance}
    for name, kind in (classes | {"mediaFiles": BF.Item, "contributors": BF.Agent}).items():
        uris = sample.ask(f"{{ {name}(first: 500) {{ nodes {{ uri }} }} }}")["nodes"]
        assert set(graph.subjects(RDF.type, kind)) == {URIRef(node["uri"]) for node in uris}
    works = sample.ask("{ works(first: 500) { nodes { parts { totalCount } derivatives { totalCount } } } }")["nodes"]
    for field, down, up in (("parts", BF.hasPart, BF.partOf), ("derivatives", BF.hasDerivative, BF.derivativeOf)):
        links = set(graph.subject_objects(down))
        assert len(links) == sum(work[field]["totalCount"] for work in works)
        assert links == {(target, subject) for subject, target in graph.subject_objects(up)}
    assert not any(isinstance(term, BNode) for triple in graph for term in triple)


@pytest.mark.real_data
def test_the_dump_uses_only_terms_that_bibframe_defines(graph):
    ontology = rdflib.Graph().parse(shared("data/vocab/bibframe.rdf"))
    used = {term for triple in graph for term in triple if term in BF}
    assert len(used) > 30
    assert {term for term in used if (term, RDF.type, None) not in ontology} == set()
