"""The settings that only environment variables give."""

import ipaddress
import os
import re
from collections.abc import Callable
from typing import Any
from urllib.parse import urlsplit

from ..music.text import tidy
from ..schema.errors import OpusgraphError
from ..schema.settings import BoltAddress, Peer, checked_base_url, checked_prefix


def _matching(pattern: str) -> Callable[[str], str]:
    def check(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise ValueError
        return text

    return check


def _between(kind: Callable[[str], float], least: float, most: float) -> Callable[[str], float]:
    def check(text: str) -> float:
        if not least <= (number := kind(text)) <= most:
            raise ValueError
        return number

    return check


def _origins(text: str) -> tuple[str, ...]:
    return tuple(origin.rstrip("/") for origin in text.replace(",", " ").split())


def _peers(text: str) -> tuple[Peer, ...]:
    peers: dict[str, Peer] = {}
    for entry in filter(str.strip, text.split(",")):
        name, _, address = ("", "", entry) if re.match(r"\s*https?://", entry, re.I) else entry.partition("=")
        url = checked_base_url(address)
        peer = Peer(tidy(name) or urlsplit(url).netloc, url)
        if peers.setdefault(peer.name, peer) != peer:
            raise ValueError
    return tuple(peers.values())


def _switch(text: str) -> bool:
    return _matching("on|off")(text.lower()) == "on"


def _is_fixed(text: str) -> bool:
    return _matching("site|fixed")(text.lower()) == "fixed"


def _rate(text: str) -> float:
    return 0 if text.lower() == "off" else _between(int, 0, 10**9)(text)


def _proxies(text: str) -> tuple[str, ...]:
    if text.lower() == "none":
        return ()
    return ("*",) if text == "*" else tuple(str(ipaddress.ip_network(one)) for one in text.replace(",", " ").split())


MAX_WORKERS = 64

_ADDRESS = _matching(r"https?://[^\s<>\"{}|\\^`]+"), "a web address"
_PROBABILITY = _between(float, 0, 1), "a number from 0 to 1"
_SECONDS = _between(float, 0.001, 86_400), "a number of seconds"
_WHOLE_SECONDS = _between(int, 0, 86_400), "a whole number of seconds"
_PROXIES = _proxies, "addresses or networks like 10.0.0.5, 172.16.0.0/12, or *, or none"

# Each variable with the setting that it gives, how to read it, and what it must be.
_VARIABLES: dict[str, tuple[str, Callable[[str], object], str]] = {
    "OPUSGRAPH_NAME": ("repository_name", tidy, "a name"),
    "OPUSGRAPH_ADMIN_EMAIL": ("admin_email", _matching(r"[^\s@]+@[^\s@.]+(\.[^\s@.]+)+"), "an e-mail address"),
    "OPUSGRAPH_LICENSE": ("licence", *_ADDRESS),
    "OPUSGRAPH_LICENCE": ("licence", *_ADDRESS),
    "OPUSGRAPH_RDF_NAMESPACE": ("fixed_namespace", _is_fixed, "site or fixed"),
    "OPUSGRAPH_NAMES_LINK_ABOVE": ("names_link_above", *_PROBABILITY),
    "OPUSGRAPH_NAMES_REVIEW_ABOVE": ("names_review_above", *_PROBABILITY),
    "OPUSGRAPH_REPERTOIRE": ("repertoire", _switch, "on or off"),
    "OPUSGRAPH_LEASE_SECONDS": ("lease_seconds", _between(int, 1, 86_400), "a whole number of seconds, up to a day"),
    "OPUSGRAPH_PREPARE_INDEXES": ("prepare_indexes", _switch, "on or off"),
    "OPUSGRAPH_OCR": ("ocr", _switch, "on or off"),
    "OPUSGRAPH_OMR": ("omr_command", str, "a command"),
    "OPUSGRAPH_PEERS": ("peers", _peers, "like Brno=https://a.example.org, Graz=https://b.example.org"),
    "OPUSGRAPH_PEER_SECONDS": ("peer_seconds", *_SECONDS),
    "OPUSGRAPH_SPARQL_SECONDS": ("sparql_seconds", *_SECONDS),
    "OPUSGRAPH_SPARQL_ROWS": ("sparql_rows", _between(int, 1, 10**9), "a whole number above 0"),
    "OPUSGRAPH_PROXY_SECONDS": ("proxy_seconds", _between(int, 0, 86_400), "a whole number from 0 to 86,400"),
    "OPUSGRAPH_CACHE_MEGABYTES": ("cache_megabytes", _between(int, 0, 10**6), "a whole number, or 0 for no cache"),
    "OPUSGRAPH_PATH_PREFIX": ("path_prefix", checked_prefix, "a path like /library/music"),
    "FORWARDED_ALLOW_IPS": ("trusted_proxies", lambda text: tuple(text.replace(",", " ").split()), "addresses"),
    "OPUSGRAPH_TRUSTED_PROXIES": ("trusted_proxies", *_PROXIES),
    "OPUSGRAPH_RATE_LIMIT": ("rate_limit", _rate, "a whole number of requests a minute, or off"),
    "OPUSGRAPH_DATABASE_SECONDS": ("database_seconds", *_SECONDS),
    "OPUSGRAPH_CLIENT_SECONDS": ("client_seconds", *_SECONDS),
    "OPUSGRAPH_METRICS_TOKEN": ("metrics_token", str, "a token"),
    "OPUSGRAPH_LOG_FORMAT": ("log_format", lambda text: _matching("plain|json")(text.lower()), "plain or json"),
    "OPUSGRAPH_ACCESS_LOG": ("access_log", _switch, "on or off"),
    "OPUSGRAPH_WORKERS": ("workers", _between(int, 1, MAX_WORKERS), f"a whole number from 1 to {MAX_WORKERS}"),
    "OPUSGRAPH_DRAIN_SECONDS": ("drain_seconds", *_WHOLE_SECONDS),
    "OPUSGRAPH_SHUTDOWN_SECONDS": ("shutdown_seconds", *_WHOLE_SECONDS),
}


def from_environment() -> dict[str, Any]:
    """Arguments for `Settings`. An empty variable counts as unset, except that it allows no origin."""
    values: dict[str, Any] = {
        "neo4j": _neo4j_address(),
        "cors_origins": _origins(os.environ.get("OPUSGRAPH_CORS_ORIGINS", "*")),
    }
    for variable, (setting, read, expected) in _VARIABLES.items():
        if text := os.environ.get(variable, "").strip():
            try:
                values[setting] = read(text)
            except (ValueError, OpusgraphError):
                raise OpusgraphError(f"{variable} must be {expected}, not {text[:200]!r}.") from None
    return values


def _neo4j_address() -> BoltAddress | None:
    env = os.environ
    if not env.get("NEO4J_URI"):
        return None
    username = env.get("NEO4J_USERNAME") or "neo4j"
    return BoltAddress(env["NEO4J_URI"], username, env.get("NEO4J_PASSWORD"), env.get("NEO4J_DATABASE") or None)
