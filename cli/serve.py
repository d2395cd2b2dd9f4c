"""The `serve` and `demo` commands."""

import errno
import socket
from contextlib import suppress
from dataclasses import replace
from typing import Annotated

import typer

from ..graph import accounts
from ..graph.store import Store, open_store
from ..graph.summary import summarise
from ..loaders.files import find_sources
from ..loaders.pipeline import LoadOptions
from ..loaders.report import Report
from ..loaders.sample import SAMPLE_FILES, WORKED_QUERY
from ..media.extra import needing_extra
from ..schema.access import Role
from ..schema.errors import OpusgraphError, Unavailable
from ..schema.settings import Settings
from .load import load_with_progress
from .load_report import describe
from .options import BaseUrl, Data, Port, settings_for
from .output import print_json, tell

LOOPBACK = "127.0.0.1"
_SHUTDOWN_SECONDS = 5
_DEMO_ACCOUNT = "demo"


def serve(
    context: typer.Context,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = LOOPBACK,
    port: Port = 8000,
    base_url: BaseUrl = None,
    data: Data = None,
) -> None:
    """Serve the pages, GraphQL and linked data."""
    settings = settings_for(context, data, base_url)
    with _listen(host, port) as listener, open_store(settings) as store:
        _run(store, settings, listener)


def demo(context: typer.Context, port: Port = 8000, base_url: BaseUrl = None, data: Data = None) -> None:
    """Load the sample catalogue into a folder of its own, show a query, and serve."""
    from ..api.execution import Operation, bearer, execute

    settings = settings_for(context, data, base_url)
    settings = replace(settings, data=settings.data / "demo", neo4j=None)  # samples stay out of a real catalogue
    with _listen(LOOPBACK, port) as listener, open_store(settings) as store:
        report = Report()
        load_with_progress(store, find_sources(SAMPLE_FILES, None, report), report, LoadOptions(author="demo"))
        _add_playable_piece(store)
        with store.read() as reader:
            print(f"The sample is in {settings.data}.\n{describe(summarise(reader))}")
        print(f"\nWhat does one score hold, and where does its music come from?\n\n{WORKED_QUERY}")
        print_json(execute(store, settings.base_url, Operation(WORKED_QUERY), bearer(None)).response)
        print(
            f"\nTo edit, sign in with this link, which works once: {_address(listener)}{_demo_sign_in(store)}",
            flush=True,
        )
        _run(store, settings, listener)


def _add_playable_piece(store: Store) -> None:
    try:
        with needing_extra():
            from ..loaders.media.demo import add_playable_piece
        add_playable_piece(store)
    except Unavailable as error:
        print(f"The demo has nothing to play. {error}")


def _demo_sign_in(store: Store) -> str:
    with store.read() as reader:
        known = accounts.find_account(reader, _DEMO_ACCOUNT)
    if not known:
        accounts.create_account(store, _DEMO_ACCOUNT, Role.ADMIN, password=None)
    return accounts.sign_in_path(store, _DEMO_ACCOUNT)


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://{f'[{host}]' if ':' in host else host}:{port}"


def _listen(host: str, port: int) -> socket.socket:
    """The port is taken before the engine starts, so that a busy one is reported at once."""
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, UnicodeError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise OpusgraphError(f"Port {port} on {host} is already in use. Choose another with --port.") from error
        raise OpusgraphError(f"Cannot listen on {host}, port {port}: {str(error).partition(' (while')[0]}.") from error


def _run(store: Store, settings: Settings, listener: socket.socket) -> None:
    import uvicorn

    from ..content.index import ContentIndex
    from ..search.index import TextIndex
    from ..web.app import create_app

    app = create_app(store, settings)
    store.service(TextIndex).catch_up()  # so that the first searcher does not wait for a build
    store.service(ContentIndex).in_background()
    tell(f"Serving the catalogue at {_address(listener)} (GraphQL at /graphql, RDF at /dump.ttl). Ctrl-C stops.")
    # Accepted sockets inherit this. Without it a reply's body waits 40 ms for its header to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    config = uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=_SHUTDOWN_SECONDS, lifespan="off")
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run(sockets=[listener])
