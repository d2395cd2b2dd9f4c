"""What a player needs of a sound file: two qualities that every browser plays, and a waveform."""

from pathlib import Path

import av
import numpy as np

from ..schema.files import StoredFile
from .sound import frames, mono_blocks, opened
from .storage import MediaStorage

# MP3 at a constant rate, because a browser then seeks to the exact second. Each is (bits a second, samples a second).
QUALITIES = {"high": (192_000, 44_100), "low": (48_000, 22_050)}
PEAKS_A_SECOND = 20
_PEAK_RATE = 8_000


def encoded(storage: MediaStorage, file: StoredFile, quality: str) -> Path:
    def encode(target: Path) -> None:
        bit_rate, rate = QUALITIES[quality]
        layout = "stereo" if quality == "high" and (file.channels or 1) > 1 else "mono"
        with opened(storage.present(file.checksum), file.format) as source, av.open(target, "w", "mp3") as output:
            stream = output.add_stream("libmp3lame", rate, layout=layout, format="fltp", bit_rate=bit_rate)
            assert isinstance(stream, av.AudioStream)
            for frame in frames(source, "fltp", layout, rate):
                frame.pts = None
                output.mux(stream.encode(frame))
            output.mux(stream.encode(None))

    return storage.derived(file.checksum, f"{quality}.mp3", encode)


def waveform(storage: MediaStorage, file: StoredFile) -> Path:
    """One byte for each twentieth of a second: its peak, where 255 is full scale."""

    def measure(target: Path) -> None:
        step = _PEAK_RATE // PEAKS_A_SECOND
        with target.open("wb") as output:
            for block in mono_blocks(storage.present(file.checksum), file.format, _PEAK_RATE, 200 * step):
                peaks = np.maximum.reduceat(np.abs(np.nan_to_num(block)), np.arange(0, len(block), step))
                output.write((np.minimum(peaks, 1) * 255).round().astype(np.uint8).tobytes())

    return storage.derived(file.checksum, "waveform.bin", measure)


def prepare(storage: MediaStorage, file: StoredFile) -> None:
    """So that the first listener does not wait."""
    for quality in QUALITIES:
        encoded(storage, file, quality)
    waveform(storage, file)
