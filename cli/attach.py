"""The `attach` command."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from ..graph.reader import Reader
from ..graph.store import open_store
from ..loaders.files import display_name
from ..media import attaching
from ..media.formats import BadFile
from ..media.intake import Received, receive
from ..media.vault import Vault
from ..schema.entities import Container, Instantiation
from ..schema.errors import OpusgraphError
from ..schema.text import tidy
from .options import Data, local_user, settings_for
from .output import counted, tell


def attach(
    context: typer.Context,
    target: Annotated[
        str, typer.Argument(metavar="ID", help="A container's id, URI or control number, or an instantiation's id.")
    ],
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Sound, page images, scores, or folders.")],
    data: Data = None,
) -> None:
    """Attach files to a container. Exit 0: all attached; 1: some refused; 2: none."""
    with open_store(settings := settings_for(context, data)) as store:
        with store.read() as reader:
            id = _target(reader, target)
        files, vault = list(_files(paths)), Vault(settings.data)
        received = [one for path in files if (one := _receive(vault, path))]
        attached = store.write(local_user(), "Attach files", lambda unit: attaching.attach(unit, id, received))
    for one in attached:
        print(one.media.id, tidy(one.media.file_name or ""), "attached" if one.is_new else "already attached", sep="\t")
    tell(f"Attached {counted(sum(one.is_new for one in attached), 'file')}; {len(files) - len(received)} refused.")
    raise typer.Exit(2 if not received else 1 if len(received) < len(files) else 0)


def _target(reader: Reader, typed: str) -> str:
    id = typed.rstrip("/").rpartition("/")[2]
    found = (
        reader.resolve(Container, id) or reader.resolve(Instantiation, id) or reader.container_by_record(typed, None)
    )
    if found is None:
        raise OpusgraphError(f"No container or instantiation has the id or control number {typed[:80]!r}.")
    return found.id


def _files(paths: list[Path]) -> Iterator[Path]:
    for path in paths:
        if not path.is_dir():
            yield path
        for root, folders, names in os.walk(path):
            folders[:] = [name for name in folders if not name.startswith(".")]
            yield from (Path(root, name) for name in names if not name.startswith(".") and name != "Thumbs.db")


def _receive(vault: Vault, path: Path) -> Received | None:
    try:
        with path.open("rb") as file:
            received = receive(vault, display_name(path), file)
        for warning in received.warnings:
            tell(f"Warning: {received.name}: {warning}.")
        return received
    except BadFile as error:
        tell(f"Refused: {display_name(path)}: {error}.")
    except OSError as error:
        tell(f"Refused: {display_name(path)}: {(error.strerror or 'it cannot be read').lower()}.")
    return None
