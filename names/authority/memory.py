"""What the matcher remembers between runs: the seed set, what it asked and linked, and the weights that it learned."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import astuple
from pathlib import Path
from typing import NamedTuple

from ...schema.values import AgentKind
from .database import FOLDER, connected, writing
from .findings import Question
from .weights import DEFAULT_WEIGHTS, Weights

_TABLES = """
    CREATE TABLE weights (finding TEXT PRIMARY KEY, weight REAL);
    CREATE TABLE seeds (name TEXT, year INTEGER, authority TEXT, PRIMARY KEY (name, year));
    CREATE TABLE proposals (
        contributor TEXT, authority TEXT, suggestion TEXT, name TEXT, year INTEGER, dates TEXT, kind TEXT,
        PRIMARY KEY (contributor, authority)
    );
    CREATE TABLE links (
        contributor TEXT, authority TEXT, name TEXT, year INTEGER, dates TEXT, kind TEXT,
        PRIMARY KEY (contributor, authority)
    )
"""


class Proposal(NamedTuple):
    """A question as it was put. Once a link is made, the contributor no longer shows the name that was in doubt."""

    contributor: str
    authority: str
    suggestion: str
    question: Question


class Memory:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    def weights(self) -> Weights:
        return {**DEFAULT_WEIGHTS, **dict(self._database.execute("SELECT finding, weight FROM weights"))}

    def keep_weights(self, weights: Weights) -> None:
        self._put("INSERT OR REPLACE INTO weights VALUES (?, ?)", weights.items())

    def seeds(self) -> list[tuple[Question, str | None]]:
        rows = self._database.execute("SELECT name, year, authority FROM seeds")
        return [(Question(name, year or None), authority) for name, year, authority in rows]

    def keep_seeds(self, seeds: Iterable[tuple[Question, str | None]]) -> None:
        rows = ((question.name, question.year or 0, authority) for question, authority in seeds)
        self._put("INSERT OR REPLACE INTO seeds VALUES (?, ?, ?)", rows)

    def forget_seeds(self) -> None:
        self._database.execute("DELETE FROM seeds")

    def proposals(self) -> list[Proposal]:
        rows = self._database.execute("SELECT * FROM proposals")
        return [Proposal(id, key, suggestion, _question(*asked)) for id, key, suggestion, *asked in rows]

    def keep_proposals(self, proposals: Iterable[Proposal]) -> None:
        rows = ((*ids, *astuple(question)) for *ids, question in proposals)
        self._put("INSERT OR REPLACE INTO proposals VALUES (?, ?, ?, ?, ?, ?, ?)", rows)

    def links(self) -> dict[tuple[str, str], Question]:
        """By contributor and record, every link that it has made by itself. One that the catalogue lacks was undone."""
        return {(row[0], row[1]): _question(*row[2:]) for row in self._database.execute("SELECT * FROM links")}

    def keep_link(self, contributor: str, authority: str, question: Question | None) -> None:
        """A link that was made by an identifier answered no question."""
        row = (contributor, authority, *astuple(question or Question("")))
        self._put("INSERT OR IGNORE INTO links VALUES (?, ?, ?, ?, ?, ?)", [row])

    def _put(self, statement: str, rows: Iterable[tuple[object, ...]]) -> None:
        with writing(self._database):
            self._database.executemany(statement, rows)


def _question(name: str, year: int | None, dates: str, kind: str | None) -> Question:
    return Question(name, year, dates, AgentKind(kind) if kind else None)


@contextmanager
def open_memory(data: Path, create: bool = False) -> Iterator[Memory]:
    with connected(data / FOLDER / "learning.sqlite", _TABLES, create) as database:
        yield Memory(database)
