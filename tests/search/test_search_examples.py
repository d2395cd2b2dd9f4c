"""The examples of the papers, from MARC records to GraphQL and the command."""

import json
import re

import pytest

from opusgraph.api.graphql.requests import Operation, bearer, execute
from opusgraph.search.query.facets import MAX_FILTER_VALUES
from opusgraph.search.query.parsing import MAX_QUERY_LENGTH
from opusgraph.search.query.stepwise import MAX_CHOICES
from support import BASE_URL, ROOT, authority, record

BACH = "$aBach, Johann Sebastian,$d1685-1750"
SOLOS = "Sonaten und Partiten,$mviolin,$nBWV 1001-1006"
WAGNER = "$aWagner, Richard,$d1813-1883"
RING = "Ring des Nibelungen"
NOTHUNG = "Nothung! Nothung! Neidliches Schwert!"


def item(number, composer, heading, *more, title=None, kind="c"):
    fields = [f"100 1#{composer},$ecomposer.", f"240 10$a{heading}", f"245 10$a{title or number}", *more]
    return record(number, "\n".join(fields), kind)


def disc(number, composer, heading, performer, *more):
    return item(number, composer, heading, f"700 1#$a{performer},$eperformer.", *more, kind="j")


COPLAND, CHOPIN = "$aCopland, Aaron,$d1900-1990", "$aChopin, Frédéric,$d1810-1849"
BEETHOVEN = "$aBeethoven, Ludwig van,$d1770-1827"
RECORDS = [
    authority("a1", f"100 1#{BACH}\n400 1#$aBakh, Iogann Sebastian,$d1685-1750"),
    authority("a2", "100 1#$aStravinsky, Igor.$tSacre du printemps\n400 1#$aStravinsky, Igor.$tRite of spring"),
    item("salon", COPLAND, "Salón México", "382 01$aorchestra", "264 #1$aLondon :$bBoosey,$c1939."),
    *(item(f"salon {one}", COPLAND, "Salón México;$oarranged", f"382 01$a{one}") for one in ("piano", "band")),
    *(item(f"sonata {n}", BACH, f"{SOLOS}.$pSonata,$nno. {n}", "382 01$aviolin") for n in (1, 2)),
    *(
        item(f"sonata {one}", BACH, f"{SOLOS}.$pSonata,$nno. 1;$oarranged", f"382 01$a{one}")
        for one in ("piano", "lute", "marimba")
    ),
    *(item(name, f"$aBach, {name}", "Sinfonias,$nop. 3") for name in ("Johann Christian", "Wilhelm", "Carl")),
    disc("Complete Ring", WAGNER, RING, "Solti, Georg", "650 #0$aOperas."),
    disc("Complete Siegfried", WAGNER, f"{RING}.$pSiegfried", "Karajan, Herbert von"),
    disc("Recital", WAGNER, f"{RING}.$pSiegfried.$p{NOTHUNG}", "Melchior, Lauritz", "028 02$aLM-2763$bRCA"),
    disc("Encore", WAGNER, f"{RING}.$pWalküre.$pWinterstürme", "Melchior, Max"),
    disc("Lohengrin", WAGNER, "Lohengrin", "Solti, Georg"),
    disc("Eroica", BEETHOVEN, "Symphonies,$nno. 3, op. 55,$rE♭ major", "Solti, Georg"),
    item("e major", BEETHOVEN, "Sonatas,$mpiano,$nno. 30, op. 109,$rE major", "700 1#$aCzerny, Carl,$eformer owner."),
    item("e flat minor", CHOPIN, "Polonaises,$mpiano,$nop. 26.$nNo. 2,$rE♭ minor", "700 1#$aCzerny, Josef,$escribe."),
    item("op2", CHOPIN, "Variations sur Là ci darem la mano,$nop. 2"),
    item("op38", CHOPIN, "Ballades,$mpiano,$nno. 2, op. 38"),
    *(item(f"op{n}", CHOPIN, f"Études,$mpiano,$nop. {n}", "380 ##$aStudies") for n in (25, 10)),
    *(item(f"b{n}", CHOPIN, f"Waltzes,$mpiano,$nB. {n}") for n in (150, 21)),
    item("k331", "$aMozart, Wolfgang Amadeus", "Sonatas,$mpiano,$nK. 331,$rA major"),
    item("k33", "$aMozart, Wolfgang Amadeus", "Kyrie,$nK. 33"),
    item("rite", "$aStravinsky, Igor", "Sacre du printemps"),
    item("rusalka", "$aDvořák, Antonín", "Rusalka"),
    item("livre", "$aLutosławski, Witold", "Livre pour orchestre"),
    item("west", "$aBernstein, Leonard", "West Side story"),
    item("other", "$aBernstein, Leonard", "Story of the other side"),
]
SEARCH = """query ($text: String!, $filter: SearchFilter) { search(query: $text, filter: $filter, first: 50) {
  totalCount correction nodes { work {
    id title instrumentation parent { title } sources { nodes { title instrumentation } } derivatives { totalCount }
    instantiations(includeWholes: true) { nodes { container { title } } }
  } }
} }"""
FIND = """query ($fields: FindInput!) { find(query: $fields) {
  step chosen { step contributor { name } work { title } }
  contributors { nodes { id } } candidates { nodes { contributor { id name dates } roles workCount } }
  works { totalCount nodes { work { id title creators { contributor { name } } } } }
  holdings { totalCount nodes { container { title } } }
} }"""


