"""Lists of works with a filter and an order, from either end; and finding nodes by many ids or an outside one."""

import base64

import pytest

from opusgraph.search.analysis.identifiers import identifier_key, identifier_keys
from support import BASE_URL, titles
from support.drafts import publicly, set_status
from support.editor import Editor

PAGE = "totalCount nodes { title } pageInfo { hasNextPage hasPreviousPage startCursor endCursor }"
LISTED = """works(filter: $filter, orderBy: $orderBy, first: $first, after: $after, last: $last, before: $before)"""
VARIABLES = "$filter: WorkFilter, $orderBy: WorkOrder, $first: Int, $after: String, $last: Int, $before: String"
AT_THE_TOP = f"query ({VARIABLES}) {{ {LISTED} {{ {PAGE} }} }}"
OF_ONE = f"query ($id: ID!, {VARIABLES}) {{ contributor(id: $id) {{ {LISTED} {{ {PAGE} }} }} }}"
MBID = "a1b2c3d4-0000-4000-8000-000000000001"
LC = "http://id.loc.gov/authorities/names/n80020751"


class Works:
    def __init__(self, catalogue):
        catalogue.empty()
        self.catalogue, editor = catalogue, Editor(catalogue)
        self.composer = editor.create(
            "Contributor", name="Liszt, Franz", sameAs=[LC, "https://d-nb.info/gnd/118573527"]
        )
        self.other = editor.create("Contributor", name="Schubert, Franz", sameAs=["https://rism.online/people/7"])

        def work(title, years=(), by=self.composer, **more):
            composed = dict(zip(("earliest", "latest"), years, strict=True)) if years else None
            creators = [{"contributor": by, "role": "composer"}] if by else []
            return editor.create("Work", title=title, composed=composed, creators=creators, **more)

        self.ids = ids = {
            "Rhapsody 10": work("Rhapsody 10", (1847, 1847), key="E major", genres=["Rhapsodies"]),
            "Rhapsody 2": work("Rhapsody 2", (1846, 1851), genres=["Rhapsodies"]),
            "Années": work("Années", (None, 1842), sameAs=[f"https://musicbrainz.org/work/{MBID}"]),
            "Orage": work("Orage", by=None),
            "Valse": work("Valse", numbers=[{"scheme": "ISWC", "value": "T-000.000.001-0"}]),
            "Erlkönig": work("Erlkönig", (1815, 1815), by=self.other),
            "Transcription": work("Transcription"),
            "Zigeuner": work("Zigeuner", sameAs=["https://rism.online/works/7"]),
        }
        editor.do("linkPart", whole=ids["Années"], part=ids["Orage"])
        editor.do("linkDerivative", source=ids["Erlkönig"], derivative=ids["Transcription"])
        set_status(catalogue, ids["Zigeuner"], "DRAFT")
        twin = work("Twin")
        editor.do("mergeWorks", keep=ids["Valse"], remove=twin)
        self.merged = twin

    def page(self, of=None, **variables):
        if of:
            return publicly(self.catalogue, OF_ONE, id=of, **variables)["works"]
        return publicly(self.catalogue, AT_THE_TOP, **variables)


@pytest.fixture(scope="module")
def works(engine):
    return Works(engine)


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"orderBy": "TITLE"}, "Années, Orage, Erlkönig, Rhapsody 2, Rhapsody 10, Transcription, Valse"),
        ({"orderBy": "TITLE_DESC"}, "Valse, Transcription, Rhapsody 10, Rhapsody 2, Erlkönig, Orage, Années"),
        ({"orderBy": "COMPOSED"}, "Erlkönig, Années, Rhapsody 2, Rhapsody 10, Orage, Transcription, Valse"),
        ({"orderBy": "COMPOSED_DESC"}, "Rhapsody 10, Rhapsody 2, Années, Erlkönig, Orage, Transcription, Valse"),
        ({"filter": {"genres": ["rhapsodies"]}}, "Rhapsody 2, Rhapsody 10"),
        ({"filter": {"genres": ["Rhapsodies"], "keys": ["E-Dur"]}}, "Rhapsody 10"),
        ({"filter": {"isPart": True}}, "Orage"),
        ({"filter": {"isDerivative": True}}, "Transcription"),
        ({"filter": {"isPart": False, "isDerivative": False}}, "Années, Erlkönig, Rhapsody 2, Rhapsody 10, Valse"),
        ({"filter": {"composedFrom": 1848}}, "Rhapsody 2"),
        ({"filter": {"composedFrom": 1816, "composedUntil": 1846}}, "Années, Rhapsody 2"),
    ],
)
def test_a_filter_and_an_order(works, variables, expected):
    page = works.page(**{"orderBy": "TITLE"} | variables)
    assert (", ".join(titles(page)), page["totalCount"]) == (expected, len(page["nodes"]))
    own = [title for title in titles(page) if title not in ("Orage", "Erlkönig")]
    assert titles(works.page(works.composer, **variables)) == own


def test_without_an_order_a_filter_keeps_that_of_ids(works):
    assert titles(works.page(filter={"isPart": False})) == [one for one in titles(works.page()) if one != "Orage"]


