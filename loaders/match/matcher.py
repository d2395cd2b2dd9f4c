"""Matching one block. This is pure: claims go in, and groups and doubts come out."""

from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from ...music.text import fold
from ...schema.claims import WorkClaim
from .candidates import Candidate
from .grouping import Grouping, Rulings
from .profiles import Profile, profiles_of
from .weights import WORK_SCALES, Finding, Scales
from .works import compare_anonymous, compare_works


@dataclass(frozen=True, slots=True, eq=False)
class _Version:
    """An arrangement, vocal score or translation that is known only by its source and by who made it for what."""

    candidate: Candidate[WorkClaim]
    label: str
    keys: Collection[Hashable]


def match_works(
    candidates: Sequence[Candidate[WorkClaim]],
    creator: frozenset[str],
    rulings: Rulings,
    scales: Scales = WORK_SCALES,
) -> Grouping[Any]:
    """The works of one creator, whose name has the words `creator`."""
    grouping: Grouping[Any] = Grouping(scales, rulings)
    profiles = profiles_of([one for one in candidates if not _is_version(one)], creator)
    grouping.take(profiles, partial(compare_works, grouping=grouping))
    sources = {profile.candidate.heading: grouping.group_of(profile) for profile in profiles}
    versions = [_version(one, sources) for one in candidates if _is_version(one)]
    grouping.take(sorted(versions, key=lambda one: (one.candidate.rank, one.candidate.heading)), _compare_versions)
    return grouping


def match_anonymous(
    candidates: Sequence[Candidate[WorkClaim]], rulings: Rulings, scales: Scales = WORK_SCALES
) -> Grouping[Profile]:
    """Anonymous works of one heading. Those with only the heading in common are all set against the first."""
    grouping: Grouping[Profile] = Grouping(scales, rulings)
    profiles = profiles_of(candidates, frozenset())
    for turn, profile in enumerate(profiles):
        evidence = {*(("uri", uri) for uri in profile.uris), *(("incipit", one) for one in profile.openings)}
        pairs = range(1, len(profiles)) if turn == 0 else [turn]
        profile.keys = () if profile.is_collective else {*evidence, *(("first and", other) for other in pairs)}
    grouping.take(profiles, compare_anonymous)
    return grouping


def _is_version(candidate: Candidate[WorkClaim]) -> bool:
    return any(claim.above and not claim.parent and claim.sources for claim in candidate.claims)


def _version(candidate: Candidate[WorkClaim], sources: Mapping[str, Hashable]) -> _Version:
    """Two are one if they would have had one identity, had their sources and names been spelt alike."""
    keys = {
        (
            "heading",
            sources.get(claim.above or "") or claim.above,
            claim.type,
            frozenset(one.contributor for one in claim.creators),
            frozenset(map(fold, claim.instrumentation if claim.titled_after else claim.languages)),
        )
        for claim in candidate.claims
        if not claim.unshared
    }
    return _Version(candidate, min(claim.title for claim in candidate.claims), keys)


def _compare_versions(one: _Version, other: _Version) -> Iterator[Finding]:
    yield "same version of one work", other.label
