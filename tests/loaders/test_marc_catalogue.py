"""What MARC 21 fields give that shows only once records are stored."""

import csv
import io

from support import record

RAVEL = "100 1#$aRavel, Maurice,$d1875-1937.\n"


def test_works_are_matched_and_browsed_without_their_articles(catalogue):
    titles = ["245 14$aHet meisje", "240 10$aMeisje", "245 14$aThe swan", "245 10$aDe profundis", "245 10$aNocturnal"]
    catalogue.load(*(record(str(number), RAVEL + title) for number, title in enumerate(titles)))
    assert catalogue.work_on("0")["id"] == catalogue.work_on("1")["id"]
    catalogue.load(record("9", RAVEL + "245 13$aEn saga"))
    query = "query ($start: String!) { browseTitles(startAt: $start) { nodes { title } } }"
    found = [[one["title"] for one in catalogue.ask(query, start=start)["nodes"]] for start in ("", "The sw")]
    assert found == [["De profundis", "Meisje", "Nocturnal", "En saga", "The swan"], ["The swan"]]


def test_a_whole_is_found_in_its_own_script(catalogue):
    catalogue.load(record("1", RAVEL + "240 10$6880-01$aSadko.$pPesnia\n880 10$6240-01$aСадко.$pПесня"))
    found = catalogue.ask('{ search(query: "Садко") { nodes { work { title } } } }')["nodes"]
    assert [hit["work"]["title"] for hit in found] == ["Sadko"]


def test_a_koha_export_updates_its_records(catalogue):
    for title in ("Bolero", "Boléro"):
        report = catalogue.load(record(None, f"{RAVEL}245 10$a{title}\n999 ##$c4711$d4711"))
    assert (report.updated, catalogue.container("4711")["title"]) == (1, "Boléro")


def test_the_report_counts_what_was_not_understood(catalogue):
    more = "\n490 0#$aEdition Tarn\n490 0#$aPiano series\n700 1#$aTarn, Owen,$enótnasetjari."
    report = catalogue.load(*(record(number, f"{RAVEL}245 10$aPiece {number}{more}") for number in "12"))
    report.write_csv(file := io.StringIO())
    rows = [(row[0], row[3], row[5]) for row in csv.reader(file.getvalue().splitlines()) if row[0].startswith("unread")]
    assert rows == [
        ("unread field", "1", "field 490 is kept but not read, in 2 records"),
        ("unread role", "1", "the role “nótnasetjari” in 700 is kept but not read, in 2 records"),
    ]
