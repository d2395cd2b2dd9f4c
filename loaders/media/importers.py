"""`load` of a bare sound or score file, and of METS."""

import io
import tempfile
from functools import partial
from pathlib import Path, PurePath
from typing import BinaryIO

import msgspec

from ...graph.edit.linking import require
from ...graph.read.reader import CONTENTS
from ...graph.store import Store
from ...graph.write.unit import Unit
from ...media import attaching, formats
from ...media.extra import MissingExtra
from ...media.intake import Received, receive
from ...media.storage import MediaStorage
from ...music.text import fold
from ...schema.entities import Instantiation, Work
from ...schema.files import FileKind
from ...schema.provenance import Record
from ...schema.rules.edits import pinned
from ...schema.values import Binding
from ..map.description import Incoming
from ..map.syntaxes import map_reading
from ..options import LoadOptions
from ..read import marcxml
from ..read.format_kinds import Head, Importer, Unusable
from ..read.marc_record import Damaged
from ..report import Note, Report
from ..write.versions import identity_of
from ..write.writer import Entry, write_entries
from . import mets, tagged
from .delivery import Delivery


def _is_music_file(head: Head) -> bool:
    format = formats.recognise(head.data)
    if format and format.name == "MXL":  # other zips have been unpacked by now, but for workbooks
        return b"[Content_Types].xml" not in head.data and b"xl/" not in head.data[:2_000]
    return bool(format and format.kind is not FileKind.PAGES)


def _load_music_file(store: Store, name: str, file: BinaryIO, options: LoadOptions, report: Report) -> None:
    report.read += 1
    with tempfile.TemporaryDirectory() as scratch:
        try:
            received = receive(MediaStorage(Path(scratch) if options.dry_run else store.settings.data), name, file)
            write = partial(_write_music_file, received=received, source=options.source or tagged.SOURCE)
            report.add(store.write(options.author, f"Load {PurePath(name).name}", write))
        except (formats.BadFile, Damaged, MissingExtra) as error:
            raise Unusable(str(error)) from error
    report.warnings += [Note(name, None, warning) for warning in received.warnings]


def _write_music_file(unit: Unit, received: Received, source: str) -> Report:
    file, many = received.file, len(received.pieces) > 1
    number = tagged.control_number(file.checksum, received.pieces[0], is_sound := file.kind is FileKind.SOUND)
    name = PurePath(received.name).name
    own = [tagged.Piece(file.checksum, name, at if many else None, tags) for at, tags in enumerate(received.pieces, 1)]
    earlier = _pieces_so_far(unit, number, source)
    is_known = any(piece.checksum == file.checksum for piece in earlier)
    every = list(earlier) if is_known else [*earlier, *own]
    pieces = sorted(every, key=lambda one: (one.tags.disc or 1, one.tags.track or 0))
    incoming = tagged.map_file(tagged.Kept(number, is_sound, tuple(pieces)).original(), source, [])
    report = write_entries(unit, [Entry(received.name, 1, incoming)])
    if not is_known and (container := _container(unit, incoming)):
        (attached,) = attaching.attach(unit, container, [received], bind=False)
        _bind(unit, container, pieces, file.checksum, attached.media.id)
    return report


def _pieces_so_far(unit: Unit, number: str, source: str) -> tuple[tagged.Piece, ...]:
    records = unit.find(Record, "identity", [Record.identity_of(number)])
    kept = next((one.content for one in records if (one.source, one.syntax) == (source, tagged.SYNTAX)), None)
    return msgspec.json.decode(kept, type=tagged.Kept).pieces if kept else ()


def _container(unit: Unit, incoming: Incoming) -> str | None:
    unit.flush()
    records = unit.find(Record, "identity", [identity_of(incoming)])
    same = (one for one in records if one.source == incoming.source and incoming.checksum in one.checksums)
    return next((one.container for one in same), None)


def _bind(unit: Unit, container: str, pieces: list[tagged.Piece], checksum: str, media: str) -> None:
    """Each piece made one instantiation, in order, unless some of them proved to be one work."""
    held = [
        one
        for one in unit.several(attaching.listed(unit.reader, CONTENTS, container))
        if isinstance(one, Instantiation)
    ]
    if len(held) != len(pieces):
        unit.fetch(Work, [one.work for one in held])
        by_title = {fold(require(unit, Work, one.work).title): one for one in held}
        held = [by_title.get(fold(tagged.title_of(piece))) for piece in pieces]
    for piece, holder in zip(pieces, held, strict=True):
        if holder and piece.checksum == checksum:
            holder = require(unit, Instantiation, holder.id)
            binding = Binding(media, start=piece.number, end=piece.number)
            unit.put(pinned(holder, bindings=(*holder.bindings, binding)))


def _load_mets(store: Store, name: str, file: BinaryIO, options: LoadOptions, report: Report) -> None:
    report.read += 1
    warnings: list[str] = []
    try:
        document = mets.read(file)
        if not (reading := document.record and next(marcxml.read(io.BytesIO(document.record)), None)):
            raise Damaged("it has no MODS or MARC record. To give its structure to a container, use `attach`")
        incoming = map_reading(reading, options.source, warnings)
    except (formats.BadFile, Damaged) as error:
        raise Unusable(str(error)) from error

    def write(unit: Unit) -> tuple[Report, str | None]:
        return write_entries(unit, [Entry(name, 1, incoming)]), _container(unit, incoming)

    written, container = store.write(options.author, f"Load {PurePath(name).name}", write)
    report.add(written)
    report.warnings += [Note(name, 1, warning) for warning in warnings]
    if container and document.files:
        delivery = Delivery(store)
        delivery.add_mets(name, document, Path(name).parent if Path(name).is_file() and not options.dry_run else None)
        outcome = delivery.finish(options.author, container)
        report.refused += outcome.refused
        report.warnings += outcome.warnings


MUSIC_FILE = Importer("a sound or score file", _is_music_file, _load_music_file)
METS = Importer("METS", lambda head: mets.looks_like(head.text), _load_mets)
