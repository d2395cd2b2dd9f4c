"""`Work.matches` and `Contributor.matches`."""

from typing import Any

import strawberry

from ....graph.read.evidence import LISTED_MATCHES, matches_for
from ....schema.provenance import Alias
from ..fields import computed, extends
from .contributors import Contributor
from .works import Work


@strawberry.type(description="One piece of evidence for or against a match.")
class MatchReason:
    name: str = strawberry.field(description="What was compared, and how it came out: `same opus number`.")
    weight: float = strawberry.field(description="Positive speaks for the match, and negative against.")
    detail: str = strawberry.field(description="The facts behind it, if the name does not say all.")


@strawberry.type(description="The loader's decision that two differing headings or titles mean one work or person.")
class Match:
    heading: str = strawberry.field(description="The heading or title that was matched, as records give it.")
    matched_with: str = strawberry.field(description="The better described heading or title that it was found to mean.")
    score: float = strawberry.field(description="The sum of the weights, up to 1.")
    reasons: list[MatchReason] = strawberry.field(description="The weightiest first.")


@extends(Work, Contributor)
class _Matches:
    @computed(
        f"Why records with differing headings lead here: the first {LISTED_MATCHES} matches, the least sure first. "
        "Records with equal headings need no match."
    )
    def matches(self: Any) -> list[Match]:
        cohort = self.cohort
        aliases = cohort.shared("matches", lambda: matches_for(cohort.context.reader, cohort.entities))[self.id]
        cohort.context.budget.spend(1 + sum(1 + len(alias.reasons) for alias in aliases))
        return [_view(alias) for alias in aliases]


def _view(alias: Alias) -> Match:
    reasons = sorted(alias.reasons, key=lambda one: -abs(one.weight))
    return Match(
        heading=alias.title,
        matched_with=alias.matched,
        score=alias.score,
        reasons=[MatchReason(name=one.name, weight=one.weight, detail=one.detail) for one in reasons],
    )
