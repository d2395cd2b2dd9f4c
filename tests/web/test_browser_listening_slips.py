"""The player, its lists and its access, used in a hurry and in two tabs."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from opusgraph.graph.accounts import users
from opusgraph.loaders.media import demo
from opusgraph.media.attaching import set_access
from opusgraph.schema.access import Role
from opusgraph.schema.files import Access
from support import record
from support.browser import NARROW, chromium, violations  # noqa: F401
from support.cataloguer import address  # noqa: F401
from support.editor import Editor
from support.files import attach, deliver, image, sound
from support.listener import button, drag, medley, page, sign_in, songs, until  # noqa: F401

# ruff: noqa: F811 - fixtures are imported

SUITE = "100 1#$aGrieg, Edvard.\n240 10$aFra Holbergs tid\n245 10$aHolberg suite"
THEME = Path(demo.__file__).with_suffix(".krn").read_text(encoding="utf-8")
OPENING = THEME[: THEME.index("=3")] + "*-\t*-\t*-\n"
SAVE = """mutation ($id: ID, $version: Int, $clips: [ClipInput!]!) {
  saveClips(id: $id, version: $version, kind: PLAYLIST, title: "Exam", clips: $clips) { id version clips { label } }
}"""


def link(page, name):
    return page.get_by_role("link", name=name, exact=True)


def mark(page, section, edge):
    page.locator("#binder [name=section]").select_option(label=section)
    with page.expect_response(lambda answer: "updateInstantiation" in (answer.request.post_data or "")):
        button(page, f"{edge} here").click()


def test_marks_go_on_the_file_last_used_and_a_section_takes_in_the_files_between(page, catalogue):
    catalogue.load(record("1", SUITE, kind="j"))
    scans = {f"p{number}.png": image(width=300 + number) for number in (1, 2, 3)}
    attach(catalogue, catalogue.container("1")["id"], scans | {"take.wav": sound(seconds=12)})
    (holding,), editor = catalogue.holdings("1"), Editor(catalogue)
    editor.do("setStructure", work=holding["work"]["id"], sections=[{"label": "Air"}, {"label": "Gigue"}])
    sign_in(page, catalogue, Role.EDITOR)
    page.goto(f"/works/{holding['work']['id']}")
    link(page, "Listen").click()
    expect(button(page, "Play")).to_be_visible()  # although its first file is a scan
    page.get_by_text("Say where the works lie").click()
    link(page, "Page images").click()
    mark(page, "Gigue", "Starts")
    page.locator("#page").select_option(index=2)
    mark(page, "Gigue", "Ends")
    drag(page, 0.54, 0.54)
    mark(page, "Gigue", "Starts")
    drag(page, 0.12, 0.12)
    mark(page, "Air", "Starts")
    expect(page.locator("#binder li", has_text="Gigue").locator(".soft")).to_have_text(
        ["p1, p. 1–end", "p2, start–end", "p3, start–p. 1", "take, 0:06–end"]
    )
    page.reload()
    expect(page.locator("#contents [data-kind=SECTION]")).to_have_text(["Air", "Gigue"])


def test_an_encoded_score_is_bound_in_the_player(page, catalogue, songs):
    attach(catalogue, songs, {"tunes.abc": b"X:1\nT:A\nL:1/4\nK:C\nCDEF|\n\nX:2\nT:B\nL:1/4\nK:C\nGABc|\n"})
    sign_in(page, catalogue, Role.EDITOR)
    page.goto(f"/play/{songs}")
    page.get_by_text("Say where the works lie").click()
    page.locator("#binder [name=instantiation]").select_option(label="Camptown races")
    page.get_by_label("Piece").fill("2")
    mark(page, "The whole work", "Starts")
    expect(page.locator("#binder li .soft")).to_have_text(["tunes, piece 2–piece 2"])


def test_the_score_that_fits_follows_and_follows_again_after_the_scans(page, catalogue):
    catalogue.load(record("1", SUITE, kind="j"), record("2", SUITE))
    disc = catalogue.container("1")["id"]
    times = "start;measure\n" + "".join(f"{number - 1};{number}\n" for number in range(1, 7))
    assert deliver(catalogue, disc, {"take.wav": sound(seconds=12), "take.measures.csv": times}) == []
    attach(catalogue, disc, {"booklet.png": image()})
    attach(catalogue, catalogue.container("2")["id"], {"a-opening.krn": OPENING.encode(), "b.krn": THEME.encode()})
    sign_in(page, catalogue)
    page.set_viewport_size(NARROW)
    page.goto(f"/play/{disc}")
    marked = page.locator(".measure.current:visible")
    expect(marked).to_have_attribute("data-n", "1")
    page.evaluate("document.querySelector('audio').currentTime = 4.5")
    expect(marked).to_have_attribute("data-n", "5")
    link(page, "Page images").click()
    expect(page.locator("#viewer")).to_be_visible()
    link(page, "IIIF").scroll_into_view_if_needed()
    expect(button(page, "Play")).to_be_in_viewport()
    button(page, "Play").click()
    expect(marked).to_have_attribute("data-n", "6")


def collect(page, first, last):
    drag(page, first, last)
    page.get_by_label("Playlist", exact=True).fill("Exam")
    button(page, "Add the selection, or this track").click()
    expect(page.get_by_role("status")).to_have_text("Added to “Exam”.")


def test_two_tabs_lose_no_span_or_clip_and_removing_asks_first(page, catalogue, medley):
    sign_in(page, catalogue)
    other = page.context.new_page()
    for tab in (page, other):
        tab.goto(f"/play/{medley}")
        tab.get_by_text("Bookmarks, playlists and form diagram").click()
    for count, (tab, start) in enumerate(((page, 0.1), (other, 0.4), (page, 0.7)), 1):
        drag(tab, start, start + 0.2)
        button(tab, "Add the selection to the diagram").click()
        expect(tab.locator("#diagram button")).to_have_count(count)
    button(page, "Bookmark this moment").dblclick()
    collect(page, 0.1, 0.2)
    link(page, "Saved").click()
    link(page, "Exam").click()
    page.get_by_text("Bookmarks, playlists and form diagram").click()
    collect(page, 0.3, 0.4)
    collect(other, 0.5, 0.6)
    page.get_by_role("button", name=re.compile("Move .* up")).click()
    expect(page.locator("#contents li")).to_have_count(3)

    link(page, "Saved").click()
    asked, removals = [], page.get_by_role("button", name="Remove")
    page.on("dialog", lambda dialog: asked.append(dialog.message) or (dialog.accept if asked[2:] else dialog.dismiss)())
    for place in (0, 1, 0):
        expect(removals).to_have_count(3)
        removals.nth(place).click()
    expect(removals).to_have_count(2)
    assert [question.split(" “")[0] for question in asked[:2]] == ["Remove the playlist", "Remove the bookmark"]


def test_a_list_has_a_version_and_keeps_the_clips_that_its_owner_cannot_see(catalogue, medley):
    kept, gone = attach(catalogue, medley, {"a.wav": sound(), "b.wav": sound(hertz=220)}).values()
    clips, editor = [{"media": gone, "label": "Gone"}, {"media": kept, "label": "Kept"}], Editor(catalogue)
    id = catalogue.ask(SAVE, clips=clips)["id"]
    editor.do("deleteMedia", id=gone)
    assert catalogue.ask(SAVE, id=id, version=1, clips=clips[1:])["version"] == 2
    (stale,) = catalogue.run(SAVE, id=id, version=1, clips=[]).response["errors"]
    assert stale["extensions"]["code"] == "CONFLICT"
    editor.do("undo", change=editor.change)
    assert catalogue.ask("{ clipLists { clips { label } } }") == [{"clips": [{"label": "Gone"}, {"label": "Kept"}]}]


def test_ticking_a_class_closes_the_item_and_its_reserves_go_with_it(page, catalogue, medley):
    for name in ("Choir", "Seminar"):
        users.create_group(catalogue.store, name)
    sign_in(page, catalogue, Role.ADMIN, "Librarian")
    page.goto(f"/play/{medley}")
    catalogue.store.write("Colleague", "Open", lambda unit: set_access(unit, medley, Access.PUBLIC, ["Choir"]))
    page.get_by_text("Who may use the files").click()
    page.get_by_label("Seminar").check()
    button(page, "Save the access").click()
    expect(page.get_by_role("status")).to_contain_text("Only Choir, Seminar, editors may")

    page.goto("/admin")
    page.get_by_label("Account name").fill("Student")
    button(page, "Create the account").click()
    page.locator("summary", has_text="Student reader").click()
    page.locator("details[open]").get_by_role("button", name="Remove the account").click()
    link(page, "Cancel").click()
    button(page, "Remove the group Seminar").click()
    button(page, "Remove the group").click()
    expect(page.locator("summary", has_text="Student")).to_be_visible()
    users.create_group(catalogue.store, "Seminar")
    editor = Editor(catalogue)
    assert editor.read("Container", medley, "access reserveGroups") == {"access": "RESERVE", "reserveGroups": ["Choir"]}


def test_a_student_resets_the_password_plays_a_reserve_and_signs_out(page, catalogue, medley):
    other_class, _ = (users.create_group(catalogue.store, name) for name in ("Choir", "Seminar"))
    catalogue.store.write("Tester", "Reserve", lambda unit: set_access(unit, medley, Access.RESERVE, ["Seminar"]))
    users.create_account(catalogue.store, "Student", Role.READER, "a forgotten password", ["Seminar"])
    page.goto(users.sign_in_path(catalogue.store, "Student"))
    for field in page.get_by_label("New password").all():
        field.fill("a remembered password")
    button(page, "Save the password").click()
    expect(page.get_by_label("Present password")).to_be_visible()
    assert users.verified_account(catalogue.store, "Student", "a remembered password")

    link(page, "Reserves").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Seminar")
    assert violations(page) == [] and page.request.get(f"/reserves/{other_class.id}").status == 403
    link(page, "Camptown races").click()
    until(page, "audio?.readyState > 2 && audio.currentTime == 12.5")
    (lease,) = (one["value"] for one in page.context.cookies() if one["name"] == "opusgraph_lease")
    (other := page.context.new_page()).goto("/account")
    button(other, "Sign out").click()
    expect(link(other, "Sign in")).to_be_visible()
    assert page.request.get(f"/files/{lease}/sound").status == 403
    button(page, "Play").click()
    expect(page.get_by_role("status")).to_have_text("Sign in to use this file.")
    until(page, "audio.paused")


def test_an_upload_that_is_cut_off_says_so_and_can_be_sent_again(page, catalogue, songs):
    sign_in(page, catalogue, Role.EDITOR)
    page.goto(f"/play/{songs}", wait_until="networkidle")
    page.route("**/uploads/**", lambda route: route.abort("connectionreset"), times=1)
    page.locator("input[type=file]").set_input_files({"name": "a.wav", "mimeType": "audio/wav", "buffer": sound()})
    button(page, "Upload").click()
    expect(page.locator("#uploaded")).to_contain_text("a.wav was cut off")
    assert "ERR_CONNECTION_RESET" in page.faults.pop()
    button(page, "Upload").click()
    expect(page.locator("#clock")).to_have_text("0:00 / 0:02")


@pytest.mark.parametrize(("code", "words"), [(3, "Check that speakers"), (2, "cannot be fetched")])
def test_sound_that_arrives_but_cannot_be_played_is_told_apart(page, catalogue, medley, code, words):
    """Chromium plays without a sound device, so it is given the error that Firefox raises."""
    sign_in(page, catalogue)
    page.goto(f"/play/{medley}")
    until(page, "audio.readyState > 2")
    page.locator("audio").evaluate("(audio, code) => Object.defineProperty(audio, 'error', {value: {code}})", code)
    for _ in range(2):
        page.locator("audio").dispatch_event("error")
    expect(page.get_by_role("status")).to_contain_text(words)
