"""When each measure of a score sounds in a recording.

A rough pass finds the key, the tempo and the route through the score: which repeats are taken, and where an excerpt
begins and ends. The score is then laid out along that route, and a fine pass moves each note to its onset.
"""

from collections.abc import Iterable, Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np

from ...media.notation.score import Score
from ...schema.errors import OpusgraphError
from . import chroma, kernels
from .passages import likely_stretch
from .signals import Floats, Integers, averaged, smoothed, unit

FRAMES_A_SECOND = 25

_STRETCHES = 1.35 ** np.arange(-4, 5)
_GLANCE_CELLS, _ROUGH_CELLS = 250_000, 16_000_000
_BEND, _IDLE = 0.12, 0.45  # for each frame: of a change of tempo, and of sound that is not of this score
_DOOR, _LEAP = 1.0, 0.6  # in seconds of utter unlikeness: of starting or ending midway, and of another route
_LEAST_LEAD, _LUCK = 0.05, 0.9  # for each second that fits, and on top of that
_LEAST_SECONDS, _LEAST_COVERED = 4, 0.75
_LEAST_PLAYED = 0.3  # of a measure
_BAND = 2 * FRAMES_A_SECOND
_FINE_BEND, _ONSET_WEIGHT = 0.15, 1.0
_FADING = np.sqrt(np.linspace(1, 0.1, 5))


class NoFit(OpusgraphError):
    """The message gives the cause, without naming the recording or the score."""


class Timed(NamedTuple):
    measure: int  # a place in `Score.measures`
    start: float
    end: float


class _Notes(NamedTuple):
    pitches: Integers
    starts: Floats
    ends: Floats
    measures: Integers


class _Route(NamedTuple):
    cost: float
    moments: Floats  # the score's second at each frame of the recording, or NaN
    rate: float
    shift: int
    stretch: float


def listen(blocks: Iterable[Floats]) -> Floats:
    """What `align` takes, from samples at `chroma.RATE`."""
    return chroma.of_sound(blocks, FRAMES_A_SECOND)


def align(heard: Floats, score: Score) -> list[Timed]:
    """The measures that are played, in the order that they are."""
    if not (score.notes and score.measures):
        raise NoFit("the score has no notes")
    if np.count_nonzero(heard.any(axis=1)) < _LEAST_SECONDS * FRAMES_A_SECOND:
        raise NoFit(f"the recording has less than {_LEAST_SECONDS} s of sound")
    pair = _Pair(heard, score)
    return pair.refined(pair.route())


