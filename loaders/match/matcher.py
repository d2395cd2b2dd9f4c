"""Matching a block of anonymous works. This is pure: claims go in, and groups and doubts come out."""

from collections.abc import Iterator, Sequence

from ...music.works.comparison import conflicts, incipits
from ...music.works.description import Composer
from ...music.works.known import KnownWorks
from ...schema.claims import WorkClaim
from .candidates import Candidate, compare_uris
from .grouping import Grouping, Rulings
from .profiles import Profile, profiles_of
from .weights import WORK_SCALES, Finding, Scales


def match_anonymous(
    candidates: Sequence[Candidate[WorkClaim]], rulings: Rulings, scales: Scales = WORK_SCALES
) -> Grouping[Profile]:
    """Anonymous works of one heading. Those with only the heading in common are all set against the first."""
    grouping: Grouping[Profile] = Grouping(scales, rulings)
    profiles = [one for one in profiles_of(candidates, KnownWorks(Composer())) if one.is_held]
    for turn, profile in enumerate(profiles):
        uris, openings = profile.candidate.uris, profile.work.openings
        evidence = {*(("uri", uri) for uri in uris), *(("incipit", one) for one in openings)}
        pairs = range(1, len(profiles)) if turn == 0 else [turn]
        profile.keys = () if profile.work.is_collective else {*evidence, *(("first and", other) for other in pairs)}
    grouping.take(profiles, _compare_anonymous)
    return grouping


def _compare_anonymous(one: Profile, other: Profile) -> Iterator[Finding]:
    """Both have one heading, which is not enough: many pieces are called `Mass in G` or `Christmas carol`."""
    is_telling = one.work.wording.is_distinctive and not one.work.wording.is_common
    yield "same anonymous title" if is_telling else "same anonymous form", other.label
    yield from conflicts(one.work, other.work)
    yield from compare_uris(one.candidate.uris, other.candidate.uris)
    yield from incipits(one.work, other.work)
