"""The stored queue of blocks that await matching, so that a killed load leaves the work for the next."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ..cypher import statement
from ..schema.ids import new_id
from .store import Store
from .unit import Unit

_LABEL = "Unmatched"
_COLUMNS = ("id", "creators", "headings", "names")


@dataclass(slots=True)
class Blocks:
    """Matching compares only within a block."""

    creators: set[str] = field(default_factory=set)  # the works of each of these contributors
    headings: set[str] = field(default_factory=set)  # the anonymous works with each `unshared_heading`
    names: set[str] = field(default_factory=set)  # the contributors with each `block`


def mark_for_matching(unit: Unit, blocks: Blocks) -> None:
    lists = [sorted(getattr(blocks, name)) or None for name in _COLUMNS[1:]]
    if any(lists):
        unit.reader.runner.rows(statement("create_nodes", _COLUMNS, Label=_LABEL), rows=[[new_id("u"), *lists]])


def read_unmatched(store: Store) -> tuple[list[str], Blocks]:
    """The ids of the queue's entries, and all that they name."""
    with store.read() as reader:
        entries = reader.runner.collected(statement("read_unmatched"))
    named = ({value for entry in entries for value in entry.get(name, ())} for name in _COLUMNS[1:])
    return [entry["id"] for entry in entries], Blocks(*named)


def forget_unmatched(store: Store, entries: Iterable[str]) -> None:
    """This changes nothing in the catalogue, so it takes no sequence number."""
    if ids := list(entries):
        with store.turn(), store.read() as reader:
            reader.runner.rows(statement("delete_nodes", Label=_LABEL), ids=ids)
