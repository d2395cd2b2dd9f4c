"""The difference between stored and wanted entities, as batched statements."""

from collections import defaultdict
from typing import Any

from ..cypher import statement
from ..schema.entities import NODE_TYPES, Entity
from .codec import DERIVED_FROM, PART_OF, Link, link_target, links, properties
from .connection import Runner


class Writes:
    """The rows of one flush, gathered into one statement for each label and link type.

    Links that might close a loop are not written, but left in `risky` to be checked one by one.
    """

    def __init__(self) -> None:
        self.risky: list[tuple[str, Link]] = []
        self._created: defaultdict[str, list[dict[str, Any]]] = defaultdict(list)
        self._updated: defaultdict[str, list[dict[str, Any]]] = defaultdict(list)
        self._deleted: defaultdict[str, list[str]] = defaultdict(list)
        self._unlinked: defaultdict[tuple[str, str], list[list[Any]]] = defaultdict(list)
        self._linked: defaultdict[tuple[str, str], list[list[Any]]] = defaultdict(list)
        self._births: dict[str, int] = {}
        self._between_works: list[tuple[str, Link]] = []

    def add(self, id: str, old: Entity | None, new: Entity | None, successor: str | None) -> None:
        label = type(old or new).__name__
        if new is None:
            self._deleted[label].append(id)
            if isinstance(old, NODE_TYPES):
                self._created["Tombstone"].append({"id": id, "successor": successor} if successor else {"id": id})
            return
        if old is None:
            self._births[id] = len(self._births)
        (self._updated if old else self._created)[label].append(properties(new))
        self._relink(label, id, _grouped_links(old), _grouped_links(new))

    def run(self, runner: Runner) -> None:
        for owner, link in self._between_works:
            if self._cannot_loop(owner, link.target):
                self._linked["Work", link.type].append([owner, link.target, link.properties])
            else:
                self.risky.append((owner, link))
        run = runner.rows
        for (label, link_type), rows in self._unlinked.items():
            run(statement("delete_links", From=label, TYPE=link_type), rows=rows)
        for label, ids in self._deleted.items():
            run(statement("delete_nodes", Label=label), ids=ids)
        for name, nodes in (("create_nodes", self._created), ("update_nodes", self._updated)):
            for label, rows in nodes.items():
                run(statement(name, Label=label), rows=rows)
        for (label, link_type), rows in self._linked.items():
            run(statement("create_links", From=label, To=link_target(link_type).__name__, TYPE=link_type), rows=rows)

    def _relink(
        self, label: str, id: str, old: dict[tuple[str, str], list[Link]], new: dict[tuple[str, str], list[Link]]
    ) -> None:
        for (link_type, target), group in old.items():
            if new.get((link_type, target)) != group:
                self._unlinked[label, link_type].append([id, target])
        for key, group in new.items():
            if key[0] in (PART_OF, DERIVED_FROM) and key not in old:
                self._between_works.append((id, group[0]))
            elif old.get(key) != group:
                self._linked[label, key[0]] += [[id, link.target, link.properties] for link in group]

    def _cannot_loop(self, owner: str, target: str) -> bool:
        """Links that all run from a new work to an older one cannot come back. Nearly all of a load's do."""
        return owner in self._births and self._births.get(target, -1) < self._births[owner]


def _grouped_links(entity: Entity | None) -> dict[tuple[str, str], list[Link]]:
    groups: dict[tuple[str, str], list[Link]] = {}
    for link in links(entity) if entity else ():
        groups.setdefault((link.type, link.target), []).append(link)
    return groups
