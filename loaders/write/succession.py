"""Which of the works and names that a record gives now stand where its earlier ones stood. This is pure.

A record is read anew when it is corrected, and when the loader or an authority record changes. What it names is
followed by its heading, then by its words, and last by its field and its place among its neighbours.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import Any

from rapidfuzz import fuzz

from ...music.text import fold
from ...schema.claims import NameClaim, Rank, WorkClaim, words_of
from ...schema.provenance import Record

_ALIKE = 75  # of 100
_ALIKE_IN_PLACE = 60
_NEIGHBOURS = 50  # on each side; comparing no more keeps the cost linear in a contents note of any length
_TITLE_STATEMENT = "245"
_TITLES_OF_THE_ITEM = ("130", "240", "243", _TITLE_STATEMENT)
_NUMBER = re.compile(r"\d+|\b[b-h]\b")  # and the letter of a key, but for the one that is also a word


class Revision(Enum):
    """How a record differs from its version that was applied last."""

    REREAD = "not at all"
    CORRECTED = "in some fields"
    RETITLED = "in its title too, beyond recognition"


@dataclass(eq=False)
class Trace:
    """One heading of a record, with the first claim that the record made under it."""

    node: str
    heading: str
    written: str
    claim: Any
    tag: str = ""  # the first field that names a work
    held: bool = False  # the item holds the work, and does not only cite it

    @cached_property
    def words(self) -> str:
        return fold(words_of(self.claim))

    @cached_property
    def wordings(self) -> list[str]:
        variants = self.claim.variant_titles if isinstance(self.claim, WorkClaim) else self.claim.variant_names
        return [self.words, *map(fold, variants[:_NEIGHBOURS])]

    @property
    def is_version(self) -> bool:
        return isinstance(self.claim, WorkClaim) and is_version(self.claim)

    @property
    def names_the_item(self) -> bool:
        return self.tag in _TITLES_OF_THE_ITEM

    @property
    def creator(self) -> str | None:
        return self.claim.creator if isinstance(self.claim, WorkClaim) else None


@dataclass(slots=True)
class Succession:
    """Each leads from an earlier trace to a present one."""

    same: dict[Trace, Trace] = field(default_factory=dict)  # the same thing, one to one
    joined: dict[Trace, Trace] = field(default_factory=dict)  # the same thing as another earlier one is
    replaced: dict[Trace, Trace] = field(default_factory=dict)  # something else in its place

    def all(self) -> dict[Trace, Trace]:
        return self.same | self.joined | self.replaced


def is_version(claim: WorkClaim) -> bool:
    """An arrangement, vocal score or translation that has no heading of its own."""
    return bool((claim.above or claim.titled_after) and not claim.parent and claim.sources)


def revision_of(stored: Record, record: Record) -> Revision:
    if stored.checksums[-1] == record.checksums[-1]:
        return Revision.REREAD
    is_alike = stored.title and likeness_of_words(stored.title, record.title) >= _ALIKE_IN_PLACE
    return Revision.CORRECTED if is_alike else Revision.RETITLED


def follow(old: Sequence[Trace], new: Sequence[Trace], revision: Revision) -> Succession:
    """All are works, or all are names."""
    pairing = _Pairing(old, new, revision)
    for step in pairing.steps():
        if not pairing.is_open:
            break
        step()
    pairing.join_the_rest()
    return pairing.found


def likeness(one: Trace, other: Trace) -> float:
    return max(likeness_of_words(ours, theirs) for ours in one.wordings for theirs in other.wordings)


def likeness_of_words(ours: str, theirs: str) -> float:
    """From 0 to 100. Words may be added or dropped, but `no. 5` is nothing like `no. 6`."""
    numbers, others = set(_NUMBER.findall(ours)), set(_NUMBER.findall(theirs))
    if not (numbers <= others or others <= numbers):
        return 0
    spelling = fuzz.ratio(ours, theirs)
    return max(spelling, 0.8 * fuzz.token_set_ratio(ours, theirs) + 0.2 * spelling)


def most_alike(words: str, traces: Iterable[Trace]) -> Trace | None:
    scored = ((likeness_of_words(words, trace.words), trace) for trace in traces)
    score, best = max(scored, key=lambda pair: pair[0], default=(0, None))
    return best if score >= _ALIKE else None


_Key = Callable[[Trace], Hashable]


class _Pairing:
    def __init__(self, old: Sequence[Trace], new: Sequence[Trace], revision: Revision) -> None:
        self.found = Succession()
        self._old, self._new = old, new
        self._reread, self._retitled = revision is Revision.REREAD, revision is Revision.RETITLED
        self._is_now_a_list = sum(one.held for one in new) > 1 and sum(one.held for one in old) == 1
        self._paired: dict[Trace, Trace] = {}  # from each paired trace, old or new, to the new one

    @property
    def is_open(self) -> bool:
        return len(self._paired) < 2 * min(len(self._old), len(self._new))

    def steps(self) -> Iterator[Callable[[], None]]:
        yield lambda: self._pair_equal(lambda one: one.heading)
        yield lambda: self._pair_equal(lambda one: one.written)
        yield lambda: self._pair_equal(lambda one: (one.words, one.is_version, one.creator, one.held))
        yield lambda: self._pair_equal(lambda one: (one.words, one.is_version))
        yield lambda: self._pair_equal(lambda one: one.claim.above if one.is_version and one.held else one.heading)
        yield lambda: self._pair_alike(self._gaps(lambda one: (one.held, one.is_version)), _ALIKE_IN_PLACE)
        if self._reread or isinstance(self._old[0].claim, NameClaim):
            yield lambda: self._pair_alike(self._groups(lambda one: one.is_version), _ALIKE)
        if isinstance(self._old[0].claim, NameClaim):
            yield lambda: self._pair_equal(lambda one: (one.claim.dates, one.claim.kind) if one.claim.dates else one)
            return
        yield lambda: self._pair_in_place(lambda one: (one.held, one.tag))
        yield self._pair_sole_holdings
        yield self._pair_wholes_and_sources

    def join_the_rest(self) -> None:
        """Two fields that were read as two things may now be read as one."""
        for at, one in enumerate(self._old) if self._reread else ():
            if one not in self._paired:
                near = (self._new[to] for to in _around(at * len(self._new) // len(self._old), len(self._new)))
                heir = most_alike(one.words, (other for other in near if self._may_be(one, other)))
                if heir and (heir.words, heir.is_version) == (one.words, one.is_version):
                    self.found.joined[one] = heir
                elif heir and (one.held or isinstance(one.claim, NameClaim)):
                    self.found.replaced[one] = heir

    def _may_be(self, one: Trace, other: Trace) -> bool:
        """An album is not the one of its tracks that has some of its words."""
        return not (self._is_now_a_list and one.names_the_item and other.held and not other.names_the_item)

    def _replace(self, one: Trace, other: Trace) -> None:
        """Their words differ. Where both the heading and the title page changed so, it is another piece."""
        if not self._retitled or one.tag == other.tag == _TITLE_STATEMENT:
            self._pair(one, other, self._reread and one.is_version == other.is_version)

    def _pair(self, one: Trace, other: Trace, is_same: bool = True) -> None:
        (self.found.same if is_same else self.found.replaced)[one] = other
        self._paired[one] = self._paired[other] = other

    def _groups(self, key: _Key) -> list[tuple[list[Trace], list[Trace]]]:
        """The traces that are still free, old and new, for each key that both have."""
        groups: defaultdict[Hashable, tuple[list[Trace], list[Trace]]] = defaultdict(lambda: ([], []))
        for side, traces in enumerate((self._old, self._new)):
            for one in traces:
                if one not in self._paired:
                    groups[key(one)][side].append(one)
        return [(old, new) for old, new in groups.values() if old and new]

    def _gaps(self, key: _Key) -> list[tuple[list[Trace], list[Trace]]]:
        """The same, for those that follow the same neighbour."""
        after: dict[Trace, Trace | None] = {}
        for traces in (self._old, self._new):
            last: dict[Hashable, Trace] = {}
            for one in traces:
                after[one] = last.get(key(one))
                if one in self._paired:
                    last[key(one)] = self._paired[one]
        return self._groups(lambda one: (key(one), after[one]))

    def _pair_equal(self, key: _Key) -> None:
        for old, new in self._groups(key):
            for one, other in zip(old, new, strict=True) if len(old) == len(new) else ():
                self._pair(one, other)

    def _pair_alike(self, groups: Iterable[tuple[list[Trace], list[Trace]]], least: float) -> None:
        for old, new in groups:
            near = ((at, to) for at in range(len(old)) for to in _around(at * len(new) // len(old), len(new)))
            scored = sorted((-likeness(old[at], new[to]), abs(at - to), at, to) for at, to in near)
            for score, _, at, to in scored:
                is_free = old[at] not in self._paired and new[to] not in self._paired
                if is_free and -score >= (least if len(old) == len(new) else _ALIKE) and self._may_be(old[at], new[to]):
                    self._pair(old[at], new[to], -score >= _ALIKE or self._reread)

    def _pair_in_place(self, key: _Key) -> None:
        """In a corrected record, an entry of a list may as well have been struck out and another added."""
        counts = Counter(map(key, (*self._old, *self._new)))
        for old, new in self._gaps(key):
            for one, other in zip(old, new, strict=True) if len(old) == len(new) else ():
                is_heading = one.creator and one.creator == other.creator and one.claim.rank < Rank.TRANSCRIBED
                if self._reread or is_heading or (counts[key(one)] == 2 and not _have_other_creators(one, other)):
                    self._replace(one, other)

    def _pair_sole_holdings(self) -> None:
        """The one work of an item may come from another field, as when a cataloguer adds a uniform title."""
        old, new = ([one for one in traces if one.held] for traces in (self._old, self._new))
        if len(old) == len(new) == 1 and old[0] not in self._paired and new[0] not in self._paired:
            self._replace(old[0], new[0])

    def _pair_wholes_and_sources(self) -> None:
        old, new = ({one.node: one for one in reversed(traces)} for traces in (self._old, self._new))
        pairs = list(self.found.all().items())
        for inner, other in pairs:
            for ours, theirs in zip(_outer(inner), _outer(other), strict=True):
                one, heir = old.get(ours or ""), new.get(theirs or "")
                if one and heir and one not in self._paired and heir not in self._paired:
                    self._pair(one, heir, is_same=False)
                    pairs.append((one, heir))


def _around(middle: int, length: int) -> range:
    return range(max(0, middle - _NEIGHBOURS), min(length, middle + _NEIGHBOURS))


def _outer(trace: Trace) -> tuple[str | None, str | None]:
    sources = trace.claim.sources
    return trace.claim.parent, sources[0] if len(sources) == 1 else None


def _have_other_creators(one: Trace, other: Trace) -> bool:
    return bool(one.creator and other.creator and one.creator != other.creator)
