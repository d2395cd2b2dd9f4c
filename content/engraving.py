"""A hit as one line of music, with its notes marked."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache

from ..media.notation import library
from ..media.notation.score import Note
from ..media.storage import MediaStorage
from ..schema.details import Incipit
from ..schema.files import StoredFile
from .lines import score_lines
from .notations.plaine_easie import parts_of
from .notations.tones import plain_name

MAX_MEASURES = 8

_MARK = "#c4290f"
_PIXELS = 0.36  # for each of Verovio's units
_excerpt = lru_cache(maxsize=128)(lambda data, *arguments: library.excerpt(MediaStorage(data), *arguments))
_incipit = lru_cache(maxsize=512)(library.incipit)


def of_file(storage: MediaStorage, file: StoredFile, piece: int, places: Sequence[int]) -> str | None:
    """The measures that hold these notes, with all their staves. None if the piece has no such notes."""
    scores = library.scores(storage, file)
    if not (0 < piece <= len(scores) and places and max(places) < len(scores[piece - 1].notes)):
        return None
    score = scores[piece - 1]
    notes = [score.notes[place] for place in places]
    if not notes[0].id:
        return _bare_pitches(notes)
    written = list(dict.fromkeys(measure.id for measure in score.measures))
    measures = [written.index(score.measures[note.measure].id) for note in notes]
    first = min(measures) if max(measures) - min(measures) < MAX_MEASURES else measures[0]  # a repeat may jump back
    last = max(measure for measure in measures if measure < first + MAX_MEASURES)
    svg = _excerpt(storage.folder.parent, file, piece, written[first], written[last])
    return _marked(svg, {note.id for note in notes})


def of_incipit(incipit: Incipit, places: Collection[int]) -> str:
    svg, score = _incipit(*parts_of(incipit))
    notes = next((line.notes for line in score_lines(score)), [])
    return _marked(svg, {score.notes[note].id for place, note in enumerate(notes) if place in places})


def _bare_pitches(notes: Sequence[Note]) -> str:
    """MIDI has no written form, so its notes are shown alone, as even quarters."""
    low = sum(note.pitch for note in notes) < 58 * len(notes)
    svg, score = _incipit("F-4" if low else "G-2", "", "", "4" + "".join(_coded(notes)))
    return _marked(svg, {note.id for note in score.notes})


def _coded(notes: Sequence[Note]) -> list[str]:
    signs, altered = [], set()
    for note in notes:
        name, octave = plain_name(note.pitch), max(1, min(note.pitch // 12 - 1, 7))
        accidental = {"#": "x", "b": "b"}.get(name[1], "n" if name[0] in altered else "")
        altered |= {name[0]} if accidental else set()
        signs.append(("'" * (octave - 3) or "," * (4 - octave)) + accidental + name[0])
    return signs


def _marked(svg: str, ids: Collection[str]) -> str:
    """It also gets a size, which an image needs, so that staves are equally high in all."""

    def size(box: re.Match[str]) -> str:
        return f'width="{int(box[1]) * _PIXELS:.0f}" height="{int(box[2]) * _PIXELS:.0f}" {box[0]}'

    def mark(note: re.Match[str]) -> str:
        return f'<g id="{note[1]}" class="note marked" color="{_MARK}" fill="{_MARK}"' if note[1] in ids else note[0]

    svg = re.sub(r'viewBox="0 0 (\d+) (\d+)"', size, svg, count=1)
    return re.sub(r'<g id="([^"]+)" class="note"(?: (?:color|fill)="[^"]*")*', mark, svg)
