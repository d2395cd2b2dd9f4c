"""Talking to the driver. Both engines speak Bolt."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, NamedTuple, TypeVar
from urllib.parse import urlsplit

import neo4j
from neo4j.exceptions import ConfigurationError, DriverError, Neo4jError
from neo4j.graph import Node, Path, Relationship

from ...cypher import statement
from ...schema.errors import OpusgraphError, Unavailable
from ...schema.ids import new_id
from ...schema.settings import BoltAddress
from .deadlines import seconds_left
from .failures import failure_of, first_line
from .retries import READING, WRITING, Busy, InDoubt, Lost, Retrier
from .sockets import adapt_sockets

_T = TypeVar("_T")
_Rows = list[list[Any]]
_Send = Callable[[str, dict[str, Any]], _Rows]

CONNECT_SECONDS = 10
_IDLE_SECONDS = 60  # a connection that has rested for longer is tried before use, since firewalls drop them silently
_RESTART_PAUSE_SECONDS = 3

# The driver logs each failure that it also raises, and we report those ourselves.
logging.getLogger("neo4j").addHandler(logging.NullHandler())


class Rejected(OpusgraphError):
    """The engine's answer to a statement that is not one of ours."""


class Table(NamedTuple):
    columns: list[str]
    rows: Iterator[list[Any]]


class Runner:
    """Runs statements, in a transaction or each by itself, and counts them."""

    def __init__(self, send: _Send, ticket: str | None = None, embedded: bool = False) -> None:
        self._send = send
        self.embedded = embedded
        self.ticket = ticket  # tells this transaction from every other, even another run of the same work
        self.statements = 0

    def rows(self, statement: str, /, **parameters: Any) -> _Rows:
        self.statements += 1
        return self._send(statement, parameters)

    def value(self, statement: str, /, **parameters: Any) -> Any:
        """The first value of the first row, or None."""
        rows = self.rows(statement, **parameters)
        return rows[0][0] if rows else None

    def collected(self, statement: str, /, **parameters: Any) -> list[Any]:
        """The result of a statement that ends in `RETURN collect(…)`."""
        return self.value(statement, **parameters) or []


class _Unprinted(list[Any]):
    """The driver formats every parameter for its debug log, even when that is off."""

    def __repr__(self) -> str:
        return "[…]"


