"""Telling a person's edits from a spreadsheet's alterations, without the store."""

import csv
import datetime
import io

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from opusgraph.loaders.read.format_kinds import Unusable
from opusgraph.loaders.round_trip.alterations import is_altered
from opusgraph.loaders.round_trip.checks import check_of
from opusgraph.loaders.round_trip.columns import cells_of
from opusgraph.loaders.round_trip.comparing import Comparison, compare_row
from opusgraph.loaders.round_trip.reading import read_sheet
from opusgraph.music.frozen import replace
from opusgraph.schema.entities import Work
from opusgraph.schema.values import Contribution
from opusgraph.web.sheets.downloads import download

PERSON = "p" + "1" * 12
NAMES = {PERSON: "Dvořák, Antonín, 1841-1904"}
TITLES = ("Písně milostné", "Всенощное бдение", "=Lantern", "007", "3/4", "Für Elise; “a”, b")
WORKS = [
    Work(
        id=f"w{number:012}",
        version=1234,
        title=title,
        variant_titles=("Řeka | moře", "Other"),
        creators=(Contribution(PERSON, "composer"),),
    )
    for number, title in enumerate(TITLES)
]


def exported(works=WORKS, suffix="csv"):
    rows = [{"id": one.id, **cells_of(one, NAMES), "version": one.version} for one in works]
    rows = [row | {"check": check_of(one.id, cells_of(one, NAMES))} for row, one in zip(rows, works, strict=True)]
    return download("list", suffix, list(rows[0]), [row.values() for row in rows]).body


def table(edits=()):
    rows = list(csv.DictReader(io.StringIO(exported().decode("utf-8-sig"))))
    for at, cells in dict(edits).items():
        rows[at] |= cells
    return rows


def saved(rows, encoding="utf-8", delimiter=","):
    writer = csv.DictWriter(file := io.StringIO(), list(rows[0]), delimiter=delimiter, extrasaction="ignore")
    writer.writeheader()
    writer.writerows(rows)
    return file.getvalue().encode(encoding, "replace")


def compared(data, works=WORKS, names=NAMES):
    sheet, records = read_sheet(data), {one.id: one for one in works}
    found = Comparison(left_out=sheet.faults)
    for row in sheet.rows:
        compare_row(found, row, records[row.id], names)
    return found


def edits(found):
    return {edit.line: edit.cells for edit in found.edits.values()}


@pytest.mark.parametrize(
    ("original", "alterations"),
    [
        ("007", "7|7.00|7,0"),
        ("1895", "1,895|1.895|1 895,00|1895.0"),
        ("1.10", "1.1|1,1|01. Okt|01.10.2026"),
        ("9790001234567", "9.79E+12|9,79000E+12"),
        ("12345678901234567890", "12345678901234500000"),
        ("(3)", "-3"),
        ("50%", "0.5|50.00%"),
        ("3/4", "04-Mar|03. Apr|2026-03-04|03/04/26|46085"),
        ("1-2", "2-Jan|01-févr.|1/2/2026"),
        ("May 1945", "May-45|Mai 45|1945-05-01|16558"),
        ("1945-05-08", "5/8/1945|08.05.45|16565"),
        ("March 2", "02-Mar"),
        ("4:33", "04:33|04:33:00|4:33:00 AM|0.189583333333333"),
        ("True", "TRUE|WAHR"),
        ("'Tis", "Tis"),
        ("-ism", "#NAME?|Err:501"),
    ],
)
def test_what_a_program_makes_of_a_cell_is_no_edit(original, alterations):
    assert [text for text in alterations.split("|") if not is_altered(text, original, kept_letters=True)] == []


@pytest.mark.parametrize(
    ("original", "typed"),
    [
        ("1895", "1896|895|1895-1896|189.5|"),
        ("1823-1824", "1824|1823-1825|1824-1823"),
        ("1-2", "2-1|1-3|12"),
        ("March 2", "March 3|Marcia 2|March no. 2|Marsch 2"),
        ("Marcia 2", "March 2"),
        ("May 1945", "May 1845|June 1945|Mai 1945"),
        ("1945-05-08", "1945-05-09|1845-05-08"),
        ("Dvořák", "Dvorak|Dvo?ák"),
        ("Sonata", "SONATA"),
    ],
)
def test_what_a_person_makes_of_a_cell_is_an_edit(original, typed):
    assert [text for text in typed.split("|") if is_altered(text, original, kept_letters=True)] == []


