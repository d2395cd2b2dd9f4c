"""The works that references know of one composer, and which of them a title names."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from .. import repertoire
from ..keys import parse_key
from ..numbers import WorkNumber, parse_numbers
from ..repertoire import Piece
from ..text import unique, words
from ..titles import read_segment
from ..titles.numbering import cited_numbers
from ..titles.words import INSTRUMENTAL_WHOLES
from .census import Census
from .comparison import Comparison
from .description import Composer, Describer, Description, Stated
from .index import Index
from .numbers import concordance_of
from .weights import DOUBTS, JOIN, LEAD, VETO, WEIGHTS

BUILT_IN = "the built-in repertoire"

Listed = tuple[str, Sequence[Piece]]  # the name of a reference, and its works


class KnownWorks:
    """Each piece is described as a record's title would be, so that one comparison serves for both."""

    def __init__(self, composer: Composer, listed: Sequence[Listed] = ()) -> None:
        """Of two references that list one work, the first is believed, and the second adds its titles and numbers."""
        self.composer = composer
        self.concordance = concordance_of(_numbers(piece) for _, works in listed for piece in _with_parts(works))
        self.index = Index()
        self.pieces: dict[Description, Piece] = {}
        self.census = Census((), composer.born)
        for reference, works in listed:
            self._add(Describer(composer, self.concordance, reference), works)

    def __bool__(self) -> bool:
        return bool(self.pieces)

    def identify(self, title: str, stated: Stated = Stated()) -> tuple[Piece, ...]:  # noqa: B008
        """The known piece that a title names, after its wholes. Nothing if it names none, or may name several."""
        described = Describer(self.composer, self.concordance).describe_title(title, stated)
        return self.line_of(self.find(self.undivided(described)))

    def undivided(self, one: Description) -> Description:
        """Its whole, if that is known to be one piece: `Coriolan: Overture`, `Vers la flamme: Allegro moderato`."""
        whole, wording = one.whole, one.wording
        if not (self and whole) or whole.whole or one.is_numbered or (wording.own and not wording.is_tempo):
            return one
        if not (known := self.find(whole)) or known.is_in_many_parts or known.kinds & INSTRUMENTAL_WHOLES:
            return one
        if (
            not (wording.is_tempo and len(known.wording.forms) < 2)
            and not wording.forms == known.kinds != known.wording.forms
        ):
            return one
        whole.has_parts = False
        return whole

    def line_of(self, known: Description | None) -> tuple[Piece, ...]:
        return tuple(self.pieces[one] for one in reversed([known, *known.wholes()])) if known else ()

    def find(self, one: Description) -> Description | None:
        found: dict[Description, Description] = {}

        def identity(described: Description) -> Description:
            return found.get(described, described)

        compare = Comparison(self.census, lambda a, b: identity(a) is identity(b))
        for level in reversed([one, *one.wholes()]):
            if known := _best(level, self.index.near(level, identity)[0], compare):
                found[level] = known
        return found.get(one)

    def _add(self, describer: Describer, works: Sequence[Piece]) -> None:
        described = [pair for work in works for pair in _described(describer, work, None, None)]
        earlier = {one: self.find(one) for one, _ in described} if self else {}
        for one, piece in described:
            if same := earlier.get(one):
                _lend(one, same)
            else:
                self.pieces[one] = piece
                if one.whole and (whole := earlier.get(one.whole)):
                    one.whole, whole.has_parts = whole, True
            self.index.add(same or one)
        self.census = Census(self.pieces, self.composer.born)


@cache  # the repertoire bounds it, and a large composer is slow to index again
def built_in_works(heading: str, years: str) -> KnownWorks:
    """Those of the composer whom the repertoire lists under this heading and these years."""
    works = next(one.works for one in repertoire.composers() if (one.heading, one.years) == (heading, years))
    born = next((int(word) for word in words(years) if word.isdecimal()), None)
    return KnownWorks(Composer(surname=frozenset(words(heading.partition(",")[0])), born=born), [(BUILT_IN, works)])


def _lend(one: Description, same: Description) -> None:
    """The evidence names the second reference if it has added anything."""
    before, theirs, ours = same.signature, one.numbers, same.numbers
    titles = (name for name in one.names if name.is_distinctive and name not in (*same.names, *same.nicknames))
    same.variants = unique((*same.variants, *titles))
    same.nicknames = unique((*same.nicknames, *(name for name in one.nicknames if name not in same.names)))
    if not (one.whole or same.whole or same.has_parts):
        within = {scheme: value for scheme, value in theirs.within.items() if scheme not in ours.named}
        same.numbers = replace(ours, named={**theirs.named, **ours.named}, within={**within, **ours.within})
    if same.signature != before and one.reference and one.reference not in (same.reference or ""):
        same.reference = f"{same.reference} and {one.reference}"


def _best(one: Description, others: Sequence[Description], compare: Comparison) -> Description | None:
    scored: list[tuple[float, bool, Description]] = []
    for other in others:
        names = [name for name, _ in compare(one, other)]
        if all(WEIGHTS[name] != VETO for name in names):
            scored.append((round(sum(WEIGHTS[name] for name in names), 3), DOUBTS.isdisjoint(names), other))
    scored.sort(key=lambda fit: -fit[0])
    scored = [fit for fit in scored if scored[0][2] not in fit[2].wholes()]
    if not scored or scored[0][0] < JOIN or not scored[0][1]:
        return None
    return scored[0][2] if len(scored) == 1 or round(scored[0][0] - scored[1][0], 3) >= LEAD else None


def _with_parts(works: Sequence[Piece]) -> Iterator[Piece]:
    for work in works:
        yield from (work, *work.descendants())


def _numbers(piece: Piece) -> tuple[WorkNumber, ...]:
    read = ([one.number for one in cited_numbers(text)] or parse_numbers(text) for text in piece.numbers)
    return tuple(number for numbers in read for number in numbers)


def _described(
    describer: Describer, piece: Piece, whole: Description | None, position: int | None
) -> Iterator[tuple[Description, Piece]]:
    stated = Stated(
        numbers=_numbers(piece),
        key=parse_key(piece.key) if piece.key else None,
        forces=piece.forces,
        forms=(piece.form,) if piece.form else (),
        position=position,
        other_titles=piece.other_titles,
        nicknames=piece.nicknames,
    )
    one = describer.describe(read_segment(piece.title), stated, whole)
    said = [piece.title, *piece.forces[: not one.wording.is_distinctive], *piece.numbers, piece.key]
    one.label = ". ".join(filter(None, [whole and whole.label, ", ".join(filter(None, said))]))
    yield one, piece
    is_listed_whole = not (one.is_in_many_parts and not one.is_plural) and not any(part.numbers for part in piece.parts)
    is_listed_whole = is_listed_whole and not piece.lists_some_parts
    for place, part in enumerate(piece.parts, 1):
        yield from _described(describer, part, one, place if is_listed_whole and len(piece.parts) > 1 else None)
