"""The slips of a hurried cataloguer with two tabs, in a real browser. None may lose or overwrite anything."""

import re

import pytest
from playwright.sync_api import expect

from opusgraph import __version__
from opusgraph.graph.accounts import tokens, users
from opusgraph.loaders.pipeline import LoadOptions, reload
from opusgraph.loaders.report import Report
from support import record
from support.browser import chromium, violations  # noqa: F401
from support.cataloguer import address, follow, page, press, refused  # noqa: F401
from support.editor import Editor, close_call

# ruff: noqa: F811 - fixtures are imported

PASSWORD = "a long password"


@pytest.fixture
def colleague(catalogue):
    return Editor(catalogue)


def sections(colleague, work):
    return [
        (one["label"], bool(one["work"]))
        for one in colleague.read("Work", work, "structure { label work { id } }")["structure"]
    ]


def saved(page):
    expect(page.get_by_role("status")).to_contain_text("Saved")


def test_two_editors_of_one_structure_keep_both_their_sections(page, catalogue, colleague):
    work, other_tab = catalogue.create("Suite", sections=["Prélude"]), page.context.new_page()
    for tab, label in ((page, "Gigue"), (other_tab, "Allemande")):
        tab.goto(f"/edit/{work}/structure")
        tab.get_by_label("Label").last.fill(label)
    press(other_tab, "Save the structure")
    saved(other_tab)
    press(page, "Save the structure")
    refused(page, 409)
    expect(page.locator(".line", has_text="Added meanwhile").get_by_label("Label")).to_have_value("Allemande")
    press(page, "Save the structure")
    saved(page)
    assert [label for label, _ in sections(colleague, work)] == ["Prélude", "Allemande", "Gigue"]


@pytest.mark.parametrize("button", ["Save", "Delete this work"])
def test_a_form_does_not_follow_a_merge(page, catalogue, colleague, button):
    gone, kept = catalogue.create("Notturno"), catalogue.create("Nocturne")
    colleague.update("Work", kept, type="piece")
    colleague.update("Work", gone, type="piece")  # so that its version would pass for the other's
    page.goto(f"/edit/{gone}")
    page.get_by_label("Title", exact=True).fill("Night piece")
    colleague.do("mergeWorks", keep=kept, remove=gone)
    for again in (button, "Send it again"):
        with page.expect_navigation():
            press(page, again)
        expect(refused(page, 409, again != button)).to_contain_text(re.compile("merged into “Nocturne”.*by Tester"))
        expect(page.locator("main")).to_contain_text("Night piece")
    assert catalogue.work(kept)["title"] == "Nocturne"


def test_a_merge_is_of_the_two_that_were_compared_and_keeps_the_one_above_its_button(page, catalogue, colleague):
    first, second, third = map(catalogue.create, ("Valse", "Walzer", "Polka"))
    page.goto(f"/edit/{first}/merge?other={second}")
    colleague.do("mergeWorks", keep=third, remove=second)
    page.locator(".sides button").first.click()
    expect(refused(page, 409)).to_contain_text("merged into “Polka”")
    assert catalogue.work(third)["id"] == third
    page.locator(".sides > div", has=page.get_by_role("heading", name="Polka")).get_by_role(
        "button", name="keeping “Polka”"
    ).click()
    expect(page.get_by_role("status")).to_contain_text("“Valse” into “Polka”")
    assert catalogue.work(first)["id"] == third


def test_typing_in_a_structure_outlasts_a_new_part_an_ended_sign_in_and_a_deletion(page, catalogue, colleague):
    work = catalogue.create("Suite", sections=["Prélude"])
    page.goto(f"/edit/{work}/structure")
    page.get_by_label("Label").last.fill("Courante")
    press(page, "Make it a work: Prélude")
    saved(page)
    assert sections(colleague, work) == [("Prélude", True), ("Courante", False)]

    page.get_by_label("Label").last.fill("Sarabande")
    users.change_account(catalogue.store, "Cataloguer", password=PASSWORD)  # which ends every sign-in
    press(page, "Save the structure")
    refused(page, 401)
    page.get_by_label("Name").fill("Cataloguer")
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")
    expect(page.locator(".typed")).to_contain_text("Sarabande")
    press(page, "Send it again")
    saved(page)
    assert sections(colleague, work)[-1] == ("Sarabande", False)

    page.goto(f"/edit/{(brief := catalogue.create('Air'))}/structure")
    page.get_by_label("Label").last.fill("Da capo")
    colleague.do("deleteWork", id=brief)
    press(page, "Save the structure")
    expect(refused(page, 410)).to_contain_text("deleted")
    expect(page.locator(".typed")).to_contain_text("Da capo")


def test_a_double_click_and_a_reload_act_once(page, catalogue):
    page.goto("/new/work")
    page.get_by_label("Title", exact=True).fill("Once")
    page.evaluate("""() => {
      const create = document.querySelector(".describing .primary");
      const body = new URLSearchParams(new FormData(create.form));
      fetch(create.form.action, { method: "POST", body, keepalive: true, redirect: "manual" });
      create.click();
    }""")  # two real clicks may be too close for the first request to leave the browser
    saved(page)
    assert catalogue.count("works") == 1

    page.goto("/admin")
    page.get_by_label("Holder").fill("Script")
    press(page, "Create the token")
    secret = page.locator(".secret").inner_text()
    page.reload()
    with catalogue.store.read() as reader:
        assert len(tokens.bearer_tokens(reader)) == 1 and tokens.authenticate(reader, secret)


