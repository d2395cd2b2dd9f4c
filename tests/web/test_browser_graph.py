"""The graph browser, in a real browser."""

import csv
import itertools
import random

import pytest
from lxml import etree
from playwright.sync_api import expect
from starlette.applications import Starlette
from starlette.routing import Mount

from opusgraph.graph.edit import creating
from opusgraph.schema.entities import NODE_TYPES
from opusgraph.schema.links import LINK_FIELDS, LinkKind
from opusgraph.schema.values import Contribution
from opusgraph.web.app import create_app
from support.browser import address, chromium, drawn, page, served, watched  # noqa: F401

# ruff: noqa: F811 - fixtures are imported


@pytest.fixture(scope="module")
def song(sample):
    """Schubert's Lindenbaum: a part, with an arrangement."""
    return sample.work_on("schubert-liszt-lindenbaum")["sources"]["nodes"][0]


def titles(boxes):
    return [box["title"] for box in sorted(boxes.values(), key=lambda box: (box["left"], box["top"]))]


def person(sample, name):
    return sample.ask("query ($n: String!) { searchContributors(query: $n) { nodes { id } } }", n=name)["nodes"][0][
        "id"
    ]


def click(page, id, selector=".box"):
    """With the mouse, on the canvas."""
    x, y = page.evaluate(
        """([id, selector]) => {
          const canvas = document.getElementById("canvas");
          const { x, y } = canvas._cyreg.cy.nodes(`${selector}[box = "${id}"]`).renderedPosition();
          return [x + canvas.getBoundingClientRect().x, y + canvas.getBoundingClientRect().y];
        }""",
        [id, selector],
    )
    page.mouse.click(x, y)


def assert_legible(boxes):
    for box in boxes.values():
        text, slack = box["text"], 4  # Cytoscape pads a label's bounds
        assert box["left"] < text["x1"] and text["x2"] < box["right"], box
        assert box["top"] - slack < text["y1"] and text["y2"] < box["bottom"] + slack, box
    for a, b in itertools.combinations(boxes.values(), 2):
        assert min(a["right"], b["right"]) < max(a["left"], b["left"]) or (
            min(a["bottom"], b["bottom"]) < max(a["top"], b["top"])
        ), (a, b)


def links_among(sample, boxes):
    return sample.ask("query ($ids: [ID!]!) { subgraph(ids: $ids) { links { kind start end } } }", ids=[*boxes])[
        "links"
    ]


def assert_sources_above(sample, boxes):
    derivations = [link for link in links_among(sample, boxes) if link["kind"] == "DERIVED_FROM"]
    assert all(boxes[link["end"]]["top"] < boxes[link["start"]]["top"] for link in derivations)
    return len(derivations)


def test_an_expanded_view_survives_a_reload_and_back_undoes_it(page, song):
    page.goto(f"/works/{song['id']}")
    page.get_by_role("link", name="Explore in the graph").click()
    first = drawn(page)
    assert {"Winterreise", "Lindenbaum", "Lindenbaum; arr.", "Schubert, Franz"} <= set(titles(first))
    assert "Gute Nacht" not in titles(first)

    click(page, song["parent"]["id"], ".toggle")
    expanded = drawn(page)
    assert "Gute Nacht" in titles(expanded)
    page.reload()
    assert drawn(page) == expanded
    expect(page.locator("#details h3")).to_have_text("Winterreise")
    page.go_back()
    expect(page.locator("#outline")).not_to_contain_text("Gute Nacht")
    assert drawn(page) == first


def test_a_click_gives_details_and_tells_other_scripts(page, sample, song):
    page.goto(f"/graph?focus={song['id']}")
    arrangement = next(id for id, box in drawn(page).items() if box["title"] == "Lindenbaum; arr.")
    page.evaluate("document.addEventListener('graph:select', ({ detail }) => window.selected = detail.node.id)")
    click(page, arrangement)
    expect(page.locator("#details")).to_contain_text("Liszt, Franz (arranger)")
    assert page.evaluate("window.selected") == arrangement

    new = sample.create("Fantasy on a linden tree")
    sample.mutate("linkDerivative", source=song["id"], derivative=new)
    page.dispatch_event("#graph", "graph:refresh")
    assert new in drawn(page)
    sample.mutate("unlinkDerivative", source=song["id"], derivative=new)


def test_the_outline_expands_and_collapses_by_keyboard(page, song):
    page.goto(f"/graph?focus={song['id']}")
    first = drawn(page)
    assert page.locator("#outline [data-id]").count() == len(first)
    expect(page.locator("#outline")).to_contain_text("derived from Winterreise. Lindenbaum")
    page.get_by_role("button", name="Expand Winterreise", exact=True).press("Enter")
    assert len(drawn(page)) > len(first) + 20
    expect(page.get_by_role("button", name="Collapse Winterreise", exact=True)).to_be_focused()
    page.keyboard.press("Enter")
    assert drawn(page) == first


def test_filters_are_part_of_the_view(page, song):
    page.goto(f"/graph?focus={song['id']}")
    first = set(titles(drawn(page)))
    page.get_by_label("Source to derivative").uncheck()
    page.get_by_label("Person or group").uncheck()
    page.reload()
    assert {"Lindenbaum; arr.", "Schubert, Franz"} <= first - set(titles(drawn(page))) and song["id"] in drawn(page)
    expect(page.get_by_label("Person or group")).not_to_be_checked()


