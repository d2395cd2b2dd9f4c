"""Aligning a query's steps with many short stretches of the lines at once."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

NO_STEP = 10_000  # after the last note of a line

# What each mistake costs, in notes.
WRONG = 1.0
NEARLY_RIGHT = 0.9  # wrong by a tone at most
MISSING_OR_EXTRA = 1.05
CHANGE_OF_KEY = 1.4  # all that follows is shifted
OTHER_RHYTHM = 0.1

_NEVER = np.float32(1e6)

Steps = NDArray[np.int16]


class Alignment(NamedTuple):
    costs: NDArray[np.float32]
    firsts: NDArray[np.int64]  # the notes on which the query begins
    lasts: NDArray[np.int64]


def align(
    query: Steps, steps: Steps, starts: NDArray[np.int64], additive: bool, rhythm: tuple[Steps, Steps] | None
) -> Alignment:
    """The cheapest alignment that begins near each of `starts`.

    A cell pairs a note of the query with one of the line. It is reached from one or two notes back in each, so a row
    needs only earlier rows, and is worked out for all stretches together. Steps that are `additive` show a wrong note
    as two wrong steps with the right sum. `rhythm` has the steps of duration of the query and of the lines.
    """
    slack = 1 + min(len(query) // 6, 4)
    places = starts[:, None] + np.arange(-slack, len(query) + slack + 1)
    into = _taken(steps, places - 1)
    over = into + _taken(steps, places - 2)
    broken, broken_twice = _NEVER * (into == NO_STEP), _NEVER * (over > NO_STEP // 2)
    beats = _taken(rhythm[1], places - 1) if rhythm else None
    rows = [(np.zeros(places.shape, np.float32), places)]
    for at, step in enumerate(query):
        at_an_end = at in (0, len(query) - 1)
        wrong = np.where(abs(into - step) <= 2, np.float32(NEARLY_RIGHT), np.float32(WRONG))
        plain = (into != step) * (wrong if at_an_end or not additive else np.float32(CHANGE_OF_KEY)) + broken
        if rhythm and beats is not None and at < len(query) - 1:  # a query's last note has no known length
            plain += np.float32(OTHER_RHYTHM) * (abs(beats - rhythm[0][at]) > 2)
        moves = [(rows[-1], 1, plain)]
        moves.append((rows[-1], 2, _unless((over if additive else into) != step, MISSING_OR_EXTRA) + broken_twice))
        if at:
            both = step + query[at - 1] if additive else step
            moves.append((rows[-2], 1, _unless(into != both, MISSING_OR_EXTRA)))
            if additive:
                moves.append((rows[-2], 2, wrong + _NEVER * (over != both)))
        rows = [rows[-1], _cheapest(moves)]
    costs, firsts = rows[-1]
    best = np.arange(len(starts)), costs.argmin(axis=1)
    return Alignment(costs[best], firsts[best], places[best])


def _taken(steps: Steps, places: NDArray[np.int64]) -> Steps:
    """The last step of all is `NO_STEP`, so it serves for places outside."""
    return steps[np.clip(places, -1, len(steps) - 1)]


def _unless(impossible: NDArray[np.bool_], cost: float) -> NDArray[np.float32]:
    return np.where(impossible, _NEVER, np.float32(cost))


def _cheapest(moves: list) -> tuple[NDArray[np.float32], NDArray[np.int64]]:
    """A move is an earlier row, how many notes of the line it advances, and its cost at each cell."""
    shape = moves[0][2].shape
    costs, firsts = np.full(shape, _NEVER), np.zeros(shape, np.int64)
    for (earlier, origins), advance, cost in moves:
        total = earlier[:, :-advance] + cost[:, advance:]
        better = total < costs[:, advance:]
        np.copyto(costs[:, advance:], total, where=better)
        np.copyto(firsts[:, advance:], origins[:, :-advance], where=better)
    return costs, firsts
