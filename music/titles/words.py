"""What a folded word of a title is: a form, a medium, a tempo, mere filling, or something of its own."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from ..keys import KEY_WORDS
from ..tables import Doubt, Inflection
from ..vocabulary import (
    ADJECTIVES,
    ALL_FORMS,
    ALL_MEDIA,
    ARTICLES,
    CARDINALS,
    CUES,
    FORMS,
    MEDIA,
    PARTICLES,
    SCHEMES,
    TEMPOS,
    halves,
    meanings,
)

ARTICLE_WORDS = ARTICLES.without("possessive").words()
TEMPO_FORMS = FORMS.having("tempo")
# With one of these, a title names a new work that is made from the one that it cites: `Carmen suite`.
DERIVED_FORMS = frozenset({"suite", "fantasia", "potpourri", "variation", "symphony"})
INSTRUMENTAL_WHOLES = (FORMS.having("by medium") | {"symphony", "serenade", "divertimento"}) - {"duet"}
STAGED_KINDS = ALL_FORMS.having("large") - {"mass", "requiem"} | {"singspiel", "incidental music"}
_TEMPO_WORDS = TEMPOS.words("tempo", "manner", "qualifier")
_OPENS_A_MOVEMENT = TEMPOS.words(*TEMPOS.having("opens"))
_MOVEMENT_FORMS = ALL_FORMS.having("movement")
_FILLING = frozenset().union(
    ARTICLE_WORDS,
    PARTICLES.words(),
    TEMPOS.words(*TEMPOS.having("qualifies")),
    CUES.words("plain"),
    SCHEMES.words("op.", "no."),
    CARDINALS.words(),
    ALL_FORMS.words(*ALL_FORMS.having("vague")),
    ALL_MEDIA.words("instrument", "chamber"),
    KEY_WORDS,
)
_COMPOUND_ENDS = sorted(
    FORMS.words(*FORMS.having("compound"), languages=("de", "nl", "sv", "da", "no", "fi")), key=lambda end: -len(end)
)
_COMPOUND = re.compile(rf"(\w{{4,}}?)({'|'.join(_COMPOUND_ENDS)})")
_ENDING = re.compile(r"(?:ne)?(?:e[nrs]?|[aioy]s?|s|u?ch|aia|aja|ii|ye|ie)?$")
_LANGUAGES = {
    word: {one.language for table in (ARTICLES, PARTICLES) for one in table.spellings(word)}
    for word in ARTICLES.words() | PARTICLES.words()
}
_LANGUAGE_NAMES, _STYLES = CUES.words("language"), CUES.words("style")
_ADJECTIVES = ADJECTIVES.names()


def is_form(word: str) -> bool:
    return bool(meanings(word)[0])


def is_medium(word: str, doubt: Doubt = Doubt.NONE) -> bool:
    forms, media = meanings(word, doubt)
    return bool(media) and not forms


@lru_cache(maxsize=50_000)
def is_own(word: str) -> bool:
    """Whether the word could tell one title from another of the same form."""
    return len(word) > 1 and word not in _FILLING and not word.isdecimal() and meanings(word) == ((), ())


def is_filling(word: str) -> bool:
    return len(word) < 2 or word in _FILLING or word.isdecimal()


def is_tempo(words: Sequence[str]) -> bool:
    """`Allegro con brio`, `Sehr lebhaft`: they open with a tempo mark, and name no other form."""
    forms = {form for word in words for form in meanings(word)[0]}
    opening = (word for word in words[:3] if word in _TEMPO_WORDS or not is_filling(word))
    first = next((word for word in opening if not is_filling(word)), "")
    is_all_manner = bool(words) and _TEMPO_WORDS.issuperset(words)
    return is_all_manner or (forms <= TEMPO_FORMS and (first in _TEMPO_WORDS or is_form(first)))


def opens_a_movement(words: Sequence[str]) -> bool:
    """`Adagio`, `Finale`, `Overture`, `Kyrie`, `Un poco mosso`."""
    first = next((word for word in words[:2] if word not in ARTICLE_WORDS), "")
    is_movement = FORMS.name_of(first) in _MOVEMENT_FORMS and not is_plural(first)
    return is_movement or first in _OPENS_A_MOVEMENT


def is_a_language_or_style(words: Sequence[str]) -> bool:
    """`dem Arabischen` and `the Italian style` follow a preposition as a whole would."""
    said = [word for word in words if word not in ARTICLE_WORDS]
    is_a_language = len(said) == 1 < len(words) and said[0] in _LANGUAGE_NAMES
    return is_a_language or (0 < len(said) < 4 and not _STYLES.isdisjoint((said[0], said[-1])))


@lru_cache(maxsize=50_000)
def is_plural(word: str) -> bool:
    """`Walzer` is, though it is the singular too."""
    return FORMS.is_plural(_last_half(word))


@lru_cache(maxsize=50_000)
def is_only_plural(word: str) -> bool:
    inflections = (one.inflection for one in FORMS.spellings(_last_half(word)) if not one.doubt)
    return is_plural(word) and Inflection.SINGULAR not in inflections


def _last_half(word: str) -> str:
    return word if FORMS.name_of(word) else (halves(word) or compound_of(word) or (word,))[-1]


@lru_cache(maxsize=50_000)
def compound_of(word: str) -> tuple[str, ...]:
    """`matthauspassion` is a passion, whatever its first half means."""
    match = None if word in _FILLING or FORMS.name_of(word) else _COMPOUND.fullmatch(word)
    return match.groups() if match else ()


def terms_in(words: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each word or phrase as ("form", name), ("medium", name), ("own", word) or ("filling", word)."""
    at = 0
    while at < len(words):
        word, length = words[at], 1
        if (found := FORMS.at(words, at)) and found[1] > 1:
            yield "form", found[0]
            length = found[1]
        elif (found := MEDIA.at(words, at)) and found[1] > 1:
            yield "medium", found[0]
            length = found[1]
        else:
            yield from _terms_of(word)
        at += length


