"""Whether a match takes much longer in an authority index ten times the size.

usage: names_scale.py [SMALL LARGE]     (default: 100000 1000000)

Surnames and forenames are drawn with a long tail, so that the commonest surname has about 1% of the records, as
Smith has in English. The larger index holds the smaller, and both are asked the same questions, in turns.
"""

import random
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import accumulate, islice
from pathlib import Path

from opusgraph.names.authority.findings import Question
from opusgraph.names.authority.index import open_index
from opusgraph.names.authority.matcher import match_name
from opusgraph.names.authority.records import AuthorityRecord
from opusgraph.names.forenames import FORENAMES

TARGET = 2.0
QUESTIONS, TURNS, BATCH, SURNAMES = 4_000, 8, 20_000, 400_000
ONSETS = "b c d f g h j k l m n p r s t v w z br ch cl dr fr gr kr pl sch sh st tr"
RHYMES = "a e i o u al an ar el en er es in is ol on or us ald and ard berg ert ing itz man ner son ton"


def people() -> Iterator[tuple[str, list[str], int]]:
    draw = random.Random(1)
    syllables = [onset + rhyme for onset in ONSETS.split() for rhyme in RHYMES.split()]
    surnames = ["".join(draw.choices(syllables, k=draw.choice((1, 2, 2, 2, 3)))).title() for _ in range(SURNAMES)]
    forenames = draw.sample(sorted(name.title() for name in FORENAMES), len(FORENAMES))
    by_rank = list(accumulate(1 / (rank + 10) for rank in range(SURNAMES)))
    by_first_rank = list(accumulate(1 / (rank + 5) for rank in range(len(forenames))))
    while True:
        given = draw.choices(forenames, cum_weights=by_first_rank, k=draw.choice((1, 2)))
        yield draw.choices(surnames, cum_weights=by_rank)[0], given, draw.randrange(1600, 1950)


def records(count: int) -> Iterator[AuthorityRecord]:
    for number, (surname, given, born) in enumerate(islice(people(), count)):
        dates = f", {born}-{born + 40 + number % 50}" if number % 5 < 3 else ""
        yield AuthorityRecord(
            key=f"https://authorities.example.org/{number}",
            heading=f"{surname}, {' '.join(given)}{dates}",
            variants=(f"{surname}, {given[0][0]}.{dates}",) if number % 2 else (),
            musical_terms=("composer",) if number % 12 == 0 else (),
        )


def questions(among: int) -> list[Question]:
    """In full, with initials, misspelt, and of someone else with the surname."""
    found = []
    for number, (surname, given, born) in enumerate(islice(people(), 0, among, max(among // QUESTIONS, 1))):
        forms = (
            f"{' '.join(given)} {surname}",
            f"{surname}, {' '.join(name[0] + '.' for name in given)}",
            f"{surname[:2]}{surname[1:]}, {given[0]}",
            f"Septimus Q. {surname}",
        )
        found.append(Question(forms[number % len(forms)], born + 30))
    return found


def build(folder: Path, count: int) -> None:
    started, stream = time.perf_counter(), records(count)
    with open_index(folder, create=True) as index:
        while batch := list(islice(stream, BATCH)):
            index.put(batch)
    seconds, size = time.perf_counter() - started, sum(file.stat().st_size for file in folder.rglob("*.sqlite"))
    print(f"{count:,} records: generated and indexed at {count / seconds:,.0f} a second, {size / 1e6:,.0f} MB")


def seconds_to_match(folder: Path, question: Question) -> float:
    with open_index(folder) as index:
        index.totals()  # opening costs the same at any size, and would flatter the ratio
        started = time.perf_counter()
        match_name(index, question)
        return time.perf_counter() - started


def compare(small: Path, large: Path, asked: list[Question]) -> float:
    """Each index goes first for half of the questions, so that neither gains from what the other has cached."""
    times: dict[Path, list[float]] = {small: [], large: []}
    for number, question in enumerate(asked):
        for folder in (small, large) if number // TURNS % 2 else (large, small):
            times[folder].append(seconds_to_match(folder, question))
    for name, taken in (("smaller", times[small]), ("larger", times[large])):
        mean, slow = statistics.mean(taken), statistics.quantiles(taken, n=100)[98]
        print(f"A match in the {name} index: mean {mean * 1000:.2f} ms, 99th percentile {slow * 1000:.2f} ms")
    return sum(times[large]) / sum(times[small])


def main(small: int = 100_000, large: int = 1_000_000) -> int:
    with tempfile.TemporaryDirectory() as scratch:
        folders = Path(scratch, "small"), Path(scratch, "large")
        build(folders[0], small)
        build(folders[1], large)
        ratio = compare(*folders, questions(small))
    print(f"Ratio {ratio:.2f} (target: at most {TARGET:g})")
    return 0 if ratio <= TARGET else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
