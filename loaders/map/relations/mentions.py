"""Making the mention of a whole or a source that prose or a reference names, and putting a piece under it."""

from collections.abc import Sequence

from ....music.frozen import replace
from ....music.repertoire import Piece
from ....music.titles import read_segment
from ....music.years import read_lifetime
from ....names.headings import Name
from ....schema.claims import Basis, Rank
from ..description import Heading, Mention
from ..transcribed import transcribed_heading, transcribed_level
from .knowledge import Known

_YOUNGEST = 5  # the age before which no one composes


def cited(title: str, creator: Name | None, basis: Basis) -> Mention:
    return Mention(field=basis.field, heading=transcribed_heading(title, creator), rank=Rank.TRANSCRIBED, basis=basis)


def known_mention(line: Sequence[Piece], creator: Name | None, basis: Basis) -> Mention:
    """The piece at the end of a reference's line, under its wholes."""
    first, *rest = (transcribed_level(_title_of(piece, is_part=bool(at))) for at, piece in enumerate(line))
    heading = Heading(creator, (first, *(replace(level, basis=basis) for level in rest)), creator is not None)
    return Mention(field=basis.field, heading=heading, rank=Rank.TRANSCRIBED, basis=basis)


def with_reference(basis: Basis, known: Known) -> Basis:
    return replace(basis, reference=known.reference)


def could_draw_on(later: Name | None, earlier: Name | None) -> bool:
    """Nobody arranges or quotes one who had written nothing in their lifetime."""
    died = later and read_lifetime(later.dates or "").died
    born = earlier and read_lifetime(earlier.dates or "").born
    return not (died and born and died.latest and born.earliest) or died.latest >= born.earliest + _YOUNGEST


def _title_of(piece: Piece, is_part: bool) -> str:
    """A mere form needs the numbers and the key that single it out."""
    if read_segment(piece.title).is_distinctive or (is_part and not piece.numbers):
        return piece.title
    return ", ".join(filter(None, [piece.title, *piece.forces[: not is_part], *piece.numbers[:2], piece.key]))
