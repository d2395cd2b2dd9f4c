"""GUIDO Music Notation: notes, chords, ties, lyrics, clefs, keys and metres. Tags of layout are passed over."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ...music.text import tidy
from ..examined import Tags
from ..formats import BadFile

MAX_WHOLE_NOTES = 20_000
MAX_NESTING = 1_000

_SYLLABLE_NAMES = {"do": "c", "re": "d", "mi": "e", "fa": "f", "sol": "g", "la": "a", "si": "b", "ti": "b", "h": "b"}
_TOKEN = re.compile(
    r"""\s+ | %[^\n]* | \(\*.*?\*\) | \$\w+\s*=[^;]*;
    | \\(?P<tag>[A-Za-z]\w*)(?::\d+)?\s*(?:<(?P<arguments>(?>"(?>[^"\\]|\\.)*+"|[^>"])*+)>)?(?P<opens>\s*\((?!\*))?
    | (?P<name>empty|_|[cdfga]is|do|re|mi|fa|sol|la|si|ti|[a-h])(?P<signs>[#&]*)(?P<octave>[-+]?\d{1,2})?
      (?:\s*\*\s*(?P<times>\d{1,4}))?(?:\s*/\s*(?P<over>\d{1,4}))?(?P<dots>\.*)
    | (?P<mark>[][{}(),|])""",
    re.VERBOSE | re.DOTALL,
)
_CLEFS = {"treble": "G2", "violino": "G2", "g": "G2", "bass": "F4", "basso": "F4", "f": "F4", "alto": "C3", "c": "C3"}


@dataclass(slots=True)
class Event:
    pitches: list[str]  # none for a rest
    length: Fraction  # in whole notes; 0 for a grace note
    tied: bool = False  # to the event before it
    lyric: str | None = None


@dataclass(slots=True)
class Voice:
    """It also holds the octave and the length, which last until a note gives others."""

    items: list[Event | tuple[str, str]] = field(default_factory=list)
    octave: int = 1
    length: Fraction = Fraction(1, 4)
    chord: Event | None = None
    ranges: list[str] = field(default_factory=list)
    tying: bool = False
    syllables: list[str] = field(default_factory=list)


def parse(text: str) -> tuple[Tags, list[Voice]]:
    voices: list[Voice] = []
    voice, said = None, {}
    for token in _tokens(text):
        if token["mark"] == "[":
            voices.append(voice := Voice())
        elif token["mark"] == "]":
            voice = None
        elif voice and token["tag"]:
            value = _first_argument(token["arguments"] or "")
            said.setdefault(token["tag"], tidy(value))
            _apply_tag(voice, token["tag"], value, bool(token["opens"]))
        elif voice and token["name"]:
            _add_event(voice, token)
        elif voice:
            _apply_mark(voice, token["mark"])
    if voice:
        raise BadFile("it is cut short: its last voice has no closing ]")
    composer = re.sub(r" ?\([^()]*\)", "", said.get("composer", ""))
    return Tags(title=said.get("title") or None, composers=(composer,) if composer else ()), voices


def _tokens(text: str) -> Iterator[re.Match[str]]:
    place = 0
    while place < len(text):
        token = _TOKEN.match(text, place)
        if token is None or (token["over"] and not int(token["over"])):
            line = text.count("\n", 0, place) + 1
            raise BadFile(f"line {line} is not GUIDO from {text[place : place + 12]!r} on")
        place = token.end()
        if token.lastgroup:
            yield token


def _first_argument(arguments: str) -> str:
    match = re.match(r'\s*(?:\w+\s*=\s*)?(?:"((?:[^"\\]|\\.)*)"|([^,]*))', arguments, re.DOTALL)
    return (match[1] or match[2] or "") if match else ""


def _apply_tag(voice: Voice, tag: str, value: str, opens: bool) -> None:
    if opens or tag == "tieBegin":
        voice.ranges.append(tag.removesuffix("Begin"))
    if len(voice.ranges) > MAX_NESTING:
        raise BadFile(f"its tags are nested more than {MAX_NESTING:,} deep")
    if tag == "tieEnd" and "tie" in voice.ranges:
        voice.ranges.remove("tie")
    if tag.startswith("tie"):
        voice.tying = False
    elif tag == "lyrics":  # a hyphen or an underscore moves on by one note, and a tilde is a space that does not
        voice.syllables = [one.replace("~", " ").strip("_") for one in re.findall(r"[^\s_-]+[_-]?|[_-]", value)]
    elif tag in ("clef", "key", "meter", "instr", "instrument"):
        voice.items.append((tag, value))


def _apply_mark(voice: Voice, mark: str) -> None:
    if mark == "{":
        voice.chord = Event([], Fraction(0))
    elif mark == "}" and voice.chord:
        chord, voice.chord = voice.chord, None
        _append(voice, chord)
    elif mark == ")" and voice.ranges and voice.ranges.pop() == "lyrics":
        voice.syllables = []
    elif mark == "|":
        voice.items.append(("bar", ""))


def _add_event(voice: Voice, token: re.Match[str]) -> None:
    if token["times"] or token["over"]:
        voice.length = Fraction(int(token["times"] or 1), int(token["over"] or 1))
    length = voice.length * (2 - Fraction(1, 2 ** min(3, len(token["dots"]))))
    if token["times"] or token["over"]:
        voice.length = length
    pitches, name = [], token["name"]
    if name not in ("_", "empty"):
        voice.octave = max(-3, min(5, int(token["octave"] or voice.octave)))
        sharps = token["signs"].count("#") - token["signs"].count("&") + name.endswith("is")
        signs = "#" * min(sharps, 2) + "-" * min(-sharps, 2)
        pitches = [f"{_SYLLABLE_NAMES.get(name, name[0])}{signs}{voice.octave + 3}"]
    if voice.chord:
        voice.chord.pitches += pitches
        voice.chord.length = max(voice.chord.length, length)
    else:
        _append(voice, Event(pitches, length))


def _append(voice: Voice, event: Event) -> None:
    event.tied, voice.tying = voice.tying and "tie" in voice.ranges, "tie" in voice.ranges
    if "grace" in voice.ranges:
        event.length = Fraction(0)
    elif event.pitches and voice.syllables:
        event.lyric = voice.syllables.pop(0)
    voice.items.append(event)


def as_stream(voices: list[Voice]) -> Any:
    """A music21 score, which works out the bar lines, ties and beams."""
    from music21 import stream

    upbeat, score = _upbeat(voices[0]) if voices else 0, stream.Score()
    for voice in voices:
        if sum(item.length for item in voice.items if isinstance(item, Event)) > MAX_WHOLE_NOTES:
            raise BadFile(f"it is longer than the limit of {MAX_WHOLE_NOTES:,} whole notes")
        part = stream.Part()
        for element in _elements(voice, upbeat):
            part.append(element)
        score.insert(0, part)
    return score


def _upbeat(voice: Voice) -> Fraction:
    """The rest that fills the first measure, where a bar line comes early."""
    played, metre = Fraction(0), Fraction(0)
    for item in voice.items:
        if isinstance(item, Event):
            played += item.length
        elif item[0] == "meter" and (match := re.fullmatch(r"(\d{1,2})/([1-9]\d?)", _metre(item[1]))):
            metre = Fraction(int(match[1]), int(match[2]))
        elif item[0] == "bar":
            return metre - played if 0 < played < metre else Fraction(0)
    return Fraction(0)


def _metre(text: str) -> str:
    return {"c": "4/4", "c/": "2/2"}.get(text.lower(), text)


def _elements(voice: Voice, upbeat: Fraction | int) -> Iterator[Any]:
    from music21 import chord, exceptions21, note, tie

    last: Any = None
    for item in voice.items:
        if not isinstance(item, Event):
            with suppress(exceptions21.Music21Exception, ValueError, LookupError):
                yield from _sign(*item)
            continue
        if last is None and upbeat:
            yield note.Rest(quarterLength=4 * upbeat)
        if not (item.length or item.pitches):
            continue
        many = len(item.pitches) > 1
        made: Any = chord.Chord(item.pitches) if many else note.Note(item.pitches[0]) if item.pitches else note.Rest()
        made.quarterLength = 4 * item.length or 0.5
        if item.lyric and item.lyric != "-":
            made.lyric = item.lyric
        if item.tied and item.pitches and last is not None and getattr(last, "pitches", None) == made.pitches:
            last.tie, made.tie = tie.Tie("continue" if last.tie else "start"), tie.Tie("stop")
        yield (last := made if item.length else made.getGrace())


def _sign(tag: str, value: str) -> Iterator[Any]:
    from music21 import clef, instrument, key, meter

    if tag == "clef":
        yield clef.clefFromString(_CLEFS.get(value.lower(), value[:2]))
    elif tag == "meter":
        yield meter.TimeSignature(_metre(value)[:5])
    elif tag == "key" and re.fullmatch(r"[-+]?[0-7]", value):
        yield key.KeySignature(int(value))
    elif tag == "key":
        yield key.Key(value[:2].replace("&", "-").replace("h", "b").replace("H", "B"))
    elif tag.startswith("instr"):
        yield instrument.Instrument(value)
