"""Which of a work's other names a query found it by."""

from collections.abc import Sequence

from ..analysis.tokens import text_tokens
from ..analysis.words import words_of
from .parsing import Term, required


def matched_name(names: Sequence[str], terms: Sequence[Term]) -> str | None:
    """Of a title and then its other names, the one that has most words of the query, if the title lacks one of them."""
    if len(names) < 2:
        return None
    wanted = required(terms)
    found = {name: {term for term in wanted if term.found_in(text_tokens(name))} for name in names}

    def fit(name: str) -> tuple[int, int, int]:
        spelled = words_of(name)
        return len(found[name]), sum(term.typed in spelled for term in terms), -len(spelled)

    return max((name for name in names if found[name] - found[names[0]]), key=fit, default=None)
