"""How often files are opened, by month. The counts skip the catalogue's lock and log, and name no user."""

from dataclasses import dataclass

from ..cypher import statement
from ..schema.entities import Media
from . import unlogged
from .changes import now
from .reader import Reader
from .store import Store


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
    store.connection.transact(lambda runner: runner.rows(statement("add_use"), **values))


def usage(reader: Reader) -> list[Usage]:
    return unlogged.every(reader.runner, Usage)
