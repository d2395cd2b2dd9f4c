"""One voice of ABC, with or without its header. Repeats are not written out."""

import re
from dataclasses import dataclass, field

from ..hits import BadQuery
from .tones import SHARPS, Event, Melody, name_of, pitch_of, tones_of

_LENGTH = r"(?:[1-9]\d?)?(?:/[1-9]\d?|/{1,4})?"
_NOTE = rf"(\^\^?|__?|=)?([A-Ga-g])([,']{{0,4}})({_LENGTH})"
_SIGN = re.compile(
    rf"""(?P<header>^[ \t]*[H-Zw]:.*|^[A-G]:(?![|:]).*|\[[A-Za-z]:[^\]]*\]) | (?P<note>{_NOTE})
    | (?P<bar>(?:\[\||:*\|[\]|:]*|::)(?:\[?\d(?:[,-]\d)*)?|\[\d) | (?P<chord>\[(?:{_NOTE}-?)+\]{_LENGTH})
    | (?P<rest>[zx]{_LENGTH}) | (?P<tie>-) | (?P<broken><{{1,3}}|>{{1,3}}) | (?P<tuplet>\([2-9](?::\d?){{0,2}})
    | (?P<silent>%.*|"[^"\n]*"|![^!\n]*!|\{{[^}}\n]*\}}|[()\s.~HLMOPSTuv\\`y])""",
    re.VERBOSE | re.MULTILINE,
)
_ALTERATIONS = {"^": 1, "^^": 2, "_": -1, "__": -2, "=": 0}
_MODES = {"m": -3, "min": -3, "aeo": -3, "mix": -1, "dor": -2, "phr": -4, "lyd": 1, "loc": -5}  # fifths from major


@dataclass(slots=True)
class _Reader:
    """Each method is named after the sign that it reads."""

    events: list[Event] = field(default_factory=list)
    _signature: dict[str, int] = field(default_factory=dict)
    _in_measure: dict[str, int] = field(default_factory=dict)
    _factors: list[float] = field(default_factory=list)  # for the lengths of the next notes
    _unit: float = 0.5
    _tied: bool = False

    def header(self, text: str) -> None:
        name, _, value = text.strip(" \t[]").partition(":")
        if name == "K":
            self._signature = _signature(value.strip())
        elif name == "L" and (unit := re.match(r"\s*1/([1-9]\d?)", value)):
            self._unit = 4 / int(unit[1])

    def note(self, text: str) -> None:
        self._add(*self._spelt(text))

    def chord(self, text: str) -> None:
        notes = [self._spelt(note[0]) for note in re.finditer(_NOTE, text)]
        self._add(*max(notes)[:2], notes[0][2] * _multiple(text.rpartition("]")[2]))

    def rest(self, text: str) -> None:
        self._add(None, "", _multiple(text[1:]))

    def bar(self, text: str) -> None:
        self._in_measure.clear()

    def tie(self, text: str) -> None:
        self._tied = True

    def broken(self, text: str) -> None:
        short = 0.5 ** len(text)
        before, after = (2 - short, short) if text[0] == ">" else (short, 2 - short)
        if self.events:
            self.events[-1].length *= before
        self._factors[:1] = [after * (self._factors or [1])[0]]

    def tuplet(self, text: str) -> None:
        count, time, notes = (int(part or 0) for part in [*text[1:].split(":"), "", ""][:3])
        self._factors = [(time or (3 if count in (2, 4, 8) else 2)) / count] * (notes or count)

    def silent(self, text: str) -> None:
        """Comments, chord symbols, ornaments, grace notes and slurs."""

    def _spelt(self, text: str) -> tuple[int, str, float]:
        accidental, letter, marks, length = re.findall(_NOTE, text)[0]
        if accidental:
            self._in_measure[letter.upper()] = _ALTERATIONS[accidental]
        alteration = (self._signature | self._in_measure).get(letter.upper(), 0)
        octave = 4 + letter.islower() + marks.count("'") - marks.count(",")
        return pitch_of(letter, alteration, octave), name_of(letter, alteration, octave), _multiple(length)

    def _add(self, pitch: int | None, name: str, multiple: float) -> None:
        length = self._unit * multiple * (self._factors.pop(0) if self._factors else 1)
        tied = bool(self._tied and name and self.events and self.events[-1].name[:1] == name[0])
        self.events.append(Event(length, 1, pitch, name, tied))
        self._tied = False


def read_abc(text: str) -> Melody:
    reader, at = _Reader(), 0
    while at < len(text):
        if not (sign := _SIGN.match(text, at)):
            raise BadQuery(f"“{text[at]}” cannot stand here in ABC.", at + 1)
        try:
            getattr(reader, sign.lastgroup or "silent")(sign[0])
        except BadQuery as error:
            raise BadQuery(str(error), at + 1) from None
        at = sign.end()
    return Melody(tones_of(reader.events), len({event.length for event in reader.events}) > 1)


def _multiple(text: str) -> float:
    times, _, parts = text.partition("/")
    return int(times or 1) / (int(parts) if parts.isdecimal() else 2 ** text.count("/"))


def _signature(key: str) -> dict[str, int]:
    if key.lower() in ("", "none"):
        return {}
    if not (match := re.match(r"([A-G])([#b]?)\s*([A-Za-z]{0,3})", key)):
        raise BadQuery(f"“{key[:20]}” is not a key such as G, Bb or F#m.")
    fifths = SHARPS.index(match[1]) - 1 + {"#": 7, "b": -7, "": 0}[match[2]] + _MODES.get(match[3].lower(), 0)
    return {letter: (fifths - place + 6) // 7 for place, letter in enumerate(SHARPS)}
