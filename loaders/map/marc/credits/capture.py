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
_CODED = re.compile(r"([0-9]{4})(?:-?([0-9]{2})(?:-?([0-9]{2}))?)?")
_NUMERIC = re.compile(rf"\b(\d\d?)\. ?(\d\d?)\. ?({_YEAR})\b|\b({_YEAR})-(\d\d)-(\d\d)\b")
_TOKEN = re.compile(r"\d+|[^\W\d_]+")
_PLACE = re.compile(r"\b(?:[Aa]t|[Ii]n) (?:the )?(?=[A-Z])")
_AFTER_DATE = re.compile(rf"\b{_YEAR}, (?=[A-Z])")
_AFTER_PLACE = re.compile(r"[;(]| by |,? (?:on|in|and|between|from|during)$")
_RECORDED = re.compile(rf"\b{CUES.pattern('recorded')}\b")
_BROADCAST = re.compile(rf"\b{CUES.pattern('broadcast')}\b")
_CAPTURED, _BROADCAST_ON = ("", " ", "0"), ("1",)  # 033, second indicator; 2 is for an object that was found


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
    events = [] if any(captures) else record.all("033")
    scopes = [numbered_works(f"{event.first('3')})", count) for event in events]
    for place in range(count) if any(scopes) else ():
        own = [event for event, scope in zip(events, scopes, strict=True) if scope and place in scope]
        captures[place] = _capture([], own) if own else None
    events = [event for event, scope in zip(events, scopes, strict=True) if not scope]
    shared = _capture(general, events)
    return [capture or shared for capture in captures]


def _clauses(note: Field) -> list[tuple[str, Field]]:
    text = tidy(note.text("aodp")).strip('"')[:_LONGEST_NOTE]
    clauses = re.split(r" ?; ", text) if re.search(r"\b(work|track)s?\b", text) else [text]
    return [(trim(clause), note) for clause in clauses if trim(clause)]


def _capture(clauses: list[tuple[str, Field]], events: list[Field]) -> Capture | None:
    """The date of a broadcast is not that of the recording, so it goes in the note."""
    captured, broadcast = ([one for one in events if one.indicators[1:] in kind] for kind in (_CAPTURED, _BROADCAST_ON))
    recorded = [(clause, field) for clause, field in clauses if not _is_of_a_broadcast(clause)]
    dates = _coded_dates(captured) or sorted(
        one for clause, _ in recorded for one in _dates_in(_before_broadcast(clause))
    )
    places = {trim(field.text("p")) or _place_in(clause) for clause, field in recorded or clauses} - {""}
    places = places or {trim(place) for event in captured for place in event.values("p")} - {""}
    notes = [clause for clause, _ in clauses]
    if (aired := _coded_dates(broadcast)) and not _BROADCAST.search(fold(" ".join(notes))):
        notes.append(
            f"Broadcast {', '.join([*aired, *(trim(one) for event in broadcast for one in event.values('p'))])}"
        )
    capture = Capture(
        date=dates[0] if dates else None,
        last_date=dates[-1] if dates and dates[-1] != dates[0] else None,
        place=" ; ".join(sorted(places)) or None,
        note=" ; ".join(notes) or None,
    )
    return None if capture == Capture() else capture


def _is_of_a_broadcast(clause: str) -> bool:
    folded = fold(clause)
    return bool(_BROADCAST.search(folded)) and not _RECORDED.search(_BROADCAST.sub("", folded))


def _before_broadcast(clause: str) -> str:
    """`Recorded 1961; broadcast 1962`, but all of `Recorded from a broadcast of 1962`."""
    later = next((word for word in _TOKEN.finditer(clause) if _BROADCAST.fullmatch(fold(word[0]))), None)
    return clause[: later.start()] if later and re.search(_YEAR, clause[: later.start()]) else clause


def _coded_date(value: str) -> str | None:
    """Of 033 $a, which has hyphens for what is not known."""
    match = _CODED.match(value.strip())
    return _iso(*(int(part or 0) for part in match.groups())) if match else None


def _coded_dates(events: list[Field]) -> list[str]:
    return sorted(filter(None, (_coded_date(value) for event in events for value in event.values("a"))))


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
