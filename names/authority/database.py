"""The SQLite files in the data folder's `authorities`. They are not projections: nothing could rebuild them.

Servers on several machines share them, so they keep a rollback journal. A write-ahead log needs shared memory.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from ...schema.errors import OpusgraphError, needing_room

FOLDER = "authorities"
_FORMAT = 1
_WAIT_SECONDS = 120


@contextmanager
def connected(path: Path, tables: str, create: bool) -> Iterator[sqlite3.Connection]:
    """Without `create`, a file that is not there reads as empty and leaves no trace."""
    try:
        if create and not path.exists():
            with needing_room(str(path)):
                _create(path, tables)
        exists = path.exists()
        with closing(sqlite3.connect(path if exists else ":memory:", _WAIT_SECONDS, isolation_level=None)) as database:
            if not exists:
                database.executescript(tables)
            elif database.execute("PRAGMA user_version").fetchone()[0] > _FORMAT:
                raise OpusgraphError(f"{path} was written by a newer opusgraph. Upgrade to read it.")
            elif create:
                _leave_wal_mode(database)
            yield database
    except sqlite3.DatabaseError as error:
        raise OpusgraphError(f"{path} cannot be used: {error}.") from error


@contextmanager
def writing(database: sqlite3.Connection) -> Iterator[None]:
    """One transaction. Other writers wait for it, and readers only while it is put on disk."""
    database.execute("BEGIN IMMEDIATE")
    with database:
        yield


def _leave_wal_mode(database: sqlite3.Connection) -> None:
    """Earlier releases set it. If another process has the file open, this is left for the next writer."""
    if database.execute("PRAGMA journal_mode").fetchone()[0] == "wal":
        database.execute("PRAGMA busy_timeout = 0")
        with suppress(sqlite3.OperationalError):
            database.execute("PRAGMA journal_mode = DELETE")
        database.execute(f"PRAGMA busy_timeout = {_WAIT_SECONDS * 1000}")


def _create(path: Path, tables: str) -> None:
    """Under another name, so that no process ever sees the file without its tables."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(path.parent.parent / f"{FOLDER}.lock"):
        if path.exists():
            return
        fresh = path.with_suffix(".new")
        fresh.unlink(missing_ok=True)
        with closing(sqlite3.connect(fresh)) as database:
            database.executescript(f"{tables}; PRAGMA user_version = {_FORMAT}")
        fresh.replace(path)
