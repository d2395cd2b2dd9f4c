"""Playing times, in seconds, from 306 and from the ways in which notes write them."""

import re

from .....music.vocabulary import CUES
from ....read.marc_record import MarcRecord

_CLOCK = r"(?:(?P<h>\d{1,2}):(?=\d\d:))?(?P<m>\d{0,3}):(?P<s>[0-5]\d)(?!\d)"
_MARKS = r"(?P<mm>\d{1,3})['’′] ?(?:(?P<ss>[0-5]?\d)(?:[\"”″]|'')?)"
_MINUTES, _SECONDS = r"(?:min(?:ut\w{1,2}|s)?|mn)", r"(?:se[ck](?:[ou]nd\w{0,2}|s)?|s)"
_WORDS = (
    r"(?:(?P<hours>\d{1,2}) ?(?:hours?|hrs?|std|h)\.?,? ?)?"
    rf"(?P<minutes>\d{{1,3}}) ?(?:{_MINUTES}|m(?= ?\d\d? ?s\b))(?![^\W\d])\.?"
    rf"(?:,? ?(?P<seconds>\d{{1,2}})(?: ?{_SECONDS}\b\.?|$))?"
    r"|(?P<only_hours>\d{1,2}) ?(?:hours?|hrs?|std|h)(?![^\W\d])\.?(?: ?(?P<past>[0-5]\d)\b)?"
    rf"|(?P<only_seconds>\d{{1,3}}) ?(?!s(?<=\ds)){_SECONDS}\b\.?"
)
_DURATION = re.compile(rf"(?<![\w:])(?:{_CLOCK}|{_MARKS}|{_WORDS})", re.IGNORECASE)
_ALONE = re.compile(rf"(?:(?:ca|approx|approximately|about)\.? ?)?{_DURATION.pattern}\.?", re.IGNORECASE)
_DOTTED = re.compile(r"^(\d\d?)\.(\d\d)$")
_NOTE = re.compile(rf"(?:total )?{CUES.pattern('duration', folded=False)}\b", re.IGNORECASE)


def parse_duration(text: str) -> int | None:
    """Of a text that is a duration and nothing else: `4:23`, `ca. 12 min., 5 sec.`, `4'23"`, `58 s`."""
    match = _ALONE.fullmatch(_DOTTED.sub(r"\1:\2", text.strip(" ()[]")))
    return _seconds(match) or None if match else None


def stated_durations(record: MarcRecord) -> list[int]:
    """From 306, else a `Durations:` note. They stand in the order of the works."""
    coded = [value.strip() for field in record.all("306") for value in field.values("a")]
    if coded and all(re.fullmatch(r"[0-9]{6}", value) for value in coded):
        return [int(value[:2]) * 3600 + int(value[2:4]) * 60 + int(value[4:]) for value in coded]
    for field in record.all("500"):
        if _NOTE.match(text := field.first("a")):
            return [_seconds(match) for match in _DURATION.finditer(text)]
    return []


def _seconds(match: re.Match[str]) -> int:
    def number(*groups: str) -> int:
        return int(next(filter(None, map(match.group, groups)), 0))

    minutes = number("h", "hours", "only_hours") * 60 + number("m", "mm", "minutes", "past")
    return minutes * 60 + number("s", "ss", "seconds", "only_seconds")
