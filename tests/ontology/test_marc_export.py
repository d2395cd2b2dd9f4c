"""MARC out: a record goes back as it came, but for what an editor has changed."""

import gzip
import re
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from opusgraph.graph.write import unit
from opusgraph.music.text import trim, words
from opusgraph.ontology.records.marc.headings import fits_heading
from opusgraph.ontology.records.marc.subfields import pieces_of, reworded
from opusgraph.schema.marc_field import Field
from support import BASE_URL, as_iso, as_xml, authority, record, shared
from support.editor import Editor
from support.exported import export, exported, lines, read, run
from support.linked import change, hide, site

LC = "http://id.loc.gov/authorities/names/n81000001"
SONATA = f"""
    005 19990101000000.0
    008 990101s1998    gw sna
    100 1#$aBeethoven, Ludwig van,$d1770-1827,$ecomposer.$7jn19990000607
    240 10$aSonatas,$mpiano,$nno. 8, op. 13,$rC minor$0{LC}
    245 14$aThe pathetic sonata$h[music] :$bfor piano /$cBeethoven.
    260 ##$aMünchen :$bHenle,$cc1998.
    500 ##$aA note.
    650 #0$aSonatas (Piano)$vScores.$0http://example.org/s
    650 #0$aPiano music.
    700 1#$aGertsch, Norbert,$eeditor.
    856 41$uhttps://example.org/a.pdf$zScan$xfor staff
    999 ##$alocal
"""
ALBUM = """
    100 1#$aChopin, Frédéric,$d1810-1849,$ecomposer.
    245 10$aAlbum /$cChopin.
    505 0#$aSecond ballade -- Nocturne.
    700 12$iContainer of (work):$aChopin, Frédéric,$d1810-1849.$tBallades,$mpiano,$nno. 2, op. 38.
    700 12$aChopin, Frédéric,$d1810-1849.$tNocturnes,$mpiano,$nop. 15.$nNo. 2;$oarr.
    700 1#$aSchumann, Robert,$d1810-1856,$ededicatee.
"""
SONGS = """
    100 1#$aAmsel, Berta,$d1850-1920,$ecomposer.
    240 10$aSongs.$kSelections
    245 10$aThree songs /$cBerta Amsel.
    505 0#$aAbendwolke -- Morgentau -- Der stille Weiher.
"""
PLAIN = "100 1#$aAmsel, Berta,$d1850-1920,$ecomposer.\n245 10$a{}"


def differences(before, after):
    """The fields that went and those that came, apart from the 005, which must have moved if there are any."""
    gone, new = [one for one in before if one not in after], [one for one in after if one not in before]
    assert not (gone or new) or any(re.fullmatch(r"005 20\d{12}\.0", one) for one in new)
    return tuple([one for one in some if not one.startswith("005")] for some in (gone, new))


class Watch:
    """Tells what each edit does to the export."""

    def __init__(self, catalogue):
        self.catalogue, self.records = catalogue, exported(catalogue)

    def changes(self):
        before, self.records = self.records, exported(self.catalogue)
        return {
            number: [[one for one in old if one not in new and one[:3] != "005"] for old, new in (pair, pair[::-1])]
            for number in before
            if (pair := (before[number], self.records[number]))[0] != pair[1]
        }

    def new(self, number):
        (changed,) = (changes := self.changes()).keys()
        assert changed == number and len(changes[number][0]) == len(changes[number][1])
        return changes[number][1]


def load_bytes(catalogue, data, **options):
    (path := catalogue.folder / "exported").write_bytes(data)
    return catalogue.load_files(path, **options)


