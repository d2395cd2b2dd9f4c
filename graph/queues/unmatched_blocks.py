"""The blocks that await matching. The queue is stored, so a killed load leaves the work for the next."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

import msgspec

from ...cypher import statement
from ...schema.entities import Work
from ...schema.ids import new_id
from ..database.codec import E, decode
from ..read.reader import Reader
from ..store import Store
from ..write.unit import Unit

_LABEL = "Unmatched"
_COLUMNS = ("id", "creators", "headings", "names")


class _Titled(msgspec.Struct):
    title: str
    creator: str | None = None


class _Backed(msgspec.Struct):
    claim: _Titled


_TITLES = msgspec.json.Decoder(list[_Backed])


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


def read_unmatched(store: Store) -> set[str]:
    """The ids of the queue's entries."""
    with store.read() as reader:
        return set(reader.runner.collected(statement("read_unmatched")))


def blocks_in(store: Store, entries: Collection[str], kind: Literal["creators", "headings", "names"]) -> list[str]:
    if not entries:
        return []
    with store.read() as reader:
        return reader.runner.collected(statement("read_blocks", property=kind), ids=list(entries))


def forget_unmatched(store: Store, entries: Iterable[str]) -> None:
    """This changes nothing in the catalogue, so it takes no sequence number."""
    if ids := list(entries):
        text = statement("delete_nodes", Label=_LABEL)
        with store.turn():
            store.connection.transact(lambda runner: runner.rows(text, ids=ids), repeatable=True)


def works_by_creator(reader: Reader, ids: Iterable[str]) -> dict[str, tuple[str, list[Work]]]:
    """Each contributor's name and works. These come without their links, which their claims repeat."""
    rows = reader.runner.collected(statement("read_block_of_creator"), ids=list(ids))
    return {
        id: (name or "", [decode(Work, stored, []) for stored in {one["id"]: one for one in works}.values()])
        for id, name, works in rows
    }


def titles_by_heading(reader: Reader, contributors: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each title that is claimed of these contributors' works, after the identity of the name that it stands under."""
    text = statement("read_titles_of_creators")
    for claims in reader.runner.collected(text, ids=contributors) if contributors else ():
        yield from ((one.claim.creator, one.claim.title) for one in _TITLES.decode(claims) if one.claim.creator)


def nodes_in_blocks(reader: Reader, kind: type[E], property: str, values: Iterable[str]) -> list[list[E]]:
    """The nodes that share each value, without their links."""
    text = statement("read_properties", Label=kind.__name__, property=property)
    blocks: defaultdict[str, list[E]] = defaultdict(list)
    for stored in reader.runner.collected(text, values=list(values)):
        blocks[stored[property]].append(decode(kind, stored, []))
    return list(blocks.values())
