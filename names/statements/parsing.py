"""The names and roles in a statement of responsibility, a performer note or a spreadsheet cell."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

from ...music.text import fold, is_anonymous, unique, words
from ...schema.roles import COMPOSER, PERFORMER
from ...schema.values import AgentKind
from ..forenames import FORENAMES, is_masculine, may_be_shortened
from ..headings import Name, make_name
from ..personal import WIFE, inverted, split_dates
from . import lexicon
from .cues import WRITER, Cue, read_cue
from .spans import Finder, Span, is_ensemble, is_group_word
from .tokens import Kind, Token, readable, tokenize

_LIFE_DATES = re.compile(r",? \(?((?:(?:b|d|fl|ca)\. ?)\d{4}(?:-\d{4})?|\d{4}[-–](?:\d{4})?(?![\d-])|-\d{4})")
_FULLER_FORM = re.compile(r" \((?P<form>[A-Z][^()]{1,60})\)")
_HEADING = re.compile(
    r"(?P<surname>[^\W\d_]+(?:['’ -][^\W\d_]+){0,3})\.?, ?"
    r"(?P<forenames>[^\W\d_]+(?:(?:['’ -]|\.[ -]?)[^\W\d_]+){0,4}[.'’]?)(?:, (?P<initial>[A-HJ-Z]\.?))?"
)
_NOT_IN_HEADINGS = {*lexicon.ACTS, *lexicon.THINGS, *lexicon.MEDIA, *lexicon.HONORIFICS, *lexicon.DEGREES}
_NOT_IN_HEADINGS = (_NOT_IN_HEADINGS | {"by", "and", "und", "et"}) - {"ed", "roman", "melody", "reed", "viola"}
_POSSESSIVE = re.compile(r"['’]s$")
_DEDICATEE = "dedicatee"
_FOR_PEOPLE_ONLY = ("conductor", "director", "musical director")


@dataclass(frozen=True, slots=True)
class StatedName:
    name: str  # as written, without honorifics and descriptions
    roles: tuple[str, ...] = ()  # relator terms; none if the statement gives none
    kind: AgentKind = AgentKind.PERSON
    dates: str = ""
    media: tuple[str, ...] = ()  # what a performer plays or sings
    is_wife: bool = False  # "Mrs. John Wood", who must not be filed as her husband

    @property
    def heading(self) -> Name | None:
        """The name as a catalogue files it: `Sep. Winner` is `Winner, Sep.`"""
        filed = inverted(self.name) if self.kind is AgentKind.PERSON else self.name
        filed += ", Mrs." if self.is_wife else ""
        name = make_name(filed, self.dates, kind=self.kind)
        return name and replace(name, name=filed)  # with the full stop of an abbreviation


@dataclass(slots=True)
class _Mention:
    span: Span
    name: str
    dates: str = ""
    is_wife: bool = False
    cue: Cue = Cue()  # noqa: RUF009 (it is frozen)


@lru_cache(maxsize=5_000)
def parse_statement(text: str, surname_first: bool = False) -> tuple[StatedName, ...]:
    """Each name once, in order, with all its roles.

    `Foster, Stephen` is one name wherever the second part is plainly forenames. Pass `surname_first` for a column
    of headings, where `Saint-Saens, Ottokar` is one name too and not a list of two.
    """
    text = readable(text)
    if surname_first and (heading := _one_heading(text)):
        return (heading,)
    finder = Finder(tokenize(text))
    mentions = _mentions(text, finder, surname_first)
    _give_roles(finder.tokens, mentions)
    return _merged([mention for mention in mentions if not is_anonymous(mention.name)])


def _one_heading(text: str) -> StatedName | None:
    """A cell that is one heading needs no lexicon, which would stumble on `Song, Ed.` or `Abt., Franz`."""
    name, dates = split_dates(text)
    found = _HEADING.fullmatch(name.rstrip(", "))
    if found is None:
        return None
    surname, forenames = found["surname"], " ".join(filter(None, found.group("forenames", "initial")))
    own, given = words(surname), words(forenames)
    if not own or not given or is_anonymous(surname) or is_anonymous(name) or is_group_word(own[-1]):
        return None
    if (len(own) > 1 and own[0] in FORENAMES) or not _NOT_IN_HEADINGS.isdisjoint([*own[:-1], *given]):
        return None
    surname += "." if len(surname) == 1 else ""
    return StatedName(f"{surname}, {forenames if may_be_shortened(given[-1]) else forenames.rstrip('.')}", dates=dates)


def _mentions(text: str, finder: Finder, surname_first: bool) -> list[_Mention]:
    mentions: list[_Mention] = []
    for span in finder.spans():
        name = _written(text, finder, span)
        previous = mentions[-1] if mentions else None
        between = finder.tokens[previous.span.last + 1 : span.lead] if previous else []
        marks = [token.word for token in between]
        if previous and marks == [","] and _continues(finder, previous, span, surname_first):
            span.last += _trailing_particles(finder, span.last)
            previous.name += ", " + _written(text, finder, span)
            previous.span.last = span.last
        elif previous and marks == ["("] and "," in previous.name and _FULLER_FORM.match(text, between[0].start - 1):
            previous.span.last = span.last + 1
        elif previous and between and between[-1].kind is Kind.CORRECTION and _corrects(name, previous.name):
            previous.name, previous.span.last = _corrected(previous.name, name), span.last
        elif len(fold(name)) > 1 and fold(name) not in lexicon.GENERATIONS and not _is_address(finder, previous, span):
            mentions.append(_Mention(span, name))
    for mention in mentions:
        mention.is_wife = _bears_husbands_name(finder, mention.span)
        if dates := _LIFE_DATES.match(text, finder.at(mention.span.last).end):
            mention.dates = dates[1]
    return mentions


def _bears_husbands_name(finder: Finder, span: Span) -> bool:
    pairs = pairwise(finder.tokens[span.lead : span.last + 1])
    return any(title.word in WIFE and is_masculine(name.word) for title, name in pairs) and span.last > span.lead + 1


def _corrects(name: str, printed: str) -> bool:
    """After "i.e." stands a better spelling of the same name, or else the real name behind a pseudonym."""
    surname = words(printed)[-1]
    return len(surname) == 1 or surname[:2] == words(name)[-1][:2] or len(words(name)) == 1


def _corrected(printed: str, name: str) -> str:
    return name if " " in name else " ".join([*printed.split()[:-1], name])


def _written(text: str, finder: Finder, span: Span) -> str:
    last = finder.at(span.last)
    name = text[finder.at(span.first).start : last.end]
    if span.is_group:
        return name
    keeps_stop = len(last.word) == 1 or last.word in lexicon.GENERATIONS or finder.at(span.lead - 1).word == ","
    return _POSSESSIVE.sub("", name if keeps_stop and may_be_shortened(last.word) else name.rstrip(".:"))


def _continues(finder: Finder, previous: _Mention, span: Span, surname_first: bool) -> bool:
    """Whether what follows a comma is the rest of the name before it: `Moore, T.` or `John Smith, Jr.`"""
    own = finder.tokens[span.first : span.last + 1]
    if len(own) == 1 and own[0].word in lexicon.GENERATIONS:
        return True
    if "," in previous.name or previous.span.is_group or span.is_group:
        return False
    surname = finder.tokens[previous.span.first : previous.span.last + 1]
    if any(token.kind is Kind.INITIAL for token in surname) or previous.span.lead < previous.span.first:
        return False
    if surname_first:
        return not (
            finder.looks_personal(previous.span) and finder.looks_personal(span) and not _all_forenames(finder, span)
        )
    one_surname = sum(token.word not in lexicon.PARTICLES for token in surname) == 1
    dated = finder.at(span.last + 2).kind is Kind.NUMBER and len(own) <= 3
    following = finder.at(span.last + 2) if finder.at(span.last + 1).word == "," else finder.at(-1)
    in_a_list = following.kind is Kind.NAME or following.word == "and" or finder.at(previous.span.lead - 1).word == ","
    if in_a_list and len(own) == 1 and own[0].kind is Kind.NAME:  # "Corelli, Handel, Stanley & Haydn"
        return False
    return not finder.looks_personal(previous.span) and (_all_forenames(finder, span) or (one_surname and dated))


def _all_forenames(finder: Finder, span: Span) -> bool:
    own = finder.tokens[span.first : span.last + 1]
    return all(token.kind is Kind.INITIAL or token.word in FORENAMES or token.is_shortened for token in own)


def _trailing_particles(finder: Finder, last: int) -> int:
    """The length of the `van` in `Beethoven, Ludwig van`."""
    count = 0
    while count < 3 and finder.at(last + count + 1).word in lexicon.PARTICLES:
        count += 1
    return count if finder.at(last + count + 1).kind is not Kind.WORD else 0


def _is_address(finder: Finder, previous: _Mention | None, span: Span) -> bool:
    """The lone word that ends "by R. J. S. Stevens, Lambeth" is a place, and the letters after a name a degree."""
    if previous is None or span.lead < span.first:
        return False
    own = finder.tokens[span.first : span.last + 1]
    if finder.at(span.lead - 1).word != ",":
        follows = span.first == previous.span.last + 1 or finder.at(span.lead - 1).word in lexicon.DEGREES
        return follows and own[-1].kind is Kind.INITIAL
    if all(token.kind is Kind.INITIAL for token in own):
        return "".join(token.word for token in own) in ("ma", "ba", "dd", "md", "mb", "am", "ram", "frco", "usa", "usn")
    following = finder.at(span.last + 1 + (finder.at(span.last + 1).word == ","))
    goes_on = following.word in lexicon.AND or (following.kind is not Kind.STOP and following.capital)
    if previous.span.is_group:  # "Pro Musica Orchestra, Stuttgart ;"
        return len(own) == 1 and finder.at(span.last + 1).kind is Kind.STOP
    after_place = finder.at(span.lead - 2).word in lexicon.PLACES
    return len(own) == 1 and (after_place or (finder.looks_personal(previous.span) and not goes_on))


def _give_roles(tokens: list[Token], mentions: list[_Mention]) -> None:
    """Words between two names belong to the names before them (`Gould, piano ;`) or after them (`; music by`)."""
    party: list[_Mention] = []  # names that share their roles
    held = Cue()  # the "composed" of "composed for Miss Jeffery by R. J. S. Stevens"
    ends = [-1, *(mention.span.last for mention in mentions)]
    starts = [*(mention.span.lead for mention in mentions), len(tokens)]
    for end, start, mention in zip(ends, starts, [*mentions, None], strict=True):
        gap = tokens[end + 1 : start]
        after, before = _divide(gap, party, is_last=mention is None)
        closing, opening = read_cue(after), read_cue(before)
        _add_closing_cue(party, closing, after)
        if mention is None:
            break
        if party and not closing and not opening and not _parts_company(gap):
            mention.cue = party[-1].cue
        else:
            is_by = bool(gap) and gap[-1].word in lexicon.BY
            party, mention.cue, held = [], opening or (held if is_by else Cue()), Cue()
            if _is_addressee(gap, opening):
                mention.cue, held = Cue((_DEDICATEE,)), Cue(tuple(one for one in opening.roles if one != _DEDICATEE))
        party.append(mention)


def _is_addressee(gap: list[Token], cue: Cue) -> bool:
    last = next((token.word for token in reversed(gap) if token.word not in ("the", "his", "her", "friend")), "")
    return last in ("for", "pour", "fur") or (_DEDICATEE in cue.roles and last in lexicon.PREPOSITIONS)


def _parts_company(gap: list[Token]) -> bool:
    """A remark in brackets, such as "(1st work)", does not end a list of names."""
    kinds = [token.kind for token in gap]
    opens = kinds.count(Kind.OPEN) > kinds.count(Kind.CLOSE)
    return opens or Kind.STOP in kinds or any(token.word == "by" for token in gap)


def _divide(gap: list[Token], party: list[_Mention], is_last: bool) -> tuple[list[Token], list[Token]]:
    stops = [index for index, token in enumerate(gap) if token.kind is Kind.STOP]
    if stops:
        return gap[: stops[0]], gap[stops[-1] + 1 :]
    if is_last or not party:
        return (gap, []) if party else ([], gap)
    if gap and gap[0].word in ("gewidmet", "zugeeignet"):  # German puts the dedicatee first
        return gap[:1], gap[1:]
    closes = [index for index, token in enumerate(gap) if token.kind is Kind.CLOSE]
    if closes:
        return gap[: closes[-1]], gap[closes[-1] :]
    if party[-1].cue:  # "music, A, words, B" goes on as it began
        return [], gap
    pauses = [index for index, token in enumerate(gap) if index and (token.word == "," or token.word in lexicon.WITH)]
    if gap and gap[-1].word in lexicon.AND:
        return gap, []
    return (gap[: pauses[-1]], gap[pauses[-1] :]) if pauses else ([], gap)


def _add_closing_cue(party: list[_Mention], cue: Cue, tokens: list[Token]) -> None:
    """After "composed by X", the words "organist of Trinity" describe him and give no role."""
    if not cue or any(token.word in lexicon.WITH for token in tokens[:2]):
        return
    if any(first.word == "by" or second.word == "of" for first, second in pairwise(tokens)):
        return
    for mention in party[-1:] if tokens[0].kind is Kind.OPEN and party[0].cue else party:
        if mention.span.is_group and (cue.media or cue.roles[0] in _FOR_PEOPLE_ONLY) and len(party) > 1:
            mention.cue = mention.cue or Cue((PERFORMER,))
        elif not mention.cue or mention.cue.roles == (PERFORMER,):
            mention.cue = cue
        elif not cue.media:
            mention.cue = Cue(unique([*mention.cue.roles, *cue.roles]), mention.cue.media)


def _merged(mentions: list[_Mention]) -> tuple[StatedName, ...]:
    has_composer = any(COMPOSER in mention.cue.roles for mention in mentions)
    names: dict[str, StatedName] = {}
    for mention in mentions:
        kind = AgentKind.ORGANIZATION if mention.span.is_group else AgentKind.PERSON
        roles = ["lyricist" if role == WRITER and has_composer else role for role in mention.cue.roles]
        if not roles and mention.span.is_group and is_ensemble(mention.name):
            roles = [PERFORMER]
        known = names.get(fold(mention.name)) or StatedName(
            mention.name, kind=kind, dates=mention.dates, is_wife=mention.is_wife
        )
        names[fold(mention.name)] = replace(
            known, roles=unique([*known.roles, *roles]), media=unique([*known.media, *mention.cue.media])
        )
    return tuple(names.values())