def test_a_form_speaks_in_its_own_words_and_takes_no_unknown_role(page, catalogue, colleague):
    person, work = colleague.create("Contributor", name="Haskil, Clara"), catalogue.create("Sonata")
    holding = colleague.create("Instantiation", work=work, container=colleague.create("Container", title="Disc"))
    page.goto(f"/edit/{holding}")
    expect(page.locator("footer")).to_contain_text(f"opusgraph {__version__}")
    page.get_by_label("Duration").fill("15:32")
    page.get_by_label("Person or group").fill(person)
    page.get_by_label("Role").first.fill("perfromer")
    press(page, "Save")
    expect(refused(page, 400, audit=False)).to_contain_text("Did you mean “performer”")
    with page.expect_navigation():
        page.get_by_label("Role").first.fill("")
        press(page, "Save")
    expect(refused(page, 400, audit=False)).to_have_text("“Performers, row 1, Role” cannot be blank.")
    page.get_by_label("Role").first.fill("performer")
    press(page, "Save")
    saved(page)
    found = colleague.read("Instantiation", holding, "duration performers { role }")
    assert found == {"duration": 932, "performers": [{"role": "performer"}]}


def test_a_merge_can_be_undone_after_a_reload(page, catalogue):
    names = ("Tchaikovsky, Peter", "Someone, Else")
    catalogue.load(
        *(
            record(str(n), f"100 1#$a{name}\n240 10$aOpus {'ab'[n]}\n505 0#$aFirst -- Second")
            for n, name in enumerate(names)
        )
    )
    first, second = (catalogue.works_on(number)[0]["creators"][0]["contributor"]["id"] for number in "01")
    page.goto(f"/edit/{first}/merge?other={second}")
    page.locator(".sides button").first.click()
    saved(page)
    reload(catalogue.store, Report(), LoadOptions())
    press(page, "Undo")
    expect(page.get_by_role("status")).to_have_text("Undone.")
    assert catalogue.works_on("1")[0]["creators"][0]["contributor"]["id"] == second


def test_unloading_asks_first_and_the_rows_of_a_split_differ(page, catalogue):
    heading = "100 1#$aSchubert, Franz.\n240 10$aStändchen\n245 10$aStändchen"
    catalogue.load(*(record(n, f"{heading}\n264 #1$b{house}") for n, house in (("1", "Peters"), ("2", "Henle"))))
    page.goto(f"/edit/{catalogue.work_on('1')['id']}/split")
    expect(page.get_by_label(re.compile("Ständchen.*Henle.*record 2", re.S))).to_have_count(1)
    page.goto("/edit")
    page.get_by_label("Source").select_option("local")
    press(page, "Unload…")
    expect(page.get_by_role("heading", level=1)).to_have_text("Unload all 2 records of “local”?")
    assert violations(page) == []
    follow(page, "Cancel")
    assert catalogue.count("containers") == 2


def test_the_review_queue_stays_on_a_refused_pair_and_reopens_a_decided_one(page, catalogue, colleague):
    catalogue.load(record("1", "100 1#$aField, John.\n240 10$aMidi\n031 ##$a1$b1$c1$gG-2$o4/4$p'4CDEF/$2pe"))
    midi, (noon, valse, walzer) = catalogue.work_on("1")["id"], map(catalogue.create, ("Noon", "Valse", "Walzer"))
    close_call(catalogue, midi, noon, 0.9)
    second = close_call(catalogue, valse, walzer, 0.6)
    page.route(
        "**/engravings/**",
        lambda route: route.fulfill(content_type="image/svg+xml", body="<svg xmlns='http://www.w3.org/2000/svg'/>"),
    )
    page.goto("/review")
    cards = page.get_by_role("article")
    expect(cards.first.get_by_role("img")).to_have_attribute("src", f"/engravings/{midi}/1.svg")
    colleague.update("Work", valse, key="A minor")
    page.keyboard.type("jy")
    refused(page, 409)
    expect(cards.last).to_be_focused()

    colleague.do("rejectSuggestion", id=second)
    with page.expect_navigation():
        page.keyboard.press("y")
    expect(refused(page, 409, audit=False)).to_be_focused()
    before = catalogue.sequence()
    page.keyboard.press("y")
    follow(page, "Rejected")
    assert catalogue.sequence() == before
    press(page, "Reopen")
    follow(page, "Waiting")
    expect(cards).to_have_count(2)
    colleague.do("acceptSuggestion", id=second)
    follow(page, "Accepted")
    expect(cards).to_contain_text("“Valse” into “Walzer”")
    press(page, "Undo, and reopen")
    expect(page.get_by_role("status")).to_have_text("Undone.")
    assert catalogue.count("reviewQueue") == 2
