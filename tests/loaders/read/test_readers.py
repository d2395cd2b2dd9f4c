"""The serialisations of MARC, as people really save and damage them."""

import html
import io
import json
import re
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from opusgraph.loaders.map.marc.mapping import map_record
from opusgraph.loaders.options import LoadOptions
from opusgraph.loaders.read import aleph, iso2709, marc_json, marcxml, mrk, xml_in_json
from opusgraph.loaders.read.encodings.marc8 import decode_marc8
from opusgraph.loaders.read.files import find_inputs
from opusgraph.loaders.read.marc_record import Damaged
from opusgraph.loaders.report import Report
from support import as_iso, as_xml, parsed, record, through_pymarc

RECORDS = [record(f"r{n}", f"100 1#$aDvořák, Antonín.\n245 10$aKöln {n} & more /$cby Zoë.") for n in (1, 2, 3)]
TEXT = "".join(RECORDS)
FIELDS = [one.fields for one in parsed(TEXT)]
ISO = [as_iso(one) for one in RECORDS]
XML = as_xml(TEXT)
OBJECTS = [one.as_dict() for one in through_pymarc(TEXT)]
JSON_LINES = "\n".join(json.dumps(one, ensure_ascii=False) for one in OBJECTS)
ALEPH = "".join(
    f"{n:09} FMT   L MU\n{n:09} LDR   L 00000ncm^a2200000^i^4500\n{n:09} 001   L r{n}\n"
    f"{n:09} 1001  L $$aDvořák, Antonín.\n{n:09} 24510 L $$aKöln {n} & more /$$cby Zoë.\n"
    for n in (1, 2, 3)
)


def read(tmp_path, data, encoding=None):
    path = tmp_path / "any.name"
    path.write_bytes(data)
    report = Report()
    (source,) = find_inputs([path], encoding, report)
    return list(source.readings(LoadOptions(encoding=encoding)))


def outcomes(readings):
    return [reading.record.control("001") if reading.record else reading.damage for reading in readings]


def raw_record(title):
    """MARC-8 by its leader, with these bytes as its title."""
    field = b"10\x1fa" + title + b"\x1e"
    directory = b"001000200000245%04d00002\x1e" % len(field)
    body = directory + b"x\x1e" + field + b"\x1d"
    return b"%05dncm  22%05d   4500" % (24 + len(body), 24 + len(directory)) + body


def prefixed(xml):
    return xml.replace("<", "<marc:").replace("<marc:/", "</marc:").replace("xmlns=", "xmlns:marc=")


def in_sru(pack):
    records = (f"<record><recordData>{pack(line)}</recordData></record>" for line in XML.splitlines()[1:-1])
    return f"<searchRetrieveResponse><records>{''.join(records)}</records></searchRetrieveResponse>".encode()


def in_the_older_json(one):
    data = [
        {"tag": field.tag, "ind": field.indicators, "subfield": [{"code": c, "data": d} for c, d in field.subfields]}
        for field in one.fields[1:]
    ]
    return {"leader": one.leader, "controlfield": [{"tag": "001", "data": one.control("001")}], "datafield": data}


def displayed(leader, field, between=" ", subfield="${} {}"):
    def line(one):
        subfields = between.join(subfield.format(*pair) for pair in one.subfields)
        return field.format(one.tag, one.indicators, subfields) if subfields else f"{one.tag} {one.data}"

    return "\n\n".join("\n".join([leader + one.leader, *map(line, one.fields)]) for one in parsed(TEXT)).encode()


