"""What the runs under faults share: an installation driven through its commands, and a table of findings.

It is on the embedded engine, or on the Neo4j that .ci/with-neo4j starts, which it empties.
"""

import os
import random
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import httpx
import psutil

from harness.catalogue import write_catalogue
from opusgraph.graph.database.driver import Connection
from opusgraph.graph.database.embedded_engine import EmbeddedEngine
from opusgraph.graph.database.ownership import SHAPES, delete_own_nodes
from opusgraph.schema.settings import BoltAddress, Settings

PATIENCE_SECONDS = 600
_AUTHORITIES_PER_LOAD = 20
_COMMAND = (sys.executable, "-P", "-m", "opusgraph")
_SETTINGS = {
    "OPUSGRAPH_OCR": "off",
    "OPUSGRAPH_RATE_LIMIT": "off",
    "OPUSGRAPH_SPARQL_ROWS": "1000000",
    "OPUSGRAPH_SPARQL_SECONDS": str(PATIENCE_SECONDS),
}

Finished = subprocess.CompletedProcess[str]


class Rig:
    def __init__(self, scratch: Path, data: Path) -> None:
        self.scratch = scratch
        self.settings = Settings(data=data, neo4j=_test_neo4j(), ocr=False)
        self.server: psutil.Popen | None = None
        self.log = scratch / "server.log"
        with socket.create_server(("127.0.0.1", 0)) as free:
            self._port = free.getsockname()[1]
        self.address = f"http://127.0.0.1:{self._port}"
        inherited = {name: text for name, text in os.environ.items() if not name.startswith(("NEO4J_", "OPUSGRAPH_"))}
        self.environment = inherited | _SETTINGS | {"OPUSGRAPH_DATA": str(data)}
        if neo4j := self.settings.neo4j:
            self.environment |= {"NEO4J_URI": neo4j.uri, "NEO4J_PASSWORD": neo4j.password or ""}
            _empty(neo4j)

    @property
    def engine_name(self) -> str:
        return "Neo4j" if self.settings.neo4j else "the embedded engine"

    def start(self, *arguments: object) -> psutil.Popen:
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return psutil.Popen([*_COMMAND, *map(str, arguments)], env=self.environment, text=True, **pipes)

    def start_connected(self, *arguments: object) -> psutil.Popen:
        """Returns once the command has reached the database, since a kill before that proves nothing."""
        command = self.start(*arguments)

        def is_connected() -> bool:
            return any(one.status == psutil.CONN_ESTABLISHED for one in command.net_connections("tcp"))

        with suppress(psutil.Error):
            wait_for(lambda: command.poll() is not None or is_connected())
        return command

    def run(self, *arguments: object) -> Finished:
        return finish(self.start(*arguments))

    def must_run(self, *arguments: object) -> str:
        if (result := self.run(*arguments)).returncode:
            sys.exit(f"`opusgraph {arguments[0]}` failed: {result.stderr}")
        return result.stdout.strip()

    def serve(self) -> None:
        """Always on the same port, so that clients find a server that was started again."""
        with self.log.open("a") as log:
            command = [*_COMMAND, "serve", "--port", str(self._port)]
            self.server = server = psutil.Popen(command, env=self.environment, stdout=log, stderr=log)
        if not wait_for(lambda: server.poll() is not None or self.is_healthy()) or server.poll() is not None:
            sys.exit(f"The server did not start: {self.log.read_text()[-2000:]}")

    def is_healthy(self) -> bool:
        with suppress(httpx.TransportError):
            return httpx.get(f"{self.address}/health", trust_env=False, verify=False, timeout=60).status_code == 200
        return False

    def tracebacks(self) -> list[str]:
        """The last line of each in the server's log."""
        blocks = self.log.read_text().split("Traceback (most recent call last)")[1:]
        return [next((line for line in one.splitlines()[1:] if line[:1].strip()), one[-300:]) for one in blocks]

    def engine(self) -> psutil.Process | None:
        if not self.settings.neo4j:
            return EmbeddedEngine(self.settings.data).process()
        with suppress(psutil.Error, ValueError):
            return psutil.Process(int((_neo4j_home() / "pid").read_text()))
        return None

    def kill_engine(self) -> None:
        if engine := self.engine():
            engine.kill()
            wait_for(lambda: not is_alive(engine))

    @contextmanager
    def engine_down(self) -> Iterator[None]:
        """Killed, and kept from starting. The embedded engine is so by a folder in the place of its log."""
        obstacle = _neo4j_home() / "hold" if self.settings.neo4j else self.settings.data / "engine" / "engine.log"
        obstacle.unlink(missing_ok=True)
        obstacle.mkdir()
        try:
            self.kill_engine()
            yield
        finally:
            obstacle.rmdir()

    def records(self, number: int, count: int) -> list[Path]:
        """The files of one load: `count` generated records, then some authority records and some with incipits."""
        main, more = self.scratch / f"{number}.mrc", self.scratch / f"{number}.mrk"
        write_catalogue(main, count, first=number * count)
        chance = random.Random(number)
        more.write_text("".join(_name_and_tune(f"{number}-{n}", chance) for n in range(_AUTHORITIES_PER_LOAD)))
        return [main, more]

    def control_numbers(self, number: int, count: int) -> list[str]:
        """Of all that `records` gives."""
        more = (f"{kind}-{number}-{n}" for kind in ("name", "tune") for n in range(_AUTHORITIES_PER_LOAD))
        return [*(f"made-up-{n}" for n in range(number * count, (number + 1) * count)), *more]

    def close(self) -> None:
        if self.server and self.server.poll() is None:
            self.server.terminate()
            self.server.wait()
        if not self.settings.neo4j:
            self.kill_engine()


