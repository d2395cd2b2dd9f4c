"""Compare the built-in repertoire with lists that others have made, and print where they disagree.

    python benchmarks/measure.py repertoire_check FOLDER

FOLDER holds works/imslp.tsv, works/openopus.json, marc/authority/ and names/authorities.tsv. A piece is paired with
the entries that have its catalogue or opus number. Their keys, other numbers and titles are then compared. A fact
agrees if any paired entry of a list gives it, since lists hold several versions of a work under one number.
"""

import csv
import json
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from opusgraph.music import repertoire
from opusgraph.music.keys import parse_key
from opusgraph.music.numbers import OPUS, SERIAL
from opusgraph.music.repertoire import Composer, Piece, Work
from opusgraph.music.text import fold, words
from opusgraph.music.titles import parse_title
from quality.transcribed_works import records_in

STEM = 4  # the letters that two spellings of a word must share
Number = tuple[str, str]


@dataclass(frozen=True)
class Entry:
    """A line of another list. It names only a person if it has no titles."""

    name: str
    years: str
    titles: tuple[str, ...] = ()
    numbers: tuple[str, ...] = ()
    key: str = ""


@dataclass(frozen=True)
class Facts:
    numbers: frozenset[Number]
    key: str
    stems: frozenset[str]
    text: str


@dataclass(frozen=True)
class Comparison:
    fact: str
    agrees: bool
    ours: str
    theirs: str


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def _name_and_years(heading: str) -> tuple[str, str]:
    name = re.split(r",? (?=-?\d|approx|active|[bd]\. \d)", heading)[0]
    return name, heading[len(name) :]


def imslp(folder: Path) -> Iterator[Entry]:
    for row in _rows(folder / "works/imslp.tsv"):
        titles = (row["title"], *row["variant title"].split(" | "))
        numbers = tuple(re.split(r"[|;()]", row["catalogue number"]))
        yield Entry(*_name_and_years(row["composer"]), titles, numbers, row["key"])


def open_opus(folder: Path) -> Iterator[Entry]:
    for one in json.loads((folder / "works/openopus.json").read_bytes())["composers"]:
        years = f"{one['birth'][:4]}-{(one['death'] or '')[:4]}"
        for work in one["works"]:
            yield Entry(one["complete_name"], years, (work["title"], work["subtitle"], work["searchterms"]))


def authorities(folder: Path) -> Iterator[Entry]:
    for row in _rows(folder / "names/authorities.tsv"):
        yield Entry(*_name_and_years(row["heading"]))
    for path in sorted((folder / "marc/authority").iterdir()):
        for record in records_in(path):
            for field in (field for field in record.fields if field.tag == "100"):
                cells = defaultdict[str, str](str)
                for code, text in field.subfields:
                    cells[code] += f" {text}"
                titles = (cells["t"] + cells["n"],) if cells["t"] and not cells["p"] else ()
                yield Entry(cells["a"], cells["d"], titles, key=cells["r"].strip(" ."))


def _years(text: str) -> tuple[str, str]:
    """Birth and death. One that is doubtful or missing is empty."""
    found = re.fullmatch(r"[, ]*(\d{4})?-(\d{4})?[., ]*", text)
    return (found[1] or "", found[2] or "") if found else ("", "")


def _shared_years(ours: str, theirs: str) -> list[bool]:
    return [a == b for a, b in zip(_years(ours), _years(theirs), strict=True) if a and b]


def by_composer(entries: Iterable[Entry]) -> dict[Composer, list[Entry]]:
    """A person is known by a shared word of the surname and a shared year, or by the whole name."""
    known = defaultdict[str, list[Composer]](list)
    for composer in repertoire.composers():
        for word in {word for name in (composer.heading, *composer.other_names) for word in words(name)}:
            known[word].append(composer)
    people = defaultdict[tuple[str, str], list[Entry]](list)
    for entry in entries:
        people[entry.name, entry.years].append(entry)
    found = defaultdict[Composer, list[Entry]](list)
    for (name, years), theirs in people.items():
        surname = words(name.partition(",")[0])[-1:]
        namesakes = [one for word in surname for one in known[word] if _is_person(one, name, years)]
        if namesakes:
            found[max(namesakes, key=lambda one: sum(_shared_years(one.years, years)))] += theirs
    return found


def _is_person(composer: Composer, name: str, years: str) -> bool:
    shared, theirs = _shared_years(composer.years, years), set(words(name))
    ours = [set(words(one)) for one in (composer.heading, *composer.other_names)]
    if shared == [True, True] or (any(shared) and any(len(one & theirs) > 1 for one in ours)):
        return True
    return theirs in ours and shared != [False, False]


