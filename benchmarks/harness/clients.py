"""Clients that read and write over HTTP, and the ledger of what the server acknowledged to them."""

import random
import re
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import httpx

from harness.rig import PATIENCE_SECONDS, Rig, made_up_word

_LINKED_AMONG = 30  # the latest works, so that clients meet and often try to close a loop
_MARKUP = re.compile(r"(?s)<.*<main.*?>|<.*?>")  # all of an error page but its message
_PAYLOAD = "{ work { id } problem { code message } }"
_PAGE = """{ works(first: 20) { totalCount nodes {
  id title parent { title } creators { contributor { name } } derivatives { totalCount } } } }"""


class Failed(Exception):
    """The server did not answer, or said that it could not."""


class Wrong(Exception):
    """The server answered, and the answer breaks a promise."""


@dataclass(slots=True)
class Ledger:
    titles: dict[str, list[str]] = field(default_factory=dict)  # the last acknowledged one, then any in doubt
    works: list[str] = field(default_factory=list)
    links: list[tuple[str, str]] = field(default_factory=list)  # source and derivative
    files: dict[str, bytes] = field(default_factory=dict)
    loaded: list[str] = field(default_factory=list)  # the control numbers in loads that ended well
    loops_refused: int = 0
    done: Counter[str] = field(default_factory=Counter)
    failed: list[str] = field(default_factory=list)
    wrong: list[str] = field(default_factory=list)

    @property
    def writes(self) -> int:
        return sum(self.done[name] for name in ("create", "retitle", "link", "upload")) - self.loops_refused


