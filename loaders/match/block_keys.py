"""Which block a claim falls in. Only claims of one block are ever compared. This is pure."""

from functools import lru_cache

from ...graph.queues.unmatched_blocks import Blocks
from ...music.songs import read_song_title
from ...music.titles import read_segment
from ...names.known_people import known_people, surname_block
from ...names.personal import read_romanized
from ...schema.claims import NameClaim, WorkClaim
from ...schema.values import AgentKind


@lru_cache(maxsize=20_000)
def name_block(claim: NameClaim) -> str | None:
    """Only persons are compared. Two bodies with like names are as a rule two bodies.

    A colon marks an imprint that is coded as a person: `Roma: Valerio Dorico`.
    """
    if claim.kind is not AgentKind.PERSON or ": " in claim.name:
        return None
    name = read_romanized(claim.name, claim.dates or "", claim.fuller_form or "")
    if claim.known_as:
        name = read_romanized(claim.known_as.name, claim.known_as.dates)
    if person := known_people().identify(name) or known_people().best_known(name):
        name = person.forms[0]
    return surname_block(name) or None


def title_block(claim: WorkClaim) -> str | None:
    """A work without a creator is decided in this block. One with a creator comes into it as a guest."""
    if claim.programme and not claim.above and (song := read_song_title(claim.title)).is_distinctive:
        return f"song {song.key}"
    if claim.unshared and not (claim.above or creator_of(claim)) and _can_be_told(claim):
        return claim.unshared
    return None


def creator_of(claim: WorkClaim) -> str | None:
    """The contributor under whose name the heading stands, or whom an editor or an older format named first."""
    return claim.creators[0].contributor if claim.creators and (claim.creator or not claim.heading) else None


def add_blocks_of(claim: WorkClaim | NameClaim, blocks: Blocks) -> None:
    if isinstance(claim, NameClaim):
        blocks.names.update(filter(None, [name_block(claim)]))
    else:
        blocks.creators.update(filter(None, [creator_of(claim)]))
        blocks.headings.update(filter(None, [title_block(claim)]))


def is_matched(claim: WorkClaim | NameClaim) -> bool:
    """Whether any block decides where it belongs."""
    return bool(name_block(claim) if isinstance(claim, NameClaim) else creator_of(claim) or title_block(claim))


def _can_be_told(claim: WorkClaim) -> bool:
    return bool(claim.same_as or claim.incipits) or (not claim.programme and read_segment(claim.title).is_distinctive)
