"""An index of vectors that finds near ones without looking at most of them."""

from typing import NamedTuple

import numpy as np

from . import kernels
from .signals import Floats, Integers

_CELL = 256  # vectors, at most
_SAMPLE = 20_000


class Neighbours(NamedTuple):
    """Pairs of a query and a vector, nearest first."""

    queries: Integers
    vectors: Integers


def principal_axes(vectors: Floats, count: int) -> Floats:
    """The columns to multiply by, so as to keep most of the vectors' differences in `count` numbers."""
    sample = vectors[:: len(vectors) // _SAMPLE + 1].astype(np.float64)
    return np.linalg.eigh(sample.T @ sample)[1][:, : -count - 1 : -1].astype(np.float32)


class Cells:
    """The vectors are halved along their widest axis until the parts are small. A query visits the nearest parts."""

    def __init__(self, vectors: Floats) -> None:
        cells = _halved(vectors)
        self._order = np.concatenate(cells)
        self._vectors = np.ascontiguousarray(vectors[self._order], np.float32)
        self._bounds = np.cumsum([0, *map(len, cells)])
        self._centres = np.array([vectors[cell].sum(axis=0) / max(1, len(cell)) for cell in cells], np.float32)

    def near(self, queries: Floats, visits: int, count: int, allowed: np.ndarray | None = None) -> Neighbours:
        """Up to `count` for each query. The fewer vectors are `allowed`, the more cells are visited."""
        queries = np.ascontiguousarray(queries, np.float32)
        mask = np.ones(len(self._order), bool) if allowed is None else allowed[self._order]
        found = np.full((len(queries), count), -1)
        gaps = np.full(found.shape, np.inf, np.float32)
        if mask.any():
            kernels.nearest(
                queries, self._visited(queries, visits, mask), self._vectors, self._bounds, mask, found, gaps
            )
        order = np.argsort(gaps, axis=None)[: np.count_nonzero(found >= 0)]
        return Neighbours(order // count, self._order[found.ravel()[order]])

    def _visited(self, queries: Floats, visits: int, mask: np.ndarray) -> Integers:
        useful = np.flatnonzero(np.logical_or.reduceat(mask, self._bounds[:-1]))
        share = np.count_nonzero(mask) / np.diff(self._bounds)[useful].sum()
        centres, visits = self._centres[useful], min(len(useful), round(visits / share))
        distances = (centres**2).sum(axis=1) - 2 * queries @ centres.T
        return np.ascontiguousarray(useful[np.argpartition(distances, visits - 1, axis=1)[:, :visits]])


def _halved(vectors: Floats) -> list[Integers]:
    cells, waiting = [], [np.arange(len(vectors))]
    while waiting:
        part = waiting.pop()
        if len(part) <= _CELL:
            cells.append(part)
            continue
        axis = vectors[part[:: len(part) // _CELL]].var(axis=0).argmax()
        half = len(part) // 2
        part = part[np.argpartition(vectors[part, axis], half)]
        waiting += [part[:half], part[half:]]
    return cells
