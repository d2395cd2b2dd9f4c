"""Cutting transcribed text into pieces, by the punctuation that 245 and 505 share: `title : more ; title / who`."""

import re

from .....music.frozen import Frozen, replace
from .....music.text import trim
from .....music.vocabulary import CUES
from .....names.headings import Name
from .....schema.details import Track
from ... import vocabulary
from ..credits.durations import parse_duration
from ..credits.noted_names import LONGEST_STATEMENT, forenames_first

_BRACKETED = re.compile(r" ?[(\[]([^()\[\]]*)[)\]]")
_LAST_BRACKET = re.compile(r"(?<=\S) ?\(((?:[^()]|\([^()]*\))*)\)$")
_SUPPLIED_REMARK = re.compile(r"(?<=\S) \[(?:[A-Z=?\d]|[a-z]+ |incomplete|fragment)[^\[\]]*\]$")  # `[BWV 71]`, `[SATB]`
_PAGES = re.compile(r" ?[(\[](?:pp?|ff?|fol)\. ?\d[^()\[\]]{0,20}[)\]]")
_OF_THE_PERFORMANCE = re.compile(
    rf"\b(\d+ leaves|{CUES.pattern('take', folded=False)})\b|^(ca?\. ?)?\d{{4}}([-/, ]|$)", re.IGNORECASE
)
_EXCERPT = re.compile(CUES.pattern("excerpts", folded=False), re.IGNORECASE)
_ARRANGED = re.compile(r"(?<![ ,;:])[ ,;:]+\(?(?:arr|arranged)\.?\)?$")
_SENTENCE_END = re.compile(r"(?:(?<=[^\W\d_]{3})|(?<=[\])?]))\. +(?=[^\sa-z])")
_INITIALS = re.compile(r"(?:[A-Z]\. ?)+[A-Z][a-z]")
_SHORTENED = re.compile(rf"\b{CUES.pattern('abbreviation', folded=False)}$", re.IGNORECASE)
_SLASH, _SEMICOLON, _COLON, _EQUALS = map(re.compile, (r" /(?!\d)\s*|/ ", r"\s*;\s*", r" : ?", r" = ?"))
_SPACED_SEMICOLON = re.compile(r"\s+;\s*")


class Piece(Frozen):
    """One title among several, with what is said beside it."""

    title: str
    field: str
    detail: str = ""  # other title information
    parallel: tuple[str, ...] = ()
    statement: str = ""  # of responsibility
    number: int | None = None
    is_movement: bool = False  # by its Roman numeral
    duration: int | None = None
    tracks: tuple[Track, ...] = ()
    arranged: bool = False
    partial: bool = False
    parts: tuple["Piece", ...] = ()  # the movements or pieces that are listed under its title
    as_listed: tuple["Piece", ...] = ()  # the titles that were grouped into it, where they may stand alone
    whole: "Piece | None" = None
    creator: Name | None = None  # where a field gives it as a heading

    @property
    def full_title(self) -> str:
        """A title of common words needs what follows it."""
        return self.title if vocabulary.is_distinctive(self.title) else self.label

    @property
    def label(self) -> str:
        return f"{self.title}{' ' if self.detail[0] == '[' else ' : '}{self.detail}" if self.detail else self.title


def titles_and_statements(text: str, strict: bool = False) -> list[tuple[list[str], str]]:
    """`A ; B / X. C / Y` gives A and B by X, and C by Y. `strict` asks for a space before each semicolon."""
    semicolon = _SPACED_SEMICOLON if strict else _SEMICOLON
    titles, *rest = split_outside_brackets(text, _SLASH)
    groups = []
    for place, part in enumerate(rest, 1):
        statement, following = (part, "") if place == len(rest) else _statement_and_titles(part)
        if titles:
            groups.append((split_outside_brackets(titles, semicolon), trim(statement)[:LONGEST_STATEMENT]))
        titles = following
    return groups if rest else [(split_outside_brackets(titles, semicolon), "")]


