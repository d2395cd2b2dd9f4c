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

# The edition of some features is drawn at random whenever they change, so it differs even if the file is made anew.
# The features of files are slow to take again, so the script also brings an older store up to date.
_VERSION = 2
_TABLES = f"""
PRAGMA journal_mode = WAL;
CREATE TABLE IF NOT EXISTS position (epoch TEXT, sequence INTEGER);
CREATE TABLE IF NOT EXISTS files (media TEXT PRIMARY KEY, key TEXT, kind TEXT, name TEXT, file BLOB, new INTEGER);
CREATE INDEX IF NOT EXISTS files_by_key ON files (key);
CREATE TABLE IF NOT EXISTS features (
    serial INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT, key TEXT, failure TEXT, data BLOB, UNIQUE (name, key)
);
CREATE INDEX IF NOT EXISTS features_by_key ON features (key);
CREATE TABLE IF NOT EXISTS incipits (work TEXT PRIMARY KEY, digest TEXT) WITHOUT ROWID;
INSERT OR IGNORE INTO incipits SELECT key, '' FROM features WHERE key > 'w';
CREATE TABLE IF NOT EXISTS editions (name TEXT PRIMARY KEY, edition INTEGER);
INSERT OR IGNORE INTO editions SELECT name, random() FROM features GROUP BY name;
CREATE TRIGGER IF NOT EXISTS added AFTER INSERT ON features
BEGIN INSERT INTO editions VALUES (new.name, random()) ON CONFLICT DO UPDATE SET edition = random(); END;
CREATE TRIGGER IF NOT EXISTS removed AFTER DELETE ON features
BEGIN UPDATE editions SET edition = random() WHERE name = old.name; END;
PRAGMA user_version = {_VERSION};
"""
_AMONG = "IN (SELECT value FROM json_each(?))"
_WAIT_SECONDS = 60

Position = tuple[str, int]


class Held(NamedTuple):
    name: str
    file: StoredFile


class Incipits(NamedTuple):
    digest: str  # of what they were made from
    features: dict[str, bytes]


class FeatureStore:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._run = connection.execute
        self._connection = connection

    def position(self) -> Position | None:
        return self._run("SELECT epoch, sequence FROM position").fetchone()

    def set_position(self, position: Position) -> None:
        """After what the changes brought is put. If that is cut short it is done again, to the same effect."""
        with self._connection:
            self._run("DELETE FROM position")
            self._run("INSERT INTO position VALUES (?, ?)", position)

    def put_files(self, files: Mapping[str, Held | None]) -> None:
        """None is for a medium without a file."""
        with self._connection:
            if sum(self._put_file(media, held) for media, held in files.items()):
                self._run("DELETE FROM features WHERE key < 'w' AND key NOT IN (SELECT key FROM files)")

    def put_incipits(self, works: Mapping[str, Incipits | None]) -> None:
        """They are kept as features of their works. None is for a work that has none."""
        with self._connection:
            for work, incipits in works.items():
                self._put_incipits(work, incipits)

    def digests(self, works: Iterable[str]) -> dict[str, str]:
        return dict(self._run(f"SELECT work, digest FROM incipits WHERE work {_AMONG}", _json(works)))

    def works_between(self, after: str, until: str | None) -> list[str]:
        rows = self._run("SELECT work FROM incipits WHERE work > ? AND work <= ?", (after, until or "x"))
        return [work for (work,) in rows]

    def media(self) -> list[str]:
        return [media for (media,) in self._run("SELECT media FROM files")]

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
            "AND NOT EXISTS (SELECT * FROM features WHERE features.name = ? AND features.key = files.key) "
            "GROUP BY key ORDER BY min(rowid)",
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

    def edition(self, names: Collection[str]) -> tuple[tuple[str, int], ...]:
        return tuple(self._run(f"SELECT name, edition FROM editions WHERE name {_AMONG} ORDER BY 1", _json(names)))

    def features(self, names: Collection[str]) -> dict[str, bytes]:
        text = f"SELECT key, data FROM features WHERE name {_AMONG} AND length(data) > 0 ORDER BY key"
        return dict(self._run(text, _json(names)))

    def failures(self) -> list[tuple[str, str, str]]:
        """The id and name of each file that could not be indexed, with the cause."""
        text = "SELECT DISTINCT media, files.name, failure FROM files CROSS JOIN features USING (key)"
        return self._run(f"{text} WHERE failure NOT NULL ORDER BY 2, 1").fetchall()

    def forget_failures(self) -> None:
        with self._connection:
            self._run("DELETE FROM features WHERE failure NOT NULL")

    def new_media(self) -> list[str]:
        return [media for (media,) in self._run("SELECT media FROM files WHERE new")]

    def mark_read(self, media: Iterable[str]) -> None:
        with self._connection:
            self._run(f"UPDATE files SET new = 0 WHERE media {_AMONG}", _json(media))

    def _put_file(self, media: str, held: Held | None) -> bool:
        """Whether it had another file."""
        gone = self._run("DELETE FROM files WHERE media = ? AND key IS NOT ?", (media, held and held.file.checksum))
        if held:
            row = (media, held.file.checksum, held.file.kind, held.name, msgspec.json.encode(held.file))
            self._run("INSERT INTO files VALUES (?, ?, ?, ?, ?, 1) ON CONFLICT DO UPDATE SET name = excluded.name", row)
        return gone.rowcount > 0

    def _put_incipits(self, work: str, incipits: Incipits | None) -> None:
        """Features that come out as they were are left, and with them the edition."""
        old = dict(self._run("SELECT name, data FROM features WHERE key = ?", (work,)))
        new = incipits.features if incipits else {}
        for name in old.keys() - new.keys():
            self._run("DELETE FROM features WHERE name = ? AND key = ?", (name, work))
        for name, data in new.items() - old.items():
            self._run("INSERT OR REPLACE INTO features (name, key, data) VALUES (?, ?, ?)", (name, work, data))
        if incipits:
            self._run("INSERT OR REPLACE INTO incipits VALUES (?, ?)", (work, incipits.digest))
        else:
            self._run("DELETE FROM incipits WHERE work = ?", (work,))


@contextmanager
def open_feature_store(folder: Path) -> Iterator[FeatureStore]:
    """Opened anew for each use, so that any thread may use it and the folder may be deleted at any time."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(folder / "index-1.sqlite", timeout=_WAIT_SECONDS)) as connection:
            if connection.execute("PRAGMA user_version").fetchone()[0] < _VERSION:
                with FileLock(folder / "creating.lock"):
                    connection.executescript(_TABLES)
            connection.execute("PRAGMA synchronous = NORMAL")  # a power cut may lose the last writes, in order
            yield FeatureStore(connection)
    except (sqlite3.Error, OSError) as error:
        passing = isinstance(error, OSError) or "disk is full" in str(error) or "I/O error" in str(error)
        advice = "" if passing else f" Deleting {folder} rebuilds it."
        raise Unavailable(f"The music index cannot be used: {error}.{advice}") from error


def _json(values: Iterable[str]) -> tuple[str]:
    return (msgspec.json.encode(list(values)).decode(),)
