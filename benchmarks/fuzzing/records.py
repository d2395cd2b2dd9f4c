"""Files of records, from their bytes to what they say."""

import html
import io
import json
import re

import msgspec
import pymarc

from opusgraph.loaders.batches import batches_of
from opusgraph.loaders.formats import FORMATS, RECORD_FORMATS
from opusgraph.loaders.map.marc.mapping import keep_record
from opusgraph.loaders.options import LoadOptions
from opusgraph.loaders.read import mrk
from opusgraph.loaders.read.files import inputs_in
from opusgraph.loaders.read.format_kinds import Head, RecordFormat, Unusable
from opusgraph.loaders.report import Report

from .fixtures import sample_records, seeds
from .target import Target, refusing

_ENCODINGS = {b"\1": "marc-8", b"\2": "iso-5426", b"\3": "cp1251", b"\4": "utf-16"}  # as the first byte, for --encoding
_READING = "loaders/read/encodings/* loaders/read/marc_record "


def load(data: bytes) -> bool:
    """All that `load` does before it writes. What it would write or report must be fit to store."""
    options, report = LoadOptions(), Report()
    batches = list(batches_of(inputs_in("input", data, options, report), options, 2_000))
    for batch in batches:
        report.add(batch.report)
        msgspec.msgpack.encode([entry.incoming for entry in batch.entries])  # like Bolt, it takes 64 bits
    for note in (*report.refused, *report.warnings):
        str(note).encode()
    return any(batch.entries for batch in batches)


def _record_format(data: bytes) -> RecordFormat | None:
    """Whatever else it is would be tried as a spreadsheet, which is slow and has a target of its own."""
    head = Head(data)
    format = next((format for format in FORMATS if format.recognises(head)), None)
    return format if format in RECORD_FORMATS else None


def _load_records(data: bytes) -> bool:
    return bool(_record_format(data)) and load(data)


@refusing(Unusable)
def _read(data: bytes) -> bool:
    """Without the mapping, for the same reason."""
    options, kept = LoadOptions(encoding=_ENCODINGS.get(data[:1])), []
    data = data[bool(options.encoding) :]
    format = _record_format(data)
    for reading in format.read(io.BytesIO(data), options) if format else ():
        " ".join((reading.damage, *reading.warnings, *reading.remarks)).encode()
        kept.append(keep_record(reading.record, "") if reading.record else reading.original)
    return any(kept)


def _through_pymarc() -> list[pymarc.Record]:
    records = []
    for reading in mrk.read(io.BytesIO(b"".join(sample_records()[::25]))):
        record = pymarc.Record(leader=reading.record.leader, force_utf8=True)
        for tag, indicators, subfields, data in reading.record.fields[:6]:
            parts = [pymarc.Subfield(*pair) for pair in subfields]
            record.add_field(pymarc.Field(tag, pymarc.Indicators(*indicators.ljust(2)), parts, data or None))
        records.append(record)
    return records


def _titled(title: bytes, tag: bytes = b"245") -> bytes:
    """A record in ISO 2709 that does not claim to be Unicode."""
    field = b"10\x1fa" + title + b"\x1e"
    directory = b"001000200000%s%04d00002\x1e" % (tag, len(field))
    body = directory + b"x\x1e" + field + b"\x1d"
    return b"%05dncm  22%05d   4500" % (24 + len(body), 24 + len(directory)) + body


def _iso_seeds() -> list[bytes]:
    records = [record.as_marc() for record in _through_pymarc()]
    titles = (b"Dvo\xe9r\xe2ak &#x266d;", b"\x1b(NmUZYKA\x1b(B \x1b$1!0!\x1b(B \x1bb2\x1bs", "Музыка".encode("cp1251"))
    spaced = b"\r\n".join(records[:2])
    legacy = [*map(_titled, titles), _titled(b"\xc2etude", b"200")]
    stated = [mark + record for mark, record in zip((b"\1", b"\1", b"\3", b"\2"), legacy, strict=True)]
    return [*records, spaced, spaced.decode().encode("utf-16"), *legacy[:2], legacy[3], *stated]


def _xml_seeds() -> list[bytes | str]:
    one, other, *_ = (pymarc.record_to_xml(record).decode() for record in _through_pymarc())
    whole = f'<collection xmlns="http://www.loc.gov/MARC21/slim">\n{one}<!-- <record/> -->\n{other}</collection>'
    header = "<record><header{}><identifier>oai:x:1</identifier></header>{}</record>"
    harvested = header.format("", f"<metadata>{one}</metadata>") + header.format(' status="deleted"', "")
    packed = (f"<record><recordData>{data}</recordData></record>" for data in (html.escape(one), f"<![CDATA[{one}]]>"))
    return [
        whole,
        whole.encode("utf-16"),
        f'<?xml version="1.0" encoding="windows-1250"?><!DOCTYPE c [<!ENTITY e "x">]>{one}',
        re.sub("<(/?)", r"<\1marc:", one),
        f"<OAI-PMH><ListRecords>{harvested}</ListRecords><error code='badVerb'/></OAI-PMH>",
        f"<searchRetrieveResponse><records>{''.join(packed)}</records></searchRetrieveResponse>",
        *seeds("*.mab.xml", "*.mods.xml", "*.dc.xml"),
    ]


def _json_seeds() -> list[bytes | str]:
    records = [record.as_dict() for record in _through_pymarc()[:2]]
    forms = (json.dumps(records), json.dumps({"records": records[:1]}, indent=1), "\n".join(map(json.dumps, records)))
    return [*forms, *seeds("*.marc.json", "*.openopus.json", "*.musicbrainz.json")]


def _line_seeds() -> list[bytes]:
    (mab2,) = seeds("*.mab")
    on_tape = mab2[4:].replace(b"\n", b"", 1).replace(b"\n", b"\x1e") + b"\x1d"
    mnemonics = b"=LDR  00000ncm\\a2200000\\i\\4500\r=245  10$aK{uml}oln {dollar}{flat}\r"
    return [*sample_records()[::30], mnemonics, mab2, on_tape, *seeds("*.aleph")]


def _standard_seeds() -> list[bytes]:
    unimarc = [b"=LDR" + record for record in seeds("unimarc.mrk")[0].split(b"=LDR")[1:]]
    return [*unimarc, *seeds("*.mab", "*.mods.xml", "*.dc.xml")]


TARGETS = (
    Target("iso2709", _read, _iso_seeds, _READING + "loaders/read/**/iso* loaders/read/encodings/marc8"),
    Target("marcxml", _read, _xml_seeds, _READING + "loaders/read/*xml* loaders/read/mab2"),
    Target("marc-lines", _read, _line_seeds, _READING + "loaders/read/mrk loaders/read/aleph loaders/read/mab2"),
    Target(
        "json",
        _load_records,
        _json_seeds,
        "loaders/read/*json* loaders/map/lists/musicbrainz loaders/map/lists/open_opus",
    ),
    Target(
        "marc-mapping", _load_records, sample_records, "loaders/map/marc/**/* music/numbers music/keys schema/roles"
    ),
    Target(
        "crosswalks",
        _load_records,
        _standard_seeds,
        "loaders/map/crosswalks/**/*",
    ),
)
