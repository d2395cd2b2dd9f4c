"""Print a seeded random sample of the works that are made without a uniform title, each beside its fields.

    python benchmarks/measure.py transcribed_works FOLDER [SEED] [SIZE]

The records are mapped but not stored, so the sample shows what is read from each record before any matching.
"""

import random
import sys
from collections.abc import Iterator
from pathlib import Path

import pymarc

from opusgraph.loaders.map.description import Mention
from opusgraph.loaders.map.marc.bibliographic import read_item
from opusgraph.loaders.read.marc_record import Field, MarcRecord, composed, data_field
from opusgraph.schema.claims import Rank

_SHOWN = ("100", "110", "130", "240", "245")


def records_in(path: Path) -> Iterator[MarcRecord]:
    with path.open("rb") as file:
        read = (
            pymarc.parse_xml_to_array(file)
            if path.suffix == ".xml"
            else pymarc.MARCReader(file, hide_utf8_warnings=True)
        )
        for record in filter(None, read):
            yield MarcRecord(str(record.leader).lower(), map(_field, record.fields))


def _field(field: pymarc.Field) -> Field:
    if field.is_control_field():
        return Field(field.tag, data=field.data or "")
    return data_field(field.tag, "".join(field.indicators), ((code, composed(text)) for code, text in field.subfields))


def transcribed_works(folder: Path) -> list[tuple[str, MarcRecord, Mention]]:
    """A work that several records name by the same words counts once."""
    works = {}
    for path in sorted(folder.iterdir()):
        for place, record in enumerate(records_in(path)):
            item = read_item(record, [])
            for mention in (*item.contents, *item.related):
                scope = "" if mention.heading.distinctive else (path, place)
                if mention.rank is Rank.TRANSCRIBED:
                    works.setdefault((mention.heading.identities[-1], scope), (path.stem, record, mention))
    return list(works.values())


def describe(record: MarcRecord, mention: Mention) -> str:
    heading = mention.heading
    titles = " > ".join(level.title for level in heading.levels)
    marks = ["collection"] * heading.collective + ["arrangement"] * bool(mention.arrangement)
    fields = " | ".join(f"{field.tag} {field.text('abcmnpr')[:130]}" for field in record.all(*_SHOWN))
    note = " ".join(field.text("atrg") for field in record.all("505"))
    at = max(0, note.find(heading.levels[-1].title[:12]))
    around = f" | 505 …{note[max(0, at - 30) : at + len(heading.levels[-1].title) + 50]}…" if note else ""
    return (
        f"{heading.creator.name if heading.creator else '(no creator)'}: {titles} {marks or ''}\n    {fields}{around}"
    )


def main(folder: str, seed: str = "1", size: str = "100") -> None:
    works = transcribed_works(Path(folder))
    print(f"{len(works):,} works without a uniform title")
    for number, (file, record, mention) in enumerate(random.Random(int(seed)).sample(works, int(size)), 1):
        print(f"{number}. {file} {record.control('001').strip()}, {mention.field}. {describe(record, mention)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
