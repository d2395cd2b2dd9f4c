"""`kill -9` at random moments of loads, matching, bulk changes, migration and compaction. Exits 1 on a fault.

python benchmarks/measure.py kills [--kills 200] [--records 100] [--seed 1]
"""

import argparse
import random
import sqlite3
import sys
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import psutil
from harness.agreement import Audit
from harness.clients import Failed, Ledger, busy, editors
from harness.rig import Rig, Table, finish, installation, is_alive, made_up_word, wait_for, workers_of

from opusgraph.cypher import statement
from opusgraph.graph.queues.unmatched_blocks import read_unmatched
from opusgraph.graph.store import open_store
from opusgraph.schema.entities import Work
from opusgraph.schema.provenance import Record

from .rewriting import Rewriting

# Of every 20 kills: what is going on, and who is killed.
BESIDE_CLIENTS = {
    ("a load", "loader"): 5,
    ("a load", "server"): 2,
    ("a load", "engine"): 2,
    ("matching", "loader"): 4,
    ("matching", "engine"): 1,
    ("a bulk change", "server"): 2,
    ("a bulk change", "engine"): 2,
}
ALONE = {("migration", "command"): 1, ("compaction", "command"): 1}
CLIENTS = 4
_PAUSE_SECONDS = 0.3
_ORPHAN_SECONDS = 20
_MATCHING_SECONDS = 0.4  # after a load's last batch
_WORKS_IN_BULK = 100
_BUT_SPARQL = ("acknowledged writes", "check", "text index", "authority index", "music index", "OAI-PMH index")
_INDEXES_EVERY = 20  # kills. A fault stays until it is found.
_IN_BULK = """mutation ($ids: [ID!]!, $genre: String!) {
    updateWorks(ids: $ids, input: { genres: [$genre] }) { problem { message } }
}"""

Outcome = tuple[str, list[str]]  # what happened, and the faults


class Trial:
    def __init__(self, rig: Rig, records: int, seed: int) -> None:
        self.ledger = Ledger()
        self._rig, self._records, self._chance = rig, records, random.Random(seed)
        self._loads = 0  # that were begun
        self._unfinished: list[int] = []
        rig.serve()
        self._clients = editors(rig, self.ledger, CLIENTS, seed)
        self.audit = Audit(rig, self.ledger, self._clients[0])
        self._load_seconds = self._bulk_seconds = 0.0
        self._in_bulk: list[str] = []
        self._genres: list[str] = []  # the last that was acknowledged, then any in doubt

    def warm_up(self) -> list[str]:
        """A load into the empty catalogue, then a load and a bulk change beside the clients, to time them."""
        faults = self._outcome(self._start_load(), "nobody")
        with open_store(self._rig.settings) as store, store.read() as reader:
            self._in_bulk = [work.id for work in reader.page(Work, "", _WORKS_IN_BULK)]
        self._change_in_bulk()
        self._clients[0].try_everything()
        with busy(self._clients, _PAUSE_SECONDS):
            loader, began = self._start_load(), time.monotonic()
            faults += self._outcome(loader, "nobody")
            self._load_seconds, began = time.monotonic() - began, time.monotonic()
            self._change_in_bulk()
            self._bulk_seconds = time.monotonic() - began
        return faults + self._complaints("nobody")

    def kill(self, during: str, victim: str) -> Outcome:
        strikes = {"a load": self._in_a_load, "matching": self._in_matching, "a bulk change": self._in_a_bulk_change}
        writes = self.ledger.writes
        with busy(self._clients, _PAUSE_SECONDS):
            seen, faults = strikes[during](victim)
            wait_for(self._rig.is_healthy)
        seen += f"; {self.ledger.writes - writes:3} writes, {len(self.ledger.failed):3} failed requests"
        return seen, faults + self._complaints(victim)

    def finish_loading(self) -> list[str]:
        return self._outcome(self._start_load(), "nobody")

    def _in_a_load(self, victim: str) -> Outcome:
        """If the load is over before the moment to strike, there is another, and the next aim is lower."""
        while True:
            loader, began = self._start_load(), time.monotonic()
            with suppress(psutil.TimeoutExpired):
                loader.wait(self._chance.random() * self._load_seconds)
                self._load_seconds = time.monotonic() - began
                self.ledger.wrong += self._outcome(loader, "nobody")
                continue
            moment, faults = time.monotonic() - began, self._kill(victim, loader)
            faults += self._outcome(loader, victim)
            return f"{moment:4.1f} s in; the load exited {loader.returncode:2}", faults

    def _in_matching(self, victim: str) -> Outcome:
        """The clients' writes make a load match its blocks again once its records are written."""
        with open_store(self._rig.settings) as store:

            def is_written() -> bool:
                with store.read() as reader:
                    return bool(reader.find(Record, "identity", [Record.identity_of(last)]))

            def is_matching() -> bool:
                with store.read() as reader:
                    return loader.poll() is None and bool(read_unmatched(reader))

            while True:
                loader = self._start_load()
                last = self._rig.control_numbers(self._loads - 1, self._records)[self._records - 1]
                wait_for(lambda: loader.poll() is not None or is_written())  # noqa: B023
                time.sleep(self._chance.random() * _MATCHING_SECONDS)
                if is_matching():
                    break
                self.ledger.wrong += self._outcome(loader, "nobody")
        faults = self._kill(victim, loader) + self._outcome(loader, victim)
        return f"with blocks queued; the load exited {loader.returncode:2}", faults

    def _in_a_bulk_change(self, victim: str) -> Outcome:
        """One follows another until the kill. All the works must then have one genre, the last or the one in doubt."""
        has_struck = False

        def change() -> None:
            with suppress(Failed):
                while not has_struck:
                    self._change_in_bulk()

        with ThreadPoolExecutor(1) as editor:
            changing = editor.submit(change)
            time.sleep(self._chance.random() * 2 * self._bulk_seconds)
            has_struck, asked = True, self._genres[-1]
            faults = self._kill(victim, None)
            changing.result()
        with open_store(self._rig.settings) as store, store.read() as reader:
            found = Counter(getattr(work, "genres", ()) for work in reader.follow_several(self._in_bulk).values())
        if found not in [Counter({(genre,): len(self._in_bulk)}) for genre in self._genres]:
            faults.append(f"the works have {dict(found)}, and should all have one of {self._genres}")
        return f"the change in hand was {'' if (asked,) in found else 'not '}made", faults

    def _change_in_bulk(self) -> None:
        self._genres.append(genre := made_up_word(self._chance))
        if problem := self._clients[0].ask(_IN_BULK, ids=self._in_bulk, genre=genre)["problem"]:
            sys.exit(f"A bulk change was refused: {problem['message']}")
        self._genres = [genre]

    def _start_load(self) -> psutil.Popen:
        """Of new records, and of all that were cut short."""
        self._unfinished.append(self._loads)
        self._loads += 1
        files = (path for number in self._unfinished for path in self._rig.records(number, self._records))
        return self._rig.start_connected("load", *files)

    def _kill(self, victim: str, loader: psutil.Popen | None) -> list[str]:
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
        if victim == "server":
            self._rig.serve()
        return faults

    def _outcome(self, loader: psutil.Popen, victim: str) -> list[str]:
        """A load may stop with its engine, if it says so plainly."""
        result = finish(loader)
        if result.returncode == 0:
            while self._unfinished:
                self.ledger.loaded += self._rig.control_numbers(self._unfinished.pop(), self._records)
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


