"""A library's own references join what is loaded, and make no nodes."""

import json
import shutil

import pytest

from opusgraph.loaders import pipeline
from opusgraph.loaders.reference import folder
from opusgraph.loaders.reference.loading import load_references
from opusgraph.loaders.report import Report
from support import authority, record
from support.backups import back_up, restore
from support.releases import fates

VESELA = "$aVeselá, Ludmila,$d1871-1940."
RECORDS = (
    record("1", f"100 1#{VESELA}\n245 10$aJarní bouře"),
    record("2", f"100 1#{VESELA}\n245 10$aFrühlingssturm"),
    record("3", "100 1#$aMontclair, Lydia,$d1871-1940.\n245 10$aSpring storm"),
)
AUTHORITIES = authority("n1", f"100 1#{VESELA}\n400 1#$aMontclair, Lydia,$d1871-1940") + authority(
    "n2", f"100 1#{VESELA}$tJarní bouře\n380 ##$aOperas\n400 1#{VESELA}$tFrühlingssturm\n400 1#{VESELA}$tSpring storm"
)
UNHELD = authority("n3", f"100 1#{VESELA}$tPodzim\n380 ##$aOperas")


@pytest.fixture
def library(catalogue):
    yield catalogue
    shutil.rmtree(catalogue.settings.data / folder.FOLDER, ignore_errors=True)


def add(catalogue, name, text):
    (path := catalogue.folder / name).write_text(text, encoding="utf-8")
    assert list(load_references(catalogue.settings.data, [path], pipeline.LoadOptions(), Report()))


def counts(catalogue):
    return catalogue.count("works"), catalogue.count("contributors")


def test_the_commands_add_list_and_remove_a_reference(library):
    library.load(*RECORDS)
    ids = [library.work_on(number)["id"] for number in "123"]
    (path := library.folder / "czech.mrk").write_text(AUTHORITIES + UNHELD, encoding="utf-8")
    loaded = library.command("load", "--reference", path)
    assert (loaded.returncode, counts(library)) == (0, (1, 1)), loaded.stderr
    assert "The reference “czech.mrk” has 1 person, 2 works and 0 parts." in loaded.stdout
    work = library.work_on("1")
    assert {node.id for node in fates(library.store, ids).values()} == {work["id"]}
    assert any("the reference “czech.mrk”" in one["description"] for one in work["evidence"])

    listed = json.loads(library.command("reference", "list", "--json").stdout)
    assert [(one["name"], one["works"]) for one in listed] == [("czech.mrk", 2)]
    assert library.command("reference", "remove", "CZECH.mrk").returncode == 0
    assert counts(library) == (3, 2)
    assert all(fates(library.store, ids).values())


def test_a_reference_serves_later_loads_and_comes_back_from_a_backup(library, tmp_path):
    add(library, "czech.mrk", AUTHORITIES)
    library.load(RECORDS[0])
    backup = back_up(library, tmp_path / "backup.zip")
    folder.remove(library.settings.data, ["czech.mrk"])
    restore(library, backup)
    library.load(*RECORDS[1:])
    assert counts(library) == (1, 1)


def test_a_reference_puts_a_part_under_its_whole(library):
    add(library, "works.csv", "composer,title,parent\nLudmila Veselá,Podzimní soumrak,Lesní obrazy\n")
    library.load(record("1", f"100 1#{VESELA}\n245 10$aPodzimní soumrak"))
    assert library.work_on("1")["parent"]["title"] == "Lesní obrazy"


def test_a_replaced_reference_takes_back_its_joins(library):
    add(library, "works.csv", "composer,title,variant title\nLudmila Veselá,Jarní bouře,Frühlingssturm\n")
    library.load(*RECORDS[:2])
    assert counts(library) == (1, 1)
    add(library, "works.csv", "composer,title\nLudmila Veselá,Jarní bouře\nLudmila Veselá,Frühlingssturm\n")
    pipeline.reload(library.store, Report(), pipeline.LoadOptions())
    assert counts(library) == (2, 1)
