"""Indexing the music of new files before a command returns."""

import sys

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

from ..content.index import ContentIndex
from ..graph.store import Store
from ..music.text import escaped, tidy
from .output import tell


def index_music(store: Store, retry: bool = False) -> None:
    """A file that cannot be indexed is still attached, so that is a warning."""
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as progress:
        task = progress.add_task("Indexing the music", total=None)

        def advance(done: int, total: int, name: str) -> None:
            progress.update(task, completed=done, total=total, description=f"Indexing {escaped(tidy(name)[:40])}")

        try:
            failures = store.service(ContentIndex).catch_up(advance, retry)
        except KeyboardInterrupt:
            tell("The files are kept. `reindex`, or a running server, goes on indexing them from here.")
            raise
    for failure in failures:
        tell(f"Warning: {failure.warning}")