def make_piece(text: str, field: str, statement: str = "") -> Piece:
    text, duration = without_duration(_PAGES.sub("", text))
    statement, later_duration = without_duration(forenames_first(statement))
    text, arranged = _ARRANGED.subn("", trim(text))
    text, partial = _without_remarks(text)
    first, *parallel = split_outside_brackets(text, _EQUALS)
    title, *details = split_outside_brackets(first, _COLON)
    while supplied := _SUPPLIED_REMARK.search(title[-200:]):
        title, details = title[: -len(supplied[0])], [supplied[0].strip(), *details]
    others = (unbracketed(split_outside_brackets(one, _COLON)[0]) for one in parallel)
    return Piece(
        title=unbracketed(title),
        field=field,
        detail=" : ".join(filter(None, map(trim, details))),
        parallel=tuple(filter(None, others)),
        statement=statement,
        duration=duration or later_duration,
        arranged=bool(arranged),
        partial=partial or any(_EXCERPT.fullmatch(trim(detail)) for detail in details),
    )


def with_parallels(pieces: list[Piece], twins: list[list[Piece]]) -> list[Piece]:
    """Each with its title from the same list in other scripts, where those have as many."""
    for twin in twins:
        if len(twin) == len(pieces):
            pieces = [
                replace(
                    one,
                    parallel=(*one.parallel, other.title),
                    parts=tuple(with_parallels([*one.parts], [[*other.parts]])),
                )
                for one, other in zip(pieces, twin, strict=True)
            ]
    return pieces


def sentence_ends(text: str) -> list[re.Match[str]]:
    """The full stops that follow neither an initial nor an abbreviation."""
    ends = _SENTENCE_END.finditer(text)
    return [end for end in ends if not _SHORTENED.search(text[max(0, end.start() - 8) : end.start()])]


def without_duration(text: str) -> tuple[str, int | None]:
    if any(map(str.isdigit, text)):
        for match in reversed(list(_BRACKETED.finditer(text))):
            if duration := parse_duration(match[1]):
                return trim(text[: match.start()] + text[match.end() :]), duration
    return text, None


def last_bracket(title: str) -> tuple[str, str]:
    """The title without its closing remark in round brackets, and the remark."""
    match = _LAST_BRACKET.search(title[-400:]) if title.endswith(")") else None
    return (trim(title[: -len(match[0])]), match[1]) if match else (title, "")


def unbracketed(title: str) -> str:
    """Without the square brackets round a supplied title, which may have closed in a later part of the field."""
    title = trim(title)
    if re.fullmatch(r"\[[^\[\]]*\]?|[^\[\]]*\]", title):
        return trim(title.strip("[]"))
    return title


def split_outside_brackets(text: str, separator: re.Pattern[str]) -> list[str]:
    """Brackets hide a separator, except square ones that open the text: those only show that it is supplied."""
    if "(" not in text and "[" not in text:
        return separator.split(text)
    parts, start, seen, depth = [], 0, 0, 0
    marks = text[0] + text[1:].replace("[", "(").replace("]", ")")
    last_close = marks.rfind(")")
    for match in separator.finditer(text):
        depth = max(0, depth + marks.count("(", seen, match.start()) - marks.count(")", seen, match.start()))
        seen = match.start()
        if not depth or seen > last_close:
            parts.append(text[start : match.start()])
            start = match.end()
    return [*parts, text[start:]]


def _statement_and_titles(text: str) -> tuple[str, str]:
    """Between two slashes, a full stop ends the statement; failing that, a semicolon before a capital."""
    if ends := sentence_ends(text):
        return text[: ends[0].start()], text[ends[0].end() :]
    parts = split_outside_brackets(text, _SEMICOLON)
    end = next((at for at, part in enumerate(parts) if at and not _goes_on(part)), len(parts) - 1) or len(parts)
    return " ; ".join(parts[:end]), " ; ".join(parts[end:])


def _goes_on(part: str) -> bool:
    """Whether what follows a semicolon is more of a statement: `arr. Brown`, `C.B. Rootham`."""
    return part[:1].islower() or _INITIALS.match(part) is not None


def _without_remarks(text: str) -> tuple[str, bool]:
    """`(2 takes)` and `(1936)` are no part of a title, and `(excerpts)` says that not all of it is there."""
    partial = False
    while (found := last_bracket(text))[1] and (_EXCERPT.fullmatch(found[1]) or _OF_THE_PERFORMANCE.search(found[1])):
        text, partial = found[0], partial or bool(_EXCERPT.fullmatch(found[1]))
    return text, partial