@contextmanager
def installation(data: Path | None = None) -> Iterator[Rig]:
    with tempfile.TemporaryDirectory(prefix="opusgraph-") as scratch:
        rig = Rig(Path(scratch), data or Path(scratch, "data"))
        try:
            yield rig
        finally:
            rig.close()


class Table:
    """Each row is printed as it comes. It passes if nothing is wrong."""

    def __init__(self, title: str) -> None:
        self.failures = 0
        print(title, flush=True)

    def row(self, what: str, seen: str, wrong: Sequence[str] = ()) -> None:
        self.failures += bool(wrong)
        print(f"{'FAIL' if wrong else 'ok':<5} {what:<44} {seen}", flush=True)
        for fault in list(dict.fromkeys(wrong))[:5]:
            print(f"        {fault[:400]}", flush=True)

    def exit_code(self) -> int:
        print(f"{self.failures} failed." if self.failures else "All passed.")
        return 1 if self.failures else 0


def finish(process: psutil.Popen) -> Finished:
    out, err = process.communicate(timeout=PATIENCE_SECONDS)
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)


def wait_for(condition: Callable[[], object], seconds: float = PATIENCE_SECONDS) -> bool:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.1)
    return True


def is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def workers_of(process: psutil.Process) -> list[psutil.Process]:
    """Its descendants but the engine, which is meant to outlive it."""
    found = []
    with suppress(psutil.Error):
        for child in process.children(recursive=True):
            with suppress(psutil.Error):
                found += [child] if child.name() != "java" else []
    return found


def _test_neo4j() -> BoltAddress | None:
    if uri := os.environ.get("OPUSGRAPH_TEST_NEO4J_URI"):
        routed = uri.replace("bolt://", "neo4j://")
        return BoltAddress(routed, password=os.environ["OPUSGRAPH_TEST_NEO4J_PASSWORD"])
    return None


def _neo4j_home() -> Path:
    if home := os.environ.get("OPUSGRAPH_TEST_NEO4J_HOME"):
        return Path(home)
    sys.exit("This run watches and stops Neo4j, so it needs the one that .ci/with-neo4j starts.")


def _empty(neo4j: BoltAddress) -> None:
    connection = Connection(lambda: neo4j)
    for label in SHAPES:
        while connection.transact(partial(delete_own_nodes, label=label, limit=10_000)):
            pass
    connection.close()


def made_up_word(chance: random.Random) -> str:
    return "".join(chance.choice("bdfgklmnprstvz") + chance.choice("aeiou") for _ in range(7))


def _name_and_tune(number: str, chance: random.Random) -> str:
    name = f"=100  1\\$a{made_up_word(chance).title()}, Anna,$d1800-1870"
    tune = "".join(chance.choices("CDEFGAB", k=12))
    return (
        f"=LDR  00000nz\\\\a2200000n\\\\4500\n=001  name-{number}\n{name}\n\n"
        f"=LDR  00000ncm\\a2200000\\i\\4500\n=001  tune-{number}\n=031  \\\\$a1$b1$c1$gG-2$p'4{tune}$2pe\n"
        f"{name}\n=245  10$a{made_up_word(chance).title()}\n\n"
    )
