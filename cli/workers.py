"""Several processes that answer on one port. Each is a whole server, and the first process only watches them."""

import multiprocessing
import os
import signal
import socket
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from multiprocessing.connection import wait
from typing import Any

from prometheus_client.multiprocess import mark_process_dead

from ..api.middleware.logs import SERVER
from ..api.middleware.metrics import SHARED_FOLDER
from ..graph.store import Store, open_store
from ..schema.errors import OpusgraphError
from ..schema.settings import Settings
from .server import answer, as_a_service, hurried_by_ctrl_c

_SPAWNING = multiprocessing.get_context("spawn")  # a fork would share the driver's connections
_RESTART_SECONDS = 1
_CLOSING_SECONDS = 15


class _Worker:
    def __init__(self, settings: Settings, listener: socket.socket) -> None:
        self._news, theirs = _SPAWNING.Pipe(duplex=False)
        self.process = _SPAWNING.Process(target=_work, args=(settings, listener, theirs))
        self.process.start()
        theirs.close()

    def wait_until_ready(self) -> None:
        try:
            problem = self._news.recv()
        except EOFError:
            problem = "A worker ended before it was ready."
        if problem:
            raise OpusgraphError(problem)


def supervise(store: Store, listener: socket.socket, announce: Callable[[], object]) -> None:
    """It holds the store open, so an embedded engine outlives any worker and is stopped after the last."""
    settings, workers = store.settings, list[_Worker]()
    with tempfile.TemporaryDirectory(prefix="opusgraph-metrics-") as folder:
        os.environ[SHARED_FOLDER] = folder
        try:
            workers.extend(_Worker(settings, listener) for _ in range(settings.workers))
            for worker in workers:
                worker.wait_until_ready()
            announce()
            while True:
                _replace_the_dead(workers, settings, listener)
        finally:
            listener.close()
            _stop(workers, settings.drain_seconds + settings.shutdown_seconds + _CLOSING_SECONDS)


def _replace_the_dead(workers: list[_Worker], settings: Settings, listener: socket.socket) -> None:
    ended = wait([worker.process.sentinel for worker in workers])
    for place, worker in enumerate(workers):
        if (process := worker.process).sentinel in ended:
            process.join()
            SERVER.error("worker ended", extra={"fields": {"worker": process.pid, "exit_code": process.exitcode}})
            mark_process_dead(process.pid)
            time.sleep(_RESTART_SECONDS)
            workers[place] = _Worker(settings, listener)


def _stop(workers: list[_Worker], seconds: float) -> None:
    deadline, processes = time.monotonic() + seconds, [worker.process for worker in workers]
    for process in processes:
        process.terminate()
    with hurried_by_ctrl_c(lambda: [process.kill() for process in processes]):
        for process in processes:
            process.join(max(0, deadline - time.monotonic()))
            process.kill()
            process.join()


def _work(settings: Settings, listener: socket.socket, news: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group, and the first process passes it on
    threading.Thread(target=_follow_parent, name="parent", daemon=True).start()
    with as_a_service(settings):
        try:
            with listener, open_store(settings) as store:
                answer(store, listener, lambda: news.send(None))
        except OpusgraphError as error:
            SERVER.error("%s", error)
            news.send(str(error))
            sys.exit(2)


def _follow_parent() -> None:
    """If the first process is killed, the workers must not keep its port."""
    if parent := multiprocessing.parent_process():
        parent.join()
        signal.raise_signal(signal.SIGTERM)
