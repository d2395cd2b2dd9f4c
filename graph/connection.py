"""The only module that talks to the driver. Both engines speak Bolt."""

import logging
import random
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar
from urllib.parse import urlsplit

import neo4j
from neo4j.exceptions import AuthError, ConfigurationError, DriverError, Neo4jError

from ..schema.errors import Unavailable
from ..schema.settings import BoltAddress

_T = TypeVar("_T")

CONNECT_SECONDS = 10
RETRY_SECONDS = 60

# The driver logs each failure that it also raises, and we report those ourselves.
logging.getLogger("neo4j").addHandler(logging.NullHandler())


class Runner:
    """Runs statements, in a transaction or each by itself, and counts them."""

    def __init__(self, target: neo4j.Session | neo4j.Transaction, connection: "Connection") -> None:
        self._target: Any = target
        self._connection = connection
        self.statements = 0

    def rows(self, statement: str, /, **parameters: Any) -> list[list[Any]]:
        self.statements += 1
        with self._connection.plain_errors():
            return self._target.run(statement, parameters).values()

    def value(self, statement: str, /, **parameters: Any) -> Any:
        """The first value of the first row, or None."""
        rows = self.rows(statement, **parameters)
        return rows[0][0] if rows else None

    def collected(self, statement: str, /, **parameters: Any) -> list[Any]:
        """The result of a statement that ends in `RETURN collect(…)`."""
        return self.value(statement, **parameters) or []


class Busy(Unavailable):
    """The transaction lost a race, and may succeed if it is run again."""


class Lost(Unavailable):
    """Nothing answers at the address."""


class Connection:
    def __init__(self, locate: Callable[[], BoltAddress]) -> None:
        """`locate` is asked again after the engine goes away, so that an embedded one can be restarted."""
        self._locate = locate
        self._relocating = threading.Lock()
        self._lost = False
        self._address = locate()
        self._driver = self._open()

    def close(self) -> None:
        self._driver.close()

    @contextmanager
    def session(self) -> Iterator[Runner]:
        """Each statement commits by itself, which saves two round trips on a read."""
        with self._session() as session:
            yield Runner(session, self)

    def transact(self, work: Callable[[Runner], _T], keep: Callable[[_T], bool] = lambda _: True) -> _T:
        """Run `work` in a transaction, again if it loses a race. It commits if `keep` says so of the result."""
        deadline = time.monotonic() + RETRY_SECONDS
        while True:
            try:
                with self._session() as session, self.plain_errors(), session.begin_transaction() as transaction:
                    result = work(Runner(transaction, self))
                    if not keep(result):
                        transaction.rollback()
                    return result
            except Busy:
                if time.monotonic() > deadline:
                    raise
                time.sleep(random.uniform(0.005, 0.1))

    @contextmanager
    def plain_errors(self) -> Iterator[None]:
        try:
            yield
        except AuthError as error:
            advice = "Check NEO4J_USERNAME and NEO4J_PASSWORD."
            raise Unavailable(f"The database at {self._place} refused the sign-in. {advice}") from error
        except Neo4jError as error:
            failure = Busy if error.is_retryable() else Unavailable
            raise failure(f"The database at {self._place} answered: {_first_line(error.message)}") from error
        except (DriverError, OSError) as error:
            self._lost = True
            raise Lost(f"Cannot reach the database at {self._place}. Is it running?") from error

    @property
    def _place(self) -> str:
        """Without any password that was typed into the address."""
        return urlsplit(self._address.uri).netloc.rpartition("@")[2]

    def _open(self) -> neo4j.Driver:
        address = self._address
        try:
            return neo4j.GraphDatabase.driver(
                address.uri,
                auth=(address.username, address.password) if address.password else None,
                connection_timeout=CONNECT_SECONDS,
                connection_acquisition_timeout=2 * CONNECT_SECONDS,
                telemetry_disabled=True,
            )
        except (ConfigurationError, ValueError) as error:
            raise Unavailable("NEO4J_URI must look like bolt://host:7687 or neo4j+s://host.") from error

    @contextmanager
    def _session(self) -> Iterator[neo4j.Session]:
        if self._lost:
            self._relocate()
        # Shared bookmarks let a read on a cluster see this process's own writes.
        bookmarks = self._driver.execute_query_bookmark_manager
        session = self._driver.session(database=self._address.database, bookmark_manager=bookmarks)
        try:
            yield session
        finally:
            with suppress(DriverError, Neo4jError):
                session.close()

    def _relocate(self) -> None:
        with self._relocating:
            address, self._lost = self._locate(), False
            if address != self._address:
                self._driver.close()
                self._address = address
                self._driver = self._open()


def _first_line(message: str | None) -> str:
    return (message or "an error without a message").splitlines()[0]
