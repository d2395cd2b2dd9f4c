"""The `opusgraph` command."""

import io
import signal
import sys
from typing import Annotated

import typer

from .. import __version__
from ..schema.errors import OpusgraphError, needing_room
from .commands import (
    accounts,
    attach,
    backup,
    check,
    export,
    harvest,
    load,
    names,
    query,
    reference,
    search,
    serve,
    undo,
)
from .options import Data
from .output import tell

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
_COMMANDS = (
    serve.demo,
    load.load,
    serve.serve,
    query.query,
    query.schema,
    export.export,
    check.check,
    backup.backup,
    backup.restore,
    attach.attach,
    search.search,
    search.reindex,
    undo.unload,
    undo.undo,
    load.reload,
    names.names,
    harvest.harvest,
)
for command in _COMMANDS:
    # Left to itself, the list of commands cuts a long first sentence short.
    app.command(short_help=(command.__doc__ or "").partition(". ")[0].rstrip(".") + ".")(command)
app.add_typer(reference.reference, name="reference")
app.add_typer(accounts.user, name="user")
app.add_typer(accounts.group, name="group")
app.add_typer(accounts.token, name="token")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"opusgraph {__version__}")
        raise typer.Exit


@app.callback()
def options(
    context: typer.Context,
    data: Data = None,
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Print the version.")] = False,
) -> None:
    """Load library catalogues into a graph of musical works, and serve it as GraphQL and RDF."""
    context.obj = data


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")  # as JSON must be, whatever the locale
    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) == signal.SIG_DFL:  # `nohup` has its way
            # Unwinding lets the last command out stop the embedded engine.
            signal.signal(number, lambda received, _: sys.exit(128 + received))
    try:
        with needing_room("A file"):
            app(prog_name="opusgraph")
    except OpusgraphError as error:
        tell(f"Error: {error}")
        sys.exit(2)
