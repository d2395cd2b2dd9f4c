"""Keeping a record's work or name on its node when its heading comes to have another identity.

An identity is a digest of words, and changes with the parser. So whatever was decided of the old identity is
carried to the new one through the record that gives both.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from typing import Any

from ...graph.queues.suggestions import suggestions_about
from ...graph.write.unit import Unit
from ...music.frozen import replace
from ...schema.entities import Work
from ...schema.provenance import Alias
from ...schema.rules.edits import shows_an_editors_work
from ...schema.suggestions import Suggestion
from ..match.block_keys import is_matched
from .heading_lookup import HeadingLookup
from .ledger import Ledger
from .succession import Trace


class Inheritance:
    def __init__(self, unit: Unit, ledger: Ledger) -> None:
        self._unit = unit
        self._ledger = ledger
        self._editors: dict[str, str | None] = {}  # of each node, one who merged it, split it or kept it from another

    def fetch(self, nodes: Iterable[str]) -> None:
        if not (missing := dict.fromkeys(id for id in nodes if id not in self._editors)):
            return
        reader, found = self._unit.reader, defaultdict[str, str | None](lambda: None)
        for one in suggestions_about(reader, missing) if reader.count(Suggestion) else ():
            if one.keeps_apart:
                found[one.subject] = found[one.target] = one.decided_by
        for alias in reader.find(Alias, "node", missing) if reader.count(Alias) else ():
            found[alias.node] = alias.editor or found[alias.node]
        self._editors |= {id: found[id] for id in missing}

    def carry(
        self,
        lookup: HeadingLookup[Any],
        record: str,
        pair: tuple[Trace, Trace],
        own: Counter[str | None],
        reread: bool,
        asked_for: Collection[str],
    ) -> None:
        """`own` counts the record's earlier claims on the node, by heading. `asked_for` are its headings now."""
        old, new = pair
        node: Any = self._unit.peek(old.node)
        self.fetch([node.id])
        found, editor = lookup.find(new.heading, record), self._editors[node.id]
        counts = self._ledger.counts(node.id)
        is_alone = counts.total() == own.total() == own[old.claim.heading]
        is_edited = shows_an_editors_work(node) and old.written != new.written
        if found and found.id != node.id:
            if reread and (editor or is_edited):
                self._keep_record(lookup, record, pair, editor)
            return
        if self._was_split(lookup, record, old):
            self._keep_record(lookup, record, pair, editor)
            if not _leads(lookup.alias(old.heading), node):
                return
        if not found and (editor or (reread and (is_edited or _may_wait(old, new)))):
            lookup.send(_alias(new.heading, node.id, editor, new))
        elif not (found or is_alone):
            return
        is_last = counts[old.claim.heading] == own[old.claim.heading] and old.heading not in asked_for
        if is_last and node.identity == old.heading and not lookup.has_node(new.heading):
            node = lookup.rename(node, new.heading)
            if isinstance(node, Work):
                self._unit.put(replace(node, unshared_heading=unshared_heading(new.claim)))
        elif not lookup.find(new.heading, record):
            lookup.send(_alias(new.heading, node.id, None, new))

    def _was_split(self, lookup: HeadingLookup[Any], record: str, old: Trace) -> bool:
        alias = lookup.alias(Alias.within(old.heading, record))
        return alias is not None and not alias.carried

    def _keep_record(
        self, lookup: HeadingLookup[Any], record: str, pair: tuple[Trace, Trace], editor: str | None
    ) -> None:
        """For this record alone. If other records have the heading on another node, matching may bring them."""
        old, new = pair
        alias = _alias(Alias.within(new.heading, record), old.node, editor or self._unit.author, new)
        lookup.send(replace(alias, record=record, carried=not self._was_split(lookup, record, old)))


def unshared_heading(claim: Any) -> str | None:
    """That of a heading which the record spells out. An unnamed arrangement has only its identity."""
    unshared = getattr(claim, "unshared", None)
    return unshared if unshared != claim.heading else None


def _may_wait(old: Trace, new: Trace) -> bool:
    """Whether it can stay among other records' claims: until matching decides, or because it is as before."""
    respelled, same_words = old.written != new.written, old.words == new.words
    if is_matched(new.claim):
        return respelled or same_words
    return respelled and same_words and not getattr(new.claim, "unshared", None)


def _leads(alias: Alias | None, node: Any) -> bool:
    return alias is not None and alias.node == node.id


def _alias(identity: str, node: str, editor: str | None, trace: Trace) -> Alias:
    unshared = unshared_heading(trace.claim)
    return Alias(id=Alias.new_id(), identity=identity, node=node, editor=editor, unshared_heading=unshared)