def test_records_come_out_as_they_went_in_whatever_their_unicode_form(catalogue):
    text = record("1", SONATA) + record("2", ALBUM) + record(None, SONGS)
    xml = unicodedata.normalize("NFD", as_xml(text)).replace("Album", "Albúm").replace(" i 4500", "Ii 4500")
    load_bytes(catalogue, xml.encode(), source="ils")
    assert catalogue.container("1")["publisher"] == "Henle"
    for format in ("marc", "marcxml"):
        assert list(map(lines, read(export(catalogue, format=format)))) == list(map(lines, read(xml.encode())))
        assert {str(one.leader)[17:] for one in read(export(catalogue, format=format))} == {"Ii 4500"}
    assert load_bytes(catalogue, as_iso(text.replace("Album", "Albúm")), source="ils").unchanged == 3
    assert run(catalogue, "export", "-o", packed := catalogue.folder / "all.mrc.gz").exit_code == 0
    assert gzip.decompress(packed.read_bytes()) == export(catalogue)


@pytest.mark.real_data
def test_real_records_come_out_as_they_went_in(catalogue):
    paths = [shared(f"data/marc/bib/{name}.xml") for name in ("princeton", "trln", "gwu")]
    catalogue.load_files(*paths)
    originals = sorted(lines(one) for path in paths for one in read(path.read_bytes().lstrip()))
    assert sorted(map(lines, read(export(catalogue, format="marcxml")))) == originals


def test_an_edit_to_the_description_changes_only_its_field_and_the_005(catalogue):
    catalogue.load(record("1", SONATA), record("2", ALBUM))
    editor, watch, container = Editor(catalogue), Watch(catalogue), catalogue.container("1")
    before = watch.records["1"]
    editor.update("Container", container["id"], title="Sonata pathétique : for piano")
    assert differences(before, exported(catalogue)["1"])[1] == watch.new("1")
    assert "245 10$aSonata pathétique$h[music] :$bfor piano /$cBeethoven." in watch.records["1"]
    editor.update("Container", container["id"], title="Pathétique", responsibility="L. van Beethoven")
    assert watch.new("1") == ["245 10$aPathétique$h[music] /$cL. van Beethoven."]
    editor.update("Container", container["id"], publisher="G. Henle", year=1997)
    assert watch.new("1") == ["008 990101s1997    gw sna", "260 ##$aMünchen :$bG. Henle,$cc1997."]
    editor.update("Container", container["id"], subjects=["Sonatas (Piano) -- Scores", "Pathos"])
    assert watch.changes() == {"1": [["650 #0$aPiano music."], ["650 #4$aPathos"]]}
    editor.update("Media", container["media"]["nodes"][0]["id"], externalUrl="https://example.org/b.pdf")
    assert watch.new("1") == ["856 41$uhttps://example.org/b.pdf$zScan$xfor staff"]
    assert load_bytes(catalogue, sent := export(catalogue)).updated == 1
    assert export(catalogue) == sent


