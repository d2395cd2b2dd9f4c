"""`kill -9` of the loader, the server or the engine at random moments, while all three write. Exits 1 on a fault.

python benchmarks/measure.py kills [--kills 30] [--records 500] [--seed 1]
"""

import argparse
import random
import sqlite3
import sys
import time
from contextlib import closing, suppress

import psutil
from harness.agreement import Audit
from harness.clients import Ledger, busy, editors
from harness.rig import Rig, Table, finish, installation, is_alive, wait_for, workers_of

from opusgraph.cypher import statement
from opusgraph.graph.store import open_store

VICTIMS = ("loader", "server", "engine")
CLIENTS = 4
_PAUSE_SECONDS = 0.1
_ORPHAN_SECONDS = 20
_AFTER_EACH_KILL = ("acknowledged writes", "check", "text index", "authority index", "music index", "OAI-PMH index")
_ALL_EVERY = 5  # kills. SPARQL is the slowest to compare.


class Trial:
    def __init__(self, rig: Rig, records: int, seed: int) -> None:
        self.ledger = Ledger()
        self._rig, self._records, self._chance = rig, records, random.Random(seed)
        self._loads = 0
        rig.serve()
        self._clients = editors(rig, self.ledger, CLIENTS, seed)
        self.audit = Audit(rig, self.ledger, self._clients[0])
        self._load_seconds = 0.0

    def warm_up(self) -> list[str]:
        """A load into the empty catalogue, then one beside the clients, which tells how long a load takes."""
        faults = self._outcome(self._start_load(), "nobody")
        self._clients[0].try_everything()
        with busy(self._clients, _PAUSE_SECONDS):
            loader, began = self._start_load(), time.monotonic()
            faults += self._outcome(loader, "nobody")
            self._load_seconds = time.monotonic() - began
        return faults + self._complaints("nobody")

    def kill(self, victim: str) -> tuple[str, list[str]]:
        """What happened, and the faults. A load that was cut short is run again in the next round."""
        writes = self.ledger.writes
        with busy(self._clients, _PAUSE_SECONDS):
            loader, began = self._strike_during_a_load()
            moment, faults = time.monotonic() - began, self._kill(victim, loader)
            if victim == "server":
                self._rig.serve()
            faults += self._outcome(loader, victim)
            wait_for(self._rig.is_healthy)
        seen = f"{moment:4.1f} s into a load, which exited {loader.returncode:2}; "
        seen += f"{self.ledger.writes - writes:3} writes, {len(self.ledger.failed):3} failed requests"
        return seen, faults + self._complaints(victim)

    def finish_loading(self) -> list[str]:
        return self._outcome(self._start_load(), "nobody")

    def _strike_during_a_load(self) -> tuple[psutil.Popen, float]:
        """Returns at the moment to strike. If the load is over by then, there is another, and the next aim is lower."""
        while True:
            loader, began = self._start_load(), time.monotonic()
            try:
                loader.wait(self._chance.random() * self._load_seconds)
            except psutil.TimeoutExpired:
                return loader, began
            self._load_seconds = time.monotonic() - began
            self.ledger.wrong += self._outcome(loader, "nobody")

    def _start_load(self) -> psutil.Popen:
        """Returns once it has reached the database, since a kill before that proves nothing."""
        loader = self._rig.start("load", *self._rig.records(self._loads, self._records))
        with suppress(psutil.Error):
            wait_for(lambda: loader.poll() is not None or loader.net_connections("tcp"))
        return loader

    def _kill(self, victim: str, loader: psutil.Popen) -> list[str]:
        process = {"loader": loader, "server": self._rig.server, "engine": self._rig.engine()}[victim]
        if process is None:
            return [f"there was no {victim} to kill"]
        workers = workers_of(process)
        process.kill()
        wait_for(lambda: not any(map(is_alive, [process, *workers])), _ORPHAN_SECONDS)
        orphans = list(filter(is_alive, workers))
        faults = [f"an orphan runs on: {' '.join(orphan.cmdline())}" for orphan in orphans]
        for orphan in orphans:
            orphan.kill()
        return faults

    def _outcome(self, loader: psutil.Popen, victim: str) -> list[str]:
        """A load may stop with its engine, if it says so plainly."""
        result = finish(loader)
        if result.returncode == 0:
            self.ledger.loaded += self._rig.control_numbers(self._loads, self._records)
            self._loads += 1
        allowed = (0, {"loader": -9, "engine": 2}.get(victim))
        is_sound = result.returncode in allowed and "Traceback" not in result.stderr
        return [] if is_sound else [f"the loader exited {result.returncode}: {result.stderr[-300:]}"]

    def _complaints(self, victim: str) -> list[str]:
        """Requests may go unanswered when the server is killed, and be refused when the engine is."""
        excuse = {"server": "no answer", "engine": ""}.get(victim)
        faults = [*self.ledger.wrong, *(one for one in self.ledger.failed if excuse is None or excuse not in one)]
        faults += (one for one in self.ledger.failed if victim == "engine" and "no answer" in one)
        self.ledger.wrong.clear()
        self.ledger.failed.clear()
        return faults


def damage(rig: Rig, ledger: Ledger) -> None:
    """One fault for each check to find. A title that changes behind the log's back reaches no index."""
    with open_store(rig.settings) as store:
        with store.read() as reader:
            text = statement("read_properties", Label="Work", property="id")
            change = [work | {"title": "Tampered"} for work in reader.runner.collected(text, values=ledger.works[-1:])]
        store.connection.transact(lambda runner: runner.rows(statement("update_nodes", Label="Work"), rows=change))
    deletions = {
        "authorities/names.sqlite": "DELETE FROM records WHERE id = (SELECT min(id) FROM records)",
        "content/index-1.sqlite": "DELETE FROM features WHERE key = (SELECT max(key) FROM features)",
        "oai/items.sqlite": "DELETE FROM items WHERE id = (SELECT min(id) FROM items)",
    }
    for path, deletion in deletions.items():
        with closing(sqlite3.connect(rig.settings.data / path)) as database, database:
            database.execute(deletion)


def main(kills: int, records: int, seed: int) -> int:
    victims = [VICTIMS[number % len(VICTIMS)] for number in range(kills)]
    random.Random(seed).shuffle(victims)
    with installation() as rig:
        table = Table(f"{kills} kills on {rig.engine_name}, seed {seed}")
        trial = Trial(rig, records, seed)
        table.row("two loads without a kill", "", trial.warm_up())
        for number, victim in enumerate(victims, 1):
            seen, faults = trial.kill(victim)
            checks = _AFTER_EACH_KILL if number % _ALL_EVERY else ()
            table.row(f"kill {number}: the {victim}", seen, faults + trial.audit.faults(*checks))
        faults, ledger = trial.finish_loading() + trial.audit.faults(), trial.ledger
        table.row("at the end", f"{ledger.writes:,} writes and {len(ledger.loaded):,} records acknowledged", faults)
        table.row("tracebacks in the server's log", str(len(rig.tracebacks())), rig.tracebacks())
        damage(rig, ledger)
        for name in trial.audit.checks:
            found = trial.audit.faults(name)
            table.row(f"planted damage: {name}", found[0][:90] if found else "", [] if found else ["it was not found"])
        return table.exit_code()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--kills", type=int, default=30)
    parser.add_argument("--records", type=int, default=500, help="in each load")
    parser.add_argument("--seed", type=int, default=1)
    sys.exit(main(**vars(parser.parse_args())))
