"""How many of a catalogue's names the statement parser finds in 245 $c.

usage: names_statements.py FILE.mrc [--misses] [--sample]

Recall counts the 100 and 700 surnames whose words are all in the statement. Precision needs a reader:
--sample prints 200 random statements with the names found in each.
"""

import random
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from opusgraph.loaders.read import iso2709
from opusgraph.music.text import words
from opusgraph.names.statements.parsing import parse_statement

TARGET = 0.987
SAMPLE, SEED = 200, 2001


def statements_in(path: str) -> Iterator[tuple[str, list[str]]]:
    with Path(path).open("rb") as file:
        for reading in iso2709.read(file, None):
            if (record := reading.record) and (title := record.first("245")) and (text := title.text("c")):
                yield text, [field.first("a").partition(",")[0] for field in record.all("100", "700")]


def main(path: str, *options: str) -> int:
    statements = list(statements_in(path))
    started = time.perf_counter()
    parsed = [parse_statement.__wrapped__(text) for text, _ in statements]
    seconds = time.perf_counter() - started
    mentioned = missed = 0
    for (text, surnames), names in zip(statements, parsed, strict=True):
        for surname in dict.fromkeys(filter(None, map(words, surnames))):
            if set(surname) <= set(words(text)):
                mentioned += 1
                if not any(set(surname) <= set(words(one.name)) for one in names):
                    missed += 1
                    if "--misses" in options:
                        print(f"missed {' '.join(surname)}: {text}")
    if "--sample" in options:
        sample = random.Random(SEED).sample(range(len(statements)), min(SAMPLE, len(statements)))
        for at in sample:
            print(f"{statements[at][0]}  =>  {' | '.join(one.name for one in parsed[at])}")
        print(f"{sum(len(parsed[at]) for at in sample)} names in {len(sample)} statements")
    recall = 1 - missed / mentioned
    print(f"Found {mentioned - missed:,} of {mentioned:,} surnames: {recall:.2%} (target {TARGET:.1%})")
    print(f"Read {len(statements):,} statements, {len(statements) / seconds:,.0f} a second")
    return 0 if recall >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 1 else __doc__)
