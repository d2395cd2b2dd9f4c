"""How strongly each of the twelve pitch classes sounds over time, in a recording or in a score."""

from collections.abc import Iterable, Iterator
from itertools import chain
from math import inf
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...media.sound import mono_blocks
from .signals import Floats, semitones, unit, vertex

RATE = 12_000

_BLOCK = 10 * RATE
_WINDOW = np.hanning(2048).astype(np.float32)
_LOWEST, _HIGHEST = 10, 600  # bins of the spectrum: 59 to 3,500 Hz
_FINE = 5  # bins in a semitone, until the tuning is known
_COMPRESSION = 0.7
_FAINT = 0.02  # of the loud frames' strength
_OVERTONES = {0: 1.0, 7: 0.25, 4: 0.08}  # the pitch classes that one note excites
_RELEASE_SECONDS = 0.15


def blocks(path: Path, format: str, start: float = 0, end: float = inf) -> Iterator[Floats]:
    """The samples of a file from one second to another, as `of_sound` takes them."""
    for number, block in enumerate(mono_blocks(path, format, RATE, _BLOCK)):
        first, last = (second * RATE - number * _BLOCK for second in (start, end))
        if last <= 0:
            return
        yield block[int(max(first, 0)) : int(min(last, _BLOCK))]


def of_sound(blocks: Iterable[Floats], frames_a_second: int) -> Floats:
    """A row for each frame, in the recording's own tuning. Rows of silence are zero."""
    parts = [_peaks(frames) for frames in _framed(blocks, RATE // frames_a_second)]
    fine = np.concatenate([np.zeros((0, 12 * _FINE), np.float32), *parts])
    places = np.arange(12 * _FINE) / _FINE
    tuning = np.angle(fine.sum(axis=0) @ np.exp(2j * np.pi * places)) / (2 * np.pi)
    distances = np.abs((places[:, None] - tuning - np.arange(12) + 6) % 12 - 6)
    chroma = fine @ (np.cos(np.pi / 2 * np.minimum(distances / 0.75, 1)) ** 2).astype(np.float32)
    if len(strengths := chroma.max(axis=1)):
        chroma[strengths < _FAINT * np.percentile(strengths, 95)] = 0
    return chroma


def of_notes(pitches: np.ndarray, starts: Floats, ends: Floats, frames: int, frames_a_second: float) -> Floats:
    """As an instrument might sound them: each note fades, has overtones and rings on a little. Times are seconds."""
    firsts = np.round(starts * frames_a_second).astype(int)
    lengths = np.maximum(np.round((ends + _RELEASE_SECONDS) * frames_a_second).astype(int) - firsts, 1)
    lengths = np.minimum(lengths, round(20 * frames_a_second) + 1)
    notes = np.repeat(np.arange(len(firsts)), lengths)
    ages = np.arange(len(notes)) - (np.cumsum(lengths) - lengths)[notes]
    strengths = 0.4 + 0.6 * np.exp(-ages / frames_a_second / 0.7)
    return struck(pitches[notes], firsts[notes] + ages, strengths, frames)


def struck(pitches: np.ndarray, places: np.ndarray, strengths: Floats, frames: int) -> Floats:
    """Each pitch in one frame, with its overtones. A doubled note is not twice as strong."""
    within = (places >= 0) & (places < frames)
    cells = places[within] * 12 + pitches[within] % 12
    plain = np.bincount(cells, strengths[within], frames * 12).reshape(frames, 12) ** _COMPRESSION
    rolled = [np.roll(plain, step, axis=1) * share for step, share in _OVERTONES.items()]
    return np.array(rolled, np.float32).sum(axis=0)


def centred(chroma: Floats) -> Floats:
    """So that the product of two rows is their correlation, which loudness and an even noise do not change."""
    return unit(chroma - chroma.mean(axis=-1, keepdims=True))


def _framed(blocks: Iterable[Floats], hop: int) -> Iterator[Floats]:
    """Each frame's window is centred on the middle of its hop."""
    margin = np.zeros((len(_WINDOW) - hop) // 2, np.float32)
    waiting = margin
    for block in chain(blocks, [margin]):
        waiting = np.concatenate([waiting, np.clip(np.nan_to_num(block), -1e5, 1e5)])
        if len(waiting) >= len(_WINDOW):
            yield (frames := sliding_window_view(waiting, len(_WINDOW))[::hop])
            waiting = waiting[len(frames) * hop :]


def _peaks(frames: Floats) -> Floats:
    """The peaks of each spectrum, folded into one octave."""
    spectra = np.abs(np.fft.rfft(frames * _WINDOW))[:, _LOWEST - 1 : _HIGHEST + 1]
    middle = spectra[:, 1:-1]
    floor = 0.01 * middle.max(axis=1, keepdims=True) + 1e-6
    rows, bins = np.nonzero((middle > spectra[:, :-2]) & (middle >= spectra[:, 2:]) & (middle > floor))
    offsets = vertex(*(np.log(spectra[rows, bins + step] + 1e-9) for step in range(3)))
    pitches = semitones((bins + _LOWEST + offsets) * RATE / len(_WINDOW))
    strengths = middle[rows, bins] ** _COMPRESSION * np.interp(pitches, [34, 52, 84, 106], [0.2, 1, 1, 0.3])
    cells = rows * 12 * _FINE + np.round(pitches * _FINE).astype(int) % (12 * _FINE)
    return np.bincount(cells, strengths, len(frames) * 12 * _FINE).reshape(len(frames), -1).astype(np.float32)
