"""Finding again, in a kept record, the fields that gave a fact.

The loader notes only the tags of the fields that name a work. For the rest, this looks in the tags that
such a fact is read from, for the fields that hold its words. If none does, it gives those that may have.
"""

from collections.abc import Collection, Iterable

from ....music.text import fold
from ...read.marc_record import Field, MarcRecord

_MOST_FIELDS = 3
_NAMES = "100 110 111 700 710 711"
_TAGS = {
    "title": "245",
    "variant_titles": "245 246 400 410 430 730 740 880",
    "related_titles": "700 710 730 740",
    "responsibility": "245",
    "publisher": "260 264 028",
    "year": "260 264 008",
    "subjects": "600 610 611 630 648 650 651 655",
    "genres": "380 047 008",
    "key": "384 031",
    "composed": "046 045 388",
    "instrumentation": "382 048 594",
    "numbers": "383 690",
    "languages": "041 546",
    "incipits": "031",
    "sections": "505 031",
    "same_as": f"010 024 {_NAMES} 240",
    "identifiers": "010 020 022 024 028 035 510",
    "copies": "852 910 952 999 AVA",
    "host": "773",
    "duration": "306 505 300 500",
    "tracks": "505",
    "contents_note": "505",
    "citations": "765 767 770 772 774 775 776 777 780 785 786 787",
    "capture": "033 518",
    "label": "856",
    "media_type": "856",
    "external_url": "856",
    "variant_names": f"400 410 411 880 {_NAMES}",
    "performers": f"{_NAMES} 511",
} | dict.fromkeys(("name", "dates", "creators", "other_contributors"), _NAMES)
_NAMED_APART = ("sources", "versions", "analyses", "related")  # the other work has a field to itself
_NEVER_IN_HEADINGS = ("incipits", "sections", "tracks", "duration", "capture")
_TRANSCRIBED = ("245", "505", "774", "508", "511", "740")  # names and titles are also read from these
# Notes for staff, such as where a copy was bought, and the numbers that tie fields together.
_UNSHOWN = {"852": "x", "856": "x"}
_LINKAGE = "68"


def fields_giving(record: MarcRecord, fact: str, words: str, heading: Collection[str], title: str) -> list[Field]:
    """`words` is the fact as text. For a work, `heading` has the tags that name it, and `title` is its title."""
    if fact == "format":
        return [Field("LDR", data=record.leader)]
    naming = record.all(*heading)
    naming = _holding(naming, title) or (naming if len(naming) <= _MOST_FIELDS else [])
    usual = record.all(*_TAGS.get(fact, "").split())
    own = record.all(*heading) if fact in _NAMED_APART else [] if fact in _NEVER_IN_HEADINGS else naming
    found = next(filter(None, (_holding(fields, words) for fields in (own, usual, record.all(*_TRANSCRIBED)))), None)
    return (found or list(dict.fromkeys([*own, *usual])))[:_MOST_FIELDS]


def written(field: Field) -> str:
    """As cataloguers write it: `$a Winterreise. $p Lindenbaum`."""
    unshown = _UNSHOWN.get(field.tag, "") + _LINKAGE
    return field.data or " ".join(f"${code} {value}" for code, value in field.subfields if code not in unshown)


def _holding(fields: Iterable[Field], words: str) -> list[Field]:
    wanted = set(fold(words).split())
    texts = ((field, field.data or " ".join(value for _, value in field.subfields)) for field in fields)
    return [field for field, text in texts if wanted and wanted <= set(fold(text).split())]
