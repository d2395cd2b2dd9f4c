"""Ids follow the record and the field, derive from the records, and never come to name another thing."""

import io
import re

import pytest

from opusgraph.loaders import pipeline
from opusgraph.loaders.report import Report
from opusgraph.ontology.rdf.dump import SYNTAXES, write_dump
from support import BASE_URL, other_folding, record
from support.backups import back_up, restore
from support.editor import Editor, marc

SCHOENBERG = "100 1#$aSchoenberg, Arnold,$d1874-1951."
SATIE = "$aSatie, Erik,$d1866-1925."
CROFT = "100 1#$aCroft, William,$d1678-1727.\n"
ANTHEM = CROFT + "240 10$aSing unto the Lord and praise his name\n245 10$aAnthem"
ANTHEM_AS_COPIED = CROFT + "245 10$aSing unto ye Lord"


@pytest.fixture
def editor(catalogue):
    return Editor(catalogue)


def disc(number, *titles, more=""):
    return marc(number, "245 00$aBallets", *(f"700 12{SATIE}$t{title}" for title in titles), *filter(None, [more]))


def leads_to(catalogue, id):
    return (catalogue.ask("query ($id: ID!) { node(id: $id) { id } }", id=id) or {}).get("id")


def ids_on(catalogue, number):
    """The container's, then those of its files, instantiations, works and creators."""
    return re.findall(r"'id': '(\w+)'", repr(catalogue.container(number)))


def reload(catalogue):
    pipeline.reload(catalogue.store, Report(), pipeline.LoadOptions())


def dump_without_times(catalogue):
    write_dump(catalogue.store, BASE_URL, SYNTAXES["ntriples"], dump := io.BytesIO())
    return re.sub(r'"\d{4}-\d\d-\d\dT[\d:]+Z"', "", dump.getvalue().decode()).splitlines()


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        (f"{SCHOENBERG}\n245 10$aVerklarte Nahct", f"{SCHOENBERG}\n245 10$aVerklärte Nacht"),
        ("245 00$aVerklarte Nahct", f"{SCHOENBERG}\n245 10$aVerklarte Nahct"),
        ("100 1#$aShoenberg, Arnodl.\n245 10$aErwartung", f"{SCHOENBERG}\n245 10$aErwartung"),
        (
            f"{SCHOENBERG}\n240 10$aPierot lunair.$pMondestrunken",
            f"{SCHOENBERG}\n240 10$aPierrot lunaire.$pMondestrunken",
        ),
        ("245 00$aErwartung\n856 40$uhttps://exmaple.org/1", "245 00$aErwartung\n856 40$uhttps://example.org/1"),
    ],
)
def test_a_corrected_record_keeps_all_its_ids(catalogue, wrong, right):
    catalogue.load(record("1", wrong))
    before = ids_on(catalogue, "1")
    assert catalogue.load(record("1", right)).updated == 1
    assert set(before) <= set(ids_on(catalogue, "1"))


def test_a_uniform_title_in_another_language_takes_the_place_of_the_title_page(catalogue):
    fields = f"{SCHOENBERG}\n245 10$aTransfigured night"
    catalogue.load(record("1", fields))
    (before,) = catalogue.holdings("1")
    catalogue.load(record("1", f"{fields}\n240 10$aVerklärte Nacht"))
    (after,) = catalogue.holdings("1")
    assert (after["id"], after["work"]["id"]) == (before["id"], leads_to(catalogue, before["work"]["id"]))


def test_a_corrected_title_redirects_to_the_work_that_was_meant_and_leaves_a_shared_one_alone(catalogue):
    catalogue.load(disc("1", "Parade"), disc("2", "Parad"), disc("3", "Socrate"), disc("4", "Socrate"))
    parade, misspelt, socrate, _ = (catalogue.work_on(number)["id"] for number in "1234")
    catalogue.load(disc("2", "Parade"), disc("4", "Relâche"))
    assert (leads_to(catalogue, misspelt), catalogue.work(socrate)["title"]) == (parade, "Socrate")


def test_only_the_field_that_is_gone_loses_its_ids(catalogue):
    catalogue.load(disc("1", "Parade", "Mercure", "Relache"))
    parade, mercure, relache = catalogue.holdings("1")
    catalogue.load(disc("1", "Parade", "Relâche, ballet", "Socrate"))
    now = [(one["id"], one["work"]["id"]) for one in catalogue.holdings("1")]
    assert now[:2] == [(one["id"], one["work"]["id"]) for one in (parade, relache)]
    assert [leads_to(catalogue, id) for id in (mercure["id"], mercure["work"]["id"])] == [None, None]


def test_instantiations_that_a_merge_brings_together_redirect_and_their_ids_are_not_issued_again(editor, catalogue):
    catalogue.load(disc("1", "Parade", "Mercure"))
    first, second = catalogue.holdings("1")
    editor.do("mergeWorks", keep=first["work"]["id"], remove=second["work"]["id"])
    reload(catalogue)
    assert [one["id"] for one in catalogue.holdings("1")] == [first["id"]] == [leads_to(catalogue, second["id"])]
    editor.do("unloadSource", source="local")
    catalogue.load(disc("1", "Mercure"))
    assert [(one["id"], one["work"]["id"]) for one in catalogue.holdings("1")] == [(first["id"], first["work"]["id"])]


