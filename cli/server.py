"""One process that answers requests: how it starts, and how it stops."""

import gc
import os
import signal
import socket
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from types import FrameType

import uvicorn

from ..api.app import App
from ..api.middleware.idle_connections import IdleClosingProtocol
from ..api.middleware.logs import SERVER, logging_to_stderr
from ..content.index import ContentIndex
from ..graph.log.catching_up import is_large
from ..graph.read.families import Ranking
from ..graph.store import Store
from ..ontology.oai.index import ServedHeaders
from ..ontology.sparql.projection import Projection
from ..schema.errors import OpusgraphError
from ..schema.memory import clear_large_caches, return_freed_memory, share_arenas
from ..schema.settings import Settings
from ..search.index.text_index import TextIndex
from ..web.app import create_app

_SAMPLE_SECONDS = 1
_UPKEEP_SECONDS = 30
_STRAGGLER_SECONDS = 1


class Stop(BaseException):
    """A signal has asked the process to end."""


@contextmanager
def as_a_service(settings: Settings) -> Iterator[None]:
    """The first signal unwinds the main thread, and the command succeeds. Later ones leave its clean-up alone."""
    numbers = [number for name in ("SIGINT", "SIGTERM", "SIGHUP") if (number := getattr(signal, name, None))]
    numbers = [number for number in numbers if signal.getsignal(number) != signal.SIG_IGN]  # `nohup` has its way

    def stop(received: int, frame: FrameType | None) -> None:
        for number in numbers:
            signal.signal(number, lambda *_: None)
        raise Stop

    with logging_to_stderr(settings):
        try:
            for number in numbers:
                signal.signal(number, stop)
            yield
        except Stop:
            pass
        except OpusgraphError as error:
            if settings.log_format != "json":
                raise
            SERVER.error("%s", error)
            sys.exit(2)
    _leave_stragglers()


@contextmanager
def hurried_by_ctrl_c(hurry: Callable[[], object]) -> Iterator[None]:
    before = signal.getsignal(signal.SIGINT)
    if before != signal.SIG_IGN:
        signal.signal(signal.SIGINT, lambda *_: hurry())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def answer(store: Store, listener: socket.socket, announce: Callable[[], object]) -> None:
    """The event loop has a thread of its own, so that probes are answered while this one builds the search index."""
    share_arenas()
    app = create_app(store, store.settings)
    app.probes.starting = True
    gc.collect()
    gc.freeze()  # or each full collection walks the schema and every module, and a request waits for it
    # A request needs the interpreter again after each round trip, and would wait 5 ms each time for a busy thread.
    sys.setswitchinterval(0.0005)
    # Accepted sockets inherit this. Without it a reply's body waits 40 ms for its header to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    server = uvicorn.Server(_config(app))
    with ThreadPoolExecutor(1, "event loop") as thread:
        running = thread.submit(server.run, [listener])
        try:
            store.service(TextIndex).serve()
            store.service(ContentIndex).in_background()
            store.service(Ranking).in_background()
            threading.Thread(target=_keep_up, args=[store, running], name="upkeep", daemon=True).start()
            app.probes.starting = False
            announce()
            while not wait([running], _SAMPLE_SECONDS).done:
                app.metrics.sample()
        finally:
            _drain(app, server, running)


def _keep_up(store: Store, running: "Future[None]") -> None:
    while not running.done():
        with suppress(OpusgraphError):  # requests tell of it
            _prepare_indexes(store)
        wait([running], _UPKEEP_SECONDS)
        clear_large_caches()
        return_freed_memory()


def _prepare_indexes(store: Store) -> None:
    """So that no request has to wait for them. A small catalogue's take no time, and a running load would undo it."""
    if not store.settings.prepare_indexes or store.service(TextIndex).changes_of_running_loads():
        return
    with store.read() as reader:
        if is_large(reader):
            store.service(ServedHeaders).catching_up.unasked()
            store.service(Projection).catching_up.unasked()


def _config(app: App) -> uvicorn.Config:
    return uvicorn.Config(
        app,
        http=IdleClosingProtocol.after(app.settings.client_seconds),
        ws="none",
        lifespan="off",
        proxy_headers=False,  # the app reads them, and must see who really connected
        log_config=None,
        log_level="warning",
        access_log=False,
        timeout_lame_duck=app.settings.drain_seconds,
        timeout_graceful_shutdown=app.settings.shutdown_seconds,
    )


def _drain(app: App, server: uvicorn.Server, running: "Future[None]") -> None:
    app.probes.draining = server.should_exit = True
    if not app.probes.starting:
        SERVER.info("stopping", extra={"fields": {"in_flight": len(server.server_state.tasks)}})
    with hurried_by_ctrl_c(lambda: setattr(server, "force_exit", True)):
        running.result()


def _leave_stragglers() -> None:
    """A thread cannot be stopped, and Python would wait for one whose request was cut off. All else is closed."""
    for thread in threading.enumerate():
        if not (thread.daemon or thread is threading.current_thread()):
            thread.join(_STRAGGLER_SECONDS)
            if thread.is_alive():
                sys.stdout.flush()
                os._exit(0)
