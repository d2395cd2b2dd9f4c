"""The pitch of one voice over time: YIN's difference function, and the smoothest way through its dips."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .signals import Floats, semitones, vertex

RATE = 16_000
FRAMES_A_SECOND = 32

_WINDOW = 640
_SHORTEST_PERIOD, _LONGEST_PERIOD = 6, 250  # from a whistle at 2,600 Hz down to a bass at 64
_LOWEST_HERTZ = 55  # mains hum and the rumble of a hand lie below
_CANDIDATES = 6
_OCTAVE_COST = 0.04  # twice the period fits as well as the period, so the longer one pays
_LEAP_COST = 0.05  # for each semitone between frames
_ROUGHEST = 0.35  # the share of a voiced frame's power that may be aperiodic
_QUIETEST = 0.07  # of the level of the loud frames
_BRIEFEST = 3  # frames


def track(samples: Floats) -> Floats:
    """Semitones for each frame, and NaN where nothing is sung."""
    frames = sliding_window_view(_without_rumble(samples), _WINDOW + _LONGEST_PERIOD + 2)[:: RATE // FRAMES_A_SECOND]
    pitches, roughness = _dips(_differences(frames))
    levels = frames[:, :_WINDOW].std(axis=1)
    voiced = (roughness.min(axis=1) < _ROUGHEST) & (levels > _QUIETEST * np.percentile(levels, 95))
    found = np.full(len(frames), np.nan)
    if len(sung := np.flatnonzero(_lasting(voiced))):
        highest = pitches[sung].max(axis=1, keepdims=True)
        found[sung] = _smoothest(pitches[sung], roughness[sung] + _OCTAVE_COST * (highest - pitches[sung]) / 12, sung)
    return found


def attacks(samples: Floats) -> Floats:
    """From 0 to 1 for each frame: how surely a syllable begins there, by the rise in loudness."""
    hop = RATE // FRAMES_A_SECOND
    levels = sliding_window_view(_without_rumble(samples), _WINDOW)[::hop].std(axis=1)
    decibels = 20 * np.log10(np.maximum(levels, _QUIETEST * np.percentile(levels, 95) + 1e-9))
    around = sliding_window_view(np.pad(decibels, 3, "edge"), 7)
    rises, slopes = around[:, 3:6].max(axis=1) - around[:, :4].min(axis=1), around[:, 3] - around[:, 2]
    steepest = slopes >= sliding_window_view(np.pad(slopes, 3), 7).max(axis=1)
    return np.clip((rises - 2) / 6, 0, 1) * steepest


def _without_rumble(samples: Floats) -> Floats:
    size = 1 << len(samples).bit_length()
    gain = np.clip(np.fft.rfftfreq(size, 1 / RATE) / 20 - _LOWEST_HERTZ / 20, 0, 1)
    return np.fft.irfft(np.fft.rfft(samples, size) * gain)[: len(samples)]


def _differences(frames: Floats) -> Floats:
    """How unlike itself each frame is at each lag, relative to the mean of the shorter lags."""
    lags = np.arange(_LONGEST_PERIOD + 2)
    products = np.fft.irfft(np.fft.rfft(frames, 1024) * np.fft.rfft(frames[:, :_WINDOW], 1024).conj())[:, lags]
    running = np.pad(np.cumsum(frames**2, axis=1), ((0, 0), (1, 0)))
    powers = running[:, lags + _WINDOW] - running[:, lags]
    differences = np.maximum(powers[:, :1] + powers - 2 * products, 1e-12)
    return differences * lags / np.cumsum(differences, axis=1)


def _dips(differences: Floats) -> tuple[Floats, Floats]:
    """The pitches and depths of each frame's best dips."""
    lags = np.arange(_SHORTEST_PERIOD, _LONGEST_PERIOD + 1)
    left, middle, right = (differences[:, lags + step] for step in (-1, 0, 1))
    offsets = vertex(left, middle, right)
    depths = np.where((middle < left) & (middle <= right), middle - (left - right) * offsets / 4, 2)
    best = np.argsort(depths + _OCTAVE_COST * np.log2(lags), axis=1)[:, :_CANDIDATES]
    periods = np.take_along_axis(lags + offsets, best, axis=1)
    return semitones(RATE / periods), np.take_along_axis(depths, best, axis=1)


def _lasting(voiced: np.ndarray) -> np.ndarray:
    """Without the runs that are too brief to be notes."""
    run = np.ones(_BRIEFEST)
    return np.convolve(np.convolve(voiced, run, "valid") == _BRIEFEST, run) > 0


def _smoothest(pitches: Floats, costs: Floats, frames: np.ndarray) -> Floats:
    """Viterbi's search. A leap costs less across a pause."""
    totals, choices = costs[0], []
    for at, gap in enumerate(np.minimum(np.diff(frames), 3), 1):
        ways = totals + np.abs(pitches[at][:, None] - pitches[at - 1]) * _LEAP_COST / gap
        choices.append(ways.argmin(axis=1))
        totals = ways.min(axis=1) + costs[at]
    path = [totals.argmin()]
    for choice in reversed(choices):
        path.append(choice[path[-1]])
    return pitches[np.arange(len(pitches)), path[::-1]]
