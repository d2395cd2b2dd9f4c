"""Which block a claim falls in. Only claims of one block are ever compared."""

from ...graph.unmatched import Blocks
from ...names.comparing import blocking_key
from ...names.personal import read_personal
from ...schema.claims import NameClaim, WorkClaim
from ...schema.values import AgentKind
from .reading import read_title


def block_of_name(claim: NameClaim) -> str | None:
    """Only persons are compared. Two bodies with like names are as a rule two bodies."""
    return blocking_key(read_personal(claim.name)) or None if claim.kind is AgentKind.PERSON else None


def creator_of(claim: WorkClaim) -> str | None:
    """The contributor under whose name the heading stands, or whom an editor or an older format named first."""
    return claim.creators[0].contributor if claim.creators and (claim.creator or not claim.heading) else None


def add_block_of(claim: WorkClaim, blocks: Blocks) -> None:
    """An anonymous work is compared with those of its heading, if it has something to be compared by."""
    if creator := creator_of(claim):
        blocks.creators.add(creator)
    elif claim.unshared and not claim.above and _can_be_told(claim):
        blocks.headings.add(claim.unshared)


def _can_be_told(claim: WorkClaim) -> bool:
    return bool(claim.same_as or claim.incipits) or read_title(claim.title).is_distinctive
