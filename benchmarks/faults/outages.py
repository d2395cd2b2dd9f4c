"""A full disk, and the database down and back, under one server that is never restarted. Exits 1 on a fault.

python benchmarks/measure.py outages [disk] [load] [limit] [down] [--records 2000]

It needs Linux: the data folder is a small tmpfs in a mount namespace of its own, which ends with the run.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from harness.agreement import Audit
from harness.clients import Failed, Ledger, Wrong, busy, editors
from harness.rig import Rig, Table, installation, is_alive, wait_for

from opusgraph.graph.database.embedded_engine import RESERVE_BYTES

DISK_BYTES = 2**30
QUICK_SECONDS = 10  # within which a request must be refused
_INSIDE = "OUTAGES_HAVE_A_NAMESPACE"
_NO_ROOM = r"No space left|disk.* is full"
_NO_DATABASE = r"database|data folder"
_GOOD_COPY = b"the last good copy"


class Outages:
    def __init__(self, rig: Rig, disk: Path, records: int, table: Table) -> None:
        self._rig, self._disk, self._records, self._table = rig, disk, records, table
        self._ledger, self._loads = Ledger(), 0
        rig.serve()
        self._load()
        self._clients = editors(rig, self._ledger, 4)
        self._client = self._clients[0]
        self._client.try_everything()
        self._audit = Audit(rig, self._ledger, self._client)

    def disk(self) -> None:
        """The data folder's disk is full to the last byte, and each index has changes to catch up on."""
        client, embedded = self._client, not self._rig.settings.neo4j
        for name in ("dump.ttl", "backup.tar"):
            (self._disk / name).write_bytes(_GOOD_COPY)
        client.create()
        with self._filled():
            for action in (client.read_own, client.read_list, client.read_page):
                self._request("full disk", action, None)
            self._request("full disk", client.create, _NO_ROOM if embedded else None)
            self._request("full disk", client.upload, f"^507 .*({_NO_ROOM})")
            self._command("full disk: export", "export", "-o", self._disk / "dump.ttl")
            self._command("full disk: backup", "backup", self._disk / "backup.tar")
            kept = [path.read_bytes() == _GOOD_COPY for path in self._disk.glob("*.t*")] == [True, True]
            self._table.row("full disk: earlier copies are kept", "", [] if kept else ["one was overwritten"])
            elsewhere = self._rig.run("backup", self._rig.scratch / "backup.tar")
            self._table.row("full disk: backup to another disk", "", [elsewhere.stderr] * bool(elsewhere.returncode))
        for action in (client.search, client.search_melody, client.oai, client.sparql):
            with self._filled():  # anew, since an index that fails may give back room
                self._request("full disk", action, _NO_ROOM + "|disk I/O error", may_succeed=True)
        self._recovered("room again")

    def load(self) -> None:
        """The disk fills during a load, and the embedded engine then dies with no room to start."""
        embedded = not self._rig.settings.neo4j
        with self._filled(leaving=RESERVE_BYTES + 2**20 if embedded else 0):
            self._command("filling disk: load", "load", *self._rig.records(self._loads, self._records))
        with self._filled():
            self._command("full disk: reindex", "reindex")
            if embedded:
                self._rig.kill_engine()
                self._request("full disk, engine killed", self._client.read_own, _NO_ROOM)
        self._load()
        self._recovered("room again, and loaded again")

    def limit(self) -> None:
        """While clients write, the engine's own writes begin to fail, as under a quota that nothing foretells."""
        engine = self._rig.engine()
        assert engine
        with busy(self._clients):
            time.sleep(2)
            engine.rlimit(psutil.RLIMIT_FSIZE, (0, psutil.RLIM_INFINITY))
            wait_for(lambda: self._ledger.failed, QUICK_SECONDS)
            time.sleep(2)
        failed = self._ledger.failed
        unclear = [one for one in failed if not re.search(_NO_DATABASE, one)] if failed else ["no request failed"]
        self._table.row("engine cannot write", failed[0][:110] if failed else "", unclear)
        with suppress(psutil.NoSuchProcess):
            engine.rlimit(psutil.RLIMIT_FSIZE, (psutil.RLIM_INFINITY, psutil.RLIM_INFINITY))
        if self._rig.settings.neo4j:  # it stops a database that cannot write, until it is restarted
            self._rig.kill_engine()
        self._recovered("engine can write again")
        if not self._rig.settings.neo4j and (engine := self._rig.engine()):
            engine.terminate()  # a clean stop must not discard the log of what never reached the pages
            wait_for(lambda: not is_alive(engine))
            self._recovered("and after its clean restart")

    def down(self) -> None:
        client = self._client
        with self._rig.engine_down():
            for action in (client.read_own, client.create, client.read_page, client.search, client.sparql, client.oai):
                self._request("database down", action, _NO_DATABASE)
            self._table.row("database down: /health is not 200", "", ["it is"] * self._rig.is_healthy())
            self._command("database down: export", "export", "-o", self._disk / "dump.ttl", cause=_NO_DATABASE)
        self._recovered("database back")

    def _load(self) -> None:
        self._rig.must_run("load", *self._rig.records(self._loads, self._records))
        self._ledger.loaded += self._rig.control_numbers(self._loads, self._records)
        self._loads += 1

    @contextmanager
    def _filled(self, leaving: int = 0) -> Iterator[None]:
        with tempfile.TemporaryFile(dir=self._disk, buffering=0) as filler:
            os.posix_fallocate(filler.fileno(), 0, shutil.disk_usage(self._disk).free - leaving)
            yield

    def _request(self, when: str, action: Callable[[], object], cause: str | None, may_succeed: bool = False) -> None:
        """It must be refused quickly with `cause`, or succeed if that is None."""
        began = time.monotonic()
        try:
            action()
            seen, faults = "answered", ["it was not refused"] if cause and not may_succeed else []
        except (Failed, Wrong) as failure:
            seen, seconds = str(failure), time.monotonic() - began
            is_clear = cause and isinstance(failure, Failed) and re.search(cause, seen)
            faults = [seen] * (not is_clear) + [f"it took {seconds:.0f} s"] * (seconds > QUICK_SECONDS)
        self._table.row(f"{when}: {action.__name__.replace('_', ' ')}", seen[:110], faults)

    def _command(self, what: str, *arguments: object, cause: str = _NO_ROOM) -> None:
        result = self._rig.run(*arguments)
        last = result.stderr.strip().rpartition("\n")[2]
        is_clear = result.returncode == 2 and "Traceback" not in result.stderr and re.search(cause, last)
        self._table.row(what, last[:110], [] if is_clear else [f"exit {result.returncode}: {result.stderr[-350:]}"])

    def _recovered(self, what: str) -> None:
        began = time.monotonic()
        faults = [] if wait_for(self._rig.is_healthy, 180) else ["/health never answered 200"]
        seen = f"healthy after {time.monotonic() - began:.1f} s"
        self._ledger.failed.clear()
        self._client.try_everything()
        faults += [*self._ledger.failed, *self._ledger.wrong, *self._audit.faults()]
        self._ledger.wrong.clear()
        self._table.row(f"{what}: all works, nothing is lost", seen, faults)


