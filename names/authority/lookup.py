"""Finding the few records that a name may mean. The work is bounded however many people bear the surname."""

from dataclasses import dataclass

from ...music.text import fold
from ...schema.values import AgentKind
from ..comparing import sound_key, surname_key
from ..forenames import forms_of
from ..personal import PersonalName, read_personal
from .filing import blocks, given_names, misspellings, whole_key
from .index import AuthorityIndex, as_json, initials
from .records import AuthorityRecord

_FEW = 6  # a surname with no more bearers is read whole, whatever their forenames
_PER_SURNAME = 10
_PER_MISSPELLING = 3
_MOST_MISSPELLINGS = 8
_MOST_SCANNED = 20_000
_LAST = "\U0010ffff"

# The database ranks roughly, by forenames, dates and notes, so that only the best need be compared with care.
_RANKED = """
    SELECT record, form FROM (
        SELECT forms.* FROM json_each(:letters) AS letter CROSS JOIN forms
        WHERE block = :block AND given >= letter.value AND given < letter.value || :last LIMIT :scanned
    )
    WHERE :any OR substr(given, 1, 2) IN (:letter, :letter || ' ', :two) OR instr(:kin, ' ' || substr(given, 1, 3))
    ORDER BY 8 * coalesce(born = :born OR died = :died, 0) + 4 * (given = :given) + 2 * (initials = :initials)
        + 3 * (substr(given, 1, length(:first)) = :first) + 2 * musical - 6 * coalesce(born > :year, 0) DESC, record
    LIMIT :limit
"""
_NEIGHBOURS = """
    SELECT block FROM surnames WHERE sound = :sound AND records > 0
    UNION ALL SELECT block FROM json_each(:slips) CROSS JOIN surnames ON block = value WHERE records > 0
"""


@dataclass(frozen=True, slots=True)
class Hit:
    record: AuthorityRecord
    form: int  # which of its forms was found


def people_like(index: AuthorityIndex, name: PersonalName, year: int | None) -> list[Hit]:
    own = [*blocks(name), *_joined_with_last_forename(name)]
    rows = [row for block in own for row in _ranked(index, block, name, year, _PER_SURNAME)]
    for block in _neighbours(index, own)[:_MOST_MISSPELLINGS]:
        rows += _ranked(index, block, name, year, _PER_MISSPELLING, strict=True)
    return _hits(index, rows)


def named_wholly(index: AuthorityIndex, text: str) -> list[Hit]:
    query = "SELECT record, form FROM forms WHERE block = ? ORDER BY musical DESC, form LIMIT ?"
    return _hits(index, index.database.execute(query, [whole_key(text), 5 * _PER_SURNAME]).fetchall())


def with_heading(index: AuthorityIndex, heading: str, kind: AgentKind = AgentKind.PERSON) -> AuthorityRecord | None:
    """The record that establishes just this heading, if there is only one."""
    name = read_personal(heading)
    if kind is AgentKind.PERSON and name.surname:
        query = "SELECT record, form FROM forms WHERE block = ? AND given = ? AND form = 0 AND (born IS ? OR ?)"
        values = [blocks(name)[0], given_names(name), name.life.born, not name.life.born]
        hits = _hits(index, index.database.execute(query, values).fetchall())
    else:
        hits = named_wholly(index, heading)
    found = {hit.record for hit in hits if fold(hit.record.heading) == fold(heading)}
    return found.pop() if len(found) == 1 else None


def bearers(index: AuthorityIndex, block: str) -> int:
    row = index.database.execute("SELECT records FROM surnames WHERE block = ?", [block]).fetchone()
    return row[0] if row else 0


def _joined_with_last_forename(name: PersonalName) -> list[str]:
    """Direct order hides a double surname, which its second half, as in Vaughan Williams, may be too common to find."""
    return [surname_key((name.forenames[-1], *name.surname))] if name.forenames and len(name.forenames[-1]) > 2 else []


def _neighbours(index: AuthorityIndex, own: list[str]) -> list[str]:
    if not own:
        return []
    rows = index.database.execute(_NEIGHBOURS, {"sound": sound_key(own[0]), "slips": as_json(misspellings(own[0]))})
    found = [block for block in dict.fromkeys(row[0] for row in rows) if block not in own]
    return sorted(found, key=lambda block: block[0] != own[0][0])


def _ranked(
    index: AuthorityIndex, block: str, name: PersonalName, year: int | None, limit: int, strict: bool = False
) -> list[tuple[int, int]]:
    given = given_names(name)
    first, *later = given.split() or [""]
    kin = sorted({*forms_of(first), *(word for word in later[:2] if len(word) > 1)})
    everyone = not first or (not strict and bearers(index, block) <= _FEW)
    values = {
        "letters": as_json([""] if everyone else sorted({word[0] for word in kin})),
        "any": everyone or len(first) == 1,
        "kin": " " + " ".join(kin),
        "given": given, "first": first, "letter": first[:1], "two": first[:2], "initials": initials(given),
        "born": name.life.born, "died": name.life.died, "year": year,
        "block": block, "last": _LAST, "scanned": _MOST_SCANNED, "limit": limit,
    }  # fmt: skip
    return index.database.execute(_RANKED, values).fetchall()


def _hits(index: AuthorityIndex, rows: list[tuple[int, int]]) -> list[Hit]:
    """Another process may have replaced a record between the two reads."""
    records = index.by_ids(id for id, _ in rows) if rows else {}
    found = ((records.get(id), form) for id, form in dict.fromkeys(rows))
    return [Hit(record, form) for record, form in found if record and form < len(record.forms)]
