"""Reading contents notes (505), basic and enhanced, into pieces."""

import re
from dataclasses import dataclass, field

from .....music.frozen import replace
from .....music.numbers import ordinal
from .....music.text import fold, tidy, trim
from .....music.vocabulary import CUES
from .....names.forenames import FORENAMES
from ....read.marc_record import Field, MarcRecord
from ... import vocabulary
from ..credits.durations import parse_duration
from .pieces import Piece, make_piece, titles_and_statements, with_movements_folded, without_duration

MAX_PIECES = 2_000
_LONGEST_TITLE = 160  # beyond this it is a description

_DASHES = re.compile(r"\s*(?:-{2,}|—|\s–)\s*|\. +(?=(?:v\.|vol\.|Side|Dis[ck]|CD) ?\d+[.:] )")
_HYPHEN = re.compile(r"\s-\s+")
_WITH = re.compile(r"(?:with|also includes|coupled with) ?: *", re.IGNORECASE)
_INTRODUCTION = re.compile(
    rf"(?:\(cont(?:inued|'?d)?\.?\)|(?:partial )?{CUES.pattern('contents', folded=False)}(?: ?:|(?= )))\s*",
    re.IGNORECASE,
)
_PLACE = re.compile(
    r"\[?(?:(?:(?:v|vol|bd|pt|t|pp?|ff?|fol)\. ?|(?:volume|cd|dvd|dis[ck]|side|reel|record|cassette|track|"
    r"leaf|leaves) ?)"
    r"(?:\d+[a-z]{0,2}(?:(?:[-–]|\.? & |, )\d+[a-z]?)*|(?-i:[A-D]|[IVX]+)|one|two))"
    r"(?:\] ?[.:]?| ?[.:]|-(?= )|(?= \[))\s*",
    re.IGNORECASE,
)
_NUMBER = re.compile(
    r"(?:\(?\d{1,3}(?:[a-z]|-\d{1,3})?[.)]|(?:[IVXL]{2,7}|[IVX]|[ivxl]{1,7})\."
    r"|\[\d{1,3}(?:\.|[.,]? (?:pp?\.|lines?|staves?) [^\]]{1,40})?\]\.?)\s+(?=\S)"
)
_SERIAL = re.compile(r"\[?(?:no|nr|n|č)\.? ?(\d{1,3})\b", re.IGNORECASE)
_BY = re.compile(r",? by (?=(?:[A-Z]\. ?)+[A-Z])|, by (?=[A-Z])")
_NAME_FIRST = re.compile(r"([A-Z][\w'’ -]{1,30}, (?:[A-Z]\. ?)+)\s*(?=[A-Z][a-zà-ÿ'’ ])")
_NAME_THEN_TITLE = re.compile(r"(([A-Z][\w\[\]]+)(?: [A-Z]\.)*(?: [A-Z][\w'’-]+){1,2})\. ([^/]+)")
_PLAIN_TITLE = re.compile(r"\[?[A-Z][^\d/:;(\[]{3,}")
_ABSENT = re.compile(rf"[\[(](?:music |[^\[(]{{1,60}}: )?{CUES.pattern('missing', folded=False)}[\])]$", re.IGNORECASE)
_BROKEN_OFF = re.compile(r"^[^(\[]*[)\]]|^(?:p\. )?\d+, (?:line|stave|p\.)|^- ")
_FURTHER_PART = re.compile(r"(?:pt\.|pars) ?(?:[2-9]|\d\d)\. |[2-9]a?\.? pars\b")
_APPARATUS = re.compile(
    rf"{CUES.pattern('apparatus')}|(.* )?blank|(works|music|pieces|songs) by .*|with (the|extracts) .*"
)


@dataclass(slots=True)
class Contents:
    listed: list[Piece] = field(default_factory=list)
    accompanying: list[Piece] = field(default_factory=list)  # after `With:`, besides what the title names
    note: str | None = None


def read_contents(record: MarcRecord, warnings: list[str]) -> Contents:
    contents, notes = Contents(), []
    for note in record.all("505"):
        if not (text := _as_basic(note)):
            continue
        notes.append(text)
        if start := _WITH.match(text):
            contents.accompanying += _pieces(text[start.end() :], bool(note.first("t")), is_list=True)
        else:
            contents.listed += _pieces(text, bool(note.first("t")), is_list=text.startswith("(cont"))
    contents.note = "\n".join(notes) or None
    if len(contents.listed) + len(contents.accompanying) > MAX_PIECES:
        warnings.append(f"505 lists more than {MAX_PIECES:,} titles; it is kept as a note, and gives no works")
        return Contents(note=contents.note)
    return contents


