"""The matcher's projection as it will be once some records are written, and as a plan's matches then leave it."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

from ...graph.database.codec import E
from ...music.frozen import replace
from ...schema.claims import Backed
from ...schema.entities import Contributor, Work
from ...schema.rules.mentions import redirected
from .planning import Node, Plan, heading_of
from .profile_tables import TEMPORARY, BlockKind, ProfileTables, blocks_of, with_tables


class SetAside(ProfileTables):
    """It answers as the projection would with these nodes in it. They lie on disk, since a large load has too many."""

    def __init__(self, profiles: ProfileTables) -> None:
        super().__init__(with_tables(TEMPORARY))
        self._profiles = profiles

    def close(self) -> None:
        self._database.close()

    def put(self, nodes: Iterable[Node]) -> None:
        ordered = sorted(nodes, key=lambda node: node.id)
        with self._database:
            self._database.execute("BEGIN")
            self._forget([node.id for node in ordered])
            self._add(ordered)

    def find(self, kind: type[E], property: str, values: Iterable[str]) -> list[E]:
        values = list(values)
        return [*super().find(kind, property, values), *self._unshadowed(self._profiles.find(kind, property, values))]

    def existing(self, ids: Iterable[str]) -> set[str]:
        ids = list(ids)
        return super().existing(ids) | self._profiles.existing(ids)

    def in_blocks(self, kind: BlockKind, keys: Iterable[str]) -> dict[str, list[Any]]:
        found = super().in_blocks(kind, keys := list(keys))
        for key, stored in self._profiles.in_blocks(kind, keys).items():
            if nodes := [*found.get(key, ()), *self._unshadowed(stored)]:
                found[key] = sorted(nodes, key=lambda node: node.id)
        return found

    def works_crediting(self, contributors: Collection[str]) -> Iterable[Work]:
        """Of those that are set aside, in any role."""
        own = [work for work in self.every_work() if _credits_any(work, contributors)] if contributors else []
        return [*own, *self._unshadowed(list(self._profiles.works_crediting(contributors)))]

    def _unshadowed(self, stored: list[E]) -> list[E]:
        own = super().existing(node.id for node in stored) if stored else ()
        return [node for node in stored if node.id not in own]


class Overlay:
    """It answers as `Profiles` does. `describe` gives a contributor the name that its claims amount to."""

    def __init__(
        self, profiles: ProfileTables, nodes: Iterable[Node], describe: Callable[[Contributor], Contributor]
    ) -> None:
        self._profiles = profiles
        self._describe = describe
        self._nodes: dict[str, Node] = {}
        self._members = defaultdict[tuple[BlockKind, str], set[str]](set)
        self._blocks: dict[str, set[tuple[BlockKind, str]]] = {}
        for node in nodes:
            self._put(node)

    def node(self, id: str) -> Node:
        return self._nodes.get(id) or self._profiles.find(Work if id[0] == Work.PREFIX else Contributor, "id", [id])[0]

    def find(self, kind: type[E], property: str, values: Iterable[str]) -> list[E]:
        if property != "id":
            return self._profiles.find(kind, property, values)
        ids = dict.fromkeys(values)
        own = [node for id in ids if isinstance(node := self._nodes.get(id), kind)]
        return [*own, *self._profiles.find(kind, property, ids.keys() - self._nodes.keys())]

    def in_blocks(self, kind: BlockKind, keys: Iterable[str]) -> dict[str, list[Any]]:
        keys = list(keys)
        stored, found = self._profiles.in_blocks(kind, keys), {}
        for key in keys:
            nodes = [node for node in stored.get(key, ()) if node.id not in self._nodes]
            if nodes := [*nodes, *map(self._nodes.__getitem__, self._members.get((kind, key), ()))]:
                found[key] = sorted(nodes, key=lambda node: node.id)
        return found

    def keys_of(self, kind: BlockKind, ids: Iterable[str]) -> set[str]:
        return {key for id in ids for of_kind, key in blocks_of(self.node(id)) if of_kind == kind}

    def follow(self, plan: Plan) -> dict[str, str]:
        """Move the claims as their records will. Returns the successor of each node that went whole to another."""
        homes = {alias.identity: alias.node for alias in plan.aliases}
        arrivals, successors = defaultdict[str, list[Backed[Any]]](list), dict[str, str]()
        for node in map(self.node, sorted(plan.vacated)):
            targets = [homes.get(heading_of(node, backed.claim), node.id) for backed in node.claims]
            for backed, target in zip(node.claims, targets, strict=True):
                arrivals[target].append(backed)
            self._put(replace(node, claims=()))
            if len(set(targets)) == 1 and targets[0] != node.id:
                successors[node.id] = targets[0]
        for id, claims in arrivals.items():
            self._put(replace(node := self.node(id), claims=(*node.claims, *claims)))
        return successors

    def recredit(self, successors: Mapping[str, str]) -> None:
        """Works that credit one of these contributors credit its successor."""
        stored = self._profiles.works_crediting(successors)
        for work in [*(work for work in stored if work.id not in self._nodes), *self._nodes.values()]:
            if isinstance(work, Work) and _credits_any(work, successors):
                self._put(redirected(work, successors))

    def _put(self, node: Node) -> None:
        for block in self._blocks.get(node.id, ()):
            self._members[block].discard(node.id)
        self._nodes[node.id] = self._describe(node) if isinstance(node, Contributor) else node
        self._blocks[node.id] = blocks = blocks_of(node)
        for block in blocks:
            self._members[block].add(node.id)


def _credits_any(work: Work, contributors: Collection[str]) -> bool:
    return any(credit.contributor in contributors for backed in work.claims for credit in backed.claim.creators)