def facts(titles: tuple[str, ...], numbers: tuple[str, ...], key: str) -> Facts:
    named = parse_title(titles[0]).whole
    cited = [one for text in numbers for one in parse_title(text).whole.numbers]
    return Facts(
        numbers=frozenset((one.scheme, fold(one.value)) for one in (*named.numbers, *cited)),
        key=parse_key(key) or named.key or "",
        stems=_stems(*titles) | {*named.forms, *named.own},
        text=" | ".join(filter(None, (titles[0], *numbers, key))),
    )


def _stems(*texts: str) -> frozenset[str]:
    return frozenset(word[:STEM] for text in texts for word in words(text) if len(word) >= STEM)


def _work_numbers(one: Facts) -> set[Number]:
    return {number for number in one.numbers if number[0] not in (SERIAL, "year", "book", "act")}


def _facts_of(piece: Piece) -> Facts:
    return facts((piece.title, *piece.other_titles, *piece.nicknames), piece.numbers, piece.key)


def compare_piece(piece: Piece, ours: Facts, theirs: list[Facts]) -> Iterator[Comparison]:
    def result(fact: str, agrees: bool) -> Comparison:
        return Comparison(fact, agrees, ours.text, " // ".join(one.text for one in theirs[:3]))

    if ours.key and (keys := {one.key for one in theirs if one.key}):
        yield result("key", any(_is_within(key, ours.key) for key in keys))
    for scheme in sorted({scheme for scheme, _ in ours.numbers}):
        mine = {value for other, value in ours.numbers if other == scheme}
        given = {value for one in theirs for other, value in one.numbers if other == scheme}
        is_shared = _work_numbers(ours) & {(scheme, value) for value in given}
        # The number that made the pair is no evidence, unless a second one made it too.
        if given and not (is_shared and _shared_schemes(ours, theirs) == 1):
            fact = {SERIAL: "serial number", OPUS: "opus number"}.get(scheme, "catalogue number")
            if scheme != SERIAL or isinstance(piece, Work):
                yield result(fact, any(_is_within(a, b) for a in mine for b in given))
    named = ours.stems | _stems(piece.form)
    if named and any(one.stems for one in theirs):
        yield result("title", any(named & one.stems for one in theirs))


def _shared_schemes(ours: Facts, theirs: list[Facts]) -> int:
    return len({scheme for one in theirs for scheme, _ in _work_numbers(ours) & one.numbers})


def _is_within(first: str, second: str) -> bool:
    """`27 no 2` is within `27`, and `D major` within `D`."""
    return f"{first} ".startswith(f"{second} ") or f"{second} ".startswith(f"{first} ")


def compare(composer: Composer, entries: list[Entry]) -> Iterator[Comparison]:
    if shared := [years for entry in entries if (years := _shared_years(composer.years, entry.years))]:
        yield Comparison("years of life", any(map(all, shared)), composer.years, entries[0].years.strip(", "))
    numbered = defaultdict[Number, list[Facts]](list)
    for theirs in (facts(entry.titles, entry.numbers, entry.key) for entry in entries if entry.titles):
        for number in _work_numbers(theirs):
            numbered[number].append(theirs)
    for piece in (piece for work in composer.works for piece in (work, *work.descendants()) if piece.numbers):
        ours = _facts_of(piece)
        if paired := [one for number in sorted(_work_numbers(ours)) for one in numbered[number]]:
            yield Comparison("paired", True, ours.text, "")
            yield from compare_piece(piece, ours, list(dict.fromkeys(paired)))


def main(folder: Path) -> None:
    compared, disagreed = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    for source in (imslp, open_opus, authorities):
        for composer, entries in by_composer(source(folder)).items():
            for one in compare(composer, entries):
                compared[source.__name__, one.fact] += 1
                if not one.agrees:
                    disagreed[source.__name__, one.fact] += 1
                    print(source.__name__, one.fact, composer.heading, one.ours, one.theirs, sep="\t")
    works = [work for composer in repertoire.composers() for work in composer.works]
    parts = sum(1 for work in works for _ in work.descendants())
    print(f"\n{len(repertoire.composers())} composers, {len(works)} works, {parts} parts")
    for (source, fact), count in sorted(compared.items()):
        print(f"{source:12} {fact:17} {count:5}" + (fact != "paired") * f" {disagreed[source, fact]:4} disagree")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
