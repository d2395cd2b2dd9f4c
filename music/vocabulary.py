"""The tables of the vocabulary, one for each file in `data/`. Each file says what its traits mean."""

from functools import lru_cache
from pathlib import Path

from .table_files import read_table
from .tables import Doubt

_DATA = Path(__file__).parent / "data"

ALL_FORMS = read_table(_DATA / "forms.txt")
ALL_MEDIA = read_table(_DATA / "media.txt")
NOTES = read_table(_DATA / "notes.txt", shared_words=True)
KEYS = read_table(_DATA / "keys.txt")
CARDINALS = read_table(_DATA / "cardinals.txt")
ORDINALS = read_table(_DATA / "ordinals.txt")
SCHEMES = read_table(_DATA / "schemes.txt")
DIVISIONS = read_table(_DATA / "divisions.txt")
ARTICLES = read_table(_DATA / "articles.txt", shared_words=True)
PARTICLES = read_table(_DATA / "particles.txt", shared_words=True)
TEMPOS = read_table(_DATA / "tempos.txt")
ADJECTIVES = read_table(_DATA / "adjectives.txt")
TEXTS = read_table(_DATA / "texts.txt")
MONTHS = read_table(_DATA / "months.txt")
DATES = read_table(_DATA / "dates.txt")
ROLES = read_table(_DATA / "roles.txt")
CREDITS = read_table(_DATA / "credits.txt")
CUES = read_table(_DATA / "cues.txt", shared_words=True)
DESIGNATORS = read_table(_DATA / "designators.txt")
MARC_CODES = read_table(_DATA / "marc_codes.txt")

# Those by which two titles can be compared.
FORMS = ALL_FORMS.without("genre", "collective", "vague")
MEDIA = ALL_MEDIA.without("label", "vague")

_COMPOUNDING = ("en", "de", "nl", "sv", "da", "no", "fi", "hu")  # a French `corsaire` is no air for horns
_HALVES = frozenset().union(
    *(table.words(languages=_COMPOUNDING) for table in (ALL_FORMS.without("genre"), ALL_MEDIA.without("label")))
)
_SHORTEST_HALF = 4


@lru_cache(maxsize=100_000)
def meanings(word: str, doubt: Doubt = Doubt.NONE) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The forms and the media that a folded word names. `klavierkonzert` and `viulukonsertto` name one of each."""
    if form := FORMS.name_of(word, doubt):
        return (form,), ()
    if medium := MEDIA.name_of(word, doubt):
        return (), (medium,)
    if not (parts := halves(word)):
        return (), ()
    forms, media = (tuple(filter(None, map(table.name_of, parts))) for table in (FORMS, MEDIA))
    return (forms, media) if len(forms + media) >= len(parts) else ((), ())


@lru_cache(maxsize=100_000)
def halves(word: str) -> tuple[str, ...]:
    """The two words of a compound such as `klaviermusik` or `strakkvartett`. Nothing for any other word."""
    for cut in range(_SHORTEST_HALF, len(word) - _SHORTEST_HALF + 1):
        if word[:cut] in _HALVES and word[cut:] in _HALVES:
            return word[:cut], word[cut:]
    return ()
