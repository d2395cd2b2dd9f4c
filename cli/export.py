"""The `export` command."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import StrEnum
from pathlib import Path
from typing import Annotated, BinaryIO

import typer

from ..graph.store import open_store
from ..ontology.dump import SYNTAXES, write_dump
from ..schema.errors import OpusgraphError
from .options import BaseUrl, Data, settings_for


class Format(StrEnum):
    TURTLE = "turtle"
    NTRIPLES = "ntriples"
    JSONLD = "jsonld"
    RDFXML = "rdfxml"


def export(
    context: typer.Context,
    format: Annotated[
        Format | None, typer.Option(case_sensitive=False, help="Default: by the file's suffix, else turtle.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Default: standard output.")
    ] = None,
    base_url: BaseUrl = None,
    data: Data = None,
) -> None:
    """Write the whole catalogue as RDF."""
    settings = settings_for(context, data, base_url)
    by_suffix = (syntax.name for syntax in SYNTAXES.values() if output and output.suffix.lower() == syntax.suffix)
    syntax = SYNTAXES[format or next(by_suffix, Format.TURTLE)]
    with _destination(output) as file, open_store(settings) as store:
        write_dump(store, settings.base_url, syntax, file)


@contextmanager
def _destination(path: Path | None) -> Iterator[BinaryIO]:
    """A file is replaced only by a whole dump, so a failed export leaves the last good one."""
    if path is None or str(path) == "-":
        yield sys.stdout.buffer
        return
    special = path.exists() and not path.is_file()
    final = path if special else path.resolve()
    partial = final if special else final.with_name(f".{final.name}.{os.getpid()}.partial")
    try:
        with partial.open("wb") as file:
            yield file
        if not special:
            partial.replace(final)
    except OSError as error:
        raise OpusgraphError(f"Cannot write {path}: {error.strerror}.") from error
    finally:
        if not special:
            with suppress(OSError):
                partial.unlink()