class Client:
    def __init__(self, rig: Rig, token: str, ledger: Ledger, seed: str) -> None:
        self.http = httpx.Client(
            base_url=rig.address,
            headers={"Authorization": f"Bearer {token}"},
            timeout=PATIENCE_SECONDS,
            limits=httpx.Limits(keepalive_expiry=1),  # well before the server hangs up
            trust_env=False,
            verify=False,  # which spares loading certificates for plain HTTP
        )
        self._ledger = ledger
        self._chance = random.Random(seed)
        self._own: list[str] = []
        self._shares: dict[Callable[[], object], float] = {
            self.create: 10,
            self.retitle: 5,
            self.link: 10,
            self.upload: 0.5,
            self.search: 20,
            self.read_list: 20,
            self.read_own: 20,
            self.read_page: 10,
            self.search_melody: 2,
            self.sparql: 1,
            self.oai: 1.5,
        }

    def step(self) -> None:
        (action,) = self._chance.choices(list(self._shares), list(self._shares.values()))
        self.attempt(action if len(self._own) > 1 else self.create)

    def try_everything(self) -> None:
        for action in (self.create, *self._shares):
            self.attempt(action)

    def attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
            self._ledger.done[action.__name__] += 1
        except Failed as failure:
            self._ledger.failed.append(f"{action.__name__}: {failure}")
            time.sleep(0.1)
        except Exception as error:
            self._ledger.wrong.append(f"{action.__name__}: {error!r}")

    def fetch(self, method: str, path: str, **options: Any) -> httpx.Response:
        try:
            response = self.http.request(method, path, **options)
        except httpx.TransportError as error:
            raise Failed(f"no answer ({error!r})") from None
        if response.status_code != 200:
            message = " ".join(_MARKUP.sub(" ", response.text).split())
            raise (Failed if response.status_code in (503, 507) else Wrong)(f"{response.status_code} {message}")
        return response

    def ask(self, query: str, as_public: bool = False, **variables: object) -> Any:
        """The public's answers may come from the server's cache."""
        headers = {"Authorization": ""} if as_public else {}
        answer = self.fetch("POST", "/graphql", json={"query": query, "variables": variables}, headers=headers).json()
        for error in answer.get("errors", ()):
            is_clear = error["extensions"]["code"] == "UNAVAILABLE" and "its log says why" not in error["message"]
            raise (Failed if is_clear else Wrong)(error["message"])
        return next(iter(answer["data"].values()))

    def create(self) -> None:
        title = made_up_word(self._chance)
        query = f"mutation ($title: String!) {{ createWork(input: {{ title: $title }}) {_PAYLOAD} }}"
        id = _written(self.ask(query, title=title))
        self._ledger.titles[id] = [title]
        self._ledger.works.append(id)
        self._own.append(id)

    def retitle(self) -> None:
        id, title = self._chance.choice(self._own), made_up_word(self._chance)
        version = self.ask("query ($id: ID!) { work(id: $id) { version } }", id=id)["version"]
        self._ledger.titles[id].append(title)
        change = "updateWork(id: $id, version: $version, input: { title: $title })"
        query = f"mutation ($id: ID!, $version: Int!, $title: String!) {{ {change} {_PAYLOAD} }}"
        payload = self.ask(query, id=id, version=version, title=title)
        if payload["problem"] and payload["problem"]["code"] == "CONFLICT":  # someone has linked it meanwhile
            self._ledger.titles[id].pop()
        else:
            self._ledger.titles[_written(payload)] = [title]

    def link(self) -> None:
        a, b = self._chance.sample(self._ledger.works[-_LINKED_AMONG:], 2)
        query = f"mutation ($a: ID!, $b: ID!) {{ linkDerivative(source: $a, derivative: $b) {_PAYLOAD} }}"
        payload = self.ask(query, a=a, b=b)
        if payload["problem"] and payload["problem"]["code"] == "CYCLE":
            self._ledger.loops_refused += 1
        else:
            self._ledger.links.append((a, _written(payload)))

    def upload(self, side: int = 32) -> None:
        import pyvips

        container = self._chance.choice(self.ask("{ containers(first: 50) { nodes { id } } }")["nodes"])["id"]
        noise = pyvips.Image.new_from_memory(self._chance.randbytes(side * side), side, side, 1, "uchar")
        image = noise.write_to_buffer(".png")
        answer = self.fetch("PUT", f"/uploads/{container}/{made_up_word(self._chance)}.png", content=image).json()
        self._ledger.files[answer["attached"][0]] = image

    def search(self) -> None:
        """For its latest work, which it must find at once."""
        titles = self._ledger.titles[id := self._own[-1]]
        query = "query ($text: String!) { search(query: $text) { nodes { work { id } } } }"
        if not any(hit["work"]["id"] == id for text in titles for hit in self.ask(query, text=text)["nodes"]):
            raise Wrong(f"the search for {titles[0]} did not find {id}")

    def read_own(self) -> None:
        id = self._own[-1]
        work = self.ask("query ($id: ID!) { work(id: $id) { title sources { nodes { title } } } }", id=id)
        if not work or work["title"] not in self._ledger.titles[id]:
            raise Wrong(f"{id} reads {work}, and was written as {self._ledger.titles[id]}")

    def read_list(self) -> None:
        known = len(self._ledger.works)
        if (count := self.ask(_PAGE, as_public=True)["totalCount"]) < known:
            raise Wrong(f"{count} works are listed, and {known} were acknowledged")

    def read_page(self) -> None:
        self.fetch("GET", f"/works/{self._chance.choice(self._ledger.works)}", headers={"Accept": "text/html"})

    def search_melody(self) -> None:
        notes = " ".join(f"{name}4" for name in self._chance.choices("CDEFGAB", k=6))
        self.ask("query ($notes: String!) { searchMelody(notes: $notes) { work { id } } }", notes=notes)

    def sparql(self) -> None:
        query = f"ASK {{ <works/{self._own[-1]}> ?p ?o }}"
        if not self.fetch("POST", "/sparql", data={"query": query}).json()["boolean"]:
            raise Wrong(f"SPARQL does not know {self._own[-1]}")

    def oai(self) -> None:
        self.fetch("GET", "/oai", params={"verb": "Identify"})


def editors(rig: Rig, ledger: Ledger, count: int, seed: int = 1) -> list[Client]:
    token = rig.must_run("token", "create", "Benchmark", "--role", "editor")
    return [Client(rig, token, ledger, f"{seed} client {number}") for number in range(count)]


@contextmanager
def busy(clients: list[Client], pause: float = 0) -> Iterator[None]:
    """Each client sends request after request, until the block ends."""
    stop = threading.Event()

    def work(client: Client) -> None:
        while not stop.wait(pause):
            client.step()

    threads = [threading.Thread(target=work, args=[client], daemon=True) for client in clients]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        stop.set()
    for thread in threads:
        thread.join()


def _written(payload: dict[str, Any]) -> str:
    if payload["problem"]:
        raise Wrong(payload["problem"]["message"])
    return payload["work"]["id"]
