"""A cataloguer's day, in a real browser."""

import re

from playwright.sync_api import expect

from support import record
from support.browser import NARROW, chromium, drawn, violations  # noqa: F401
from support.cataloguer import address, follow, link, page, pick, press, refused  # noqa: F401
from support.editor import close_call

# ruff: noqa: F811 - fixtures are imported


def test_signing_in_linking_a_refused_loop_merging_and_undoing(page, catalogue):
    caprice, study, twin = map(catalogue.create, ("Caprice", "Étude", "Capriccio"))
    page.goto(f"/works/{study}")
    page.get_by_text("Link to another work").click()
    link(page, "is derived from", "caprice", "Caprice")
    expect(page.get_by_role("status")).to_contain_text("Saved")
    assert [one["id"] for one in catalogue.work(study)["sources"]["nodes"]] == [caprice] and violations(page) == []

    page.get_by_text("Link to another work").click()
    link(page, "is a source of", "caprice", "Caprice")
    loop = refused(page, 409).get_by_role("list", name="The loop").get_by_role("listitem")
    expect(loop).to_have_text(["Caprice", "Étude", "Caprice, again"])
    expect(page.get_by_label("Other work")).to_have_value(f"Caprice [{caprice}]")

    page.goto(f"/works/{caprice}")
    follow(page, "Merge")
    pick(page, "The same work under another heading", "capriccio", "Capriccio")
    press(page, "Compare")
    expect(page.locator(".side")).to_have_count(2)
    assert violations(page) == []
    press(page, "Merge, keeping “Capriccio”")
    expect(page.get_by_role("heading", level=1)).to_have_text("Capriccio")
    assert catalogue.work(caprice)["id"] == twin and catalogue.work(twin)["derivatives"]["totalCount"] == 1
    press(page, "Undo")
    expect(page.get_by_role("status")).to_have_text("Undone.")
    assert catalogue.work(caprice)["id"] == caprice and catalogue.work(twin)["derivatives"]["totalCount"] == 0
    follow(page, "History")
    expect(page.locator("main .entries > li")).to_have_count(3)
    assert violations(page) == []


def test_linking_in_the_graph_browser(page, catalogue):
    opera, aria = catalogue.create("Siegfried"), catalogue.create("Nothung")
    page.goto(f"/graph?focus={aria}")
    assert list(drawn(page)) == [aria]
    page.get_by_text("Change this work’s links").click()
    link(page, "is part of", "siegfried", "Siegfried")
    expect(page.locator("#linking li")).to_contain_text("is part of Siegfried")
    assert opera in drawn(page)
    link(page, "has the part", "siegfried", "Siegfried")
    expect(page.get_by_role("list", name="The loop").get_by_role("listitem")).to_have_count(3)
    assert violations(page) == []
    press(page, "Unlink Siegfried")
    expect(page.locator("#linking .entries li")).to_have_count(0)
    assert catalogue.work(aria)["parent"] is None


def test_a_form_keeps_what_was_typed_through_a_mistake_and_a_conflict(page, catalogue):
    catalogue.load(record("1", "100 1#$aSchubert, Franz.\n240 10$aForelle"))
    work = catalogue.work_on("1")["id"]
    page.goto(f"/edit/{work}")
    page.get_by_label("Title", exact=True).fill("Die <Forelle>")
    page.get_by_label("Key").fill("H flat sharp")
    pick(page, "Person or group", "schubert", "Schubert, Franz")
    page.get_by_label("Role").last.fill("lyricist")
    press(page, "Save")
    refused(page, 400)
    expect(page.get_by_label("Key")).to_have_attribute("aria-invalid", "true")
    expect(page.get_by_label("Title", exact=True)).to_have_value("Die <Forelle>")

    change = 'mutation { updateWork(id: "%s", version: 1, input: {title: "Trout", type: "song"}) { problem { code } } }'
    assert catalogue.ask(change % work)["problem"] is None
    page.get_by_label("Key").fill("Des-Dur")
    press(page, "Save")
    expect(refused(page, 409)).to_contain_text("Tester")
    expect(page.get_by_text("Meanwhile this became: Trout")).to_be_visible()
    press(page, "Save")
    expect(page.get_by_role("heading", level=1)).to_have_text("Die <Forelle>")
    saved = catalogue.work(work)
    assert (saved["key"], saved["type"]) == ("D-flat major", "song")
    assert [one["role"] for one in saved["creators"]] == ["composer", "lyricist"]
    follow(page, "Edit")
    press(page, "Delete this work")
    expect(refused(page, 409).get_by_role("listitem")).to_contain_text("on")


