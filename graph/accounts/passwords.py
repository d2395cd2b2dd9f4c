"""Passwords, which are kept as argon2id hashes."""

import secrets
import threading
import unicodedata
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from ...schema.access import Invalid

MIN_LENGTH, MAX_LENGTH = 10, 1_000

_hasher = PasswordHasher()
_at_once = threading.BoundedSemaphore(2)  # each hash takes 64 MiB


def hash_password(password: str) -> str:
    if not MIN_LENGTH <= len(password) <= MAX_LENGTH:
        raise Invalid("password", f"A password needs {MIN_LENGTH} to {MAX_LENGTH:,} characters.")
    with _at_once:
        return _hasher.hash(_as_bytes(password))


def matches(password_hash: str | None, password: str) -> bool:
    """It takes as long without a hash as with one, so that the wait does not tell which names exist."""
    stored = password_hash or _decoy()
    try:
        with _at_once:
            return _hasher.verify(stored, _as_bytes(password))
    except (VerificationError, InvalidHashError):
        return False


def _as_bytes(password: str) -> bytes:
    """Keyboards differ in how they spell an accent."""
    return unicodedata.normalize("NFKC", password).encode(errors="replace")


@cache
def _decoy() -> str:
    return hash_password(secrets.token_urlsafe())
