"""What is matched: each distinct heading of a block, with all that records claim under it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Generic

from ...schema.claims import Claim, Rank
from .weights import Finding


@dataclass(slots=True, eq=False)
class Candidate(Generic[Claim]):
    heading: str
    pin: str | None = None  # the node that it stays on, because a person has worked on that node
    claims: list[Claim] = field(default_factory=list)
    nodes: dict[str, int] = field(default_factory=dict)  # where its claims lie now, and how many records make them

    @property
    def rank(self) -> Rank:
        return min(claim.rank for claim in self.claims)

    @property
    def uris(self) -> frozenset[str]:
        return frozenset(_plain(uri) for claim in self.claims for uri in claim.same_as)


def compare_uris(ours: Iterable[str], theirs: Iterable[str]) -> Iterator[Finding]:
    """One authority gives one thing one id, so two of its ids are two things."""
    if shared := set(ours).intersection(theirs):
        yield "same authority id", min(shared)
    elif clashes := [(a, b) for a in ours for b in theirs if a.rpartition("/")[0] == b.rpartition("/")[0]]:
        yield "other authority id", " and ".join(min(clashes))


def _plain(uri: str) -> str:
    """Without the scheme, which catalogues give either way."""
    return uri.removeprefix("https://").removeprefix("http://").rstrip("/")
