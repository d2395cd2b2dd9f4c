"""Each field of Work and each plain link, through the form, the store and the history. A new row is tried too."""

import pytest
from lxml import html
from starlette.testclient import TestClient

from opusgraph.graph.accounts import users
from opusgraph.music.years import Years
from opusgraph.schema.access import Role
from opusgraph.schema.claims import Backed, NameClaim, Rank, WorkClaim, digest_of
from opusgraph.schema.entities import Contributor, Work
from opusgraph.schema.fields import FIELDS, Shape, api_name
from opusgraph.schema.links import PLAIN_FIELDS, PLAIN_LINKS
from opusgraph.schema.rules.edits import effective
from opusgraph.web.app import create_app
from support.editor import Editor

TYPED = {
    Shape.TITLE: "Abendlied",
    Shape.TEXT: "Some words",
    Shape.TEXTS: "Other words",
    Shape.KEY: "C minor",
    Shape.URLS: "https://example.org/1",
    Shape.YEAR: "1824",
    Shape.YEARS: "1823-1824",
    Shape.SECONDS: "90",
}
RANGE = "{ earliest latest }"


@pytest.fixture(scope="module")
def app(engine):
    return create_app(engine.store, engine.settings)


@pytest.fixture
def editor(catalogue):
    return Editor(catalogue)


@pytest.fixture
def client(app, catalogue):
    users.create_account(catalogue.store, "Cataloguer", Role.EDITOR, None)
    client = TestClient(app, headers={"Accept": "text/html"})
    client.get(users.sign_in_path(catalogue.store, "Cataloguer"))
    return client


def form_at(client, path, control):
    return next(form for form in html.fromstring(client.get(path).text).forms if control in form.inputs)


def submit(client, path, control, **typed):
    return client.post(path, data=dict(form_at(client, path, control).form_values()) | typed)


def test_a_name_has_one_shape_in_all_types_since_its_check_goes_by_the_name():
    shapes = {(field.name, field.shape) for some in FIELDS.values() for field in some}
    assert len(shapes) == len(dict(shapes))


@pytest.mark.parametrize(("kind", "claim", "links"), [(Work, WorkClaim, PLAIN_FIELDS), (Contributor, NameClaim, ())])
def test_a_record_can_claim_whatever_the_tables_have(kind, claim, links):
    names = {*(field.name for field in FIELDS[kind]), *links} - {"status"}
    assert names <= set(kind.__struct_fields__) & set(claim.__struct_fields__)


def test_each_field_goes_from_the_form_to_the_store_and_the_history(editor, client):
    work = editor.create("Work", title="Lied")
    typed = {api_name(field.name): TYPED[field.shape] for field in FIELDS[Work] if field.shape in TYPED}
    saved = submit(client, f"/edit/{work}", "title", **typed)
    assert saved.status_code == 200 and all(text in saved.text for text in typed.values())
    shown = form_at(client, f"/edit/{work}", "title").fields
    assert {name: shown[name] for name in typed} == typed
    history = editor.read("Work", work, "history(first: 1) { nodes { differences { field after } } }")["history"]
    assert {one["field"]: one["after"][0] for one in history["nodes"][0]["differences"]} == typed


@pytest.mark.parametrize("link", PLAIN_LINKS, ids=lambda link: link.link_type)
def test_each_plain_link_is_made_shown_merged_and_cut(editor, client, link):
    start, end, heir = (editor.create("Work", title=title) for title in ("Start", "End", "Heir"))
    this, other = link.arguments
    assert submit(client, f"/edit/{start}/links", "relation", relation=other, other=end).status_code == 200
    editor.do("mergeWorks", keep=heir, remove=end)
    for work, side, title in ((start, link.outward, "Heir"), (heir, link.inward or link.outward, "Start")):
        page = html.fromstring(client.get(f"/works/{work}").text)
        assert title in page.xpath(f"string(//h2[@id='{side.anchor}']/following-sibling::ul[1])")
        assert side.heading in client.get(f"/edit/{work}/links").text
    assert editor.refused(f"link{link.noun}", **{this: start, other: start})["fields"] == [other]
    editor.do(f"unlink{link.noun}", **{this: start, other: heir})
    linked = f"linked: {api_name(link.field)} {{ totalCount }}"
    assert editor.read("Work", start, linked)["linked"]["totalCount"] == 0
    editor.undo()
    assert editor.read("Work", start, linked)["linked"]["totalCount"] == 1


def test_a_date_of_composition_is_checked_and_can_be_emptied(editor, client):
    work = editor.create("Work", title="Suite", composed={"latest": 1720})
    assert editor.read("Work", work, f"composed {RANGE}")["composed"] == {"earliest": None, "latest": 1720}
    for wrong in ({"earliest": 1830, "latest": 1820}, {"earliest": 18240}, {"latest": 0}):
        assert editor.refused("createWork", input={"title": "Suite", "composed": wrong})["fields"] == ["composed"]
    refused = submit(client, f"/edit/{work}", "title", composed="long ago")
    assert refused.status_code == 400 and "“long ago” is no year" in refused.text
    submit(client, f"/edit/{work}", "title", composed="ca. 1720")
    assert editor.read("Work", work, f"composed {RANGE}")["composed"] == {"earliest": 1715, "latest": 1725}
    editor.update("Work", work, composed=None)
    assert editor.read("Work", work, f"composed {RANGE}")["composed"] is None


def test_the_date_of_the_best_claim_wins_in_any_order():
    dated = [(Rank.HEADING, 1824), (Rank.HEADING, 1823), (Rank.TRANSCRIBED, 1800)]
    claims = [WorkClaim(rank=rank, title="Lied", composed=Years(year, year)) for rank, year in dated]
    backed = tuple(Backed(digest_of(claim), claim) for claim in (WorkClaim(rank=Rank.AUTHORITY, title="Lied"), *claims))
    assert len({one.digest for one in backed}) == 4
    assert {effective(Work(id="w1", claims=some)).composed for some in (backed, backed[::-1])} == {Years(1823, 1823)}


def test_a_persons_years_follow_their_dates(editor):
    person, asked = (
        editor.create("Contributor", name="Willaert, Adrian", dates="ca. 1490-1562"),
        f"born {RANGE} died {RANGE}",
    )
    assert editor.read("Contributor", person, asked) == {
        "born": {"earliest": 1485, "latest": 1495},
        "died": {"earliest": 1562, "latest": 1562},
    }
    editor.update("Contributor", person, kind="MEETING")
    assert editor.read("Contributor", person, asked) == {"born": None, "died": None}
