"""Adding a reference, or replacing the one of its name."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from ...graph.log.changes import now
from ..options import LoadOptions
from ..read.files import STANDARD_INPUT, find_inputs
from ..read.unpacking import display_name
from ..report import Note, Report
from . import database, folder
from .database import Summary
from .reading import FORMATS, Reader


@dataclass(frozen=True, slots=True)
class Loaded:
    summary: Summary
    replaced: bool


def load_references(data: Path, paths: Sequence[Path], options: LoadOptions, report: Report) -> Iterator[Loaded]:
    """Each path is a reference under its own name, unless `options.source` names them as one.

    The records of the catalogue follow at the next `pipeline.reload`.
    """
    named: dict[str, list[Path]] = {}
    for path in paths:
        own = "" if path == STANDARD_INPUT else display_name(Path(path.resolve().name))
        name = folder.checked_name(options.source or own)
        named.setdefault(next((one for one in named if one.casefold() == name.casefold()), name), []).append(path)
    for name, some in named.items():
        own_report = Report()
        try:
            yield from filter(None, [_load(data, name, some, options, own_report)])
        finally:
            report.add(own_report)


def _load(data: Path, name: str, paths: Sequence[Path], options: LoadOptions, report: Report) -> Loaded | None:
    """An earlier one stays if the new one is empty, or if one of its files could not be read whole."""
    if not (inputs := find_inputs(paths, options.encoding, report, options.columns, FORMATS)):
        return None
    files = tuple("standard input" if path == STANDARD_INPUT else display_name(path) for path in paths)
    exists = folder.path_of(data, name).exists()
    with _scratch() if options.dry_run else folder.draft_of(data, name) as draft:
        summary = Summary(name=name, files=files, loaded=now())
        summary = database.write(draft, summary, Reader(options, report).entries(inputs))
        if not summary.people:
            cause = "it names no person, and no musical work with its composer"
        elif exists and any(note.position is None for note in report.refused):
            cause = f"it was not read whole, so “{name}” stays as it was"
        else:
            return Loaded(summary, exists if options.dry_run else folder.install(draft))
    report.refused.append(Note(", ".join(files), None, cause))
    return None


@contextmanager
def _scratch() -> Iterator[Path]:
    """A dry run does not even make the data folder."""
    with TemporaryDirectory(prefix="opusgraph-") as scratch:
        yield Path(scratch, "reference")
