"""The `load` command."""

import sys
from collections.abc import Sequence
from dataclasses import asdict
from itertools import groupby
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

from ..graph.store import Store, open_store
from ..graph.summary import Summary, summarise
from ..loaders import pipeline
from ..loaders.files import Source, find_sources
from ..loaders.marc.decoding import text_codec
from ..loaders.marc.iso2709 import MARC8
from ..loaders.report import Note, Report
from ..schema.errors import OpusgraphError
from ..schema.text import tidy
from .options import Data, local_user, settings_for
from .output import counted, print_json, tell

SHOWN_NOTES = 30


def load(
    context: typer.Context,
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="MARC files, or folders of them.")],
    source: Annotated[
        str | None, typer.Option(metavar="NAME", help="The catalogue that they are from. Default: each record's 003.")
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="Their encoding, if they misstate it: marc-8, cp1252, …")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the report as JSON.")] = False,
    data: Data = None,
) -> None:
    """Load MARC 21 records. Exit 0: all loaded; 1: some refused; 2: nothing usable."""
    settings, report, summary = settings_for(context, data), Report(), None
    options = pipeline.LoadOptions(source=tidy(source or "") or None, encoding=_checked(encoding), author=local_user())
    if sources := find_sources(paths, options.encoding, report):
        with open_store(settings) as store:
            load_with_progress(store, sources, report, options)
            with store.read() as reader:
                summary = summarise(reader)
    _print_refusals(report.refused)
    if as_json:
        print_json(asdict(report))
    else:
        _print_report(report, summary)
    raise typer.Exit(2 if not report.usable else 1 if report.refused else 0)


def load_with_progress(store: Store, sources: Sequence[Source], report: Report, options: pipeline.LoadOptions) -> None:
    columns = (TextColumn("{task.description}"), BarColumn(), TaskProgressColumn(), TimeRemainingColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as progress:
        task = progress.add_task("Loading", total=sum(source.size for source in sources))

        def advance(bytes_done: int, so_far: Report) -> None:
            progress.update(task, completed=bytes_done, description=f"Loading: {counted(so_far.read, 'record')}")

        try:
            pipeline.load(store, sources, report, options, advance)
        except (KeyboardInterrupt, SystemExit, OpusgraphError):
            tell(f"Stopped after {counted(report.read, 'record')}, which are kept. Run the load again to finish it.")
            raise


def describe(summary: Summary) -> str:
    return (
        f"The catalogue has {counted(summary.works, 'work')} with {counted(summary.part_links, 'part link')} and "
        f"{counted(summary.derivative_links, 'derivative link')}, {counted(summary.instantiations, 'instantiation')}, "
        f"{counted(summary.containers, 'container')}, {counted(summary.media, 'media file')} and "
        f"{counted(summary.contributors, 'contributor')}."
    )


def _checked(encoding: str | None) -> str | None:
    if encoding is None:
        return None
    if encoding.lower().replace("-", "") == "marc8":
        return MARC8
    if name := text_codec(encoding):
        return name
    raise OpusgraphError(f"{encoding!r} is not an encoding. Try marc-8, utf-8, cp1252 or cp1251.")


def _print_refusals(refused: Sequence[Note]) -> None:
    """A file of the wrong kind would otherwise give thousands of lines that all say the same."""
    for file, group in groupby(refused, key=lambda note: note.file):
        notes = list(group)
        for note in notes[:SHOWN_NOTES]:
            tell(f"{'Error' if note.position is None else 'Refused'}: {note}")
        if len(notes) > SHOWN_NOTES:
            tell(f"Refused: {counted(len(notes) - SHOWN_NOTES, 'more record')} of {file}; --json lists them all.")


def _print_report(report: Report, summary: Summary | None) -> None:
    for note in report.warnings[:SHOWN_NOTES]:
        tell(f"Warning: {note}")
    if len(report.warnings) > SHOWN_NOTES:
        tell(f"There are {counted(len(report.warnings) - SHOWN_NOTES, 'more warning')}; --json lists them all.")
    if summary and report.usable:
        print(
            f"Read {counted(report.read, 'record')}: {report.created:,} created, {report.updated:,} updated, "
            f"{report.unchanged:,} unchanged, {report.read - report.usable:,} refused."
        )
        print(describe(summary))