def kill_beside_clients(turns: list[tuple[str, str]], records: int, seed: int) -> int:
    with installation() as rig:
        table = Table(f"{len(turns)} kills beside {CLIENTS} clients on {rig.engine_name}, seed {seed}")
        trial = Trial(rig, records, seed)
        table.row("two loads without a kill", "", trial.warm_up())
        for number, (during, victim) in enumerate(turns, 1):
            seen, faults = trial.kill(during, victim)
            faults += trial.audit.faults(*_BUT_SPARQL[: 1 if number % _INDEXES_EVERY else None])
            table.row(f"kill {number}: the {victim}, in {during}", seen, faults)
        faults, ledger = trial.finish_loading() + trial.audit.faults(), trial.ledger
        table.row("at the end", f"{ledger.writes:,} writes and {len(ledger.loaded):,} records acknowledged", faults)
        table.row("tracebacks in the server's log", str(len(rig.tracebacks())), rig.tracebacks())
        damage(rig, ledger)
        for name in trial.audit.checks:
            found = trial.audit.faults(name)
            table.row(f"planted damage: {name}", found[0][:90] if found else "", [] if found else ["it was not found"])
        return table.exit_code()


def kill_alone(turns: list[tuple[str, str]], seed: int) -> int:
    with installation() as rig:
        if rig.settings.neo4j or not turns:
            return 0
        table, rewriting = Table(f"{len(turns)} kills of a command that runs alone"), Rewriting(rig, seed)
        strikes: dict[str, Callable[[], Outcome]] = {
            "compaction": rewriting.kill_compaction,
            "migration": rewriting.kill_migration,
        }
        for number, (during, _) in enumerate(sorted(turns, reverse=True), 1):
            table.row(f"kill {number}: in {during}", *strikes[during]())
        table.row("a compaction without a kill", "", rewriting.finish())
        return table.exit_code()


def main(kills: int, records: int, seed: int) -> int:
    chance, shares = random.Random(seed), list(Counter(BESIDE_CLIENTS | ALONE).elements())
    turns = [turn for _ in range(0, kills, len(shares)) for turn in chance.sample(shares, len(shares))][:kills]
    beside, alone = ([turn for turn in turns if turn in some] for some in (BESIDE_CLIENTS, ALONE))
    return max(kill_alone(alone, seed), kill_beside_clients(beside, records, seed))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--records", type=int, default=100, help="in each load")
    parser.add_argument("--seed", type=int, default=1)
    sys.exit(main(**vars(parser.parse_args())))
