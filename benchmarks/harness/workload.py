"""What readers and editors ask of a catalogue, drawn from that catalogue. Each request returns its seconds."""

import random
import re
import time
from collections import Counter
from collections.abc import Callable
from typing import Any

from harness.servers import Server

HOLDINGS_DRAWN = 2_000
PROLIFIC = 10  # composers
COMMON = 20  # words, and pairs of a composer and a form

_WORD = re.compile(r"[^\W\d_]{4,}")
_LISTED = """
    id title parent { id title } sources { nodes { id title } }
    creators { role contributor { name } } derivatives { totalCount }
"""
_DRAW = """query ($after: String) { instantiations(first: 500, after: $after) {
    pageInfo { hasNextPage endCursor }
    nodes { work { id title uniformTitle numbers { scheme value } creators { contributor { id name } } } }
} }"""
_SEARCH = f"query ($text: String!) {{ search(query: $text) {{ totalCount nodes {{ work {{ {_LISTED} }} }} }} }}"
_WORKS = f"""query ($id: ID!) {{ contributor(id: $id) {{
    name works {{ totalCount pageInfo {{ hasNextPage endCursor }} nodes {{ {_LISTED} }} }}
}} }}"""
_LINK = """mutation ($source: ID!, $derivative: ID!) {
    linkDerivative(source: $source, derivative: $derivative) { work { id } change { id } problem { code message } }
}"""
_FIND = f"""query ($query: FindInput!) {{ find(query: $query) {{
    step
    contributors {{ totalCount nodes {{ name }} }}
    works {{ totalCount nodes {{ work {{ {_LISTED} }} }} }}
    holdings {{ totalCount nodes {{ id }} }}
}} }}"""
_VERSION = "query ($id: ID!) { work(id: $id) { id version } }"
_EDIT = """mutation ($id: ID!, $version: Int!, $genre: String!) {
    updateWork(id: $id, version: $version, input: { genres: [$genre] }) { problem { code } }
}"""
_UNDO = "mutation ($change: ID!) { undo(change: $change) { problem { message } } }"


class Workload:
    """Works are drawn in proportion to their instantiations, so popular ones come up as often as they are held."""

    def __init__(self, server: Server, seed: int = 1) -> None:
        self._server, self._chance = server, random.Random(seed)
        self._works = _works_of_holdings(server)
        self._credited = [work for work in self._works if work["creators"]]
        credits = Counter(_composer(work)["id"] for work in self._credited)
        self._prolific = [id for id, _ in credits.most_common(PROLIFIC)]
        words = Counter(word.lower() for work in self._works for word in _WORD.findall(work["title"]))
        self._words = [word for word, _ in words.most_common(COMMON)]
        forms = Counter(f"{_surname(work)} {work['uniformTitle'].split()[0].strip('.,')}" for work in self._credited)
        self._forms = [pair for pair, _ in forms.most_common(COMMON)]

    def search(self) -> float:
        return _timed(self._server.ask, _SEARCH, text=self._words_to_search())

    def search_page(self) -> float:
        return _timed(self._server.page, "/search", q=self._words_to_search())

    def work_page(self) -> float:
        return _timed(self._server.page, f"/works/{self._chance.choice(self._works)['id']}")

    def composers_works(self) -> float:
        return _timed(self._server.ask, _WORKS, id=self._chance.choice(self._prolific))

    def composers_page(self) -> float:
        return _timed(self._server.page, f"/contributors/{self._chance.choice(self._prolific)}")

    def link(self) -> float:
        """The link is undone afterwards, outside the time."""
        source, derivative = (work["id"] for work in self._chance.sample(self._works, 2))
        started = time.perf_counter()
        linked = self._server.ask(_LINK, as_editor=True, source=source, derivative=derivative)
        took = time.perf_counter() - started
        undone = linked["change"] and self._server.ask(_UNDO, as_editor=True, change=linked["change"]["id"])
        if (undone and undone["problem"]) or (linked["problem"] and linked["problem"]["code"] != "CYCLE"):
            raise RuntimeError(f"Linking {derivative} to {source} went wrong: {linked}, {undone}")
        return took

    def find(self) -> float:
        """The first step, in equal shares: of a prolific creator, a common word of works, both, and a keyword."""
        work, word = self._chance.choice(self._credited), self._chance.choice(self._words)
        both = {"creator": _surname(work), "work": work["uniformTitle"].split()[0]}
        query = self._chance.choice(({"creator": _surname(work)}, {"work": word}, both, {"keyword": word}))
        return _timed(self._server.ask, _FIND, query=query)

    def edit(self) -> None:
        """Gives a work other genres. A colleague or a load may have changed it meanwhile."""
        if work := self._server.ask(_VERSION, as_editor=True, id=self._chance.choice(self._works)["id"]):
            edited = self._server.ask(_EDIT, as_editor=True, genre=self._chance.choice(self._words), **work)
            if edited["problem"] and edited["problem"]["code"] != "CONFLICT":
                raise RuntimeError(f"Editing {work} went wrong: {edited}")

    def any_read(self) -> float:
        reads = (self.search, self.search_page, self.work_page, self.composers_works, self.composers_page)
        return self._chance.choice(reads)()

    def _words_to_search(self) -> str:
        """In equal shares: a known item, a composer with a form, and a common word."""
        known = _known_item(self._chance.choice(self._credited))
        return self._chance.choice((known, self._chance.choice(self._forms), self._chance.choice(self._words)))


def _works_of_holdings(server: Server) -> list[Any]:
    """Ids are random, so the first instantiations in order of id are a fair sample."""
    works, page = [], {"hasNextPage": True, "endCursor": None}
    while page["hasNextPage"] and len(works) < HOLDINGS_DRAWN:
        holdings = server.ask(_DRAW, after=page["endCursor"])
        works += [holding["work"] for holding in holdings["nodes"]]
        page = holdings["pageInfo"]
    return works


def _composer(work: Any) -> Any:
    return work["creators"][0]["contributor"]


def _surname(work: Any) -> str:
    return _composer(work)["name"].partition(",")[0]


def _known_item(work: Any) -> str:
    numbers = (f"{number['scheme']} {number['value']}" for number in work["numbers"][:1])
    return " ".join([_surname(work), *_WORD.findall(work["title"])[:2], *numbers])


def _timed(request: Callable[..., object], /, *arguments: object, **named: object) -> float:
    started = time.perf_counter()
    request(*arguments, **named)
    return time.perf_counter() - started
