"""From a MARC record to what is written: the record kept whole, its key, and what it says."""

import msgspec

from ....music.text import fold, tidy
from ....ontology.records.marc.provenance import may_have_additions, without_additions
from ....schema.ids import digest
from ....schema.provenance import AUTHORITY, BIBLIOGRAPHIC
from ...read.encodings.code_pages import scrambling_in, unscrambled
from ...read.marc_record import Damaged, Field, MarcRecord, Original
from ..description import Incoming
from .authority import read_authority
from .bibliographic import read_item
from .conventions import in_common_form
from .coverage import unread_in
from .holdings import local_number

SYNTAX = "marc21"
DEFAULT_SOURCE = "local"

_HOLDINGS, _OTHER_KINDS = "uvxy", {"w": "classification", "q": "community information"}
_TYPES = "acdefgijkmoprtz"  # leader/06
_MAIN_ENTRIES = ("100", "110", "111", "130")
_FORMS = ',{"decomposed":'


class _Kept(msgspec.Struct, array_like=True):
    leader: str
    fields: list[Field]
    forms: dict[str, list[tuple[str, str]]] = {}


def is_authority(record: MarcRecord) -> bool:
    return record.leader[6].lower() == "z"


def map_record(record: MarcRecord, source: str | None, warnings: list[str]) -> Incoming:
    """Raises `Damaged` for a record that is not MARC 21 bibliographic or authority data."""
    kept = keep_record(record, SYNTAX)
    record.leader = record.leader.lower()
    authority = is_authority(record)
    withdrawn = record.leader[5] in ("dsx" if authority else "d")
    _refuse_other_kinds(record, withdrawn)
    if record.leader[6] not in _TYPES and not withdrawn:
        warnings.append(f"its leader, {record.leader.strip()!r}, does not say what type of material it is")
    if may_have_additions(kept.content):  # what opusgraph inferred is inferred again, and never becomes a statement
        record = MarcRecord(record.leader, without_additions(record.fields))
    if scrambling_in(kept.content):
        record = _unscrambled(record, warnings)
    record = in_common_form(record)
    number = tidy(record.control("001")) or local_number(record)
    main = record.first(*_MAIN_ENTRIES[:3]) or Field("100")
    return Incoming(
        kind=AUTHORITY if authority else BIBLIOGRAPHIC,
        source=source or tidy(record.control("003")) or DEFAULT_SOURCE,
        control_number=number,
        is_numbered_locally=bool(number) and not tidy(record.control("001")),
        syntax=SYNTAX,
        content=kept.content,
        checksum=kept.checksum,
        title=_heading_words(record, "1") if authority else fold((record.first("245") or Field("245")).text("anp")),
        main_entry="" if authority else fold(main.text("a")),
        former_titles=(_heading_words(record, "4"),) if authority else (),
        unread=() if withdrawn else unread_in(record, authority, warnings),
        says=None if withdrawn else read_authority(record) if authority else read_item(record, warnings),
    )


def keep_record(record: MarcRecord, syntax: str) -> Original:
    fields = msgspec.json.encode(record.fields).decode()
    # The rest of the leader describes the file, and changes when a record is saved in another form.
    checksum = digest(record.leader[5:8].lower() if syntax == SYNTAX else record.leader[5:8], fields)
    forms = f"{_FORMS}{msgspec.json.encode(record.decomposed).decode()}}}" if record.decomposed else ""
    return Original(syntax, f"[{msgspec.json.encode(record.leader).decode()},{fields}{forms}]", checksum)


def restore_record(content: str) -> MarcRecord:
    """The record that `keep_record` kept."""
    kept = msgspec.json.decode(content, type=_Kept)
    return MarcRecord(kept.leader, kept.fields, kept.forms.get("decomposed", ()))


def composed_content(content: str) -> str:
    """What was kept of a record, whichever Unicode form it came in."""
    head, found, _ = content.partition(_FORMS)
    return f"{head}]" if found else content


def _unscrambled(record: MarcRecord, warnings: list[str]) -> MarcRecord:
    found = ((field.tag, scrambling_in(" ".join(value for _, value in field.subfields))) for field in record.fields)
    warnings += [f"{tag} {warning}" for tag, warning in found if warning][:1]
    mended = (tuple((code, unscrambled(value)) for code, value in field.subfields) for field in record.fields)
    return MarcRecord(
        record.leader, (old._replace(subfields=new) for old, new in zip(record.fields, mended, strict=True))
    )


def _heading_words(record: MarcRecord, block: str) -> str:
    return fold(" ".join(field.text("abtp") for field in record.fields if field.tag.startswith(block)))


def _refuse_other_kinds(record: MarcRecord, withdrawn: bool) -> None:
    kind = record.leader[6]
    if kind in _HOLDINGS or kind in _OTHER_KINDS:
        raise Damaged(f"it is a {_OTHER_KINDS.get(kind, 'holdings')} record, not a bibliographic or authority one")
    if not withdrawn and not any(field.subfields for field in record.fields):
        raise Damaged("it has no data fields")
