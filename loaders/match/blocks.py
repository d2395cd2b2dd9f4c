"""Reading blocks, each with the matcher that decides it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations

from ...graph.queues.unmatched_blocks import QueuedKind
from ...names.comparing import Dates, compare_names
from ...names.personal import read_romanized
from ...schema.entities import Contributor
from ...schema.settings import Settings
from ..reference.knowledge import Knowledge, knowledge_in
from .block_keys import creator_of, name_block, title_block
from .grouping import LARGEST_BUCKET
from .people import match_people
from .planning import Block
from .profile_tables import ProfileTables
from .songs import match_anonymous
from .works import match_works


def read_blocks(profiles: ProfileTables, kind: QueuedKind, keys: Sequence[str], settings: Settings) -> Iterator[Block]:
    if kind == "headings":
        return blocks_of_headings(profiles, keys)
    return (blocks_of_names if kind == "names" else blocks_of_creators)(profiles, keys, knowledge_in(settings))


def blocks_of_creators(profiles: ProfileTables, ids: Sequence[str], knowledge: Knowledge) -> Iterator[Block]:
    blocks = profiles.in_blocks("creators", ids)
    for creator in profiles.find(Contributor, "id", blocks):
        known = partial(knowledge.works, creator.name, creator.dates)
        yield Block(
            blocks[creator.id],
            lambda candidates, rulings, known=known: match_works(candidates, known(), rulings),
            lambda claim, id=creator.id: creator_of(claim) == id,
        )


def blocks_of_headings(profiles: ProfileTables, keys: Sequence[str]) -> Iterator[Block]:
    blocks = profiles.in_blocks("headings", keys)
    guests = profiles.in_blocks("guests", blocks)
    for key, works in blocks.items():
        nodes = {work.id: work for work in (*works, *guests.get(key, ()))}
        yield Block(list(nodes.values()), match_anonymous, lambda claim, key=key: title_block(claim) == key, creator_of)


def blocks_of_names(profiles: ProfileTables, keys: Sequence[str], knowledge: Knowledge) -> Iterator[Block]:
    blocks = profiles.in_blocks("names", keys)
    doubtful = [one.id for namesakes in blocks.values() if _may_need_works(namesakes) for one in namesakes]
    titles: defaultdict[str, set[str]] = defaultdict(set)
    for works in profiles.in_blocks("creators", doubtful).values():
        for claim in (backed.claim for work in works for backed in work.claims if backed.claim.creator):
            titles[claim.creator].add(claim.title)
    for key, namesakes in blocks.items():
        yield Block(
            namesakes,
            lambda candidates, rulings: match_people(candidates, titles, rulings, knowledge.people),
            lambda claim, key=key: name_block(claim) == key,
        )


def _may_need_works(namesakes: Sequence[Contributor]) -> bool:
    """Their works are read only if two of the names could be one person's."""
    claims = {backed.claim.heading: backed.claim for one in namesakes for backed in one.claims}
    names = [read_romanized(claim.name, claim.dates or "") for claim in claims.values()]
    agreements = (compare_names(*pair) for pair in combinations(names, 2))
    return len(names) > LARGEST_BUCKET or any(one.is_possible or one.dates is Dates.NEAR for one in agreements)
