"""Downloading lists, and bringing one back edited."""

import csv
import io
import re

import openpyxl
from playwright.sync_api import expect

from support.browser import NARROW, chromium, violations  # noqa: F401
from support.cataloguer import address, follow, page, press, refused  # noqa: F401
from support.editor import Editor, marc

# ruff: noqa: F811 - fixtures are imported

UPDATE = """mutation ($rows: [SheetRowInput!]!) {
  updateFromSheet(rows: $rows) { change { id } problem { code message } rows { refusal } } }"""


def upload(page, data, name="songs.xlsx"):
    page.get_by_label("The edited sheet").set_input_files({"name": name, "mimeType": "text/plain", "buffer": data})
    press(page, "Preview")


def test_a_search_is_downloaded_edited_brought_back_and_undone(page, catalogue):
    editor = Editor(catalogue)
    editor.create("Contributor", name="Quill, Marta", dates="1901-1980")
    ids = {title: catalogue.create(f"{title} song") for title in ("=Harbour", "Meadow", "Willow", "Lantern", "Reed")}
    page.set_viewport_size(NARROW)
    page.goto("/search?q=song")
    with page.expect_download() as download:
        follow(page, ".xlsx")
    book = openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes()))
    header, *rows = book.active.rows
    cells = {row[0].value: {name.value: cell for name, cell in zip(header, row, strict=True)} for row in rows}
    for title, column, text in (
        ("=Harbour", "creators", "Quill, Marta (lyricist)"),
        ("Meadow", "title", "Meadow <i>air</i>"),
        ("Meadow", "part of", ids["=Harbour"]),
        ("Willow", "key", "Es-Dur"),
        ("Lantern", "key", "loud"),
    ):
        cells[ids[title]][column].value = text
    book.save(edited := io.BytesIO())
    for title in ("Willow", "Reed"):
        editor.update("Work", ids[title], type="song")
    before = editor.triples()

    follow(page, "bring it back")
    upload(page, b"title\nLied\n", "other.csv")
    expect(refused(page, 400)).to_contain_text("“other.csv” cannot be used: it has no row of headers")
    upload(page, edited.getvalue())
    expect(page.locator("li", has_text="Willow song")).to_contain_text("has changed (type) since it was downloaded")
    expect(page.locator("li", has_text="Lantern song")).to_contain_text("“loud” is not a key")
    expect(page.locator("li", has_text="Reed song")).to_be_visible()
    shown = {"Quill, Marta, 1901-1980 (lyricist)", "Meadow <i>air</i>", "=Harbour song"}
    assert shown <= set(page.locator("ins").all_inner_texts())
    assert editor.triples() == before and violations(page) == []

    sequence = catalogue.sequence()
    page.get_by_role("button", name="Make this change").dblclick()
    expect(page.get_by_role("status")).to_contain_text("Saved. Edit 2 records from a spreadsheet")
    assert catalogue.sequence() == sequence + 1
    assert catalogue.work(ids["Meadow"])["uniformTitle"] == "=Harbour song. Meadow <i>air</i>"
    assert catalogue.work(ids["Willow"])["key"] is None
    press(page, "Undo")
    expect(page.get_by_role("status")).to_contain_text("Undone")
    assert editor.triples() == before


def test_a_long_sheet_is_uploaded_again_until_only_its_faults_are_left(page, catalogue, monkeypatch):
    monkeypatch.setattr("opusgraph.web.sheets.uploads.MAX_ROWS", 2)
    ids = [catalogue.create(f"Song {letter}") for letter in "ABCDE"]
    rows = list(csv.DictReader(io.StringIO(page.request.get("/browse/titles.csv").body().decode("utf-8-sig"))))
    writer = csv.DictWriter(file := io.StringIO(), list(rows[0]))
    writer.writeheader()
    keys = ("loud", "soft", "Es-Dur", "C major", "D major")
    writer.writerows(row | {"key": key} for row, key in zip(rows, keys, strict=True))
    page.goto("/sheets")
    for _ in range(2):
        upload(page, file.getvalue().encode(), "songs.csv")
        expect(page.locator("main h2").first).to_have_text("Left out 2")
        expect(page.locator("main")).not_to_contain_text("Changed by others")
        press(page, "Make this change")
    assert [bool(catalogue.work(id)["key"]) for id in ids] == [False, False, True, True, True]


