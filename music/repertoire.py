"""The built-in repertoire: composers and their works, read from `data/repertoire/*.txt`.

Cells are given as written. What a number, key or form means is the title parser's business.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TypeVar

FOLDER = Path(__file__).parent / "data" / "repertoire"
INDENT = 2
MAX_DEPTH = 8
_YEAR = re.compile(r"(c\. )?\d{3,4}(-\d{3,4})?")
_NICKNAME = re.compile(r'"[^"]+"')


class RepertoireError(ValueError):
    """A line that is not in the repertoire's format."""


@dataclass(frozen=True, slots=True)
class Source:
    """What a derived work was made from. The title, or number, is empty if it is not known."""

    kind: str
    composer: str
    title: str = ""


@dataclass(frozen=True, slots=True)
class Writer:
    """A further composer, or a lyricist or librettist."""

    role: str
    heading: str


@dataclass(frozen=True, slots=True)
class Piece:
    """What is known of a work or of a part. Its parts are in musical order."""

    title: str
    numbers: tuple[str, ...] = ()
    key: str = ""
    form: str = ""
    forces: tuple[str, ...] = ()
    year: str = ""
    other_titles: tuple[str, ...] = ()
    nicknames: tuple[str, ...] = ()
    parts: tuple["Part", ...] = ()
    sources: tuple[Source, ...] = ()
    writers: tuple[Writer, ...] = ()
    lists_some_parts: bool = False  # a library's reference may have any few of them, in any order

    def descendants(self) -> Iterator["Part"]:
        """The parts at every depth, each before its own parts."""
        for part in self.parts:
            yield part
            yield from part.descendants()


@dataclass(frozen=True, slots=True)
class Work(Piece):
    """A whole work, or a set published as one."""


@dataclass(frozen=True, slots=True)
class Part(Piece):
    """A movement, an act, a number, or a member of a set."""


@dataclass(frozen=True, slots=True)
class Composer:
    """A person under their Library of Congress heading, which is given without its years."""

    heading: str
    years: str = ""
    other_names: tuple[str, ...] = ()
    works: tuple[Work, ...] = ()


_P = TypeVar("_P", bound=Piece)


@cache
def composers() -> tuple[Composer, ...]:
    """Everyone in the built-in repertoire. The files are read at the first call."""
    return tuple(composer for path in sorted(FOLDER.glob("*.txt")) for composer in read(path))


def read(path: Path) -> tuple[Composer, ...]:
    """The composers of one file."""
    try:
        return parse(path.read_bytes().decode("utf-8-sig"), path.name)
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise RepertoireError(f"{path.name}, line {line}: the text is not UTF-8") from error


def parse(text: str, name: str = "text") -> tuple[Composer, ...]:
    """The composers of a text. `name` is what errors call it."""
    return tuple(_composer(line) for line in _outline(text, name))


@dataclass(slots=True)
class _Line:
    """A line, with the lines that belong to it."""

    file: str
    number: int
    text: str
    below: list["_Line"] = field(default_factory=list["_Line"])

    def error(self, cause: str) -> RepertoireError:
        return RepertoireError(f"{self.file}, line {self.number}: {cause}")

    def cells(self, *names: str, required: int = 1, marked: bool = False) -> list[str]:
        """One cell for each name. A marked line begins with `@`, `<` or `+`."""
        cells = [cell.strip() for cell in self.text[marked:].split("|")]
        if len(cells) > len(names):
            raise self.error(f"{len(cells)} cells, but the most is {' | '.join(names)}")
        cells += [""] * (len(names) - len(cells))
        if "" in cells[:required]:
            raise self.error(f"the {names[cells.index('')]} is missing")
        return cells


def _outline(text: str, name: str) -> list[_Line]:
    """The composers' lines, with all other lines nested below them."""
    top = _Line(name, 0, "")
    above = [top]
    for number, raw in enumerate(re.split(r"\r\n?|\n", unicodedata.normalize("NFC", text)), 1):
        line = _Line(name, number, raw.strip())
        if line.text and not line.text.startswith("#"):
            del above[_depth(line, raw, above) + 1 :]
            above[-1].below.append(line)
            above.append(line)
    return top.below


def _depth(line: _Line, raw: str, above: list[_Line]) -> int:
    """0 for a composer, 1 for a work, and one more for each indent."""
    indent = raw[: len(raw) - len(raw.lstrip())]
    if indent.strip(" ") or len(indent) % INDENT:
        raise line.error(f"indent by {INDENT} spaces for each level")
    if line.text.startswith("@"):
        if indent:
            raise line.error("a composer's line is not indented")
        return 0
    if len(above) == 1:
        raise line.error("a composer's line, `@ heading`, must come first")
    depth = len(indent) // INDENT + 1
    if depth > MAX_DEPTH:
        raise line.error(f"nested more than {MAX_DEPTH} levels deep")
    if depth >= len(above) or above[depth].text[0] in "<+":
        raise line.error("indented, but no work or part stands one level above it")
    if depth == 1 and line.text[0] in "<+":
        raise line.error("a source or a writer is indented below its work")
    return depth


def _composer(line: _Line) -> Composer:
    heading, years, names = line.cells("heading", "years", "other names", marked=True)
    return Composer(heading, years, _values(names), tuple(_piece(Work, w) for w in line.below))


def _piece(kind: type[_P], line: _Line) -> _P:
    title, numbers, key, scoring, year, titles = line.cells(
        "title", "numbers", "key", "form: forces", "year", "other titles"
    )
    if year and not _YEAR.fullmatch(year):
        raise line.error(f"{year!r} is not a year such as 1808, 1804-1808 or c. 1720")
    form, _, forces = scoring.partition(":")
    others = _values(titles)
    return kind(
        title=title,
        numbers=_values(numbers),
        key=key,
        form=form.strip(),
        forces=_values(forces, ","),
        year=year,
        other_titles=tuple(other for other in others if not _NICKNAME.fullmatch(other)),
        nicknames=tuple(other[1:-1] for other in others if _NICKNAME.fullmatch(other)),
        parts=tuple(_piece(Part, part) for part in line.below if part.text[0] not in "<+"),
        sources=tuple(_source(source) for source in line.below if source.text[0] == "<"),
        writers=tuple(w for below in line.below if below.text[0] == "+" for w in _writers(below)),
    )


def _source(line: _Line) -> Source:
    return Source(*line.cells("kind", "composer", "title or number", required=2, marked=True))


def _writers(line: _Line) -> Iterator[Writer]:
    role, headings = line.cells("role", "heading", required=2, marked=True)
    return (Writer(role, heading) for heading in _values(headings))


def _values(cell: str, separator: str = ";") -> tuple[str, ...]:
    return tuple(value for piece in cell.split(separator) if (value := piece.strip()))
