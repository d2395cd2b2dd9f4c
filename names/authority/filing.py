"""The keys under which names are filed in the authority index, and looked for."""

import re
from string import ascii_lowercase
from typing import NamedTuple

from ...music.text import words
from ...schema.values import AgentKind
from ..comparing import joined_surnames, surname_key
from ..personal import PersonalName, read_personal, split_dates
from .records import AuthorityRecord

WHOLE = "="  # begins the block of a name that is not taken apart
_QUALIFIER = re.compile(r"\([^()]*\)")
_MISSPELT_LENGTHS = range(4, 25)


class Filing(NamedTuple):
    block: str  # a surname, or a whole name
    given: str  # forenames
    form: int  # which of the record's forms


def filings(record: AuthorityRecord) -> set[Filing]:
    found: set[Filing] = set()
    for number, form in enumerate(record.forms):
        if record.kind is AgentKind.PERSON:
            name = read_personal(form)
            found |= {Filing(block, given_names(name), number) for block in blocks(name)}
        if record.kind is not AgentKind.PERSON or "," not in split_dates(form)[0]:
            found.add(Filing(whole_key(form), "", number))
    return found


def blocks(name: PersonalName) -> list[str]:
    """The surname first. A double surname is also filed under each half."""
    others = sorted(joined_surnames(name) | {word for word in name.surname if len(word) > 2})
    return [key for key in dict.fromkeys(surname_key((word,)) for word in ["".join(name.surname), *others]) if key]


def given_names(name: PersonalName) -> str:
    return " ".join(name.fuller_form or name.forenames)


def whole_key(text: str) -> str:
    found = words(_QUALIFIER.sub(" ", split_dates(text)[0]))
    return WHOLE + " ".join(found[1:] if found[:1] == ("the",) else found)


def misspellings(key: str) -> list[str]:
    """Every key that is one slip away. Looking them all up costs the same however large the index is."""
    if len(key) not in _MISSPELT_LENGTHS:
        return []
    found: list[str] = []
    for at in range(len(key) + 1):
        start, end = key[:at], key[at:]
        found += [start + end[1:], start + end[1:2] + end[:1] + end[2:]]
        found += [start + letter + rest for letter in ascii_lowercase for rest in (end, end[1:])]
    return found
