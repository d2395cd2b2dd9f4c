"""Finding a typed melody, in any key and tempo.

A line is compared by its steps: of pitch, of direction, or of duration. An index of runs of steps gives a shortlist
of places, among them all those within one mistake of the query's opening. Only these are aligned.
"""

from array import array
from collections.abc import Collection, Iterator, Mapping, Sequence
from operator import sub

import numpy as np
from numpy.typing import NDArray

from .aligning import NO_STEP, Alignment, align
from .hits import Hit
from .lines import Line, PackedLines
from .notations.tones import Aspect, Melody
from .symbol_index import Probe, SymbolIndex

_WIDEST = 31  # steps beyond this share a symbol
_GUESSED = range(-12, 13)  # the steps that are tried for a wrong or missing note
_SHORTLIST = 2_000  # places, from each of three kinds of probe
_ALIGNED_STEPS = 60_000  # so that a long query, which is also a rare one, has a shorter list
_OPENING_WEIGHT = 10  # people mostly remember how a voice begins

Steps = tuple[int, ...]


class Melodies:
    def __init__(self, lines: Sequence[tuple[str, Line]] | PackedLines) -> None:
        self._lines = lines
        self._keys: list[str] = []
        pieces: dict[tuple[str, int], int] = {}
        lengths, piece_of, all_pitches, spans = array("q"), array("q"), array("h"), array("d")
        for key, line in lines:
            self._keys.append(key)
            lengths.append(len(line.pitches))
            piece_of.append(pieces.setdefault((key, line.piece), len(pieces)))
            all_pitches.extend(line.pitches)
            spans.extend(_spans(line.starts, line.lengths))
        sizes, pitches, beats = np.array(lengths, np.int64), np.array(all_pitches, np.int16), _beats(np.array(spans))
        self._firsts = np.cumsum(sizes) - sizes
        self._line_at = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
        self._piece_of = np.array(piece_of, np.int64)
        self._piece_sizes = np.bincount(self._piece_of, sizes)
        self._steps = {aspect: _steps(aspect, pitches, beats) for aspect in Aspect}
        for steps in self._steps.values():
            steps[self._firsts + sizes - 1] = NO_STEP
        self._index: dict[Aspect, SymbolIndex] = {}

    @classmethod
    def load(cls, features: Mapping[str, bytes]) -> "Melodies":
        return cls(PackedLines(features))

    def find(self, melody: Melody, aspect: Aspect, among: Collection[str] | None = None) -> Iterator[Hit]:
        """The best place in each piece. By pitch, a query's rhythm decides between places that are else alike."""
        pitches = np.array([tone.pitch for tone in melody.tones], np.int16)
        beats = _beats(np.array(_spans([tone.start for tone in melody.tones], [tone.length for tone in melody.tones])))
        query = _steps(aspect, pitches, beats)[:-1]
        starts = self._shortlist(aspect, tuple(query.tolist()), among)
        timed = melody.timed and aspect is not Aspect.RHYTHM
        rhythm = (np.diff(beats), self._steps[Aspect.RHYTHM]) if timed else None
        found = align(query, self._steps[aspect], starts, aspect is not Aspect.CONTOUR, rhythm) if len(starts) else None
        hits = self._hits(found, len(query)) if found else ()
        return (hit for hit in hits if among is None or hit.key in among)

    def _shortlist(self, aspect: Aspect, query: Steps, among: Collection[str] | None) -> NDArray[np.int64]:
        if aspect not in self._index:
            self._index[aspect] = SymbolIndex.of(
                _symbols(aspect, self._steps[aspect]), 2 if aspect is Aspect.CONTOUR else 6
            )
        grams = self._index[aspect]
        if among is not None:
            grams = grams.only(np.array([key in among for key in self._keys], bool)[self._line_at])
        shortest = min(len(query), grams.depth // 3)
        kinds = (
            _runs(query, [min(len(query), grams.depth)]),
            {(0, variant) for variant in _one_mistake_from(query[: grams.depth], aspect)},
            _runs(query, range(shortest, min(len(query), grams.depth), max(1, shortest // 2))),
        )
        budget = min(_SHORTLIST, _ALIGNED_STEPS // len(query))
        return np.unique(np.concatenate([grams.starts(_coded(aspect, probes), budget) for probes in kinds]))

    def _hits(self, found: Alignment, steps: int) -> Iterator[Hit]:
        """Of equal matches, the piece comes first of whose notes they make the greatest share."""
        near = np.flatnonzero(found.costs < (steps + 1) // 5 * 1.4 + 0.1 * steps + 0.01)
        near = near[np.lexsort((found.firsts[near], found.costs[near]))]
        near = near[np.sort(np.unique(found.firsts[near], return_index=True)[1])]
        costs, firsts, lasts = np.round(found.costs[near], 3), found.firsts[near], found.lasts[near]
        lines = self._line_at[firsts]
        pieces, best, piece = np.unique(self._piece_of[lines], return_index=True, return_inverse=True)
        weights = (costs == costs[best][piece]) * np.where(firsts == self._firsts[lines], _OPENING_WEIGHT, 1)
        shares = np.bincount(piece, weights) / self._piece_sizes[pieces]
        for at in best[np.lexsort((-shares, costs[best]))]:
            (key, line), offset = self._lines[int(lines[at])], self._firsts[lines[at]]
            first, last = firsts[at] - offset, lasts[at] - offset
            yield Hit(
                key=key,
                score=1 - float(costs[at]) / (steps + 1),
                piece=None if line.page else line.piece,
                page=line.page or None,
                measure=None if line.page else line.measures[first],
                notes=tuple(line.notes[first : last + 1]),
            )


def _spans(starts: Sequence[float], lengths: Sequence[float]) -> list[float]:
    """From each note to the next, so that a short note and a rest count as a long note."""
    return [*map(sub, starts[1:], starts), lengths[-1]]


def _beats(spans: NDArray[np.float64]) -> NDArray[np.int16]:
    """In twelfths of a doubling. As with pitch, the ratios 2 and 3 then fall on whole numbers at any tempo."""
    return np.round(12 * np.log2(np.maximum(spans, 1 / 64))).astype(np.int16)


def _steps(aspect: Aspect, pitches: NDArray[np.int16], beats: NDArray[np.int16]) -> NDArray[np.int16]:
    """From each note to the next. The last is to be overwritten."""
    values = beats if aspect is Aspect.RHYTHM else pitches
    steps = np.roll(values, -1) - values
    return np.sign(steps) if aspect is Aspect.CONTOUR else steps


def _symbols(aspect: Aspect, steps: NDArray[np.int16]) -> NDArray[np.int16]:
    widest = 1 if aspect is Aspect.CONTOUR else _WIDEST
    return np.where(steps == NO_STEP, 0, np.clip(steps, -widest, widest) + widest + 1)


def _coded(aspect: Aspect, probes: Collection[tuple[int, Steps]]) -> list[Probe]:
    widest = 1 if aspect is Aspect.CONTOUR else _WIDEST
    return [(at, [max(-widest, min(step, widest)) + widest + 1 for step in run]) for at, run in probes]


def _runs(query: Steps, lengths: Collection[int]) -> list[tuple[int, Steps]]:
    return [(at, query[at : at + length]) for length in lengths for at in range(len(query) - length + 1)]


def _one_mistake_from(query: Steps, aspect: Aspect) -> Iterator[Steps]:
    """What the line may have, if one note of the query is wrong, missing or extra."""
    if len(query) < 4:
        return
    for at, step in enumerate(query):
        before, after = query[:at], query[at + 1 :]
        if aspect is Aspect.CONTOUR:
            yield before + after
            yield from ((*before, guess, *rest) for guess in (-1, 0, 1) for rest in (after, (step, *after)))
            continue
        yield from ((*before, guess, step - guess, *after) for guess in _GUESSED)
        if after:
            yield (*before, step + after[0], *after[1:])
            yield from ((*before, step + guess, after[0] - guess, *after[1:]) for guess in _GUESSED if guess)
        if not (before and after):
            yield from ((*before, step + guess, *after) for guess in _GUESSED if guess)
