"""What a title is taken apart into."""

from ..frozen import Frozen
from ..numbers import WorkNumber

YEAR = "year"  # the scheme of the `(1837)` that tells namesakes apart
BOOK, ACT, SCENE, MOVEMENT = PLACES = "book", "act", "scene", "movement"


class Segment(Frozen, kw_only=True):
    """A whole, or one part, as a title names it."""

    text: str  # as printed; a part's is without its leading `II.`
    words: tuple[str, ...] = ()  # folded, in order; without numbers, key, forces, nicknames and subtitle
    own: tuple[str, ...] = ()  # those of `words` that could tell it from another piece of its form
    forms: tuple[str, ...] = ()  # as the vocabulary names them; a tempo mark is one
    is_plural: bool = False  # `Nocturnes`, `Six songs`
    count: int | None = None  # the 6 of `Six songs`
    numbers: tuple[WorkNumber, ...] = ()  # `no. 14`, `op. 27, no. 2`, `K. 331`, `book 1`, `act 2`, `year 1837`
    other_numbers: tuple[WorkNumber, ...] = ()  # in another edition of the catalogue: the 300i of `K. 331/300i`
    key: str | None = None  # only a tonic, where the title gives no mode
    forces: tuple[str, ...] = ()  # as the vocabulary names them
    players: tuple[tuple[str, int], ...] = ()  # the forces that are counted: `2 violins`
    nicknames: tuple[str, ...] = ()  # from quotes or brackets, which also hold qualifiers: `Setting B`
    subtitle: str = ""  # as printed: `opera in 3 acts`, `Fantasie`
    position: int | None = None  # of a part among its fellows
    letter: str = ""  # the b of `IVb.`, where a movement is cut in two
    cue: str = ""  # what sets a part off from its whole: `:`, `aus der Oper`

    @property
    def is_distinctive(self) -> bool:
        return bool(self.own)

    @property
    def work_numbers(self) -> tuple[WorkNumber, ...]:
        """Its opus and catalogue numbers."""
        return tuple(one for one in self.numbers if one.scheme != YEAR and one.names_a_work)

    @property
    def division(self) -> WorkNumber | None:
        """Its number, if it is nothing but an act, a scene or a book."""
        found = [one for one in self.numbers if one.scheme in (BOOK, ACT, SCENE)]
        return found[-1] if found and not self.words else None


class Remark(Frozen):
    """Words that say what has been done to the work."""

    kind: str  # a cue of the vocabulary: arranged, transcribed, orchestrated, vocal score, version, excerpts
    text: str  # as printed: `arr. F. Liszt for piano`


class Title(Frozen, kw_only=True):
    whole: Segment
    parts: tuple[Segment, ...] = ()  # from the outermost to the one that is meant
    is_guess: bool = False  # only punctuation says that there is a part: `Carmen: Habanera`, `Dracula: the return`
    remarks: tuple[Remark, ...] = ()
    noise: tuple[str, ...] = ()  # of the recording or the copy: `Live`, `2003 Remaster`
    text: str = ""  # as printed, without noise and remarks

    @property
    def segments(self) -> tuple[Segment, ...]:
        return (self.whole, *self.parts)

    @property
    def piece(self) -> Segment:
        """The one that is meant."""
        return self.parts[-1] if self.parts else self.whole
