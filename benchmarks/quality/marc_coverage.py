"""Print the shares of works with forces, and of works and contributors with an outside identifier.

python benchmarks/measure.py marc_coverage DATA_FOLDER
"""

import sys
from collections.abc import Iterator
from pathlib import Path

from opusgraph.graph.database.codec import E
from opusgraph.graph.store import Store, open_store
from opusgraph.schema.entities import Contributor, Work
from opusgraph.schema.settings import Settings

_PAGE = 5_000


def every(store: Store, kind: type[E]) -> Iterator[E]:
    last = ""
    with store.read() as reader:
        while page := reader.page(kind, last, _PAGE):
            last = page[-1].id
            yield from page


def main(folder: Path) -> None:
    with open_store(Settings(data=folder)) as store:
        works, contributors = list(every(store, Work)), list(every(store, Contributor))
    for what, has in (
        ("works with forces", [bool(one.instrumentation) for one in works]),
        ("works with an outside identifier", [bool(one.same_as) for one in works]),
        ("contributors with an outside identifier", [bool(one.same_as) for one in contributors]),
    ):
        print(f"{what}: {sum(has):,} of {len(has):,} ({sum(has) / max(len(has), 1):.1%})")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
