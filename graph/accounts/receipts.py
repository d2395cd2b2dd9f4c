"""Receipts of requests that write, by which every server knows a repeated one. They are kept for a day."""

import hashlib
import json
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import TypeVar

from ...cypher import statement
from ...schema.errors import Unavailable
from ..database import unlogged_nodes
from ..database.driver import Runner
from ..log.changes import now
from ..store import Store

_T = TypeVar("_T")

LIFETIME = timedelta(days=1)
WAITING_SECONDS = 20
_POLL_SECONDS = 0.05
_CLEARING_SECONDS = 3600


@dataclass(frozen=True, slots=True)
class RequestReceipt:
    id: str
    created: str
    outcome: str | None = None  # None while the request runs


class Repeated(Exception):
    """`outcome` is None if the first request is still running, or was cut off."""

    def __init__(self, outcome: str | None) -> None:
        super().__init__()
        self.outcome = outcome


def key_of(*parts: str) -> str:
    """One part must be random, so that the key tells nothing of the others."""
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def act_once(store: Store, key: str, act: Callable[[], _T], outcome_of: Callable[[_T], str | None]) -> _T:
    """Raises Repeated if a request with this key has acted. A result without an outcome has not acted."""
    receipt, outcome = _take(store, key), None
    try:
        outcome = outcome_of(result := act())
        return result
    finally:
        with suppress(Unavailable):  # the answer matters more than its receipt
            unlogged_nodes.transact(store, lambda runner: _settle(runner, replace(receipt, outcome=outcome)))


def _take(store: Store, key: str) -> RequestReceipt:
    """A repeat waits for the first request to end."""
    store.service(_Clearing).run()
    new, deadline = RequestReceipt(key, now()), time.monotonic() + WAITING_SECONDS
    while old := _read(store, key) or unlogged_nodes.transact(store, lambda runner: _add_if_new(runner, new)):
        if old.outcome or time.monotonic() > deadline:
            raise Repeated(old.outcome)
        time.sleep(_POLL_SECONDS)
    return new


def _read(store: Store, key: str) -> RequestReceipt | None:
    with store.read() as reader:
        return unlogged_nodes.one(reader.runner, RequestReceipt, key)


def _add_if_new(runner: Runner, new: RequestReceipt) -> RequestReceipt | None:
    runner.rows(statement("lock_receipts"))
    if not (old := unlogged_nodes.one(runner, RequestReceipt, new.id)):
        unlogged_nodes.add(runner, new)
    return old


def _settle(runner: Runner, receipt: RequestReceipt) -> None:
    if receipt.outcome:
        unlogged_nodes.update(runner, receipt)
    else:
        unlogged_nodes.remove(runner, RequestReceipt, [receipt.id])


class _Clearing:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._due = time.monotonic()

    def run(self) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + _CLEARING_SECONDS
            before = f"{datetime.now(UTC) - LIFETIME:%Y-%m-%dT%H:%M:%SZ}"
            unlogged_nodes.transact(self._store, lambda runner: runner.rows(statement("clear_receipts"), before=before))
