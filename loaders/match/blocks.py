"""Reading blocks, each with the matcher that decides it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

from ...graph.queues.unmatched_blocks import nodes_in_blocks, titles_by_heading, works_by_creator
from ...graph.read.reader import Reader
from ...names.comparing import compare_names
from ...names.personal import read_personal, read_romanized
from ...schema.entities import Contributor, Work
from .block_keys import creator_of
from .grouping import LARGEST_BUCKET
from .matcher import match_anonymous, match_works
from .people import match_people
from .planning import Block


def blocks_of_creators(reader: Reader, ids: Sequence[str]) -> Iterator[Block]:
    for id, (name, works) in works_by_creator(reader, ids).items():
        surname = frozenset(read_personal(name).surname)
        yield Block(
            works,
            lambda candidates, rulings, surname=surname: match_works(candidates, surname, rulings),
            lambda claim, id=id: creator_of(claim) == id,
        )


def blocks_of_headings(reader: Reader, headings: Sequence[str]) -> Iterator[Block]:
    for works in nodes_in_blocks(reader, Work, "unshared_heading", headings):
        yield Block(works, match_anonymous, lambda claim: not (creator_of(claim) or claim.above))


def blocks_of_names(reader: Reader, keys: Sequence[str]) -> Iterator[Block]:
    blocks = nodes_in_blocks(reader, Contributor, "block", keys)
    doubtful = [one.id for namesakes in blocks if _may_need_works(namesakes) for one in namesakes]
    titles: defaultdict[str, set[str]] = defaultdict(set)
    for heading, title in titles_by_heading(reader, doubtful):
        titles[heading].add(title)
    for namesakes in blocks:
        yield Block(namesakes, lambda candidates, rulings: match_people(candidates, titles, rulings))


def _may_need_works(namesakes: Sequence[Contributor]) -> bool:
    """Their works are read only if two of the names could be one person's."""
    claims = {backed.claim.heading: backed.claim for one in namesakes for backed in one.claims}
    names = [read_romanized(claim.name, claim.dates or "") for claim in claims.values()]
    return len(names) > LARGEST_BUCKET or any(compare_names(*pair).is_possible for pair in combinations(names, 2))
