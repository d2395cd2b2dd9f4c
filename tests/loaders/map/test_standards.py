"""UNIMARC, MAB2, MODS and Dublin Core: each says what the same record would in MARC 21."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from opusgraph.loaders.read.encodings.iso5426 import decode_iso5426
from opusgraph.loaders.read.marc_record import composed
from opusgraph.schema.values import Format
from support import as_iso, as_xml, record, shared
from support.reading import mapped, messages, named, outline, said

CODED = "100 ##$a19990101d1895    m  y0frey0103    ba\n"
UNIMARC = record(
    "u1",
    CODED
    + """\
071 21$a7642$bPeters
200 1#$aDer |Lindenbaum$bMusique imprimée$fFranz Schubert
210 ##$aLeipzig$cPeters$d1895
500 10$aWinterreise$iLindenbaum$wArr. pour flûte et piano
700 #1$aSchubert$bFranz$f1797-1828$4230
702 #1$aBöhm$bTheobald$4030""",
)
MAB2 = """\
### 00000nM2.01200024      h
001 m1
051 mm|||||
100 Schubert, Franz <1797-1828>
104bBöhm, Theobald ¬[Bearbeiter]¬
304 Winterreise <Lindenbaum> / Arr.
331 ¬Der¬ Lindenbaum
410 Leipzig
412 Peters
425a1895
"""
MAB_XML = """<datei><datensatz typ="h" status="n" mabVersion="M2.0">{}</datensatz></datei>""".format(
    "\n".join(
        f'<feld nr="{line[:3]}" ind="{line[3]}">{line[4:].replace("<", "&lt;")}</feld>'
        for line in MAB2.splitlines()[1:]
    )
)
MODS = """\
<mods xmlns="http://www.loc.gov/mods/v3">
  <titleInfo><nonSort>Der </nonSort><title>Lindenbaum</title></titleInfo>
  <titleInfo type="uniform"><title>Winterreise</title><partName>Lindenbaum</partName></titleInfo>
  <name><namePart>Müller, Wilhelm, 1794-1827</namePart><role><roleTerm type="code">lyr</roleTerm></role></name>
  <name type="personal" valueURI="http://id.example.org/schubert">
    <namePart type="family">Schubert</namePart><namePart type="given">Franz</namePart>
    <namePart type="date">1797-1828</namePart><role><roleTerm>Composer</roleTerm></role>
  </name>
  <typeOfResource>text</typeOfResource><typeOfResource>notated music</typeOfResource>
  <originInfo><publisher>Peters</publisher><dateIssued>1895</dateIssued></originInfo>
  <extension><dc><title>Another title</title></dc></extension>
  <recordInfo><recordIdentifier source="Lib">o1</recordIdentifier></recordInfo>
</mods>"""
DUBLIN_CORE = """<oai_dc:dc><dc:title>Der Lindenbaum</dc:title><dc:creator>Schubert, Franz, 1797-1828</dc:creator>
<dc:type>Text</dc:type><dc:format>1 score</dc:format><dc:publisher>Leipzig : Peters</dc:publisher>
<dc:date>1895-05</dc:date></oai_dc:dc>"""


def in_iso5426(text):
    """Each accented letter takes two bytes in both encodings, so the directory stays right."""
    data = as_iso(text).replace("é".encode(), b"\xc2e").replace("û".encode(), b"\xc3u").replace("ö".encode(), b"\xc9o")
    return data[:9] + b" " + data[10:]


def on_tape(text):
    return (text[4:].replace("\n", "", 1).replace("\n", "\x1e") + "\x1d").encode()


@pytest.mark.parametrize("content", [UNIMARC, MAB2, MODS, DUBLIN_CORE], ids=["unimarc", "mab2", "mods", "dc"])
def test_every_standard_describes_the_same_item(content):
    (item,) = said(content)
    assert (item.title, item.format, item.publisher, item.year) == ("Der Lindenbaum", Format.SCORE, "Peters", 1895)
    (work,) = item.contents
    assert (work.heading.creator.name, work.heading.creator.dates) == ("Schubert, Franz", "1797-1828")
    if content is not DUBLIN_CORE:
        assert outline(work)[1:] == ("Winterreise", "Lindenbaum")
    if content in (UNIMARC, MAB2):
        assert named(work.arrangement.arrangers) == [("Böhm, Theobald", "arranger")]


