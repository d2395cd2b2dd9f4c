"""The time and memory of the whole `load` command, and the time that pymarc takes over the same files."""

import logging
import os
import subprocess
import tempfile
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil
import pymarc
from harness.servers import COMMAND, environment_for

from opusgraph.schema.settings import Settings

_SAMPLING_SECONDS = 0.05
_SOME_REFUSED = 1


class Load(NamedTuple):
    seconds: float
    peak_bytes: int  # resident, of the loading process


def run_load(settings: Settings, paths: Sequence[Path]) -> Load:
    peak, started, used = 0, time.perf_counter(), _childrens_processor_seconds()
    with tempfile.TemporaryFile("w+") as log:
        command = psutil.Popen([*COMMAND, "load", *paths], env=environment_for(settings), stdout=log, stderr=log)
        while command.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, command.memory_info().rss)
            time.sleep(_SAMPLING_SECONDS)
        seconds = time.perf_counter() - started
        log.seek(0)
        if command.returncode not in (0, _SOME_REFUSED) or "The catalogue has" not in (said := log.read()):
            log.seek(0)
            raise SystemExit(f"The load failed:\n{log.read()}")
    summary = said[said.index("The catalogue has") :].splitlines()[0]
    print(f"{summary} ({seconds:.0f} s; processor time {_childrens_processor_seconds() - used:.0f} s)", flush=True)
    return Load(seconds, peak)


def run_check(settings: Settings) -> str:
    started = time.perf_counter()
    done = subprocess.run(
        [*COMMAND, "check"], env=environment_for(settings), capture_output=True, text=True, check=False
    )
    if done.returncode:
        raise SystemExit(f"`check` failed:\n{done.stdout[-3000:]}{done.stderr[-3000:]}")
    return f"{done.stdout.strip()} ({time.perf_counter() - started:.0f} s)"


def start_load(settings: Settings, path: Path) -> subprocess.Popen[bytes]:
    return subprocess.Popen([*COMMAND, "load", path], env=environment_for(settings), stdout=subprocess.DEVNULL)


def parsing_seconds(paths: Sequence[Path]) -> float:
    logging.getLogger("pymarc").setLevel(logging.CRITICAL)
    warnings.simplefilter("ignore", pymarc.exceptions.BadSubfieldCodeWarning)
    started = time.perf_counter()
    for path in _files_in(paths):
        with path.open("rb") as file:
            if b"<" in file.read(5):
                pymarc.map_xml(lambda record: None, str(path))
            else:
                file.seek(0)
                for _ in pymarc.MARCReader(file, hide_utf8_warnings=True):
                    pass
    return time.perf_counter() - started


def _childrens_processor_seconds() -> float:
    """A load waits for its reader and its embedded engine, so theirs counts. Neo4j's does not."""
    times = os.times()
    return times.children_user + times.children_system


def _files_in(paths: Sequence[Path]) -> Iterator[Path]:
    for path in paths:
        yield from sorted(one for one in path.rglob("*") if one.is_file()) if path.is_dir() else [path]
