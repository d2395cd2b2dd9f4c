"""The claims on works and contributors while a batch adds and withdraws them.

A node holds its claims in a tuple. Changing that for each record would cost the square of their number.
"""

from collections import Counter
from collections.abc import Collection
from typing import Any

from ...graph.write.unit import Unit
from ...music.frozen import replace
from ...schema.claims import Backed


class Ledger:
    def __init__(self, unit: Unit) -> None:
        self._unit = unit
        self._claims: dict[str, dict[str, Backed[Any]]] = {}
        self._counts: dict[str, Counter[str | None]] = {}

    def on(self, node: str) -> Collection[Backed[Any]]:
        return self._of(node).values()

    def claim(self, node: str, digest: str) -> Any:
        backed = self._of(node).get(digest)
        return backed.claim if backed else None

    def counts(self, node: str) -> Counter[str | None]:
        """How many claims records make on the node, under each heading."""
        if node not in self._counts:
            self._counts[node] = counts = Counter[str | None]()
            for backed in self.on(node):
                counts[backed.claim.heading] += backed.count * (not backed.claim.editor)
        return self._counts[node]

    def add(self, node: str, digest: str, claim: Any) -> None:
        claims = self._of(node)
        old = claims.get(digest)
        claims[digest] = Backed(digest, old.claim, old.count + 1) if old else Backed(digest, claim)
        if node in self._counts:
            self._counts[node][claim.heading] += 1

    def withdraw(self, node: str, digest: str) -> None:
        claims = self._of(node)
        if not (old := claims.get(digest)):
            return
        if old.count > 1:
            claims[digest] = replace(old, count=old.count - 1)
        else:
            del claims[digest]
        if node in self._counts:
            self._counts[node][old.claim.heading] -= 1

    def close(self) -> None:
        """Put the claims on their nodes, where others may then change them."""
        for id, claims in self._claims.items():
            if node := self._unit.peek(id):
                self._unit.put(replace(node, claims=tuple(claims.values())))
        self._claims.clear()
        self._counts.clear()

    def _of(self, id: str) -> dict[str, Backed[Any]]:
        if (claims := self._claims.get(id)) is None:
            self._claims[id] = claims = {one.digest: one for one in getattr(self._unit.peek(id), "claims", ())}
        return claims
