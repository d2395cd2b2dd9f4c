"""Who may use a container's files, and the signed addresses that let them for a while."""

import base64
import hashlib
import hmac
import os
import secrets
import time
from contextlib import suppress
from dataclasses import dataclass

from ..graph.accounts.tokens import is_in_force
from ..graph.store import Store
from ..schema.access import Actor
from ..schema.entities import Container
from ..schema.errors import OpusgraphError
from ..schema.files import Access
from .storage import MediaStorage, partial_file

_SIGNATURE_LENGTH = 24


class BadLease(OpusgraphError):
    """It has run out, was altered, or its holder has signed out."""


@dataclass(frozen=True, slots=True)
class Lease:
    media: str
    expires: int  # seconds since 1970
    staff: bool  # also opens drafts and hidden pages


def may_use(actor: Actor | None, container: Container) -> bool:
    """Editors may use everything, since they could change the rule."""
    if actor and actor.may_write:
        return True
    if container.hidden:
        return False
    if container.access is Access.RESERVE:
        return bool(actor and set(actor.groups) & set(container.reserve_groups))
    return container.access is Access.PUBLIC or actor is not None


class Leases:
    """The key lies beside the originals, so that every server that can deliver a file can check its lease."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self.seconds = store.settings.lease_seconds
        self._path = MediaStorage(store.settings.data).folder / "lease.key"

    def grant(self, media: str, staff: bool, holder: Actor | None = None) -> str:
        """Safe in a path, and in a IIIF identifier. It ends with the holder's sign-in or token."""
        terms = f"{media}.{int(time.time()) + 1 + self.seconds}.{int(staff)}"
        proof = holder.token if holder else ""
        return f"{terms}.{self._signature(terms, proof)}{proof}"

    def check(self, token: str) -> Lease:
        terms, _, rest = token.rpartition(".")
        signature, proof = rest[:_SIGNATURE_LENGTH], rest[_SIGNATURE_LENGTH:]
        if not hmac.compare_digest(signature.encode(errors="replace"), self._signature(terms, proof).encode()):
            raise BadLease("This is not a lease that was given here.")
        media, expires, staff = terms.split(".")
        if time.time() >= int(expires):
            raise BadLease("The lease has run out. Ask for a new one.")
        if proof:
            with self._store.read() as reader:
                if not is_in_force(reader, proof):
                    raise BadLease("The sign-in that this lease was given to has ended.")
        return Lease(media, int(expires), staff == "1")

    def _signature(self, terms: str, proof: str) -> str:
        signed = f"{terms} {proof}"
        code = hmac.digest(self._key(), signed.encode(errors="replace"), hashlib.sha256)
        return base64.urlsafe_b64encode(code).decode()[:_SIGNATURE_LENGTH]

    def _key(self) -> bytes:
        """Read each time, so that deleting the file ends every lease."""
        if not self._path.exists():
            with partial_file(self._path.parent) as partial, suppress(FileExistsError):
                partial.touch(0o600)
                partial.write_bytes(secrets.token_bytes(32))
                os.link(partial, self._path)  # of two servers that start at once, one wins
        return self._path.read_bytes()
