"""pymarc is the oracle: on every real file that it reads without complaint, our reader gives the same records."""

import unicodedata
import warnings
from xml.sax import SAXException

import pymarc
import pytest

from opusgraph.loaders.options import LoadOptions
from opusgraph.loaders.read.files import find_inputs
from opusgraph.loaders.read.marc_record import is_unimarc
from opusgraph.loaders.report import Report
from support import shared

READERS = {
    "ISO 2709": lambda file: list(pymarc.MARCReader(file)),
    "XML": lambda file: pymarc.parse_xml_to_array(file, strict=False),
    "JSON": lambda file: list(pymarc.JSONReader(file.read().decode())),
}
MISREAD_BY_PYMARC = (
    "marc4j-cyrillic_capital_e.mrc",  # it forgets the character set at each subfield
    "pymarc-utf8_without_leader_flag.dat",  # it believes the leader
    "rubymarc-escaped_character_reference.marc8.marc",  # it leaves `&#xFFFD;` as it is
)


def plain(text):
    return unicodedata.normalize("NFC", text or "")


def ours(record):
    return [(one.tag, one.indicators, one.subfields) if one.subfields else (one.tag, one.data) for one in record.fields]


def theirs(record):
    return [
        (one.tag, "".join(mark if mark.isalnum() else " " for mark in one.indicators), subfields)
        if (subfields := tuple((code, plain(text)) for code, text in one.subfields))
        else (one.tag, plain(one.data))
        for one in record.fields
    ]


@pytest.mark.real_data
def test_every_sound_real_record_is_read_as_pymarc_reads_it():
    files, compared, differences = 0, 0, []
    for source in find_inputs([shared("data/marc")], None, Report()):
        if source.format.name not in READERS or "/mab2/" in source.name or source.name.endswith(MISREAD_BY_PYMARC):
            continue
        readings = list(source.readings(LoadOptions()))
        with source.file.open() as (file, _), warnings.catch_warnings(action="error"):
            try:
                records = READERS[source.format.name](file)
            except (pymarc.PymarcException, SAXException, ValueError, KeyError, Warning):
                continue
        if len(records) != len(readings) or any(one.record is None for one in readings) or None in records:
            continue
        files += 1
        for number, (reading, record) in enumerate(zip(readings, records, strict=True), 1):
            # pymarc takes a binary record that does not claim UTF-8 for MARC-8, which UNIMARC never is.
            is_misread = source.format.name == "ISO 2709" and is_unimarc(reading.record)
            if not (reading.warnings or is_misread):
                compared += 1
                pairs = zip(ours(reading.record), theirs(record), strict=False)
                differences += [(source.name, number, a, b) for a, b in pairs if a != b]
                assert len(reading.record.fields) == len(record.fields), (source.name, number)
    assert differences == [] and files > 40 and compared > 20_000
