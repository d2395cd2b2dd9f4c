"""From groups to what must change in the store: aliases, suggestions, and the records to apply again."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from dataclasses import replace as changed
from typing import Any

from ...graph.queues.suggestions import proposal, suggestions_about
from ...music.frozen import replace
from ...music.works.weights import ONE_OF_A_SET
from ...schema.entities import Contributor, Work
from ...schema.provenance import Alias
from ...schema.rules.edits import shows_an_editors_work
from ...schema.rules.revisions import revisions_of
from ...schema.suggestions import Decision, Suggestion, SuggestionKind
from ...schema.values import Status
from .candidates import Candidate
from .grouping import Described, Fit, Group, Grouping, Rulings
from .profile_tables import ProfileTables
from .works import may_be_part_of

ORIGIN = "matching"
_WRITTEN_AT_ONCE = 1_000

Node = Work | Contributor


@dataclass(frozen=True, slots=True)
class Block:
    nodes: Sequence[Node]
    match: Callable[[list[Candidate[Any]], Rulings], Grouping[Any]]
    holds: Callable[[Any], bool] = lambda claim: True  # a work with several creators has claims of other blocks
    is_guest: Callable[[Any], object] = lambda claim: False  # it may be joined here, but another block decides on it

    @property
    def is_settled(self) -> bool:
        """One heading on its own node has nothing to be matched with."""
        return len(self.nodes) < 2 and all(headings_on(node) <= {node.identity or node.id} for node in self.nodes)


@dataclass(slots=True)
class Plan:
    aliases: list[Alias] = field(default_factory=list)  # new, or to replace the stored one with the same id
    dropped: list[Alias | Suggestion] = field(default_factory=list)
    joined: list[Alias] = field(default_factory=list)  # those of `aliases` that send a heading somewhere new
    suggestions: list[tuple[Suggestion, str]] = field(default_factory=list)  # new or changed, each in words
    vacated: set[str] = field(default_factory=set)  # nodes with claims that now belong elsewhere
    crowded: list[str] = field(default_factory=list, compare=False)  # labels that too many others resemble

    def add(self, other: "Plan") -> None:
        self.aliases += other.aliases
        self.dropped += other.dropped
        self.joined += other.joined
        self.suggestions += other.suggestions
        self.vacated |= other.vacated
        self.crowded += other.crowded

    def in_parts(self) -> Iterator["Plan"]:
        """Each is written well within a second. The records are queued last, when all their aliases are there."""
        for start in range(0, max(len(self.aliases), len(self.dropped), len(self.suggestions)), _WRITTEN_AT_ONCE):
            some = slice(start, start + _WRITTEN_AT_ONCE)
            yield Plan(self.aliases[some], self.dropped[some], [], self.suggestions[some])
        vacated = sorted(self.vacated)
        for start in range(0, len(vacated), _WRITTEN_AT_ONCE):
            yield Plan(vacated=set(vacated[start : start + _WRITTEN_AT_ONCE]))


def headings_on(node: Node) -> set[str]:
    return {heading_of(node, backed.claim) for backed in node.claims}


def make_plan(profiles: ProfileTables, blocks: Iterable[Block], since: int) -> Plan:
    """`since` is the last change before the load. Nodes that were made later have ids that nobody knows yet."""
    blocks = [block for block in blocks if not block.is_settled]
    planner = _Planner(profiles, {node.id: node for block in blocks for node in block.nodes}, since)
    for block in blocks:
        planner.plan_block(block)
    return planner.finish()


class _Planner:
    def __init__(self, profiles: ProfileTables, nodes: dict[str, Node], since: int) -> None:
        self._plan = Plan()
        self._nodes = nodes
        self._since = since
        aliases, suggestions = profiles.find(Alias, "node", nodes), suggestions_about(profiles, nodes)
        decided = [one for one in suggestions if one.decision is not Decision.OPEN]
        self._aliases = {alias.identity: alias for alias in aliases if not alias.editor}
        headings = {id: headings_on(nodes[id]) for id in {alias.node for alias in self._aliases.values()}}
        self._stale = {one.identity for one in self._aliases.values() if one.identity not in headings[one.node]}
        self._stored = {one.identity: one for one in suggestions}
        self._wanted: set[str] = set()
        self._seen: set[str] = set()
        self._pinned = {id for id, node in nodes.items() if shows_an_editors_work(node)}
        self._pinned |= {alias.node for alias in aliases if alias.editor}
        self._pinned |= {end for one in decided for end in (one.subject, one.target)}
        self._split = {alias.node for alias in aliases if alias.record and not alias.carried}
        self._apart = {frozenset((one.subject, one.target)) for one in decided if one.keeps_apart}
        self._closed = {id for id, node in nodes.items() if node.hidden or node.status is Status.DRAFT}

    def plan_block(self, block: Block) -> None:
        candidates = self._candidates(block)
        decided_here = {node.id for node in block.nodes if not any(block.is_guest(one.claim) for one in node.claims)}
        self._seen.update(id for candidate in candidates for id in candidate.nodes if id in decided_here)
        self._keep_splits(candidates)
        grouping = block.match(candidates, Rulings(self._apart, self._closed))
        self._plan.crowded += (one.label for one in grouping.crowded)
        homes = self._homes(grouping.groups, {candidate.heading for candidate in candidates})
        for group in grouping.groups:
            fits = {id(fit.other): fit for fit in reversed(group.fits)}
            fits |= {id(fit.one): fit for fit in reversed(group.fits)}
            for member in group.members:
                self._send(member, fits.get(id(member)), homes.get(group))
        for doubt in grouping.doubts:
            ends = [homes.get(group) for one in (doubt.one, doubt.other) if (group := grouping.group_of(one))]
            subject, target = ends if ends[0] and ends[0].id in decided_here else reversed(ends)
            if subject and target and subject is not target and subject.id in decided_here:
                self._offer(doubt, subject, target)

    def _keep_splits(self, candidates: Iterable[Candidate[Any]]) -> None:
        """A heading that an editor's split left on two nodes does not join them again."""
        nodes = defaultdict[str, set[str]](set)
        for candidate in candidates if self._split else ():
            nodes[candidate.heading].update(candidate.nodes)
        for ids in nodes.values():
            self._apart.update(frozenset((one, other)) for one in ids & self._split for other in ids - {one})

    def finish(self) -> Plan:
        """A work met only through its poet is another block's, whose new aliases may not be followed yet."""
        stale = (self._aliases[heading] for heading in self._stale)
        self._plan.dropped += (alias for alias in stale if alias.node in self._seen)
        self._plan.dropped += (
            one
            for one in self._stored.values()
            if one.origin == ORIGIN and one.decision is Decision.OPEN and one.identity not in self._wanted
            if one.subject in self._seen
        )
        return self._plan

    def _candidates(self, block: Block) -> list[Candidate[Any]]:
        found: dict[tuple[str, str | None], Candidate[Any]] = {}
        for node in block.nodes:
            for backed in filter(lambda backed: block.holds(backed.claim), node.claims):
                pin = node.id if node.id in self._pinned or block.is_guest(backed.claim) else None
                heading = heading_of(node, backed.claim)
                candidate = found.get((heading, pin)) or found.setdefault((heading, pin), Candidate(heading, pin))
                candidate.claims.append(self._completed(node, backed.claim))
                candidate.nodes[node.id] = candidate.nodes.get(node.id, 0) + backed.count
        return list(found.values())

    def _completed(self, node: Node, claim: Any) -> Any:
        """Format 1 and editors' claims leave to the node whether the heading is shared, and what it lies under."""
        if claim.heading or not isinstance(node, Work):
            return claim
        outer = (node.parent_edit.parent if node.parent_edit else claim.parent) or claim.titled_after
        above = outer and (self._nodes[outer].identity or outer if outer in self._nodes else outer)
        unshared = node.unshared_heading or (claim.titled_after and node.identity)
        return replace(claim, above=above, unshared=unshared)

    def _homes(self, groups: Sequence[Group[Any]], headings: set[str]) -> dict[Group[Any], Node]:
        """A node stays with the heading that made it. A group with none gets one when its records follow."""
        homes = {group: self._nodes[group.pin] for group in groups if group.pin}
        taken = {node.id for node in homes.values()}
        for group in filter(lambda group: not group.pin, groups):
            own, records = {member.candidate.heading for member in group.members}, Counter[str]()
            for member in group.members:
                records.update(member.candidate.nodes)
            nodes = (self._nodes[id] for id in records if id not in taken)
            usable = [node for node in nodes if node.identity in own or _is_vacant(node, headings)]
            if home := min(usable, key=lambda node: self._precedence(node, records[node.id]), default=None):
                homes[group] = home
                taken.add(home.id)
        return homes

    def _precedence(self, node: Node, records: int) -> tuple[object, ...]:
        """Of ids that may have been cited, the one that most records name stays, else the oldest.

        Among those that this load makes, the choice is that of any other load of these records, in whatever order.
        """
        if node.created and revisions_of(node)[0] <= self._since:
            return 0, -records, node.created, node.id
        return 1, min(backed.claim.rank for backed in node.claims), -records, node.id

    def _send(self, member: Described, fit: Fit[Any] | None, home: Node | None) -> None:
        candidate, old = member.candidate, self._aliases.get(member.candidate.heading)
        if candidate.pin:
            return
        self._stale.discard(candidate.heading)
        if home and home.identity != candidate.heading:
            new = _alias(member, fit, home, old)
            self._plan.aliases += [new] if new != old else []
            self._plan.joined += [new] if new.reasons and not (old and old.node == home.id) else []
        elif old:
            self._plan.dropped.append(old)
        elif not home:
            return
        self._plan.vacated.update(id for id in candidate.nodes if not home or id != home.id)

    def _offer(self, doubt: Fit[Any], subject: Node, target: Node) -> None:
        new, words = _question(doubt, subject, target)
        old = self._stored.get(new.identity)
        if new.identity not in self._wanted and (
            not old or (old.decision is Decision.OPEN and old.reasons != new.reasons)
        ):
            self._plan.suggestions.append((replace(new, origin=ORIGIN), words))
        self._wanted.add(new.identity)