@pytest.fixture(scope="module")
def library(engine):
    engine.empty()
    assert engine.load(*RECORDS).refused == []
    return engine


def works(library, text, **filter):
    found = library.ask(SEARCH, text=text, filter=filter)
    assert found["totalCount"] == len(found["nodes"])
    return [hit["work"] for hit in found["nodes"]]


def titles(library, text, **filter):
    return [work["title"] for work in works(library, text, **filter)]


def containers(holdings):
    return sorted(one["container"]["title"] for one in holdings["nodes"])


def find(library, **query):
    found = library.ask(FIND, fields=query)
    lists = {"WORK": ["works"], "HOLDINGS": ["holdings"]}.get(found["step"], ["contributors", "candidates"])
    assert [name for name in ("contributors", "candidates", "works", "holdings") if found[name]] == lists
    return found


def offered(found):
    return {hit["work"]["title"]: hit["work"] for hit in found["works"]["nodes"]}


def test_an_instrument_picks_out_the_arrangement_with_its_source(library):
    (work,) = works(library, "copland mexico piano")
    assert (work["title"], work["instrumentation"]) == ("Salón México; arr.", ["piano"])
    assert work["sources"]["nodes"] == [{"title": "Salón México", "instrumentation": ["orchestra"]}]


def test_without_it_the_arrangements_fold_into_the_source(library):
    (work,) = works(library, "copland mexico")
    assert (work["instrumentation"], work["derivatives"]["totalCount"]) == (["orchestra"], 2)


@pytest.mark.parametrize("text", ["bach sonata 1001", "bach and sonata and 1001"])
def test_the_violin_sonata_comes_first_with_its_derivatives(library, text):
    found = works(library, text)
    assert (found[0]["title"], found[0]["derivatives"]["totalCount"]) == ("Sonata, no. 1", 3)
    assert not any(work["sources"]["nodes"] for work in found)


@pytest.mark.parametrize(
    ("text", "title", "parent"),
    [
        ("wagner nothung", NOTHUNG, "Siegfried"),
        ("wagner siegfried", "Siegfried", RING),
        ("wagner nibelungen", RING, None),
    ],
)
def test_the_hit_is_at_the_level_that_the_words_name(library, text, title, parent):
    (work,) = works(library, text)
    assert (work["title"], work["parent"] and work["parent"]["title"]) == (title, parent)


def test_the_aria_is_held_by_the_recital_and_the_complete_operas(library):
    expected = ["Complete Ring", "Complete Siegfried", "Recital"]
    assert containers(works(library, "wagner nothung")[0]["instantiations"]) == expected
    assert containers(find(library, work="nothung")["holdings"]) == expected


