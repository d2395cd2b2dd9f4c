"""Bringing an index up to date in the background, so that no request waits for a long build."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import AbstractContextManager

from .http import Refused

PATIENCE_SECONDS = 45  # from the start of a build. Proxies commonly give up after 60.


class Preparation:
    """`current` gives the index with every change so far."""

    def __init__(self, name: str, current: Callable[[], AbstractContextManager[object]]) -> None:
        self._name = name
        self._current = current
        self._lock = threading.Lock()
        self._latest: tuple[Future[None], float] | None = None  # the build, and when it began

    def wait(self) -> None:
        """Afterwards, little or nothing is left to apply. A build goes on when the request has been refused."""
        with self._lock:
            if not self._latest or self._latest[0].done():
                self._latest = Future(), time.monotonic()
                threading.Thread(target=self._build, args=self._latest[:1], name=self._name, daemon=True).start()
            build, began = self._latest
        if not wait([build], max(0, began + PATIENCE_SECONDS - time.monotonic())).done:
            took = f"{time.monotonic() - began:,.0f} seconds so far"
            raise Refused(503, f"The {self._name} is being built ({took}). Try again in a while.")
        build.result()

    def _build(self, build: Future[None]) -> None:
        try:
            with self._current():
                pass
        except BaseException as error:
            build.set_exception(error)
        else:
            build.set_result(None)
