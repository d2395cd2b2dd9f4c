"""Gathering what a record says in plain words beside one work's title. Each format's mapper calls this."""

from collections.abc import Iterable, Sequence

from ....music.text import words
from ....names.headings import Name
from ....schema.claims import Basis
from ..description import CitedWhole, Prose
from .wholes import Excerpt, excerpt_in_note, excerpt_in_subtitle

_LONGEST_WORDS = 200
_MOST_NOTES = 20
_MOST_NAMES = 30

Text = tuple[str, str]  # a field and its words


def read_prose(subtitle: Text, notes: Sequence[Text] = (), names: Iterable[Name] = ()) -> Prose:
    """`names` are those of everyone whom the record credits."""
    names = tuple(sorted(names, key=lambda one: one.identity))[:_MOST_NAMES]
    return Prose(subtitle=subtitle[1], names=names, whole=_whole(subtitle, notes[:_MOST_NOTES], surnames_of(names)))


def inferred(field: str, text: str, reference: str | None = None) -> Basis:
    return Basis(field, text if len(text) <= _LONGEST_WORDS else f"{text[:_LONGEST_WORDS]}…", reference=reference)


def surnames_of(names: Iterable[Name | None]) -> frozenset[str]:
    return frozenset(word for name in names if name for word in words(name.name.partition(",")[0]) if len(word) > 2)


def cited_whole(excerpt: Excerpt, field: str) -> CitedWhole:
    whole = excerpt.whole
    basis, is_marked = inferred(field, excerpt.clause), whole.is_marked and not excerpt.published
    return CitedWhole(whole.title, basis, whole.by, excerpt.position, is_marked, whole.has_kind, excerpt.published)


def _whole(subtitle: Text, notes: Sequence[Text], surnames: frozenset[str]) -> CitedWhole | None:
    """A title that is quoted, or is called an opera, is surer than one that only has a capital."""
    found = [(excerpt_in_subtitle(subtitle[1], surnames), subtitle[0])] if subtitle[1] else []
    found += [(excerpt_in_note(text, surnames), field) for field, text in notes]
    cited = [cited_whole(excerpt, field) for excerpt, field in found if excerpt]
    return max(cited, key=lambda one: one.is_marked, default=None)