@pytest.mark.parametrize(
    ("encoding", "delimiter"),
    list(
        zip(["utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "mac_roman", "cp850", "ascii"], ",\t;;;,\t,", strict=True)
    ),
)
def test_a_sheet_that_was_saved_again_changes_only_what_was_typed(encoding, delimiter):
    typed = {0: {"key": "Es-Dur"}, 1: {"other titles": "Řeka \\| moře | Vespers"}}
    rows = table(typed | {2: {"title": "#NAME?"}, 3: {"title": "7"}, 4: {"title": "04-Mar"}})
    found = compared(saved([row | {"version": "1.234"} for row in rows], encoding, delimiter))
    assert (edits(found), found.left_out) == ({2: typed[0], 3: typed[1]}, [])
    assert {edit.version for edit in found.edits.values()} == {1234}


def test_a_sheet_that_was_opened_in_a_code_page_changes_nothing():
    found = compared(exported()[3:].decode("cp1252", "replace").replace("\ufffd", "?").encode())
    assert (edits(found), found.left_out) == ({}, [])


def test_an_edit_among_lost_letters_is_refused():
    found = compared(
        saved(table({0: {"title": "Písně milostné, op. 83"}, 5: {"title": "Für Elise; “a”, Süß"}}), "cp1252")
    )
    assert edits(found) == {7: {"title": "Für Elise; “a”, Süß"}}
    assert [(note.line, "CSV UTF-8" in note.message) for note in found.left_out] == [(2, True)]


def test_a_workbook_holds_text_and_may_come_back_with_numbers_and_dates():
    book = openpyxl.load_workbook(io.BytesIO(exported(suffix="xlsx")))
    titles = book.active["C"][1:]
    assert [(cell.value, cell.data_type, cell.number_format) for cell in titles] == [(one, "s", "@") for one in TITLES]
    titles[0].value, titles[3].value, titles[4].value = "Love songs", 7, datetime.datetime(2026, 3, 4)
    titles[4].number_format = "d-mmm"
    book.save(file := io.BytesIO())
    found = compared(file.getvalue())
    assert (edits(found), [note.line for note in found.passed_over]) == ({2: {"title": "Love songs"}}, [5, 6])


def test_a_composer_who_was_renamed_meanwhile_is_not_renamed_back():
    found = compared(saved(table({0: {"key": "C major"}, 1: {"creators": "Suk"}})), names={PERSON: "Dvorak, A."})
    assert edits(found) == {2: {"key": "C major"}}
    assert [(note.line, "Dvorak, A." in note.message) for note in found.left_out] == [(3, True)]


def test_rows_that_cannot_be_trusted_are_named():
    rows = table({2: {"id": ""}, 3: {"check": ""}, 4: {"version": "soon"}})
    rows[0]["id"], rows[1]["id"] = rows[1]["id"], rows[0]["id"]
    found = compared(saved(rows))
    assert [note.line for note in found.left_out] == [2, 3, 4, 5, 6]
    assert "sorted" in found.left_out[0].message


def test_rows_of_one_record_are_joined_unless_they_disagree():
    one, two = table()[:2]
    agreeing = [one | {"key": "C major"}, one, one | {"key": "C major", "type": "song"}]
    found = compared(saved([*agreeing, two | {"key": "C major"}, two | {"key": "D major"}, two | {"key": "C major"}]))
    assert edits(found) == {2: {"key": "C major", "type": "song"}}
    assert [note.line for note in found.left_out if "“C major” and “D major”" in note.message] == [5, 6, 7]


def test_a_formula_without_its_result_empties_nothing():
    book = openpyxl.load_workbook(io.BytesIO(exported(suffix="xlsx")))
    book.active["D2"], book.active["Z3"], book.active["D3"] = "=UPPER(C2)", "=LEN(C3)", None
    book.save(file := io.BytesIO())
    found = compared(file.getvalue())
    assert edits(found) == {3: {"other titles": ""}}
    assert [(note.line, "“other titles” holds a formula" in note.message) for note in found.left_out] == [(2, True)]


def test_a_sheet_needs_only_ids_and_versions():
    found = compared(f"Version;ID;Key;My note\n1234;{WORKS[0].id};C major;x\n1234;{WORKS[1].id}\n".encode())
    assert (edits(found), [note.line for note in found.left_out]) == ({2: {"key": "C major"}}, [3])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "no row of headers"),
        (b"title\nLied\n", "no row of headers"),
        (b"id,version,key,Key\n", "two columns"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", ".xls"),
        (b"PK\x03\x04 cut off", "damaged"),
    ],
)
def test_an_unusable_file_is_refused_with_its_cause(data, cause):
    with pytest.raises(Unusable, match=cause):
        read_sheet(data)


TEXTS = st.text(st.sampled_from("a1 \\|'=\",;\n\t-é\u0301Ã¶_\x1b\u00a0"), max_size=8)


@given(TEXTS, st.lists(TEXTS, max_size=3), st.sampled_from(["csv", "xlsx"]))
def test_an_untouched_download_changes_nothing(title, others, suffix):
    works = [replace(WORKS[0], title=title, variant_titles=tuple(others))]
    found = compared(exported(works, suffix), works)
    assert (found.unchanged, found.passed_over) == (1, [])