def test_an_edit_to_a_work_or_a_name_changes_only_its_headings(catalogue):
    catalogue.load(record("1", SONATA), record("2", ALBUM), record("3", SONGS))
    editor, watch = Editor(catalogue), Watch(catalogue)
    sonata, (ballade, nocturne), songs = catalogue.work_on("1"), catalogue.works_on("2"), catalogue.works_on("3")
    editor.update("Work", sonata["id"], title="Sonatas, piano, no. 8, op. 13a, C minor")
    assert watch.new("1") == [f"240 10$aSonatas,$mpiano,$nno. 8, op. 13a,$rC minor$0{LC}"]
    editor.update("Work", sonata["id"], title="Pathétique")
    assert watch.new("1") == [f"240 10$aPathétique,$mpiano,$nno. 8, op. 13,$rC minor$0{LC}"]
    editor.update("Contributor", sonata["creators"][0]["contributor"]["id"], name="Beethoven, L. van", dates="1770-")
    assert watch.new("1") == ["100 1#$aBeethoven, L. van,$d1770-,$ecomposer.$7jn19990000607"]
    editor.update("Work", nocturne["sources"]["nodes"][0]["parent"]["id"], title="Notturni, piano, op. 15")
    assert watch.new("2") == ["700 12$aChopin, Frédéric,$d1810-1849.$tNotturni,$mpiano,$nop. 15.$nNo. 2;$oarr."]
    editor.update("Contributor", ballade["creators"][0]["contributor"]["id"], name="Chopin, Fryderyk")
    assert [one.partition(",$d")[0][-16:] for one in watch.new("2")] == ["Chopin, Fryderyk"] * 3
    editor.update("Work", songs[1]["id"], title="Frühtau")
    assert watch.changes() == {"3": [[], ["700 12$aAmsel, Berta,$d1850-1920.$tFrühtau$7(dpeaa)opusgraph"]]}
    works = {number: [one["id"] for one in catalogue.works_on(number)] for number in "123"}
    with site(catalogue) as client:
        asked = {"identifier": f"oai:music.example.org:{catalogue.container('2')['id']}", "metadataPrefix": "marc21"}
        response = client.get("/oai", params={"verb": "GetRecord", **asked}).text
    assert (
        lines(read(re.search("<metadata>(.*)</metadata>", response, re.S)[1].strip().encode())[0]) == watch.records["2"]
    )
    assert load_bytes(catalogue, export(catalogue)).updated == 3
    assert {number: [one["id"] for one in catalogue.works_on(number)] for number in "123"} == works
    assert watch.changes() == {}


def test_abbreviations_and_numbers_of_parts_stay_and_a_work_that_is_only_cited_is_corrected(catalogue, monkeypatch):
    cited = "700 1#$iBased on (work):$aDrossel, Agathe,$d1801-1870.$tWolkenbild."
    catalogue.load(
        record("1", f"{PLAIN.format('A')}\n240 10$aMazurkas$mpf$nop. 7$rg$040000016\n{cited}"), record("2", ALBUM)
    )
    editor, watch, work = Editor(catalogue), Watch(catalogue), catalogue.work_on("1")
    editor.update("Work", work["id"], title=work["title"].replace("Mazurkas", "Mazurki"))
    assert watch.new("1") == ["240 10$aMazurki$mpf$nop. 7$rg$040000016"]
    editor.update("Work", catalogue.works_on("2")[1]["sources"]["nodes"][0]["id"], title="Larghetto")
    assert watch.new("2")[0].endswith("$nop. 15.$nNo. 2,$pLarghetto;$oarr.")
    monkeypatch.setattr(unit, "now", lambda: "2090-01-01T00:00:00Z")
    editor.update("Work", work["sources"]["nodes"][0]["id"], title="Wolken")
    assert watch.new("1") == [cited.replace("Wolkenbild", "Wolken")]
    assert list(exported(catalogue, "--changed-since", "2090-01-01")) == ["1"]


def test_merges_moves_credits_and_deletions_reach_the_record(catalogue):
    heading = PLAIN.replace("245", "240 10$a{}\n245")
    catalogue.load(record("1", heading.format("Wolkenbild", "A")), record("2", heading.format("Cloudscape", "B")))
    catalogue.load(record("3", ALBUM))
    editor, watch = Editor(catalogue), Watch(catalogue)
    kept, (ballade, nocturne), album = catalogue.work_on("1")["id"], catalogue.holdings("3"), catalogue.container("3")
    editor.do("mergeWorks", keep=kept, remove=catalogue.work_on("2")["id"])
    assert watch.new("2") == ["240 10$aWolkenbild"]
    editor.undo()
    assert watch.new("2") == ["240 10$aCloudscape"] and not any(one[:3] == "005" for one in watch.records["2"])
    editor.update("Instantiation", ballade["id"], work=kept, partial=True)
    assert watch.new("3") == ["700 12$aAmsel, Berta,$d1850-1920.$tWolkenbild.$kSelections"]
    liszt = editor.create("Contributor", name="Liszt, Franz", dates="1811-1886")
    editor.update("Container", album["id"], otherContributors=[{"contributor": liszt, "role": "dedicatee"}])
    assert watch.new("3") == ["700 1#$aLiszt, Franz,$d1811-1886,$ededicatee$4dte"]
    editor.do("deleteInstantiation", id=nocturne["id"])
    (gone,), new = watch.changes()["3"]
    assert "$tNocturnes" in gone and new == []


