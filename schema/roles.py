"""Roles, as MARC relator terms, and the kind of node to which each one belongs."""

from functools import lru_cache

from ..music.text import fold
from ..music.vocabulary import ROLES

COMPOSER = "composer"
ARRANGER = "arranger"
AUTHOR = "author"
CREATOR = "creator"
PERFORMER = "performer"
UNKNOWN = "contributor"


CODES = {entry.name: code.code for entry, code in ROLES.codes("marc")}
CREATING, PERFORMING, EDITING = (
    {term: code for term, code in CODES.items() if trait in ROLES[term].traits}
    for trait in ("creating", "performing", "editing")
)
ARRANGING = ROLES.having("arranging")

_BY_SPELLING = {code: term for term, code in CODES.items()} | ROLES.names()


@lru_cache(maxsize=2_000)
def parse_role(text: str) -> str | None:
    """The relator term for a code, a term or a relator URI, or None if it is none of them."""
    last_segment = text.strip().rstrip("/").rpartition("/")[2]
    return _BY_SPELLING.get(fold(last_segment.partition("(")[0]))
