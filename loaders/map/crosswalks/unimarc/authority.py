"""A UNIMARC authority record as MARC 21."""

from ....read.marc_record import MarcRecord
from ..marc_builder import Builder, as_added_title
from .coded import add_coded
from .fields import SUBDIVISIONS, recoded
from .names import add_name
from .titles import name_and_title, title_subfields

_NAMES, _TITLES, _NAMES_WITH_TITLES = ("00", "10", "20"), ("30", "31", "32"), ("40", "41", "42")
_CREATORS = ("501", "511", "521")  # of the work whose title the heading is


def add_authority(out: Builder, record: MarcRecord, established: bool) -> None:
    out.control("008", f"{'':9}{'a' if established else 'b'}")
    for field in record.all("010"):
        out.add("024", "7 ", [("a", field.first("a")), ("2", "isni")])
    for field in record.fields:
        block, kind = {"2": "1", "4": "4"}.get(field.tag[0]), field.tag[1:]
        if block and kind in _NAMES:
            add_name(out, block, field, recoded(field, SUBDIVISIONS))
        elif block and kind in _TITLES + _NAMES_WITH_TITLES:
            name, title = name_and_title(field) if kind in _NAMES_WITH_TITLES else (None, title_subfields(field))
            if title and (name := name or record.first(*_CREATORS)):
                add_name(out, block, name, as_added_title(title))
            else:
                out.add(f"{block}30", " 0", title)
        elif block:
            out.add(f"{block}50", "  ", [("a", field.first("a"))])
    for field in record.all("810"):
        out.add("670", "  ", [("a", field.first("a")), ("b", field.first("b"))])
    add_coded(out, record)
