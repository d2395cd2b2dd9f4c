"""Coverage-guided fuzzing of every parser written here. Exits 1 if an input crashes or hangs one.

    python benchmarks/fuzz.py [TARGET…] [--seconds 300] [--jobs 2] [--folder DIR] [--resume]

The folder keeps each target's corpus, the inputs of its findings with their tracebacks, and `results.jsonl`.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from functools import partial
from pathlib import Path

from fuzzing import TARGETS
from fuzzing.state import State
from platformdirs import user_cache_path


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=", ".join(TARGETS))
    parser.add_argument("--seconds", type=float, default=300, help="of processor time, for each target")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--folder", type=Path, default=user_cache_path("opusgraph") / "fuzz")
    parser.add_argument("--resume", action="store_true", help="go on, and start again only targets with findings")
    parser.add_argument("--worker", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    names = options.targets or list(TARGETS)
    if unknown := set(names) - set(TARGETS):
        parser.error(f"there is no target {', '.join(sorted(unknown))}. There are {', '.join(TARGETS)}")
    if options.worker:
        from fuzzing.worker import fuzz

        fuzz(TARGETS[names[0]], options.folder, options.seconds)
    with ThreadPoolExecutor(options.jobs) as pool:
        states = list(pool.map(partial(run, options.folder, options.seconds, options.resume), names))
    show(dict(zip(names, states, strict=True)))
    return int(any(state.findings for state in states))


def run(home: Path, seconds: float, resume: bool, name: str) -> State:
    """A worker adds to the target's state every few seconds, so a run that is killed loses little."""
    folder = home / name
    folder.mkdir(parents=True, exist_ok=True)
    state = State.read(folder)
    if state.findings or not resume:
        (state := State()).write(folder)
    if state.seconds < seconds:
        state = work(name, folder, seconds)
        with (home / "results.jsonl").open("a") as file:
            print(json.dumps({"target": name, **asdict(state)}), file=file)
        print(f"{name}: {len(state.findings)} findings in {state.seconds:.0f} s", file=sys.stderr)
    return state


def work(name: str, folder: Path, seconds: float) -> State:
    log = folder / "log"
    with log.open("wb") as output, tempfile.TemporaryDirectory() as scratch:  # a worker ends without tidying up
        command = [sys.executable, __file__, name, "--worker", f"--folder={folder}", f"--seconds={seconds}"]
        status = subprocess.run(command, stdout=output, stderr=output, env=os.environ | {"TMPDIR": scratch}).returncode
    state = State.read(folder)
    state.edges = max(map(int, re.findall(rb"\bcov: (\d+)", log.read_bytes())), default=0)
    if status:
        state.findings[f"the process ended with status {status}"] = str(log)
    state.write(folder)
    return state


def show(states: dict[str, State]) -> None:
    print("| Target | Seconds | Executions | Accepted | Edges covered | Findings |\n|", " --- |" * 6, sep="")
    for name, one in states.items():
        counts = f"{one.executions:,} | {one.accepted / (one.executions or 1):.0%} | {one.edges:,}"
        print(f"| {name} | {one.seconds:.0f} | {counts} | {len(one.findings)} |")
    for name, one in states.items():
        for finding, file in one.findings.items():
            print(f"{name}: {finding}: {file}")


if __name__ == "__main__":
    sys.exit(main())
