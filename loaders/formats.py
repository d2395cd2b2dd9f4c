"""Every format that `load` reads. The first that recognises a file has it, so the least choosy come last."""

from collections.abc import Callable
from typing import BinaryIO

from .map.lists import musicbrainz, open_opus
from .map.spreadsheets import sheets
from .media.importers import METS, MUSIC_FILE
from .names.mads import MADS
from .names.table import AUTHORITY_TABLE
from .rdf.importer import RDF_DUMP
from .read import aleph, iso2709, mab2, marc_display, marc_json, marcxml, mrk, xml_in_json
from .read.format_kinds import FileFormat, RecordFormat
from .read.marc_record import Readings


def _format(
    name: str, recognises: Callable[[str], bool], read: Callable[[BinaryIO, str | None], Readings]
) -> RecordFormat:
    return RecordFormat(name, lambda head: recognises(head.text), lambda file, options: read(file, options.encoding))


RECORD_FORMATS = (
    _format("MAB2", mab2.looks_like, mab2.read),
    _format("ISO 2709", lambda text: iso2709.looks_like(text.encode("ascii", errors="replace")), iso2709.read),
    _format("XML", marcxml.looks_like, marcxml.read),
    _format("JSON", marc_json.looks_like, marc_json.read),
    _format("MARCXML in JSON", xml_in_json.looks_like, xml_in_json.read),
    _format("Open Opus JSON", open_opus.looks_like, open_opus.read),
    _format("MusicBrainz JSON", musicbrainz.looks_like, musicbrainz.read),
    _format("MarcEdit text", mrk.looks_like, mrk.read),
    _format("Aleph sequential", aleph.looks_like, aleph.read),
    _format("a display of MARC", marc_display.looks_like, marc_display.read),
)
SPREADSHEETS = (
    RecordFormat("a workbook", sheets.looks_like_workbook, sheets.read_workbook),
    RecordFormat("a spreadsheet", sheets.looks_delimited, sheets.read_delimited),
)
FORMATS: tuple[FileFormat, ...] = (MUSIC_FILE, METS, MADS, AUTHORITY_TABLE, RDF_DUMP, *RECORD_FORMATS, *SPREADSHEETS)
