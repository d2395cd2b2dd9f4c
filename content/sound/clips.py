"""Decoding the sound file that someone searches with."""

from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ...media.formats import BY_NAME, HEAD_BYTES, BadFile, id3_length, recognise
from ...media.sound import mono_blocks
from ...schema.files import FileKind
from ..hits import BadQuery
from .signals import Floats

MAX_CLIP_BYTES = 24 << 20

_WEBM = b"\x1a\x45\xdf\xa3"  # what most browsers record, though it cannot be attached
_FAINTEST = 3e-4  # -70 dB


def decoded(data: bytes, rate: int, shortest: int, longest: int) -> Floats:
    """Mono samples, of a clip that lasts from `shortest` to `longest` seconds."""
    if len(data) > MAX_CLIP_BYTES:
        raise BadQuery(f"The clip is too long: it is past the limit of {MAX_CLIP_BYTES >> 20} MiB. Cut or compress it.")
    try:
        samples = _samples(data, _format(data), rate, longest)
    except BadFile as error:
        raise BadQuery(f"The clip cannot be read as audio: {error}.") from error
    if len(samples) < shortest * rate:
        lasts = int(10 * len(samples) / rate) / 10
        raise BadQuery(f"The clip is too short: it lasts {lasts:g} s, and at least {shortest} s are needed.")
    samples = np.clip(np.nan_to_num(samples), -1e5, 1e5)
    samples -= samples.mean()
    if np.abs(samples).max() < _FAINTEST:
        raise BadQuery("The clip is silent. If you recorded it, check that the microphone is on.")
    return samples


def _format(data: bytes) -> str:
    if data.startswith(_WEBM):
        return "WebM"
    if data.startswith(b"fLaC", id3_length(data[:10])):
        return "FLAC"
    found = recognise(data[:HEAD_BYTES])
    if found and found.kind is FileKind.SOUND:
        return found.name
    truth = f"it is {found.name}" if found else "its format is unknown" if data else "it is empty"
    sounds = ", ".join(name for name, one in BY_NAME.items() if one.kind is FileKind.SOUND)
    raise BadQuery(f"The file is not audio: {truth}. Send {sounds} or WebM.")


def _samples(data: bytes, format: str, rate: int, longest: int) -> Floats:
    seconds = [np.zeros(0, np.float32)]
    with TemporaryDirectory() as folder:
        (path := Path(folder) / "clip").write_bytes(data)
        blocks = mono_blocks(path, format, rate, rate)
        with closing(blocks):  # pyright: ignore[reportArgumentType]
            for number, block in enumerate(blocks):
                if number + len(block) / rate > longest + 0.5:  # an encoder pads, and a recorder stops late
                    raise BadQuery(f"The clip is too long: it is past the limit of {longest} s. Send a part of it.")
                seconds.append(block)
    return np.concatenate(seconds)
