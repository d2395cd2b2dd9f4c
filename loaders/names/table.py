"""An authority file as a table with the columns `uri` and `heading`, and a table of known answers."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import BinaryIO

from ...graph.store import Store
from ...music.text import fold, unique
from ...names.authority.findings import Question
from ...names.authority.records import AuthorityRecord, kind_of_heading, musical_terms_in
from ...schema.errors import OpusgraphError
from ..map.marc.identifiers import web_address
from ..options import LoadOptions
from ..read.encodings.decoding import TextFile
from ..read.format_kinds import Head, Importer, Unusable
from ..report import Note, Report
from .indexing import MAX_HEADING, Entry, index_all
from .rows import Row, header_of, read_header, read_rows


def _recognises(head: Head) -> bool:
    columns = header_of(head.text).columns
    return "heading" in columns and "title" not in columns


def _run(store: Store, name: str, stream: BinaryIO, options: LoadOptions, report: Report) -> None:
    before = report.read
    index_all(store, read_entries(name, stream, options, report), options, report, outline=True)
    if report.read == before:
        raise Unusable("the table has a header, but no rows")


def read_entries(name: str, stream: BinaryIO, options: LoadOptions, report: Report) -> Iterator[Entry]:
    return _entries(name, read_rows(TextFile(stream, options.encoding)))


def _entries(name: str, rows: Iterator[Row]) -> Iterator[Entry]:
    """Rows that follow one another with one URI are one record: the heading, then its variants."""
    for _, group in groupby(enumerate(rows, 1), key=lambda numbered: numbered[1].cells.get("uri")):
        sound: list[dict[str, str]] = []
        for position, row in group:
            if fault := _fault(row):
                yield Note(name, position, fault)
            else:
                sound.append(row.cells)
        if sound:
            yield _record(sound)


def _fault(row: Row) -> str:
    if row.damage:
        return row.damage
    for column in ("uri", "heading"):
        if len(row.cells.get(column, "")) > MAX_HEADING:
            return f"the {column} on line {row.line} is longer than {MAX_HEADING:,} characters"
        if not fold(row.cells.get(column, "")):
            return f"line {row.line} has no {column}"
    return ""


def _record(rows: list[dict[str, str]]) -> AuthorityRecord:
    key, heading = rows[0]["uri"].strip("<>"), rows[0]["heading"]
    forms = [form.strip() for row in rows for form in (row["heading"], *row.get("variants", "").split("|"))]
    return AuthorityRecord(
        key=key,
        heading=heading,
        kind=kind_of_heading(heading),
        variants=unique(form for form in forms if form != heading and 0 < len(form) <= MAX_HEADING),
        uris=tuple(filter(None, [web_address(key)])),
        musical_terms=musical_terms_in(row.get("notes", "") for row in rows),
    )


def read_answers(path: Path) -> list[tuple[Question, str | None]]:
    """A seed set: `name` (or `raw`), `uri`, which is empty where no record exists, and perhaps `year`."""
    try:
        with path.open("rb") as file:
            text = TextFile(file, None)
            if not {"name", "raw"} & set(read_header(text).columns):
                raise Unusable("a table of known answers needs the columns name and uri, and may have year")
            answers = [_answer(row) for row in read_rows(text)]
    except (OSError, Unusable) as error:
        cause = (error.strerror or "it cannot be read").lower() if isinstance(error, OSError) else error
        raise OpusgraphError(f"{path}: {cause}.") from error
    if not answers:
        raise OpusgraphError(f"{path}: the table has a header, but no rows.")
    return answers


def _answer(row: Row) -> tuple[Question, str | None]:
    name, year = row.cells.get("name") or row.cells.get("raw"), row.cells.get("year", "").removesuffix(".0")
    if row.damage or not name:
        raise Unusable(row.damage or f"line {row.line} has no name")
    if year and not (year.isascii() and year.isdecimal() and len(year) <= 4):
        raise Unusable(f"the year on line {row.line} is {year[:20]!r}, and should be a year or empty")
    return Question(name, int(year) if year else None), row.cells.get("uri") or None


AUTHORITY_TABLE = Importer("a table of authority headings", _recognises, _run)
