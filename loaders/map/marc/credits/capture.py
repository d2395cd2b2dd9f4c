"""When and where a performance was recorded, from 033 and 518."""

import re
from datetime import date

from .....music.text import fold, tidy, trim
from .....music.vocabulary import CUES, MONTHS
from .....schema.details import Capture
from ....read.marc_record import Field, MarcRecord
from ..works.scopes import numbered_works

_MONTHS = {name: int(number) for name, number in MONTHS.names().items()}
_LONGEST_NOTE = 2_000
_YEAR = r"(?:1[5-9]|20)\d\d"
_CODED = re.compile(r"([0-9]{4})([0-9]{2})?([0-9]{2})?")
_NUMERIC = re.compile(rf"\b(\d\d?)\. ?(\d\d?)\. ?({_YEAR})\b|\b({_YEAR})-(\d\d)-(\d\d)\b")
_TOKEN = re.compile(r"\d+|[^\W\d_]+")
_PLACE = re.compile(r"\b(?:[Aa]t|[Ii]n) (?:the )?(?=[A-Z])")
_AFTER_DATE = re.compile(rf"\b{_YEAR}, (?=[A-Z])")
_AFTER_PLACE = re.compile(r"[;(]| by |,? (?:on|in|and|between|from|during)$")
_RECORDED = re.compile(rf"\b{CUES.pattern('recorded')}\b")


def read_captures(record: MarcRecord, count: int) -> list[Capture | None]:
    """One for each of the item's works. A note may speak of some alone: `The 2nd work recorded …`"""
    captures: list[Capture | None] = [None] * count
    general = []
    for note in record.all("518"):
        for clause, field in _clauses(note):
            if places := numbered_works(f"{note.first('3')}) {clause}", count):
                for place in places:
                    captures[place] = _capture([(clause, field)], [])
            else:
                general.append((clause, field))
    coded = [] if any(captures) else sorted(_coded_dates(record))
    shared = _capture(general, coded) if general or coded else None
    return [capture or shared for capture in captures]


def _clauses(note: Field) -> list[tuple[str, Field]]:
    text = tidy(note.text("aodp")).strip('"')[:_LONGEST_NOTE]
    clauses = re.split(r" ?; ", text) if re.search(r"\b(work|track)s?\b", text) else [text]
    return [(trim(clause), note) for clause in clauses if trim(clause)]


def _capture(clauses: list[tuple[str, Field]], coded: list[str]) -> Capture:
    dates = coded or sorted(one for clause, _ in clauses for one in _dates_in(clause))
    places = {trim(field.text("p")) or _place_in(clause) for clause, field in clauses} - {""}
    return Capture(
        date=dates[0] if dates else None,
        last_date=dates[-1] if dates and dates[-1] != dates[0] else None,
        place=" ; ".join(sorted(places)) or None,
        note=" ; ".join(clause for clause, _ in clauses) or None,
    )


def _coded_dates(record: MarcRecord) -> list[str]:
    """Second indicator 2 is the date on which an object was found."""
    values = (value for field in record.all("033") if field.indicators[1:] != "2" for value in field.values("a"))
    matches = filter(None, (_CODED.match(value.strip()) for value in values))
    return [_iso(*(int(part or 0) for part in match.groups())) for match in matches]


def _dates_in(text: str) -> list[str]:
    """`Aug. 12-13, 1987`, `12 August 1987`, `1906 February 27` and `12.8.1987`."""
    if numeric := _NUMERIC.findall(text):
        return [_iso(*map(int, (one[2], one[1], one[0]) if one[0] else one[3:])) for one in numeric]
    text = re.sub(r"\b(1[89]|20)(\d\d)-(\d\d)\b", r"\1\2-\1\3", text)  # `1927-46`
    tokens = _TOKEN.findall(fold(re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text)))
    years = [place for place, token in enumerate(tokens) if re.fullmatch(_YEAR, token)]
    dates = []
    for place, token in enumerate(tokens):
        if token in _MONTHS and years:
            year = place - 1 if place - 1 in years else next((at for at in years if at > place), years[-1])
            dates += [_iso(int(tokens[year]), _MONTHS[token], day) for day in _days(tokens, place) or [0]]
    return dates or [tokens[place] for place in years]


def _days(tokens: list[str], month: int) -> list[int]:
    """The small numbers that follow a month, or else come before it."""
    for neighbours in (tokens[month + 1 : month + 8], reversed(tokens[max(0, month - 7) : month])):
        days = []
        for token in neighbours:
            if token.isdecimal() and len(token) <= 2:
                days.append(int(token))
            elif token not in ("and", "of"):
                break
        if days:
            return days
    return []


def _iso(year: int, month: int, day: int) -> str:
    """As much of the date as exists."""
    try:
        return date(year, month, day).isoformat()
    except ValueError:
        return f"{year:04}-{month:02}" if 1 <= month <= 12 else f"{year:04}"


def _place_in(text: str) -> str:
    """What follows `at` or `in`, or else the date, up to the next date."""
    if not _RECORDED.search(fold(text)):
        return ""
    for start in (*_PLACE.finditer(text), *_AFTER_DATE.finditer(text)):
        rest = text[start.end() :]
        dated = next((word.start() for word in _TOKEN.finditer(rest) if _begins_date(word, rest)), len(rest))
        if place := trim(_AFTER_PLACE.split(trim(rest[:dated]))[0]):
            return place
    return ""


def _begins_date(word: re.Match[str], text: str) -> bool:
    if word[0].isdecimal():
        following = _TOKEN.findall(text[word.end() : word.end() + 20])
        return bool(re.fullmatch(_YEAR, word[0])) or any(fold(one) in _MONTHS for one in following[:2])
    return fold(word[0]) in _MONTHS and bool(re.match(r"\.?,? (\d|and |& )|\.?[-–/]", text[word.end() :]))
