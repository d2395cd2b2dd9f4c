"""Time and memory for a large reference: `measure.py references [WORKS]`. The entries are made up, and not parsed."""

import random
import resource
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from opusgraph.loaders.reference import database, folder
from opusgraph.loaders.reference.entries import Entry, PersonEntry, PieceEntry, PieceFacts
from opusgraph.loaders.reference.knowledge import knowledge_in
from opusgraph.schema.ids import digest
from opusgraph.schema.settings import Settings

_WORKS_EACH = 25
_LOOK_UPS = 200


def word(number: int) -> str:
    return "".join(f"{'bdglmnprst'[int(digit)]}{'aiou'[int(digit) % 4]}" for digit in str(number)).capitalize()


def entries(works: int) -> Iterator[Entry]:
    """Composers take turns, as they do in a dump."""
    composers = works // _WORKS_EACH
    for number in range(works):
        key = digest(str(number % composers))
        if number < composers:
            yield PersonEntry(key, f"{word(number)}, Clara", "1850-1920")
        yield PieceEntry(
            key, f"{number:x}", PieceFacts(f"Song {number}", other_titles=(word(number // composers + 100),))
        )


def main(works: str = "2000000") -> None:
    with TemporaryDirectory() as scratch:
        data, start = Path(scratch), time.process_time()
        with folder.draft_of(data, "large") as draft:
            summary = database.write(draft, database.Summary(name="large", files=(), loaded=""), entries(int(works)))
            size = draft.stat().st_size
            folder.install(draft)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
        print(f"{summary.works:,} works of {summary.people:,} people: {time.process_time() - start:.0f} s of CPU")
        print(f"{size >> 20} MB on disk, {peak} MB of memory")
        knowledge, start = knowledge_in(Settings(data=data, repertoire=False)), time.process_time()
        sample = random.Random(1).sample(range(summary.people), _LOOK_UPS)
        found = sum(len(knowledge.works(f"{word(one)}, Clara", None).pieces) == _WORKS_EACH for one in sample)
        print(
            f"{found} of {_LOOK_UPS} composers read, in {(time.process_time() - start) / _LOOK_UPS * 1000:.0f} ms each"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
