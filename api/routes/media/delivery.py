"""Delivering a file to the holder of a lease, with Range requests."""

import time
from dataclasses import dataclass
from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, Response

from ....graph.store import Store
from ....media.extra import needing_extra
from ....media.leases import BadLease, Lease, Leases, may_use
from ....media.storage import MediaStorage
from ....schema.entities import Container, Media
from ....schema.files import FileKind, StoredFile

# The player sends its lease in this, beside an address with the id alone, so that a renewal leaves no gap.
LEASE_COOKIE = "opusgraph_lease"
# An uploaded file is shown from our origin, so nothing in it may run.
SAFE_HEADERS = {"X-Content-Type-Options": "nosniff", "Content-Security-Policy": "sandbox; default-src 'none'"}


@dataclass(frozen=True, slots=True)
class Leased:
    lease: Lease
    media: Media
    file: StoredFile

    @property
    def headers(self) -> dict[str, str]:
        """No cache may hand it to another, or keep it past the lease or the sign-in."""
        seconds = max(0, self.lease.expires - int(time.time()))
        return SAFE_HEADERS | {"Cache-Control": f"private, max-age={seconds}", "Vary": "Cookie"}


def leased(store: Store, key: str) -> Leased:
    """Every route that gives a file's content starts here. `key` is a lease, or the id of a public file."""
    leases = store.service(Leases)
    try:
        lease = leases.check(key) if "." in key else _public(store, key, leases.seconds)
    except BadLease as error:
        raise HTTPException(403, str(error)) from None
    with store.read(public=not lease.staff) as reader:
        media = reader.get(Media, [lease.media]).get(lease.media)
    if not (media and media.file):
        raise HTTPException(404, "The file is no longer in the catalogue.")
    return Leased(lease, media, media.file)


def _public(store: Store, id: str, seconds: int) -> Lease:
    with store.read(public=True) as reader:
        media = reader.get(Media, [id]).get(id)
        container = media and reader.get(Container, [media.container]).get(media.container)
    if not (container and may_use(None, container)):
        raise BadLease("This is no public file. Ask for a lease.")
    return Lease(id, int(time.time()) + seconds, staff=False)


class Delivery:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._storage = MediaStorage(store.settings.data)

    def file(self, request: Request) -> Response:
        key, sent = request.path_params["lease"], request.cookies.get(LEASE_COOKIE, "")
        held = leased(self._store, sent if sent.startswith(f"{key}.") else key)
        name = held.media.file_name or "file"
        if quality := request.query_params.get("quality"):
            return send(held, self._encoded(held, quality), "audio/mpeg", f"{Path(name).stem}.mp3")
        if not held.lease.staff and any(page.hidden for page in held.media.pages):
            raise HTTPException(403, "The original has pages that are not shown to the public.")
        return send(held, self._storage.present(held.file.checksum), held.media.media_type, name)

    def waveform(self, request: Request) -> Response:
        held = _sound(leased(self._store, request.path_params["lease"]))
        with needing_extra():
            from ....media.listening import waveform
        return send(held, waveform(self._storage, held.file), "application/octet-stream", "waveform.bin")

    def _encoded(self, held: Leased, quality: str) -> Path:
        with needing_extra():
            from ....media.listening import QUALITIES, encoded
        if quality not in QUALITIES:
            raise HTTPException(400, f"The quality must be {' or '.join(QUALITIES)}.")
        return encoded(self._storage, _sound(held).file, quality)


def _sound(held: Leased) -> Leased:
    if held.file.kind is not FileKind.SOUND:
        raise HTTPException(400, "This is not a sound file.")
    return held


def send(held: Leased, path: Path, media_type: str | None, name: str) -> Response:
    headers = held.headers | {"ETag": f'"{held.file.checksum[:24]}-{path.name[:32]}"'}
    return FileResponse(path, headers=headers, media_type=media_type, filename=name, content_disposition_type="inline")
