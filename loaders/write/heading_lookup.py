"""Finding the node that a heading means: by an alias for its record, by one for all records, or by its identity."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from ...graph.database.codec import kind_of
from ...graph.write.unit import Unit
from ...music.frozen import replace
from ...schema.entities import Contributor, Work
from ...schema.ids import derived_id
from ...schema.provenance import Alias
from .new_ids import NewIds

_N = TypeVar("_N", Work, Contributor)


class Match(NamedTuple):
    """An alias that was decided before its heading is written. `home` is the identity of a node that is new too."""

    alias: Alias
    home: str | None


class HeadingLookup(Generic[_N]):
    """Works or contributors by identity, made on first use."""

    def __init__(self, unit: Unit, kind: type[_N], new_ids: NewIds, matches: Mapping[str, Match]) -> None:
        self._unit = unit
        self._kind: type[_N] = kind
        self._new_ids = new_ids
        self._matches = matches
        self._ids: dict[str, str | None] = {}
        self._aliases_exist = unit.reader.count(Alias) > 0
        self._aliases: dict[str, Alias | None] = {}

    def fetch(self, identities: Iterable[str]) -> None:
        if missing := dict.fromkeys(identity for identity in identities if identity not in self._ids):
            self._ids |= missing
            self._ids |= {
                node.identity: node.id for node in self._unit.find(self._kind, "identity", missing) if node.identity
            }
            self._fetch_aliases(missing)

    def fetch_for(self, wanted: Sequence[tuple[str, str | None]]) -> None:
        """Read ahead each identity, the aliases that hold for its record alone, and the id for a new node."""
        matches = [match for identity, _ in wanted if (match := self._matches.get(identity))]
        identities = [*(identity for identity, _ in wanted), *(match.home for match in matches if match.home)]
        self.fetch(identities)
        self.fetch_within(wanted)
        self._unit.fetch(self._kind, (match.alias.node for match in matches if not match.home))
        new = [one for one in identities if not (self._ids[one] or self._aliases.get(one) or one in self._matches)]
        self._new_ids.fetch_keys(new)
        self._new_ids.fetch(derived_id(self._kind.PREFIX, identity) for identity in new)

    def fetch_within(self, wanted: Iterable[tuple[str, str | None]]) -> None:
        if self._aliases_exist:
            self._fetch_aliases(Alias.within(identity, record) for identity, record in wanted if record)

    def find(self, identity: str, record: str | None = None) -> _N | None:
        """`record` is one that has been here before, and so may have aliases of its own."""
        if identity not in self._ids:
            self.fetch([identity])
        for alias in self._aliases_for(identity, record):
            if node := self._living(alias.node):
                return node
        if id := self._ids[identity]:
            return self._unit.get(self._kind, id)
        match = self._matches.get(identity)
        return match and (self.find(match.home) if match.home else self._living(match.alias.node))

    def obtain(self, identity: str, record: str | None = None) -> _N:
        """An editor's merge or split outlasts the unloading of its records, so it may bring a node back."""
        if identity not in self._ids:
            self.fetch([identity])
        for alias in self._aliases_for(identity, record):
            if node := self._living(alias.node) or (alias.editor and self._brought_back(alias.node)):
                return node
        if node := (id := self._ids[identity]) and self._unit.get(self._kind, id):
            return node
        if (match := self._matches.get(identity)) and (
            node := self.obtain(match.home) if match.home else self._living(match.alias.node)
        ):
            self.send(replace(match.alias, node=node.id))
            return node
        new_ids, prefix = self._new_ids, self._kind.PREFIX
        former = new_ids.buried(prefix, identity)
        return self._make(
            new_ids.reissue(former[0].id) if former else new_ids.issue(derived_id(prefix, identity)), identity
        )

    def alias(self, identity: str) -> Alias | None:
        self._fetch_aliases([identity])
        return self._aliases.get(identity)

    def send(self, alias: Alias) -> None:
        """In place of the alias that the heading has, if any."""
        if old := self.alias(alias.identity):
            alias = replace(alias, id=old.id, created=old.created)
        self._aliases[alias.identity] = self._unit.put(alias)

    def forget(self, alias: Alias) -> None:
        self._unit.remove(alias)
        self._aliases[alias.identity] = None

    def has_node(self, identity: str) -> bool:
        self.fetch([identity])
        return self._ids[identity] is not None

    def rename(self, node: _N, identity: str) -> _N:
        """The node is found under this identity from now on, and no longer under its old one."""
        if node.identity:
            self._ids[node.identity] = None
        self._ids[identity] = node.id
        if (alias := self.alias(identity)) and not alias.editor:
            self.forget(alias)
        return self._unit.put(replace(node, identity=identity))

    def _make(self, id: str, identity: str | None) -> _N:
        if identity:
            self._ids[identity] = id
        return self._unit.put(self._kind(id=id, identity=identity))

    def _brought_back(self, id: str) -> _N | None:
        tombstone = self._new_ids.tombstone(id)
        if not tombstone or tombstone.successor:
            return None
        identity = tombstone.key if tombstone.key and not self.has_node(tombstone.key) else None
        return self._make(self._new_ids.reissue(id), identity)

    def _aliases_for(self, identity: str, record: str | None) -> list[Alias]:
        if not (self._aliases_exist or self._aliases):
            return []
        found = (record and self.alias(Alias.within(identity, record)), self._aliases.get(identity))
        return [alias for alias in found if alias]

    def _fetch_aliases(self, identities: Iterable[str]) -> None:
        missing = dict.fromkeys(identity for identity in identities if identity not in self._aliases)
        if not (missing and self._aliases_exist):
            return
        self._aliases |= missing
        aliases = [one for one in self._unit.find(Alias, "identity", missing) if kind_of(one.node) is self._kind]
        self._unit.fetch(self._kind, (alias.node for alias in aliases))
        self._new_ids.fetch(alias.node for alias in aliases if not self._unit.peek(alias.node))
        for alias in sorted(aliases, key=lambda one: (bool(self._living(one.node)), bool(one.editor), one.version)):
            self._aliases[alias.identity] = alias

    def _living(self, id: str | None) -> _N | None:
        """An alias to a node that was merged away leads on to its successor."""
        passed = set[str]()
        while id and id not in passed:
            if isinstance(node := self._unit.peek(id), self._kind):
                return node
            if not (tombstone := self._new_ids.tombstone(id)):
                return self._unit.get(self._kind, id)
            passed.add(id)
            id = tombstone.successor
        return None
