"""The outlines that are about to be indexed. They wait in SQLite, so that a build's memory is bounded."""

import sqlite3
from collections.abc import Iterable, Iterator
from pathlib import Path

import msgspec

from . import outlines
from .outlines import Outline, WorkOutline

# Nothing here outlives the process, so nothing is synced.
_TABLES = """
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
PRAGMA locking_mode = EXCLUSIVE;
PRAGMA cache_size = -12000;
CREATE TABLE nodes (id TEXT UNIQUE, outline BLOB, created TEXT, hidden INTEGER, derived INTEGER, links TEXT);
"""
_PUT = """
INSERT INTO nodes VALUES (?, ?, ?, ?, ?, CAST(? AS TEXT)) ON CONFLICT DO UPDATE
SET outline = excluded.outline, hidden = excluded.hidden, derived = excluded.derived, links = excluded.links
"""
_SEAL = """
CREATE TABLE links (target TEXT, kind TEXT, node INTEGER, PRIMARY KEY (target, kind, node)) WITHOUT ROWID;
INSERT OR IGNORE INTO links
SELECT value, substr(nodes.id, 1, 1), nodes.rowid FROM nodes, json_each(links) WHERE value NOT NULL ORDER BY 1, 2, 3;
CREATE INDEX by_age ON nodes (created);
"""
_OLDEST_FIRST = "SELECT outline FROM nodes WHERE outline NOT NULL ORDER BY created, rowid"
_NEWEST_FIRST = "SELECT outline FROM nodes WHERE outline NOT NULL ORDER BY created DESC, rowid DESC"
_REFERRERS = "SELECT outline FROM links JOIN nodes ON nodes.rowid = node WHERE target = ? AND kind = ?"
_DERIVED_ORIGINS = "SELECT DISTINCT id FROM nodes CROSS JOIN links ON target = id AND kind = 'w' WHERE derived"
_AT_ONCE = 2_000
_as_json = msgspec.json.Encoder().encode


class OutlineQueue:
    def __init__(self, path: Path | None = None, sealed: bool = False) -> None:
        """Without a path it stays in memory. One that another process has `sealed` is only read."""
        self.path = path
        if path and sealed:
            self._connection = sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)
        else:
            self._connection = sqlite3.connect(path or ":memory:", check_same_thread=False)
            self._connection.executescript(_TABLES)
        self._run = self._connection.execute

    def close(self) -> None:
        self._connection.close()

    def __len__(self) -> int:
        return self._run("SELECT coalesce(max(rowid), 0) FROM nodes").fetchone()[0]

    def __contains__(self, id: str) -> bool:
        return self._run("SELECT 1 FROM nodes WHERE id = ?", (id,)).fetchone() is not None

    def put(self, nodes: Iterable[tuple[str, Outline | None]]) -> None:
        """None is for a node that is gone. The last word on a node counts."""
        with self._connection:
            self._connection.executemany(_PUT, (_row(id, outline) for id, outline in nodes))

    def seal(self) -> None:
        """Nothing can be put after this, and nothing be read by its links or its age before."""
        self._connection.executescript(_SEAL)

    def get(self, id: str) -> Outline | None:
        row = self._run("SELECT outline FROM nodes WHERE id = ?", (id,)).fetchone()
        return outlines.decode(row[0]) if row and row[0] else None

    def ids(self) -> Iterator[str]:
        return (id for (id,) in self._run("SELECT id FROM nodes"))

    def batches(self) -> Iterator[list[Outline]]:
        """Oldest first. Nodes that were made together mostly draw on one another, and so find each other cached."""
        rows = self._run(_OLDEST_FIRST)
        while batch := rows.fetchmany(_AT_ONCE):
            yield [outlines.decode(packed) for (packed,) in batch]

    def batches_from_the_end(self) -> Iterator[tuple[int, list[Outline]]]:
        """The same batches, each with its number."""
        count, rows = self._run("SELECT count(outline) FROM nodes").fetchone()[0], self._run(_NEWEST_FIRST)
        for start in reversed(range(0, count, _AT_ONCE)):
            batch = rows.fetchmany(min(_AT_ONCE, count - start))
            yield start // _AT_ONCE, [outlines.decode(packed) for (packed,) in reversed(batch)]

    def referrers(self, prefix: str, id: str) -> Iterator[Outline]:
        return (outlines.decode(packed) for (packed,) in self._run(_REFERRERS, (id, prefix)))

    def has_hidden(self) -> bool:
        return self._run("SELECT 1 FROM nodes WHERE hidden").fetchone() is not None

    def derived_origins(self) -> list[str]:
        """The works that have a source, and a part or derivative. Every cycle passes through one."""
        return [id for (id,) in self._run(_DERIVED_ORIGINS)]


def _row(id: str, outline: Outline | None) -> tuple[object, ...]:
    if outline is None:
        return id, None, "", 0, 0, "[]"
    derived = isinstance(outline, WorkOutline) and len(outline.sources)
    return id, outlines.encode(outline), outline.created, int(outline.hidden), int(derived), _as_json(outline.links())
