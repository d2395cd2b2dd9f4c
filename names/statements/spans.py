"""Which words of a statement are names.

As in the Levy system, words that can only be one thing are marked first, and the rest are told by their neighbours.
There is no list of surnames, so any capitalised word that the lexicon lacks may be one.
"""

from dataclasses import dataclass

from ...music.text import words
from ..forenames import FORENAMES, may_be_shortened
from . import lexicon
from .tokens import Kind, Token, is_medium

_NOTHING = Token(Kind.STOP, "", 0, 0)
_NAMING = (Kind.NAME, Kind.INITIAL)
_GROUP_LINKS = lexicon.PARTICLES | {"of", "the", "in", "fur"}
_FIRMS = frozenset({"co", "cie", "company", "sons", "sohne", "bros"})
_OF = frozenset({"of", "from"})
_TO = frozenset({"to", "a", "al", "alla", "au", "an"})
_PARTICLES = lexicon.PARTICLES | {"v", "d"}
_MOST_PARTICLES = 3
_LONGEST_NAME = 12  # tokens


@dataclass(slots=True)
class Span:
    """Tokens `first` to `last`, both included. `lead` is where its honorifics begin."""

    lead: int
    first: int
    last: int
    is_group: bool = False


class Finder:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens

    def at(self, index: int) -> Token:
        return self.tokens[index] if 0 <= index < len(self.tokens) else _NOTHING

    def spans(self) -> list[Span]:
        found: list[Span] = []
        index = 0
        while index < len(self.tokens):
            span = self._group_at(index) or self._person_at(index)
            if span and (self._is_credited_group(span) if span.is_group else self._is_person(span, found)):
                found.append(span)
            index = span.last + 1 if span else index + 1
        return found

    def _group_at(self, first: int) -> Span | None:
        """Capitalised words among which is one such as Orchestra, and one that tells which orchestra."""
        start = self.at(first)
        if not start.capital or (start.kind is Kind.WORD and _cannot_begin_group(start.word)):
            return None
        last, named, telling = first, False, False
        for index in range(first, min(first + _LONGEST_NAME, len(self.tokens))):
            token = self.tokens[index]
            if token.word in _GROUP_LINKS and token.kind is Kind.WORD:
                if not named and token.word not in lexicon.PARTICLES:
                    break
            elif token.word == "and" and self.at(index + 1).word in _FIRMS:
                continue
            elif (token.capital or token.word in ("family", "band")) and not _ends_group(token):
                names_a_kind = is_group_word(token.word)
                last, named = index, named or names_a_kind
                telling = telling or (not names_a_kind and not is_medium(token.word) and token.word not in _VAGUE)
                telling = telling or (names_a_kind and token.word not in lexicon.GROUPS and len(token.word) > 12)
            else:
                break
        is_surname = last == first + 1 and start.kind is Kind.INITIAL
        return Span(first, first, last, is_group=True) if named and telling and not is_surname else None

    def _is_credited_group(self, span: Span) -> bool:
        index = span.first - 1 - (self.at(span.first - 1).word in lexicon.ARTICLES)
        before = self.at(index)
        if before.word in lexicon.PREPOSITIONS and before.kind is Kind.WORD:
            return self.at(index - 1).word in ("members", "soloists") or self._is_dedication(index)
        return self.at(span.last + 1).word != "by" and self.at(index - 1).word != "maestro"

    def _person_at(self, lead: int) -> Span | None:
        if self.at(lead).word in lexicon.NOBLE_TITLES and self.at(lead + 1).word == "of":  # "the Earl of Oxford"
            return Span(lead, lead, lead + 2) if self.at(lead + 2).kind is Kind.NAME else None
        first = lead + (self.at(lead).word == "sr" and self.at(lead + 1).kind in _NAMING)  # Signor, here
        while self.at(first).word in lexicon.HONORIFICS and first - lead < _LONGEST_NAME:
            first += 1
        if first > lead and not self._begins_name(first, titled=True):
            surname = self.at(first - 1)  # "by Bishop"
            borne = surname.word in ("bishop", "lord", "major") and surname.capital
            return (
                Span(lead, first - 1, first - 1) if borne and self.at(lead - 1).word not in lexicon.ARTICLES else None
            )
        if not self._begins_name(first, titled=first > lead):
            return None
        last = first
        while last - first < _LONGEST_NAME and (following := self._next_in_name(last)):
            last = following
        return Span(lead, first, last)

    def _begins_name(self, index: int, titled: bool) -> bool:
        token, following = self.at(index), self.at(index + 1)
        if token.kind is Kind.INITIAL and self.at(index - 1).word in _NUMBERED:
            return False  # "Side A:"
        if token.kind is Kind.INITIAL:
            is_article = token.word == "a" and token.end - token.start == 1
            return not is_article or (following.kind in _NAMING and self.at(index - 1).word in lexicon.BY)
        if token.kind is Kind.NAME:
            return token.word not in lexicon.GROUPS and not (
                token.word in lexicon.MONTHS and self._beside_number(index)
            )
        if token.word in lexicon.PARTICLES:
            is_by = token.word in lexicon.BY and not titled and (not token.capital or self._opens_clause(index))
            if is_by or not (token.capital or titled or token.word == "van"):
                return False
            return self._next_in_name(index) > 0
        if token.capital and token.word in lexicon.ALSO_NAMES:
            if following.kind in _NAMING:
                is_editor = token.word == "ed" and token.end - token.start > 2 and self.at(index - 1).word != "by"
                return token.word in _FORENAMES_TOO and not is_editor
            return titled or (self.at(index - 1).word == "by" and following.kind is not Kind.WORD)
        return False

    def _opens_clause(self, index: int) -> bool:
        """`Del Sig. Vetter` and `Von Franz Abt` say "by"; `De Koven` is a surname."""
        following = self.at(index + 1)
        return following.word in lexicon.HONORIFICS or following.word in FORENAMES or following.kind is Kind.INITIAL

    def _next_in_name(self, last: int) -> int:
        """The index of the next word of the same name, or 0."""
        index = last + 1
        if self.at(index).kind is Kind.QUOTED and self.at(index + 1).kind is Kind.NAME:  # Thomas "Fats" Waller
            return index + 1
        while (
            self.at(index).word in _PARTICLES and self.at(index).kind is Kind.WORD and index <= last + _MOST_PARTICLES
        ):
            index += 1
        token, following = self.at(index), self.at(index + 1)
        if self.at(last).is_possessive or (token.kind is Kind.INITIAL and self._are_letters_after(last)):
            return 0
        if token.kind in _NAMING:
            return 0 if token.word in lexicon.MONTHS and self._is_date(index, last) else index
        if index > last + 1 and self.at(index - 1).capital:  # a surname such as Le or Das
            return index - 1
        if not token.capital or following.word in ("by", ":"):
            return 0
        if token.word in lexicon.HONORIFICS:  # Alfred Lord Tennyson, Henry Bishop
            return index if following.kind is not Kind.INITIAL and len(token.word) > 3 else 0
        previous = self.at(last)
        needs_surname = previous.kind is Kind.INITIAL or previous.word in FORENAMES or may_be_shortened(previous.word)
        if token.word in lexicon.ALSO_NAMES:
            return index if needs_surname or following.kind is not Kind.WORD else 0
        return 0

    def _are_letters_after(self, last: int) -> bool:
        """The degree in `J. F. Stewart B. D.`, and the key in `Tranchell A minor`."""
        index = last + 1
        while self.at(index).kind is Kind.INITIAL and index - last < _LONGEST_NAME:
            index += 1
        is_surname = self.at(last).kind is Kind.NAME and self.at(last - 1).kind in _NAMING
        return is_surname and not self.at(index).capital and self.at(index).word not in lexicon.PARTICLES

    def _is_date(self, index: int, last: int) -> bool:
        is_signed = self.at(last).kind is Kind.INITIAL and self.at(index + 1).kind is Kind.NUMBER  # "J.H. July 1813"
        is_surname = self.at(last).kind is Kind.NAME and self.at(last).word not in FORENAMES
        return is_signed or (is_surname and self._beside_number(index))

    def _beside_number(self, index: int) -> bool:
        return Kind.NUMBER in (self.at(index - 1).kind, self.at(index + 1).kind)

    def _is_person(self, span: Span, earlier: list[Span]) -> bool:
        own = self.tokens[span.first : span.last + 1]
        before, after = self.at(span.lead - 1), self.at(span.last + 1)
        if len(own) == 1 and (len(own[0].word) == 1 or own[0].word in lexicon.GENERATIONS):
            return bool(earlier) and before.word == "," and earlier[-1].last == span.lead - 2  # "Moore, T."
        if before.word == "," and self.at(span.last + 2).kind is not Kind.WORD and after.word in lexicon.PARTICLES:
            return True  # "Beethoven, Ludwig van"
        if self._is_something_else(span):
            return False
        if span.first > span.lead or self.looks_personal(span):
            return own[0].word != "st" or before.word not in lexicon.PREPOSITIONS
        if before.kind is not Kind.WORD and before.word != "a":
            return len(own) > 1 or not self._reads_on(after)
        return self._is_introduced(span, len(own))

    def _is_something_else(self, span: Span) -> bool:
        """A title, a scoring or a place."""
        own = self.tokens[span.first : span.last + 1]
        earlier, before, after = self.at(span.lead - 2), self.at(span.lead - 1), self.at(span.last + 1)
        if len(own) == 1 and after.kind is Kind.NUMBER and not after.word[:4].isdecimal():
            return True  # "Motet 27th"
        if before.is_possessive or (before.word in _OF and earlier.word in _MAKERS):
            return True  # "Shakespeare's Cymbeline", "by the author of Ben Bolt"
        if after.word == "by" and not (span.first > span.lead or own[0].kind is Kind.INITIAL or before.word in _TO):
            return True  # "Rose Waltz by Strauss"
        if before.kind is Kind.OPEN and is_medium(earlier.word) and own[-1].kind is Kind.INITIAL:
            return True  # "voices (S.S.A.)"
        is_place = any(token.word in lexicon.ONLY_PLACES for token in [*own, after])
        return is_place or "".join(token.word for token in own) in _VOICINGS

    def looks_personal(self, span: Span) -> bool:
        first = self.at(span.first)
        if span.last == span.first or self.at(span.last).word in ("major", "minor"):
            return False
        return first.kind is Kind.INITIAL or first.word in FORENAMES or first.word in lexicon.NOBLE_TITLES

    def _reads_on(self, after: Token) -> bool:
        """Whether a lone capitalised word only begins a phrase, as in "Airs from the opera"."""
        if after.kind is not Kind.WORD or after.word in lexicon.AND | lexicon.WITH | lexicon.DEGREES:
            return False
        return not (after.word in lexicon.ACTS or is_medium(after.word))

    def _is_introduced(self, span: Span, length: int) -> bool:
        """For words that do not look like a name by themselves, the word before them decides."""
        before, earlier = self.at(span.lead - 1).word, self.at(span.lead - 2).word
        if before in lexicon.BY | lexicon.HEDGES or before in lexicon.ACTS or before in lexicon.THINGS:
            return True
        if before in lexicon.AFTER:
            return self.at(span.lead - 2).kind is not Kind.NAME
        if before in lexicon.AND or before in lexicon.WITH:
            return not is_medium(earlier) and not self._reads_on(self.at(span.last + 1))
        if before in _OF:
            return lexicon.THINGS.get(earlier) == "lyricist" or earlier == "direction"
        if before in lexicon.PREPOSITIONS:
            return self._is_dedication(span.lead - 1)
        if before in lexicon.ARTICLES:
            span.is_group = self.at(span.last).word.endswith("s") and before == "the"  # "by the Beatles"
            return span.is_group and (earlier == "by" or self.at(span.lead - 2).kind is Kind.STOP)
        return length > 1 or is_medium(before)

    def _is_dedication(self, index: int) -> bool:
        if self.at(index).word == "to" and self.at(index - 1).kind is Kind.STOP:
            return self.at(index + 1).word in lexicon.HONORIFICS
        acts = (lexicon.ACTS.get(self.at(index - back).word) for back in (1, 2))
        return self.at(index).word in _TO and any(act in ("dedicatee", "attributed name") for act in acts)