class Connection:
    def __init__(
        self,
        locate: Callable[[], BoltAddress],
        require_room: Callable[[], None] = lambda: None,
        embedded: bool = False,
    ) -> None:
        """`locate` is asked again after the engine goes away, so that an embedded one can be restarted."""
        self.statements = self.answers = 0  # sent, and answered, in all threads
        self._locate = locate
        self._require_room = require_room
        self._embedded = embedded
        self._retrier = Retrier()
        self._relocating = threading.Lock()
        self._lost = self._closed = False
        self._seconds_restarting = 0.0
        self._failed_start: tuple[float, str] | None = None
        self._address = locate()
        routed = self._address.uri.lower().startswith("neo4j")
        self._bookmarks = neo4j.GraphDatabase.bookmark_manager() if routed else None
        self._driver = self._open()

    def clock(self) -> float:
        """In seconds, less those that it took to start the engine again. They are no query's fault."""
        return time.monotonic() - self._seconds_restarting

    def close(self) -> None:
        with self._relocating:
            self._closed = True
            self._driver.close()

    @contextmanager
    def session(self) -> Iterator[Runner]:
        """For reading. Each statement is a read transaction by itself, which saves two round trips."""
        held: list[neo4j.Session] = []

        def attempt(text: str, parameters: dict[str, Any]) -> _Rows:
            try:
                if not held:
                    self._learn_latest_bookmark()
                    held.append(self._session(neo4j.READ_ACCESS, self._bookmarks))
                return self._send(held[0], text, parameters)
            except Unavailable:
                _discard(held)
                raise

        def send(text: str, parameters: dict[str, Any]) -> _Rows:
            return self._retrier.run(partial(attempt, text, parameters), READING)

        try:
            yield Runner(send, embedded=self._embedded)
        finally:
            _discard(held)

    def transact(
        self, work: Callable[[Runner], _T], keep: Callable[[_T], bool] = lambda _: True, repeatable: bool = False
    ) -> _T:
        """Run `work` in a transaction, again if that fails for a passing cause. It commits if `keep` says so.

        A commit that got no answer may have been applied, so only `repeatable` work is run again after one.
        """
        doubts: list[Exception] = []

        def attempt() -> _T:
            with self._transaction() as transaction:
                result = work(Runner(partial(self._send, transaction), new_id("t"), self._embedded))
                try:
                    if keep(result):
                        self._commit(transaction)
                except Lost as error:
                    doubts.append(error)
                    if not repeatable:
                        raise Unavailable from error
                    raise
                return result

        try:
            return self._retrier.run(attempt, WRITING)
        except Unavailable:
            if doubts:
                raise InDoubt(self._place) from doubts[-1]
            raise

    @contextmanager
    def rolled_back(self, text: str, parameters: dict[str, Any], seconds: float | None = None) -> Iterator[Table]:
        """One statement, whose rows are streamed, in a read transaction that is never committed.

        Neo4j ends it after `seconds`. The embedded engine ignores that.
        """
        session = self._session(neo4j.READ_ACCESS, self._bookmarks)

        @contextmanager
        def rejections() -> Iterator[None]:
            with self._plain_errors():
                try:
                    yield
                except Neo4jError as error:
                    raise Rejected(first_line(error.message)) from error

        def rows(result: neo4j.Result) -> Iterator[list[Any]]:
            with rejections():
                yield from (_plain(record.values()) for record in result)

        try:
            with rejections():
                transaction = session.begin_transaction(timeout=seconds)
                result = transaction.run(text, parameters)  # pyright: ignore[reportArgumentType]
                columns = list(result.keys())
            yield Table(columns, rows(result))
        finally:
            _discard([session])

    def _commit(self, transaction: neo4j.Transaction) -> None:
        self._require_room()
        try:
            with self._plain_errors():
                transaction.commit()
        except (Busy, Lost):
            raise
        except Unavailable as error:
            self._require_room()  # neither engine's answer says why it failed
            raise Unavailable(f"The change was not confirmed. Is the database's disk full? {error}") from error

    @contextmanager
    def _transaction(self) -> Iterator[neo4j.Transaction]:
        """Closing the session rolls back what was not committed."""
        session = self._session(neo4j.WRITE_ACCESS, self._bookmarks)
        try:
            with self._plain_errors():
                transaction = session.begin_transaction()
            yield transaction
        finally:
            _discard([session])

    def _send(self, target: Any, text: str, parameters: dict[str, Any]) -> _Rows:
        self.statements += 1
        sent = {name: _Unprinted(value) if type(value) is list else value for name, value in parameters.items()}
        with self._plain_errors():
            rows = target.run(text, sent).values()
        self.answers += 1
        self._retrier.answered()
        return rows

    def _learn_latest_bookmark(self) -> None:
        """A cluster's leader has every process's writes, and its bookmark makes a reader wait for them.

        A cluster without a leader takes no writes, and is read as it stands.
        """
        if self._bookmarks is None:
            return
        known, session = self._bookmarks.get_bookmarks(), self._session(neo4j.WRITE_ACCESS, None)
        try:
            with suppress(Busy, Lost):
                self._send(session, statement("read_catalogue"), {})
                self._bookmarks.update_bookmarks(known, session.last_bookmarks().raw_values)
        finally:
            _discard([session])

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except (Neo4jError, DriverError, OSError) as error:
            failure = failure_of(error, self._place, self._embedded)
            self._lost |= isinstance(failure, Lost)
            raise failure from error

    @property
    def _place(self) -> str:
        """Without any password that was typed into the address."""
        return urlsplit(self._address.uri).netloc.rpartition("@")[2]

    def _open(self) -> neo4j.Driver:
        address = self._address
        try:
            driver = neo4j.GraphDatabase.driver(
                address.uri,
                auth=(address.username, address.password) if address.password else None,
                connection_timeout=CONNECT_SECONDS,
                liveness_check_timeout=_IDLE_SECONDS,
                telemetry_disabled=True,
            )
        except (ConfigurationError, ValueError) as error:
            raise Unavailable("NEO4J_URI must look like bolt://host:7687 or neo4j+s://host.") from error
        adapt_sockets(driver)
        return driver

    def _session(self, mode: str, bookmarks: Any) -> neo4j.Session:
        if self._lost or self._closed:
            self._relocate()
        with self._plain_errors():
            return self._driver.session(
                database=self._address.database,
                default_access_mode=mode,
                bookmark_manager=bookmarks,
                connection_acquisition_timeout=min(2 * CONNECT_SECONDS, seconds_left()),
            )

    def _relocate(self) -> None:
        """Those who queued behind a start share its outcome."""
        with self._relocating:
            if self._closed:
                raise Unavailable("opusgraph is stopping.")
            if not self._lost:
                return
            if self._failed_start and time.monotonic() < self._failed_start[0]:
                raise Unavailable(self._failed_start[1])
            began = time.monotonic()
            try:
                address = self._locate()
            except Unavailable as error:
                self._failed_start = time.monotonic() + _RESTART_PAUSE_SECONDS, str(error)
                raise
            self._seconds_restarting += time.monotonic() - began
            if address != self._address:
                self._address, former = address, self._driver
                self._driver = self._open()
                former.close()
                self._retrier.answered()
            self._lost = False


def _plain(value: Any) -> Any:
    """A node is its properties, a link those and its type, and a path its nodes and links in turn."""
    if isinstance(value, Path):
        steps = (step for pair in zip(value.relationships, value.nodes[1:], strict=True) for step in pair)
        return _plain([value.start_node, *steps])
    if isinstance(value, Node | Relationship | dict):
        link_type = {"type": value.type} if isinstance(value, Relationship) else {}
        return link_type | {name: _plain(one) for name, one in value.items()}
    if isinstance(value, list):
        return [_plain(one) for one in value]
    return value if value is None or isinstance(value, str | int | float) else str(value)


def _discard(sessions: list[neo4j.Session]) -> None:
    while sessions:
        with suppress(DriverError, Neo4jError, OSError):
            sessions.pop().close()
