"""A real text index over nodes that a test makes up, with no graph engine behind it."""

from contextlib import closing

from opusgraph.schema.entities import Container, Instantiation
from opusgraph.search.index import writing
from opusgraph.search.index.index_files import Build, Position
from opusgraph.search.index.outline_queue import OutlineQueue
from opusgraph.search.index.outlines import outline_of
from opusgraph.search.query.lookup import Lookup
from opusgraph.search.query.works import WorkSearch


class SmallIndex:
    def __init__(self, folder, nodes):
        self._build = Build.begin(folder / "build")
        self._write(writing.fill, {node.id: node for node in nodes})

    def update(self, touched):
        self._write(writing.update, touched)

    def _write(self, write, nodes):
        with closing(queued(nodes)) as queue:
            write(self._build, queue, Position("e", 0))
        self._build = Build(self._build.path)

    def lookup(self, public=True):
        return Lookup(self._build, public)


def queued(nodes):
    queue = OutlineQueue()
    queue.put((id, node and outline_of(node)) for id, node in nodes.items())
    return queue


def holdings(work, count):
    for number in range(count):
        yield Container(id=f"c{work}{number}")
        yield Instantiation(id=f"i{work}{number}", work=work, container=f"c{work}{number}")


def paged(cut, size):
    """The ids of a whole list, read page by page."""
    places, total = cut(None, size)
    found = list(places)
    while len(places) == size:
        places, again = cut(found[-1], size)
        found += places
        assert again == total
    assert len(found) == total
    return [place.id for place in found]


def hits(lookup, text, filter=None, size=50):
    return paged(WorkSearch(lookup, text, filter).page, size)