_VAGUE = frozenset({"string", "wind", "mixed", "male", "female", "full", "various", "unidentified", "military", "a"})
_FORENAMES_TOO = frozenset(
    {"ed", "carol", "roman", "viola", "melody", "reed", "hall", "nell", "su", "con", "per", "una"}
)
_NUMBERED = frozenset({"side", "part", "disc", "act", "vol", "volume", "in"})
_VOICINGS = frozenset({"satb", "ssa", "ssaa", "ttbb", "atbb", "sab", "ssatb"})
_MAKERS = frozenset({"author", "authors", "composer", "writer"})
_SMALL_WORDS = lexicon.BY | lexicon.AND | lexicon.ARTICLES | lexicon.PREPOSITIONS | lexicon.WITH


def is_ensemble(name: str) -> bool:
    return any(word in lexicon.ENSEMBLES or word.endswith(lexicon.GROUP_ENDINGS) for word in words(name))


def is_group_word(word: str) -> bool:
    return word in lexicon.GROUPS or (word.endswith(lexicon.GROUP_ENDINGS) and word not in ("melchor", "anchor"))


def _ends_group(token: Token) -> bool:
    if token.kind is not Kind.WORD or token.word in lexicon.GROUPS:
        return False
    return token.word in lexicon.ACTS or token.word in _SMALL_WORDS


def _cannot_begin_group(word: str) -> bool:
    return word not in lexicon.GROUPS and (
        word in lexicon.ACTS or word in lexicon.THINGS or word in _SMALL_WORDS | {"maestro"}
    )
