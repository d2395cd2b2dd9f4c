"""The `opusgraph` command."""

import gc
import io
import signal
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from .. import __version__
from ..music.text import escaped
from ..schema.errors import OpusgraphError, needing_room
from .options import Data
from .output import tell

# Each command's module in `commands/`, in the order of the help. Importing them all takes longer than most commands.
_MODULES = {
    "demo": "serve",
    "load": "load",
    "serve": "serve",
    "query": "query",
    "schema": "query",
    "cypher": "query",
    "export": "export",
    "check": "check",
    "backup": "backup",
    "restore": "backup",
    "compact": "compact",
    "attach": "attach",
    "search": "search",
    "reindex": "search",
    "unload": "undo",
    "undo": "undo",
    "reload": "load",
    "names": "names",
    "harvest": "harvest",
    "reference": "reference",
    "user": "accounts",
    "group": "accounts",
    "token": "accounts",
}


def __getattr__(name: str) -> typer.Typer:
    """`app` has every command."""
    if name != "app":
        raise AttributeError(name)
    return _app_of(_MODULES)


class _Commands(TyperGroup):
    """Typer repeats a wrong argument in its complaint, and a shell may have made that from a file's name."""

    def make_context(self, *arguments: Any, **named: Any) -> Any:
        with _complaints_escaped():
            return super().make_context(*arguments, **named)

    def invoke(self, ctx: Any) -> Any:
        with _complaints_escaped():
            return super().invoke(ctx)


@contextmanager
def _complaints_escaped() -> Iterator[None]:
    try:
        yield
    except typer.TyperException as complaint:
        complaint.message = escaped(complaint.message)
        raise


def _app_of(names: Iterable[str]) -> typer.Typer:
    app = typer.Typer(
        cls=_Commands, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    app.callback()(options)
    for name in names:
        command = getattr(import_module(f".commands.{_MODULES[name]}", __package__), name)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:  # left to itself, the list of commands cuts a long first sentence short
            app.command(short_help=command.__doc__.partition(". ")[0].rstrip(".") + ".")(command)
    return app


def _commands_needed(arguments: Sequence[str]) -> Iterable[str]:
    """The help, and the hint at a mistyped name, need them all."""
    first = next(iter(arguments[2:] if arguments[:1] == ["--data"] else arguments), "")
    return [first] if first in _MODULES else [] if first == "--version" else _MODULES


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"opusgraph {__version__}")
        raise typer.Exit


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
            gc.disable()  # importing makes many objects, and no garbage
            app = _app_of(_commands_needed(sys.argv[1:]))
            gc.freeze()
            gc.enable()
            app(prog_name="opusgraph")
    except OpusgraphError as error:
        tell(f"Error: {error}")
        sys.exit(2)