def test_making_each_kind_of_record_and_a_structure(page, catalogue):
    def create(**typed):
        for label, value in typed.items():
            page.locator("main").get_by_label(re.compile(f"^{label.replace('_', ' ')}")).first.fill(value)
        assert violations(page) == []
        page.set_viewport_size(NARROW)
        assert page.evaluate("document.documentElement.scrollWidth") == NARROW["width"]
        press(page, "Create")
        expect(page.get_by_role("status")).to_contain_text("Saved")
        return re.search(r"/(\w+)\?", page.url)[1]

    made = {}
    for kind, typed in (
        ("contributor", {"Name": "Field, John"}),
        ("work", {"Title": "Suite"}),
        ("item", {"Title": "Album"}),
    ):
        page.goto(f"/new/{kind}")
        made[kind] = create(**typed)
    follow(page, "Add a work")
    create(Work=made["work"], Person_or_group=f"/contributors/{made['contributor']}", Role="performer")
    page.goto(f"/new/file?in={made['item']}")
    create(Web_address="https://example.org/a.mp3")
    assert [catalogue.count(name) for name in ("works", "instantiations", "containers", "mediaFiles")] == [1] * 4

    page.goto(f"/edit/{made['work']}/structure")
    for label, level in (("Gigue", "1"), ("Menuet", "1"), ("Trio", "2")):
        page.get_by_label("Label").last.fill(label)
        page.get_by_label("Level").last.fill(level)
        press(page, "Add a section")
    for _ in range(2):
        page.locator(".line", has=page.locator("[name=label]")).nth(_).locator("[data-move=down]").click()
    press(page, "Save the structure")
    press(page, "Make it a work: Gigue")
    expect(page.get_by_role("link", name="Gigue")).to_be_visible()
    assert violations(page) == []
    query = "query ($id: ID!) { work(id: $id) { structure { label work { title } sections { label } } } }"
    assert catalogue.ask(query, id=made["work"])["structure"] == [
        {"label": "Menuet", "work": None, "sections": [{"label": "Trio"}]},
        {"label": "Gigue", "work": {"title": "Gigue"}, "sections": []},
    ]


def test_splitting_and_unloading(page, catalogue):
    catalogue.load(*(record(n, f"100 1#$aSchubert, Franz.\n240 10$aStändchen\n245 10$aEdition {n}") for n in "12"))
    page.goto(f"/edit/{catalogue.work_on('1')['id']}/split")
    page.get_by_label("Edition 2").check()
    page.get_by_label("Title of the new record").fill("Horch, horch")
    assert violations(page) == []
    press(page, "Split")
    expect(page.get_by_role("heading", level=1)).to_have_text("Horch, horch")
    assert catalogue.work_on("1")["title"] == "Ständchen"
    page.goto("/edit")
    page.get_by_label("Source").select_option("local")
    page.get_by_label("Control number").fill("1")
    press(page, "Unload…")
    press(page, "Unload")
    expect(page.get_by_role("status")).to_contain_text("Unloaded 1 record")
    assert catalogue.container("1") is None and violations(page) == []
    press(page, "Undo")
    expect(page.get_by_role("status")).to_have_text("Undone.")
    assert catalogue.container("1")
    page.goto("/admin")
    assert violations(page) == []


def test_the_review_queue_is_worked_by_keyboard(page, catalogue):
    first, second, third, fourth = map(catalogue.create, ("Nocturne", "Notturno", "Valse", "Walzer"))

    close_call(catalogue, third, fourth, 0.6)
    close_call(catalogue, first, second, 0.8)
    page.goto("/review")
    cards = page.get_by_role("article")
    expect(cards).to_have_text(
        [re.compile(r"80%.*Nocturne.*Notturno.*\+2.5 title: the titles", re.S), re.compile("Valse")]
    )
    expect(cards.first).to_be_focused()
    assert violations(page) == []
    for keys, left in (("jn", 1), ("y", 0), ("u", 1)):
        page.wait_for_load_state()
        for key in keys:
            page.keyboard.press(key)
        expect(cards).to_have_count(left)
        assert (catalogue.work(first)["id"] == second) == (keys == "y")
    follow(page, "Rejected")
    expect(cards).to_contain_text("Rejected by Cataloguer")
