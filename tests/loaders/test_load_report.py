"""The report of a load, dry runs, harvested deletions and `reload`."""

import csv
import gzip
import io
import json
import subprocess
from dataclasses import replace

from opusgraph.cli.load_report import print_report
from opusgraph.graph.write.dry_run import dry_run
from opusgraph.loaders import pipeline
from opusgraph.loaders.map.marc import mapping
from opusgraph.loaders.options import LoadOptions
from opusgraph.loaders.report import Note, Report
from opusgraph.loaders.write import writer
from support import COMMAND, as_iso, as_xml, authority, record, titles
from support.manual import examples_for
from support.terminal import Terminal, commands_in

CHOPIN = "100 1#$aChopin, Frédéric,$d1810-1849.\n"
RECORDS = (
    record("1", CHOPIN + "240 10$aConcertos,$mpiano, orchestra,$nno. 1, op. 11,$rE minor\n856 40$ujavascript:alert(1)"),
    record("2", CHOPIN + "240 10$aConcertos,$mpiano, orchestra,$nno. 1, op. 11,$rE minor"),
    record("3", CHOPIN + "245 10$aKlavierkonzert Nr. 1 e-Moll op. 11"),
    record("4", "100 1#$aLee, Ann.\n245 10$aA life of Chopin", kind="a"),
    record("5", "852 ##$aShelf 4", kind="x"),
)
MODS = "<mods><titleInfo><title>Syrinx</title></titleInfo><typeOfResource>notated music</typeOfResource></mods>"


def reload(catalogue, only_outdated=False, **options):
    return pipeline.reload(catalogue.store, Report(), LoadOptions(**options), only_outdated)


def harvest(catalogue, *entries):
    """Each entry is an identifier and its metadata, or None for a deleted record."""
    template = "<record><header{}><identifier>{}</identifier></header>{}</record>"
    records = "".join(template.format("" if xml else ' status="deleted"', name, xml or "") for name, xml in entries)
    page = f"<OAI-PMH><ListRecords>{records}</ListRecords></OAI-PMH>"
    return pipeline.load_bytes(catalogue.store, "page", page.encode(), LoadOptions())


def without_ids(report):
    return replace(
        report, matches=[one.message for one in report.matches], review=[one.message for one in report.review]
    )


def test_the_report_says_what_was_made_matched_and_doubted(catalogue):
    report = catalogue.load(*RECORDS)
    assert (report.read, report.created, report.not_music) == (5, 4, 1)
    assert +report.made == {"works": 1, "instantiations": 3, "containers": 4, "contributors": 2}
    assert +report.matched == {"works_by_heading": 1, "works_by_evidence": 1}
    assert report.matches[0].nodes == (catalogue.work_on("3")["id"],) and "Klavierkonzert" in report.matches[0].message
    assert [(note.position, note.record, note.field) for note in report.warnings] == [(1, "1", "856")]
    assert [(note.position, note.record) for note in report.refused] == [(5, "5")]


def test_a_dry_run_gives_the_same_report_and_writes_nothing(catalogue, monkeypatch):
    monkeypatch.setattr(pipeline, "BATCH_WEIGHT", 1)
    catalogue.load(RECORDS[0], record("2", "100 1#$aChopin, Fryderyk.\n245 10$aBerceuse"))
    more = (*RECORDS, authority("a", CHOPIN + "400 1#$aChopin, Fryderyk"))
    before = catalogue.sequence(), catalogue.cypher("MATCH (n) RETURN count(n)"), catalogue.work_on("2")
    files = sorted(path for path in catalogue.settings.data.rglob("*") if "engine" not in path.parts)
    dry = catalogue.load(*more, dry_run=True)
    assert (catalogue.sequence(), catalogue.cypher("MATCH (n) RETURN count(n)"), catalogue.work_on("2")) == before
    assert sorted(path for path in catalogue.settings.data.rglob("*") if "engine" not in path.parts) == files
    assert without_ids(dry) == without_ids(catalogue.load(*more))
    assert (dry.created, dry.updated, dry.unchanged, len(dry.matches)) == (3, 1, 1, 1)


