"""Real `opusgraph serve` processes for benchmarks to ask, without an answer cache, a rate limit or a SPARQL index."""

import os
import re
import secrets
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import httpx

from opusgraph.schema.settings import Settings

COMMAND = (sys.executable, "-P", "-m", "opusgraph")
_UNHINDERED = {"OPUSGRAPH_CACHE_MEGABYTES": "0", "OPUSGRAPH_RATE_LIMIT": "off", "OPUSGRAPH_PREPARE_INDEXES": "off"}
_PATIENCE_SECONDS = 600


@dataclass(frozen=True, slots=True)
class Server:
    client: httpx.Client
    environment: Mapping[str, str]  # for other commands on the same catalogue
    token: str  # an editor's

    def ask(self, query: str, /, as_editor: bool = False, **variables: object) -> Any:
        """The value of the query's first field."""
        headers = {"Authorization": f"Bearer {self.token}"} if as_editor else {}
        answer = self.client.post("/graphql", json={"query": query, "variables": variables}, headers=headers).json()
        if "errors" in answer:
            raise RuntimeError(f"{variables}: {answer['errors']}")
        return next(iter(answer["data"].values()))

    def page(self, path: str, **parameters: str) -> str:
        """A load may merge the work that is asked for, and its address then redirects."""
        response = self.client.get(path, params=parameters, headers={"Accept": "text/html"}, follow_redirects=True)
        return response.raise_for_status().text


def environment_for(settings: Settings) -> dict[str, str]:
    """One in which a command opens the catalogue of these settings, whatever this process was given."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("NEO4J_", "OPUSGRAPH_"))}
    environment["OPUSGRAPH_DATA"] = str(settings.data)
    if neo4j := settings.neo4j:
        given = {"URI": neo4j.uri, "USERNAME": neo4j.username, "PASSWORD": neo4j.password, "DATABASE": neo4j.database}
        environment |= {f"NEO4J_{name}": value for name, value in given.items() if value}
    return environment


@contextmanager
def serving(settings: Settings) -> Iterator[Server]:
    environment = environment_for(settings)
    with tempfile.TemporaryDirectory() as folder, (log := Path(folder, "log")).open("wb") as output:
        command = [*COMMAND, "serve", "--port", "0"]
        with subprocess.Popen(command, env=environment | _UNHINDERED, stdout=output, stderr=output) as process:
            try:
                address = _address(process, log)
                client = httpx.Client(base_url=address, trust_env=False, timeout=_PATIENCE_SECONDS)
                with client, _editors_token(environment) as token:
                    yield Server(client, environment, token)
            finally:
                process.terminate()


def _address(process: subprocess.Popen[bytes], log: Path) -> str:
    while not (found := re.search(r"Serving the catalogue at (http://[\d.:]+) ", log.read_text(errors="replace"))):
        if process.poll() is not None:
            raise RuntimeError(f"The server did not start: {log.read_text(errors='replace')}")
        time.sleep(0.1)
    return found[1]


@contextmanager
def _editors_token(environment: Mapping[str, str]) -> Iterator[str]:
    def token(*arguments: str) -> str:
        command = [*COMMAND, "token", *arguments]
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout.strip()

    name = f"benchmark-{secrets.token_hex(4)}"
    try:
        yield token("create", name, "--role", "editor")
    finally:
        token("revoke", name)
