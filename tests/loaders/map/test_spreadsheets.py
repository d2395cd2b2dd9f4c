"""Spreadsheets of works and of items."""

import csv
import datetime
import io
import re

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from opusgraph.loaders.map.spreadsheets.columns import TEMPLATE, parse_mapping, read_header
from opusgraph.schema.errors import OpusgraphError
from opusgraph.schema.values import Format
from support import ROOT, credits, record, shared, titles
from support.reading import mapped, messages, named, outline, said

WORKS = """\
id,title,composer,catalogue number,key,parent,source,arranger
1,Winterreise,"Schubert, Franz, 1797-1828",D 911,,,,
2,Gute Nacht,,,d,1,,
3,Der Lindenbaum,,,E-Dur,Winterreise,,
4,Der Lindenbaum,Franz Liszt (1811-1886),S 561,,,3,
5,Die schöne Müllerin,"Schubert, Franz, 1797-1828",,,,,"Böhm, Theobald"
"""
ROWS = list(csv.reader(io.StringIO(WORKS)))


def written(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


SAVED = {
    "a byte-order mark": WORKS.encode("utf-8-sig"),
    "UTF-16 and tabs": written(ROWS, delimiter="\t").encode("utf-16"),
    "Windows-1252 and semicolons": written(ROWS, delimiter=";").encode("cp1252"),
    "a stated delimiter": ("sep=|\n" + written(ROWS, delimiter="|")).encode(),
    "UTF-8 opened as Windows-1252 and saved again": WORKS.encode().decode("cp1252").encode(),
    "CR line ends": WORKS.replace("\n", "\r").encode(),
    "decomposed accents": WORKS.replace("ö", "o\u0308").encode(),
    "headers in capitals": written([[name.upper() for name in ROWS[0]], *ROWS[1:]]).encode(),
    "a title, empty rows and padding": written([["Our works"], [], *ROWS[:3], [""] * 8, *ROWS[3:]])
    .replace(",", ", ")
    .encode(),
    "columns in another order": written([row[::-1] for row in ROWS]).encode(),
    "ids as decimals, and marks for nothing": WORKS.replace(",1,,", ",1.0,NaN,-")
    .replace(",,3,", ",n/a,３,#N/A")
    .encode(),
    "the header again": written([*ROWS[:3], ROWS[0], *ROWS[3:]]).encode(),
    "a workbook": workbook(Works=[["Our works"], *([float(c) if c.isdecimal() else c for c in row] for row in ROWS)]),
}


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_every_way_of_saving_gives_the_same_records(data):
    records, report = mapped(data)
    assert [(one.control_number, one.says) for one in records] == [
        (one.control_number, one.says) for one in mapped(WORKS)[0]
    ]
    assert report.refused == []
    assert all(re.search("Windows-1252|encoded twice", message) for message in messages(report.warnings))


def test_a_list_of_works_becomes_a_graph(catalogue, tmp_path):
    (tmp_path / "works.csv").write_text(WORKS, encoding="utf-8")
    report = catalogue.load_files(tmp_path / "works.csv")
    assert (report.created, report.warnings, catalogue.count("works"), catalogue.count("containers")) == (5, [], 6, 0)
    catalogue.load(record("x", "100 1#$aSchubert, Franz,$d1797-1828.\n240 10$aWinterreise.$pLindenbaum"))
    song = catalogue.work_on("x")
    assert (song["key"], song["derivatives"]["totalCount"]) == ("E major", 1)
    cycle = catalogue.work(song["parent"]["id"])
    assert (titles(cycle["parts"])[0], cycle["numbers"]) == ("Gute Nacht", [{"scheme": "D.", "value": "911"}])
    assert credits(cycle["creators"]) == [("Schubert, Franz", "composer")]

    (tmp_path / "works.xlsx").write_bytes(SAVED["a workbook"])
    assert catalogue.load_files(tmp_path / "works.xlsx").unchanged == 5
    (tmp_path / "works.csv").write_text(WORKS.replace("Gute Nacht", "Gute Nacht!"), encoding="utf-8")
    report = catalogue.load_files(tmp_path / "works.csv")
    assert (report.updated, report.unchanged, catalogue.count("works")) == (1, 4, 6)


def test_rows_agree_on_a_whole_that_only_they_could_recognise(catalogue, tmp_path):
    text = (
        "id,title,composer,parent\n1,Sonata,,\n2,Allegro,,1\n3,Adagio,,1\n4,Sonata,,\n5,Allegro,,4\n6,Trio,Ann Lee,5\n"
    )
    (tmp_path / "works.csv").write_text(text)
    report = catalogue.load_files(tmp_path / "works.csv")
    assert (report.made["works"], report.made["part_links"]) == (6, 4)


def test_a_row_of_items_gives_the_item_and_its_work():
    text = """\
Titel;Komponist;Words by;Verlag;Date;Call number;Conductor;Format;Duration;Part of;Link
Der Lindenbaum;Schubert, Franz;Wilhelm Müller;Berlin : DG;1800/1899;CD 12;Ann Lee & Bo Ek;CD;4:30;Winterreise;https://example.org/a.mp3
A history of song;;;Faber;1990;B 1;;Book;;;
"""
    disc, book = said(text)
    (work,) = disc.contents
    assert (disc.format, disc.publisher, disc.year, disc.copies[0].shelfmark) == (Format.RECORDING, "DG", None, "CD 12")
    assert named(disc.performers) == [("Lee, Ann", "conductor"), ("Ek, Bo", "conductor")]
    assert (outline(work), work.duration) == (("Schubert, Franz", "Winterreise", "Der Lindenbaum"), 270)
    assert (named(work.credits), disc.others) == ([("Müller, Wilhelm", "lyricist")], ())
    assert (disc.media[0].url, book.is_music, book.contents, book.year) == (
        "https://example.org/a.mp3",
        False,
        (),
        1990,
    )


def test_columns_can_be_mapped_and_unused_ones_are_named():
    text = "Stück,Wer,Regal,Preis\nSyrinx,Claude Debussy,A 1,12\n"
    assert "“Stück”, “Wer”, “Regal”, “Preis”. Name one with --column" in mapped(text)[1].refused[0].message
    (one,), report = mapped(text, columns=parse_mapping(["STUCK=title", "#2=Composer", "Regal=ignore", "Ort=place"]))
    assert outline(one.says.works[0]) == ("Debussy, Claude", "Syrinx")
    assert messages(report.warnings) == [
        "these columns are kept with each row, but not used: “Preis”. Map any with --column",
        "--column names headers that it does not have: “Ort”",
    ]
    with pytest.raises(OpusgraphError, match="must be HEADER=FIELD"):
        parse_mapping(["Wer=nobody"])


@pytest.mark.parametrize("header", ["title,Title", "Titel,Titre"])
def test_two_columns_for_one_field_need_the_option(header):
    text = f"{header},composer\nA,B,Ann Lee\n"
    assert re.search("could both be the title.*--column", mapped(text)[1].refused[0].message)
    assert outline(said(text, columns=parse_mapping(["#2=title"]))[0].works[0]) == ("Lee, Ann", "B")


def test_the_source_of_dublin_core_is_no_work():
    headers = ["title1", "title2", "dc:creator", "source1", "identifier", "language", "format"]
    assert read_header(headers, ()).fields[:4] == ["title", "variant title", "creator", None]
    assert read_header(headers[:4], ()).fields[3] == "source"


@pytest.mark.parametrize(
    "text",
    [
        "About our export, in brief\n\nTitle\nis in 245, mostly\n",
        "Notes\n| Title | Composer |\n| --- | --- |\n| a | b |\n",
    ],
)
def test_a_readme_is_not_taken_for_a_spreadsheet(text):
    assert mapped(text)[1].read == 0


def test_a_bad_row_costs_no_other():
    text = 'title,composer\nOne,Ann Lee\n"Two,Ann Lee\nThree,Lee, Ann\n,Ann Lee\n"Five,\nand a half",Ann Lee\n'
    records, report = mapped(text)
    assert [one.says.works[0].heading.levels[0].title for one in records] == ["One", "Five, and a half"]
    causes = ("quotation marks do not pair up .*row 3", "more cells than the header.*row 4", "no title .*row 5")
    assert all(re.search(*pair) for pair in zip(causes, messages(report.refused), strict=True))


def test_a_link_or_a_value_that_cannot_be_read_is_reported_with_its_column():
    text = "id,Title,Tonart,Part of,Based on\n1,A,,2,\n2,B,loud,1,\n3,B,,9,\n3,C,,,B\n"
    records, report = mapped(text)
    assert [one.control_number for one in records] == ["1", "2", "3", "3 (2)"]
    assert [
        (note.position, note.field, re.search("loop|as the key|no row|several|earlier", note.message)[0])
        for note in report.warnings
    ] == [
        (2, "Part of", "loop"),
        (2, "Tonart", "as the key"),
        (3, "Part of", "no row"),
        (4, "Based on", "several"),
        (4, "id", "earlier"),
    ]


def test_a_workbook_is_read_sheet_by_sheet():
    items = [["Title", "Publisher", "Date"], [1812, "Jurgenson", datetime.date(1882, 5, 1)]]
    (one,), report = mapped(workbook(Notes=[["Read me"]], Scores=items))
    assert (one.says.title, one.says.year) == ("1812", 1882)
    assert messages(report.warnings) == ["passed over the worksheet “Notes”: it has no column of titles"]
    assert "save it as .xlsx" in mapped(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600))[1].refused[0].message


