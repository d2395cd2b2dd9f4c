"""The backup file: a zip of JSON lines and plain files, with a manifest of their checksums."""

import hashlib
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import msgspec

from ...schema import zip_errors
from ...schema.errors import OpusgraphError

VERSION = 1
MANIFEST = "manifest.json"
MAX_LINE_BYTES = 256 * 2**20
CHUNK_BYTES = 2**20


class Member(msgspec.Struct, frozen=True):
    size: int
    sha256: str


class Manifest(msgspec.Struct, frozen=True, kw_only=True):
    opusgraph_backup: int = VERSION
    format: int
    sequence: int
    taken: str
    members: dict[str, Member]


class Damaged(OpusgraphError):
    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(f"{path} is damaged, or is not a backup: {cause}. Nothing was changed.")


class Writer:
    def __init__(self, file: BinaryIO) -> None:
        self._zip = zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
        self._members: dict[str, Member] = {}

    def add(self, name: str, chunks: Iterable[bytes]) -> None:
        checksum, size = hashlib.sha256(), 0
        with self._zip.open(name, "w", force_zip64=True) as member:
            for chunk in chunks:
                checksum.update(chunk)
                size += member.write(chunk)
        self._members[name] = Member(size, checksum.hexdigest())

    def finish(self, format: int, sequence: int, taken: str) -> Manifest:
        manifest = Manifest(format=format, sequence=sequence, taken=taken, members=self._members)
        self._zip.writestr(MANIFEST, msgspec.json.format(msgspec.json.encode(manifest)))
        self._zip.close()
        return manifest

    def close(self) -> None:
        self._zip.fp = None  # an unfinished archive would write its directory, to a file that is closed or full


class Archive:
    def __init__(self, path: Path, opened: zipfile.ZipFile) -> None:
        self.path = path
        self._zip = opened
        with self._reading(MANIFEST), opened.open(MANIFEST) as member:
            text = member.read(MAX_LINE_BYTES)
            version = msgspec.json.decode(text, type=dict[str, Any]).get("opusgraph_backup")
            if isinstance(version, int) and version > VERSION:
                raise OpusgraphError(f"{path} is from a later opusgraph (backup version {version}). Upgrade opusgraph.")
            self.manifest = msgspec.json.decode(text, type=Manifest)

    def verify(self) -> None:
        if odd := set(self._zip.namelist()) ^ {MANIFEST, *self.manifest.members}:
            raise Damaged(self.path, f"the zip and its manifest disagree on whether it holds {min(odd)[:200]}")
        for name, promised in self.manifest.members.items():
            checksum = hashlib.sha256()
            if self._zip.getinfo(name).file_size == promised.size:
                for chunk in self.chunks(name):
                    checksum.update(chunk)
            if checksum.hexdigest() != promised.sha256:
                raise Damaged(self.path, f"{name} does not match its checksum")

    def chunks(self, name: str) -> Iterator[bytes]:
        with self._reading(name), self._zip.open(name) as member:
            yield from iter(lambda: member.read(CHUNK_BYTES), b"")

    def lines(self, name: str, shape: Any) -> Iterator[Any]:
        decoder = msgspec.json.Decoder(shape)
        with self._reading(name), self._zip.open(name) as member:
            for number, line in enumerate(iter(lambda: member.readline(MAX_LINE_BYTES), b""), 1):
                if len(line) >= MAX_LINE_BYTES:
                    raise Damaged(self.path, f"{name}, line {number}: it is longer than {MAX_LINE_BYTES >> 20} MiB")
                try:
                    yield decoder.decode(line)
                except msgspec.DecodeError as error:
                    raise Damaged(self.path, f"{name}, line {number}: {error}") from None

    @contextmanager
    def _reading(self, name: str) -> Iterator[None]:
        try:
            yield
        except KeyError:
            raise Damaged(self.path, f"it has no {name}") from None
        except (*zip_errors.FAULTS, msgspec.DecodeError) as error:
            raise Damaged(self.path, f"{name} cannot be read ({error})") from None


@contextmanager
def open_archive(path: Path) -> Iterator[Archive]:
    try:
        file = path.open("rb")
    except OSError as error:
        raise OpusgraphError(f"Cannot read {path}: {error.strerror}.") from error
    with file:
        try:
            opened = zipfile.ZipFile(file)
        except zip_errors.FAULTS:
            raise Damaged(path, "it is not a whole zip file") from None
        yield Archive(path, opened)
