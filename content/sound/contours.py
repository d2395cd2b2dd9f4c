"""What was sung, as a pitch at every moment."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..hits import BadQuery
from . import clips, pitch
from .signals import Floats

SHORTEST, LONGEST = 2, 60  # seconds
FRAMES_A_SECOND = pitch.FRAMES_A_SECOND

_USED_SECONDS = 12
_LEAST_SUNG_SECONDS = 1
_LONGEST_PAUSE = FRAMES_A_SECOND * 3 // 4
_WIDEST = 14  # semitones from the middle of the voice; what lies further is not the voice
_PAUSE_WEIGHT = 0.3


@dataclass(frozen=True, slots=True)
class Contour:
    """A note is held through the pause after it, where it weighs less."""

    pitches: Floats
    weights: Floats
    attacks: Floats

    @property
    def seconds(self) -> float:
        return len(self.pitches) / FRAMES_A_SECOND

    def thinned(self, step: int) -> "Contour":
        """One frame for each `step`."""
        pitches, weights = self.pitches[step // 2 :: step], self.weights[step // 2 :: step]
        return Contour(pitches, weights, np.maximum.reduceat(self.attacks, np.arange(len(pitches)) * step))


def contour_of(clip: bytes) -> Contour:
    samples = clips.decoded(clip, pitch.RATE, SHORTEST, LONGEST)
    return held(pitch.track(samples), pitch.attacks(samples))


def held(track: Floats, attacks: Floats) -> Contour:
    """From the first sung frame to the last, with long pauses cut short."""
    sung = np.flatnonzero(~np.isnan(track))
    if len(sung):
        sung = sung[np.abs(track[sung] - np.median(track[sung])) < _WIDEST]
    if len(sung) < _LEAST_SUNG_SECONDS * FRAMES_A_SECOND:
        raise BadQuery("No tune can be heard in the clip, only noise or silence. Hum or sing close to the microphone.")
    pitches = np.median(sliding_window_view(np.pad(track[sung], 2, "edge"), 5), axis=1)
    if np.ptp(np.percentile(pitches, [3, 97])) < 0.7:
        raise BadQuery("The clip stays on one pitch. Hum or sing more of the tune.")
    lengths = np.minimum(np.diff(sung, append=sung[-1] + 1), _LONGEST_PAUSE)
    weights, struck = np.full(lengths.sum(), _PAUSE_WEIGHT), np.zeros(lengths.sum())
    weights[places := np.cumsum(lengths) - lengths] = 1
    # A consonant comes before its vowel, and its attack is moved there.
    following = np.minimum(np.searchsorted(sung, np.arange(len(attacks))), len(sung) - 1)
    near = np.abs(sung[following] - np.arange(len(attacks))) <= 4
    np.maximum.at(struck, places[following[near]], attacks[near])
    used = slice(_USED_SECONDS * FRAMES_A_SECOND)
    return Contour(np.repeat(pitches, lengths)[used], weights[used], struck[used])
