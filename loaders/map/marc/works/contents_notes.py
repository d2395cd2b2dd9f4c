"""Reading contents notes (505), basic and enhanced, into pieces."""

import re
from dataclasses import dataclass, field

from .....music.frozen import replace
from .....music.numbers import ordinal
from .....music.text import fold, tidy, trim, words
from .....music.vocabulary import CARDINALS, CUES
from .....names.forenames import FORENAMES, may_be_shortened
from .....names.headings import make_name
from .....names.personal import split_dates
from .....names.statements.parsing import parse_statement
from ....read.marc_record import Field, MarcRecord
from ... import vocabulary
from ..credits.durations import parse_duration
from ..scripts import in_other_scripts
from .groups import grouped, with_runs_grouped
from .pairing import share_a_word
from .pieces import Piece, make_piece, sentence_ends, titles_and_statements, with_parallels, without_duration

MAX_PIECES = 2_000
_LONGEST_TITLE = 160  # beyond this it is a description

_DASHES = re.compile(r"\s*(?:-{2,}|—|\s–)\s*|\. +(?=(?:v\.|vol\.|Side|Dis[ck]|CD) ?\d+[.:] )")
_HYPHEN = re.compile(r"\s-\s+")
_WITH = re.compile(r"(?:with|also includes|coupled with) ?: *", re.IGNORECASE)
_INTRODUCTION = re.compile(
    rf"(?:\(cont(?:inued|'?d)?\.?\)|(?:partial )?{CUES.pattern('contents', folded=False)}(?: ?:|(?= )))\s*",
    re.IGNORECASE,
)
_DISC, _BONUS = CUES.pattern("disc", folded=False), CUES.pattern("bonus", folded=False)
_PLACE = re.compile(
    rf"\[?(?:(?:(?:v|vol|bd|pt|t|pp?|ff?|fol)\. ?|(?:volume|leaf|leaves|{_DISC}) ?)"
    r"(?:\d+[a-z]{0,2}(?:(?:[-–]|\.? & |, )\d+[a-z]?)*|(?-i:[A-D]|[IVX]+)|one|two))"
    r"(?:\] ?[.:]?| ?[.:]|-(?= )|(?= \[))\s*",
    re.IGNORECASE,
)
_COUNT = CARDINALS.pattern(folded=False)
# Without a number or `bonus`, only a label in capitals is one: `Tape. Hiss` may be a title.
_DISC_LABEL = re.compile(
    rf"\[?(?:(?:{_BONUS}[ -]){{1,2}}{_DISC}(?: \d+)?|{_DISC} ?(?:\d+|(?-i:[A-D]|[IVX]+)|{_COUNT})"
    rf"|(?-i:(?=[A-Z]{{2}})){_DISC}|bonus)(?: \([^()]{{1,60}}\))?(?:\] ?[.:]?| ?[.:])\s+",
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
_OPENING_REMARK = re.compile(r"^\[(?:[^\[\] ]+ ){3,}[^\[\]]+\] (?=(?:1|I)\. )")  # on the list, before its first entry
_GAP = re.compile(rf"\d+\w?\. {CUES.pattern('missing', folded=False)}", re.IGNORECASE)  # from `[3. Missing]`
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
        pieces, twins = _read(note, record), [_read(twin, record) for twin in in_other_scripts(record, note)]
        (contents.accompanying if _WITH.match(text) else contents.listed).extend(with_parallels(pieces, twins))
        if not pieces or any(len(twin) != len(pieces) for twin in twins):  # so that it can still be read and found
            notes += map(_as_basic, in_other_scripts(record, note))
    contents.note = "\n".join(notes) or None
    if not contents.listed:
        pieces, title = _constituents(record), (record.first("245") or Field("245")).text("abnp")
        is_an_addition = len(pieces) == 1 and not share_a_word(pieces[0].title, title)
        (contents.accompanying if is_an_addition else contents.listed).extend(pieces)
    if len(contents.listed) + len(contents.accompanying) > MAX_PIECES:
        warnings.append(f"505 lists more than {MAX_PIECES:,} titles; it is kept as a note, and gives no works")
        return Contents(note=contents.note)
    return contents


def _read(note: Field, record: MarcRecord) -> list[Piece]:
    text = _as_basic(note)
    start = _WITH.match(text)
    pieces = _pieces(
        text[start.end() if start else 0 :], bool(note.first("t")), bool(start) or text.startswith("(cont")
    )
    pieces = [one for piece in pieces for one in _without_name_as_whole(piece, record)]
    is_manuscript = record.leader[6] == "d"  # their notes describe each leaf, whatever work it belongs to
    return pieces if is_manuscript else with_runs_grouped(pieces, is_recording=record.leader[6] in "gij")


def _without_name_as_whole(piece: Piece, record: MarcRecord) -> list[Piece]:
    """`Mozart. Ave verum ; Laudate` lists two pieces by Mozart, as the record's headings show."""
    if piece.parts and not piece.statement:
        names = (set(words(field.first("a"))) for field in record.all("100", "110", "700", "710"))
        if any(name.issuperset(words(piece.title)) for name in names):
            return [replace(one, statement=piece.title) for one in piece.parts]
    return [piece]


def _constituents(record: MarcRecord) -> list[Piece]:
    """The pieces that 774 names by title. One without a creator is left to its own record, if it cites one."""
    pieces = []
    for entry in record.all("774"):
        creator = make_name(*split_dates(trim(entry.first("a"))))
        title = entry.first("t") or entry.first("s")
        if fold(title) and (creator or not entry.first("w")):
            piece = make_piece(title, "774", creator.name if creator else trim(entry.first("a")))
            pieces.append(replace(piece, creator=creator))
    return [piece for piece in pieces if fold(piece.title)]


def _as_basic(note: Field) -> str:
    """An enhanced note as a basic one, with the punctuation that some catalogues leave to the subfield codes."""
    text, titled = "", False
    last_title = max((at for at, (code, _) in enumerate(note.subfields) if code in ("a", "t")), default=0)
    for at, (code, raw) in enumerate(note.subfields):
        if code not in ("a", "t", "r", "g") or not (value := tidy(raw)):
            continue
        bare = value.rstrip(" -;.")
        timed = code == "g" and parse_duration(bare)
        closes = code == "g" and titled and at > last_title  # a remark, since no title follows
        if (timed or closes) and value[0] not in "([":
            value = f"({bare}){value[len(bare) :]}"
        begins = code == "t" or (code == "g" and not timed and value[0] != "(")
        heads_a_group = text.endswith(".") and _runs_on(note.subfields[at : at + 6])
        if begins and titled and not text.endswith(("--", "—", ";", ":", "=", ",")) and not heads_a_group:
            text = text.rstrip(" -") + " --"
        elif code == "r":
            text += "" if text.endswith("/") or value[0] == "/" else " /"
            value = re.sub(r"^\(([^()]*)\)", r"\1", value)
        if code == "g" and begins and value.isdecimal():
            value += "."
        titled = code in ("t", "r") or (titled and not begins)
        text += f" {value}"
    return text.strip()


def _runs_on(subfields: tuple[tuple[str, str], ...]) -> bool:
    """Whether the next title is the first under the one before it: it ends in a semicolon, or is a movement."""
    if subfields[0][0] == "g" and not _NUMBER.match(f"{subfields[0][1].strip()} x"):
        return False
    titles = [at for at, (code, _) in enumerate(subfields) if code == "t"]
    if len(titles) < 2:
        return False
    title, ends = subfields[titles[0]][1], [value.rstrip() for _, value in subfields[titles[0] : titles[1]]]
    is_movement = vocabulary.is_movement(title) and not any(map(str.isdigit, title))
    return any(end.endswith(";") or (is_movement and end.endswith("--")) for end in ends)


def _pieces(text: str, is_enhanced: bool, is_list: bool = False) -> list[Piece]:
    """A note with no separator and no statement of responsibility is prose."""
    if start := _INTRODUCTION.match(text):
        text = text[start.end() :]
    entries = _DASHES.split(text := _OPENING_REMARK.sub("", text))
    if not is_enhanced:
        entries = _HYPHEN.split(text) if len(entries) == 1 else [one for entry in entries for one in _mistyped(entry)]
    entries = _with_names_last([_without_place(entry) for entry in entries[: MAX_PIECES + 1]])
    pieces = [piece for entry in entries for piece in _entry(entry)]
    titles = [piece for piece in pieces if not _is_remark(piece, in_a_list=len(entries) > 3)]
    if len(entries) == 1 and not (is_list or is_enhanced or " / " in text):
        is_several = len(titles) > 1 or any(piece.parts for piece in titles)
        return titles if is_several and 3 * len(titles) >= 2 * len(pieces) else []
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
    if len(title) > _LONGEST_TITLE or _BROKEN_OFF.search(title) or _ABSENT.search(piece.label) or _GAP.fullmatch(title):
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
    for titles, statement in _ended(titles_and_statements(text)):
        titles = _rejoined(titles)
        shared = statement if len(titles) == 1 else without_duration(statement)[0]  # a total is no one's duration
        group = [_piece(title, shared) for title in titles]
        group = [piece for piece in group if fold(piece.title) and not _APPARATUS.fullmatch(fold(piece.title))]
        pieces += grouped(group) if group else ()
    return pieces


def _ended(groups: list[tuple[list[str], str]]) -> list[tuple[list[str], str]]:
    """What follows the full stop after the last name is no name: it is another credit, a title or a remark."""
    titles, statement = groups[-1] if groups else ([], "")
    for end in sentence_ends(statement):
        names, rest = statement[: end.start()], statement[end.end() :]
        is_open = names.count("(") + names.count("[") > names.count(")") + names.count("]")
        if is_open or not parse_statement(names) or _is_shortened_forename(names) or _gives_credits(rest):
            continue
        first = rest.partition(";")[0]
        is_title = without_duration(first)[1] or vocabulary.has_work_number(first) or _opens_with_a_form(first)
        if vocabulary.is_movement(first) and ";" in rest and len(titles) == 1:  # `Trio / Haydn. Allegro ; Finale`
            return [*groups[:-1], (f"{titles[0]}. {rest}".split(" ; "), names)]
        return [*groups[:-1], (titles, names), *(titles_and_statements(rest) if is_title else ())]
    return groups


def _opens_with_a_form(title: str) -> bool:
    return vocabulary.is_movement(title) or vocabulary.names_one(" ".join(words(title)[:1]))


def _is_shortened_forename(text: str) -> bool:
    return may_be_shortened(words(text)[-1]) if words(text) else False


def _gives_credits(text: str) -> bool:
    stated = parse_statement(text)
    return bool(stated) and all(one.roles for one in stated)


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
    while place := _PLACE.match(text) or _DISC_LABEL.match(text):
        text = text[place.end() :]
    return text