HEADER = "<header><identifier>oai:x:1</identifier></header>"
ABOUT = "<about><oai_dc:dc><dc:title>Terms of use</dc:title></oai_dc:dc></about>"
SAVED = {
    "yaz-marcdump": displayed("", "{} {} {}"),
    "a display pasted from a web page": displayed("", "{} {} {}").replace(b" ", b"\xc2\xa0").replace(b"\n", b"\r"),
    "MARC4J": displayed("LEADER ", "{} {}{}", "", "${}{}"),
    "a staff view": displayed("LDR ", "{} {} {}", " ", "‡{}{}").replace(b" & ", b"\n       & "),
    "a staff view without the first code": displayed("LEADER ", "{} {} {}", "", "|{}{}").replace(b"|a", b""),
    "xml in Alma's json": json.dumps({"bib": [{"anies": [one]} for one in XML.splitlines()[1:-1]]}).encode(),
    "xml in Solr's json": json.dumps({"docs": [{"pad": "x" * 99, "fullrecord": XML}]}, indent=1).encode("utf-16"),
    "xml with terms of use": XML.replace("<record>", f"<record>{HEADER}<metadata><record>")
    .replace("</record>", f"</record></metadata>{ABOUT}{ABOUT}</record>")
    .encode(),
    "aleph with a space marked at the cut": ALEPH.replace(" 2 & ", " 2^\n000000002 24510 L $$9^^$$a& ").encode(),
    "iso": b"".join(ISO),
    "iso with line ends": b"\r\n".join(ISO) + b"\r\n\x1a",
    "iso with a byte-order mark": b"\xef\xbb\xbf" + b"".join(ISO),
    "iso that hides its UTF-8": b"".join(one[:9] + b" " + one[10:] for one in ISO),
    "iso decomposed": as_iso(TEXT.replace("ö", "o\u0308")),
    "iso saved as UTF-16": b"".join(ISO).decode().encode("utf-16"),
    "xml": XML.encode(),
    "xml prefixed": prefixed(XML).encode(),
    "xml in UTF-16": ('<?xml version="1.0" encoding="UTF-8"?>' + XML).encode("utf-16"),
    "xml in UTF-16 without a mark": XML.encode("utf-16-le"),
    "xml declared wrongly": ('<?xml version="1.0" encoding="UTF-16"?>' + XML).encode(),
    "xml in a code page": (
        '<?xml version="1.0" encoding="windows-1250"?>' + XML.replace("&#246;", "ö").replace("&#345;", "ř")
    ).encode("cp1250"),
    "xml with a record commented out": XML.replace("\n", "\n<!-- <record><leader/></record> -->", 1).encode(),
    "xml wrapped in other records": XML.replace("<record>", "<record><header/><metadata><record>")
    .replace("</record>", "</record></metadata></record>")
    .encode(),
    "xml without a namespace": XML.replace(' xmlns="http://www.loc.gov/MARC21/slim"', "").encode(),
    "xml in UTF-8 that claims Latin-1": ('<?xml version="1.0" encoding="ISO-8859-1"?>' + XML)
    .replace("&#246;", "ö")
    .encode(),
    "xml in SRU": in_sru(str),
    "xml in SRU, as strings": in_sru(html.escape),
    "xml in SRU, as character data": in_sru("<![CDATA[{}]]>".format),
    "json array": json.dumps(OBJECTS, indent=2).encode(),
    "json lines": JSON_LINES.encode(),
    "json in UTF-16": JSON_LINES.encode("utf-16"),
    "json with sorted keys, in a wrapper": json.dumps({"count": 3, "records": OBJECTS}, sort_keys=True).encode(),
    "json with ids": json.dumps([{"_id": n, **one} for n, one in enumerate(OBJECTS)]).encode(),
    "json decomposed": json.dumps(OBJECTS).replace("\\u00f6", "o\\u0308").encode(),
    "json in the older layout": json.dumps([in_the_older_json(one) for one in parsed(TEXT)]).encode(),
    "aleph": ALEPH.encode(),
    "aleph with CR line ends": ALEPH.replace("\n", "\r").encode("utf-8-sig"),
    "aleph with a field cut in two": ALEPH.replace(" 2 & ", " 2\n000000002 24510 L $$9^^$$a& ").encode(),
    "mrk with CR line ends": ("Our export\r" + TEXT.replace("\n", "\r")).encode(),
    "mrk": TEXT.encode(),
    "mrk from Windows": TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
    "mrk pasted from a web page": TEXT.replace("  ", "\xa0 ").encode(),
    "mrk in UTF-16": TEXT.encode("utf-16"),
    "mrk under a title, with empty rows": ("Our export\n\n" + TEXT.replace("\n", "\n\n")).encode(),
    "mrk with mnemonics": TEXT.replace("ö", "{uml}o").replace("ř", "{caron}r").encode(),
}


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_every_way_of_saving_gives_the_same_records(tmp_path, data):
    readings = read(tmp_path, data)
    assert [reading.record.fields for reading in readings] == FIELDS
    assert not any(reading.warnings for reading in readings)
    assert map_record(readings[0].record, None, []).checksum == map_record(parsed(TEXT)[0], None, []).checksum


