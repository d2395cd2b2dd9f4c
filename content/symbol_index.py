"""Where short runs of symbols occur in a long sequence: a suffix array that is sorted to a fixed depth.

A look-up costs a binary search and a bounded number of places, however long the sequence is.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Probe = tuple[int, Sequence[int]]  # where in the query a run stands, and its symbols

_KEY_BITS = 62


@dataclass(frozen=True, slots=True)
class SymbolIndex:
    bits: int  # of a symbol. Symbols count from 1, and 0 parts one text from the next.
    keys: NDArray[np.int64]
    places: NDArray[np.int32]

    @classmethod
    def of(cls, symbols: NDArray[np.integer], bits: int) -> "SymbolIndex":
        depth = _KEY_BITS // bits
        padded, keys = np.pad(symbols.astype(np.uint8), (0, depth)), np.zeros(len(symbols), np.int64)
        for offset in range(depth):
            keys <<= bits
            keys |= padded[offset : offset + len(symbols)]
        order = np.argsort(keys, kind="stable")
        return cls(bits, keys[order], order.astype(np.int32))

    @property
    def depth(self) -> int:
        return _KEY_BITS // self.bits

    def only(self, allowed: NDArray[np.bool_]) -> "SymbolIndex":
        kept = allowed[self.places]
        return SymbolIndex(self.bits, self.keys[kept], self.places[kept])

    def starts(self, probes: Collection[Probe], budget: int) -> NDArray[np.int64]:
        """Where the query would begin, for each occurrence of each probe. Common probes give a sample."""
        if not probes:
            return np.zeros(0, np.int64)
        offsets, lows, highs = np.array([(offset, *self._bounds(run)) for offset, run in probes], np.int64).T
        first = np.searchsorted(self.keys, lows)
        sizes = np.searchsorted(self.keys, highs) - first
        taken = np.minimum(sizes, _fair_share(sizes, budget))
        probe = np.repeat(np.arange(len(taken)), taken)
        within = np.arange(len(probe)) - (np.cumsum(taken) - taken)[probe]
        return self.places[first[probe] + within * sizes[probe] // taken[probe]] - offsets[probe]

    def _bounds(self, run: Sequence[int]) -> tuple[int, int]:
        key, spare = 0, self.bits * max(0, self.depth - len(run))
        for symbol in run[: self.depth]:
            key = key << self.bits | symbol
        return key << spare, (key + 1) << spare


def _fair_share(sizes: NDArray[np.int64], budget: int) -> int:
    """The most that each may take, when what the small ones leave goes to the large."""
    ordered = np.sort(sizes)
    shares = (budget - (np.cumsum(ordered) - ordered)) // np.arange(len(ordered), 0, -1)
    over = np.flatnonzero(ordered > shares)
    return max(1, int(shares[over[0]])) if len(over) else budget