@pytest.mark.parametrize("of_composer", [False, True])
@pytest.mark.parametrize(
    "variables",
    [
        {},
        {"filter": {"isPart": False}},
        *({"orderBy": one} for one in ("ID", "TITLE_DESC", "COMPOSED", "COMPOSED_DESC")),
    ],
)
def test_pages_from_either_end_make_up_the_list(works, of_composer, variables):
    def page(**window):
        return works.page(works.composer if of_composer else None, **variables, **window)

    def walk(size, cursor, more, onward):
        pages = [page(**{size: 2})]
        while pages[-1]["pageInfo"][more]:
            pages.append(page(**{size: 2, cursor: pages[-1]["pageInfo"][onward]}))
        return pages

    whole = page()
    forward, backward = (
        walk("first", "after", "hasNextPage", "endCursor"),
        walk("last", "before", "hasPreviousPage", "startCursor"),
    )
    for pages in (forward, backward[::-1]):
        assert [title for one in pages for title in titles(one)] == titles(whole)
    assert [one["pageInfo"]["hasNextPage"] for one in backward] == [False] + [True] * (len(backward) - 1)
    assert titles(page(before=forward[1]["pageInfo"]["startCursor"])) == titles(forward[0])
    inside = {"after": whole["pageInfo"]["startCursor"], "before": whole["pageInfo"]["endCursor"]}
    assert titles(page(**inside)) == titles(page(**inside, last=20)) == titles(whole)[1:-1]
    assert titles(page(**inside, last=1)) == titles(whole)[-2:-1]


def test_a_cursor_of_another_order_is_refused(works):
    by_id, by_title = (works.page(orderBy=order)["pageInfo"]["endCursor"] for order in ("ID", "TITLE"))
    odd = [base64.urlsafe_b64encode(one).decode() for one in (b'[0,"a b]!w1","w1"]', b'[7,"a!w1","w1"]')]
    for order, cursor in (("TITLE", by_id), ("ID", by_title), *(("COMPOSED", one) for one in odd)):
        (error,) = works.catalogue.run(AT_THE_TOP, orderBy=order, before=cursor).response["errors"]
        assert (error["extensions"]["code"], "another list" in error["message"]) == ("BAD_INPUT", True)


def test_the_lists_of_many_contributors_take_no_more_statements_than_one(works):
    query = """query ($n: Int) {
      contributors(first: $n) { nodes { works(orderBy: COMPOSED, last: 3) { totalCount nodes { title } } } } }"""
    works.page(orderBy="TITLE")
    one, two = (works.catalogue.run(query, n=n) for n in (1, 2))
    assert (one.statements, "errors" in two.response) == (two.statements, False)


def test_nodes_come_in_the_order_asked(works):
    ids = works.ids
    asked = [works.composer, "w0", ids["Orage"], works.merged, "", ids["Zigeuner"], ids["Orage"], "r1"]
    found = publicly(works.catalogue, "query ($ids: [ID!]!) { nodes(ids: $ids) { id } }", ids=asked)
    expected = [works.composer, None, ids["Orage"], ids["Valse"], None, None, ids["Orage"], None]
    assert [one and one["id"] for one in found] == expected
    refused = works.catalogue.run("query ($ids: [ID!]!) { nodes(ids: $ids) { id } }", ids=["w1"] * 501).response
    assert refused["errors"][0]["extensions"]["code"] == "BAD_INPUT"


def test_an_outside_identifier_finds_its_nodes_however_it_is_written(works):
    ids = works.ids
    expected = {
        works.composer: [LC, "https://id.loc.gov/rwo/agents/n80020751.html", "n 80020751", "(DE-588)118573527"],
        works.other: ["http://rism.online/people/7/", "(DE-633)pe7", "7"],
        ids["Années"]: [MBID.upper(), f"https://musicbrainz.org/work/{MBID}", f"{BASE_URL}/works/{ids['Années']}"],
        ids["Valse"]: ["T-000.000.001-0", " ISWC T0000000010", f"{BASE_URL}/works/{works.merged}"],
        None: [
            "",
            "-",
            "https://rism.online/works/7",
            "http://viaf.org/viaf/118573527",
            "n8002075",
            "\ud800",
            "x" * 10**5,
        ],
    }
    query = "query ($text: String!) { byIdentifier(identifier: $text) { id } }"
    for id, texts in expected.items():
        found = [publicly(works.catalogue, query, text=text) for text in texts]
        assert found == [[{"id": id}] if id else []] * len(texts)
    assert works.catalogue.ask(query, text="https://rism.online/works/7") == [{"id": ids["Zigeuner"]}]


@pytest.mark.parametrize(
    ("stored", "asked"),
    [
        ("http://www.wikidata.org/entity/Q254", "https://www.wikidata.org/wiki/Q254"),
        ("https://aleph.nkp.cz/F/?func=find-c&local_base=aut&ccl_term=ica=jn19990005893", "jn19990005893"),
        ("https://isni.org/isni/0000000121269154", "ISNI 0000 0001 2126 9154"),
        ("979-0-006-45001-1", "9790006450011"),
    ],
)
def test_spellings_of_one_identifier(stored, asked):
    assert identifier_key(asked) in identifier_keys(stored)
