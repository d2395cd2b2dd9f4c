"""880: the same field in another script. It adds a form of a name or title, and never a node."""

from functools import lru_cache

from ....names.headings import Name
from ...read.marc_record import Field, MarcRecord
from .credits.name_fields import read_name

_NAMES = frozenset({"100", "110", "111", "700", "710", "711"})


def in_other_scripts(record: MarcRecord, field: Field) -> list[Field]:
    """The 880s whose $6 has this field's tag and occurrence number, under that tag."""
    if "880" not in record.tags or not (linkage := _linkage(field)):
        return []
    return [other._replace(tag=field.tag) for other in _by_linkage(record).get((field.tag, linkage[1]), ())]


def with_unpaired_fields(record: MarcRecord) -> MarcRecord:
    """An 880 with occurrence 00 has no romanised twin, so it is read as the field that it stands for."""
    alone = [
        field._replace(tag=linkage[0])
        for field in record.all("880")
        if (linkage := _linkage(field)) and linkage[1] == 0 and linkage[0] != "880"
    ]
    return MarcRecord(record.leader, (*record.fields, *alone)) if alone else record


def stands_alone(record: MarcRecord, twin: Field) -> bool:
    """Whether an 880 points to a field that the record does not have."""
    if (linkage := _linkage(twin)) is None:
        return True
    return linkage[1] != 0 and all((_linkage(field) or ("", 0))[1] != linkage[1] for field in record.all(linkage[0]))


def variant_names(record: MarcRecord) -> tuple[tuple[Name, str], ...]:
    fields = record.all(*_NAMES) if "880" in record.tags else ()
    return tuple(
        (name, variant.name)
        for field in fields
        for other in in_other_scripts(record, field)
        if (name := read_name(field)) and (variant := read_name(other))
    )


@lru_cache(maxsize=1)
def _by_linkage(record: MarcRecord) -> dict[tuple[str, int] | None, list[Field]]:
    fields: dict[tuple[str, int] | None, list[Field]] = {}
    for field in record.all("880"):
        fields.setdefault(_linkage(field), []).append(field)
    return fields


def _linkage(field: Field) -> tuple[str, int] | None:
    """`245-02/$1` is tag 245, occurrence 2."""
    tag, _, occurrence = field.first("6").strip().partition("/")[0].partition("-")
    occurrence = occurrence.strip("\u200e\u200f ")
    return (tag, int(occurrence)) if len(tag) == 3 and occurrence.isdecimal() and len(occurrence) < 5 else None