def test_merges_splits_and_deletions_outlast_a_change_of_folding(editor, catalogue):
    catalogue.load(*(disc(str(n), *titles) for n, titles in enumerate([["Parade"], ["Mercure"], *[["Socrate"]] * 2])))
    catalogue.load(disc("4", "Relâche", "Uspud"))
    merged = editor.do("mergeWorks", keep=catalogue.work_on("0")["id"], remove=catalogue.work_on("1")["id"])
    socrate, (_, uspud) = catalogue.work_on("2")["id"], catalogue.holdings("4")
    apart = editor.do("splitWork", id=socrate, instantiations=[catalogue.holdings("3")[0]["id"]])
    editor.do("deleteInstantiation", id=uspud["id"])
    editor.do("deleteWork", id=uspud["work"]["id"])
    for release in "12":
        with other_folding(release):
            reload(catalogue)
            catalogue.load(disc(f"m{release}", "Mercure"), disc(f"s{release}", "Socrate"))
        numbers = ("0", "1", f"m{release}", "2", f"s{release}", "3")
        assert [catalogue.work_on(number)["id"] for number in numbers] == [*[merged] * 3, socrate, socrate, apart]
        assert (catalogue.work_on("4")["title"], catalogue.count("works")) == ("Relâche", 4)


def test_the_same_records_give_the_same_dump_and_in_any_order_the_same_ids(catalogue):
    records = [record("a", ANTHEM), record("b", ANTHEM_AS_COPIED), record("c", f"{CROFT}245 10$aMinuet")]
    records += [record("d", ANTHEM.replace("1678-", "-")), disc("e", "Parade", more="856 40$uhttps://example.org/1")]
    loads = []
    for order in (records, records, records[::-1]):
        catalogue.empty()
        catalogue.load(*order)
        loads.append((dump_without_times(catalogue), [ids_on(catalogue, number) for number in "abcde"]))
    assert len({catalogue.work_on(number)["id"] for number in "abd"}) == 1
    assert loads[0] == loads[1]
    assert loads[0][1] == loads[2][1]


def test_an_unloaded_id_comes_back_for_the_same_thing_alone(editor, catalogue):
    same = f"{SCHOENBERG}\n245 10$aVerklärte Nacht\n730 02$aMinuet\n856 40$uhttps://example.org/1"
    other = f"100 1#{SATIE}\n245 10$aParade\n730 02$aMinuet\n856 40$uhttps://example.org/1"
    catalogue.load(record("1", same.replace("Nacht", "Nahct")))
    catalogue.load(record("1", same))
    before = ids_on(catalogue, "1")
    editor.do("unloadSource", source="local")
    catalogue.load(record("1", other))
    assert set(before).isdisjoint(ids_on(catalogue, "1"))
    editor.do("unloadSource", source="local")
    catalogue.load(record("1", same))
    assert ids_on(catalogue, "1") == before


def test_a_restored_catalogue_still_matches_the_works_of_merged_people(editor, catalogue, tmp_path):
    names = {"1": "Tchaikovsky, Peter", "2": "Compositeur, Russe"}
    catalogue.load(*(record(n, f"100 1#$a{name}\n240 10$aSouvenir de Florence") for n, name in names.items()))
    keep, remove = (catalogue.work_on(number)["creators"][0]["contributor"]["id"] for number in names)
    editor.do("mergeContributors", keep=keep, remove=remove)
    restore(catalogue, back_up(catalogue, tmp_path / "backup.zip"))
    catalogue.load(disc("3", "Parade"))
    assert catalogue.count("works") == 2


def test_a_reload_matches_what_the_queue_has_lost(editor, catalogue):
    catalogue.load(*(record(name, f"100 1#$a{name}, Ann\n240 10$aSouvenir de Florence") for name in ("Lee", "Orr")))
    keep, remove = (catalogue.work_on(name)["creators"][0]["contributor"]["id"] for name in ("Lee", "Orr"))
    editor.do("mergeContributors", keep=keep, remove=remove)
    catalogue.cypher("MATCH (n:Unmatched) DELETE n")
    reload(catalogue)
    assert catalogue.count("works") == 1


def test_a_backup_taken_during_a_load_ends_as_the_load_does(catalogue, tmp_path, monkeypatch):
    monkeypatch.setattr(pipeline, "BATCH_WEIGHT", 1)
    rival = CROFT + "240 10$aSing unto the Lord all the whole earth\n245 10$aAnthem"
    records = [record("a", ANTHEM.replace("1678-", "-")), record("b", ANTHEM), record("c", rival)]
    records += [record("d", ANTHEM_AS_COPIED), disc("e", "Parade")]
    backups = []

    def outcome():
        pairs = catalogue.cypher("MATCH (s:Suggestion) RETURN s.subject, s.target")
        return [ids_on(catalogue, number) for number in "abcde"], sorted(map(sorted, pairs))

    def take(unit):
        if unit.sequence in (1, 4):
            backups.append(back_up(catalogue, tmp_path / f"{unit.sequence}.zip"))

    monkeypatch.setattr(catalogue.store, "after_commit", [*catalogue.store.after_commit, take])
    catalogue.load(*records)
    catalogue.store.after_commit.remove(take)
    expected = outcome()
    assert (len(backups), catalogue.work_on("a")) == (2, catalogue.work_on("b"))
    for backup in backups:
        restore(catalogue, backup)
        catalogue.load(*records)
        assert outcome() == expected
