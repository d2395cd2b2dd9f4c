"""A work's family, a composer's works by form, and lists whose rows differ."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import html
from playwright.sync_api import expect
from starlette.testclient import TestClient

from opusgraph.graph.read.qualifiers import Mention, _always
from opusgraph.music.numbers import WorkNumber
from opusgraph.schema.details import Incipit
from opusgraph.schema.entities import Work
from opusgraph.web.app import create_app
from opusgraph.web.families import time_line
from opusgraph.web.families.tree import DEEPEST, Tree
from opusgraph.web.template_filters import whole_title
from support import record
from support.browser import NARROW, chromium, served, violations, watched  # noqa: F401
from support.drafts import publicly, set_status

# ruff: noqa: F811 - fixtures are imported

MOZER = "100 1#$aMozer, Anna,$d1800-1870"
TRACED = "700 12$aMozer, Anna,$d1800-1870.$t"
SONGS = 62  # with them, the family opens folded


def item(number, year, fields, kind="c"):
    return record(number, f"{MOZER}\n{fields}\n260 ##$aLeipzig :$bHofer,$c{year}", kind)


@pytest.fixture(scope="module")
def opera(engine):
    engine.empty()
    songs = "\n".join(f"{TRACED}Waldgeist.$nAct 2.$pLied vom Baum {n}" for n in range(SONGS))
    engine.load(
        item("score", 1851, "240 10$aWaldgeist\n245 10$aDer Waldgeist\n046 ##$k1849"),
        item("disc", 1962, f"240 10$aWaldgeist\n245 10$aComplete\n{TRACED}Waldgeist.$nAct 1.$pAbendstern", "j"),
        item("aria", 1990, "240 10$aWaldgeist.$nAct 1.$pAbendstern\n245 10$aRecital", "j"),
        item("songs", 1900, f"245 10$aSongs of the second act\n{songs}"),
        item("flute", 1920, "240 10$aWaldgeist.$nAct 1.$pAbendstern;$oarr.\n245 10$aFor flute\n382 01$aflute"),
        item("harp", 1880, "240 10$aWaldgeist.$nAct 1.$pAbendstern;$oarr.\n245 10$aFor harp\n382 01$aharp"),
        record("guess", f"{MOZER}\n245 10$aFlieg fort\n500 ##$aAria from the opera 'Waldgeist'; arranged for organ."),
        item("sonata-a", 1830, "240 10$aSonatas\n245 10$aSonata\n852 ##$aGB-Cu$hMS 1"),
        item("sonata-b", 1830, "240 10$aSonatas\n245 10$aSonata\n852 ##$aGB-Cu$hMS 2"),
        item("symphony", 1840, "240 10$aSymphonies,$nop. 3\n245 10$aSinfonie"),
    )
    yield engine
    engine.empty()


@pytest.fixture(scope="module")
def client(opera):
    return TestClient(create_app(opera.store, opera.settings))


def texts(client, path, xpath):
    page = html.fromstring(client.get(path).raise_for_status().text)
    return [" ".join(found.text_content().split()) for found in page.xpath(xpath)]


def test_a_reader_goes_from_an_aria_to_its_place_in_the_family(chromium, opera):
    with (
        served(create_app(opera.store, opera.settings)) as address,
        watched(chromium, address, viewport=NARROW) as page,
    ):
        page.goto(f"/works/{opera.work_on('aria')['id']}")
        page.get_by_role("link", name="Whole family").click()
        expect(page.get_by_role("heading", level=1)).to_have_text("Waldgeist")
        here = page.locator(".member[aria-current]")
        expect(here).to_be_in_viewport()
        expect(here).to_have_text("Abendstern 2 derivatives 2 recordings")
        expect(page.get_by_role("link", name="Lied vom Baum 7")).to_be_hidden()
        page.get_by_text(f"{SONGS} parts").click()
        expect(page.locator(".member", has_text="Lied vom Baum 7")).to_contain_text("1 score")

        arrangements = page.locator(".kind", has_text="Arrangements")
        expect(arrangements.locator(".year")).to_have_text(["by 1880", "by 1920", ""])
        expect(arrangements.locator("span.about")).to_have_text(["harp", "flute", "organ"])
        inferred, stated = arrangements.locator("li.inferred"), arrangements.locator("li.stated").first
        expect(inferred).to_contain_text("Inferred from a note (500)")
        line = "one => getComputedStyle(one, '::before').borderBottomStyle"
        assert (inferred.evaluate(line), stated.evaluate(line)) == ("dashed", "solid")

        expect(page.locator(".chart .recording circle")).to_have_count(2)
        expect(page.locator(".events .year")).to_have_text(["1849", "1851", "1880", "1900", "1920", "1962", "1990", ""])
        assert violations(page) == []
        assert page.evaluate("document.documentElement.scrollWidth - innerWidth") <= 0


def test_an_item_is_listed_once_for_a_work(client, opera):
    """The complete recording holds the aria twice over: by itself, and within the opera."""
    path = f"/works/{opera.work_on('aria')['id']}"
    assert texts(client, path, "//ul[contains(@class, 'holdings')]/li/div/a") == [
        "Complete",
        "Recital",
        "Der Waldgeist",
    ]
    assert texts(client, path, "//h2[@id='holdings']") == ["Scores and recordings 3"]
    assert "Scores and recordings (3)" in texts(client, "/search?q=abendstern", "//p[@class='ways']/a")
    assert len(texts(client, "/find?work=abendstern&format=RECORDING", "//ul[contains(@class, 'holdings')]/li")) == 2


def test_a_long_page_begins_with_the_way_to_its_holdings(client, opera):
    aria, contents = opera.work_on("aria"), "//nav[@aria-label='On this page']/a"
    act = opera.ask("query ($id: ID!) { work(id: $id) { parts { nodes { id } } } }", id=opera.work_on("score")["id"])
    path = f"/works/{act['parts']['nodes'][1]['id']}"
    assert texts(client, path, contents) == [f"Parts ({SONGS})", "Scores and recordings (2)"]
    assert texts(client, path, f"{contents}[not(substring(@href, 2) = //h2/@id)]") == []
    assert texts(client, f"/works/{aria['id']}", contents) == []


def test_a_numbered_part_is_told_by_its_first_words():
    def said(parent):
        numbers, incipits = (WorkNumber("K.", "620/7"),), (Incipit(text="Bei Männern"),)
        work = Work(id="w1", title="No. 7", parent=parent, numbers=numbers, incipits=incipits)
        return list(filter(None, _always(Mention(work, work.title, ()))))

    assert (said("w2"), said(None)) == (["K. 620/7", "“Bei Männern”"], ["K. 620/7"])


def test_items_come_a_page_at_a_time_and_a_draft_is_not_counted(opera):
    query = """query ($id: ID!, $after: String) { work(id: $id) {
      items(includeParts: true, first: 3, after: $after) {
        totalCount scoreCount recordingCount pageInfo { endCursor } nodes { year workCount }
      }
    } }"""
    id = opera.work_on("score")["id"]
    first = opera.ask(query, id=id)["items"]
    rest = opera.ask(query, id=id, after=first["pageInfo"]["endCursor"])["items"]
    assert (first["totalCount"], first["scoreCount"], first["recordingCount"]) == (4, 2, 2)
    listed = [(one["year"], one["workCount"]) for one in first["nodes"] + rest["nodes"]]
    assert listed[:2] == [(1851, 1), (1962, 2)] and sorted(listed[2:]) == [(1900, SONGS), (1990, 1)]
    set_status(opera, opera.container("aria")["id"], "DRAFT")
    seen = publicly(opera, query, id=id)["items"]
    set_status(opera, opera.container("aria")["id"], "PUBLISHED")
    assert (seen["totalCount"], seen["recordingCount"]) == (3, 1)


@pytest.mark.parametrize("included", ["", "includeWholes: true", "includeParts: true, includeDerivatives: true"])
def test_items_are_counted_as_they_are_listed(opera, included):
    query = f"{{ works(first: 100) {{ nodes {{ items(first: 100, {included}) {{ totalCount nodes {{ year }} }} }} }} }}"
    lists = [work["items"] for work in opera.ask(query)["nodes"]]
    assert [one["totalCount"] for one in lists] == [len(one["nodes"]) for one in lists]
    assert len({one["totalCount"] for one in lists}) > 2


def test_a_composers_works_are_listed_by_form_and_no_two_read_alike(client, opera):
    path = f"/contributors/{opera.work_on('score')['creators'][0]['contributor']['id']}"
    headings = ["Symphonies 1", "Sonatas 2", "Other works 1", "Derived from these works 3"]
    assert texts(client, path, "//h3[@class='form']") == headings
    rows = "//ul[@class='entries works']/li/div"
    assert sorted(texts(client, f"{path}?form=Sonatas", rows)) == ["Sonatas GB-Cu MS 1", "Sonatas GB-Cu MS 2"]
    everything = texts(client, f"{path}?by=title", rows)
    assert len(set(everything)) == len(everything) > SONGS
    assert texts(client, f"{path}?form=Tangos", "//p[@class='notice']") == ["The list has nothing here. Start again."]


def test_a_hit_names_enough_of_its_wholes():
    def part(*wholes):
        line = {"nodes": [{"title": title} for title in wholes]}
        return {"title": "Magnificat", "uniformTitle": str(wholes), "ancestors": line}

    hits = [part("Evening canticles", "Service in G"), part("Evening canticles", "Service in A")]
    assert (whole_title(hits[0]), whole_title(hits[0], hits)) == (
        "Evening canticles",
        "Service in G. Evening canticles",
    )
    assert whole_title(part("Act 1", "Siegfried", "Ring")) == "Siegfried. Act 1"


def test_only_a_work_has_a_family(client, opera):
    assert client.get(f"/works/{opera.container('score')['id']}/family").status_code == 404
    assert client.get(f"/works/{opera.work_on('score')['id']}/family?after=x").status_code == 400


def family_of(links):
    """Each work after the first has an earlier one as its whole, its source or both, and may derive from any other."""
    works = []
    for id, (whole, sources) in enumerate([(None, ()), *links]):
        works.append(
            {
                **dict.fromkeys(("id", "title", "uniformTitle"), str(id)),
                **{name: {"totalCount": 0} for name in ("parts", "derivatives")},
                "composed": None,
                "items": {"firstYear": None},
                "partOf": None if whole is None else {"parent": {"id": str(whole)}, "inferred": False},
                "derivations": [{"source": {"id": str(one)}, "inferred": False, "kind": None} for one in sources],
            }
        )
    return {"nodes": works, "links": [], "complete": True}


def rows_of(tree):
    return [tree.top, *tree.top.below(), *(r for kind in tree.kinds for row in kind.rows for r in (row, *row.below()))]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.data())
def test_each_work_stands_once_however_its_links_run(data):
    size = data.draw(st.integers(2, DEEPEST))
    anyone = st.integers(0, size - 1)
    links = [
        (
            data.draw(st.none() | anyone.filter(lambda other, id=id: other != id)),
            {data.draw(st.integers(0, id - 1)), *data.draw(st.sets(anyone, max_size=2))} - {id},
        )
        for id in range(1, size)
    ]
    rows = rows_of(Tree(family_of(links), None, is_unfolded=False))
    assert sorted(int(row.work["id"]) for row in rows) == list(range(size))


def test_a_very_deep_family_leads_on_from_its_last_row():
    rows = rows_of(Tree(family_of([(None, [id]) for id in range(499)]), None, is_unfolded=False))
    assert [row.is_cut for row in rows] == [False] * DEEPEST + [True]


def test_pages_of_the_time_line_share_out_the_works():
    works = [time_line.Event(year, "work", {}) for year in (1790, 1800, 1805, 1810, 1900)]
    years = [{"year": year, "format": "SCORE", "count": 1} for year in (1800, 1810, 1820, None)]
    listed = []
    for start in (0, 1, 2, 3):
        page = {"years": years, "nodes": years[start : start + 1], "pageInfo": {"hasNextPage": start < 3}}
        listed += [event for _, events in time_line.decades_of(works, page, start > 0) for event in events]
    assert [event.year for event in listed] == [1790, 1800, 1800, 1805, 1810, 1810, 1820, 1900, None]