class _Pair:
    def __init__(self, heard: Floats, score: Score) -> None:
        columns = np.array([(note.pitch, note.seconds, note.end_seconds, note.measure) for note in score.notes]).T
        self._notes = _Notes(columns[0].astype(int), columns[1], columns[2], columns[3].astype(int))
        starts = [measure.seconds for measure in score.measures]
        self._bars = np.array([*starts, max(columns[2].max(), starts[-1] + 0.1)])
        self._heard, self._even = heard, unit(heard)
        self._ids = np.unique([measure.id for measure in score.measures], return_inverse=True)[1]
        self._repeats, self._stretch = _repeats(score), likely_stretch(score)
        self._written_rate = 10 * self._stretch
        frames = int(self._bars[-1] * self._written_rate) + 1
        times = self._notes.starts * self._stretch, self._notes.ends * self._stretch
        self._written = unit(chroma.of_notes(self._notes.pitches, *times, frames, 10))

    def route(self) -> _Route:
        """The right score fits far better than it fits the recording played backwards. A wrong one does not."""
        best = self._glance(self._even, range(12))
        (route,) = self._routes(self._even, best.stretch, _ROUGH_CELLS, 6.25, [best.shift])
        lead = self._glance(self._even[::-1], [best.shift]).cost - best.cost
        seconds = np.count_nonzero(~np.isnan(route.moments)) / route.rate
        if lead < _LEAST_LEAD * seconds + _LUCK or self._covered(route) < _LEAST_COVERED:
            raise NoFit("they do not sound like the same music")
        return route

    def refined(self, route: _Route) -> list[Timed]:
        """Only within a band around the rough route, so that memory grows no faster than the recording."""
        visits = self._visits(route)
        first = max(0, int(visits[0].start * FRAMES_A_SECOND) - _BAND // 2)
        heard = self._heard[first : int(visits[-1].end * FRAMES_A_SECOND) + _BAND // 2]
        origin = (first - _BAND) / FRAMES_A_SECOND
        played = self._played(visits, route.shift, origin, len(heard) + 2 * _BAND)
        features = np.hstack([chroma.centred(heard), _attacks(np.diff(heard, axis=0, prepend=heard[:1] * 0))])
        likeness = [np.einsum("ij,ij->i", features, played[at : at + len(heard)]) for at in range(2 * _BAND + 1)]
        path, _ = kernels.warp(1 - np.stack(likeness, axis=1), 0, _FINE_BEND)
        reached = path + np.arange(len(path))
        edges = np.array([*(visit.start for visit in visits), visits[-1].end])
        times = (first + np.searchsorted(reached, np.round((edges - origin) * FRAMES_A_SECOND))) / FRAMES_A_SECOND
        timed = zip(visits, times[:-1].tolist(), times[1:].tolist(), strict=True)
        return [Timed(visit.measure, start, end) for visit, start, end in timed if end > start]

    def _covered(self, route: _Route) -> float:
        """The share of the recording or of the score that fits. Any two pieces have a few bars in common."""
        sounding = np.count_nonzero(self._heard.any(axis=1)) / FRAMES_A_SECOND
        visits = self._visits(route)
        played = len({self._ids[visit.measure] for visit in visits}) / (self._ids.max() + 1)
        return max(played, sum(visit.end - visit.start for visit in visits) / sounding)

    def _visits(self, route: _Route) -> list[Timed]:
        """The stays of the route in measures, but for those that it only grazes as it enters, leaps or leaves."""
        frames = np.flatnonzero(~np.isnan(route.moments))
        moments, step = route.moments[frames], 1 / route.rate / route.stretch
        places = np.clip(np.searchsorted(self._bars, moments, "right") - 1, 0, len(self._bars) - 2)
        firsts = np.flatnonzero(np.diff(places, prepend=-1))
        lasts, places = np.append(firsts[1:], len(frames)) - 1, places[firsts]
        before, after = moments[firsts] - self._bars[places], self._bars[places + 1] - moments[lasts]
        kept = moments[lasts] - moments[firsts] + step >= _LEAST_PLAYED * np.diff(self._bars)[places]
        kept[-1:] |= lasts[-1:] > firsts[-1:]
        if not kept.any():
            return []
        edges = np.append(frames[firsts[kept]] + 0.5, frames[lasts[kept][-1]] + 0.5) / route.rate
        edges -= np.append(before[kept], -after[kept][-1]) * route.stretch
        edges = np.maximum.accumulate(edges).tolist()
        return [Timed(*visit) for visit in zip(places[kept].tolist(), edges, edges[1:], strict=False)]

    def _glance(self, frames: Floats, shifts: Sequence[int]) -> _Route:
        """The best route in any of these keys and at any tempo, in few and long frames."""
        tried = (self._routes(frames, self._stretch * one, _GLANCE_CELLS, 2.5, shifts) for one in _STRETCHES)
        return min((route for routes in tried for route in routes), key=lambda route: route.cost)

    def _routes(self, frames: Floats, stretch: float, cells: int, rate: float, shifts: Sequence[int]) -> list[_Route]:
        seconds, length = len(self._heard) / FRAMES_A_SECOND, self._bars[-1] * stretch
        rate = min(rate, (cells / seconds / length) ** 0.5)
        heard = chroma.centred(averaged(frames, np.arange(int(seconds * rate) + 2) * FRAMES_A_SECOND / rate))
        edges = np.arange(int(length * rate) + 2) / rate / stretch
        written = chroma.centred(averaged(self._written, edges * self._written_rate))
        doors = np.full((2, len(written)), _DOOR * rate)
        doors[0, 0] = doors[1, -1] = 0
        leaps = np.round(self._bars[self._repeats] * stretch * rate).astype(np.int64) - (1, 0)
        leaps = np.ascontiguousarray(np.clip(leaps, 0, len(written) - 1))
        routes = []
        for shift in shifts:
            costs = 1 - heard @ np.roll(written, shift, axis=1).T
            costs[~heard.any(axis=1)] = costs[:, ~written.any(axis=1)] = _IDLE
            path, cost = kernels.follow(costs, 1, _BEND, _IDLE, doors, leaps, _LEAP * rate)
            moments = np.where(path < 0, np.nan, (path + 0.5) / rate / stretch)
            routes.append(_Route((cost - _IDLE * len(heard)) / rate, moments, rate, shift, stretch))
        return routes

    def _played(self, visits: list[Timed], shift: int, origin: float, frames: int) -> Floats:
        """The harmony and the attacks of the score, with each measure at the time of its visit."""
        notes, order = self._notes, np.argsort(self._notes.measures, kind="stable")
        bounds = np.searchsorted(notes.measures[order], np.arange(len(self._bars)))
        chosen = [order[bounds[visit.measure] : bounds[visit.measure + 1]] for visit in visits]
        places = np.concatenate(chosen)
        begins, ends = np.repeat([(visit.start, visit.end) for visit in visits], list(map(len, chosen)), axis=0).T
        bars = self._bars[notes.measures[places]]
        paces = (ends - begins) / np.maximum(self._bars[notes.measures[places] + 1] - bars, 1e-3)
        starts, stops = (begins - origin + (times[places] - bars) * paces for times in (notes.starts, notes.ends))
        pitches, onsets = notes.pitches[places] + shift, np.round(starts * FRAMES_A_SECOND).astype(int)
        harmony = chroma.centred(chroma.of_notes(pitches, starts, stops, frames, FRAMES_A_SECOND))
        return np.hstack(
            [harmony, _ONSET_WEIGHT * _attacks(chroma.struck(pitches, onsets, np.ones(len(places)), frames))]
        )


def _repeats(score: Score) -> Integers:
    """Pairs of bar lines that a player may pass between: the times of one measure, and the end and the start."""
    times: dict[str, list[int]] = {}
    for place, measure in enumerate(score.measures):
        times.setdefault(measure.id, []).append(place)
    pairs = [pair for places in times.values() for pair in permutations(places[:8], 2)]
    return np.array([*pairs, (len(score.measures), 0)])


def _attacks(rises: Floats) -> Floats:
    """What begins in each frame, against the strongest attacks near it. Each fades over the next few frames."""
    rises = np.maximum(rises, 0)
    faded = np.zeros_like(rises)
    for delay, share in enumerate(_FADING):
        faded[delay:] += share * rises[: len(rises) - delay]
    near = np.sqrt(smoothed((faded**2).sum(axis=1), 2 * FRAMES_A_SECOND))
    scaled = faded / np.maximum(1.5 * near, 0.1 * near.mean() + 1e-9)[:, None]
    return scaled / np.maximum(np.linalg.norm(scaled, axis=1, keepdims=True), 1)
