"""Melodic lines: each voice of a score, and each incipit, as one note after another."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress

import msgspec

from ..media.notation import library
from ..media.notation.score import Score
from ..media.storage import MediaStorage
from ..schema.details import Incipit
from ..schema.files import FileKind, StoredFile
from .extractors import Extractor
from .hits import BadQuery
from .notations.plaine_easie import read_incipit

WHOLE_STAFF = 0  # in place of a layer: the highest of all that begins on the staff
_PLAYED_TOGETHER = 0.04  # seconds between the notes of a chord, in a performance


class Line(msgspec.Struct, frozen=True, array_like=True):
    """Each list has an entry for each note. Rests are gaps. Grace notes and lower notes of chords are left out."""

    piece: int  # which tune of the file, or which incipit of the work, from 1
    staff: int
    layer: int
    label: str  # of the staff: `Voice`, `Violin`
    pitches: list[int]  # MIDI numbers
    starts: list[float]  # in quarter notes
    lengths: list[float]
    measures: list[int]  # as the score numbers them
    notes: list[int]  # places in `Score.notes`
    names: list[str] = []  # as written, where that is known
    clefs: list[str] = []
    sung: bool = False  # it has words
    page: int = 0  # of a scan in which it was recognised


_split = msgspec.msgpack.Decoder(list[msgspec.Raw]).decode
_unpack = msgspec.msgpack.Decoder(Line).decode


def score_lines(score: Score, piece: int = 1) -> list[Line]:
    """One for each layer. A tune often wanders between the layers of a staff, so a staff of several has one more."""
    voices: dict[tuple[int, int], list[int]] = {}
    for place, note in enumerate(score.notes):
        if note.length > 0:
            voices.setdefault((note.staff, note.layer), []).append(place)
            voices.setdefault((note.staff, WHOLE_STAFF), []).append(place)
    tops = {voice: list(_highest(score, places)) for voice, places in sorted(voices.items())}
    layers = [places for (_, layer), places in tops.items() if layer != WHOLE_STAFF]
    return [
        _line(score, piece, staff, layer, places)
        for (staff, layer), places in tops.items()
        if layer != WHOLE_STAFF or places not in layers
    ]


def incipit_lines(incipits: Iterable[Incipit]) -> list[Line]:
    lines = []
    for number, incipit in enumerate(incipits, 1):
        with suppress(BadQuery):
            if tones := read_incipit(incipit):
                pitches, starts, lengths, measures, names = map(list, zip(*tones, strict=True))
                clefs = [(incipit.clef or "").upper().replace("-", "").replace("+", "")] * len(tones)
                places = list(range(len(tones)))
                label, sung = incipit.voice or "", bool(incipit.text)
                lines.append(Line(number, 1, 1, label, pitches, starts, lengths, measures, places, names, clefs, sung))
    return lines


def decoded(features: Mapping[str, bytes]) -> list[tuple[str, Line]]:
    """Every line with its key. Give this to `ContentIndex.loaded`, so that the engines share one copy."""
    return [(key, line) for key, data in features.items() for line in msgspec.msgpack.decode(data, type=list[Line])]


class PackedLines:
    """As `decoded`, but each line is unpacked when it is asked for. Unpacked, they take ten times the memory."""

    def __init__(self, features: Mapping[str, bytes]) -> None:
        self._packed = [(key, line) for key, data in features.items() for line in _split(data)]

    def __getitem__(self, number: int) -> tuple[str, Line]:
        key, packed = self._packed[number]
        return key, _unpack(packed)

    def __iter__(self) -> Iterator[tuple[str, Line]]:
        return ((key, _unpack(packed)) for key, packed in self._packed)


def _extract(storage: MediaStorage, file: StoredFile) -> bytes:
    scores = enumerate(library.scores(storage, file), 1)
    return msgspec.msgpack.encode([line for piece, score in scores for line in score_lines(score, piece)])


def _highest(score: Score, places: Sequence[int]) -> Iterator[int]:
    """The top note of each chord. Only MIDI, whose notes have no ids, spreads a chord in time."""
    notes, first, top = score.notes, places[0], places[0]
    for place in places[1:]:
        spread = not notes[place].id and notes[place].seconds - notes[first].seconds < _PLAYED_TOGETHER
        if not (spread or notes[place].start - notes[first].start < 1e-3):
            yield top
            first = top = place
        elif notes[place].pitch > notes[top].pitch:
            top = place
    yield top


def _line(score: Score, piece: int, staff: int, layer: int, places: list[int]) -> Line:
    notes = [score.notes[place] for place in places]
    return Line(
        piece,
        staff,
        layer,
        dict(score.staves).get(staff, ""),
        [note.pitch for note in notes],
        [note.start for note in notes],
        [note.length for note in notes],
        [score.measures[note.measure].number if score.measures else 1 for note in notes],
        places,
        [note.name for note in notes],
        [note.clef for note in notes],
        any(note.syllables for note in notes),
    )


LINES = Extractor("lines-1", (FileKind.NOTATION,), _extract)
