"""The forms and media that words name, so that a query in one language finds titles in another."""

import re

from ...music.tables import Doubt
from ...music.vocabulary import FORMS, MEDIA, meanings

# A wrong concept only adds a hit, so words such as `cor` and `mains` count here.
CONCEPTS = MEDIA.names(Doubt.COMMON_WORD) | FORMS.names(Doubt.COMMON_WORD)

_SHORTEST_HALF = 4
# `Applied` is no Lied.
_GERMAN_ENDING = re.compile(rf"(?!(?<=p)lied){FORMS.pattern(*FORMS.having('compound'), languages=('de',))}$")


def concepts_in(word: str) -> tuple[str, ...]:
    """What a folded word names: one thing, both halves of a compound (`klavierkonzert`), or nothing."""
    forms, media = meanings(word, Doubt.COMMON_WORD)
    return media + forms


def concepts_ending(word: str) -> tuple[str, ...]:
    """The `Matthäuspassion` is a passion, whatever its first half means."""
    ending = _GERMAN_ENDING.search(word, _SHORTEST_HALF)
    return concepts_in(ending[0]) if ending else ()
