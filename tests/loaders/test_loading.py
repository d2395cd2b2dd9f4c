"""Records into a graph, seen through GraphQL."""

from opusgraph.loaders import pipeline
from support import credits, record, titles

WAGNER = "$aWagner, Richard,$d1813-1883."
SCHUBERT = "100 1#$aSchubert, Franz,$d1797-1828."


def lindenbaum(number, more=""):
    return record(number, f"{SCHUBERT}\n240 10$aWinterreise.$pLindenbaum;$oarr.\n{more}")


def test_a_record_becomes_a_container_with_works_people_and_media(catalogue):
    catalogue.load(
        record(
            "1",
            """
            100 1#$aBeethoven, Ludwig van,$d1770-1827,$ecomposer.$0http://id.loc.gov/authorities/names/n79107741
            240 10$aMondscheinsonate
            245 10$aMoonlight sonata /$cBeethoven.
            264 #4$c©1999
            264 #1$aBerlin :$bA label,$c[2001]
            382 0#$aPiano.
            383 ##$aNo. 14$bop. 27, no. 2.
            384 0#$aC♯ minor.
            650 #0$aSonatas (Piano)$vScores.
            700 1#$aKempff, Wilhelm.$4prf
            856 40$uhttps://example.org/1.flac
            856 42$uhttps://example.org/review
            """,
            kind="j",
        )
    )
    container = catalogue.container("1")
    (holding,) = container["instantiations"]["nodes"]
    work, (sound, review) = holding["work"], container["media"]["nodes"]
    assert [container[name] for name in ("title", "format", "publisher", "year", "subjects")] == [
        "Moonlight sonata",
        "RECORDING",
        "A label",
        2001,
        ["Sonatas (Piano) -- Scores"],
    ]
    assert (work["key"], work["instrumentation"], work["parent"]) == ("C-sharp minor", ["piano"], None)
    assert work["numbers"] == [{"scheme": "no.", "value": "14"}, {"scheme": "op.", "value": "27, no. 2"}]
    assert work["creators"][0]["contributor"]["sameAs"] == ["http://id.loc.gov/authorities/names/n79107741"]
    assert work["evidence"] == [
        {"description": "Dated 1801 by the built-in repertoire"},
        {"description": "Record 1 (local), field 240"},
    ]
    assert credits(holding["performers"]) == [("Kempff, Wilhelm", "performer")]
    assert (sound["mediaType"], review["externalUrl"]) == ("audio/flac", "https://example.org/review")
    assert holding["bindings"] == [{"start": None, "media": {"id": sound["id"]}}]


def test_one_heading_gives_one_work_with_its_best_spelling(catalogue):
    catalogue.load(
        record("1", "100 1#$aDVORAK, ANTONIN$d1841-1904\n240 10$aSLOVANSKE TANCE$nOP.46"),
        record("2", "245 00$aDances\n700 12$aDvořák, Antonín,$d1841-1904.$tSlovanské tance,$nop. 46."),
    )
    work = catalogue.work_on("1")
    assert work == catalogue.work_on("2")
    assert (work["title"], credits(work["creators"])) == ("Slovanské tance, op. 46", [("Dvořák, Antonín", "composer")])


def test_anonymous_works_and_collective_titles_stay_apart(catalogue):
    headings = ["130 0#$aGreensleeves", "100 1#$aAnonymus\n240 10$aMass$rG", f"{SCHUBERT}\n240 10$aSongs.$kSelections"]
    catalogue.load(*(record(f"{n}{copy}", fields) for n, fields in enumerate(headings) for copy in "ab"))
    assert (catalogue.count("works"), catalogue.count("contributors")) == (6, 1)


def test_parts_nest_and_an_arrangement_derives_from_the_innermost(catalogue):
    catalogue.load(record("1", f"100 1#{WAGNER}\n240 10$aRing des Nibelungen.$pGötterdämmerung.$pTrauermarsch;$oarr."))
    arrangement = catalogue.work_on("1")
    source = catalogue.work(arrangement["sources"]["nodes"][0]["id"])
    assert arrangement["uniformTitle"] == "Ring des Nibelungen. Götterdämmerung. Trauermarsch; arr."
    assert (arrangement["type"], arrangement["parent"]) == ("arrangement", None)
    assert [source["title"], source["parent"]["title"], source["parent"]["parent"]["title"]] == [
        "Trauermarsch",
        "Götterdämmerung",
        "Ring des Nibelungen",
    ]
    assert source["evidence"] == [{"description": "Record 1 (local), field 240: part of “Götterdämmerung”"}]
    assert (source["derivatives"], source["instantiations"]) == ({"totalCount": 1}, {"totalCount": 0})


