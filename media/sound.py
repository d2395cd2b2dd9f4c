"""Decoding sound files, a frame at a time, so that memory does not grow with their length."""

import errno
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import av
import numpy as np
from av.error import FFmpegError
from numpy.typing import NDArray

from ..music.text import tidy
from ..schema.files import FileKind, StoredFile
from .examined import Examined, Tags
from .formats import BadFile, id3_length

MAX_SECONDS = 24 * 3600

# Naming the demuxer keeps FFmpeg from taking a file for a playlist and opening what it lists.
_DEMUXERS = {"WAV": "wav", "FLAC": "flac", "MP3": "mp3", "Ogg": "ogg", "M4A": "mov", "WebM": "matroska"}
_LAST_OGG_PAGE = 65_307


@contextmanager
def opened(path: Path, format: str) -> Iterator[Any]:
    """The file's first sound stream."""
    try:
        with path.open("rb") as file, av.open(file, "r", _DEMUXERS[format], metadata_errors="replace") as container:
            if not container.streams.audio or container.streams.audio[0].codec_context is None:
                raise BadFile("it holds no sound that can be decoded")
            yield container.streams.audio[0]
    except FFmpegError as error:
        if isinstance(error, OSError) and error.errno == errno.ENOSPC:
            raise
        raise BadFile(f"it is damaged {format}: {(error.strerror or 'it cannot be decoded').lower()}") from error


def frames(stream: Any, sample_format: str, layout: str, rate: int) -> Iterator[av.AudioFrame]:
    resampler, setup = None, None
    for frame in stream.container.decode(stream):
        if (frame.time or 0) > MAX_SECONDS:
            raise BadFile(f"it is past the limit of {MAX_SECONDS // 3600} hours")
        if resampler is None or setup != (frame.format.name, frame.layout.name, frame.rate):
            yield from resampler.resample(None) if resampler else ()
            resampler = av.AudioResampler(sample_format, layout, rate)
            setup = frame.format.name, frame.layout.name, frame.rate
        frame.pts = None
        yield from resampler.resample(frame)
    yield from resampler.resample(None) if resampler else ()


def mono_blocks(path: Path, format: str, rate: int, size: int) -> Iterator[NDArray[np.float32]]:
    """Blocks of `size` samples; the last may be shorter."""
    fifo = av.AudioFifo()
    with opened(path, format) as stream:
        for frame in frames(stream, "flt", "mono", rate):
            frame.pts = None
            fifo.write(frame)
            while block := fifo.read(size):
                yield np.asarray(block.to_ndarray()[0], dtype=np.float32)
    if rest := fifo.read():
        yield np.asarray(rest.to_ndarray()[0], dtype=np.float32)


def examine(path: Path, format: str) -> Examined:
    """Decodes it all, since a file that is cut short has a sound header."""
    with opened(path, format) as stream:
        codec, container = stream.codec_context, stream.container
        promised = float(stream.duration * stream.time_base) if stream.duration else 0
        seconds, bits = 0.0, _bit_depth(codec)
        for frame in container.decode(stream):
            seconds += frame.samples / frame.rate
            if max(seconds, promised) > MAX_SECONDS:
                raise BadFile(f"it is past the limit of {MAX_SECONDS // 3600} hours")
        file = StoredFile(
            kind=FileKind.SOUND,
            format=format,
            codec=codec.codec.canonical_name,
            duration=round(seconds, 3),
            sample_rate=codec.rate,
            channels=codec.layout.nb_channels,
            bit_depth=bits,
        )
        tags = _tags({name.lower(): value for name, value in (container.metadata | stream.metadata).items()})
    if not seconds:
        raise BadFile("it holds no sound")
    if _is_cut_short(path, format, seconds < promised - 0.25):
        raise BadFile(f"it is cut short or damaged: only {seconds:.1f} s of it can be decoded")
    return Examined(file, (tags,))


def _bit_depth(codec: Any) -> int | None:
    if width := re.match(r"pcm_[a-z](\d+)", codec.name):
        return int(width[1])
    info = codec.extradata if codec.name == "flac" else None  # the STREAMINFO block
    return (int.from_bytes(info[12:14]) >> 4 & 31) + 1 if info else None


def _is_cut_short(path: Path, format: str, shorter_than_promised: bool) -> bool:
    with path.open("rb") as file:
        head, size = file.read(12), path.stat().st_size
        if format == "WAV" and head.startswith(b"RIFF"):  # one that was written to a pipe promises 2 or 4 GiB
            return size + 64 < int.from_bytes(head[4:8], "little") < 0x7FFF_0000
        if format == "MP3":  # without one of these headers its length is only a guess
            file.seek(id3_length(head))
            return shorter_than_promised and bool(re.search(b"Xing|Info|VBRI", file.read(256)))
        if format == "Ogg":  # its length is read from its last page, which must say that it is the last
            file.seek(max(0, size - _LAST_OGG_PAGE))
            return not re.search(rb"OggS\0[\x04-\x07]", file.read())
    return shorter_than_promised


def _tags(found: Mapping[str, str]) -> Tags:
    def first(*names: str) -> str | None:
        return next((text for name in names if (text := tidy(found.get(name, ""))[:2_000])), None)

    def people(*names: str) -> tuple[str, ...]:
        return tuple(name for part in re.split(r";| / ", first(*names) or "") if (name := part.strip()))

    def number(digits: str, *names: str) -> int | None:
        match = re.search(digits, first(*names) or "")
        return int(match[0]) if match else None

    return Tags(
        title=first("movementname", "title") if first("work") else first("title"),
        whole=first("work"),
        number=first("movement", "movementnumber"),
        opus=first("opus"),
        composers=people("composer"),
        lyricists=people("lyricist", "text"),
        arrangers=people("arranger"),
        performers=tuple(dict.fromkeys((*people("artist"), *people("performer"), *people("conductor")))),
        album=first("album"),
        album_artist=first("album_artist"),
        publisher=first("publisher", "label", "organization"),
        year=number(r"\b[12]\d{3}", "date", "year"),
        disc=number(r"\d{1,4}", "disc"),
        track=number(r"\d{1,4}", "track"),
    )
