"""A made-up MARC file with the shape of a real music catalogue, for when no real one is given."""

import random
from pathlib import Path

from pymarc import Field, Indicators, Record, Subfield

FORMS = ["Sonatas", "Quartets", "Symphonies", "Nocturnes", "Concertos", "Suites"]
KEYS = ["C major", "G minor", "E♭ major", "F♯ minor", "D major", "A minor"]
MEDIA = ["piano", "violin, piano", "strings", "orchestra"]
# The real records that the docs report on have about twenty fields each, most of them notes and numbers.
FILLER_TAGS = ["028", "035", "040", "048", "090", "300", "336", "337", "338", "500", "500", "505", "518", "852"]


def write_catalogue(path: Path, records: int) -> None:
    chance = random.Random(1)
    with path.open("wb") as file:
        for number in range(records):
            file.write(_record(number, records, chance).as_marc())


def _record(number: int, records: int, chance: random.Random) -> Record:
    record = Record(force_utf8=True, leader="00000njm a2200000 i 4500")
    record.add_field(Field("001", data=f"benchmark-{number}"))
    composer, opus = chance.randrange(records // 20 + 1), chance.randrange(1, 25)
    heading = [("a", f"{FORMS[opus % 6]},"), ("m", f"{MEDIA[opus % 4]},"), ("n", f"op. {opus},"), ("r", KEYS[opus % 6])]
    if chance.random() < 0.2:
        heading.append(("p", f"Movement {chance.randrange(1, 5)}"))
    if chance.random() < 0.05:
        heading.append(("o", "arranged"))
    fields = [
        ("100", [("a", f"Composer {composer},"), ("d", "1800-1870,"), ("e", "composer.")]),
        ("240", heading),
        ("245", [("a", f"Récital no. {number} /"), ("c", f"Composer {composer}.")]),
        ("264", [("a", "Place :"), ("b", "Publisher,"), ("c", "1990.")]),
        ("650", [("a", "Piano music.")]),
        ("700", [("a", f"Performer {chance.randrange(records // 5 + 1)},"), ("e", "performer.")]),
        *((tag, [("a", f"A note of ordinary length on record {number}.")]) for tag in FILLER_TAGS),
    ]
    for tag, subfields in fields:
        record.add_ordered_field(Field(tag, Indicators("1", " "), [Subfield(*pair) for pair in subfields]))
    return record
