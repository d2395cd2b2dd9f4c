"""A bibliographic record as an item: its works, with the record's credits and facts shared out among them."""

from dataclasses import replace

from ...schema.text import distinct_texts, unique
from ..description import Arrangement, Credit, Item, Mention
from .container import read_container
from .credits import Credits, read_credits
from .facts import arranged_forces, read_facts, transposed_key
from .record import MarcRecord
from .works import Works, read_works


def read_item(record: MarcRecord, warnings: list[str]) -> Item:
    item = read_container(record, warnings)
    credits = read_credits(record, item.format)
    works = read_works(record, item, credits.main)
    contents = _with_arrangements(_distinct(works.contents), record, credits)
    if len(contents) == 1:
        contents = [_with_record_facts(contents[0], record, credits, works)]
    # "Based on" speaks of the record's own work. With several works and no main one, it cannot say which.
    derives = works.has_main or len(contents) == 1
    if works.sources and derives:
        contents[0] = replace(contents[0], sources=tuple(works.sources))
    elif works.sources:
        warnings.append("it names a source work, but not which of its works derives from it; no link was made")
    return replace(
        item,
        related_titles=distinct_texts(works.related_titles, besides=item.title),
        contents=tuple(contents),
        related=() if derives else tuple(works.sources),
        performers=unique(credits.performers),
        others=unique([*_unplaced(credits, contents), *credits.others]),
    )


def _distinct(mentions: list[Mention]) -> list[Mention]:
    """Records often repeat the 240 as an analytic."""
    first: dict[tuple[str, bool, Arrangement | None], Mention] = {}
    for mention in mentions:
        first.setdefault((mention.heading.identities[-1], mention.partial, mention.arrangement), mention)
    return list(first.values())


def _with_arrangements(contents: list[Mention], record: MarcRecord, credits: Credits) -> list[Mention]:
    """Arrangers and forces go to the arrangements, as far as the record makes clear whose they are."""
    arranged = sum(mention.arrangement is not None for mention in contents)
    if not arranged:
        return contents
    arrangers = unique(credits.arrangers)
    if arranged > 1 and len({credit.name.identity for credit in arrangers}) > 1:
        arrangers = ()
    one_medium = len(contents) == 1 or len(record.all("382")) == 1
    forces = (read_facts(record).instrumentation if one_medium else ()) or arranged_forces(record)
    key = transposed_key(record) if len(contents) == 1 else None
    return [
        replace(
            mention,
            arrangement=Arrangement(arrangers, mention.arrangement.forces or forces, mention.arrangement.key or key),
        )
        if mention.arrangement
        else mention
        for mention in contents
    ]


def _with_record_facts(mention: Mention, record: MarcRecord, credits: Credits, works: Works) -> Mention:
    """380 to 384 and added creators describe the work only when the record holds just one."""
    if not (credits.creators or record.first("380", "382", "383", "384")):
        return mention
    facts = read_facts(record)
    if mention.arrangement or works.reduced:
        facts = replace(facts, instrumentation=())
    if mention.partial:
        facts = replace(facts, instrumentation=(), key=None, numbers=())
    return replace(mention, facts=facts, credits=unique(credits.creators))


def _unplaced(credits: Credits, contents: list[Mention]) -> list[Credit]:
    """Creators whose work the record does not single out are credited on the container, so that none is lost."""
    placed = set()
    for mention in contents:
        if creator := mention.heading.creator:
            placed |= {(creator.identity, role) for role in mention.roles}
        arrangers = mention.arrangement.arrangers if mention.arrangement else ()
        placed |= {(credit.name.identity, credit.role) for credit in (*mention.credits, *arrangers)}
    everyone = (*credits.main, *credits.creators, *credits.arrangers)
    return [credit for credit in everyone if (credit.name.identity, credit.role) not in placed]
