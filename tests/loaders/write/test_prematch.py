"""Records are matched before they are written, from a projection, and the outcome is the same if that fails."""

import shutil
from collections import Counter

import pytest

from opusgraph.graph.log.changes import read_touched
from opusgraph.loaders import pipeline
from opusgraph.loaders.match import projection
from opusgraph.loaders.match.stage import Stage, queue_everything
from opusgraph.loaders.sample import SAMPLE_FILES
from opusgraph.loaders.write.prematch import Prematch
from support import record
from support.editor import Editor

CROFT = "100 1#$aCroft, William,$d1678-1727.\n"
HEADING = CROFT + "240 10$aSing unto the Lord and praise his name\n245 10$aAnthem"
TITLE = "100 1#$aCroft, William,$d-1727.\n245 10$aSing unto ye Lord"


def work_ids(catalogue, numbers):
    return {catalogue.work_on(number)["id"] for number in numbers}


def writes(catalogue, prefixes):
    with catalogue.store.read() as reader:
        changes = read_touched(reader.runner, range(1, reader.sequence() + 1))
    return Counter(id for ids in changes.values() for id in ids if id[0] in prefixes)


def test_matched_records_are_written_once_and_leave_no_redirect(catalogue, monkeypatch):
    monkeypatch.setattr(pipeline, "BATCH_WEIGHT", 1)
    report = catalogue.load(record("t", TITLE), record("h", HEADING))
    catalogue.load(record("u", TITLE.replace("ye Lord", "ye Lorde")))
    assert (len(work_ids(catalogue, "thu")), len(report.matches), report.matched["works_by_heading"]) == (1, 2, 0)
    assert set(writes(catalogue, "rci").values()) == {1}
    assert catalogue.cypher("MATCH (n) WHERE n:Tombstone OR n:Unmatched RETURN n") == []


def test_a_load_that_is_too_large_to_match_at_once_gives_the_same_ids(catalogue, monkeypatch):
    records = record("t", TITLE), record("h", HEADING)
    catalogue.load(*records)
    at_once = catalogue.work_on("t")
    catalogue.empty()
    monkeypatch.setattr(pipeline, "BATCH_WEIGHT", 1)
    monkeypatch.setattr(pipeline, "MATCHED_WEIGHT", 1)
    catalogue.load(*records)
    assert [catalogue.work_on("t")[name] for name in ("id", "creators")] == [at_once["id"], at_once["creators"]]


def test_records_that_wait_on_disk_give_the_same_graph(catalogue, monkeypatch):
    def graph():
        catalogue.empty()
        catalogue.load(record("h", HEADING))
        catalogue.load(record("t", TITLE), record("u", TITLE.replace("ye Lord", "ye Lorde")), *arrangements)
        catalogue.load_files(*SAMPLE_FILES)
        assert catalogue.cypher("MATCH (n) WHERE n:Tombstone OR n:Unmatched RETURN n") == []
        return sorted(catalogue.cypher("MATCH (a)-[link]->(b) RETURN a.id, type(link), b.id"))

    arranged = CROFT + "240 10$aMusica sacra;$oarranged\n245 10$aAnthems\n700 1#$a{},$earranger"
    names = ("Novello, Vincent,$d1781-1861", "Novello, V.,$d1781-1861")
    arrangements = [record(f"a{number}", arranged.format(name)) for number, name in enumerate(names)]
    monkeypatch.setattr(pipeline, "BATCH_WEIGHT", 1)
    in_memory = graph()
    assert len(work_ids(catalogue, ["a0", "a1"])) == 1
    monkeypatch.setattr(pipeline, "HELD_WEIGHT", 1)
    assert graph() == in_memory


def test_an_edit_between_the_matching_and_the_writing_is_respected(catalogue, monkeypatch):
    catalogue.load(record("h", HEADING))
    editor, match, own = Editor(catalogue), Prematch.match, catalogue.create("Anthem of the editor's")

    def match_and_merge(self):
        match(self)
        editor.do("mergeWorks", keep=own, remove=catalogue.work_on("h")["id"])

    monkeypatch.setattr(Prematch, "match", match_and_merge)
    catalogue.load(record("t", TITLE))
    assert work_ids(catalogue, "th") == {own}
    assert catalogue.cypher("MATCH (n:Unmatched) RETURN n") == []


def test_only_a_block_that_editors_keep_changing_is_compared_under_the_lock(catalogue, monkeypatch):
    def pair(surname):
        heading, title = (text.replace("Croft", surname).replace("$d-1727", "$d1678-1727") for text in (HEADING, TITLE))
        return record(f"{surname} h", heading), record(f"{surname} t", title)

    def plan_and_edit(self, profiles, kind, keys):
        planned = plan(self, profiles, kind, keys)
        if catalogue.store.is_being_written:
            under_the_lock.append(list(keys))
        elif kind == "creators":
            work = catalogue.ask(
                "query ($id: ID!) { work(id: $id) { id version } }", id=catalogue.work_on("Croft h")["id"]
            )
            Editor(catalogue).do("updateWork", **work, input={"genres": [f"Genre {work['version']}"]})
        return planned

    plan, under_the_lock = Stage.plan, []
    monkeypatch.setattr(Prematch, "match", lambda self: self.set_aside())
    monkeypatch.setattr(Prematch, "finish", lambda self: queue_everything(catalogue.store))
    monkeypatch.setattr(Stage, "plan", plan_and_edit)
    catalogue.load(*pair("Croft"), *pair("Blow"), *pair("Greene"))
    assert [len(work_ids(catalogue, [f"{name} h", f"{name} t"])) for name in ("Croft", "Blow", "Greene")] == [1, 1, 1]
    assert under_the_lock == [[catalogue.work_on("Croft h")["creators"][0]["contributor"]["id"]]]


@pytest.mark.parametrize("damage", [shutil.rmtree, lambda folder: next(folder.iterdir()).write_text("Not SQLite" * 99)])
def test_a_projection_that_is_gone_or_damaged_is_built_again(catalogue, damage):
    catalogue.load(record("h", HEADING))
    damage(catalogue.settings.data / projection.FOLDER)
    catalogue.load(record("t", TITLE))
    assert len(work_ids(catalogue, "th")) == 1