DAMAGED_ISO = {
    "length": (b"XXXXX" + ISO[1][5:], "not with the record's length"),
    "base address": (ISO[1][:12] + b"00030" + ISO[1][17:], "base address"),
    "directory": (ISO[1][:28] + b"??" + ISO[1][30:], "directory is garbled"),
    "offsets": (ISO[1][:27] + b"0099" + ISO[1][31:], "does not match its data at field 001"),
    "cut short": (ISO[1][:70], "cut short after 70"),
    "encoding": (ISO[1].replace("ö".encode(), b"\xf6\xf6"), "in field 245, byte F6 is not UTF-8"),
}


@pytest.mark.parametrize(("damaged", "cause"), DAMAGED_ISO.values(), ids=DAMAGED_ISO)
def test_a_damaged_binary_record_costs_no_other(tmp_path, damaged, cause):
    readings = read(tmp_path, ISO[0] + damaged + ISO[2])
    first, second, third = outcomes(readings)
    assert (first, third) == ("r1", "r3")
    assert cause in second
    assert readings[1].place == f"byte {len(ISO[0])}"


def test_a_file_may_start_with_its_damaged_record(tmp_path):
    assert outcomes(read(tmp_path, b"?" * 30 + ISO[0][30:] + ISO[1]))[1:] == ["r2"]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda line: line.replace("</datafield>", "", 1), "XML is broken on line 3"),
        (lambda line: line.replace("&amp;", "&"), "XML is broken on line 3"),
        (lambda line: line.replace("</record>", ""), "never closed"),
        (lambda line: line.replace("<record>", ""), "opening <record> tag is missing"),
        (lambda line: line.replace("more", "\udc81"), "byte 81 on line 3 is not UTF-8"),
        (lambda line: line.replace("more", "x" * 11_000_000), "longer than"),
    ],
)
def test_a_damaged_xml_record_costs_no_other(tmp_path, damage, cause):
    lines = XML.splitlines()
    lines[2] = damage(lines[2])
    first, second, third = outcomes(read(tmp_path, "\n".join(lines).encode(errors="surrogateescape")))
    assert (first, third) == ("r1", "r3")
    assert cause in second


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"r2"', '"r2', "JSON is broken on line 2"),
        ('"r2"', '["r2"]', "field 001 is not text"),
        ('"r2"', '"\\ud800"', "JSON is broken"),
        ('"r2"', "[" * 100_000, "nested more than 100 deep"),
        ('\n{"leader"', '\n"leader"', "its start is missing"),
    ],
    ids=range(5),
)
def test_a_damaged_json_record_costs_no_other(tmp_path, old, new, cause):
    first, second, third = outcomes(read(tmp_path, JSON_LINES.replace(old, new, 1).encode()))
    assert (first, third) == ("r1", "r3")
    assert cause in second


def test_aleph_numbers_its_records_and_marks_deleted_ones(tmp_path):
    text = "000000007 FMT   L MU\n000000007 DEL   L $$aY\n000000007 24510 L $$aGone\n000000008 24510 L $$aX\noops\n"
    gone, bad = read(tmp_path, text.encode())
    assert (gone.record.control("001"), gone.record.leader[5:7]) == ("000000007", "dc")
    assert "line 5 does not start with a system number" in bad.damage


def test_a_binary_file_saved_in_another_encoding_is_read_by_its_terminators(tmp_path):
    data = as_iso(record("1", "245 10$aKöln\n500 ##$aMüller")).decode().encode("cp1252")
    (reading,) = read(tmp_path, data)
    assert [field.first("a") for field in reading.record.fields[1:]] == ["Köln", "Müller"]
    assert "wrong lengths" in reading.warnings[0]


