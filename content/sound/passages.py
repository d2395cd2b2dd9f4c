"""The harmony of a recording or of a score over time, as it is stored for audio matching."""

from collections.abc import Iterable, Sequence

import msgspec
import numpy as np

from ...media.notation.score import Score
from ..hits import BadQuery
from . import chroma, clips
from .signals import Floats, smoothed, unit

FRAMES_A_SECOND = 5
SHORTEST, LONGEST = 3, 300  # seconds of a clip

_USUAL_ONSETS = 3.0  # in a second
_LONGEST_SCORE = 6 * 3600
_LEAST_CONTRAST = 0.22


class Chromagram(msgspec.Struct, frozen=True, array_like=True):
    """Of a recording, or of one piece in a score file."""

    levels: bytes  # twelve for each frame
    piece: int | None = None
    bars: list[float] = []  # the frame at which each measure starts
    measures: list[int] = []

    def frames(self) -> Floats:
        return chroma.centred(np.frombuffer(self.levels, np.uint8).reshape(-1, 12).astype(np.float32))


def of_recording(blocks: Iterable[Floats]) -> Chromagram:
    return Chromagram(_levels(_heard(blocks)))


def of_scores(scores: Sequence[Score]) -> list[Chromagram]:
    return [_of_score(score, piece) for piece, score in enumerate(scores, 1) if score.notes]


def of_clip(data: bytes) -> Floats:
    """Its frames without the silence at either end."""
    samples = clips.decoded(data, chroma.RATE, SHORTEST, LONGEST)
    heard = _heard(np.array_split(samples, len(samples) // (20 * chroma.RATE) + 1))
    sounding = np.flatnonzero(heard.any(axis=1))
    if len(sounding) < (SHORTEST - 1) * FRAMES_A_SECOND:
        raise BadQuery(f"The clip is almost silent. At least {SHORTEST} s of music are needed.")
    if contrast(heard) < _LEAST_CONTRAST:
        raise BadQuery("No music can be heard in the clip, only noise.")
    return Chromagram(_levels(heard[sounding[0] : sounding[-1] + 1])).frames()


def contrast(heard: Floats) -> float:
    """How much some pitch classes stand out within a second, in the clearer frames. In noise all are alike."""
    seconds = smoothed(heard, FRAMES_A_SECOND)[heard.any(axis=1)]
    return float(np.percentile(seconds.std(axis=1) / seconds.mean(axis=1), 70))


def likely_stretch(score: Score) -> float:
    """Many scores give no tempo, and get a default. This moves it halfway to one with a usual number of notes."""
    onsets = len({round(note.seconds * 20) for note in score.notes})
    seconds = max(0.1, *(note.end_seconds for note in score.notes))
    return min((onsets / seconds / _USUAL_ONSETS) ** 0.5, _LONGEST_SCORE / seconds)


def _heard(blocks: Iterable[Floats]) -> Floats:
    halves = chroma.of_sound(blocks, 2 * FRAMES_A_SECOND)
    return halves[: len(halves) // 2 * 2].reshape(-1, 2, 12).sum(axis=1)


def _of_score(score: Score, piece: int) -> Chromagram:
    stretch = likely_stretch(score)
    pitches, starts, ends = np.array([(note.pitch, note.seconds, note.end_seconds) for note in score.notes]).T
    frames = int(ends.max() * stretch * FRAMES_A_SECOND) + 1
    halves = chroma.of_notes(pitches.astype(int), starts * stretch, ends * stretch, 2 * frames, 2 * FRAMES_A_SECOND)
    bars = [measure.seconds * stretch * FRAMES_A_SECOND for measure in score.measures]
    numbers = [measure.number for measure in score.measures]
    return Chromagram(_levels(halves.reshape(-1, 2, 12).sum(axis=1)), piece, bars, numbers)


def _levels(frames: Floats) -> bytes:
    return np.round(unit(frames) * 255).astype(np.uint8).tobytes()
