"""Finding the node that a heading means: by an alias for its record, by one for all records, or by its identity."""

from collections.abc import Iterable, Sequence
from typing import Generic, TypeVar

from ...graph.database.codec import kind_of
from ...graph.write.unit import Unit
from ...schema.entities import Contributor, Work
from ...schema.provenance import Alias, Record

_N = TypeVar("_N", Work, Contributor)


class HeadingLookup(Generic[_N]):
    """Works or contributors by identity, made on first use. Claims on them are settled once, at the batch's end."""

    def __init__(self, unit: Unit, kind: type[_N]) -> None:
        self._unit = unit
        self._kind: type[_N] = kind
        self._ids: dict[str, str | None] = {}
        self._aliases_exist = unit.reader.count(Alias) > 0
        self._aliased: dict[str, str | None] = {}

    def fetch(self, identities: Iterable[str]) -> None:
        if missing := dict.fromkeys(identity for identity in identities if identity not in self._ids):
            self._ids |= missing
            self._ids |= {
                node.identity: node.id for node in self._unit.find(self._kind, "identity", missing) if node.identity
            }
            self._fetch_aliases(missing)

    def fetch_for(self, wanted: Sequence[tuple[str, Record]]) -> None:
        """Read ahead each identity, and the aliases that hold for its record alone."""
        self.fetch(identity for identity, _ in wanted)
        self._fetch_aliases(Alias.within(identity, record.id) for identity, record in wanted if record.created)

    def find(self, identity: str, record: str | None = None) -> _N | None:
        """`record` is a stored record whose own aliases count. A new record can have none."""
        if identity not in self._ids:
            self.fetch([identity])
        id = (record and self._within(identity, record)) or self._aliased.get(identity) or self._ids[identity]
        return self._unit.get(self._kind, id) if id else None

    def obtain(self, identity: str, record: str | None = None) -> _N:
        """A new node is not yet put: the caller does that, with its first claim."""
        if node := self.find(identity, record):
            return node
        self._ids[identity] = id = self._kind.new_id()
        return self._kind(id=id, identity=identity)

    def inherit(self, identity: str, former: str, record: Record) -> None:
        """Format 1 knew a heading by a `former` identity. The record's node keeps its id until matching decides."""
        node = None if self.find(identity, record.id) else self.find(former, record.id)
        digests = {one.digest for one in record.footprints if node and one.node == node.id}
        if node and any(one.digest in digests and one.claim.heading is None for one in node.claims):
            self._unit.put(Alias(id=Alias.new_id(), identity=identity, node=node.id))
            self._aliased[identity] = node.id

    def _within(self, identity: str, record: str) -> str | None:
        scoped = Alias.within(identity, record)
        self._fetch_aliases([scoped])
        return self._aliased.get(scoped)

    def _fetch_aliases(self, identities: Iterable[str]) -> None:
        missing = dict.fromkeys(identity for identity in identities if identity not in self._aliased)
        if not (missing and self._aliases_exist):
            return
        self._aliased |= missing
        aliases = [one for one in self._unit.find(Alias, "identity", missing) if kind_of(one.node) is self._kind]
        self._unit.fetch(self._kind, (alias.node for alias in aliases))
        for alias in sorted(aliases, key=lambda one: (one.editor is not None, one.version)):
            self._aliased[alias.identity] = self._living(alias.node) or self._aliased[alias.identity]

    def _living(self, id: str) -> str | None:
        """An alias to a node that was merged away leads on to its successor. One to a removed node is void."""
        node = self._unit.get(self._kind, id) or self._unit.reader.resolve(self._kind, id)
        return node.id if node else None
