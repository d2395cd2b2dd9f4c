"""Correcting the spelling of a query that finds nothing."""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from string import ascii_lowercase

from rapidfuzz import process
from rapidfuzz.distance import OSA

from ..analysis.concepts import CONCEPTS
from ..analysis.words import words_of
from ..index.fields import holding
from .lookup import Lookup
from .parsing import MAX_QUERY_LENGTH, Term, required
from .works import WorkSearch

_SHORTEST_WORD = 3
_LONG_WORD = 6  # from here on a word may have two slips, and from twice that three
_MOST_WORDS = 12
_CANDIDATES = 6
_TRIALS = 60
_MUCH_COMMONER = 3


def correction(search: WorkSearch) -> str | None:
    """The nearest query that has hits for the same asker, so a word that only drafts have is never offered."""
    lookup, terms = search.lookup, required(search.terms)
    if not terms or len(terms) > _MOST_WORDS or lookup.count(search.hits):
        return None
    for replacements in islice(_respellings(lookup, terms), _TRIALS):
        text = _rewritten(search.text, replacements)
        if len(text) <= MAX_QUERY_LENGTH and lookup.count(WorkSearch(lookup, text, search.filter).hits):
            return text
    return None


def _respellings(lookup: Lookup, terms: Sequence[Term]) -> Iterator[dict[str, str]]:
    """Words that no work has are at fault. If there are none, one may be a slip that a cataloguer made too."""
    words = {word: term for term in terms for word in term.typed.split() if _may_be_misspelt(word)}
    unknown = [word for word, term in words.items() if not _is_known(lookup, word, term)]
    choices = [[(word, *near) for near in _near(lookup, word, known=not unknown)] for word in unknown or words]
    trials = islice(product(*choices), _TRIALS * _TRIALS) if unknown else ((one,) for some in choices for one in some)
    for trial in sorted(trials, key=lambda trial: sum(distance for _, _, distance in trial)):
        yield {word: respelled for word, respelled, _ in trial}


def _may_be_misspelt(word: str) -> bool:
    return len(word) >= _SHORTEST_WORD and word.isalpha()


def _is_known(lookup: Lookup, word: str, term: Term) -> bool:
    if word != term.typed:
        return lookup.searcher.doc_freq("text", word) > 0
    return lookup.count(lookup.seen(holding("text", term))) > 0


def _near(lookup: Lookup, word: str, known: bool) -> list[tuple[str, int]]:
    """The closest words, commonest first. Where the first letter is wrong, nothing else may be."""
    searcher = lookup.searcher
    others = [word[1:], word[1] + word[0] + word[2:], *(a + rest for a in ascii_lowercase for rest in (word, word[1:]))]
    slips, by_length = min(1 + len(word) // _LONG_WORD, 3), _words_starting(lookup, word[0])
    lists = [list(CONCEPTS), [other for other in others if searcher.doc_freq("text", other)]]
    lists += [by_length.get(length, []) for length in range(len(word) - slips, len(word) + slips + 1)]
    close = {
        other: int(distance)
        for some in lists
        for other, distance, _ in process.extract(word, some, scorer=OSA.distance, score_cutoff=slips, limit=None)
    }
    ranked = sorted((far, -searcher.doc_freq("text", other), other) for other, far in close.items() if far)
    if known:  # a short word is one slip away from too many others
        least = _MUCH_COMMONER * (searcher.doc_freq("text", word) or 1)
        ranked = [one for one in ranked if len(word) >= _LONG_WORD and one[0] == 1 and -one[1] > least]
    return [(other, distance) for distance, _, other in ranked[:_CANDIDATES]]


def _words_starting(lookup: Lookup, letter: str) -> dict[int, list[str]]:
    """By their lengths."""

    def listed() -> dict[int, list[str]]:
        by_length: dict[int, list[str]] = {}
        for word, _ in lookup.searcher.terms_with_prefix("text", letter):
            by_length.setdefault(len(word), []).append(word)
        return by_length

    return lookup.remembered(f"words in {letter}", listed)


def _rewritten(text: str, replacements: dict[str, str]) -> str:
    """All but the corrected words stay as they were typed."""
    chunks = []
    for chunk in text.split():
        words = words_of(chunk)
        if replacements.keys() & words:
            lead, tail = chunk[: len(chunk) - len(chunk.lstrip('"“„«'))], chunk[len(chunk.rstrip('"“”»,')) :]
            chunk = lead + " ".join(replacements.get(word, word) for word in words) + tail
        chunks.append(chunk)
    return " ".join(chunks)
