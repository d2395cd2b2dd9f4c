"""Finding a clip's passage in recordings and scores by its harmony, in any key and at another tempo.

The index holds a shingle of eight seconds for every second of music. A few places in the clip, in every key and at
many tempos, look up the shingles like them. Time warping then tries the best of those places on the whole clip.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from . import kernels
from .cells import Cells, principal_axes
from .passages import FRAMES_A_SECOND, Chromagram
from .signals import Floats, Integers, averaged, first_of_each, unit

_SECONDS, _SLICES, _AXES = 8, 10, 40  # of a shingle
_SHINGLE = np.linspace(0, _SECONDS * FRAMES_A_SECOND, _SLICES + 1)
_PACES = 1.13 ** np.arange(-9, 10)  # frames of the music for each of the clip: from a third to three
_PLACES, _VISITS, _NEIGHBOURS, _TRIES, _TRIES_OF_ONE = 6, 24, 8, 300, 12
_MOST_STEPS = 240  # a long clip is warped in longer steps
_BEND = 0.12
_BEYOND = 0.35  # the likeness of what lies past the end of the music: no better than chance
_WEAKEST = 0.6


class Matched(NamedTuple):
    chromagram: int
    frame: float  # where the clip begins
    score: float


class _Guess(NamedTuple):
    chromagram: int
    origin: float
    pace: float
    shift: int  # semitones from the clip up to the music


class MatchingIndex:
    def __init__(self, chromagrams: Sequence[Chromagram]) -> None:
        self._chromagrams = chromagrams
        sample = chromagrams[:: len(chromagrams) // 200 + 1]
        some = [_shingles(one.frames()[: 300 * FRAMES_A_SECOND]) for one in sample]
        self._axes = principal_axes(np.concatenate([np.zeros((0, 12 * _SLICES)), *some]), _AXES)
        vectors = [unit(_shingles(one.frames()) @ self._axes) for one in chromagrams]
        self._firsts = np.cumsum([0, *map(len, vectors)])
        self._owners = np.repeat(np.arange(len(chromagrams)), np.diff(self._firsts))
        self._cells = Cells(np.concatenate([np.zeros((0, _AXES), np.float32), *vectors]))

    def search(self, clip: Floats, allowed: np.ndarray | None = None) -> list[Matched]:
        """The best place in each source that is like the clip, best first. `allowed` has a flag for each source."""
        step = max(1.5, len(clip) / _MOST_STEPS)
        steps = unit(averaged(clip, np.arange(0, len(clip) + 1e-6, step)))
        best = []
        for chromagram, guesses in self._guesses(clip, allowed).items():
            frames = self._chromagrams[chromagram].frames()
            best.append(max((_tried(steps, step, frames, guess) for guess in guesses), key=_merit))
        return sorted((one for one in best if one.score >= _WEAKEST), key=lambda one: -one.score)

    def _guesses(self, clip: Floats, allowed: np.ndarray | None) -> dict[int, list[_Guess]]:
        starts, paces = _windows(len(clip))
        slices = unit(averaged(clip, starts[:, None] + _SHINGLE / paces[:, None]))
        keys = np.stack([np.roll(slices, shift, axis=2) for shift in range(12)], axis=1)
        queries = unit(keys.reshape(-1, 12 * _SLICES) @ self._axes)
        near = self._cells.near(queries, _VISITS, _NEIGHBOURS, None if allowed is None else allowed[self._owners])
        windows, shifts, chromagrams = near.queries // 12, near.queries % 12, self._owners[near.vectors]
        origins = (near.vectors - self._firsts[chromagrams]) * FRAMES_A_SECOND - starts[windows] * paces[windows]
        reach = max(2 * FRAMES_A_SECOND, len(clip) / 4)
        alike = first_of_each(chromagrams, shifts, _whole(origins / reach), _whole(np.log(paces[windows]) * 4))
        found: dict[int, list[_Guess]] = {}
        for at in map(int, alike):
            guesses = found.setdefault(int(chromagrams[at]), [])
            if len(guesses) < _TRIES_OF_ONE:
                guesses.append(_Guess(int(chromagrams[at]), origins[at], float(paces[windows[at]]), shifts[at]))
                if sum(map(len, found.values())) == _TRIES:
                    break
        return found


def _merit(match: Matched) -> tuple[float, float]:
    """Music often returns to its opening. Of passages that are all but the same, that one is meant."""
    return match.score + (0.015 if match.frame < 2 * FRAMES_A_SECOND else 0), -match.frame


def _shingles(frames: Floats) -> Floats:
    starts = np.arange(0, max(1, len(frames) - _SHINGLE[-1] / 3), FRAMES_A_SECOND)
    return unit(averaged(frames, starts[:, None] + _SHINGLE)).reshape(len(starts), -1)


def _windows(length: int) -> tuple[Floats, Floats]:
    """The starts in a clip, and the paces, of what is looked up."""
    pairs = {
        (round(start), pace)
        for pace in _PACES
        for start in np.linspace(0, max(FRAMES_A_SECOND / 2, length - _SHINGLE[-1] / pace), _PLACES)
    }
    starts, paces = np.array(sorted(pairs)).T
    return starts, paces


def _whole(values: Floats) -> Integers:
    return np.round(values).astype(int)


def _tried(steps: Floats, step: float, frames: Floats, guess: _Guess) -> Matched:
    """The clip's mean likeness to the music around a guess, less what it costs to bend the tempo."""
    margin = len(steps) // 4 + 6
    edges = guess.origin + np.arange(-margin, len(steps) + margin + 1) * step * guess.pace
    first = int(np.clip(edges[0], 0, len(frames)))
    music = unit(averaged(frames[first : max(first, int(edges[-1])) + 1], edges - first))
    likeness = np.roll(steps, guess.shift, axis=1) @ music.T
    likeness[:, ~music.any(axis=1)] = _BEYOND
    path, cost = kernels.warp(1 - likeness, 1, _BEND)
    return Matched(guess.chromagram, float(np.clip(edges[path[0]], 0, len(frames))), 1 - cost / len(steps))
