"""Apollo's automatic persisted queries: a client sends a document's SHA-256, and the document only if asked to."""

import hashlib
import re
import sys
import threading

import msgspec
from cachetools import LRUCache

from .errors import Code, refused

NOT_FOUND = {"errors": [{"message": "PersistedQueryNotFound", "extensions": {"code": "PERSISTED_QUERY_NOT_FOUND"}}]}
MAX_KEPT_BYTES = 16 * 2**20
MAX_DOCUMENT_BYTES = 100_000

_BYTES_BESIDE_A_DOCUMENT = 300
_HASH_IN_JSON = re.compile(rb'"sha256Hash"\s*:\s*"(\w{64})"')


class PersistedQuery(msgspec.Struct, rename="camel"):
    version: int
    sha256_hash: str


class PersistedQueries:
    """The documents that were used last. Each process has its own, and a client teaches each again."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._documents = LRUCache[str, str](MAX_KEPT_BYTES, lambda one: sys.getsizeof(one) + _BYTES_BESIDE_A_DOCUMENT)

    def document(self, named: PersistedQuery, sent: str | None) -> str | None:
        """The one that was sent, if it has the hash; without one, the one that is kept under it."""
        if named.version != 1:
            raise refused(Code.BAD_INPUT, f"Persisted queries have version 1, not {named.version}.")
        if sent is None:
            return self._kept(named.sha256_hash)
        if _hash(sent) != named.sha256_hash.lower():
            raise refused(Code.BAD_INPUT, "`sha256Hash` is not the SHA-256 of `query`.")
        return sent

    def named_in(self, body: bytearray) -> str:
        """The document that a request seems to name, at a glance and before it is decoded."""
        found = _HASH_IN_JSON.search(body)
        return (found and self._kept(found[1].decode())) or ""

    def keep(self, document: str) -> None:
        if len(document.encode(errors="replace")) <= MAX_DOCUMENT_BYTES:
            with self._lock:
                self._documents[_hash(document)] = document

    def _kept(self, sha256: str) -> str | None:
        with self._lock:
            return self._documents.get(sha256.lower())


def _hash(document: str) -> str:
    return hashlib.sha256(document.encode(errors="replace")).hexdigest()