PARTS = {part.__name__: part for part in (Outages.disk, Outages.load, Outages.limit, Outages.down)}


def main(parts: list[str], records: int) -> int:
    if not os.environ.get(_INSIDE):
        unshare = ["unshare", "--user", "--map-root-user", "--mount", *sys.orig_argv]
        return subprocess.run(unshare, env=os.environ | {_INSIDE: "1"}).returncode
    with _small_disk() as disk, installation(disk / "data") as rig:
        table = Table(f"Outages on {rig.engine_name}, {records:,} records")
        outages = Outages(rig, disk, records, table)
        for part in parts or PARTS:
            PARTS[part](outages)
        table.row("tracebacks in the server's log", str(len(rig.tracebacks())), rig.tracebacks())
        return table.exit_code()


@contextmanager
def _small_disk() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="disk-") as folder:
        subprocess.run(["mount", "-t", "tmpfs", "-o", f"size={DISK_BYTES}", "tmpfs", folder], check=True)
        try:
            yield Path(folder)
        finally:
            subprocess.run(["umount", "--lazy", folder], check=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}. Default: all")
    parser.add_argument("--records", type=int, default=2_000, help="in each load")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - PARTS.keys():
        parser.error(f"there is no part {unknown.pop()}")
    sys.exit(main(arguments.parts, arguments.records))