def test_the_manual_gives_every_column_and_its_template_loads():
    manual = (ROOT / "docs/spreadsheets.md").read_text(encoding="utf-8")
    assert [column for column in TEMPLATE if f"`{column}`" not in manual] == []
    examples = re.findall(r"```csv\n(.*?)```", manual, re.DOTALL)
    assert len(examples) == 2
    for example in examples:
        records, report = mapped(example)
        assert (len(records), report.refused, report.warnings) == (example.count("\n") - 1, [], [])


@settings(max_examples=150)
@given(st.lists(st.lists(st.text("12aB ,;|\"'(é\n", max_size=6), min_size=8, max_size=8), min_size=1, max_size=4))
def test_every_row_is_loaded_or_named(rows):
    records, report = mapped(written([ROWS[0], *rows, ROWS[1]]))
    assert len(records) + len(report.refused) == 1 + sum(any(map(str.strip, row)) for row in rows)


@pytest.mark.real_data
def test_a_real_spreadsheet_of_sheet_music():
    columns = parse_mapping(["tag=id", "creator1=performer", "creator2=composer", "creator5=lyricist"])
    records, report = mapped(shared("data/names/tennessee.csv"), columns=columns)
    assert (len(records), report.refused, {one.says.format for one in records}) == (2_272, [], {Format.SCORE})
    first = records[0].says
    assert (records[0].control_number, first.publisher, first.year) == (
        "0012_001365_000201",
        "White, Smith & Company",
        1873,
    )
    assert outline(first.contents[0]) == ("Barney, J. A.", "Little Footsteps")
    assert not any(one.says.contents[0].sources for one in records)


