"""Writing records as ISO 2709 or MARCXML, in UTF-8, with pymarc."""

import re
from typing import BinaryIO

import pymarc

from ....schema.marc_field import Field
from ...rdf.datatypes import portable
from .bibliographic import Outgoing

MAX_RECORD_BYTES, MAX_FIELD_BYTES = 99_999, 9_999

_DELIMITERS = re.compile("[\x1d-\x1f]")


class Unwritable(Exception):
    """The syntax cannot hold the record whole. The message gives the cause."""


class Iso2709Writer:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file

    def write(self, outgoing: Outgoing) -> None:
        """pymarc would write lengths that overflow their digits, and so spoil the file."""
        record = _record(outgoing)
        for field, written in zip(outgoing.fields, record.fields, strict=True):
            if fault := _fault(field, len(written.as_marc("utf-8"))):
                raise Unwritable(f"its field {field.tag[:20]} {fault}")
        data = record.as_marc()
        if len(data) > MAX_RECORD_BYTES:
            raise Unwritable(f"it has {len(data):,} bytes, and ISO 2709 allows {MAX_RECORD_BYTES:,}")
        self._file.write(data)

    def close(self) -> None:
        pass


class MarcxmlWriter:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._writer = pymarc.XMLWriter(file)

    def write(self, outgoing: Outgoing) -> None:
        self._file.write(b"\n")
        self._writer.write(_record(Outgoing(outgoing.leader, list(map(_fit_for_xml, outgoing.fields)))))

    def close(self) -> None:
        self._file.write(b"\n")
        self._writer.close(close_fh=False)
        self._file.write(b"\n")


def _record(outgoing: Outgoing) -> pymarc.Record:
    leader = re.sub("[^ -~]", " ", outgoing.leader).ljust(24)
    lengths = [digits if digits.isdecimal() else "00000" for digits in (leader[:5], leader[12:17])]
    leader = f"{lengths[0]}{leader[5:10]}22{lengths[1]}{leader[17:]}"
    return pymarc.Record(leader=leader, force_utf8=True, fields=list(map(_field, outgoing.fields)))


def _field(field: Field) -> pymarc.Field:
    """pymarc goes by the tag, but systems have control fields such as `FMT`, and data fields below 010."""
    is_control = not (field.subfields or field.indicators)
    subfields = [pymarc.Subfield(code, value) for code, value in field.subfields]
    indicators = pymarc.Indicators(*field.indicators.ljust(2)[:2])
    made = pymarc.Field("001", data=field.data) if is_control else pymarc.Field("999", indicators, subfields)
    made.tag = field.tag
    return made


def _fault(field: Field, size: int) -> str | None:
    if size > MAX_FIELD_BYTES:
        return f"has {size:,} bytes, and ISO 2709 allows {MAX_FIELD_BYTES:,}"
    codes = [code for code, _ in field.subfields]
    if len(field.tag) != 3 or any(len(code) != 1 for code in codes) or not (field.tag + field.indicators).isascii():
        return "has a tag, an indicator or a subfield code of a length that ISO 2709 does not allow"
    if _DELIMITERS.search("".join(value for _, value in field.subfields)):
        return "contains a delimiter of ISO 2709"
    return None


def _fit_for_xml(field: Field) -> Field:
    subfields = tuple((portable(code), portable(value)) for code, value in field.subfields)
    return Field(portable(field.tag), portable(field.indicators), subfields, portable(field.data))