def _question(doubt: Fit[Any], subject: Node, target: Node) -> tuple[Suggestion, str]:
    """What speaks against one work may speak for a part: `Nocturne op. 15, no. 3` beside `Nocturnes, op. 15`."""
    one, other, reasons = doubt.one, doubt.other, doubt.verdict.reasons
    kind = SuggestionKind.SAME_WORK if isinstance(subject, Work) else SuggestionKind.SAME_CONTRIBUTOR
    words = f"“{one.label}” and “{other.label}” may be one"
    is_unequal = any(reason.name == ONE_OF_A_SET for reason in reasons)
    if is_unequal and not may_be_part_of(one, other) and may_be_part_of(other, one):
        return _question(changed(doubt, one=other, other=one), target, subject)
    if is_unequal and may_be_part_of(one, other):
        kind, words = SuggestionKind.PART_OF, f"“{one.label}” may be part of “{other.label}”"
        reasons = tuple(reason for reason in reasons if reason.name != ONE_OF_A_SET)
        return proposal(kind, subject.id, target.id, min(sum(one.weight for one in reasons), 1), reasons), words
    return proposal(kind, subject.id, target.id, doubt.confidence, reasons), words


def heading_of(node: Node, claim: Any) -> str:
    """An editor's claim has none, and format 1 made every claim under the node's own."""
    return claim.heading or node.identity or node.id


def _is_vacant(node: Node, headings: set[str]) -> bool:
    """The heading that made the node is gone, and all that lie on it are of this block."""
    return node.identity not in headings and headings_on(node) <= headings


def _alias(member: Described, fit: Fit[Any] | None, home: Node, old: Alias | None) -> Alias:
    """The first of a group has no reasons of its own, and shows those of the first that joined it."""
    alias = replace(
        old or Alias(id=Alias.new_id(), identity=member.candidate.heading, node=home.id),
        node=home.id,
        unshared_heading=getattr(member.candidate.claims[0], "unshared", None),
    )
    if not fit:
        return replace(alias, title="", matched="", score=0, reasons=())
    labels = {"title": fit.one.label, "matched": fit.other.label}
    return replace(alias, **labels, score=fit.confidence, reasons=fit.verdict.reasons)
