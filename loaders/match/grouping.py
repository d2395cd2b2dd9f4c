"""Deciding from scores. The outcome depends on the candidates alone, never on the order in which they were loaded.

Candidates take their turn from the best described to the least, so that a vague one sees all that it could mean.
Each joins the group that it fits best, if it fits well enough and no other group fits nearly as well.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, Protocol, TypeVar

from .candidates import Candidate
from .weights import Finding, Scales, Verdict

# A blocking key that more candidates share says too little to be worth the comparisons. This keeps the cost linear.
LARGEST_BUCKET = 60
_DOUBTS_OFFERED = 3  # where more fit as well, nobody could choose among them


class Described(Protocol):
    @property
    def candidate(self) -> Candidate[Any]: ...
    @property
    def label(self) -> str: ...
    @property
    def keys(self) -> Collection[Hashable]: ...


D = TypeVar("D", bound=Described)


@dataclass(frozen=True, slots=True)
class Fit(Generic[D]):
    one: D
    other: D
    verdict: Verdict
    rivals: int = 0  # the other groups that fit about as well, or better
    confidence: float = 0


@dataclass(slots=True, eq=False)
class Group(Generic[D]):
    members: list[D] = field(default_factory=list)
    fits: list[Fit[D]] = field(default_factory=list)  # why each later member joined
    pin: str | None = None
    distinct: dict[Hashable, D] = field(default_factory=dict)  # one member for each set of facts that may rule out


@dataclass(frozen=True, slots=True)
class Rulings:
    """What people have decided about nodes."""

    apart: Collection[frozenset[str]] = frozenset()  # pairs that are not the same
    closed: Collection[str] = frozenset()  # drafts: a record that joined one would vanish from public view


class Grouping(Generic[D]):
    def __init__(self, scales: Scales, rulings: Rulings, facts: Callable[[D], Hashable] = id) -> None:
        """Members with equal `facts` rule out the same others, so that only one of them need be asked."""
        self.groups: list[Group[D]] = []
        self.doubts: list[Fit[D]] = []
        self.crowded: list[D] = []  # those that more others resemble than were compared with them
        self._facts = facts
        self._outcomes: dict[Candidate[Any], list[Fit[D]]] = {}
        self._apart = frozenset[str]().union(*rulings.apart)
        self._scales = scales
        self._rulings = rulings
        self._group_of: dict[Candidate[Any], Group[D]] = {}
        self._pinned: dict[str, Group[D]] = {}

    def group_of(self, one: D) -> Group[D] | None:
        return self._group_of.get(one.candidate)

    def take(self, ordered: Sequence[D], compare: Callable[[D, D], Iterable[Finding]]) -> None:
        """Each is compared with the earlier ones that share one of its keys."""
        sizes = Counter(key for one in ordered for key in one.keys)
        buckets: defaultdict[Hashable, list[int]] = defaultdict(list)
        for turn, one in enumerate(ordered):
            keys = [key for key in one.keys if 1 < sizes[key] <= LARGEST_BUCKET or _is_exact(key)]
            if not keys and any(sizes[key] > 1 for key in one.keys):
                self.crowded.append(one)
            earlier = sorted({at for key in keys for at in buckets[key][:LARGEST_BUCKET]})
            self.place(one, [ordered[at] for at in earlier], compare)
            for key in keys:
                buckets[key].append(turn)

    def place(
        self,
        one: D,
        others: Sequence[D],
        compare: Callable[[D, D], Iterable[Finding]],
        sift: Callable[[list[Fit[D]]], list[Fit[D]]] = list,
    ) -> None:
        """`sift` may drop fits that are no true rivals of the others."""
        if group := self._pinned.get(one.candidate.pin or ""):
            return self._add(one, group)
        fits = sift(self.best_fits(one, others, compare)) if others else []
        fits = [self._among(fit, fits) for fit in fits[:_DOUBTS_OFFERED]]
        self._outcomes[one.candidate] = fits
        if (
            fits
            and self._scales.decide([fit.verdict for fit in fits[:2]])
            and self._may_join(one, group := self._group_of[fits[0].other.candidate])
        ):
            group.fits.append(fits[0])
            return self._add(one, group)
        self._outcomes[one.candidate] = fits = [fit for fit in fits if fit.rivals < _DOUBTS_OFFERED]
        self.doubts += fits
        return self.found(one)

    def place_like(self, one: D, twin: D) -> None:
        """As another was placed that no comparison could tell from it."""
        fits = [replace(fit, one=one) for fit in self._outcomes[twin.candidate][:1]]
        if (group := self._group_of[twin.candidate]).members[0] is twin:
            self.doubts += fits
            return self.found(one)
        group.fits += fits
        return self._add(one, group)

    def found(self, one: D) -> None:
        """Give it a group of its own."""
        self.groups.append(Group())
        self._add(one, self.groups[-1])

    def keep(self, is_kept: Callable[[D], bool]) -> None:
        """Leave out the other members, and the groups and doubts that are left with nothing."""
        for group in self.groups:
            group.members = list(filter(is_kept, group.members))
        self.groups = [group for group in self.groups if group.members]
        self.doubts = [fit for fit in self.doubts if is_kept(fit.one) and self._group_of[fit.other.candidate].members]

    def _add(self, one: D, group: Group[D]) -> None:
        group.members.append(one)
        is_ruled_on = not self._apart.isdisjoint(one.candidate.nodes) or one.candidate.pin
        group.distinct.setdefault(id(one) if is_ruled_on else self._facts(one), one)
        self._group_of[one.candidate] = group
        if pin := one.candidate.pin:
            group.pin, self._pinned[pin] = pin, group

    def best_fits(self, one: D, others: Sequence[D], compare: Callable[[D, D], Iterable[Finding]]) -> list[Fit[D]]:
        """One for each group that is worth a look and that none of whose members rules it out, the best first."""
        verdicts = {other.candidate: self._scales.weigh(compare(one, other)) for other in others}
        best: dict[Group[D], Fit[D]] = {}
        for other in others:
            verdict, group = verdicts[other.candidate], self._group_of[other.candidate]
            if verdict.score >= self._scales.review and (
                group not in best or verdict.score > best[group].verdict.score
            ):
                best[group] = Fit(one, other, verdict)

        def rules_out(member: D) -> bool:
            verdict = verdicts.get(member.candidate) or self._scales.weigh(compare(one, member))
            return verdict.vetoed or self._are_kept_apart(one.candidate, member.candidate)

        possible = (
            fit for group, fit in best.items() if not any(map(rules_out, [fit.other, *group.distinct.values()]))
        )
        return sorted(possible, key=lambda fit: -fit.verdict.score)

    def _among(self, fit: Fit[D], fits: Sequence[Fit[D]]) -> Fit[D]:
        rivals = sum(round(fit.verdict.score - other.verdict.score, 3) < self._scales.lead for other in fits) - 1
        return replace(fit, rivals=rivals, confidence=self._scales.confidence(fit.verdict, rivals))

    def _may_join(self, one: D, group: Group[D]) -> bool:
        """Two nodes that people have worked on are for a person to merge."""
        pins = [pin for pin in (one.candidate.pin, group.pin) if pin]
        return len(pins) < 2 and not any(pin in self._rulings.closed for pin in pins)

    def _are_kept_apart(self, one: Candidate[Any], other: Candidate[Any]) -> bool:
        apart = self._rulings.apart
        return any(frozenset((a, b)) in apart for a in one.nodes for b in other.nodes)


def _is_exact(key: Hashable) -> bool:
    """Candidates that share such a key are mostly one group, of which any few will do for comparing."""
    return isinstance(key, tuple) and key[0] in ("heading", "uri", "incipit")
