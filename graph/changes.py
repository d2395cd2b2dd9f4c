"""The change log: who changed what and when, with the earlier state of all that was touched."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime

import msgspec

from ..cypher import statement
from ..schema.entities import Entity
from .codec import kind_of
from .connection import Runner

_COLUMNS = ("sequence", "time", "author", "summary", "before")


@dataclass(frozen=True, slots=True)
class Change:
    sequence: int
    time: str
    author: str
    summary: str
    before: Mapping[str, Entity | None]  # None for a node that the change made


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def record_change(runner: Runner, change: Change) -> None:
    row = [change.sequence, change.time, change.author, change.summary, msgspec.json.encode(change.before).decode()]
    runner.rows(statement("create_nodes", _COLUMNS, Label="Change"), rows=[row])


def read_changes(runner: Runner, after: int, until: int) -> list[Change]:
    """Asked for by equality on each number, because ArcadeDB scans for a range on an untyped property."""
    numbers = list(range(after + 1, until + 1))
    rows = runner.collected(statement("read_properties", Label="Change", property="sequence"), values=numbers)
    changes = [Change(**row | {"before": _decode_before(row["before"])}) for row in rows]
    return sorted(changes, key=lambda change: change.sequence)


def _decode_before(text: str) -> dict[str, Entity | None]:
    images = msgspec.json.decode(text)
    return {id: image and msgspec.convert(image, kind_of(id)) for id, image in images.items()}
