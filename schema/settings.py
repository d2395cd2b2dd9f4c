"""What an installation may choose. The command line fills these in and passes them down."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from .errors import OpusgraphError

DEFAULT_BASE_URL = "http://localhost:8000"
_BASE_URL = re.compile(
    r"https?://(?:[\w.-]+|\[[0-9a-f:]+\])(?::\d+)?(?:/(?:[\w.~!$&'()*+,;=:@-]|%[0-9a-f]{2})+)*", re.I
)


@dataclass(frozen=True, slots=True)
class BoltAddress:
    uri: str
    username: str = "neo4j"
    password: str | None = field(default=None, repr=False)
    database: str | None = None


@dataclass(frozen=True, slots=True)
class Peer:
    """Another opusgraph, to which a search may be sent."""

    name: str
    url: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    data: Path
    base_url: str = DEFAULT_BASE_URL
    neo4j: BoltAddress | None = None
    cors_origins: tuple[str, ...] = ("*",)
    repository_name: str = "opusgraph"
    admin_email: str | None = None
    licence: str | None = None
    peers: tuple[Peer, ...] = ()
    peer_seconds: float = 5
    sparql_seconds: float = 30
    sparql_rows: int = 100_000
    names_link_above: float = 0.95  # `names` links a contributor to an authority record at this confidence or more
    names_review_above: float = 0.3  # and queues it for review at this or more
    lease_seconds: int = 600
    ocr: bool = True
    omr_command: str | None = None
    cache_megabytes: int = 64


def checked_base_url(text: str) -> str:
    """Every RDF name starts with the base URL, so it must be a plain http(s) address."""
    url = text.strip().rstrip("/")
    if not _BASE_URL.fullmatch(url):
        raise OpusgraphError(f"The base URL must look like https://music.example.org, not {text!r}.")
    return url