def test_xml_that_ends_early_keeps_its_whole_records(tmp_path):
    assert outcomes(read(tmp_path, XML[:-100].encode())) == [
        "r1",
        "r2",
        "it is cut short: its <record> is never closed",
    ]


def test_xml_entities_are_neither_expanded_nor_fetched(tmp_path):
    secret = tmp_path / "secret.txt"
    secret.write_text("hidden")
    doctype = f'<!DOCTYPE c [<!ENTITY inner "ha"><!ENTITY outer SYSTEM "{secret.as_uri()}">]>'
    xml = doctype + XML.replace("1 &amp;", "&inner;").replace("2 &amp;", "&outer;")
    assert outcomes(read(tmp_path, xml.encode())) == [
        "it uses the entity &inner; on line 2, and entities are never expanded",
        "it uses the entity &outer; on line 3, and entities are never expanded",
        "r3",
    ]


def test_records_are_found_across_the_blocks_of_a_large_file(tmp_path):
    text = "".join(record(f"n{n}", f"245 00$a{'title ' * (n % 50)}.") for n in range(2_500))
    for data in (
        as_iso(text),
        as_xml(text).encode(),
        json.dumps([one.as_dict() for one in through_pymarc(text)]).encode(),
    ):
        assert outcomes(read(tmp_path, data)) == [f"n{n}" for n in range(2_500)]


def test_a_bad_line_of_text_is_named(tmp_path):
    first, second, third = outcomes(read(tmp_path, TEXT.replace("=001  r2", "oops").encode()))
    assert (first, second, third) == ("r1", "line 7 does not start with a tag such as =245", "r3")


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"K\xe8oln", "Köln"),
        (b"Dvo\xe9r\xe2ak \xa1\xe2od\xe2z C\xc4", "Dvořák Łódź C♯"),
        (b"\x1b(NmOSKWA\x1b(B 1", "Москва 1"),
        (b"H\x1bb2\x1bsO", "H₂O"),
        (b"\x1b$1!04\x1b(B", "中"),
        (b"&#x0152;uvre", "Œuvre"),
    ],
)
def test_marc8(data, text):
    assert unicodedata.normalize("NFC", decode_marc8(data)) == text


@pytest.mark.parametrize("title", ["Müller", "Köln", "Prélude", "Étude à quatre mains", "Søren’s “Canción”"])
def test_windows_1252_is_recognised_and_announced(tmp_path, title):
    text = record("1", f"245 10$a{title}")
    xml = f'<record><leader/><datafield tag="245"><subfield code="a">{title}</subfield></datafield></record>'
    in_json = f'{{"fields": [{{"245": {{"subfields": [{{"a": "{title}"}}]}}}}]}}'
    binary = raw_record(title.encode("cp1252"))
    saved = [one.encode("cp1252") for one in (text, xml, in_json, f"000000001 24510 L $$a{title}")]
    for data in (binary, binary[:9] + b"a" + binary[10:], *saved):
        (reading,) = read(tmp_path, data)
        assert reading.record.first("245").first("a") == title
        assert "Windows-1252" in reading.warnings[0] and "--encoding" in reading.warnings[0]


@pytest.mark.parametrize(
    ("title", "encoding"),
    [("Dvořák", "cp1250"), ("Lutosławski, Łódź", "cp1250"), ("Щелкунчик", "cp1251"), ("Prélude für Flöte", "cp850")],
)
def test_another_code_page_is_never_misread_in_silence(tmp_path, title, encoding):
    for data in (raw_record(title.encode(encoding)), record("1", f"245 10$a{title}").encode(encoding)):
        (doubted,) = read(tmp_path, data)
        assert "--encoding" in (doubted.damage or doubted.warnings[0]) and "1252" not in str(doubted.warnings)
        (told,) = read(tmp_path, data, encoding)
        assert told.record.first("245").first("a") == title


