"""Made-up music for the tests of search by sound: its notes, its score, and the sound of it sung or played."""

import io
import random

import av
import numpy as np

from opusgraph.media.notation.score import Measure, Note, Score

RATE = 12_000
_SCALE = (55, 57, 59, 60, 62, 64, 65, 67, 69, 71, 72, 74)
_LETTERS = dict(zip(_SCALE, ["G,", "A,", "B,", "C", "D", "E", "F", "G", "A", "B", "c", "d"], strict=True))
_RHYTHMS = ((1, 1, 1, 1), (2, 1, 1), (1, 1, 2), (1, 0.5, 0.5, 1, 1), (1.5, 0.5, 1, 1))
_CODECS = {"wav": "pcm_s16le", "flac": "flac", "mp3": "libmp3lame", "ogg": "libopus", "webm": "libopus", "mp4": "aac"}


def tune(seed, measures=12):
    """Measures in 4/4, each a list of pitches with their lengths in quarter notes."""
    chance, step, bars = random.Random(seed), 5, []
    for _ in range(measures):
        bars.append([])
        for length in chance.choice(_RHYTHMS):
            step = chance.choice([one for one in range(step - 3, step + 4) if 0 <= one < len(_SCALE) and one != step])
            bars[-1].append((_SCALE[step], length))
    return bars


def abc(bars, number=1, title="Air", repeated=0):
    """The first `repeated` measures are played twice."""
    written = [" ".join(f"{_LETTERS[pitch]}{int(2 * length)}" for pitch, length in bar) for bar in bars]
    body = "".join(f"{bar} {':|' if place == repeated else '|'} " for place, bar in enumerate(written, 1))
    return f"X:{number}\nT:{title}\nM:4/4\nL:1/8\nK:C\n{'|: ' * bool(repeated)}{body}\n\n"


def score(bars, order=None):
    """`order` has the places of the measures as they are played."""
    notes, measures = [], []
    for place, bar in enumerate(order or range(len(bars))):
        measures.append(Measure(f"m{bar}", bar + 1, start := 4 * place, start / 2))
        for pitch, length in bars[bar]:
            notes.append(Note("n", pitch, start, length, start / 2, (start + length) / 2, place))
            start += length
    return Score(tuple(notes), tuple(measures))


def performed(bars, beat=0.5, shift=0.0, rubato=0.0, sung=False, silence=0.0):
    """The samples, and when each measure starts. A voice has vibrato; an instrument's notes fade."""
    parts, starts = [np.zeros(int(silence * RATE))], []
    for place, bar in enumerate(bars):
        starts.append(sum(map(len, parts)) / RATE)
        for pitch, length in bar:
            time = np.arange(int(length * beat * (1 + rubato * np.sin(place)) * RATE)) / RATE
            hertz = 440 * 2 ** ((pitch + shift - 69 + sung * 0.3 * np.sin(35 * time)) / 12)
            phase = 2 * np.pi * np.cumsum(hertz) / RATE
            level = np.minimum(1, np.minimum(time / 0.01, time[::-1] / 0.05)) * np.exp(-time * (not sung) * 2)
            parts.append(level * sum(np.sin(k * phase) / k for k in range(1, 5)) / 4)
    samples = np.concatenate(parts)
    return (samples + np.random.default_rng(0).normal(0, 0.001, len(samples))).astype(np.float32), starts


def encoded(samples, format="wav"):
    output = io.BytesIO()
    with av.open(output, "w", format) as container:
        stream = container.add_stream(_CODECS[format], RATE, layout="mono")
        frame = av.AudioFrame.from_ndarray(np.asarray(samples, np.float32)[None], "flt", "mono")
        frame.rate = RATE
        container.mux([*stream.encode(frame), *stream.encode(None)])
    return output.getvalue()


def clip(bars, format="wav", **manner):
    return encoded(performed(bars, **manner)[0], format)


def noise(seconds):
    return np.random.default_rng(1).normal(0, 0.1, int(seconds * RATE))
