"""What the lists of works have in common."""

from ....music.text import fold
from ...read.marc_record import Damaged, Original
from ..description import Facts, Incoming, Item, Listing
from ..marc.works.headings import MAX_HEADING_LENGTH

LISTED_WORK = "listed work"  # the kind of record, which keeps its numbers apart from those of items


def incoming(original: Original, kind: str, source: str, number: str | None, says: Item | Listing) -> Incoming:
    """The first work, or the item, stands for the record where a new version has to be told from a clash."""
    first = says.works[0] if isinstance(says, Listing) else None
    creator = first.heading.creator if first else None
    return Incoming(
        kind=kind,
        source=source,
        control_number=number,
        syntax=original.syntax,
        content=original.content,
        checksum=original.checksum,
        title=fold(says.title if isinstance(says, Item) else says.works[0].heading.levels[-1].title),
        main_entry=fold(creator.name) if creator else "",
        says=says,
    )


def checked_title(title: str) -> str:
    if len(title) > MAX_HEADING_LENGTH:
        raise Damaged(f"a title has more than {MAX_HEADING_LENGTH:,} characters")
    if not title.strip():
        raise Damaged("it has no title")
    return title


def with_facts(stated: Facts, implied: Facts) -> Facts:
    """What is stated outright comes before what a title implies."""
    schemes = {number.scheme for number in stated.numbers}
    return Facts(
        key=stated.key or implied.key,
        composed=stated.composed or implied.composed,
        instrumentation=stated.instrumentation or implied.instrumentation,
        numbers=(*stated.numbers, *(number for number in implied.numbers if number.scheme not in schemes)),
        genres=tuple(dict.fromkeys((*stated.genres, *implied.genres))),
    )
