"""One person under several records: the Library of Congress gives a pseudonym a record of its own."""

from ...music.text import fold, unique
from ...schema.values import AgentKind
from .index import AuthorityIndex
from .lookup import with_heading
from .records import AuthorityRecord


def principal(index: AuthorityIndex, record: AuthorityRecord) -> AuthorityRecord:
    """The record for the person behind this one, which is mostly itself. A shared pseudonym stands alone."""
    if record.is_real_identity or len(record.other_identities) > 1:
        return record
    others = _same_person(index, record)
    if len(others) != 1:
        return record
    (other,) = others
    if fold(record.real_identity) == fold(other.heading):
        return other
    if other.real_identity:
        return record
    if other.is_real_identity or (_same_life(record, other) and _standing(other) > _standing(record)):
        return other
    return record


def all_names(index: AuthorityIndex, record: AuthorityRecord) -> tuple[str, ...]:
    """Every form of the person's name but the heading, with those in the records of pseudonyms."""
    others = [other for other in _same_person(index, record) if principal(index, other) == record]
    return unique([*record.forms[1:], *(form for other in others for form in other.forms if form != record.heading)])


def _same_person(index: AuthorityIndex, record: AuthorityRecord) -> list[AuthorityRecord]:
    """An unexplained link may be to a relative or a partner. Equal dates rule that out."""
    named = [other for heading in record.other_identities if (other := with_heading(index, heading))]
    linked = [other for key in record.see_also if (other := index.find(key)) and _same_life(record, other)]
    return [
        other
        for other in unique([*named, *linked, *index.claiming(record.heading)])
        if other.kind is AgentKind.PERSON and other != record
    ]


def _same_life(one: AuthorityRecord, other: AuthorityRecord) -> bool:
    return bool(one.life.born and one.life.died) and one.life == other.life


def _standing(record: AuthorityRecord) -> tuple[int, int, bool, str]:
    """The basic record lists all the other names, and each of those only the basic one."""
    links = len(record.other_identities) + len(record.see_also)
    return links, len(record.variants), bool(record.musical_terms), record.key
