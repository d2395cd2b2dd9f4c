"""An authority record as the index keeps it, whatever format it came in."""

import re
from collections.abc import Iterable

import msgspec

from ...music.text import fold, unique, words
from ...schema.values import AgentKind
from ..headings import Name, make_name
from ..personal import Life, read_life, split_dates
from ..statements import lexicon
from ..statements.spans import is_group_word

_MUSICAL = re.compile(
    r"\b(mu[sz]i[ckq]\w*|compos(?:er|ers|ed|iteur|itrice|itore|itor)|komponist\w*|songs?|songwriters?|singers?"
    r"|lyricists?|librettists?|arrangers?|conductors?|dirigent\w*|(?:pian|violin|cell|organ|guitar|vocal)ist\w*"
    r"|piano|orchestra\w*|operas?|symphon\w+|sonatas?|concertos?|jazz|hymns?|sound recording|new grove|skladatel\w*)\b",
    re.IGNORECASE,
)
_TERMS_KEPT = 3
_FULLER_FORM = re.compile(r" ?(\([^()]*\))")


class AuthorityRecord(msgspec.Struct, frozen=True, omit_defaults=True, kw_only=True):
    key: str  # its URI, else its control number
    heading: str
    kind: AgentKind = AgentKind.PERSON
    variants: tuple[str, ...] = ()
    other_identities: tuple[str, ...] = ()  # headings of the same person's pseudonyms, or real name
    real_identity: str = ""  # the one of those that the record calls the real name
    is_real_identity: bool = False
    see_also: tuple[str, ...] = ()  # keys of records that are related in some unstated way
    uris: tuple[str, ...] = ()
    dates: str = ""  # from coded data, for a heading that has none
    musical_terms: tuple[str, ...] | None = None  # those in its notes; None if it has no notes
    identity: str = ""  # `Name.identity` of the heading, where the format has its parts
    source: str = ""
    revised: str = ""

    @property
    def forms(self) -> tuple[str, ...]:
        return (self.heading, *self.variants, *self.other_identities)

    @property
    def life(self) -> Life:
        return read_life(split_dates(self.heading)[1]) or read_life(self.dates)

    @property
    def name(self) -> Name | None:
        return name_in(self.heading, self.kind)


def name_in(heading: str, kind: AgentKind) -> Name | None:
    """A heading in one string, in the parts that a MARC field would give."""
    if kind not in (AgentKind.PERSON, AgentKind.FAMILY):
        return make_name(heading, kind=kind)
    name, dates = split_dates(heading)
    if "," not in name:
        return make_name(name, dates, kind=kind)
    surname, *rest = _FULLER_FORM.sub("", name).split(",")
    qualifier = " ".join([*_FULLER_FORM.findall(name), *rest[1:]])
    return make_name(",".join([surname, *rest[:1]]), dates, qualifier, kind)


def musical_terms_in(notes: Iterable[str]) -> tuple[str, ...] | None:
    text = " ".join(notes)
    return unique(term.lower() for term in _MUSICAL.findall(text))[:_TERMS_KEPT] if text.strip() else None


def kind_of_heading(heading: str) -> AgentKind:
    """For a source that does not say: a word such as Orchestra or Co. before any comma makes it a body."""
    name, dates = split_dates(heading)
    entry, comma, _ = _FULLER_FORM.sub("", name).partition(",")
    entry_words = words(entry)
    if "musical group" in fold(name) or "(firm)" in name.lower():
        return AgentKind.ORGANIZATION
    if len(entry_words) < 2 or (comma and dates):
        return AgentKind.PERSON
    is_body = any(
        is_group_word(word) or word == "and" or (word in lexicon.ONLY_PLACES and not comma) for word in entry_words
    )
    return AgentKind.ORGANIZATION if is_body else AgentKind.PERSON
