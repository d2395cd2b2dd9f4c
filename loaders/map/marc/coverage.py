"""What a record has that the mapping does not understand. It is kept with the record, and counted in the report."""

import re
from collections.abc import Iterator

from ....music.keys import parse_key
from ....music.text import fold, tidy, trim, unique
from ...read.marc_record import Field, MarcRecord
from ..description import Unread
from .conventions import is_from_rism
from .credits.name_fields import read_agent
from .scripts import stands_alone
from .works.designators import coded_designator, read_designator
from .works.facts import FORM_CODES, coded_media

# docs/marc-fields.md says what each gives.
BIBLIOGRAPHIC_TAGS = frozenset(
    """
    001 003 008 010 016 020 022 024 028 031 033 035 040 045 046 047 048 100 110 111 130 240 242 243 245 246 249 250
    254 260 262 264 300 306 336 348 380 382 383 384 388 500 501 505 508 511 518 520 589 600 610 611 630 650 651 655
    700 710 711 730 740 762 765 767 770 772 773 774 775 776 777 780 785 786 787 852 856 880 907 910 952 999 AVA
    """.split()  # noqa: SIM905
)
RISM_TAGS = frozenset({"593", "594", "690"})  # local tags, which are read only in its records
AUTHORITY_TAGS = frozenset(
    """
    001 003 008 010 024 031 035 045 046 100 110 111 130 336 380 382 383 384 388 400 410 411 430 500 510 511 530 670
    """.split()  # noqa: SIM905
)

_NAMES = frozenset({"100", "110", "111", "700", "710", "711"})
_LONGEST = 80


def unread_in(record: MarcRecord, is_authority: bool, warnings: list[str]) -> tuple[Unread, ...]:
    """A warning names what may have been misread. What was only passed over is not worth one."""
    read = AUTHORITY_TAGS if is_authority else BIBLIOGRAPHIC_TAGS
    tags = record.tags - read - (RISM_TAGS if not RISM_TAGS.isdisjoint(record.tags) and is_from_rism(record) else set())
    found = [Unread("field", tag) for tag in sorted(tags)]
    for field in record.fields:
        if field.subfields and field.tag in read:
            found += _unread_values(field, record, is_authority, warnings)
    if (
        not is_authority
        and not fold((record.first("245") or Field("245")).text("abknp"))
        and not record.first("130", "240", "880")
    ):
        warnings.append("245 is missing or gives no title, so the item is untitled")
    return unique(found)


def _unread_values(field: Field, record: MarcRecord, is_authority: bool, warnings: list[str]) -> Iterator[Unread]:
    def unread(kind: str, text: str, warning: str = "") -> Unread:
        text = trim(text)[:_LONGEST]
        if warning:
            warnings.append(f"{field.tag} {warning.format(f'“{text}”')}")
        return Unread(kind, field.tag, text)

    tag = field.tag
    names_a_work = tag in ("730", "530") or (tag[0] == ("5" if is_authority else "7") and bool(field.values("ts")))
    if names_a_work and (meaning := read_designator(field)) and not meaning.is_known:
        is_analytic = tag <= "730" and field.indicators[1:] == "2"
        warning = (
            f"has the unknown designator {{}}, and its work is read as {'contained' if is_analytic else 'related'}"
        )
        yield unread("designator", field.text("i"), warning * (tag <= "730"))
    if tag in _NAMES and (agent := read_agent(field)):
        for role in agent.unknown_roles:
            if not coded_designator(role):
                yield unread("role", role, "has the unknown role {}, and is read as if it had none" * (tag < "700"))
    if tag in ("130", "240", "730") and not fold(field.text("atnp")):
        yield unread("value", field.text("kmrso"), "has no title, and gives no work")
    elif (
        tag in _NAMES
        and field.values("mp")
        and not field.first("t").strip()
        and tag[1:] == "00"
        and not record.first("240")
    ):
        yield unread("value", field.text("mnpr"), "has {} but no title ($t), and gives no work")
    elif tag == "880" and stands_alone(record, field):
        yield unread("value", field.first("6"), "is linked to no field by its $6, {}, and is not read")
    yield from (unread(kind, text, warning) for kind, text, warning in _unread_codes(field))


def _unread_codes(field: Field) -> Iterator[tuple[str, str, str]]:
    values = [tidy(value) for value in field.values("a") if value.strip()] if field.tag < "400" else []
    match field.tag:
        case "047" if field.indicators[1:] != "7":
            yield from (("code", one, "has the unknown form {}") for one in values if one.lower() not in FORM_CODES)
        case "048":
            unknown = (value for value, medium in coded_media(field) if medium is None)
            yield from (("code", one, "has the unknown instrument or voice {}") for one in unknown)
        case "384":
            yield from (("value", one, "has {}, which is no known key") for one in values if not parse_key(one))
        case "306":
            yield from (
                ("value", one, "has {}, which is not hhmmss") for one in values if not re.fullmatch(r"\d{6}", one)
            )
        case "033":
            yield from (
                ("value", one, "has {}, which is not yyyymmdd") for one in values if not re.match(r"[\d-]{4}", one)
            )
        case _:
            pass
