"""The authority index: every loaded name record, on disk, found by any form of its name."""

import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import msgspec
from msgspec.structs import replace

from ...music.text import fold, unique
from ...schema.ids import digest
from ..comparing import sound_key
from .database import FOLDER, connected, writing
from .filing import WHOLE, filings
from .records import AuthorityRecord

_TABLES = """
    CREATE TABLE records (id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, record BLOB NOT NULL);
    CREATE TABLE forms (
        block TEXT, given TEXT, record INTEGER, form INTEGER, initials TEXT, born INTEGER, died INTEGER,
        musical INTEGER, PRIMARY KEY (block, given, record, form)
    ) WITHOUT ROWID;
    CREATE TABLE surnames (block TEXT PRIMARY KEY, sound TEXT, records INTEGER) WITHOUT ROWID;
    CREATE INDEX surnames_by_sound ON surnames (sound);
    CREATE TABLE identities (heading TEXT, record INTEGER, PRIMARY KEY (heading, record)) WITHOUT ROWID;
    CREATE TABLE totals (records INTEGER, annotated INTEGER, musical INTEGER);
    INSERT INTO totals VALUES (0, 0, 0)
"""
_COUNT_SURNAME = """
    INSERT INTO surnames VALUES (?, ?, ?) ON CONFLICT (block) DO UPDATE SET records = records + excluded.records
"""
_CACHE_KIB = 128_000
_WITHDRAWN_AT_ONCE = 20_000
_decode = msgspec.json.Decoder(AuthorityRecord).decode


@dataclass(slots=True)
class Tally:
    created: int = 0
    updated: int = 0
    unchanged: int = 0


class AuthorityIndex:
    def __init__(self, database: sqlite3.Connection) -> None:
        self.database = database

    def totals(self) -> tuple[int, int, int]:
        """How many records there are, how many have notes, and how many have musical ones."""
        return self.database.execute("SELECT * FROM totals").fetchone()

    def is_empty(self) -> bool:
        return not self.totals()[0]

    def find(self, key: str) -> AuthorityRecord | None:
        """By its key. A URI is found with http or https."""
        rest = key.partition("://")[2]
        keys = [key, f"http://{rest}", f"https://{rest}"] if rest else [key]
        return next((stored[1] for one in keys if (stored := self._stored(one))), None)

    def by_ids(self, ids: Iterable[int]) -> dict[int, AuthorityRecord]:
        query = "SELECT id, record FROM records WHERE id IN (SELECT value FROM json_each(?))"
        return {id: _decode(record) for id, record in self.database.execute(query, [as_json(set(ids))])}

    def claiming(self, heading: str) -> list[AuthorityRecord]:
        """The records that give this heading as another identity of their person."""
        query = "SELECT records.record FROM identities JOIN records ON id = identities.record WHERE heading = ?"
        return [_decode(row[0]) for row in self.database.execute(query, [fold(heading)])]

    def put(self, records: Sequence[AuthorityRecord], outline: bool = False, dry_run: bool = False) -> Tally:
        """An `outline` gives little more than headings, and so erases nothing that a fuller record said."""
        tally, batch = Tally(), _Batch(self.database)
        self.database.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")
        with writing(self.database):
            for record in records:
                record, stored = self._place_of(record)
                if stored and outline:
                    record = _filled_in(record, stored[1])
                if stored and (stored[1] == record or "" < record.revised < stored[1].revised):
                    tally.unchanged += 1
                    continue
                tally.updated += bool(stored)
                tally.created += not stored
                if not dry_run:
                    batch.replace(stored, record)
            batch.finish()
        return tally

    def withdraw(self, keys: Iterable[str], source: str = "") -> int:
        """Returns how many of the records were there. A control number means something only in its source."""
        batch = _Batch(self.database)
        with writing(self.database):
            found = [stored for key in set(keys) if (stored := self._stored(key))]
            found = [stored for stored in found if "://" in stored[1].key or stored[1].source == source]
            for stored in found:
                batch.replace(stored, None)
            batch.finish()
        return len(found)

    def withdraw_source(self, source: str, keys: Iterable[str] | None = None) -> int:
        """Takes out what came from a source, or some of it, and returns how many records that was."""
        own = iter(self.keys_from(source, keys))
        return sum(self.withdraw(some, source) for some in iter(lambda: list(islice(own, _WITHDRAWN_AT_ONCE)), []))

    def keys_from(self, source: str, among: Iterable[str] | None = None) -> list[str]:
        query = "SELECT key FROM records WHERE coalesce(json_extract(CAST(record AS TEXT), '$.source'), '') = ?"
        if among is None:
            return [row[0] for row in self.database.execute(query, [source])]
        query += " AND key IN (SELECT value FROM json_each(?))"
        return [row[0] for row in self.database.execute(query, [source, as_json(among)])]

    def key_of(self, record: AuthorityRecord) -> str:
        """The key under which it is, or would be, kept."""
        return self._place_of(record)[0].key

    def _stored(self, key: str) -> tuple[int, AuthorityRecord] | None:
        row = self.database.execute("SELECT id, record FROM records WHERE key = ?", [key]).fetchone()
        return row and (row[0], _decode(row[1]))

    def _place_of(self, record: AuthorityRecord) -> tuple[AuthorityRecord, tuple[int, AuthorityRecord] | None]:
        """Control numbers collide. A record for someone else is kept beside the first, under a longer key."""
        stored = self._stored(record.key)
        if stored is None or "://" in record.key or _is_version_of(record, stored[1]):
            return record, stored
        record = replace(record, key=f"{record.key}-{digest(record.source, fold(record.heading))[:6]}")
        return record, self._stored(record.key)


