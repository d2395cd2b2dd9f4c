"""A complete load: the files are the whole of a source."""

import json

import pytest

from opusgraph.loaders import complete
from opusgraph.names.authority.index import open_index
from support import as_iso, authority, record
from support.editor import Editor
from support.exported import run


def piece(number, note="A note."):
    return record(str(number), f"100 1#$aAmsel, Berta,$d1850-1920.\n245 10$aEtude, op. {number}\n500 ##$a{note}")


def night(catalogue, *records, **options):
    return catalogue.load(*records, source="ils", complete=True, **options)


def counts(report):
    return report.created, report.updated, report.unchanged, report.deleted


@pytest.mark.parametrize("kept", [100_000, 0], ids=["few changes", "many changes"])
def test_the_files_win_and_what_they_lack_is_withdrawn(catalogue, monkeypatch, kept):
    monkeypatch.setattr(complete, "_MOST_WEIGHT_KEPT", kept)
    catalogue.load(piece(4), source="other")
    first, unnumbered = [piece(number) for number in range(1, 5)], record(None, "245 00$aNo number")
    assert counts(night(catalogue, *first, unnumbered)) == (5, 0, 0, 0)
    fourth = catalogue.container("4", "ils")
    second = (piece(1, "Revised."), *first[1:3], piece(5), unnumbered)
    sequence = catalogue.sequence()
    assert counts(night(catalogue, *second, dry_run=True)) == (1, 1, 3, 1) and catalogue.sequence() == sequence
    report = night(catalogue, *second)
    assert (counts(report), report.read, report.usable) == ((1, 1, 3, 1), 5, 5)
    assert [one.message for one in report.absent] == ["4 is no longer in source ils"]
    assert catalogue.container("4", "ils") is None and catalogue.container("4", "other")
    sequence = catalogue.sequence()
    assert counts(night(catalogue, *second)) == (0, 0, 5, 0) and catalogue.sequence() == sequence
    assert counts(night(catalogue, *first)) == (1, 1, 2, 2)
    assert catalogue.container("4", "ils") == fourth


def test_of_two_versions_in_the_files_the_later_wins_each_night(catalogue):
    old, new = piece(1), piece(1, "Revised.")
    assert counts(night(catalogue, old, new)) == (1, 1, 0, 0)
    assert counts(night(catalogue, old, new)) == (0, 0, 2, 0)
    assert counts(night(catalogue, new, old)) == (0, 1, 1, 0)
    assert counts(night(catalogue, old)) == (0, 0, 1, 0)


def test_too_many_absent_records_stop_the_load_unless_it_is_forced(catalogue):
    night(catalogue, *map(piece, range(1, 31)))
    (path := catalogue.folder / "night.mrc").write_bytes(as_iso("".join(map(piece, range(12, 32)))))
    sequence, command = catalogue.sequence(), ("load", path, "--source", "ils", "--complete")
    refused = run(catalogue, *command)
    assert "lack 11 of the 30 records of source ils, such as 1, 2, 3. That is more than 10%" in str(refused.exception)
    assert catalogue.sequence() == sequence and "Stopped" not in refused.output
    assert "needs --source" in str(run(catalogue, "load", path, "--complete").exception)
    report = json.loads(run(catalogue, *command, "--force", "--json").stdout)
    assert (report["created"], report["deleted"], len(report["absent"])) == (1, 11, 11)


def test_what_cannot_be_read_is_not_taken_for_gone(catalogue):
    night(catalogue, *map(piece, range(1, 5)))
    (path := catalogue.folder / "cut.mrc").write_bytes(as_iso("".join(map(piece, range(1, 5))))[:-20])
    report = catalogue.load_files(path, source="ils", complete=True)
    assert counts(report) == (0, 0, 3, 0) and "nothing is withdrawn" in report.warnings[-1].message
    report = night(catalogue, piece(1), piece(2), record("3", "005 20200101000000.0"))
    assert (counts(report), len(report.refused)) == ((0, 0, 2, 1), 1) and catalogue.container("3")


def test_notices_of_deletion_count_as_such(catalogue):
    catalogue.load(record("1", "003 XYZ\n245 00$aOne"), piece(2))
    report = catalogue.load(*(record(number, "005 20200101000000.0", status="d") for number in "123"))
    assert counts(report) == (0, 0, 2, 1) and catalogue.container("1")
    assert ["If it means that of XYZ" in one.message for one in report.warnings] == [True]
    assert counts(catalogue.load(piece(9), source="local", complete=True)) == (1, 0, 0, 0)


def test_edits_and_the_authority_index_follow(catalogue):
    name = authority("n1", "100 1#$aDrossel, Agathe,$d1801-1870")
    night(catalogue, name, *map(piece, range(1, 5)))
    Editor(catalogue).update("Container", catalogue.container("1")["id"], title="Kept")
    assert night(catalogue, *map(piece, range(2, 5))).deleted == 2
    assert catalogue.container("1")["title"] == "Kept"
    with open_index(catalogue.settings.data) as index:
        assert not index.find("n1")
    assert night(catalogue, *map(piece, range(2, 5))).deleted == 0