def test_a_draft_is_withheld_unless_it_is_asked_for(catalogue):
    catalogue.load(record("1", ALBUM), record("2", SONATA))
    whole = exported(catalogue)
    hide(catalogue, catalogue.works_on("1")[0]["id"])
    hide(catalogue, catalogue.container("2")["id"])
    (public,) = exported(catalogue, "--enrich").values()
    assert "allade" not in "".join(public) and "Nocturnes" in "".join(public)
    assert "Record 1 (local) lacks" in run(catalogue, "export", "--format", "marc").stderr
    assert exported(catalogue, "--with-drafts") == whole


def test_enriching_only_adds_and_marks_what_it_adds(catalogue):
    without_uri = SONATA.replace(f"$0{LC}", "").replace("$7jn19990000607", "")
    catalogue.load(record("1", SONATA), record("2", without_uri), record("3", SONGS))
    catalogue.load(record("4", PLAIN.format("Abendwolke")))
    plain, enriched = exported(catalogue), exported(catalogue, "--enrich")
    sonata, song = (f"{BASE_URL}/works/{catalogue.work_on(number)['id']}" for number in "24")
    assert f"240 10$81\\p$aSonatas,$mpiano,$nno. 8, op. 13,$rC minor$0{LC}$1{sonata}" in enriched["2"]
    assert any(re.fullmatch(rf"883 1#\$81\\p\$aopusgraph\$d\d{{8}}\$u{BASE_URL}\$0{LC}", one) for one in enriched["2"])
    assert f"240 10$81\\p$aAbendwolke$1{song}" in enriched["4"]
    assert f"700 12$81\\p$aAmsel, Berta,$d1850-1920.$tAbendwolke$1{song}" in enriched["3"]
    for number, fields in plain.items():
        remaining = iter("".join(f"{one}$" for one in enriched[number]).split("$"))
        assert all(piece in remaining for one in fields for piece in one.split("$"))
    before = Editor(catalogue).triples()
    assert load_bytes(catalogue, sent := export(catalogue, "--enrich")).updated == 4
    assert export(catalogue, "--enrich") == export(catalogue) == sent
    assert {one for one in Editor(catalogue).triples() ^ before if "modified" not in one} == set()


def test_what_comes_back_neither_forces_a_join_nor_forbids_one(catalogue):
    heading = PLAIN.replace("245", "240 10$a{}\n245")
    catalogue.load(record("1", heading.format("Wolkenbild", "A")), record("2", heading.format("Cloudscape", "B")))
    apart = export(catalogue, "--enrich") + export(catalogue, "--authorities")
    Editor(catalogue).do("mergeWorks", keep=catalogue.work_on("1")["id"], remove=catalogue.work_on("2")["id"])
    change(catalogue, catalogue.work_on("1")["id"], same_as=())
    guessed = export(catalogue, "--enrich").replace(b"Wolkenbild", b"Regenbogen", 1)
    catalogue.empty()
    load_bytes(catalogue, guessed)
    assert catalogue.count("works") == 2 and catalogue.work_on("1")["sameAs"] == []
    catalogue.empty()
    assert load_bytes(catalogue, apart).refused == [] and catalogue.count("works") == 2
    name = "1#$aAmsel, Berta,$d1850-1920.$t"
    catalogue.load(authority("a", f"100 {name}Wolkenbild\n400 {name}Cloudscape"))
    assert catalogue.work_on("1")["id"] == catalogue.work_on("2")["id"]


