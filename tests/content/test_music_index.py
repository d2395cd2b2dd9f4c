"""The feature store follows the incipits of the graph, and does no work for changes that are not musical."""

import sqlite3
from contextlib import closing

import pytest

from opusgraph.content import following
from opusgraph.content.index import FOLDER, ContentIndex
from opusgraph.content.lines import LINES, decoded
from opusgraph.graph.read import files_and_incipits
from support import record

SONG = "100 1#$aAbel, Carl.\n240 10$a{title}\n245 10$aManuscript\n031 ##$a1$b1$c1$gG-2$p{notes}"


def load(catalogue, number, notes, **leader):
    catalogue.load(record(number, SONG.format(title=f"Galliard {number}", notes=notes), **leader))


def lines(catalogue):
    index = catalogue.store.service(ContentIndex)
    index.catch_up()
    return index.loaded([LINES.name], decoded)


def tunes(catalogue):
    return sorted("".join(name[0] for name in line.names) for _, line in lines(catalogue))


@pytest.mark.parametrize("worth_following", [0, 1_000], ids=["by a scan", "by the log"])
def test_only_incipits_that_differ_are_read_again(catalogue, monkeypatch, worth_following):
    monkeypatch.setattr(following, "_WORTH_FOLLOWING", worth_following)
    monkeypatch.setattr(files_and_incipits, "_AT_ONCE", 2)
    for number, notes in zip("123", ("CDE", "DEF", "EFG"), strict=True):
        load(catalogue, number, notes)
    assert tunes(catalogue) == ["CDE", "DEF", "EFG"]
    before = lines(catalogue)
    with monkeypatch.context() as unparsed:
        unparsed.setattr(following, "_features", None)  # it would fail if it were called
        catalogue.mutate("linkPart", whole=catalogue.create("Suite"), part=catalogue.work_on("1")["id"])
        assert lines(catalogue) is before
    load(catalogue, "2", "GAB")
    load(catalogue, "3", "")
    assert tunes(catalogue) == ["CDE", "GAB"]
    load(catalogue, "2", "GAB", status="d")
    assert tunes(catalogue) == ["CDE"]


def test_a_feature_store_of_the_first_version_keeps_its_features(catalogue):
    load(catalogue, "1", "CDE")
    assert tunes(catalogue) == ["CDE"]
    with closing(sqlite3.connect(catalogue.settings.data / FOLDER / "index-1.sqlite")) as feature_store:
        feature_store.executescript(
            "DROP TRIGGER added; DROP TRIGGER removed; DROP TABLE incipits; DROP TABLE editions"
        )
        feature_store.execute("PRAGMA user_version = 1")
    assert tunes(catalogue) == ["CDE"]
    load(catalogue, "1", "CDE", status="d")
    assert tunes(catalogue) == []
