"""Arithmetic on series of frames."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Integers = NDArray[np.integer]


def averaged(frames: Floats, edges: Floats) -> Floats:
    """The mean of the frames between each edge and the next, along the last axis of `edges`.

    Edges count frames and may fall within one. Beyond the ends, frames are zero.
    """
    padded = np.concatenate([frames, np.zeros((1, *frames.shape[1:]))], dtype=np.float64)
    before = np.cumsum(padded, axis=0) - padded
    within = np.clip(edges, 0, len(frames))
    whole, spread = within.astype(np.intp), (..., *[None] * (frames.ndim - 1))
    sums = before[whole] + padded[whole] * (within - whole)[spread]
    return (np.diff(sums, axis=edges.ndim - 1) / np.diff(edges)[spread]).astype(np.float32)


def smoothed(frames: Floats, width: float) -> Floats:
    """Each frame as the mean of the `width` around it."""
    middles = np.arange(len(frames))[:, None] + 0.5
    return averaged(frames, middles + np.array([-width / 2, width / 2]))[:, 0]


def unit(vectors: Floats) -> Floats:
    """Scaled to length 1, except where they are zero."""
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-9)


def vertex(left: Floats, middle: Floats, right: Floats) -> Floats:
    """How far from the middle one of three samples their parabola turns."""
    curve = left - 2 * middle + right
    return np.clip(0.5 * (left - right) / np.where(curve == 0, 1, curve), -0.5, 0.5)


def semitones(hertz: Floats) -> Floats:
    """69 is the A of 440 Hz."""
    return 69 + 12 * np.log2(hertz / 440)


def first_of_each(*keys: Integers) -> Integers:
    """The places, in order, where a combination of the keys is new."""
    order = np.lexsort(keys)
    new = np.ones(len(order), bool)
    new[1:] = np.any([np.diff(key[order]) != 0 for key in keys], axis=0)
    return np.sort(order[new])
