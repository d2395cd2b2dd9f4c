"""A group's reserve list: the containers that name it."""

from ...cypher import statement
from ...schema.access import Group, id_for
from ...schema.entities import Container
from ...schema.rules.edits import pinned
from ..database import unlogged_nodes
from ..read.reader import Reader
from ..store import Store
from ..write.unit import Unit


def reserves_of(reader: Reader, group: str) -> list[Container]:
    containers = reader.get(Container, _reserved_ids(reader, group)).values()
    return sorted(containers, key=lambda one: (one.title.casefold(), one.id))


def clear_abandoned(store: Store, group: str, author: str) -> None:
    """Empties the list of a group that does not exist. Each container keeps its access, so none is opened by this."""

    def write(unit: Unit) -> None:
        if unlogged_nodes.one(unit.reader.runner, Group, id_for(group)):
            return
        for container in unit.find(Container, "id", _reserved_ids(unit.reader, group)):
            others = tuple(name for name in container.reserve_groups if id_for(name) != id_for(group))
            unit.concerning(unit.put(pinned(container, reserve_groups=others)))

    with store.read() as reader:
        is_empty = not _reserved_ids(reader, group)
    if not is_empty:  # which spares most callers the wait for the catalogue's lock
        store.write(author, "Clear the reserves of a removed group", write)


def _reserved_ids(reader: Reader, group: str) -> list[str]:
    rows = reader.runner.collected(statement("reserved_containers"))
    return [id for id, names in rows if id_for(group) in map(id_for, names)]
