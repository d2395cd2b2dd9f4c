"""What an installation may choose. The command line fills these in and passes them down."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from .errors import OpusgraphError

DEFAULT_BASE_URL = "http://localhost:8000"
_BASE_URL = re.compile(
    r"https?://(?:[\w.-]+|\[[0-9a-f:]+\])(?::\d+)?(?:/(?:[\w.~!$&'()*+,;=:@-]|%[0-9a-f]{2})+)*", re.I
)
_PREFIX = re.compile(r"(?:/(?!\.+(?:/|$))[\w.~-]+)*", re.ASCII)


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
    fixed_namespace: bool = False  # whether our own RDF terms have the name that all sites share
    peers: tuple[Peer, ...] = ()
    peer_seconds: float = 5
    sparql_seconds: float = 30
    sparql_rows: int = 100_000
    names_link_above: float = 0.95  # `names` links a contributor to an authority record at this confidence or more
    names_review_above: float = 0.3  # and queues it for review at this or more
    repertoire: bool = True  # whether loads draw on the built-in repertoire
    lease_seconds: int = 600
    prepare_indexes: bool = True  # whether a server keeps those of SPARQL and OAI-PMH current without being asked
    ocr: bool = True
    omr_command: str | None = None
    cache_megabytes: int = 64
    proxy_seconds: int = 0  # for which a proxy may repeat a public GraphQL answer without asking
    path_prefix: str | None = None
    trusted_proxies: tuple[str, ...] = ("127.0.0.1", "::1")
    rate_limit: int | None = None  # requests a minute; 0 is no limit, and None the default, which spares this machine
    client_seconds: float = 60
    database_seconds: float = 30  # for which a request waits for the database
    metrics_token: str | None = field(default=None, repr=False)
    log_format: str = "plain"
    access_log: bool | None = None  # None follows the format
    workers: int = 1
    drain_seconds: int = 0
    shutdown_seconds: int = 20

    @property
    def prefix(self) -> str | None:
        """The path that the site is under: the one that was set, else the base URL's. None leaves it to the proxy."""
        if self.path_prefix is not None:
            return self.path_prefix
        path = path_of(self.base_url)
        return path if path and _PREFIX.fullmatch(path) else None


def path_of(url: str) -> str:
    return urlsplit(url).path


def checked_prefix(text: str) -> str:
    """It goes into links, cookies and redirects as it is. `/` is no prefix."""
    prefix = f"/{text.strip().strip('/')}".rstrip("/")
    if len(prefix) > 200 or not _PREFIX.fullmatch(prefix):
        raise OpusgraphError(f"The path prefix must look like /library/music, not {text[:200]!r}.")
    return prefix


def checked_base_url(text: str) -> str:
    """Every RDF name starts with the base URL, so it must be a plain http(s) address."""
    url = text.strip().rstrip("/")
    if not _BASE_URL.fullmatch(url):
        raise OpusgraphError(f"The base URL must look like https://music.example.org, not {text!r}.")
    return url