def test_pasted_markup_is_dropped_and_other_brackets_stay():
    sheet = "title,composer\n<i>Nuages</i> &amp; F&ecirc;tes,<b>Claude Debussy</b>\n"
    sheet += "\x1b[1;31mSyrinx\x1b[0m,\nTosca <Vissi>,\n"
    found = [outline(one.works[0]) for one in said(sheet)]
    assert found == [("Debussy, Claude", "Nuages & Fêtes"), (None, "Syrinx"), (None, "Tosca <Vissi>")]


def test_an_item_without_a_title_is_named_in_a_warning():
    (one,), report = mapped("Titel,publisher\n,Peters\n")
    assert (one.says.title, messages(report.warnings)) == (
        "[Untitled]",
        ["column “Titel” is empty, so it is called [Untitled] (row 2)"],
    )


def test_a_music_players_list_gives_movements_and_lengths():
    first, second = said(
        "Name\tComposer\tAlbum\tWork\tMovement Number\tMovement Name\tTime\n"
        "Dolly: II. Mi-a-ou\tGabriel Fauré\tDuets\tDolly\t2\tMi-a-ou\t125\n"
        "Syrinx\tClaude Debussy\tDuets\t\t\t\t160\n"
    )
    (part,), (solo,) = first.contents, second.contents
    assert (outline(part), part.heading.levels[1].position) == (("Fauré, Gabriel", "Dolly", "Mi-a-ou"), 2)
    assert (outline(solo), solo.duration, second.host_title) == (("Debussy, Claude", "Syrinx"), 160, "Duets")


def test_the_exports_of_other_programs_keep_their_ids():
    (disc,), _ = mapped("Catalog#,Artist,Title,Label,Released,release_id\nAB 12,Owen Tarn,Tides,Wren (2),1981,77\n")
    says = disc.says
    assert (disc.control_number, says.publisher, says.year, says.identifiers[0].value) == ("77", "Wren", 1981, "AB 12")
    (copy,), _ = mapped(
        "RISM ID,LIBRARY INFO (852),TITLE (245),STANDARD TITLE (240)\n5,D-X 1,Il Demetrio dramma,Demetrio\n"
    )
    assert (copy.control_number, outline(copy.says.contents[0])) == ("5", (None, "Demetrio"))


def test_what_a_spreadsheet_program_adds_changes_nothing():
    saved = 'publisher,TITLE（245）,year\nPeters,Total,"1,895"\nTotal,,1895\n```\n'
    assert said(saved) == said("publisher,title,year\nPeters,Total,1895\n")
