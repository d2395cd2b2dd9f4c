"""Bearer tokens. Only a hash is stored, and they skip the catalogue lock and the change log."""

import hashlib
import secrets
from dataclasses import dataclass
from enum import StrEnum

from ..cypher import statement
from ..schema.errors import OpusgraphError
from ..schema.text import tidy
from .changes import now
from .reader import Reader
from .store import Store

MAX_NAME_LENGTH = 200


class Role(StrEnum):
    READER = "reader"
    EDITOR = "editor"
    ADMIN = "admin"


@dataclass(frozen=True, slots=True)
class Actor:
    name: str
    role: Role

    @property
    def may_write(self) -> bool:
        return self.role in (Role.EDITOR, Role.ADMIN)


def create_token(store: Store, name: str, role: Role) -> str:
    name = tidy(name)
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        raise OpusgraphError(f"A token's name needs 1 to {MAX_NAME_LENGTH} characters. It signs the holder's changes.")
    token = f"og_{secrets.token_urlsafe(32)}"
    text = statement("create_nodes", ("id", "name", "role", "created"), Label="Token")
    with store.turn():
        store.connection.transact(lambda runner: runner.rows(text, rows=[[_hash(token), name, role.value, now()]]))
    return token


def authenticate(reader: Reader, token: str) -> Actor | None:
    rows = reader.runner.collected(statement("read_properties", Label="Token", property="id"), values=[_hash(token)])
    return Actor(rows[0]["name"], Role(rows[0]["role"])) if rows else None


def _hash(token: str) -> str:
    """256 random bits cannot be guessed, so a fast hash without salt is enough."""
    return hashlib.sha256(token.encode()).hexdigest()