def test_every_family_has_sources_above_and_parts_in_order(page, sample):
    derivations = 0
    for family in sample.ask(
        "{ richestFamilies(first: 8) { workCount head { id parts(first: 50) { nodes { id } } } } }"
    ):
        page.goto(f"/graph?family={family['head']['id']}")
        boxes = drawn(page)
        assert len(boxes) == family["workCount"]
        assert_legible(boxes)
        derivations += assert_sources_above(sample, boxes)
        tops = [boxes[work["id"]]["top"] for work in (family["head"], *family["head"]["parts"]["nodes"])]
        assert tops == sorted(tops)
    assert derivations > 15


@pytest.mark.parametrize("name", ["liszt", "bernstein", "paganini"])
def test_nothing_overlaps_however_a_view_is_expanded(page, sample, name):
    page.goto(f"/graph?focus={person(sample, name)}")
    choose = random.Random(name)
    for _ in range(8):
        drawn(page)
        expandable = page.locator("#outline").get_by_role("button", name="Expand")
        if count := expandable.count():
            expandable.nth(choose.randrange(count)).dispatch_event("click")
    boxes = drawn(page)
    assert len(boxes) > 8
    assert_legible(boxes)
    assert_sources_above(sample, boxes)


def test_the_shortest_connection(page, sample):
    page.goto(f"/graph?focus={person(sample, 'paganini')}")
    drawn(page)
    page.get_by_label("Find the shortest connection to").fill("schubert fr")
    page.get_by_role("option", name="Schubert, Franz 1797").click()
    expect(page.locator("#status")).to_contain_text("Connected in")
    boxes = drawn(page)
    assert {"Paganini, Nicolò", "Liszt, Franz", "Schubert, Franz"} <= set(titles(boxes))
    assert_legible(boxes)
    page.get_by_label("Creator", exact=True).uncheck()
    expect(page.locator("#status")).to_contain_text("Nothing connects them")


def test_a_prolific_composer_opens_a_page_at_a_time(page, sample):
    made = 'mutation { createContributor(input: {name: "Prolific"}) { contributor { id } } }'
    composer = sample.ask(made)["contributor"]["id"]
    cantatas = [f"Cantata {number:04}" for number in range(2_000)]
    works = [{"title": title, "creators": [Contribution(composer, "composer")]} for title in cantatas]
    sample.store.write("Tester", "Create", lambda unit: [creating.create_work(unit, work) for work in works])
    page.goto(f"/graph?focus={composer}")
    boxes = drawn(page)
    assert titles(boxes) == ["Prolific", *cantatas[:12], "Show 12 more"]
    assert "Works: 2,000 in all" in [box["caption"] for box in boxes.values()]
    page.get_by_role("button", name="Show 12 more").click()
    assert titles(drawn(page)) == ["Prolific", *cantatas[:24], "Show 12 more"]

    page.goto(f"/graph?focus={composer}&show={composer}.CREATED_BY.IN-99999")
    expect(page.locator("#status")).to_contain_text("500 records, 499 links. A view holds no more")


def test_catalogue_text_stays_text_in_labels_and_saved_files(page, sample):
    texts = ["=SUM(A1)", '<img src=x onerror="alert(1)">, & "co"', "@x", "W" * 300, "交響曲第九番" * 20]
    source, *derivatives = map(sample.create, texts)
    for derivative in derivatives:
        sample.mutate("linkDerivative", source=source, derivative=derivative)
    page.goto(f"/graph?family={source}")
    boxes = drawn(page)
    assert_legible(boxes)
    assert set(texts[:3]) <= set(titles(boxes))
    assert set(page.locator("#outline .pick").all_text_contents()) == set(texts)

    def saved(button):
        with page.expect_download() as download:
            page.get_by_role("button", name=button).click()
        return download.value.path()

    def rows(button):
        with saved(button).open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    assert {row["label"] for row in rows("Records CSV")} == {"'=SUM(A1)", texts[1], "'@x", *texts[3:]}
    links = {(row["source"], row["kind"], row["target_label"]) for row in rows("Links CSV")}
    assert links == {(derivative, "DERIVED_FROM", "'=SUM(A1)") for derivative in derivatives}
    graphml, names = etree.parse(saved("GraphML")), {"g": "http://graphml.graphdrawing.org/xmlns"}
    assert set(graphml.xpath("//g:node/g:data[@key='label']/text()", namespaces=names)) == set(texts)
    assert graphml.xpath("//g:edge/@target", namespaces=names) == [source] * len(derivatives)
    image = saved("Image").read_bytes()
    assert image.startswith(b"\x89PNG") and len(image) > 10_000


def test_a_mangled_address_still_opens(page, song):
    page.goto(f"/graph?focus={song['id']}&open=x,,%00&show=a-b,-,{song['id']}.NO.IN-3&size=-1&hide=x&selected=%22")
    assert song["id"] in drawn(page)


def test_the_browser_knows_every_kind_of_link(page, song):
    page.goto(f"/graph?focus={song['id']}")
    script = page.locator("script[src$='graph/main.js']").get_attribute("src").replace("main", "vocabulary")
    stored = {field.link_type for kind in NODE_TYPES for field in LINK_FIELDS[kind]}
    assert set(page.evaluate("async (script) => (await import(script)).KIND_NAMES", script)) == set(LinkKind) == stored


def test_it_works_under_a_path_prefix(chromium, sample):
    mounted = Starlette(routes=[Mount("/music", create_app(sample.store, sample.settings))])
    with served(mounted) as outer, watched(chromium, outer) as page:
        page.goto("/music/")
        page.get_by_role("link", name="See the family of Winterreise").click()
        assert "Lindenbaum" in titles(drawn(page))
        page.locator("#details").get_by_role("link", name="Winterreise").click()
        expect(page.get_by_role("heading", level=1)).to_have_text("Winterreise")