def test_people_go_on_writing_during_a_dry_run(catalogue):
    catalogue.load(RECORDS[0])

    def work(dry_store):
        pipeline.load_bytes(dry_store, "more", RECORDS[3].encode(), LoadOptions())
        catalogue.create("Made meanwhile")
        return pipeline.load_bytes(dry_store, "again", RECORDS[3].encode(), LoadOptions()).unchanged

    assert (dry_run(catalogue.store, work), catalogue.count("containers"), catalogue.count("works")) == (1, 1, 2)


def test_reload_brings_a_better_mapping_and_keeps_ids_and_edits(catalogue, monkeypatch):
    with monkeypatch.context() as older:
        read_item = mapping.read_item
        older.setattr(writer, "LOADER_VERSION", 1)
        older.setattr(mapping, "read_item", lambda *arguments: replace(read_item(*arguments), publisher=None))
        catalogue.load(record("1", CHOPIN + "240 10$aBerceuse\n260 ##$bPeters"), RECORDS[1], source="old")
    catalogue.load(record("9", CHOPIN + "240 10$aBarcarolle"), source="new")
    before = catalogue.container("1")
    work, source = before["instantiations"]["nodes"][0]["work"]["id"], catalogue.create("A lullaby")
    assert catalogue.mutate("linkDerivative", source=source, derivative=work)["problem"] is None

    assert (reload(catalogue, dry_run=True).updated, catalogue.container("1")["publisher"]) == (1, None)
    report = reload(catalogue, only_outdated=True)
    assert (report.read, report.updated, report.unchanged, +report.made) == (2, 1, 1, {})
    after = catalogue.container("1")
    assert (after["publisher"], after["id"], after["instantiations"]["nodes"][0]["id"]) == (
        "Peters",
        before["id"],
        before["instantiations"]["nodes"][0]["id"],
    )
    assert titles(catalogue.work(work)["sources"]) == ["A lullaby"]
    assert (reload(catalogue, only_outdated=True).read, reload(catalogue, source="new").read) == (0, 1)


def test_ids_outlive_a_heading_that_is_now_read_better(catalogue):
    catalogue.load(record("1", "245 00$aTwo pieces\n730 02$aSyrinx"), record("2", CHOPIN + "240 10$aKrakowiak"))
    (anonymous,), (original,) = catalogue.holdings("1"), catalogue.holdings("2")
    catalogue.load(
        record("1", "245 00$aTwo pieces\n700 12$aDebussy, Claude.$tSyrinx"),
        record("2", CHOPIN + "240 10$aKrakowiak;$oarr."),
    )
    assert [catalogue.holdings(number)[0]["id"] for number in "12"] == [anonymous["id"], original["id"]]
    assert catalogue.work(anonymous["work"]["id"])["id"] == catalogue.work_on("1")["id"]
    assert catalogue.work(original["work"]["id"])["title"] == "Krakowiak"