SET = "Sonaten und Partiten, violin, BWV 1001-1006"
WORDS = {
    "bach, j. s. | Iog Seb. Bakh | bach bwv 1004": [SET],
    "bwv1001 | BWV 1001": ["Sonata, no. 1", SET],
    "Johann Bach": ["Sinfonias, op. 3", SET],
    "etudes | ÉTUDES": ["Études, piano, op. 10", "Études, piano, op. 25"],
    "dvorak": ["Rusalka"],
    "lutoslawski": ["Livre pour orchestre"],
    "rite of spring": ["Sacre du printemps"],
    '"side story"': ["West Side story"],
    "chopin op. 2": ["Variations sur Là ci darem la mano, op. 2"],
    "K.331 | kv 331": ["Sonatas, piano, K. 331, A major"],
    "k 33": ["Kyrie, K. 33"],
    ' | " | 🎻 | *:* | ()': [],
}


@pytest.mark.parametrize(
    ("text", "expected"), [(one, found) for row, found in WORDS.items() for one in row.split(" | ")]
)
def test_words(library, text, expected):
    assert sorted(titles(library, text)) == expected


@pytest.mark.parametrize("key", ["Eb", "E flat major", "Es-Dur", "mi bémol majeur"])
def test_keys(library, key):
    assert titles(library, key) == titles(library, "", keys=[key]) == ["Symphonies, no. 3, op. 55, E♭ major"]
    assert containers(find(library, key=key)["holdings"]) == ["Eroica"]


def test_a_slip_is_corrected(library):
    meant = library.ask(SEARCH, text="wagner nothung")
    assert meant["nodes"] and library.ask(SEARCH, text="wagner nothnug") == meant | {"correction": "wagner nothung"}
    quoted = library.ask(SEARCH, text='wagner "nothnug"')
    assert quoted == {"totalCount": 0, "correction": 'wagner "nothung"', "nodes": []}


def test_four_bachs_then_a_work_then_holdings(library):
    found = find(library, creator="bach")
    first, *others = found["candidates"]["nodes"]
    assert (found["step"], len(others)) == ("CREATOR", 3)
    assert (first["contributor"]["dates"], first["roles"], first["workCount"]) == ("1685-1750", ["composer"], 6)
    choices = {"creator": "bach", "creatorIds": [found["contributors"]["nodes"][0]["id"]]}
    found = find(library, **choices)
    assert (found["step"], found["works"]["totalCount"]) == ("WORK", 6)
    assert containers(find(library, **choices, workIds=[offered(found)["Sonata, no. 2"]["id"]])["holdings"]) == [
        "sonata 2"
    ]


def test_one_beethoven_is_chosen_without_asking(library):
    found = find(library, creator="beethoven")
    assert (found["step"], found["works"]["totalCount"]) == ("WORK", 2)
    assert found["chosen"] == [{"step": "CREATOR", "contributor": {"name": "Beethoven, Ludwig van"}, "work": None}]


def test_constraints_that_exclude_each_other_find_nothing(library):
    assert find(library, creator="bach", work="west side story")["holdings"] == {"totalCount": 0, "nodes": []}
    assert find(library, creator=" ", workIds=[])["holdings"]["totalCount"] == 0


def test_a_performer_then_their_works_with_creators(library):
    found = find(library, performer="melchior")
    assert [(one["roles"], one["workCount"]) for one in found["candidates"]["nodes"]] == [(["performer"], 1)] * 2
    assert (found["step"], find(library, performer="melchior", work="nothung")["step"]) == ("PERFORMER", "HOLDINGS")
    solti = offered(find(library, performer="solti"))
    assert {title: work["creators"][0]["contributor"]["name"][:6] for title, work in solti.items()} == {
        "Lohengrin": "Wagner",
        RING: "Wagner",
        "Symphonies, no. 3, op. 55, E♭ major": "Beetho",
    }
    assert containers(find(library, performer="solti", work="nothung")["holdings"]) == ["Complete Ring"]


@pytest.mark.parametrize("format", ["SCORE", "RECORDING"])
def test_a_work_counts_the_holdings_that_choosing_it_gives(library, format):
    query = "query ($fields: FindInput!) { find(query: $fields) { works { nodes { holdingCount work { id } } } } }"
    hits = library.ask(query, fields={"format": format})["works"]["nodes"][:4]
    chosen = (find(library, format=format, workIds=[hit["work"]["id"]]) for hit in hits)
    assert [hit["holdingCount"] for hit in hits] == [len(one["holdings"]["nodes"]) for one in chosen] != []


