"""The SQLite files in the data folder's `authorities`. They are not projections: nothing could rebuild them."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from filelock import FileLock

from ..schema.errors import OpusgraphError

FOLDER = "authorities"
_FORMAT = 1
_WAIT_SECONDS = 120


@contextmanager
def connected(path: Path, tables: str, create: bool) -> Iterator[sqlite3.Connection]:
    """Without `create`, a file that is not there reads as empty and leaves no trace."""
    try:
        if create and not path.exists():
            _create(path, tables)
        exists = path.exists()
        with closing(sqlite3.connect(path if exists else ":memory:", _WAIT_SECONDS, isolation_level=None)) as database:
            if not exists:
                database.executescript(tables)
            elif database.execute("PRAGMA user_version").fetchone()[0] > _FORMAT:
                raise OpusgraphError(f"{path} was written by a newer opusgraph. Upgrade to read it.")
            yield database
    except sqlite3.DatabaseError as error:
        raise OpusgraphError(f"{path} cannot be used: {error}.") from error


@contextmanager
def writing(database: sqlite3.Connection) -> Iterator[None]:
    """One transaction. Other writers wait for it, and readers do not."""
    database.execute("BEGIN IMMEDIATE")
    with database:
        yield


def _create(path: Path, tables: str) -> None:
    """Under another name, so that no process ever sees the file without its tables."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(path.parent.parent / f"{FOLDER}.lock"):
        if path.exists():
            return
        fresh = path.with_suffix(".new")
        fresh.unlink(missing_ok=True)
        with closing(sqlite3.connect(fresh)) as database:
            database.executescript(f"{tables}; PRAGMA user_version = {_FORMAT}; PRAGMA journal_mode = WAL")
        fresh.replace(path)
