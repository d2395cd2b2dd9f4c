"""Reading and mapping a load's files in a child process, on another core, while this one writes.

The child is this module, run as a program. It holds nothing but two pipes, and ends when they close.
"""

import os
import pickle
import queue
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from typing import IO, cast

from ..schema.child_processes import PYTHON, Child, lower_priority
from ..schema.errors import OpusgraphError
from .batches import ReadBatch, batches_of
from .formats import RECORD_FORMATS, SPREADSHEETS
from .garbage import seldom_collecting
from .options import LoadOptions
from .read.files import InputFile
from .read.format_kinds import RecordFormat
from .read.unpacking import File

WORTH_A_PROCESS = 2_000_000  # bytes; less is read before a child would have started
_BATCHES_AHEAD = 32
_LENGTH_BYTES = 8
_FORMATS = (*RECORD_FORMATS, *SPREADSHEETS)


@contextmanager
def read_ahead(inputs: Sequence[InputFile], options: LoadOptions, full: int) -> Iterator[Iterator[ReadBatch]]:
    """What `batches_of` gives. The reading starts at once."""
    records = [input_file for input_file in inputs if isinstance(input_file.format, RecordFormat)]
    if sum(input_file.size for input_file in records) < WORTH_A_PROCESS:
        yield batches_of(records, options, full)
        return
    files = [_portable(input_file) for input_file in records]
    with closing(Child([*PYTHON, "-m", __name__], errors=None)) as child:
        job = threading.Thread(target=_hand_over, args=(child.stdin, pickle.dumps((files, options, full))))
        job.start()
        try:
            yield _received(cast(IO[bytes], child.stdout))
        finally:
            child.kill()
            job.join()


def _portable(input_file: InputFile) -> tuple[File, int, bool]:
    """The parent keeps the unpacked copies alive, and removes them."""
    return replace(input_file.file, scratch=None), _FORMATS.index(input_file.format), input_file.starts_with_authority


def _hand_over(pipe: IO[bytes], job: bytes) -> None:
    with suppress(OSError), pipe:
        pipe.write(job)


def _received(pipe: IO[bytes]) -> Iterator[ReadBatch]:
    """Each comes after its length. A length of 0 is the end."""
    while length := int.from_bytes(_exactly(_LENGTH_BYTES, pipe)):
        yield pickle.loads(_exactly(length, pipe))


def _exactly(length: int, pipe: IO[bytes]) -> bytes:
    if len(data := pipe.read(length)) < length:
        raise OpusgraphError("The process that reads the files has stopped. It may have run out of memory.")
    return data


def _send(ready: queue.Queue[bytes], pipe: IO[bytes]) -> None:
    with suppress(OSError):
        while True:
            data = ready.get()
            pipe.writelines([len(data).to_bytes(_LENGTH_BYTES), data])
            pipe.flush()
            if not data:
                break
    os._exit(0)  # also if the parent has gone, when the reading thread may wait at a full queue


def _main() -> None:
    lower_priority()
    files, options, full = pickle.load(sys.stdin.buffer)
    inputs = [InputFile(file, _FORMATS[format], authority) for file, format, authority in files]
    ready = queue.Queue[bytes](_BATCHES_AHEAD)
    sender = threading.Thread(target=_send, args=(ready, os.fdopen(os.dup(1), "wb")), daemon=True)
    os.dup2(2, 1)  # nothing that a library prints may get among the batches
    sender.start()
    with seldom_collecting():
        for batch in batches_of(inputs, options, full):
            ready.put(pickle.dumps(batch, pickle.HIGHEST_PROTOCOL))
    ready.put(b"")
    sender.join()


if __name__ == "__main__":
    _main()
