"""The content index on disk: one SQLite file with the catalogue's files and the features of each."""

import sqlite3
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

import msgspec
from filelock import FileLock

from ..schema.errors import Unavailable
from ..schema.files import StoredFile
from .extractors import Extractor

# Serials rise from a random start, so a count and the highest one tell whether some features have changed,
# even if the file was made anew.
_TABLES = """
PRAGMA journal_mode = WAL;
CREATE TABLE IF NOT EXISTS position (epoch TEXT, sequence INTEGER);
CREATE TABLE IF NOT EXISTS files (media TEXT PRIMARY KEY, key TEXT, kind TEXT, name TEXT, file BLOB, new INTEGER);
CREATE INDEX IF NOT EXISTS files_by_key ON files (key);
CREATE TABLE IF NOT EXISTS features (
    serial INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT, key TEXT, failure TEXT, data BLOB, UNIQUE (name, key)
);
INSERT INTO sqlite_sequence SELECT 'features', abs(random() >> 8) WHERE NOT EXISTS (SELECT * FROM sqlite_sequence);
PRAGMA user_version = 1;
"""
_AMONG = "IN (SELECT value FROM json_each(?))"
_WAIT_SECONDS = 60

Position = tuple[str, int]


class Held(NamedTuple):
    name: str
    file: StoredFile


class Shelf:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._run = connection.execute
        self._connection = connection

    def position(self) -> Position | None:
        return self._run("SELECT epoch, sequence FROM position").fetchone()

    def move(
        self, position: Position, files: Mapping[str, Held | None], incipits: Mapping[str, Mapping[str, bytes]]
    ) -> None:
        """All or nothing. None is for a file that is gone. Incipits are kept as features of their works, by name."""
        with self._connection:
            self._run("DELETE FROM position")
            self._run("INSERT INTO position VALUES (?, ?)", position)
            for media, held in files.items():
                self._put_file(media, held)
            for row in ((name, work, data) for work, some in incipits.items() for name, data in some.items()):
                self._run("DELETE FROM features WHERE name = ? AND key = ? AND data IS NOT ?", row)
                if row[2]:
                    self._run("INSERT OR IGNORE INTO features (name, key, data) VALUES (?, ?, ?)", row)
            if files:
                self._run("DELETE FROM features WHERE key NOT LIKE 'w%' AND key NOT IN (SELECT key FROM files)")

    def media(self) -> list[str]:
        return [media for (media,) in self._run("SELECT media FROM files")]

    def works(self) -> list[str]:
        return [key for (key,) in self._run("SELECT DISTINCT key FROM features WHERE key LIKE 'w%'")]

    def media_of(self, keys: Iterable[str]) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for key, media in self._run(f"SELECT key, media FROM files WHERE key {_AMONG} ORDER BY media", _json(keys)):
            found.setdefault(key, []).append(media)
        return found

    def keys_of(self, media: Iterable[str]) -> set[str]:
        return {key for (key,) in self._run(f"SELECT key FROM files WHERE media {_AMONG}", _json(media))}

    def waiting(self, extractor: Extractor) -> list[Held]:
        rows = self._run(
            f"SELECT name, file FROM files WHERE kind {_AMONG} "
            "AND key NOT IN (SELECT key FROM features WHERE name = ?) GROUP BY key ORDER BY min(rowid)",
            (*_json(extractor.kinds), extractor.name),
        )
        return [Held(name, msgspec.json.decode(file, type=StoredFile)) for name, file in rows]

    def put(self, name: str, key: str, data: bytes | None, failure: str | None = None) -> None:
        """Nothing is kept for a file that was removed while it was read."""
        with self._connection:
            self._run(
                "INSERT OR REPLACE INTO features (name, key, failure, data) "
                "SELECT ?, key, ?, ? FROM files WHERE key = ? LIMIT 1",
                (name, failure, data, key),
            )

    def get(self, name: str, key: str) -> bytes | None:
        row = self._run("SELECT data FROM features WHERE name = ? AND key = ?", (name, key)).fetchone()
        return row and row[0]

    def edition(self, names: Collection[str]) -> tuple[int, int]:
        return self._run(f"SELECT count(*), max(serial) FROM features WHERE name {_AMONG}", _json(names)).fetchone()

    def features(self, names: Collection[str]) -> dict[str, bytes]:
        text = f"SELECT key, data FROM features WHERE name {_AMONG} AND length(data) > 0 ORDER BY key"
        return dict(self._run(text, _json(names)))

    def failures(self) -> list[tuple[str, str, str]]:
        """The id and name of each file that could not be indexed, with the cause."""
        text = "SELECT DISTINCT media, files.name, failure FROM features JOIN files USING (key) WHERE failure NOT NULL"
        return self._run(f"{text} ORDER BY 2, 1").fetchall()

    def forget_failures(self) -> None:
        with self._connection:
            self._run("DELETE FROM features WHERE failure NOT NULL")

    def new_media(self) -> list[str]:
        return [media for (media,) in self._run("SELECT media FROM files WHERE new")]

    def settle(self, media: Iterable[str]) -> None:
        with self._connection:
            self._run(f"UPDATE files SET new = 0 WHERE media {_AMONG}", _json(media))

    def _put_file(self, media: str, held: Held | None) -> None:
        self._run("DELETE FROM files WHERE media = ? AND key IS NOT ?", (media, held and held.file.checksum))
        if held:
            row = (media, held.file.checksum, held.file.kind, held.name, msgspec.json.encode(held.file))
            self._run("INSERT INTO files VALUES (?, ?, ?, ?, ?, 1) ON CONFLICT DO UPDATE SET name = excluded.name", row)


@contextmanager
def open_shelf(folder: Path) -> Iterator[Shelf]:
    """Opened anew for each use, so that any thread may use it and the folder may be deleted at any time."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(folder / "index-1.sqlite", timeout=_WAIT_SECONDS)) as connection:
            if not connection.execute("PRAGMA user_version").fetchone()[0]:
                with FileLock(folder / "creating.lock"):
                    connection.executescript(_TABLES)
            yield Shelf(connection)
    except sqlite3.Error as error:
        raise Unavailable(f"The music index cannot be used: {error}. Deleting {folder} rebuilds it.") from error


def _json(values: Iterable[str]) -> tuple[str]:
    return (msgspec.json.encode(list(values)).decode(),)