def test_marc8_is_read_whatever_the_leader_claims(tmp_path):
    binary = raw_record(b"Dvo\xe9r\xe2ak in K\xe8oln")
    for data in (binary, binary[:9] + b"a" + binary[10:]):
        assert read(tmp_path, data)[0].record.first("245").first("a") == "Dvořák in Köln"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "the file is empty"),
        (b" \n", "the file is empty"),
        (b"a,b\nWinterreise,Schubert\n", "no column of titles among “a”, “b”. Name one with --column"),
        (b"<html><body>Hello</body></html>", "holds no MARC records"),
        (b"\x1f\x8b\x08\x00", "damaged or cut short"),
    ],
)
def test_a_file_that_is_not_marc_is_refused_whole(tmp_path, data, cause):
    (tmp_path / "file").write_bytes(data)
    report = Report()
    assert find_inputs([tmp_path / "file"], None, report) == []
    assert cause in report.refused[0].message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (record("1", "852 ##$aShelf 4", kind="x"), "holdings"),
        (record("1", "130 0#$a" + "long" * 3_000), "more than 10,000 characters"),
        (record("1", "008 990101"), "no data fields"),
        (record("1", "130 0#$aDeep" + ".$pPart" * 100), "more than 100 levels"),
    ],
)
def test_records_of_other_kinds_are_refused(text, cause):
    with pytest.raises(Damaged, match=cause):
        map_record(parsed(text)[0], None, [])


@pytest.mark.parametrize("code_page", ["cp1252", "mac_roman"])
def test_letters_that_were_encoded_twice_are_mended_and_reported(code_page):
    title, warnings = "Königswinter’s Étude", []
    incoming = map_record(parsed(record("1", f"245 00$a{title.encode().decode(code_page)}"))[0], None, warnings)
    assert (incoming.says.title, warnings[0][:40]) == (title, "245 has letters that were encoded twice,")


def test_a_record_of_no_known_type_gets_a_warning():
    warnings = []
    assert not map_record(parsed(record("1", "245 00$aSonata", kind="?"))[0], None, warnings).says.is_music
    assert "does not say what type of material" in warnings[0]


@settings(max_examples=400)
@given(
    st.sampled_from([(iso2709, "iso"), (marcxml, "xml"), (mrk, "mrk"), (marc_json, "json lines"), (aleph, "aleph")]),
    st.data(),
)
def test_no_damage_makes_a_reader_or_the_mapping_crash(reader_and_name, data):
    reader, name = reader_and_name
    content = bytearray(SAVED[name])
    at = data.draw(st.integers(4, len(content) // 4))
    content[at : at + data.draw(st.integers(0, 8))] = data.draw(st.binary(max_size=8))
    readings = list(reader.read(io.BytesIO(content)))
    for reading in readings:
        assert reading.record or reading.damage
    assert map_record(readings[-1].record, None, []).control_number == "r3"


@pytest.mark.parametrize(
    ("data", "kind", "warning"),
    [
        (re.sub("=LDR.*\n", "\n", TEXT).encode(), "c", "no leader, and was taken for a score"),
        (re.sub("=LDR.*\n", "\n", TEXT).replace("=100", "=033  00$a1999\n=100").encode(), "j", "taken for a recording"),
        (re.sub(b"LEADER.*\n", b"", SAVED["MARC4J"]), "c", "no leader"),
        (TEXT.replace("=001", "=000  10$aA stray field\n=001").encode(), "c", "000 is not a leader"),
        (b"".join(one[:18] + "\ufffd".encode() + one[19:] for one in ISO), "c", "its leader has characters"),
    ],
)
def test_a_missing_or_spoilt_leader_costs_no_record(tmp_path, data, kind, warning):
    readings = read(tmp_path, data)
    assert outcomes(readings) == ["r1", "r2", "r3"]
    for reading, fields in zip(readings, FIELDS, strict=True):
        assert (reading.record.leader[6], reading.record.first("245")) == (kind, fields[-1])
        assert [warning in one for one in reading.warnings] == [True]


def test_xml_in_json_is_found_wherever_a_block_ends(monkeypatch):
    data = SAVED["xml in Alma's json"].replace(b"{", b"\n{")
    for size in (1, 2, 3, 7, 64):
        monkeypatch.setattr(xml_in_json, "_BLOCK", size)
        readings = list(xml_in_json.read(io.BytesIO(data)))
        assert [(one.place, one.record.fields) for one in readings] == [(f"line {n + 3}", FIELDS[n]) for n in range(3)]
