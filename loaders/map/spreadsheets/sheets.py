"""A spreadsheet as records. Each row is kept with the rows that it refers to, so that it can be mapped alone."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from typing import BinaryIO

import msgspec

from ....music.text import UNTITLED, fold, without_markup
from ....schema.ids import digest
from ...options import LoadOptions
from ...read.format_kinds import UNKNOWN_FORMAT, Foreign, Head
from ...read.marc_record import Original, Reading, Readings
from ...read.tables import HEADER_WITHIN, Row, Table, delimited_pieces, delimited_table, limited, workbook_tables
from ..marc.works.headings import MAX_LEVELS
from .columns import IGNORE, ITEM_COLUMNS, Columns, header_key, read_header
from .rows import SYNTAX, KeptRow, Line

_BINARY = re.compile(r"[\x00-\x08\x0e-\x19]")
_BARE_ID = re.compile(r"[A-Za-z]{0,3}[-_]?\d+")
_TABULAR_SHARE = 0.9  # of its lines, with a delimiter in them, for a text to be called a table
_RULE = re.compile(r"[-:]{6,}")
_NOTHING = re.compile(r"[-–—?]+|n/?a|nan|null|none|#[\w/]+[!?]|#n/a", re.IGNORECASE)
_WHOLE_NUMBER = re.compile(r"\d{1,15}\.0|\d(?:\.\d{1,14})?E\+0\d")
_NAMESAKE_NUMBER = re.compile(r" \(\d{1,2}\)$")  # by which Discogs tells labels of one name apart
_FOOTER = re.compile(r"```|(?:grand )?totals?:?|summe|gesamt", re.IGNORECASE)
_GROUPED_YEAR = re.compile(r"([12])[,. '’](\d{3})")
_SHOWN_HEADERS = 12
_TELLS_NAMESAKES = ("opus", "catalogue number", "key")


def looks_delimited(head: Head) -> bool:
    """Any text may be a table. Whether it has a column of titles is found out by reading it."""
    return len(_BINARY.findall(head.text[:2_000])) < 3 and not head.text.lstrip().startswith(("{", "[{"))


def looks_like_workbook(head: Head) -> bool:
    return head.data.startswith(b"PK\x03\x04") and (b"xl/" in head.data or b"[Content_Types].xml" in head.data)


def read_delimited(file: BinaryIO, options: LoadOptions) -> Readings:
    return _read([delimited_table(file, options.encoding, partial(_as_header, options))], options)


def read_delimited_in_pieces(file: BinaryIO, options: LoadOptions) -> Readings:
    """In bounded memory, for a caller that needs no ids. Rows that may refer to each other are still read as one."""
    pieces = delimited_pieces(file, options.encoding, partial(_as_header, options))
    first = next(pieces, Table("", []))
    header = _find_header(first, options)
    if header and "parent" in header[1].fields:
        rows = limited(chain(first.rows, (row for piece in pieces for row in piece.rows)))
        first = first._replace(rows=rows)
    yield from _read([first], options)
    for piece in pieces:
        if header:
            rows = [row for row in piece.rows if row.cells != header[1].headers and not _is_footer(row, header[1])]
            yield from _Sheet("", header[1], rows, Counter()).readings()


def _as_header(options: LoadOptions, cells: Sequence[str]) -> int:
    columns = read_header(cells, options.columns)
    return columns.known if columns.has_title else 0


def read_workbook(file: BinaryIO, options: LoadOptions) -> Readings:
    return _read(list(workbook_tables(file)), options)


def _read(tables: list[Table], options: LoadOptions) -> Readings:
    headed = [(table, _find_header(table, options)) for table in tables if table.rows]
    if not any(header for _, header in headed):
        raise Foreign(_without_titles([row for table, _ in headed for row in table.rows[:HEADER_WITHIN]]))
    if all(header is None or header[0] == len(table.rows) - 1 for table, header in headed):
        raise Foreign("it has the header of a spreadsheet, but no rows")
    remarks = [
        f"passed over the worksheet “{table.name}”: it has no column of titles" for table, one in headed if not one
    ]
    numbers: Counter[str] = Counter()
    for table, header in headed:
        if header:
            at, columns = header
            columns.refuse_ambiguity()
            rows = [
                row for row in table.rows[at + 1 :] if row.cells != columns.headers and not _is_footer(row, columns)
            ]
            remarks += [*table.remarks, *_remarks_on_columns(columns, rows, options)]
            for reading in _Sheet(table.name, columns, rows, numbers).readings():
                yield Reading(reading.place, None, reading.damage, reading.warnings, tuple(remarks), reading.original)
                remarks = []


def _is_footer(row: Row, columns: Columns) -> bool:
    """A line of totals, or the end of a Markdown code block. A song that is called `Total` is neither."""
    filled = [(meaning, cell) for meaning, cell in zip(columns.fields, row.cells, strict=False) if cell]
    if not filled or any(meaning in ("title", "work") for meaning, _ in filled):
        return [cell for _, cell in filled] == ["```"]
    return bool(_FOOTER.fullmatch(filled[0][1]))


def _find_header(table: Table, options: LoadOptions) -> tuple[int, Columns] | None:
    """It need not be the first row: a title or a date often stands above it."""
    rows = table.rows[:HEADER_WITHIN]
    widths = [sum(map(bool, row.cells)) for row in rows]
    candidates = []
    for at, row in enumerate(rows):
        columns = read_header(row.cells, options.columns)
        is_prose = columns.known == 1 and at > 0 and (widths[at] < 2 or widths[at] < max(widths))
        is_markdown = any(_RULE.fullmatch("".join(below.cells)) for below in rows[at + 1 : at + 2]) and not row.cells[0]
        if columns.has_title and not (is_prose or is_markdown):
            candidates.append((at, columns))
    return max(candidates, key=lambda one: (one[1].known, -one[0]), default=None)


def _without_titles(rows: list[Row]) -> str:
    wide = [row.cells for row in rows if len(row.cells) > 1]
    if len(wide) < max(2, len(rows) * _TABULAR_SHARE):
        return UNKNOWN_FORMAT
    headers = _listed(max(wide[:3], key=len))
    return (
        f"it is not MARC, and as a spreadsheet it has no column of titles among {headers}. "
        "Name one with --column 'HEADER=title'"
    )


def _remarks_on_columns(columns: Columns, rows: list[Row], options: LoadOptions) -> Iterator[str]:
    filled = {at for row in rows for at, cell in enumerate(row.cells) if cell}
    pairs = enumerate(zip(columns.headers, columns.fields, strict=True))
    if unused := [header or f"#{at + 1}" for at, (header, meaning) in pairs if not meaning and at in filled]:
        yield f"these columns are kept with each row, but not used: {_listed(unused)}. Map any with --column"
    present = {*map(header_key, columns.headers), *(f"#{at + 1}" for at in range(len(columns.headers)))}
    if absent := [header for header, _ in options.columns if header_key(header) not in present]:
        yield f"--column names headers that it does not have: {_listed(absent)}"


def _listed(headers: Sequence[str]) -> str:
    shown = ", ".join(f"“{header[:40]}”" for header in headers[:_SHOWN_HEADERS])
    return shown + (f" and {len(headers) - _SHOWN_HEADERS} more" if len(headers) > _SHOWN_HEADERS else "")


@dataclass(eq=False, slots=True)
class _Node:
    """A row, or a work that rows name and the sheet does not list."""

    line: Line
    parent: "_Node | None" = None
    sources: list["_Node"] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def ancestry(self) -> list["_Node"]:
        """From the outermost whole to itself. It stops once it is too long to be loaded."""
        nodes: list[_Node] = [self]
        while nodes[-1].parent and len(nodes) <= MAX_LEVELS:
            nodes.append(nodes[-1].parent)
        return nodes[::-1]


class _Sheet:
    def __init__(self, name: str, columns: Columns, rows: list[Row], numbers: Counter[str]) -> None:
        self._name, self._columns, self._rows, self._numbers = name, columns, rows, numbers
        self._title_column = "title" if "title" in columns.fields else "work"
        self._of_items = not ITEM_COLUMNS.isdisjoint(columns.fields)
        self._nodes = {row.number: _Node(self._line(row)) for row in rows if not self._damage(row)}
        self._by_id: defaultdict[str, list[_Node]] = defaultdict(list)
        self._by_title: defaultdict[tuple[str, str], list[_Node]] = defaultdict(list)
        for node in self._nodes.values():
            self._by_id[node.line.one("id").casefold()].append(node)
            for composer in {"", _person(node.line.composer)}:
                self._by_title[fold(node.line.title), composer].append(node)
        self._link()
        self._tell_namesakes_apart()

    def readings(self) -> Readings:
        for row in self._rows:
            place = f"row {row.number}" + (f" of “{self._name}”" if self._name else "")
            if damage := self._damage(row):
                yield Reading(place, damage=damage)
                continue
            node = self._nodes[row.number]
            original = self._kept(row, node)
            if not node.line.title and self._of_items:
                node.warnings.append(
                    f"column “{self._header(self._title_column)}” is empty, so it is called {UNTITLED}"
                )
            yield Reading(place, original=original, warnings=tuple(f"{one} ({place})" for one in node.warnings))

    def _damage(self, row: Row) -> str:
        if any(row.cells[len(self._columns.headers) :]):
            return "it has more cells than the header. A cell that holds the delimiter needs quotation marks"
        return row.damage

    def _line(self, row: Row) -> Line:
        values: defaultdict[str, list[str]] = defaultdict(list)
        for meaning, cell in zip(self._columns.fields, row.cells, strict=False):
            if meaning not in (None, IGNORE) and (text := _value(meaning, cell)):
                values[meaning].append(text)
        if "movement" in values:  # then the row's own title only runs the two together
            whole = values.pop("work", None) or values.get("title", [""])[0].partition(": ")[:1]
            values["work"] = values.pop("movement")
            if "parent" not in values and fold(whole[0]) not in ("", fold(values["work"][0])):
                values["parent"] = list(whole)
        return Line(dict(values))

    def _header(self, meaning: str) -> str:
        fields = self._columns.fields
        return self._columns.headers[fields.index(meaning if meaning in fields else "movement")]

    def _link(self) -> None:
        parts: Counter[_Node] = Counter()
        for node in self._nodes.values():
            if (text := node.line.one("parent")) and (parent := self._find(node, "parent", text)):
                if node in parent.ancestry():
                    node.warnings.append(
                        f"column “{self._header('parent')}”: a link was left out. It would make a loop"
                    )
                    continue
                node.parent = parent
                parts[parent] += 1
                node.line.place = parts[parent]
            texts = [one for cell in node.line.values.get("source", ()) for one in self._several(cell)]
            node.sources = [source for text in texts if (source := self._find(node, "source", text))]

    def _several(self, cell: str) -> list[str]:
        """A title may itself have a semicolon, so only ids are also parted by semicolons and commas."""
        ids = [piece.strip() for piece in re.split("[|;,]", cell) if piece.strip()]
        are_ids = all(one.casefold() in self._by_id for one in ids)
        return ids if are_ids else [piece.strip() for piece in cell.split("|") if piece.strip()]

    def _find(self, node: _Node, link: str, text: str) -> _Node | None:
        """By id, else by title. A part is by its whole's composer, but a derivative need not be by its source's."""
        stated, own = node.line.one(f"{link} composer"), node.line.composer
        found = self._by_id.get(text.casefold())
        if not found:
            tries = [stated] if stated else [own, ""] if link == "parent" or node.line.one("arranger") else [""]
            rows = (self._by_title.get((fold(text), _person(composer)), [])[:50] for composer in tries)
            found = next((others for some in rows if (others := [one for one in some if one is not node])), [])
        if found and (len(found) == 1 or (self._of_items and len({_naming(one) for one in found}) == 1)):
            found[0].line.is_cited = True
            return found[0]
        if found or (_BARE_ID.fullmatch(text) and "id" in self._columns.fields) or "://" in text:
            cause = "fits several rows; give the id of one" if found else "is the id of no row"
            node.warnings.append(f"column “{self._header(link)}”: “{text[:80]}” {cause}. No link was made")
            return None
        return self._unlisted(text, stated or (own if link == "parent" or node.line.one("arranger") else ""))

    def _unlisted(self, title: str, composer: str) -> _Node:
        key = f"\0{fold(title)}\0{_person(composer)}"
        line = Line({"title": [title], **({"composer": [composer]} if composer else {})}, is_cited=True)
        return self._by_id.setdefault(key, [_Node(line)])[0]

    def _tell_namesakes_apart(self) -> None:
        """Two rows of a list of works are two works, unless they say the same. Two items may well hold one work."""
        seen: defaultdict[object, dict[str, None]] = defaultdict(dict)
        for node in sorted(self._nodes.values(), key=lambda node: bool(node.sources)):
            if not self._of_items or node.sources:
                said = "" if self._of_items else msgspec.json.encode(node.line.values, order="sorted").decode()
                (namesakes := seen[node.parent, _naming(node)]).setdefault(said)
                if len(namesakes) > 1 or any(_naming(one) == _naming(node) for one in node.sources):
                    node.line.mark = node.line.one("id") or digest(said)[:12]

    def _kept(self, row: Row, node: _Node) -> Original:
        cells = [(header, cell) for header, cell in zip(self._columns.headers, row.cells, strict=False) if cell]
        said = digest(*sorted(f"{fold(header)}={cell}" for header, cell in cells))
        number = node.line.one("id") or f"row-{said[:12]}"
        self._numbers[number] += 1
        if node.line.one("id") and self._numbers[number] > 1:
            node.warnings.append(f"column “{self._header('id')}”: an earlier row has the id “{number}”; both are kept")
            number += f" ({self._numbers[number]})"
        lines, sources = _lines(node.ancestry()), [_lines(source.ancestry()) for source in node.sources]
        kept = KeptRow(number, self._of_items, cells, lines, sources)
        meant = msgspec.json.encode([self._of_items, lines, sources], order="sorted").decode()
        return Original(SYNTAX, msgspec.json.encode(kept).decode(), digest(said, meant))


def _value(meaning: str, cell: str) -> str:
    """Tables mark an empty cell in many ways, and programs write the id 3 as `3.0`. A title stands as it is."""
    cell = without_markup(cell)
    if meaning in ("title", "work", "movement", "album"):
        return cell
    if meaning == "publisher":
        cell = _NAMESAKE_NUMBER.sub("", cell)
    plain = unicodedata.normalize("NFKC", cell)
    if _NOTHING.fullmatch(plain):
        return ""
    if meaning == "year" and (year := _GROUPED_YEAR.fullmatch(plain)):
        return year[1] + year[2]
    if _WHOLE_NUMBER.fullmatch(plain) and meaning != "duration":
        return str(int(float(plain)))
    return plain if meaning in ("id", "type") or plain.isdecimal() else cell


def _lines(nodes: Iterable[_Node]) -> list[Line]:
    return [msgspec.structs.replace(node.line, derives=bool(node.sources)) for node in nodes]


def _person(name: str) -> str:
    """In either order, and with or without dates."""
    return " ".join(sorted(word for word in fold(name).split() if not word.isdecimal()))


def _naming(node: _Node) -> tuple[str, ...]:
    line = node.line
    arranger = _person(line.one("arranger"))
    return fold(line.title), _person(line.composer), arranger, *(fold(line.one(name)) for name in _TELLS_NAMESAKES)
