"""The blocks that await matching. The queue is stored, so a killed load leaves the work for the next."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Literal

from ...cypher import statement
from ...schema.ids import new_id
from ..database.driver import Runner
from ..read.reader import Reader

LABEL = "Unmatched"
BLOCK_KINDS = ("names", "creators", "headings")  # in the order of matching: each decides what the next compares
_KEYS_IN_AN_ENTRY = 5_000

QueuedKind = Literal["names", "creators", "headings"]


@dataclass(slots=True)
class Blocks:
    """Matching compares only within a block."""

    creators: set[str] = field(default_factory=set)  # the works of each of these contributors
    headings: set[str] = field(default_factory=set)  # the anonymous works with each key
    names: set[str] = field(default_factory=set)  # the contributors with each key


def mark_for_matching(runner: Runner, blocks: Blocks) -> list[str]:
    """The ids of the queue's new entries."""
    lists = [sorted(getattr(blocks, kind)) for kind in BLOCK_KINDS]
    starts = range(0, max(map(len, lists)), _KEYS_IN_AN_ENTRY)
    rows = [[new_id("u"), *(keys[start : start + _KEYS_IN_AN_ENTRY] or None for keys in lists)] for start in starts]
    if rows:
        runner.rows(statement("create_nodes", ("id", *BLOCK_KINDS), Label=LABEL), rows=rows)
    return [row[0] for row in rows]


def read_unmatched(reader: Reader) -> set[str]:
    """The ids of the queue's entries."""
    return set(reader.runner.collected(statement("read_unmatched")))


def blocks_in(reader: Reader, entries: Collection[str], kind: QueuedKind) -> list[str]:
    return reader.runner.collected(statement("read_blocks", property=kind), ids=list(entries)) if entries else []


def forget_unmatched(runner: Runner, entries: Iterable[str]) -> None:
    if ids := list(entries):
        runner.rows(statement("delete_nodes", Label=LABEL), ids=ids)
