"""The nodes that matching reads, in SQLite, with the blocks that each lies in."""

import sqlite3
import threading
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, Literal

import msgspec

from ...graph.database.codec import E
from ...schema.entities import Contributor, Entity, Work
from ...schema.suggestions import Suggestion
from .block_keys import creator_of, name_block, title_block

# As in `Blocks`. The `guests` of a block of `headings` are the works with its key that have a creator.
BlockKind = Literal["names", "creators", "headings", "guests"]

_COLUMNS = {"id": "id", "identity": "identity", "node": "one", "subject": "one", "target": "other"}
TABLES = """
CREATE TABLE IF NOT EXISTS position (epoch TEXT, sequence INTEGER);
CREATE TABLE IF NOT EXISTS nodes (id TEXT PRIMARY KEY, identity TEXT, one TEXT, other TEXT, node BLOB);
CREATE INDEX IF NOT EXISTS by_identity ON nodes (identity);
CREATE INDEX IF NOT EXISTS by_one ON nodes (one) WHERE one IS NOT NULL;
CREATE INDEX IF NOT EXISTS by_other ON nodes (other) WHERE other IS NOT NULL;
CREATE TABLE IF NOT EXISTS members (kind TEXT, key TEXT, id TEXT, PRIMARY KEY (kind, key, id)) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS by_member ON members (id);
"""
WAIT_SECONDS = 3_600  # another load may be building it
TEMPORARY = ""  # SQLite's name for a file that it deletes on closing


class ProfileTables:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self._threads = threading.RLock()

    def find(self, kind: type[E], property: str, values: Iterable[str]) -> list[E]:
        text = f"""SELECT node FROM json_each(?) CROSS JOIN nodes ON nodes.{_COLUMNS[property]} = value
            WHERE substr(nodes.id, 1, 1) = ?"""
        rows = self._rows(text, _listed(values), kind.PREFIX)
        return [_decoder(kind).decode(node) for (node,) in rows]

    def in_blocks(self, kind: BlockKind, keys: Iterable[str]) -> dict[str, list[Any]]:
        """The nodes with a claim in each of these blocks, in order of id. An empty block is left out."""
        text = """SELECT members.key, node FROM json_each(?)
            CROSS JOIN members ON kind = ? AND members.key = value CROSS JOIN nodes ON nodes.id = members.id"""
        found, decoder = dict[str, list[Any]](), _decoder(Contributor if kind == "names" else Work)
        for key, node in self._rows(text, _listed(keys), kind):
            found.setdefault(key, []).append(decoder.decode(node))
        return found

    def existing(self, ids: Iterable[str]) -> set[str]:
        return {
            id
            for (id,) in self._rows(
                "SELECT nodes.id FROM json_each(?) CROSS JOIN nodes ON nodes.id = value", _listed(ids)
            )
        }

    def state_of(self, kind: BlockKind, key: str) -> int:
        """It differs once a node of this block has changed, or an alias or a suggestion that concerns one."""
        text = """SELECT nodes.node FROM members
            CROSS JOIN nodes ON nodes.id = members.id OR nodes.one = members.id OR nodes.other = members.id
            WHERE members.key = ? AND kind IN (?, ?)"""
        return hash(frozenset(self._rows(text, key, kind, "guests" if kind == "headings" else kind)))

    def keys(self, kind: BlockKind) -> list[str]:
        return [key for (key,) in self._rows("SELECT DISTINCT key FROM members WHERE kind = ?", kind)]

    def works_crediting(self, contributors: Collection[str]) -> Iterable[Work]:
        """As their first creator."""
        return (work for works in self.in_blocks("creators", contributors).values() for work in works)

    def every_work(self) -> Iterator[Work]:
        rows = self._database.execute("SELECT node FROM nodes WHERE substr(id, 1, 1) = ?", [Work.PREFIX])
        return (_decoder(Work).decode(node) for (node,) in rows)

    def _forget(self, ids: Sequence[str]) -> None:
        for table in ("nodes", "members"):
            self._database.execute(f"DELETE FROM {table} WHERE id IN (SELECT value FROM json_each(?))", [_listed(ids)])

    def _add(self, nodes: Collection[Any]) -> None:
        encode = msgspec.json.Encoder().encode
        rows = ((node.id, node.identity, *_ends(node), encode(node)) for node in nodes)
        self._database.executemany("INSERT OR REPLACE INTO nodes VALUES (?, ?, ?, ?, ?)", rows)
        members = ((*block, node.id) for node in nodes for block in blocks_of(node))
        self._database.executemany("INSERT OR IGNORE INTO members VALUES (?, ?, ?)", members)

    def _rows(self, text: str, *values: str) -> list[Any]:
        with self._threads:
            return self._database.execute(text, values).fetchall()


def blocks_of(node: Entity) -> set[tuple[BlockKind, str]]:
    if isinstance(node, Contributor):
        return {("names", key) for backed in node.claims if (key := name_block(backed.claim))}
    found = set[tuple[BlockKind, str]]()
    for backed in node.claims if isinstance(node, Work) else ():
        if creator := creator_of(backed.claim):
            found.add(("creators", creator))
        if key := title_block(backed.claim):
            found.add(("guests" if creator else "headings", key))
    return found


def with_tables(path: Path | str) -> sqlite3.Connection:
    database = sqlite3.connect(path, WAIT_SECONDS, isolation_level=None, check_same_thread=False)
    try:
        database.executescript(f"PRAGMA synchronous = NORMAL; PRAGMA cache_size = -32000; {TABLES}")
    except sqlite3.Error:
        database.close()
        raise
    return database


def _ends(node: Entity) -> tuple[str | None, str | None]:
    return (node.subject, node.target) if isinstance(node, Suggestion) else (getattr(node, "node", None), None)


def _listed(values: Iterable[str]) -> str:
    return msgspec.json.encode(list(dict.fromkeys(values))).decode()


@cache
def _decoder(kind: Any) -> msgspec.json.Decoder[Any]:
    return msgspec.json.Decoder(kind)
