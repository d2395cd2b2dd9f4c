"""Plaine & Easie code, version 1, as MARC 031 and RISM have it."""

import re
from dataclasses import dataclass, field
from itertools import cycle

from ...schema.details import Incipit
from ..hits import BadQuery
from .tones import Event, Tone, name_of, pitch_of, tones_of

MAX_NOTES = 1_000
MAX_CODE = 2_000  # characters of an incipit

_QUARTERS = {"0": 16, "9": 8, "1": 4, "2": 2, "4": 1, "8": 0.5, "6": 0.25, "3": 0.125, "5": 1 / 16, "7": 1 / 32}
_ALTERATIONS = {"x": 1, "xx": 2, "b": -1, "bb": -2, "n": 0}
_SIGN = re.compile(
    r"""(?P<clef>%[A-Za-z][-+*:]?\d) | (?P<key>\$(?:[xb][A-G\[\]]*|n)?) | (?P<metre>@(?:[co]\.?/?)?(?:\d+(?:/\d+)?)?)
    | (?P<octave>'{1,4}|,{1,3}) | (?P<lengths>(?:[0-9]\.{0,4})+) | (?P<accidental>xx?|bb?|n) | (?P<note>[A-G])
    | (?P<rest>-) | (?P<rests>=\d{0,3}) | (?P<bar>:?//?:?) | (?P<graces>qq|r) | (?P<grace>[gq]) | (?P<chord>\^)
    | (?P<tie>[+_]) | (?P<open>\() | (?P<close>(?:;\d{1,2})?\)) | (?P<figure>!) | (?P<again>f) | (?P<measure>i)
    | (?P<silent>[{}t\s]|~\??)""",
    re.VERBOSE,
)
_QUOTES = str.maketrans("’‘´`", "''''")