def test_every_list_is_a_table_to_cite_and_the_public_gets_no_drafts(page, catalogue):
    fields = ("100 1#$aQuill, Marta,$d1901-1980", "240 10$aSonatas,$mpiano,$nop. 2.$pAdagio", "245 10$aSlow piece")
    catalogue.load(marc("007", *fields))
    part = catalogue.work_on("007")
    whole, person = part["parent"]["id"], part["creators"][0]["contributor"]["id"]
    credit = [{"contributor": person, "role": "composer"}]
    draft = Editor(catalogue).create("Work", title="Secret sonata", status="DRAFT", creators=credit)
    Editor(catalogue).do("linkDerivative", source=whole, derivative=draft)
    assert "Secret" in page.request.get(f"/works/{whole}/family.csv").text()
    page.context.clear_cookies()
    for path, column, values in (
        ("/search?q=sonatas&creator=" + person, "id", [whole]),
        ("/search/items?q=slow", "control number", ["007"]),
        ("/search/people?q=quill", "dates", ["1901-1980"]),
        ("/find?creator=quill&selectAll=WORK", "format", ["score"]),
        ("/browse", "name", ["Quill, Marta"]),
        ("/browse/titles", "id", [whole, part["id"]]),
        ("/browse/genres", "genre", ["Instrumental music", "Sonatas"]),
        ("/browse/numbers?creator=" + person, "listed under", ["op. 2"]),
        ("/contributors/" + person, "listed under", ["Sonatas"]),
        (f"/works/{whole}/family", "scores", ["0", "1"]),
    ):
        link = re.search(r'href="([^"]+\.csv[^"]*)"', page.request.get(path, headers={"Accept": "text/html"}).text())
        text = page.request.get(link[1].replace("&amp;", "&")).body().decode("utf-8-sig")
        rows = list(csv.DictReader(io.StringIO(text)))
        assert [row[column] for row in rows] == values and "Secret" not in text, path
        assert rows[0]["cited from"].endswith(path) and re.fullmatch(r"\d{4}-\d\d-\d\d", rows[0]["accessed"])
    assert page.request.get("/browse/records.csv").status == 401
    assert page.request.post("/sheets/preview", multipart={"sheet": "id,version"}).status == 401


def test_cells_are_read_as_they_are_written_and_a_loop_stops_the_whole_change(catalogue):
    editor = Editor(catalogue)
    one, two = map(catalogue.create, ("One", "Two"))
    item = editor.create("Container", title="Album")
    people = [editor.create("Contributor", name="Reed, Anton", dates=dates) for dates in ("1850-1910", "1900-1950")]

    def update(*rows):
        listed = [(id, [{"column": name, "text": text} for name, text in cells.items()]) for id, cells in rows]
        inputs = [
            {"line": 7 + at, "id": id, "version": editor.version(id), "cells": cells}
            for at, (id, cells) in enumerate(listed)
        ]
        return catalogue.ask(UPDATE, rows=inputs)

    stopped = update((one, {"part of": two}), (two, {"part of": one}), (item, {"other contributors": "Reed, Anton"}))
    assert stopped["problem"]["message"].startswith("Row 8 (“Two”) stops the change") and not stopped["change"]
    assert all(id in stopped["rows"][2]["refusal"] for id in people)

    described = {"numbers": "op. 27, no. 2 | BWV 7", "composed": "1823-24", "creators": "Reed, Anton, 1900-1950"}
    held = {"year": "1,895", "format": "Score", "copies": "shelfmark: M 1; 2", "subjects": "a \\| b | c"}
    assert update((one, described | {"derived from": f"{two} (arrangement)"}), (item, held))["problem"] is None
    wanted = "numbers { value } composed { latest } creators { contributor { id } } derivations { kind }"
    assert editor.read("Work", one, wanted) == {
        "numbers": [{"value": "27, no. 2"}, {"value": "7"}],
        "composed": {"latest": 1824},
        "creators": [{"contributor": {"id": people[1]}}],
        "derivations": [{"kind": "ARRANGEMENT"}],
    }
    stored = {"year": 1895, "format": "SCORE", "copies": [{"shelfmark": "M 1; 2"}], "subjects": ["a | b", "c"]}
    assert editor.read("Container", item, "year format copies { shelfmark } subjects") == stored
    assert update((one, {"derived from": "", "composed": ""}))["problem"] is None
    assert editor.read("Work", one, "composed { latest } derivations { kind }") == {"composed": None, "derivations": []}