@pytest.mark.parametrize(
    "forms",
    [
        (UNIMARC, as_iso(UNIMARC), as_xml(UNIMARC), in_iso5426(UNIMARC)),
        (MAB2, MAB2.replace("\n", "\r\n").encode("utf-16"), MAB2.replace("\n", "\r"), on_tape(MAB2), MAB_XML),
        (
            MODS,
            f"<modsCollection>{MODS.replace(' xmlns=', ' version=')}</modsCollection>".encode("utf-16"),
            MODS.replace("<", "<m:").replace("<m:/", "</m:").replace("xmlns=", "xmlns:m=").replace("\n  ", ""),
            MODS.replace("ü", "u\u0308"),
        ),
    ],
    ids=["unimarc", "mab2", "mods"],
)
def test_a_record_is_the_same_in_each_of_its_forms(forms):
    (first,), _ = mapped(forms[0])
    for form in forms[1:]:
        (other,), report = mapped(form)
        assert (other.checksum, other.says, report.warnings) == (first.checksum, first.says, [])


def test_iso_5426():
    data = b"\x88Le \x89B\xfauf, Dvo\xcfr\xc2ak, \xe8\xc2od\xc2z, Fran\xd0cois, mi \xac, Stra\xfbe"
    assert composed(decode_iso5426(data)) == "\x98Le \x9cBœuf, Dvořák, Łódź, François, mi ♭, Straße"


def test_unimarc_gives_each_piece_its_own_composer():
    fields = """\
200 1#$aDeux airs
464 #1$9a001000$tOmbra mai fu
500 10$9a001000$aSerse$sHWV 40$iOmbra mai fu
701 #1$9a001000$aHändel$bGeorg Friedrich$f1685-1759$4230
464 #1$9a002000$tChe farò
500 10$9a002000$aOrfeo ed Euridice$wExtrait
701 #1$9a002000$aGluck$bChristoph Willibald$f1714-1787$4230
461 #0$1001u0$12001#$aAirs choisis$v2
930 ##$5FR-751021003:VM7-1"""
    (item,) = said(record("u2", CODED + fields))
    assert [(outline(work), work.partial) for work in item.contents] == [
        (("Händel, Georg Friedrich", "Serse, HWV 40", "Ombra mai fu"), False),
        (("Gluck, Christoph Willibald", "Orfeo ed Euridice"), True),
    ]
    assert (item.host_title, item.hosts[0].control_number, item.copies[0].shelfmark) == ("Airs choisis", "u0", "VM7-1")


def test_unimarc_authorities_give_names_and_works():
    coded = "100 ##$a19990101afrey0103    ba0\n"
    person = record("a1", coded + "200 #1$aČajkovskij$bPëtr$f1840-1893\n400 #1$aTchaikovsky$bPeter", kind="x")
    work = record("a2", coded + "240 ##$1200#1$aLiszt$bFranz$f1811-1886$1230##$aSonates$rPiano$sS 178", kind="x")
    name, title = said(person + work)
    assert (name.name.name, [one.name for one in name.variant_names]) == ("Čajkovskij, Pëtr", ["Tchaikovsky, Peter"])
    assert outline(title.work) == ("Liszt, Franz", "Sonates, Piano, S 178")


def test_mab2_reads_a_recording_and_its_german_heading():
    text = MAB2.replace("051 mm|||||", "050 |||||aa").replace("104bBöhm, Theobald ¬[Bearbeiter]¬", "104eKremer, Gidon")
    (item,) = said(text.replace("Winterreise <Lindenbaum> / Arr.", "Sonaten, Vl Kl, D 574"))
    facts = item.contents[0].heading.levels[0].facts
    assert (item.format, named(item.performers)) == (Format.RECORDING, [("Kremer, Gidon", "performer")])
    assert ([str(number) for number in facts.numbers], len(facts.instrumentation)) == (["D. 574"], 2)


