"""The identities under which a record's mentions look for their works."""

from ...music.text import fold
from ...schema.claims import Rank
from ...schema.ids import digest
from ..map.description import ARRANGEMENT, Arrangement, Heading, Mention
from ..map.transcribed import marks_beyond
from .cross_references import References


def work_identities(heading: Heading, scope: str) -> list[str]:
    """A heading that is not distinctive names a work for its own record alone, so `scope` goes into its identity."""
    identities = heading.identities
    return list(identities) if heading.distinctive else [digest(identity, scope) for identity in identities]


def mention_identities(mention: Mention, scope: str) -> list[str]:
    """`Ave Maria : op. 12` and `Ave Maria : op. 52` have one title proper, and must still be able to stay apart."""
    identities, level = work_identities(mention.heading, scope), mention.heading.levels[-1]
    if mention.rank is Rank.TRANSCRIBED and mention.heading.distinctive:
        key, numbers = level.facts.key or mention.facts.key, (*level.facts.numbers, *mention.facts.numbers)
        if (key or numbers) and (marks := marks_beyond(level.words, key, numbers)):
            identities[-1] = digest(identities[-1], *marks)
    return identities


def arrangement_identity(source: str, arrangement: Arrangement, references: References, scope: str) -> str:
    """Other arrangers or other forces make another work. With neither known, no two records can be said to agree."""
    arrangers = sorted({references.name(credit.name).identity for credit in arrangement.arrangers})
    if arrangement.kind != ARRANGEMENT:
        return digest(source, arrangement.kind, *sorted(map(fold, arrangement.languages)), *arrangers)
    forces = sorted(map(fold, arrangement.forces))
    return digest(source, "arranged", *arrangers, "for", *forces, scope if is_unshared(arrangement) else "")


def is_unshared(arrangement: Arrangement) -> bool:
    return arrangement.kind == ARRANGEMENT and not (arrangement.arrangers or arrangement.forces)
