"""One target under atheris. libFuzzer never returns, so each target has a process of its own."""

import gc
import hashlib
import os
import signal
import time
import traceback
from pathlib import Path
from random import Random
from types import FunctionType

import atheris

import opusgraph

from . import mutations
from .state import State
from .target import Target

PACKAGE = Path(opusgraph.__file__).parent
HANG_SECONDS = 5
MEMORY_MB = 2_000
_SECONDS_AFTER_A_FINDING = 20  # to find its kin. The target starts again once they are mended
_STRETCHING_SHARE = 0.3
_STRETCHES = (400, 1_500, 5_000, 15_000)  # bytes
_NOTICEABLE_SECONDS = 0.1


class Hang(BaseException):
    """Not an `Exception`, so that no parser can catch it."""


class Session:
    def __init__(self, target: Target, folder: Path, seconds: float) -> None:
        self._target, self._folder, self._seconds = target, folder, seconds
        self._random = Random()
        self._state = State.read(folder)
        self._stretching = self._state.seconds * _STRETCHING_SHARE
        self._start = time.process_time() - self._state.seconds

    def test(self, data: bytes) -> None:
        self._run(data)
        spent = time.process_time() - self._start
        if data and self._stretching < spent * _STRETCHING_SHARE:
            self._stretch(data)
            self._stretching += time.process_time() - self._start - spent
        if spent >= min(self._seconds, self._state.seconds + 2):
            self._state.seconds = spent
            self._state.write(self._folder)
        if spent >= self._seconds:
            os._exit(0)

    def _stretch(self, data: bytes) -> None:
        """Time that grows with the square of the length is a hang too, at the lengths that the limits allow."""
        stretched = mutations.stretcher(data, self._random)
        length = self._random.choice(_STRETCHES)
        if _NOTICEABLE_SECONDS < (seconds := self._run(stretched(length))) < HANG_SECONDS:
            self._run(stretched(5 * length), 14 * seconds)

    def _run(self, data: bytes, allowed: float = HANG_SECONDS) -> float:
        self._state.executions += 1
        start = time.process_time()
        try:
            signal.setitimer(signal.ITIMER_PROF, allowed)
            self._state.accepted += self._target.run(data)
        except (Exception, Hang) as error:
            signal.setitimer(signal.ITIMER_PROF, 0)
            self._note(error, data)
        signal.setitimer(signal.ITIMER_PROF, 0)
        return time.process_time() - start

    def _note(self, error: BaseException, data: bytes) -> None:
        frames = traceback.extract_tb(error.__traceback__)
        ours = [one for one in frames if one.filename.startswith(str(PACKAGE)) and one.filename != __file__]
        finding = f"{type(error).__name__} in {Path(ours[-1].filename).name}:{ours[-1].lineno}"
        if finding not in self._state.findings:
            path = self._folder / "findings" / hashlib.sha256(data).hexdigest()[:12]
            path.write_bytes(data)
            path.with_suffix(".txt").write_text("".join(traceback.format_exception(error)), errors="replace")
            self._state.findings[finding] = str(path)
            self._seconds = min(self._seconds, time.process_time() - self._start + _SECONDS_AFTER_A_FINDING)


def fuzz(target: Target, folder: Path, seconds: float) -> None:
    sources = {path for pattern in target.sources.split() for path in PACKAGE.glob(f"{pattern}.py")}
    for name in ("corpus", "findings"):
        (folder / name).mkdir(exist_ok=True)
    for number, seed in enumerate(target.seed_bytes()):
        (folder / "corpus" / f"seed-{number}").write_bytes(seed)
        target.run(seed)  # for what is imported on first use
    (folder / "dictionary").write_text(mutations.dictionary(sources))
    _instrument({str(path) for path in sources})
    signal.signal(signal.SIGPROF, _hang)
    options = {
        "dict": folder / "dictionary",
        "artifact_prefix": f"{folder / 'findings'}/",
        "max_len": 8192,
        "rss_limit_mb": MEMORY_MB,
        "timeout": 900,  # by the clock, for native code that no signal interrupts
        "report_slow_units": 900,
        "reload": 0,
    }
    arguments = ["fuzz", *(f"-{name}={value}" for name, value in options.items())]
    session = Session(target, folder, seconds)
    atheris.Setup([*arguments, str(folder / "corpus"), str(folder / "findings")], session.test, custom_mutator=_mutate)
    atheris.Fuzz()


def _instrument(files: set[str]) -> None:
    """Only the target's own files: the rest would slow it and lead it astray."""
    for one in gc.get_objects():
        if type(one) is FunctionType and one.__code__.co_filename in files:
            atheris.instrument_func(one)
    gc.freeze()


def _mutate(data: bytes, max_size: int, seed: int) -> bytes:
    if seed % 50 == 1 and (renumbered := mutations.renumbered(data, Random(seed))):
        return renumbered[:max_size]
    start = 0 if data.startswith((b"{", b"[")) else 1  # after the byte that chooses a parser
    reshaped = seed % 3 == 0 and data.startswith((b"{", b"["), start) and mutations.reshaped(data[start:], Random(seed))
    return (data[:start] + reshaped)[:max_size] if reshaped else atheris.Mutate(data, max_size)


def _hang(*_: object) -> None:
    raise Hang
