"""MIDI files. Their notes keep the timing that was played, which an engraving could not show."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import mido

from ...music.text import tidy
from ...music.vocabulary import MEDIA, PARTICLES
from ..examined import Tags
from ..formats import BadFile
from .score import Measure, Note, Score, Syllable

MAX_MEASURES = 20_000
_DRUMS = 9
_FOR = PARTICLES.pattern("for", languages=("en", "de", "fr"), folded=False)
_SOLO = MEDIA.pattern("piano", "organ", "harpsichord", "guitar", folded=False)
_INSTRUMENT = re.compile(rf"(?!.*\b({_FOR}|per)\b).*\b({_SOLO}|track|staff) ?\d*", re.I)


class _Clock:
    """From quarter notes to seconds."""

    def __init__(self, tempos: list[tuple[float, int]]) -> None:
        self._marks = [(0.0, 0.0, 0.5)]
        for time, microseconds in tempos:
            self._marks.append((time, self(time), microseconds / 1e6))

    def __call__(self, time: float) -> float:
        start, seconds, pace = self._marks[bisect_right(self._marks, time, key=lambda mark: mark[0]) - 1]
        return round(seconds + (time - start) * pace, 4)


def read(path: Path) -> tuple[Score, Tags]:
    try:
        file = mido.MidiFile(path, clip=True)
    except (OSError, EOFError, ValueError, LookupError, mido.KeySignatureError) as error:
        raise BadFile(f"it is damaged MIDI: {error or 'it is cut short'}") from error
    if not file.tracks:
        raise BadFile("it is MIDI, but has no tracks")
    if file.ticks_per_beat <= 0:
        raise BadFile("its times are in video frames; save it with times in beats")
    events = sorted(_events(file), key=lambda event: event[0])
    clock = _Clock([(time, message.tempo) for time, _, message in events if message.type == "set_tempo"])
    measures = _measures(events, clock)
    notes = _with_lyrics(_notes(events, clock, [measure.start for measure in measures]), events)
    # The name of the first track is that of the piece, unless it is one instrument's among several.
    names = [tidy(message.name) for _, track, message in events if message.type == "track_name" and not track]
    is_title = len(file.tracks) == 1 or not any(message.type == "note_on" for message in file.tracks[0])
    title = next((name for name in names[:1] if is_title and name and not _INSTRUMENT.fullmatch(name)), None)
    return Score(tuple(notes), tuple(measures)), Tags(title=title)


def _events(file: Any) -> Iterator[tuple[float, int, Any]]:
    for number, track in enumerate(file.tracks):
        ticks = 0
        for message in track:
            ticks += message.time
            yield ticks / file.ticks_per_beat, number, message


def _measures(events: list[tuple[float, int, Any]], clock: _Clock) -> list[Measure]:
    metres = [(time, 4 * one.numerator / one.denominator) for time, _, one in events if one.type == "time_signature"]
    last = max((time for time, _, message in events if message.type == "note_on" and message.velocity), default=0)
    measures, start = [], 0.0
    while start <= last:
        if len(measures) == MAX_MEASURES:
            raise BadFile(f"it is past the limit of {MAX_MEASURES:,} measures")
        measures.append(Measure(f"m{len(measures) + 1}", len(measures) + 1, start, clock(start)))
        place = bisect_right(metres, start + 1e-6, key=lambda metre: metre[0])
        start += (metres[place - 1][1] if place else 0) or 4
    return measures


def _notes(events: list[tuple[float, int, Any]], clock: _Clock, bars: list[float]) -> list[Note]:
    notes: list[Note] = []
    staves: dict[tuple[int, int], int] = {}
    sounding: dict[tuple[int, int], list[int]] = {}
    for time, track, message in events:
        if message.type not in ("note_on", "note_off") or message.channel == _DRUMS:
            continue
        staff = staves.setdefault((track, message.channel), len(staves) + 1)
        held = sounding.setdefault((staff, message.note), [])
        if message.type == "note_on" and message.velocity:
            held.append(len(notes))
            notes.append(
                Note("", message.note, time, 1, clock(time), clock(time + 1), bisect_right(bars, time) - 1, staff)
            )
        elif held:
            begun = notes[place := held.pop(0)]
            notes[place] = replace(begun, length=time - begun.start, end_seconds=clock(time))
    return notes


def _with_lyrics(notes: list[Note], events: list[tuple[float, int, Any]]) -> list[Note]:
    """A word ends at a space where the file writes spaces, and else at a syllable without a hyphen."""
    lyrics = [(time, message.text) for time, _, message in events if message.type == "lyrics"]
    spaced = any(text != text.strip() for _, text in lyrics)
    for (time, text), (_, following) in zip(lyrics, [*lyrics[1:], (0, " ")], strict=False):
        if notes and (word := tidy(text).strip("-/\\")):
            place = max(0, bisect_right(notes, time + 0.05, key=lambda note: note.start) - 1)
            joined = not (text[-1:].isspace() or following[:1].isspace()) if spaced else text.endswith("-")
            notes[place] = replace(notes[place], syllables=(Syllable(1, word, joined),))
    return notes