def test_select_all_at_each_step(library):
    assert find(library, creator="bach", selectAll=["CREATOR"])["works"]["totalCount"] == 9
    assert find(library, creator="bach", selectAll=["CREATOR", "WORK"])["holdings"]["totalCount"] == 8
    found = find(library, otherContributor="czerny")
    assert (found["step"], len(found["candidates"]["nodes"])) == ("OTHER_CONTRIBUTOR", 2)
    found = find(library, otherContributor="czerny", selectAll=["OTHER_CONTRIBUTOR", "WORK"])
    assert containers(found["holdings"]) == ["e flat minor", "e major"]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ({"creator": "beethoven", "format": "RECORDING"}, ["Eroica"]),
        ({"subject": "opera", "work": "siegfried"}, ["Complete Ring"]),
        ({"containerTitle": "complete", "performer": "karajan"}, ["Complete Siegfried"]),
        ({"keyword": "boosey"}, ["salon"]),
    ],
)
def test_constraints_on_holdings(library, query, expected):
    assert containers(find(library, **query)["holdings"]) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [("solti wagner", ["Complete Ring", "Lohengrin"]), ("lm2763", ["Recital"]), ("boosey 1939 mexico", ["salon"])],
)
def test_containers_by_keyword(library, text, expected):
    found = library.ask("query ($text: String!) { searchContainers(query: $text) { nodes { title } } }", text=text)
    assert sorted(one["title"] for one in found["nodes"]) == expected


@pytest.mark.parametrize("field", ['search(query: "wagner",', 'searchContainers(query: "wagner",', "browseTitles("])
def test_a_page_of_nothing_still_counts(library, field):
    fields = "totalCount pageInfo { hasNextPage } edges { cursor }"
    whole, empty = (library.ask(f"{{ {field} first: {size}) {{ {fields} }} }}") for size in (500, 0))
    assert empty == {"totalCount": len(whole["edges"]), "pageInfo": {"hasNextPage": True}, "edges": []}


def test_facets_lead_to_filters(library):
    names = ("creators", "formats", "keys", "instrumentation", "genres", "decades")
    fields = " ".join(f"{name} {{ value label count }}" for name in names)
    facets = library.ask(f'{{ search(query: "orchestra") {{ facets {{ {fields} }} }} }}')["facets"]
    assert facets["formats"] == [
        {"value": "SCORE", "label": "Score", "count": 4},
        {"value": "RECORDING", "label": "Recording", "count": 1},
    ]
    assert facets["decades"] == [{"value": "1930", "label": "1930s", "count": 1}]
    (copland,) = [one["value"] for one in facets["creators"] if one["label"] == "Copland, Aaron, 1900-1990"]
    for filter in (
        {"creators": [copland]},
        {"decades": [1930], "formats": ["SCORE"], "instrumentation": ["Orchestra"]},
    ):
        assert titles(library, "orchestra", **filter) == ["Salón México"]


def test_type_ahead(library):
    offered = library.ask('{ suggest(text: "wagner no") { text detail work { title } contributor { id } } }')
    detail = "Wagner, Richard · Siegfried"
    assert offered == [{"text": f"Wagner {NOTHUNG}", "detail": detail, "work": {"title": NOTHUNG}, "contributor": None}]


def walk(library, field, arguments, selection):
    """A whole list, three at a time."""
    found, after = [], None
    while True:
        page = library.ask(
            f"query ($after: String) {{ {field}({arguments} first: 3, after: $after) {{"
            f" totalCount pageInfo {{ hasNextPage endCursor }} nodes {{ {selection} }} }} }}",
            after=after,
        )
        found, after = found + page["nodes"], page["pageInfo"]["endCursor"]
        if not page["pageInfo"]["hasNextPage"]:
            assert len(found) == page["totalCount"]
            return found


