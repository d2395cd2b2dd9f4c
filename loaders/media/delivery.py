"""A delivery of files for one container: originals, and the files that say how they are laid out."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import BinaryIO

from ...graph.store import Store
from ...graph.write.unit import Unit
from ...media import attaching, layout
from ...media.extra import MissingExtra
from ...media.formats import HEAD_BYTES, BadFile, recognise
from ...media.intake import Received, receive
from ...media.storage import MediaStorage
from ...schema.entities import Media
from ...schema.errors import Refusal
from ..map.spreadsheets.sheets import looks_like_workbook
from ..read.format_kinds import Head, Unusable, cause_of
from ..read.marc_record import Damaged
from ..read.unpacking import File, display_name, unpack
from ..report import Note
from . import cue, mets, sheet

MAX_STRUCTURE_BYTES = 20 * 2**20


@dataclass(slots=True)
class Outcome:
    attached: list[attaching.Attached] = field(default_factory=list)
    described: list[tuple[str, list[Media]]] = field(default_factory=list)  # by the name of what described them
    refused: list[Note] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)


class Delivery:
    """Files are taken in one by one, which is slow and needs no lock. `finish` then writes."""

    def __init__(self, store: Store) -> None:
        self.outcome = Outcome()
        self._store = store
        self._storage = MediaStorage(store.settings.data)
        self._received: list[Received] = []
        self._layouts: list[tuple[str, list[layout.FileLayout]]] = []
        self._seen: set[Path] = set()

    def add_path(self, path: Path) -> None:
        if path.resolve() not in self._seen:
            self._seen.add(path.resolve())
            with self._refusing(display_name(path)), path.open("rb") as file:
                self.add(display_name(path), file, path.parent)

    def add(self, name: str, file: BinaryIO, folder: Path | None = None) -> None:
        """`folder` is where the files that a METS file names may be looked for."""
        with self._refusing(name):
            head = Head(file.read(HEAD_BYTES))
            file.seek(0)
            if mets.looks_like(head.text):
                self.add_mets(name, mets.read(file), folder)
            elif (layouts := _layouts_in(name, head, file)) is not None:
                self._layouts.append((name, layouts))
            else:
                file.seek(0)
                self._received.append(received := receive(self._storage, name, file))
                self.outcome.warnings += [Note(name, None, warning) for warning in received.warnings]

    def add_mets(self, name: str, document: mets.Mets, folder: Path | None) -> None:
        self._layouts.append((name, document.files))
        paths = [folder and mets.beside(folder, reference) for reference in document.references]
        for path in filter(None, paths):
            self.add_path(path)
        if missing := [reference for reference, path in zip(document.references, paths, strict=True) if not path]:
            message = f"{len(missing)} of its files, such as {missing[0][:200]}, are not within its folder"
            self.outcome.warnings.append(Note(name, None, f"{message}. Their places are kept for `attach`"))

    def finish(self, author: str, target: str) -> Outcome:
        """A layout that does not fit is refused by itself, and the files stay attached."""
        if self._received:
            self.outcome.attached = self._store.write(author, "Attach files", partial(self._attach, target=target))
        for name, layouts in self._layouts:
            with self._refusing(name):
                described = self._store.write(author, "Import structure", partial(_describe, target, layouts))
                self.outcome.described.append((name, described))
        return self.outcome

    def _attach(self, unit: Unit, target: str) -> list[attaching.Attached]:
        named = [one.name for _, layouts in self._layouts for one in layouts if one.name]
        attached = attaching.attach(unit, target, self._received, named)
        layout.bind_by_title(unit, attached[0].media.container)
        return attached

    @contextmanager
    def _refusing(self, name: str) -> Iterator[None]:
        try:
            yield
        except (BadFile, Damaged, MissingExtra, Refusal) as error:
            self.outcome.refused.append(Note(name, None, str(error).rstrip(".")))
        except (OSError, Unusable) as error:
            self.outcome.refused.append(Note(name, None, cause_of(error)))


def _layouts_in(name: str, head: Head, file: BinaryIO) -> list[layout.FileLayout] | None:
    is_workbook = name.lower().endswith(".xlsx") and looks_like_workbook(head)
    if recognise(head.data) and not is_workbook:
        return None
    copy = io.BytesIO(data := file.read(MAX_STRUCTURE_BYTES))  # a reader of text closes what it is given
    if is_workbook:
        _refuse_long(data)
        list(unpack(File(name, data), _refuse_packing))  # for the limits on packing, as in a load
    layouts = cue.read(copy) if cue.looks_like(head.text) else sheet.read(copy, is_workbook)
    if layouts is not None:
        _refuse_long(data)
    return layouts


def _refuse_long(data: bytes) -> None:
    if len(data) == MAX_STRUCTURE_BYTES:
        raise BadFile(f"it is past the limit of {MAX_STRUCTURE_BYTES >> 20} MiB for a cue sheet or spreadsheet")


def _refuse_packing(name: str, cause: str) -> None:
    raise Unusable(cause)


def _describe(target: str, layouts: list[layout.FileLayout], unit: Unit) -> list[Media]:
    described = layout.apply_layout(unit, target, layouts)
    if described:
        layout.bind_by_title(unit, described[0].container)
    return described
