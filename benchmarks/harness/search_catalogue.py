"""What the search benchmarks share: a catalogue to ask, and known-item queries."""

import random
import re
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from harness.catalogue import write_catalogue
from opusgraph.api.graphql.requests import Operation, bearer, execute
from opusgraph.graph.log.snapshot import Snapshot
from opusgraph.graph.store import Store, open_store
from opusgraph.loaders.pipeline import LoadOptions, load
from opusgraph.loaders.read.files import find_inputs
from opusgraph.loaders.report import Report
from opusgraph.schema.entities import Contributor, Work
from opusgraph.schema.settings import Settings
from opusgraph.search.index.text_index import TextIndex

MADE_UP_RECORDS = 20_000
_TITLE_WORD = re.compile(r"[^\W\d_]+(?:['’][^\W\d_]+)?")


@contextmanager
def catalogue_of(paths: list[Path]) -> Iterator[Store]:
    """A data folder as it is, or MARC files loaded into a new one, or else made-up records. No answer is cached."""
    if len(paths) == 1 and (paths[0] / "engine").is_dir():
        with open_store(Settings(data=paths[0], cache_megabytes=0)) as store:
            yield store
        return
    with (
        tempfile.TemporaryDirectory() as folder,
        open_store(Settings(data=Path(folder, "data"), cache_megabytes=0)) as store,
    ):
        if not paths:
            paths = [Path(folder, "made-up.mrc")]
            write_catalogue(paths[0], MADE_UP_RECORDS)
        report, start = Report(), time.perf_counter()
        with store.service(TextIndex).loading():
            load(store, find_inputs(paths, None, report), report, LoadOptions())
            loaded = time.perf_counter()
        print(f"Loaded in {loaded - start:.1f} s, and indexed in {time.perf_counter() - loaded:.1f} s.")
        yield store


def ask(store: Store, query: str, **variables: object) -> Any:
    response = execute(store, "http://localhost", Operation(query, variables), bearer(None)).response
    if "errors" in response:
        sys.exit(f"{variables}: {response['errors']}")
    return next(iter(response["data"].values()))


class KnownItems:
    def __init__(self, store: Store) -> None:
        with store.read(public=True) as reader:
            self.works = {work.id: work for work in Snapshot(reader).entities(Work)}
            self.names = {one.id: one.name for one in Snapshot(reader).entities(Contributor)}

    def sample(self, count: int, seed: int, with_composer: bool) -> list[tuple[Work, str]]:
        """Ids are random, so works are put in order of what they say before any is drawn."""
        chance = random.Random(seed)
        works = [work for work in self.works.values() if self.composer(work) or not with_composer]
        works.sort(key=lambda work: ([one.title for one in self.line(work)], self.composer(work), str(work.numbers)))
        return [(work, self._query(work, chance)) for work in chance.sample(works, min(count, len(works)))]

    def line(self, work: Work) -> list[Work]:
        line = [work]
        while line[-1].parent in self.works:
            line.append(self.works[line[-1].parent])
        return line

    def composer(self, work: Work) -> str:
        creators = next((one.creators for one in self.line(work) if one.creators), ())
        ranked = sorted(creators, key=lambda one: one.role != "composer")
        return self.names[ranked[0].contributor] if ranked else ""

    def _query(self, work: Work, chance: random.Random) -> str:
        """The composer's surname, two random words of the title in their order, and the work's number.

        Words of under three letters are drawn only for want of others. A short title is eked out by its parent's.
        """
        own, *inherited = (list(dict.fromkeys(_TITLE_WORD.findall(one.title))) for one in self.line(work))
        words = [word for word in own if len(word) > 2]
        for more in (*([word for word in some if len(word) > 2] for some in inherited), own):
            words += [word for word in more if word not in words][: max(0, 2 - len(words))]
        chosen = sorted(chance.sample(words, min(2, len(words))), key=words.index)
        numbers = sorted(work.numbers, key=lambda number: not number.names_a_work)
        return " ".join([self.composer(work).partition(",")[0], *chosen, *map(str, numbers[:1])]).strip()
