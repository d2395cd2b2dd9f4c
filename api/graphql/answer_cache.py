"""Whole answers to the public, kept for as long as the catalogue's sequence number stays the same."""

import threading
from hashlib import blake2b
from typing import Any

import msgspec
from cachetools import LRUCache

from ...graph.log.following import Position
from ...graph.store import Store

_BYTES_BESIDE_AN_ANSWER = 400
_LARGEST_SHARE = 16  # so that one huge answer does not push out all the rest

Response = dict[str, Any]


class Answers:
    """Get it with `store.service(Answers)`. They are kept as JSON, so no two requests share an object."""

    def __init__(self, store: Store) -> None:
        self._size = store.settings.cache_megabytes * 2**20
        self._lock = threading.Lock()
        self._position: Position = ("", 0)
        self._answers = LRUCache[bytes, bytes](self._size, lambda answer: len(answer) + _BYTES_BESIDE_AN_ANSWER)

    def get(self, position: Position, question: bytes) -> Response | None:
        with self._lock:
            answer = self._answers.get(question) if position == self._position else None
        return msgspec.json.decode(answer) if answer else None

    def put(self, position: Position, question: bytes, response: Response) -> None:
        answer = msgspec.json.encode(response)
        with self._lock:
            if position[0] != self._position[0] or position > self._position:
                self._position = position
                self._answers.clear()
            if position == self._position and len(answer) * _LARGEST_SHARE <= self._size:
                self._answers[question] = answer


def question_of(*parts: object) -> bytes:
    """A digest of all that an answer depends on, besides the catalogue."""
    return blake2b(ascii(parts).encode(), digest_size=32).digest()