def test_reloading_every_syntax_changes_nothing(catalogue, tmp_path):
    files = {
        "marc": "".join(RECORDS[:4]),
        "mods": MODS,
        "sheet": "title,composer,parent\nSonata,,\nAllegro,,Sonata\n",
        "unimarc": record("u", "200 1#$aBerceuse\n700 #1$aFauré$bGabriel$4230"),
        "mab2": "### 00000nM2.01200024      h\n001 m\n051 mm\n331 Abendlied\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    loaded, sequence = catalogue.load_files(tmp_path).created, catalogue.sequence()
    assert (loaded, reload(catalogue).unchanged, catalogue.sequence()) == (9, 9, sequence)


def test_a_repository_withdraws_a_record_by_its_identifier_and_may_bring_it_back(catalogue):
    marc = as_xml(RECORDS[1])
    assert harvest(catalogue, ("oai:x:1", marc), ("oai:x:2", MODS)).created == 2
    report = harvest(catalogue, ("oai:x:1", None), ("oai:x:never", None))
    assert (report.deleted, report.unchanged, report.refused) == (1, 1, [])
    assert (catalogue.container("2"), catalogue.container("oai:x:2")["title"]) == (None, "Syrinx")
    assert reload(catalogue).read == 1
    report = harvest(catalogue, ("oai:x:2", None), ("oai:x:2", MODS), ("oai:x:1", marc))
    assert (report.deleted, report.created) == (1, 2)
    assert catalogue.count("containers") == 2


def test_a_harvested_record_replaces_only_itself(catalogue):
    catalogue.load(record("1", CHOPIN + "245 10$aBerceuse"))
    report = harvest(catalogue, ("oai:x:1", as_xml(record("1", CHOPIN + "245 10$aBarcarolle"))))
    assert (report.created, "both are kept" in report.warnings[0].message) == (1, True)
    assert harvest(catalogue, ("oai:x:1", as_xml(record("1", CHOPIN + "245 10$aBolero")))).updated == 1
    assert (catalogue.container("1")["title"], catalogue.count("containers")) == ("Berceuse", 2)


def test_the_report_file_keeps_text_from_being_a_formula():
    file = io.StringIO()
    Report(warnings=[Note.on_record("=cmd.csv", 3, "505 has no titles", "-1+1")]).write_csv(file)
    assert list(csv.reader(io.StringIO(file.getvalue())))[1] == [
        "warning",
        "'=cmd.csv",
        "3",
        "'-1+1",
        "505",
        "505 has no titles",
        "",
    ]


def test_the_commands(catalogue, tmp_path):
    command = [*COMMAND, "load", "-", "--dry-run", "--report", str(tmp_path / "report.csv")]
    packed = gzip.compress("".join(RECORDS).encode())
    result = subprocess.run(command, input=packed, env=catalogue.environment(), capture_output=True, timeout=300)
    assert (result.returncode, catalogue.sequence()) == (1, 0)
    assert result.stdout.decode().splitlines() == [
        "Read 5 records: 4 created, 0 updated, 0 unchanged, 1 refused.",
        "Not music, and kept only as containers: 1 record.",
        "Made 1 work, 3 instantiations, 4 containers and 2 contributors.",
        "Matched 1 work by equal headings and 1 work by evidence.",
        "This was a dry run: nothing was written.",
    ]
    assert "Warning: standard input, record 1 (1): 856 $u" in result.stderr.decode()
    rows = list(csv.DictReader((tmp_path / "report.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [row["kind"] for row in rows] == ["refused", "warning", "matched"]

    catalogue.load(*RECORDS)
    report = json.loads(catalogue.command("reload", "--json").stdout)
    assert (report["read"], report["unchanged"], report["warnings"][0]["field"]) == (4, 4, "856")


def test_the_reports_in_the_docs(catalogue, tmp_path):
    first, damaged = examples_for("test_the_reports_in_the_docs")
    scores = as_iso("".join(RECORDS[:4]).replace("=001  1", "=001  4711").replace("javascript:alert(1)", "C:/scan"))
    (tmp_path / "exports").mkdir()
    (tmp_path / "exports/scores.mrc").write_bytes(scores)
    Terminal(catalogue, tmp_path, {}).follow(first)
    whole = as_iso(RECORDS[1])
    (tmp_path / "scores.mrc").write_bytes(whole + whole[:70])
    ((_, shown),) = commands_in(damaged)
    assert [f"Refused: {note}" for note in catalogue.load_files(tmp_path / "scores.mrc").refused] == [
        line.replace("scores.mrc", str(tmp_path / "scores.mrc")) for line in shown
    ]


def test_one_fault_in_many_fields_hides_no_other_warning(capsys):
    common = [Note("a.mrc", 1, f"{tag} has letters that were encoded twice", field=str(tag)) for tag in range(500, 540)]
    print_report(Report(warnings=[*common, Note("a.mrc", 2, "a link was left out")]), None, False, False)
    *shown, rest = capsys.readouterr().err.splitlines()
    assert (len(shown), shown[-1].endswith("left out"), rest[:27]) == (4, True, "Not shown: 37 more warnings")
