"""A catalogue on either engine. Neo4j Community has one database, so each catalogue gets a server."""

import os
import subprocess
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from opusgraph.schema.settings import BoltAddress, Settings

_WITH_NEO4J = Path(__file__).resolve().parents[2] / ".ci" / "with-neo4j"
_MEMORY = {"TEST_NEO4J_PAGE_CACHE": "4g", "TEST_NEO4J_HEAP": "3g"}  # the large catalogue fits in the cache
_TELL_AND_WAIT = 'echo "$OPUSGRAPH_TEST_NEO4J_URI" "$OPUSGRAPH_TEST_NEO4J_PASSWORD"; cat'

Engine = Callable[[Path], AbstractContextManager[Settings]]  # given the data folder


@contextmanager
def embedded(data: Path) -> Iterator[Settings]:
    yield Settings(data=data, cache_megabytes=0)


@contextmanager
def neo4j(data: Path) -> Iterator[Settings]:
    command, pipe = [_WITH_NEO4J, "sh", "-c", _TELL_AND_WAIT], subprocess.PIPE
    environment = _MEMORY | os.environ | {"TEST_NEO4J_DATA": f"{data}.database"}
    with subprocess.Popen(command, env=environment, stdin=pipe, stdout=pipe, text=True) as server:
        said = (line.split() for line in server.stdout or ())
        if not (address := next((words for words in said if len(words) == 2 and "://" in words[0]), None)):
            raise SystemExit("Neo4j did not start, for the reason above. Use --engine embedded to do without it.")
        yield Settings(data=data, cache_megabytes=0, neo4j=BoltAddress(address[0], password=address[1]))


ENGINES: Mapping[str, Engine] = {"embedded": embedded, "neo4j": neo4j}
