"""How often files are opened, by month. The counts skip the catalogue's lock and log, and name no user."""

from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass

from ...cypher import statement
from ...schema.entities import Container, Media
from ...schema.errors import DiskFull
from ..database import unlogged_nodes
from ..database.retries import InDoubt
from ..log.changes import now
from ..read.reader import Reader
from ..store import Store


@dataclass(frozen=True, slots=True, kw_only=True)
class Usage:
    id: str
    container: str
    media: str
    month: str
    count: int


def count_use(store: Store, media: Media) -> None:
    month = now()[:7]
    values = {"id": f"{month} {media.id}", "container": media.container, "media": media.id, "month": month}
    with suppress(DiskFull, InDoubt):  # a count is not worth refusing the file for
        store.connection.transact(lambda runner: runner.rows(statement("add_use"), **values))


def usage(reader: Reader) -> list[Usage]:
    return unlogged_nodes.every(reader.runner, Usage)


def most_used(reader: Reader, months: int, each: int) -> list[tuple[str, int, list[tuple[Container, int]]]]:
    """The latest months, each with its total and the containers that were used most."""
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for one in usage(reader):
        counts[one.month][one.container] += one.count
    top = {month: counts[month].most_common(each) for month in sorted(counts, reverse=True)[:months]}
    known = reader.get(Container, (id for some in top.values() for id, _ in some))
    return [(month, counts[month].total(), [(known[id], n) for id, n in top[month] if id in known]) for month in top]