@dataclass(slots=True)
class _Reader:
    """Each method is named after the sign that it reads."""

    signature: dict[str, int] = field(default_factory=dict)
    events: list[Event] = field(default_factory=list)
    _octave: int = 4
    _lengths: "cycle[float]" = field(default_factory=lambda: cycle([1.0]))
    _last_length: float = 1.0
    _in_measure: dict[tuple[str, int], int] = field(default_factory=dict)
    _accidental: int | None = None
    _awaiting: set[str] = field(default_factory=set)  # what the next note is: grace, chord, tie
    _in_graces: bool = False
    _measure: int = 1
    _measure_length: float = 4
    _group: tuple[int, float | None] = (0, None)
    _figure: tuple[int, int | None] | None = None
    _previous: str = ""

    def read(self, kind: str, text: str) -> None:
        if kind not in ("silent", "clef"):
            getattr(self, kind)(text)
            self._previous = kind

    def key(self, text: str) -> None:
        self.signature = {letter: -1 if "b" in text else 1 for letter in text if letter in "ABCDEFG"}

    def metre(self, text: str) -> None:
        beats = re.search(r"(\d{1,2})/([1-9]\d?)", text)
        self._measure_length = 4 * int(beats[1]) / int(beats[2]) if beats else 4

    def octave(self, text: str) -> None:
        self._octave = 3 + len(text) if text[0] == "'" else 4 - len(text)

    def lengths(self, text: str) -> None:
        """Several in a row are a rhythm, which the following notes repeat."""
        lengths = [_QUARTERS[digit] * (2 - 0.5 ** len(dots)) for digit, dots in re.findall(r"(\d)(\.*)", text)]
        if self._previous == "open" and self._group[1] is not None:
            self._group = self._group[0], -self._group[1]  # now known to be the length of the whole group
        self._lengths, self._last_length = cycle(lengths), lengths[-1]

    def accidental(self, text: str) -> None:
        self._accidental = _ALTERATIONS[text]

    def note(self, letter: str) -> None:
        if self._accidental is not None:
            self._in_measure[letter, self._octave] = self._accidental
        spelling = letter, self._in_measure.get((letter, self._octave), self.signature.get(letter, 0)), self._octave
        pitch, name, last = pitch_of(*spelling), name_of(*spelling), self.events[-1] if self.events else None
        awaiting, self._awaiting, self._accidental = self._awaiting, set(), None
        if "grace" in awaiting or self._in_graces:
            return
        if "chord" in awaiting and last and last.pitch is not None:
            last.pitch, last.name = max((last.pitch, last.name), (pitch, name))
        else:
            tied = bool("tie" in awaiting and last and last.name[:1] + last.name[-1:] == f"{letter}{self._octave}")
            self.events.append(Event(next(self._lengths), self._measure, pitch, name, tied))

    def rest(self, text: str) -> None:
        self.events.append(Event(next(self._lengths), self._measure))

    def rests(self, text: str) -> None:
        count = int(text[1:] or 1) or 1
        self._measure += count - 1
        self.events.append(Event(count * self._measure_length, self._measure))

    def bar(self, text: str) -> None:
        self._measure += bool(self.events and self.events[-1].measure == self._measure)
        self._in_measure.clear()

    def graces(self, text: str) -> None:
        self._in_graces = text == "qq"

    def grace(self, text: str) -> None:
        self._awaiting.add("grace")

    def chord(self, text: str) -> None:
        self._awaiting.add("chord")

    def tie(self, text: str) -> None:
        self._awaiting.add("tie")

    def open(self, text: str) -> None:
        self._group = len(self.events), self._last_length if self._previous == "lengths" else None

    def close(self, text: str) -> None:
        """Around one note, brackets are a fermata. Around more they are a tuplet."""
        start, whole = self._group
        group, self._group = self.events[start:], (len(self.events), None)
        if len(group) > 1:
            count = int(text[1:-1] or 3) or 3
            usual = 2 ** ((count - 1).bit_length() - 1) / count if count > 2 else 1.5
            factor = -whole / sum(event.length for event in group) if whole and -whole > group[0].length else usual
            for event in group:
                event.length *= factor

    def figure(self, text: str) -> None:
        begun = self._figure and self._figure[1] is None
        self._figure = (self._figure[0], len(self.events)) if self._figure and begun else (len(self.events), None)

    def again(self, text: str) -> None:
        self._repeat(self.events[slice(*self._figure)] if self._figure else [])

    def measure(self, text: str) -> None:
        self._repeat([event for event in self.events if event.measure == self._measure - 1])

    def _repeat(self, events: list[Event]) -> None:
        self.events += [Event(one.length, self._measure, one.pitch, one.name, one.tied) for one in events]


def read_plaine_easie(text: str, forgiving: bool = False) -> list[Tone]:
    """Catalogues hold slips, so `forgiving` passes over what is no sign."""
    reader, text, at = _Reader(), text.translate(_QUOTES), 0
    while at < len(text) and len(reader.events) <= MAX_NOTES:
        if sign := _SIGN.match(text, at):
            reader.read(sign.lastgroup or "", sign[0])
        elif not forgiving:
            raise BadQuery(f"“{text[at]}” is no sign of Plaine & Easie code.", at + 1)
        at = sign.end() if sign else at + 1
    return tones_of(reader.events)


def read_incipit(incipit: Incipit) -> list[Tone]:
    _, key, metre, code = parts_of(incipit)
    return read_plaine_easie(f"${key} @{metre} {code}", forgiving=True) if code else []


def parts_of(incipit: Incipit) -> tuple[str, str, str, str]:
    """Clef, key signature, metre and notes, mended where cataloguers write `G2`, `x FC` or a curly apostrophe."""
    clef = re.fullmatch(r"([CFGg])([-+]?)([1-5])", incipit.clef or "")
    key = re.search(r"[xb][A-G\[\]]+", (incipit.key_signature or "").replace(" ", ""))
    metre = re.match(r"[co]\.?/?(\d+(/\d+)?)?|\d+(/\d+)?", incipit.time_signature or "")
    code = (incipit.notation or "")[:MAX_CODE].translate(_QUOTES)
    return (
        f"{clef[1]}{clef[2] or '-'}{clef[3]}" if clef else "G-2",
        key[0] if key else "",
        metre[0] if metre else "",
        code,
    )
