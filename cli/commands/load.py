"""The `load` and `reload` commands."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

from ...graph.read.counts import Summary, summarise
from ...graph.store import Store, open_store
from ...loaders import pipeline
from ...loaders.complete import TooManyAbsent
from ...loaders.garbage import end_phase, seldom_collecting
from ...loaders.map.spreadsheets.columns import parse_mapping
from ...loaders.options import LoadOptions, checked_encoding
from ...loaders.read.files import InputFile, find_inputs
from ...loaders.report import Report
from ...loaders.report_keeping import keeping_report
from ...music.text import tidy
from ...names.authority.index import open_index
from ...schema.child_processes import lower_priority
from ...schema.errors import OpusgraphError
from ...schema.settings import Settings
from ...search.index.text_index import TextIndex
from ..indexing import index_music
from ..load_report import print_report, report_file
from ..options import Data, local_user, settings_for
from ..output import counted, show, tell
from ..references import add_references

DryRun = Annotated[bool, typer.Option("--dry-run", help="Give the same report, and write nothing.")]
ReportPath = Annotated[
    Path | None, typer.Option("--report", metavar="FILE", help="Also list every refusal, warning and match, as CSV.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print the report as JSON.")]


def load(
    context: typer.Context,
    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH...", help="Files, folders or archives; - is standard input.")
    ],
    source: Annotated[
        str | None, typer.Option(metavar="NAME", help="The catalogue that they are from. Default: each record's 003.")
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="Their encoding, where it cannot be told: marc-8, cp1250, …")
    ] = None,
    column: Annotated[
        list[str] | None, typer.Option(metavar="HEADER=FIELD", help="What a spreadsheet's column means. Repeatable.")
    ] = None,
    reference: Annotated[
        bool, typer.Option("--reference", help="Keep them as a reference, which helps matching and makes no nodes.")
    ] = False,
    complete: Annotated[
        bool, typer.Option("--complete", help="The files are the whole of --source: withdraw what they lack.")
    ] = False,
    force: Annotated[bool, typer.Option("--force", help="With --complete, withdraw it however much it is.")] = False,
    dry_run: DryRun = False,
    report_path: ReportPath = None,
    as_json: AsJson = False,
    data: Data = None,
) -> None:
    """Load catalogue records, in any format. Exit 0: all loaded; 1: some refused; 2: nothing usable."""
    settings, report, summary = settings_for(context, data), Report(), None
    options = replace(
        _options(source, dry_run), encoding=checked_encoding(encoding), columns=parse_mapping(column or ())
    )
    options = replace(options, complete=complete, force=force)
    if (complete and not options.source) or (force and not complete):
        raise OpusgraphError("--complete needs --source NAME." if complete else "--force needs --complete.")
    if complete and reference:
        raise OpusgraphError("--complete is for records, and cannot be used with --reference.")
    with report_file(report_path, report, besides=paths):
        if reference:
            raise typer.Exit(add_references(settings, paths, options, report, as_json, reload_all))
        if inputs := find_inputs(paths, options.encoding, report, options.columns):
            reading = nullcontext() if dry_run or complete else pipeline.start_reading(inputs, options)
            with reading as started, _opened(settings, dry_run) as store:
                run = partial(pipeline.load, store, inputs, report, options, started=started)
                summary = _with_progress(store, report, options, run, inputs)
    print_report(report, summary, dry_run, as_json)
    if report.usable and not (as_json or dry_run):
        _print_authority_index(settings)
    raise typer.Exit(2 if not report.usable else 1 if report.refused else 0)


def reload(
    context: typer.Context,
    source: Annotated[str | None, typer.Option(metavar="NAME", help="Only the records of this source.")] = None,
    outdated: Annotated[bool, typer.Option("--outdated", help="Only those that an older loader mapped.")] = False,
    dry_run: DryRun = False,
    report_path: ReportPath = None,
    as_json: AsJson = False,
    data: Data = None,
) -> None:
    """Map the stored records again with the present loader. Ids and people's edits are kept."""
    report, options = Report(), _options(source, dry_run)
    with report_file(report_path, report), _opened(settings_for(context, data), dry_run) as store:
        summary = _with_progress(store, report, options, partial(pipeline.reload, store, report, options, outdated))
    if options.source and not (report.read or outdated):
        raise OpusgraphError(f"No stored record has the source {options.source!r}.")
    print_report(report, summary, dry_run, as_json)
    raise typer.Exit(1 if report.refused else 0)


def reload_all(settings: Settings, report: Report) -> Summary:
    options = _options(None, dry_run=False)
    with _opened(settings, dry_run=False) as store:
        return _with_progress(store, report, options, partial(pipeline.reload, store, report, options, False))


def load_with_progress(store: Store, inputs: Sequence[InputFile], report: Report, options: LoadOptions) -> Summary:
    return _with_progress(store, report, options, partial(pipeline.load, store, inputs, report, options), inputs)


def _print_authority_index(settings: Settings) -> None:
    with open_index(settings.data) as index:
        if names := index.totals()[0]:
            show(f"The authority index has {counted(names, 'name')}.")


def _options(source: str | None, dry_run: bool) -> LoadOptions:
    return LoadOptions(source=tidy(source or "") or None, author=local_user(), dry_run=dry_run)


@contextmanager
def _opened(settings: Settings, dry_run: bool) -> Iterator[Store]:
    """A dry run does not even make the data folder."""
    with ExitStack() as stack:
        if dry_run and not settings.neo4j and not settings.data.exists():
            settings = replace(settings, data=Path(stack.enter_context(TemporaryDirectory(prefix="opusgraph-"))))
        store = stack.enter_context(open_store(settings))
        lower_priority()  # only now, since the engine also works for the server
        yield store


def _with_progress(
    store: Store,
    report: Report,
    options: LoadOptions,
    run: Callable[[pipeline.OnProgress], object],
    inputs: Sequence[InputFile] = (),
) -> Summary:
    """Without inputs, it is a reload."""
    keeping = keeping_report(store, "load" if inputs else "reload", [one.name for one in inputs], options, report)
    columns = (TextColumn("{task.description}"), BarColumn(), TaskProgressColumn(), TimeRemainingColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as progress:
        task = progress.add_task("Loading", total=1)

        def advance(share: float, so_far: Report, then: str = ", matching") -> None:
            description = f"Loading: {counted(so_far.read, 'record')}{then if share >= 1 else ''}"
            progress.update(task, completed=share, description=description)

        try:
            with keeping, seldom_collecting(), nullcontext() if options.dry_run else store.service(TextIndex).loading():
                run(advance)
                advance(1, report, ", indexing")
                end_phase()
        except (KeyboardInterrupt, SystemExit, OpusgraphError) as cause:
            if not (options.dry_run or isinstance(cause, TooManyAbsent)):
                tell(f"Stopped after {counted(report.read, 'record')}, which are kept. Run it again to finish.")
            raise
    if not options.dry_run:
        index_music(store)
    with store.read() as reader:
        return summarise(reader)
