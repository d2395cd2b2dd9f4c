"""The player, the page turner and the score that follows, in a real browser."""

import re

import pytest
from playwright.sync_api import expect

from opusgraph.graph.accounts import users
from opusgraph.loaders.media.demo import add_playable_piece
from opusgraph.media.attaching import set_access
from opusgraph.media.leases import Leases
from opusgraph.schema.access import Role
from opusgraph.schema.files import Access
from support import record, shared
from support.browser import chromium, violations  # noqa: F401
from support.cataloguer import address  # noqa: F401
from support.files import deliver, image, sound
from support.listener import button, drag, medley, page, position, sign_in, songs, until  # noqa: F401

# ruff: noqa: F811 - fixtures are imported

MUT = "100 1#$aSchubert, Franz.\n240 10$aWinterreise.$pMut\n245 10$aMut"


def test_a_song_in_a_medley_starts_at_its_offset(page, catalogue, medley):
    sign_in(page, catalogue)
    page.goto(f"/works/{catalogue.works_on('1')[1]['id']}")
    page.get_by_role("link", name="Listen").first.click()
    expect(page.locator("#clock")).to_have_text("0:12 / 0:30")
    expect(page.locator("#playing")).to_have_text("Camptown races")
    assert violations(page) == []
    page.keyboard.press("Space")
    until(page, "audio.currentTime > 12.7")
    assert page.evaluate("document.querySelector('audio').played.start(0)") == pytest.approx(12.5, abs=0.05)
    page.keyboard.press("Space")
    page.keyboard.press("p")
    page.keyboard.press("ArrowRight")
    before = position(page)
    page.get_by_role("link", name="Link to this moment").click()
    until(page, f"Math.abs(audio.currentTime - {before}) < 0.02")


def test_playback_outlives_a_short_lease_without_a_gap(page, catalogue, medley, monkeypatch):
    monkeypatch.setattr(catalogue.store.service(Leases), "seconds", 3)
    sign_in(page, catalogue)
    page.goto(f"/play/{medley}")
    button(page, "Play").click()
    (first,) = (one["value"] for one in page.context.cookies() if one["name"] == "opusgraph_lease")
    until(page, "audio.currentTime > 4.5")
    assert page.evaluate("(a => [a.paused, a.played.length, a.played.start(0)])(document.querySelector('audio'))") == [
        False,
        1,
        0,
    ]
    assert page.request.get(f"/files/{first}/sound").status == 403
    with page.expect_response(re.compile("quality=low")) as fetched:  # which has to be fetched now
        page.get_by_label("Quality").select_option("low")
    assert fetched.value.status == 206
    until(page, "audio.currentTime > 5.5 && !audio.paused")


def test_a_reader_outside_the_group_is_refused(page, catalogue, medley):
    users.create_group(catalogue.store, "Seminar")
    catalogue.store.write("Tester", "Reserve", lambda unit: set_access(unit, medley, Access.RESERVE, ["Seminar"]))
    sign_in(page, catalogue, name="Outsider")
    assert page.goto(f"/play/{medley}").status == 403
    expect(page.get_by_role("alert")).to_contain_text("on reserve for a group that you are not in")
    media = catalogue.container("1")["media"]["nodes"][0]["id"]
    assert page.locator("audio").count() == 0 and page.request.get(f"/files/{media}/sound").status == 403
    assert "403" in page.faults.pop()
    sign_in(page, catalogue, name="Member", groups=["Seminar"])
    page.goto(f"/play/{medley}")
    expect(page.locator("#clock")).to_have_text("0:00 / 0:30")


def test_a_milestone_opens_its_page(page, catalogue, songs):
    labels = "label,milestone,hidden\ni,,\nii,,yes\n1,Nocturne no. 4,\n2,,\n"
    assert deliver(catalogue, songs, {"a.pdf": image("pdf", 900, 1200, pages=4), "pages.csv": labels}) == []
    sign_in(page, catalogue)
    page.goto(f"/play/{songs}")
    chosen = page.locator("#page option:checked")
    expect(page.locator("#page option")).to_have_text(["Page i", "Page 1", "Page 2"])
    with page.expect_response(re.compile("~3/.*default.jpg")) as tile:
        page.get_by_label("Go to a milestone").select_option(label="Nocturne no. 4")
    assert tile.value.status == 200 and violations(page) == []
    expect(chosen).to_have_text("Page 1")
    button(page, "Next page").click()
    page.reload()
    expect(chosen).to_have_text("Page 2")


@pytest.mark.real_data
def test_the_score_follows_winterreise_no_22(page, catalogue):
    catalogue.load(record("1", MUT, kind="j"), record("2", MUT))
    times = shared("data/audio/schubert_d911-22_sc06.measures.csv")
    score = shared("data/scores/lieder/winterreise/22-muth.mxl")
    for number, paths in (("1", [times.with_name("schubert_d911-22_sc06.flac"), times]), ("2", [score])):
        assert (
            deliver(catalogue, catalogue.container(number)["id"], {one.name: one.read_bytes() for one in paths}) == []
        )
    starts = {float(row.split(";")[1]): float(row.split(";")[0]) for row in times.read_text().split()[1:]}
    sign_in(page, catalogue)
    page.goto(f"/play/{catalogue.holdings('1')[0]['id']}")
    marked, sheet = page.locator(".measure.current"), page.locator("#sheet")
    # The first 18 measures are repeated, and the published numbers count straight on.
    for played, printed, shown in ((5, 5, "Page 1 of 2"), (23, 5, "Page 1 of 2"), (62, 44, "Page 2 of 2")):
        expect(sheet).to_contain_text("Page")
        page.evaluate(f"document.querySelector('audio').currentTime = {starts[played] + 0.1}")
        expect(marked).to_have_attribute("data-n", str(printed))
        expect(sheet).to_have_text(shown)
    page.locator('.measure[data-n="42"] .bar').click(position={"x": 4, "y": 4})
    until(page, f"Math.abs(audio.currentTime - {starts[60]}) < 0.01")
    button(page, "Play").click()
    expect(marked).to_have_attribute("data-n", "43")
    assert starts[61] - 0.05 < position(page) and violations(page) == []