class _Batch:
    """The changes of one transaction. Forms are written in order of key, which spares a large file its seeks."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self._forms: dict[int, list[tuple[object, ...]]] = {}
        self._surnames: Counter[str] = Counter()
        self._totals = [0, 0, 0]

    def replace(self, stored: tuple[int, AuthorityRecord] | None, new: AuthorityRecord | None) -> None:
        if stored:
            id, old = stored
            rows = self._count(id, old, -1)
            self._forms.pop(id, None)
            self._database.executemany("DELETE FROM identities WHERE heading = ? AND record = ?", _identities(id, old))
            self._database.execute("DELETE FROM records WHERE id = ?", [id])
            delete = "DELETE FROM forms WHERE block = ? AND given = ? AND record = ?"
            self._database.executemany(delete, [row[:3] for row in rows])
        if new:
            insert = "INSERT INTO records (key, record) VALUES (?, ?)"
            id = self._database.execute(insert, [new.key, msgspec.json.encode(new)]).lastrowid or 0
            self._forms[id] = self._count(id, new, 1)
            if new.other_identities:
                self._database.executemany("INSERT INTO identities VALUES (?, ?)", _identities(id, new))

    def finish(self) -> None:
        forms = sorted((row for rows in self._forms.values() for row in rows), key=lambda row: row[:2])
        self._database.executemany("INSERT INTO forms VALUES (?, ?, ?, ?, ?, ?, ?, ?)", forms)
        surnames = sorted((block, sound_key(block), count) for block, count in self._surnames.items() if count)
        self._database.executemany(_COUNT_SURNAME, surnames)
        add = "UPDATE totals SET records = records + ?, annotated = annotated + ?, musical = musical + ?"
        self._database.execute(add, self._totals)

    def _count(self, id: int, record: AuthorityRecord, change: int) -> list[tuple[object, ...]]:
        """Adds the record to the counts, or takes it from them, and gives its rows of `forms`."""
        filed, life, musical = filings(record), record.life, bool(record.musical_terms)
        for block in {one.block for one in filed if not one.block.startswith(WHOLE)}:
            self._surnames[block] += change
        for column, counts in enumerate((True, record.musical_terms is not None, musical)):
            self._totals[column] += change * counts
        return [
            (block, given, id, form, initials(given), life.born, life.died, musical) for block, given, form in filed
        ]


@contextmanager
def open_index(data: Path, create: bool = False) -> Iterator[AuthorityIndex]:
    with connected(data / FOLDER / "names.sqlite", _TABLES, create) as database:
        yield AuthorityIndex(database)


def find_record(data: Path, key: str) -> AuthorityRecord | None:
    with open_index(data) as index:
        return index.find(key)


def initials(given: str) -> str:
    return "".join(word[0] for word in given.split())


def as_json(values: Iterable[object]) -> str:
    """For `json_each`, which takes a list of any length as one parameter."""
    return msgspec.json.encode(list(values)).decode()


def _identities(id: int, record: AuthorityRecord) -> set[tuple[str, int]]:
    return {(fold(heading), id) for heading in record.other_identities}


def _is_version_of(new: AuthorityRecord, old: AuthorityRecord) -> bool:
    same_source = old.source in ("", new.source)  # an authority file need not name one
    return same_source and any({a.block for a in filings(new)} & {b.block for b in filings(old)})


def _filled_in(outline: AuthorityRecord, old: AuthorityRecord) -> AuthorityRecord:
    same = outline.heading == old.heading
    return replace(
        old,
        heading=outline.heading,
        identity=old.identity if same else "",
        variants=unique([*old.variants, *outline.variants]),
        see_also=outline.see_also or old.see_also,
        musical_terms=old.musical_terms if outline.musical_terms is None else outline.musical_terms,
    )