@lru_cache(maxsize=50_000)
def _terms_of(word: str) -> tuple[tuple[str, str], ...]:
    forms, media = meanings(word)
    if forms or media:
        return (*(("medium", one) for one in media), *(("form", one) for one in forms))
    if halves := compound_of(word):
        return ("own", halves[0]), ("form", FORMS.name_of(halves[1]) or halves[1])
    return (("own" if is_own(word) else "filling", word),)


def media_in(words: Iterable[str], doubt: Doubt = Doubt.NONE) -> tuple[str, ...]:
    return tuple(name for name, _ in counted_media(tuple(words), doubt))


def counted_media(words: Sequence[str], doubt: Doubt = Doubt.NONE) -> list[tuple[str, int | None]]:
    """Each medium once, with the number that stands before it, or else after it: `2 violins`, `violins (2)`."""
    found: dict[str, int | None] = {}
    at = used = 0
    while at < len(words):
        phrase = MEDIA.at(words, at, doubt)
        names, length = ((phrase[0],), phrase[1]) if phrase else (meanings(words[at], doubt)[1], 1)
        if names:
            count = count_of(words[at - 1]) if at > used else None
            following = words[at + length : at + length + 2]
            if not count and following and not any(is_medium(one, doubt) for one in following[1:]):
                count = count_of(following[0])
                length += count is not None
            found.update({name: found.get(name) or count for name in names})
            used = at + length
        at += length
    return list(found.items())


def language_of(words: Sequence[str]) -> str | None:
    """The one that most of its articles and particles belong to."""
    votes = Counter(language for word in words for language in _LANGUAGES.get(word, ())).most_common(2)
    return votes[0][0] if votes and (len(votes) < 2 or votes[0][1] > votes[1][1]) else None


@lru_cache(maxsize=50_000)
def count_of(word: str) -> int | None:
    figure = word if word.isdecimal() else CARDINALS.name_of(word, Doubt.COMMON_WORD)
    return int(figure) if figure and len(figure) < 4 else None


@lru_cache(maxsize=50_000)
def translated(word: str) -> str | None:
    """`hungarian` for `ungarische` and `hongroises`."""
    stems = (word, word.removesuffix("s"), _ENDING.sub("", word, count=1))
    return next((_ADJECTIVES[stem] for stem in stems if stem in _ADJECTIVES), None)
