"""Kills of the commands that rewrite a whole catalogue: a migration and a compaction, on the embedded engine."""

import random
import shutil
import sys
import time
from contextlib import closing, suppress
from pathlib import Path

import psutil
from harness.rig import Rig, finish, is_alive, wait_for
from speed.editing import faults, triples

from opusgraph.graph.database.driver import Connection
from opusgraph.graph.database.embedded_engine import EmbeddedEngine
from opusgraph.graph.read.reader import Reader
from opusgraph.graph.store import open_store

sys.path.append(str(Path(__file__).resolve().parents[2] / "tests"))
from support.releases import RELEASES, broken_edits, write_with_release

_RECORDS = 300


class Rewriting:
    """The catalogue is one that the latest release wrote and edited. Its dump must always be what it was."""

    def __init__(self, rig: Rig, seed: int) -> None:
        self._rig, self._chance = rig, random.Random(seed)
        self._released = rig.scratch / "released"
        written = write_with_release(max(RELEASES), rig.records(0, _RECORDS), rig.environment, rig.scratch / "release")
        self._edits = written["edits"]
        shutil.copytree(rig.settings.data, self._released)
        engine = EmbeddedEngine(rig.settings.data)
        engine.join()
        began = time.monotonic()
        with open_store(rig.settings, engine=engine) as store:
            self._migration_seconds, self._dump = time.monotonic() - began, triples(store)
        began = time.monotonic()
        rig.must_run("compact")
        self._compaction_seconds = time.monotonic() - began

    def kill_migration(self) -> tuple[str, list[str]]:
        shutil.rmtree(self._rig.settings.data)
        shutil.copytree(self._released, self._rig.settings.data)
        seen = self._kill(self._rig.start_connected("check"), self._migration_seconds)
        engine = EmbeddedEngine(self._rig.settings.data)
        with closing(Connection(engine.join)) as connection, connection.session() as runner:
            format, _ = Reader(runner).state() or (0, 0)
        return f"{seen}, at format {format}", self._faults(engine)

    def kill_compaction(self) -> tuple[str, list[str]]:
        seen = self._kill(self._rig.start("compact"), self._compaction_seconds)
        return seen, self._faults(EmbeddedEngine(self._rig.settings.data))

    def finish(self) -> list[str]:
        """It also clears away what the killed ones left."""
        self._rig.must_run("compact")
        return self._faults(EmbeddedEngine(self._rig.settings.data))

    def _kill(self, command: psutil.Popen, within: float) -> str:
        time.sleep(moment := self._chance.random() * within)
        engines = []
        with suppress(psutil.Error):
            engines = command.children() if self._chance.random() < 0.5 else []
        for process in (command, *engines):
            with suppress(psutil.Error):
                process.kill()
        wait_for(lambda: not any(map(is_alive, engines)))
        return f"{moment:4.1f} s in, with {len(engines)} engines; it exited {finish(command).returncode:2}"

    def _faults(self, engine: EmbeddedEngine) -> list[str]:
        with open_store(self._rig.settings, engine=engine) as store:
            lost = [f"an edit is lost: {one}" for one in broken_edits(store, self._edits)]
            return [*lost, *faults(store), *["the dump differs"] * (triples(store) != self._dump)]
