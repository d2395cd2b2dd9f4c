"""UNIMARC records as MARC 21."""

from ....read.marc_record import MarcRecord
from ..marc_builder import AUTHORITY, Builder
from .authority import add_authority
from .bibliographic import add_item

_KINDS = {"b": "t", "l": "m", "m": "o"}  # leader/06, where the two differ


def to_marc21(record: MarcRecord) -> MarcRecord:
    out, kind = Builder(), record.leader[6].lower()
    status = "d" if record.leader[5].lower() == "d" else "n"
    for tag in ("001", "005"):
        out.control(tag, record.control(tag))
    if kind in "xyz":
        add_authority(out, record, established=kind == "x")
        return out.record(AUTHORITY, status, " ")
    add_item(out, record)
    return out.record(_KINDS.get(kind, kind), status, record.leader[7].lower())