def test_arrangements_differ_by_arranger_and_by_forces(catalogue):
    liszt, piano = "700 1#$aLiszt, Franz,$earranger.\n", "382 0#$apiano\n"
    catalogue.load(
        lindenbaum("liszt", liszt + piano),
        lindenbaum("liszt again", piano + liszt),
        lindenbaum("heller", "700 1#$aHeller, Stephen.$4arr\n" + piano),
        lindenbaum("guitar", liszt + "650 #0$aGuitar music, Arranged."),
        lindenbaum("unknown 1"),
        lindenbaum("unknown 2"),
    )
    work = catalogue.work_on("liszt")
    source = catalogue.work(work["sources"]["nodes"][0]["id"])
    assert work["id"] == catalogue.work_on("liszt again")["id"]
    assert credits(work["creators"]) == [("Schubert, Franz", "composer"), ("Liszt, Franz", "arranger")]
    assert catalogue.work_on("guitar")["instrumentation"] == ["guitar"]
    assert (source["derivatives"]["totalCount"], source["instrumentation"]) == (5, [])
    assert credits(source["creators"]) == [("Schubert, Franz", "composer")]


def test_selections_are_a_partial_instantiation_of_the_work(catalogue):
    bizet = "100 1#$aBizet, Georges.\n240 10$aCarmen"
    catalogue.load(
        record("whole", bizet), record("some", f"{bizet}.$kSelections"), record("aria", f"{bizet}.$pHabanera")
    )
    (whole,), (some,) = catalogue.holdings("whole"), catalogue.holdings("some")
    assert (whole["partial"], some["partial"], some["work"]["id"]) == (False, True, whole["work"]["id"])
    held = catalogue.ask(
        "query ($id: ID!) { work(id: $id) { instantiations(includeWholes: true) { totalCount nodes { id } } } }",
        id=catalogue.work_on("aria")["id"],
    )["instantiations"]
    assert held == {"totalCount": 2, "nodes": [{"id": catalogue.holdings("aria")[0]["id"]}, {"id": whole["id"]}]}


def test_parts_stand_in_musical_order_however_they_arrive(catalogue):
    def ring(number, *operas):
        return record(number, "\n".join(f"700 12{WAGNER}$tRing.$p{opera}." for opera in operas))

    operas = ["Rheingold", "Walküre", "Siegfried", "Götterdämmerung"]
    catalogue.load(ring("1", operas[3], operas[1]))
    catalogue.load(ring("2", *operas))
    catalogue.load(ring("3", operas[2], operas[0]))
    catalogue.load(*(record(f"n{n}", f"{SCHUBERT}\n240 10$aLändler,$nD. 790.$nNo. {n}") for n in (10, 2, 1)))
    assert titles(catalogue.work(catalogue.works_on("1")[0]["parent"]["id"])["parts"]) == operas
    assert titles(catalogue.work(catalogue.work_on("n1")["parent"]["id"])["parts"]) == ["No. 1", "No. 2", "No. 10"]


def test_a_loop_in_the_records_loses_one_link_and_no_record(catalogue):
    def based(number, title, source):
        return record(number, f"100 1#{WAGNER}\n240 10$a{title}\n700 1#$iBased on (work):{WAGNER}$t{source}.")

    first = catalogue.load(based("1", "Alpha", "Beta"), based("2", "Beta", "Gamma"))
    report = catalogue.load(based("3", "Gamma", "Alpha"), based("4", "Delta", "Delta"))
    assert (first.warnings, report.created, [note.position for note in report.warnings]) == ([], 2, [1, 2])
    assert "“Gamma” → “Alpha” → “Beta” → “Gamma”" in report.warnings[0].message
    assert [len(catalogue.work_on(number)["sources"]["nodes"]) for number in "1234"] == [1, 1, 0, 0]


def test_a_loop_within_one_batch_is_caught_too(catalogue):
    pairs = (("Alpha", "Beta"), ("Beta", "Alpha"))
    report = catalogue.load(
        *(record(a, f"100 1#{WAGNER}\n240 10$a{a}\n700 1#$iBased on:{WAGNER}$t{b}") for a, b in pairs)
    )
    assert len(report.warnings) == 1
    assert sum(len(catalogue.work_on(name)["sources"]["nodes"]) for name, _ in pairs) == 1


def test_a_second_load_changes_nothing(catalogue):
    records = [lindenbaum("1"), record(None, "245 00$aNo control number"), lindenbaum("1", "500 ##$aA later version.")]
    first = catalogue.load(*records)
    before = catalogue.sequence(), catalogue.container("1")
    second = catalogue.load(*records)
    assert (first.created, first.updated, second.unchanged, second.read) == (2, 1, 3, 3)
    assert (catalogue.sequence(), catalogue.container("1")) == before


def test_a_new_version_replaces_what_the_record_said(catalogue):
    fields = f"{SCHUBERT}\n240 10$aWinterreise.$pPost\n245 10$aSongs\n856 40$uhttps://example.org/a\n"
    catalogue.load(record("1", fields + "700 1#$aWrong, Singer.$4prf\n384 0#$aE♭ major"))
    old = catalogue.container("1")
    assert catalogue.load(record("1", fields + "700 1#$aRight, Singer.$4prf")).updated == 1
    new = catalogue.container("1")
    (was,), (now,) = old["instantiations"]["nodes"], new["instantiations"]["nodes"]
    assert (new["id"], new["media"], now["id"], now["work"]["id"]) == (
        old["id"],
        old["media"],
        was["id"],
        was["work"]["id"],
    )
    assert (was["work"]["key"], now["work"]["key"]) == ("E-flat major", None)
    assert (credits(now["performers"]), catalogue.count("contributors")) == ([("Right, Singer", "performer")], 2)