def test_mab2_subfields_may_be_marked_with_a_dollar():
    (marked,), (plain,) = (said(f"{MAB2}655e{mark}uhttps://example.org/a.pdf") for mark in ("$", "\x1f"))
    assert (marked, marked.media[0].url) == (plain, "https://example.org/a.pdf")


def test_a_damaged_mab2_record_costs_no_other():
    damaged = (MAB2.replace("00000n", "0000Xn"), MAB2.replace("412 ", "412#"), MAB2.replace("  h\n", "  e\n"))
    records, report = mapped("\n".join([*damaged, MAB2]))
    assert [record.control_number for record in records] == ["m1"]
    for message, cause in zip(messages(report.refused), ("not a MAB2 leader", "'412#'", "copy record"), strict=True):
        assert cause in message


def test_mods_gives_its_key_its_names_and_its_constituents():
    (one,), _ = mapped(MODS)
    work = one.says.contents[0]
    assert (one.source, one.control_number, one.content) == ("Lib", "o1", MODS)
    assert work.heading.creator.uris == ("http://id.example.org/schubert",)
    assert named(work.credits) == [("Müller, Wilhelm", "lyricist")]
    track = '<relatedItem type="constituent"><titleInfo><title>{}</title></titleInfo>{}</relatedItem>'
    tracks = track.format("Syrinx", "<name><namePart>Debussy, Claude</namePart></name>") + track.format(
        "Greensleeves", ""
    )
    album = "<titleInfo><title>Flute</title></titleInfo><typeOfResource>sound recording-musical</typeOfResource>"
    (item,) = said(f"<mods>{album}{tracks}</mods>")
    assert [outline(work) for work in item.contents] == [("Debussy, Claude", "Syrinx"), (None, "Greensleeves")]


def test_what_a_server_sends_instead_of_a_record_is_named():
    unread = "<record><header><identifier>oai:x:1</identifier></header><metadata><lido/></metadata></record>"
    _, report = mapped(f"<OAI-PMH>{unread}</OAI-PMH>")
    assert (report.refused[0].record, report.refused[0].message[:27]) == ("oai:x:1", "its metadata is not MARCXML")
    _, report = mapped('<OAI-PMH><error code="badResumptionToken">Expired</error></OAI-PMH>')
    assert "badResumptionToken" in report.refused[0].message


@settings(max_examples=300)
@given(st.sampled_from([UNIMARC, MAB2, MAB_XML, MODS, DUBLIN_CORE]), st.data())
def test_no_damage_makes_a_crosswalk_crash(content, data):
    at = data.draw(st.integers(0, len(content)))
    spoiled = (
        content[:at] + data.draw(st.text("$1a<>/|[ \n", max_size=4)) + content[at + data.draw(st.integers(0, 30)) :]
    )
    records, report = mapped(spoiled)
    assert records or report.refused


@pytest.mark.real_data
def test_every_real_file_loads_or_names_its_damaged_records():
    data = shared("data")
    files = [path for glob in ("marc/formats/*", "marc/mab2/*", "mods/*.xml") for path in data.glob(glob)]
    assert len(files) > 70
    for path in files:
        records, report = mapped(path)
        assert report.read == len(records) + len(report.refused) > 0, path.name
        assert all(note.position and "starts at" in note.message for note in report.refused), path.name


@pytest.mark.real_data
@pytest.mark.parametrize(
    ("names", "count"),
    [
        ("formats/marc4j-summerland.mrc formats/marc4j-summerland.xml formats/marc4j-summerland-marc-in-json.json", 1),
        ("formats/pymarc-batch.xml formats/pymarc-batch.json", 2),
        ("formats/pymarc-one.dat formats/pymarc-one.json", 1),
        ("formats/catmandu-camel.mrc formats/catmandu-camel.mrk", 10),
        ("mab2/mab2disk.dat mab2/mab2.dat mab2/mab2.xml", 19),
        ("unimarc/bnf-prints-utf8.xml unimarc/bnf-prints.mrc", 246),
    ],
)
def test_the_same_real_records_say_the_same_in_every_format(names, count):
    first, *others = (
        {one.control_number: one.says for one in mapped(shared(f"data/marc/{name}"))[0]} for name in names.split()
    )
    assert len(first) == count
    for other in others:
        assert {number: other[number] for number in first} == first