def test_browsing_creators_and_their_numbers(library):
    creators = walk(library, "browseCreators", 'startAt: "Ch",', "id name roles workCount numberSchemes { value }")
    surnames = [one["name"].partition(",")[0] for one in creators]
    assert surnames == ["Chopin", "Copland", "Dvořák", "Lutosławski", "Mozart", "Stravinsky", "Wagner"]
    chopin = creators[0]
    assert (chopin["roles"], chopin["workCount"]) == (["composer"], 8)
    assert chopin["numberSchemes"] == [{"value": "op."}, {"value": "B."}]
    numbered = walk(library, "browseNumbers", f'creator: "{chopin["id"]}",', "number { value } work { id }")
    assert [one["number"]["value"] for one in numbered] == ["21", "150", "2", "10", "25", "26", "38"]


def test_browsing_from_genre_to_title_to_containers(library):
    assert {"value": "Etudes", "count": 2} in walk(library, "browseGenres", "", "value count")
    studies = walk(library, "browseTitles", 'genre: "Studies",', "instantiations { nodes { container { title } } }")
    assert [containers(work["instantiations"]) for work in studies] == [["op10"], ["op25"]]
    listed = [work["title"] for work in walk(library, "browseTitles", 'startAt: "ring",', "title")]
    assert listed[:6] == [RING, "Siegfried", NOTHUNG, "Walküre", "Winterstürme", "Rusalka"]


@pytest.mark.parametrize(
    "field",
    [
        'search(query: "LONG")',
        'searchContainers(query: "LONG")',
        'searchContributors(query: "LONG")',
        'suggest(text: "LONG")',
        'find(query: {keyword: "LONG"})',
        'browseTitles(startAt: "LONG")',
        'search(query: "a", filter: {genres: ["LONG"]})',
        'search(query: "bach", first: 501)',
        'search(query: "bach", after: "WzAsIiIsIncxIl0")',
        'browseCreators(after: "WzAsIiIsIncxIl0")',
        'browseRecords(after: "WzAsIiIsIncxIl0")',
    ],
)
def test_bad_input_is_refused(library, field):
    (error,) = library.run(f"{{ {field.replace('LONG', 'a' * 1001)} {{ __typename }} }}").response["errors"]
    assert error["extensions"]["code"] == "BAD_INPUT"


def test_only_editors_list_records(library):
    response = execute(library.store, BASE_URL, Operation("{ browseRecords { totalCount } }"), bearer(None)).response
    assert response["errors"][0]["extensions"]["code"] == "UNAUTHENTICATED"
    for order in ("", "by: CREATED, oldestFirst: true,"):
        listed = walk(library, "browseRecords", f"type: CONTRIBUTOR, status: PUBLISHED, {order}", "id")
        assert len({one["id"] for one in listed}) == library.count("contributors")


def test_statements_do_not_depend_on_the_number_of_hits(library):
    few, many = (library.run(SEARCH, text=text).statements for text in ("rusalka", "piano"))
    assert few == many


def test_the_command_prints_hits_as_the_paper_does(library):
    printed = library.command("search", "copland", "mexico piano").stdout.splitlines()
    assert [line for line in printed if not line.startswith("Link:")] == [
        "Work title:       Salón México; arr.",
        "Composer:         Copland, Aaron 1900-1990",
        "Instrumentation:  Piano",
        "Derived from:     Salón México",
        "                  Copland, Aaron 1900-1990",
        "                  Orchestra",
        "Holdings:         1",
        "",
        "1 work.",
    ]
    (hit,) = json.loads(library.command("search", "wagner nothung", "--json").stdout)["nodes"]
    assert (hit["work"]["title"], hit["work"]["parent"]["title"]) == (NOTHUNG, "Siegfried")


def test_the_manual_is_right(library):
    manual = (ROOT / "docs/search.md").read_text(encoding="utf-8")
    examples = re.findall(r"```graphql\n(.*?)```", manual, re.DOTALL)
    assert len(examples) == 3 and all(library.ask(example) for example in examples)
    for limit in (f"{MAX_QUERY_LENGTH:,} characters", f"{MAX_FILTER_VALUES} values", f"{MAX_CHOICES:,} ids"):
        assert limit in manual