def test_a_listener_draws_the_form_and_keeps_bookmarks_and_playlists(page, catalogue, medley):
    sign_in(page, catalogue)
    page.goto(f"/play/{medley}")
    page.get_by_text("Bookmarks, playlists and form diagram").click()
    for count, (label, first, last) in enumerate((("<b>A", 0.2, 0.6), ("a2", 0.5, 0.595), ("Astride", 0.4, 0.8)), 1):
        drag(page, first, last)
        page.get_by_label("Label").fill(label)
        button(page, "Add the selection to the diagram").click()
        expect(page.locator("#diagram button")).to_have_count(min(count, 2))
    expect(page.get_by_role("status")).to_contain_text("without lying within it")
    page.get_by_label("Playlist", exact=True).fill("Exam")
    button(page, "Add the selection, or this track").click()
    expect(page.get_by_role("status")).to_have_text("Added to “Exam”.")
    page.reload()
    expect(page.locator("#diagram button")).to_have_text(["<b>A", "a2"])
    page.locator("#diagram button", has_text="a2").click()
    until(page, "audio.paused && audio.currentTime >= 17.99")
    assert position(page) < 18.5
    page.get_by_text("Bookmarks, playlists and form diagram").click()
    button(page, "Bookmark this moment").click()
    expect(page.locator("#kept li")).to_have_count(3)
    page.get_by_role("link", name="Saved", exact=True).click()
    expect(page.get_by_role("link", name=re.compile("Camptown races at 0:1"))).to_be_visible()
    assert violations(page) == []
    page.get_by_role("link", name="Exam").click()
    expect(page.locator("#clock")).to_have_text(re.compile("0:1[12] / 0:30"))
    assert catalogue.ask("{ clipLists { id } }") == []  # they are nobody else's


def test_an_editor_uploads_and_binds_while_listening(page, catalogue, songs):
    sign_in(page, catalogue, Role.EDITOR)
    page.goto(f"/play/{songs}")
    page.locator("input[type=file]").set_input_files(
        {"name": "a.wav", "mimeType": "audio/wav", "buffer": sound(seconds=20)}
    )
    button(page, "Upload").click()
    expect(page.locator("#clock")).to_have_text("0:00 / 0:20")
    page.get_by_text("Say where the works lie").click()
    page.locator("#binder [name=instantiation]").select_option(label="Camptown races")
    for keys in (["ArrowRight"], ["m", "ArrowRight", "m", "ArrowRight"]):
        page.locator("#timeline").focus()
        for key in keys:
            page.keyboard.press(key)
        button(page, "Starts here" if len(keys) == 1 else "Ends here").click()
    rows = page.locator("#binder li")
    expect(rows).to_have_text([re.compile(one) for one in ("whole work.*0:05–0:15", "1.*0:05–0:10", "2.*0:10–end")])
    assert violations(page) == []


def test_an_editor_has_the_measures_found_from_the_score(page, catalogue):
    sign_in(page, catalogue, Role.EDITOR)
    page.goto(f"/play/{add_playable_piece(catalogue.store)}")
    page.get_by_text("Say where the works lie").click()
    button(page, "Find the measures from the score").click()
    expect(page.get_by_role("status")).to_contain_text("bound already")
    measures = page.locator("#binder li", has_text="Measure")
    bound = measures.count()
    button(page, "Remove all measures").click()
    expect(measures).to_have_count(0)
    button(page, "Find the measures from the score").click()
    expect(page.get_by_role("status")).to_have_text(f"{bound} measures are bound.", timeout=120_000)
    expect(measures).to_have_count(bound)
    expect(page.locator("#sheet")).to_contain_text("Page 1")


def test_a_newcomer_can_press_play_in_the_demo(page, catalogue):
    page.goto(f"/play/{add_playable_piece(catalogue.store)}")
    button(page, "Play").click()
    expect(page.locator(".measure.current")).to_have_attribute("data-n", "2")
    sequence = catalogue.sequence()
    add_playable_piece(catalogue.store)
    assert catalogue.sequence() == sequence
    page.goto(f"/play/{catalogue.container('demo-score')['id']}")
    page.get_by_role("link", name="Engraved from theme.krn").click()
    expect(page.locator("#sheet")).to_contain_text("Page 1")
    expect(page.locator("#engraving .placeholder ellipse")).to_have_css("visibility", "hidden")
    button(page, "Play the notes").click()
    expect(page.locator(".measure.current")).to_have_attribute("data-n", "2")
    with page.expect_download() as saved:
        page.get_by_role("link", name="Save as MIDI").click()
    assert saved.value.path().read_bytes().startswith(b"MThd")