def test_authority_records_have_variants_and_links(catalogue):
    catalogue.load(record("1", SONATA), record("2", ALBUM))
    sonata, (_, arranged) = catalogue.work_on("1"), catalogue.works_on("2")
    Editor(catalogue).update("Work", sonata["id"], variantTitles=["Pathétique"])
    records = read(export(catalogue, "--authorities"))
    assert len(records) == catalogue.count("works")
    assert {(one.leader[6], len(one["008"].data), one["008"].data[9], one["008"].data[33]) for one in records} == {
        ("z", 40, "a", "d")
    }
    found = {one["001"].data: [line.replace("$81\\p", "") for line in lines(one)] for one in records}
    name, chopin = (
        "$aBeethoven, Ludwig van,$d1770-1827.$t",
        "$aChopin, Frédéric,$d1810-1849.$tNocturnes,$mpiano,$nop. 15",
    )
    assert {
        f"024 7#$a{BASE_URL}/works/{sonata['id']}$2uri",
        f"024 8#$0{LC}",
        f"100 1#{name}Sonatas,$mpiano,$nno. 8, op. 13,$rC minor",
        "383 ##$bop. 13",
        "384 ##$aC minor",
        f"400 1#{name}Pathétique",
    } <= set(found[sonata["id"]])
    assert f"500 1#$wr$iArrangement of:{chopin}.$nNo. 2" in found[arranged["id"]]
    part = found[arranged["sources"]["nodes"][0]["id"]]
    assert {f"500 1#$wr$iContained in:{chopin}", f"500 1#$wr$iArranged as:{chopin}.$nNo. 2;$oarranged"} <= set(part)


def test_records_are_chosen_and_one_that_is_too_long_is_named(catalogue):
    catalogue.load(record("1", SONATA), source="a")
    catalogue.load(record("2", ALBUM + f"    500 ##$a{'é' * 5_000}"), record("3", SONGS), source="b")
    catalogue.load(record("4", "245 00$aLong\n" + f"500 ##$a{'x' * 9_000}\n" * 12), source="b")
    result = run(catalogue, "export", "--format", "marc", "--source", "b")
    assert (result.exit_code, [one["001"].data for one in read(result.stdout_bytes)]) == (1, ["3"])
    assert "Record 2 (b) is left out: its field 500 has 10,005 bytes" in result.stderr
    assert "Record 4 (b) is left out: it has 108," in result.stderr
    assert len(read(export(catalogue, "--changed-since", "2020-01-01", format="marcxml"))) == 4
    assert export(catalogue, "--changed-since", "2999-01-01T00:00+01:00") == b""
    assert len(exported(catalogue, "--authorities", "--source", "a")) == 1
    for options, cause in (
        (["--format", "marc", "--source", "c"], "There are: a, b"),
        (["--format", "marc", "--changed-since", "May"], "is no time"),
        (["--enrich"], "need --format marc"),
    ):
        assert cause in str(run(catalogue, "export", *options).exception)


PIECES = st.lists(
    st.sampled_from(["Sonatas", "piano", "op. 2", "no. 1", "C major", "Élan", "(1st)", "J. S."]), min_size=1
)


@given(PIECES, st.lists(st.sampled_from([", ", " ", ". ", " : "]), min_size=1))
def test_rewording_a_heading_gives_the_new_words_and_keeps_the_rest(pieces, marks):
    title = trim("".join(piece + marks[at % len(marks)] for at, piece in enumerate(pieces)))
    old = (("a", "Sonatas,"), ("m", "piano,"), ("n", "op. 2, no. 1,"), ("r", "C major;"), ("o", "arr."), ("0", "x"))
    new = reworded(field := Field("240", "10", old), pieces_of(field, "amnr"), title, fits_heading)
    assert words(new.text("amnr")) == words(title)
    assert new.subfields[0][0] == "a" and new.subfields[-2:] == old[-2:] and new.subfields[-3][1].endswith(";")
