"""What one audience sees around a node, and the text that a work has from there."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeVar

from ...music.filing import without_article
from ...music.repertoire import Composer, Piece
from ...music.text import unique
from ...music.works.description import Stated
from ...schema.roles import COMPOSER, CREATOR
from ...schema.rules.full_titles import arranged, join_titles
from ...schema.values import Contribution
from ..analysis.known_names import composer_named, piece_named, titles_of
from ..analysis.tokens import joined, name_tokens, surname_tokens, tokens_of
from ..analysis.words import CONCEPT, GAP
from .indexed_graph import IndexedGraph
from .outlines import ContainerOutline, ContributorOutline, InstantiationOutline, Outline, WorkOutline

_O = TypeVar("_O", bound=Outline)

_REMEMBERED = 20_000
_NEAR_ANCESTORS = 50  # of those beyond, each word is kept once, or a deep hierarchy would swell the index
_TELLING_VARIANTS = 20
_STRINGS = tuple(CONCEPT + instrument for instrument in ("violin", "viola", "cello"))


class Holding(NamedTuple):
    container: str
    format: str
    year: int | None
    partial: bool


class WorkText(NamedTuple):
    about: str
    names: str
    creators: tuple[Contribution, ...]

    @property
    def all(self) -> str:
        return joined((self.about, self.names))


class Scope:
    def __init__(self, indexed: IndexedGraph, public: bool) -> None:
        self._indexed = indexed
        self._public = public
        self.text = lru_cache(_REMEMBERED)(self._text)
        self.titles = lru_cache(_REMEMBERED)(self._titles)
        self.names = lru_cache(_REMEMBERED)(self._names)
        self.surnames = lru_cache(_REMEMBERED)(self._surnames)
        self.holdings = lru_cache(_REMEMBERED)(self._holdings)
        self._is_seen = lru_cache(_REMEMBERED)(lambda id: self.get(ContributorOutline, id) is not None)
        self.piece = lru_cache(_REMEMBERED)(self._piece)
        self._composer = lru_cache(_REMEMBERED)(self._known_composer)
        self.work = lru_cache(_REMEMBERED)(self._work)

    def get(self, kind: type[_O], id: str | None) -> _O | None:
        outline = self._indexed.get(kind, id)
        return None if outline and outline.hidden and self._public else outline

    def referrers(self, kind: type[_O], id: str) -> Iterator[_O]:
        linked = self._indexed.referrers(kind, id)
        return (outline for outline in linked if not outline.hidden) if self._public else linked

    def credits(self, contributions: Iterable[Contribution]) -> tuple[Contribution, ...]:
        return tuple([one for one in contributions if self._is_seen(one.contributor)])

    def line(self, id: str | None) -> list[WorkOutline]:
        """A work, then its ancestors. Outlines that were read during a write may loop, until the next update."""
        line: dict[str, WorkOutline] = {}
        while id and id not in line and (work := self.work(id)):
            line[id], id = work, work.parent
        return list(line.values())

    def uniform_title(self, line: Sequence[WorkOutline]) -> str:
        if len(line) == 1 and (source := self.line(line[0].titled_after)):
            return arranged(join_titles(work.title for work in reversed(source)))
        return join_titles(work.title for work in line[::-1][:_NEAR_ANCESTORS])

    def filing_title(self, line: Sequence[WorkOutline]) -> str:
        first = ((len(line) == 1 and self.line(line[0].titled_after)) or line)[-1]
        return without_article(self.uniform_title(line), first.article)

    def known_titles(self, id: str) -> tuple[str, ...]:
        return titles_of(piece) if (piece := self.piece(id)) else ()

    def _piece(self, id: str) -> Piece | None:
        """What the repertoire knows a work as. An arrangement is not the work that it is titled after."""
        line = self.line(id)
        composers = (one.contributor for one in self._creators(line) if one.role in (COMPOSER, CREATOR))
        composer = next(filter(None, map(self._composer, composers)), None)
        if not composer or any(one.titled_after for one in line):
            return None
        return piece_named(composer, [(one.title, _stated(one)) for one in reversed(line)])

    def _known_composer(self, id: str) -> Composer | None:
        one = self.get(ContributorOutline, id)
        return composer_named(one.names, one.dates) if one else None

    def _known_names(self, id: str) -> tuple[str, ...]:
        return (composer.heading, *composer.other_names) if (composer := self._composer(id)) else ()

    def _creators(self, line: Sequence[WorkOutline]) -> tuple[Contribution, ...]:
        return next(filter(None, (self.credits(one.creators) for one in line if one.creators)), ())

    def _work(self, id: str) -> WorkOutline | None:
        return self.get(WorkOutline, id)

    def _text(self, id: str) -> WorkText:
        """Only titles pass from a whole to its parts, and creators to a part that has none."""
        line = self.line(id)
        if not line:
            return WorkText("", "", ())
        work, titles = line[0], [self.titles(one.id) for one in line]
        far = " ".join(unique(" ".join(titles[_NEAR_ANCESTORS:]).split())) if len(line) > _NEAR_ANCESTORS else ""
        sources = self.line(work.titled_after)
        borrowed = tokens_of(title for one in sources for title in (one.title, *self.known_titles(one.id)))
        traits = tokens_of([*map(str, work.numbers), work.key, *work.instrumentation, *work.genres, *work.labels])
        if piece := self.piece(id):
            forces = () if work.instrumentation else piece.forces
            traits = joined([traits, tokens_of([*piece.numbers, None if work.key else piece.key, piece.form, *forces])])
        about = joined([*titles[:_NEAR_ANCESTORS], far, borrowed, traits])
        if all(map(about.__contains__, _STRINGS)):  # `Quartets, violins (2), viola, cello`
            about = joined([about, CONCEPT + "string"])
        creators = self._creators(line)
        return WorkText(about, joined(map(self.names, unique(one.contributor for one in creators))), creators)

    def _titles(self, id: str) -> str:
        work = self.work(id)
        return tokens_of(unique([work.title, *work.variant_titles, *self.known_titles(id)])) if work else ""

    def _names(self, id: str) -> str:
        contributor = self.get(ContributorOutline, id)
        own = joined(map(name_tokens, contributor.names)) if contributor else ""
        return _with_new_tokens(own, tokens_of(self._known_names(id)))

    def _surnames(self, id: str) -> str:
        contributor = self.get(ContributorOutline, id)
        own = joined(unique(map(surname_tokens, contributor.names))) if contributor else ""
        return _with_new_tokens(own, " ".join(map(surname_tokens, self._known_names(id))))

    def _holdings(self, id: str) -> list[Holding]:
        return [
            Holding(one.container, one.format.value, container.year, one.partial)
            for one in self.referrers(InstantiationOutline, id)
            if (container := self.get(ContainerOutline, one.container))
        ]


def _stated(work: WorkOutline) -> Stated:
    return Stated(
        numbers=work.numbers,
        key=work.key,
        forces=work.instrumentation,
        forms=work.genres,
        other_titles=work.variant_titles[:_TELLING_VARIANTS],
    )


def _with_new_tokens(own: str, more: str) -> str:
    """Each only once, since a composer's names are in the documents of every work."""
    if not more:
        return own
    had = {GAP, *own.split()}
    return joined([own, " ".join(token for token in unique(more.split()) if token not in had)])
