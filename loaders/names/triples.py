"""Picking a few predicates out of N-Triples. The name file has over a billion lines, and few of them matter."""

import re
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from typing import NamedTuple, Protocol

Description = Mapping[str, list[str]]

_OBJECT = re.compile(r'(?:<([^<>\s]*)>|(_:\S+?)|"((?>[^"\\]++|\\.)*+)"(?:@[\w-]+|\^\^<[^<>]*>)?)\s*\.\s*(?:#.*)?')
_ESCAPE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|U(00(?:0[0-9A-Fa-f]|10)[0-9A-Fa-f]{4})|(.))")
_ESCAPED = {"t": "\t", "n": "\n", "r": "\r", "b": "", "f": ""}


class Triple(NamedTuple):
    subject: str
    predicate: str  # the short name that the caller gave it
    object: str


class Graph(Protocol):
    def about(self, subject: str) -> Description: ...


def read_triple(line: str, wanted: Mapping[str, str]) -> Triple | None:
    """None for a line of no interest. Raises ValueError for one that is not a triple."""
    parts = line.split(None, 2)
    if len(parts) == 3 and parts[1] not in wanted and parts[1][0] == "<" and line.rstrip()[-1] == ".":
        return None
    if not parts or parts[0].startswith("#"):
        return None
    found = _OBJECT.fullmatch(parts[2].rstrip()) if len(parts) == 3 else None
    if found is None:
        raise ValueError("it is not a whole triple")
    if parts[1] not in wanted:
        return None
    value = found[1] or found[2] or _unescaped(found[3] or "")
    return Triple(_whole(parts[0].strip("<>")), wanted[parts[1]], _whole(value))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda m: _ESCAPED.get(m[3], m[3]) if m[3] else chr(int(m[1] or m[2], 16)), text)


def _whole(text: str) -> str:
    try:  # some writers escape a character beyond the BMP as two halves
        return text if text.isascii() else text.encode("utf-16", "surrogatepass").decode("utf-16")
    except UnicodeError:
        raise ValueError("it is not UTF-8") from None


class Block:
    """The triples of one record, in memory."""

    def __init__(self) -> None:
        self.size = 0
        self._subjects: defaultdict[str, defaultdict[str, list[str]]] = defaultdict(lambda: defaultdict(list))

    def add(self, triple: Triple) -> None:
        self.size += 1
        self._subjects[triple.subject][triple.predicate].append(triple.object)

    def about(self, subject: str) -> Description:
        return self._subjects[subject]

    def subjects(self) -> list[str]:
        return list(self._subjects)


class TriplesOnDisk:
    """Triples in any order, in a temporary file."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    def about(self, subject: str) -> Description:
        found: defaultdict[str, list[str]] = defaultdict(list)
        for predicate, value in self._database.execute("SELECT p, o FROM triples WHERE s = ?", [subject]):
            found[predicate].append(value)
        return found

    def subjects(self) -> Iterator[str]:
        return (row[0] for row in self._database.execute("SELECT DISTINCT s FROM triples WHERE s NOT GLOB '_:*'"))


@contextmanager
def on_disk(triples: Iterable[Triple]) -> Iterator[TriplesOnDisk]:
    with closing(sqlite3.connect("")) as database:  # SQLite's name for a file that it deletes on closing
        database.execute("CREATE TABLE triples (s, p, o)")
        database.executemany("INSERT INTO triples VALUES (?, ?, ?)", triples)
        database.execute("CREATE INDEX by_subject ON triples (s)")
        yield TriplesOnDisk(database)
