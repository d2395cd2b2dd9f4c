"""The matcher's projection as it will be once some records are written, and as a plan's matches then leave it."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from itertools import chain, islice
from typing import Any

from ...graph.database.codec import E
from ...music.frozen import replace
from ...schema.claims import Backed
from ...schema.entities import Contributor, Work
from ...schema.rules.mentions import redirected
from .planning import Node, Plan, heading_of
from .profile_tables import TEMPORARY, BlockKind, ProfileTables, blocks_of, with_tables

_PUT_AT_ONCE = 5_000


class Overlay(ProfileTables):
    """It answers as the projection would with these nodes in it. They lie on disk, since a large load has too many."""

    def __init__(self, profiles: ProfileTables) -> None:
        super().__init__(with_tables(TEMPORARY))
        self._profiles = profiles

    def close(self) -> None:
        self._database.close()

    def put(self, nodes: Iterable[Node]) -> None:
        waiting = iter(nodes)
        while some := sorted(islice(waiting, _PUT_AT_ONCE), key=lambda node: node.id):
            with self._database:
                self._database.execute("BEGIN")
                self._forget([node.id for node in some])
                self._add(some)

    def node(self, id: str) -> Node:
        kind = Work if id[0] == Work.PREFIX else Contributor
        return (super().find(kind, "id", [id]) or self._profiles.find(kind, "id", [id]))[0]

    def find(self, kind: type[E], property: str, values: Iterable[str]) -> list[E]:
        values = list(values)
        return [*super().find(kind, property, values), *self._unshadowed(self._profiles.find(kind, property, values))]

    def existing(self, ids: Iterable[str]) -> set[str]:
        ids = list(ids)
        return super().existing(ids) | self._profiles.existing(ids)

    def in_blocks(self, kind: BlockKind, keys: Iterable[str]) -> dict[str, list[Any]]:
        own, stored = super().in_blocks(kind, keys := list(keys)), self._profiles.in_blocks(kind, keys)
        blocks = ((key, [*own.get(key, ()), *self._unshadowed(stored.get(key, []))]) for key in keys)
        return {key: sorted(nodes, key=lambda node: node.id) for key, nodes in blocks if nodes}

    def keys_of(self, kind: BlockKind, ids: Iterable[str]) -> set[str]:
        return {key for id in ids for of_kind, key in blocks_of(self.node(id)) if of_kind == kind}

    def follow(self, plan: Plan, describe: Callable[[Node], Node]) -> dict[str, str]:
        """Move the claims as their records will. Returns the successor of each node that went whole to another.

        `describe` gives a contributor the name that its claims amount to.
        """
        homes = {alias.identity: alias.node for alias in plan.aliases}

        def moves(id: str) -> Iterator[tuple[Backed[Any], str]]:
            node = self.node(id)
            return ((backed, homes.get(heading_of(node, backed.claim), id)) for backed in node.claims)

        def followed(id: str) -> Node:
            node = self.node(id)
            arrivals = (backed for origin in origins.get(id, ()) for backed, home in moves(origin) if home == id)
            return describe(replace(node, claims=(*(() if id in plan.vacated else node.claims), *arrivals)))

        origins, successors = defaultdict[str, list[str]](list), dict[str, str]()
        for id in sorted(plan.vacated):
            targets = {home for _, home in moves(id)}
            for target in targets:
                origins[target].append(id)
            if len(targets) == 1 and id not in targets:
                successors[id] = targets.pop()
        # A vacated node is written only when all that draw on its claims have been read.
        refilled = [followed(id) for id in plan.vacated & origins.keys()]
        filled, emptied = sorted(origins.keys() - plan.vacated), sorted(plan.vacated - origins.keys())
        self.put(chain(map(followed, chain(filled, emptied)), refilled))
        return successors

    def recredit(self, successors: Mapping[str, str]) -> None:
        """Works that credit one of these contributors credit its successor: in any role, if they are not stored yet."""
        own = [work.id for work in self.every_work() if _credits_any(work, successors)] if successors else []
        stored = self._unshadowed(list(self._profiles.works_crediting(successors)))
        self.put(redirected(work, successors) for work in chain(map(self.node, own), stored))

    def _unshadowed(self, stored: list[E]) -> list[E]:
        own = super().existing(node.id for node in stored) if stored else ()
        return [node for node in stored if node.id not in own]


def _credits_any(work: Work, contributors: Collection[str]) -> bool:
    return any(credit.contributor in contributors for backed in work.claims for credit in backed.claim.creators)
