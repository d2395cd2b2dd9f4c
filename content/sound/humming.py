"""Finding a sung contour among tunes, in any key and tempo and from any note.

The index holds the shape of every run of a few notes, whatever its pitch and length. Each stretch of the contour
looks up the shapes like it, and each of those is a guess at a place, a tempo and a key. Time warping then tries
the guesses on the whole contour: all of them roughly, and the best finely.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from . import kernels
from .cells import Cells
from .contours import FRAMES_A_SECOND, Contour
from .signals import Floats, Integers, averaged, first_of_each

_RUN = 6  # changes of pitch in a shape
_OPENING_RUNS = (3, 4, 6, 9)  # where a tune begins, which has an index of its own
_SLICES, _AXES = 24, 12
_COSINES = np.cos(np.pi * np.outer(np.arange(_SLICES) + 0.5, np.arange(1, _AXES + 1)) / _SLICES).astype(np.float32)
_STRETCHES = 1.2 * 1.07 ** np.arange(32)  # seconds
_OPENING_SECONDS = 2.5
_LONGEST_NOTE = 6  # in its tune's usual notes, with the rest after it
_GAP, _NO_PITCH = 10_000.0, -1_000.0  # what stands between tunes
_SLOWEST, _FASTEST = 0.6, 12.0  # usual notes in a second
_VISITS, _NEIGHBOURS, _OPENINGS, _GUESSES, _FINALISTS = 12, 24, 8, 6_000, 150
_BAND_SECONDS = 1.0

# Costs, in semitones. For a frame:
_WORST, _BEND = 2.5, 1.0
_BEYOND = 1.3  # past the end of the tune, as of a short incipit: about what a wrong tune costs
# For a second: a syllable where no note begins, and a repeated note that is not heard as one.
_UNWRITTEN, _UNSUNG = 0.2, 0.1
# For the whole: people mostly start where the tune does, and sing it as it is.
_MIDWAY, _WIDTH_COST, _DRIFT_COST = 0.06, 0.1, 0.03


class Tune(NamedTuple):
    """One line of notes. Onsets rise, in any unit of time."""

    pitches: Floats | Integers
    onsets: Floats
    end: float


class Hummed(NamedTuple):
    tune: int
    first: int  # the note where the singer began
    last: int
    score: float  # from 0 to 1


class _Fault(NamedTuple):
    """What is done to a contour, in case the singer did the opposite."""

    key: float = 0  # semitones
    width: float = 1  # of the intervals
    drift: float = 0  # semitones at the end, and as many the other way at the start

    @property
    def cost(self) -> float:
        return _WIDTH_COST * abs(self.width - 1) + _DRIFT_COST * abs(self.drift)


_FAULTS = [_Fault(*one) for one in product((-0.8, -0.4, 0, 0.4, 0.8), (0.85, 1, 1.2), (-0.6, 0, 0.6))]


class _Guesses(NamedTuple):
    tunes: Integers
    origins: Floats  # the time in the index of the contour's start
    paces: Floats  # its time for each second that was sung
    shifts: Floats  # semitones from the singer up to the tune

    def at(self, places: Integers | np.ndarray) -> "_Guesses":
        return _Guesses(self.tunes[places], self.origins[places], self.paces[places], self.shifts[places])


class HummingIndex:
    """All tunes lie on one axis of time, far apart, each at the tempo that makes its usual note last 1."""

    def __init__(self, tunes: Sequence[Tune]) -> None:
        self._firsts = 1 + np.cumsum([0, *(len(tune.pitches) + 1 for tune in tunes)])
        self._pitches = np.concatenate([[_NO_PITCH], *(np.append(tune.pitches, _NO_PITCH) for tune in tunes)])
        self._times = np.cumsum(np.concatenate([[0, _GAP], *(np.append(_lengths(tune), _GAP) for tune in tunes)]))
        changes = np.flatnonzero(np.diff(self._pitches)) + 1
        owners = np.searchsorted(self._firsts, changes, "right") - 1
        early = np.flatnonzero(np.arange(len(owners)) - np.searchsorted(owners, owners) < 2)
        firsts = np.concatenate([np.arange(len(owners)), np.tile(early, len(_OPENING_RUNS))])
        lasts = firsts + np.repeat([_RUN, *_OPENING_RUNS], [len(owners), *[len(early)] * len(_OPENING_RUNS)])
        runs = np.flatnonzero(np.append(owners, [-1] * max(_RUN, *_OPENING_RUNS))[lasts] == owners[firsts])
        self._owners, self._starts = owners[firsts[runs]], self._times[changes[firsts[runs]]]
        self._spans = self._times[changes[lasts[runs]]] - self._starts
        shapes, self._levels = self._shapes()
        self._openings = np.flatnonzero(runs >= len(owners))
        self._cells, self._opening_cells = Cells(shapes), Cells(shapes[self._openings])

    def search(self, contour: Contour, allowed: np.ndarray | None = None) -> list[Hummed]:
        """The best place in each of the best tunes. `allowed` has a flag for each tune."""
        guesses = self._guess(contour, allowed)
        if not len(guesses.tunes):
            return []
        costs, _ = self._try(contour, guesses, 4, [_Fault()])
        guesses = _varied(guesses.at(_finalists(guesses, costs)))
        costs, starts = self._try(contour, guesses, 2, _FAULTS)
        order = np.argsort(costs, kind="stable")
        best = order[first_of_each(guesses.tunes[order])]
        ends = np.searchsorted(self._times, guesses.origins + guesses.paces * contour.seconds) - 1
        return [self._hit(int(guesses.tunes[at]), starts[at], ends[at], costs[at]) for at in map(int, best)]

    def _shapes(self) -> tuple[Floats, Floats]:
        """The slowest cosines of each run, which leave out its mean pitch; and that mean."""
        areas = np.cumsum(np.append(0, np.diff(self._times) * np.maximum(self._pitches, 0)))
        shapes, levels = np.empty((len(self._starts), _AXES), np.float32), np.empty(len(self._starts), np.float32)
        for first in range(0, len(shapes), 50_000):
            some = slice(first, first + 50_000)
            edges = self._starts[some, None] + self._spans[some, None] * np.linspace(0, 1, _SLICES + 1)
            slices = np.diff(np.interp(edges, self._times, areas)) / np.diff(edges)
            shapes[some], levels[some] = slices @ _COSINES, slices.mean(axis=1)
        return shapes, levels

    def _guess(self, contour: Contour, allowed: np.ndarray | None) -> _Guesses:
        starts, spans = _stretches(contour.seconds)
        edges = (starts[:, None] + spans[:, None] * np.linspace(0, 1, _SLICES + 1)) * FRAMES_A_SECOND
        slices = averaged(contour.pitches, edges)
        shapes, mask = slices @ _COSINES, None if allowed is None else allowed[self._owners]
        anywhere = self._cells.near(shapes, _VISITS, _NEIGHBOURS, mask)
        early = np.flatnonzero(starts < _OPENING_SECONDS)
        opening = self._opening_cells.near(
            shapes[early], _VISITS, _OPENINGS, None if mask is None else mask[self._openings]
        )
        stretches = np.concatenate([early[opening.queries], anywhere.queries])
        runs = np.concatenate([self._openings[opening.vectors], anywhere.vectors])
        paces = self._spans[runs] / spans[stretches]
        origins = self._starts[runs] - starts[stretches] * paces
        guesses = _Guesses(self._owners[runs], origins, paces, self._levels[runs] - slices.mean(axis=1)[stretches])
        guesses = guesses.at((paces > _SLOWEST) & (paces < _FASTEST))
        return guesses.at(first_of_each(*_rounded(guesses))[:_GUESSES])

    def _try(self, contour: Contour, guesses: _Guesses, step: int, faults: Sequence[_Fault]) -> tuple[Floats, Integers]:
        """The mean distance of each guess in semitones, with the fault that explains it best; and where it starts."""
        sung, rate = contour.thinned(step), FRAMES_A_SECOND / step
        band = round(_BAND_SECONDS * rate)
        moments = (np.arange(len(sung.pitches) + 2 * band) - band + 0.5) / rate
        notes = np.searchsorted(self._times, guesses.origins[:, None] + guesses.paces[:, None] * moments, "right") - 1
        ended = notes >= self._firsts[guesses.tunes + 1, None] - 1
        written = _written(self._pitches[notes] - guesses.shifts[:, None], notes, ended)
        least = np.full((len(notes), 2 * band + 1), np.inf, np.float32)
        for fault in faults:
            totals = np.zeros_like(least)
            kernels.warp_sung(_sung(sung, fault, rate), written, _BEND, totals)
            least = np.minimum(least, totals / sung.weights.sum() + fault.cost)
        costs = least + _MIDWAY * (notes[:, : 2 * band + 1] > self._firsts[guesses.tunes, None])
        return costs.min(axis=1), notes[np.arange(len(notes)), costs.argmin(axis=1)]

    def _hit(self, tune: int, start: int, end: int, cost: float) -> Hummed:
        first, gap = self._firsts[tune], self._firsts[tune + 1] - 1
        start, end = (np.clip([start, max(start, end)], first, gap - 1) - first).tolist()
        return Hummed(tune, start, end, max(0.0, 1 - float(cost) / _WORST))


def _lengths(tune: Tune) -> Floats:
    """Nobody counts out a long rest."""
    lengths = np.maximum(np.diff(tune.onsets, append=tune.end), 1e-6)
    return np.clip(lengths / np.sort(lengths)[len(lengths) // 2], 0.01, _LONGEST_NOTE) if len(lengths) else lengths


def _stretches(seconds: float) -> tuple[Floats, Floats]:
    """The starts and lengths of the parts of a contour that may be a run of notes."""
    spans = np.append(_STRETCHES[seconds > _STRETCHES], seconds)
    pairs = [(start, span) for span in spans for start in np.arange(0, seconds - span + 1e-6, max(0.125, span / 20))]
    starts, spans = np.array(pairs).T
    return starts, spans


def _rounded(guesses: _Guesses) -> tuple[Integers, ...]:
    """Guesses that agree in these would come to the same."""
    return tuple(np.round(one).astype(int) for one in (guesses.origins, np.log(guesses.paces) * 8, guesses.shifts * 2))


def _finalists(guesses: _Guesses, costs: Floats) -> Integers:
    """The best guess in each of the best tunes, and the best few others."""
    order = np.argsort(costs, kind="stable")
    return np.union1d(order[first_of_each(guesses.tunes[order])][:_FINALISTS], order[:_FINALISTS])


def _varied(guesses: _Guesses) -> _Guesses:
    """Each also a little slower and faster."""
    places, factors = np.array(list(product(range(len(guesses.tunes)), (0.92, 1, 1.08)))).T
    many = guesses.at(places.astype(int))
    return many._replace(paces=many.paces * factors)


def _sung(contour: Contour, fault: _Fault, rate: float) -> Floats:
    """The rows that `warp_sung` takes: the pitch with a fault undone, and the costs of attacks that disagree."""
    pitches, middle = contour.pitches, np.average(contour.pitches, weights=contour.weights)
    mended = middle + (pitches - middle) * fault.width + fault.key + fault.drift * np.linspace(-1, 1, len(pitches))
    unwritten, unsung = _UNWRITTEN * rate * contour.attacks, _UNSUNG * rate * (1 - _widened(contour.attacks))
    return np.array([mended, contour.weights, unwritten, unsung], np.float32)


def _written(pitches: Floats, notes: Integers, ended: np.ndarray) -> Floats:
    """The rows that `warp_sung` takes: the pitch, its worst cost, where no note begins, and where one is repeated."""
    rows = np.zeros((len(notes), 4, notes.shape[1]), np.float32)
    begins = np.diff(notes, prepend=notes[:, :1]) > 0
    rows[:, 0], rows[:, 1], rows[:, 2] = pitches, np.where(ended, _BEYOND, _WORST), ~(_widened(begins) | ended)
    rows[:, 3, 1:] = begins[:, 1:] & (pitches[:, 1:] == pitches[:, :-1])
    return rows


def _widened(marks: np.ndarray) -> np.ndarray:
    wide = marks.copy()
    wide[..., 1:] = np.maximum(wide[..., 1:], marks[..., :-1])
    wide[..., :-1] = np.maximum(wide[..., :-1], marks[..., 1:])
    return wide