def test_what_nothing_supports_is_removed_and_leaves_a_tombstone(catalogue):
    catalogue.load(lindenbaum("1"), record("2", f"{SCHUBERT}\n240 10$aWinterreise"))
    gone = catalogue.work_on("1")["id"]
    catalogue.load(record("1", f"{SCHUBERT}\n240 10$aErlkönig"))
    assert catalogue.work(gone) is None
    assert sorted(titles(catalogue.ask("{ works { nodes { title } } }"))) == ["Erlkönig", "Winterreise"]
    with catalogue.store.read() as reader:
        assert reader.tombstone(gone).successor is None


def test_a_deleted_record_withdraws_its_container_for_good(catalogue):
    records = [lindenbaum("1"), record("1", "005 20260101", status="d")]
    catalogue.load(records[0])
    assert catalogue.load(records[1]).deleted == 1
    catalogue.load(*records)
    assert [catalogue.count(name) for name in ("containers", "works", "contributors")] == [0, 0, 0]


def test_edits_outlast_a_new_version(catalogue):
    catalogue.load(lindenbaum("1", "382 0#$apiano"))
    arrangement = catalogue.work_on("1")
    song, mine = arrangement["sources"]["nodes"][0]["id"], catalogue.create("Fantasy")
    catalogue.mutate("linkDerivative", source=song, derivative=mine)
    catalogue.mutate("unlinkDerivative", source=song, derivative=arrangement["id"])
    catalogue.mutate("unlinkPart", part=song)
    catalogue.load(lindenbaum("1", "382 0#$apiano\n500 ##$aRevised."))
    assert (catalogue.work_on("1")["sources"]["nodes"], catalogue.work(song)["parent"]) == ([], None)

    catalogue.load(record("1", f"{SCHUBERT}\n240 10$aErlkönig"))
    assert titles(catalogue.work(mine)["sources"]) == ["Lindenbaum"]
    assert credits(catalogue.work(song)["creators"]) == [("Schubert, Franz", "composer")]
    catalogue.mutate("unlinkDerivative", source=song, derivative=mine)
    assert catalogue.work(song) is None


def test_a_clash_of_control_numbers_keeps_both_records(catalogue):
    records = [record("1", f"{SCHUBERT}\n245 10$aErlkönig"), record("1", f"100 1#{WAGNER}\n245 10$aParsifal")]
    report = catalogue.load(*records)
    assert (report.created, catalogue.count("containers"), catalogue.container("1")["title"]) == (2, 2, "Erlkönig")
    assert "already belongs to another item" in report.warnings[0].message
    assert catalogue.load(records[1].replace("Parsifal", "Parsifal :$bBühnenweihfestspiel")).updated == 1
    assert catalogue.container("1")["title"] == "Erlkönig"


def test_without_main_entries_a_corrected_title_is_no_clash(catalogue):
    reports = [catalogue.load(record("1", f"245 00$a{title}")) for title in ("Greensleves", "Greensleeves", "Folia")]
    assert [(report.created, report.updated) for report in reports] == [(1, 0), (0, 1), (1, 0)]


def test_a_mended_encoding_or_a_fuller_form_is_no_clash(catalogue):
    russian = record("1", "100 1#$aЧайковский\n245 10$aЩелкунчик")
    catalogue.load(russian.encode("cp1251").decode("cp1252"), record("2", "100 1#$aNovak, Jan\n245 10$aApicius"))
    assert catalogue.load(russian, record("2", "100 1#$aNovák, Jan Pavel\n245 10$aApicius modulatus")).updated == 2
    assert catalogue.load(record("1", "100 1#$aГлинка\n245 10$aРуслан")).created == 1


def test_an_arrangement_is_cited_as_its_source_is(catalogue):
    chopin = "100 1#$aChopin.\n240 10$aNocturnes,$nop. 9"
    catalogue.load(record("1", f"{chopin}, no. 2;$oarr."), record("2", f"{chopin}.$nNo. 2"))
    assert catalogue.work_on("1")["uniformTitle"] == "Nocturnes, op. 9. No. 2; arr."


def test_the_source_is_the_option_then_003_then_local(catalogue):
    catalogue.load(record("1", "003 DLC\n245 00$aFrom 003"), record("1", "245 00$aFrom nowhere"))
    catalogue.load(record("1", "003 DLC\n245 00$aFrom the option"), source="mine")
    found = [catalogue.container("1", source)["title"] for source in (None, "DLC", "local", "mine")]
    assert found == ["From 003", "From 003", "From nowhere", "From the option"]
    assert catalogue.container("1", "other") is None


def test_the_size_of_a_batch_makes_no_difference(catalogue, monkeypatch):
    monkeypatch.setattr(pipeline, "BATCH_WEIGHT", 1)
    catalogue.load(*(lindenbaum(str(n), "382 0#$apiano") for n in range(5)))
    assert (catalogue.count("works"), catalogue.sequence()) == (3, 5)