def _as_basic(note: Field) -> str:
    """An enhanced note as a basic one, with the punctuation that some catalogues leave to the subfield codes."""
    text, titled = "", False
    for code, raw in note.subfields:
        if code not in ("a", "t", "r", "g") or not (value := tidy(raw)):
            continue
        bare = value.rstrip(" -;.")
        timed = code == "g" and parse_duration(bare)
        if timed and value[0] not in "([":
            value = f"({bare}){value[len(bare) :]}"
        begins = code == "t" or (code == "g" and not timed and value[0] != "(")
        if begins and titled and not text.endswith(("--", "—", ";", ":", "=", ",")):
            text = text.rstrip(" -") + " --"
        elif code == "r":
            text += "" if text.endswith("/") or value[0] == "/" else " /"
            value = re.sub(r"^\(([^()]*)\)", r"\1", value)
        if code == "g" and begins and value.isdecimal():
            value += "."
        titled = code in ("t", "r") or (titled and not begins)
        text += f" {value}"
    return text.strip()


def _pieces(text: str, is_enhanced: bool, is_list: bool = False) -> list[Piece]:
    """A note with no separator and no statement of responsibility is prose."""
    if start := _INTRODUCTION.match(text):
        text = text[start.end() :]
    entries = _DASHES.split(text)
    if not is_enhanced:
        entries = _HYPHEN.split(text) if len(entries) == 1 else [one for entry in entries for one in _mistyped(entry)]
    entries = _with_names_last([_without_place(entry) for entry in entries[: MAX_PIECES + 1]])
    pieces = [piece for entry in entries for piece in _entry(entry)]
    titles = [piece for piece in pieces if not _is_remark(piece, in_a_list=len(entries) > 3)]
    if len(entries) == 1 and not (is_list or is_enhanced or " / " in text):
        return titles if len(titles) > 1 and 3 * len(titles) >= 2 * len(pieces) else []
    return titles


def _mistyped(entry: str) -> list[str]:
    """In a list with dashes, a hyphen between two plain titles is a dash that lacks a stroke."""
    titles = _HYPHEN.split(entry)
    plain = (
        _PLAIN_TITLE.fullmatch(title) and (not at or not vocabulary.is_movement(title))
        for at, title in enumerate(titles)
    )
    return titles if len(titles) > 1 and all(plain) and not vocabulary.sounds_classical(entry) else [entry]


def _with_names_last(entries: list[str]) -> list[str]:
    """`Michael Tippett. Fanfare`, where most of a list runs so."""
    matches = [_NAME_THEN_TITLE.fullmatch(entry) for entry in entries]
    named = [match if match and fold(match[2]) in FORENAMES else None for match in matches]
    if len(entries) < 3 or 2 * sum(map(bool, named)) <= len(entries):
        return entries
    return [f"{match[3]} / {match[1]}" if match else entry for match, entry in zip(matches, entries, strict=True)]


def _is_remark(piece: Piece, in_a_list: bool) -> bool:
    """Lower case marks a remark, except where a long list has merely lost a capital."""
    title = piece.title
    if len(title) > _LONGEST_TITLE or _BROKEN_OFF.search(title) or _ABSENT.search(piece.label):
        return True
    if not (title[0].islower() and title[0].isascii()) or piece.number or vocabulary.is_movement(title):
        return False
    return not in_a_list or " " not in title or any(map(str.isdigit, title))


def _entry(text: str) -> list[Piece]:
    if " / " not in text:
        if name := _NAME_FIRST.match(text):  # `Lehár, F. Giuditta`, in records from before ISBD
            text = f"{text[name.end() :]} / {name[1]}"
        else:
            text = _BY.sub(" / ", text, count=1)
    pieces: list[Piece] = []
    for titles, statement in titles_and_statements(text):
        titles = _rejoined(titles)
        shared = statement if len(titles) == 1 else without_duration(statement)[0]  # a total is no one's duration
        group = [_piece(title, shared) for title in titles]
        group = [piece for piece in group if fold(piece.title) and not _APPARATUS.fullmatch(fold(piece.title))]
        pieces += with_movements_folded(group) if group else ()
    return pieces


def _rejoined(titles: list[str]) -> list[str]:
    """What goes on in lower case after a semicolon is the rest of the title, or its `arr.`"""
    joined: list[str] = []
    for title in filter(None, titles):
        if joined and _FURTHER_PART.match(title):  # of a motet or madrigal
            continue
        if joined and title[0].islower() and not (_PLACE.match(title) or _NUMBER.match(title) or _SERIAL.match(title)):
            joined[-1] += f"; {title}"
        else:
            joined.append(title)
    return joined


def _piece(text: str, statement: str) -> Piece:
    text = _without_place(text)
    if numbered := _NUMBER.match(text):
        piece = make_piece(text[numbered.end() :], "505", statement)
        return replace(piece, number=ordinal(numbered[0].upper()), is_movement=numbered[0][0] in "IVX")
    serial = _SERIAL.match(text)
    return replace(make_piece(text, "505", statement), number=int(serial[1]) if serial else None)


def _without_place(text: str) -> str:
    """Without the volume, disc or page on which the piece stands."""
    text = trim(text).removeprefix(". ")
    while place := _PLACE.match(text):
        text = text[place.end() :]
    return text
