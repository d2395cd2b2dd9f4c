"""Exceeds each stated limit, against the real command or a server on loopback, under caps on memory and time.

    python benchmarks/limits.py [WORD…]

Words choose the cases whose names hold them. It exits 1 unless every refusal comes within the caps and gives the limit.
"""

import http.client
import json
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
from excess import files, requests

MAX_MEGABYTES = 1_000
MAX_PROCESSOR_SECONDS = 10
MAX_CLOCK_SECONDS = 120  # for what waits without working

_COMMAND = [sys.executable, "-P", "-m", "opusgraph"]


@dataclass
class Cost:
    """Of a process and the children that it starts. The engine is left out: every command shares it."""

    seconds: float = 0
    megabytes: float = 0
    killed: bool = False


@contextmanager
def capped(pid: int) -> Iterator[Cost]:
    """Looks every 50 ms, and kills what is past a cap."""
    cost, done, process = Cost(), threading.Event(), psutil.Process(pid)
    older = set(psutil.pids())  # `children()` would read every process of the machine at each look

    def usage() -> tuple[list[psutil.Process], float]:
        family = [process, *(psutil.Process(one) for one in psutil.pids() if one not in older and _parent(one) == pid)]
        return family, sum(sum(one.cpu_times()[:4]) for one in family)

    def watch(before: float, deadline: float) -> None:
        while True:
            ended = done.wait(0.05)
            with suppress(psutil.NoSuchProcess):
                family, seconds = usage()
                cost.seconds = max(cost.seconds, seconds - before)
                cost.megabytes = max(cost.megabytes, sum(one.memory_info().rss for one in family) / 1e6)
                late = cost.seconds > MAX_PROCESSOR_SECONDS or time.monotonic() > deadline
                if late or cost.megabytes > MAX_MEGABYTES:
                    cost.killed = True
                    for one in family:
                        one.kill()
            if ended:
                return

    watcher = threading.Thread(target=watch, args=(usage()[1], time.monotonic() + MAX_CLOCK_SECONDS))
    watcher.start()
    try:
        yield cost
    finally:
        done.set()
        watcher.join()


def _parent(pid: int) -> int | None:
    with suppress(psutil.Error):
        return psutil.Process(pid).ppid()
    return None


class Site:
    """A catalogue of one record, and its server, which also keeps the engine running for the commands."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(("NEO4J_", "OPUSGRAPH_"))}
        self._environment = inherited | {"OPUSGRAPH_DATA": str(folder / "data"), "OPUSGRAPH_OCR": "off"}
        self._serve()

    def fill(self) -> None:
        (record := self._folder / "one.mrk").write_text(requests.RECORD)
        (page := self._folder / "page.png").write_bytes(files.WIDE_PAGE)
        for arguments in (["load", record], ["attach", "1", page], ["token", "create", "Ann", "--role", "editor"]):
            done = subprocess.run([*_COMMAND, *arguments], env=self._environment, capture_output=True, check=True)
        self._token = done.stdout.decode().strip()
        self._held = requests.prepared(self._graphql)

    def close(self) -> None:
        self._server.terminate()
        self._server.wait()

    def run(self, case: files.Case) -> tuple[Cost, str, str]:
        path = case.write(self._folder)
        command = [*_COMMAND, case.command, *(["1"] if case.command == "attach" else []), path.name]
        pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
        with subprocess.Popen(command, env=self._environment, cwd=self._folder, text=True, **pipes) as process:
            with capped(process.pid) as cost:
                said = process.stderr.read()
            refused = process.wait() in (1, 2) and "Traceback" not in said
        path.unlink()
        return cost, f"exit {process.returncode}", " ".join(said.split()) if refused else ""

    def ask(self, case: requests.Case) -> tuple[Cost, str, str]:
        request = case.make(case.limit.value).about(self._held)
        with capped(self._server.pid) as cost:
            status, text = self._send(request)
        if cost.killed:
            self._server.wait()
            self._serve()
        return cost, f"HTTP {status}", requests.message_in(text) if status < 500 else ""

    def _graphql(self, query: str, **variables: str) -> object:
        _, answer = self._send(requests.graphql(query, **variables))
        return next(iter(json.loads(answer)["data"].values()))

    def _serve(self) -> None:
        log = self._folder / "server.log"
        with log.open("w") as output:
            self._server = subprocess.Popen([*_COMMAND, "serve", "--port", "0"], env=self._environment, stderr=output)
        while not (address := re.search(r"http://127\.0\.0\.1:(\d+)", log.read_text())):
            if self._server.poll() is not None:
                sys.exit(log.read_text())
            time.sleep(0.2)
        self._port = int(address[1])

    def _send(self, request: requests.Request) -> tuple[int, str]:
        headers = {"Authorization": f"Bearer {self._token}", "Content-Type": "application/json"} | request.headers
        with closing(http.client.HTTPConnection("127.0.0.1", self._port)) as connection:
            with suppress(ConnectionError):  # a server may answer before it has read everything
                connection.request(request.method, request.path, request.body, headers)
            try:
                response = connection.getresponse()
                return response.status, response.read().decode(errors="replace")
            except ConnectionError:
                return 0, ""


def main(words: list[str]) -> int:
    cases = [case for case in (*files.CASES, *requests.CASES) if not words or any(word in case.name for word in words)]
    if not cases:
        sys.exit(f"No case has {' or '.join(words)} in its name.")
    failures = 0
    with tempfile.TemporaryDirectory() as folder, closing(Site(Path(folder))) as site:
        site.fill()
        print("| Past the limit of | Processor s | Peak MB | Status | Message |\n|", " --- |" * 5, sep="")
        for case in cases:
            cost, status, said = site.run(case) if isinstance(case, files.Case) else site.ask(case)
            verdict = "KILLED " if cost.killed else "" if case.limit.is_given_in(said) else "FAILED "
            failures += bool(verdict)
            print(
                f"| {case.name} | {cost.seconds:.2f} | {cost.megabytes:.0f} | {verdict}{status} | {said[:240]} |",
                flush=True,
            )
    print(f"{len(cases) - failures} of {len(cases)} were refused clearly and within the caps.")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
