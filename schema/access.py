"""Who may do what: roles, accounts, groups, and the secrets that prove who is asking."""

from dataclasses import dataclass, field
from enum import StrEnum

from ..music.text import tidy
from .errors import OpusgraphError
from .ids import digest

MAX_NAME_LENGTH = 200


class Role(StrEnum):
    READER = "reader"
    EDITOR = "editor"
    ADMIN = "admin"


@dataclass(frozen=True, slots=True)
class Actor:
    name: str
    role: Role
    groups: tuple[str, ...] = ()
    has_account: bool = False  # a bearer token has none, even if it bears an account's name
    token: str = field(default="", compare=False, repr=False)  # the id of the cookie or token that proved it

    @property
    def key(self) -> str:
        """What owns their bookmarks."""
        return id_for(self.name) if self.has_account else f"token {id_for(self.name)}"

    def has(self, role: Role) -> bool:
        """Each role includes those before it."""
        return list(Role).index(self.role) >= list(Role).index(role)

    @property
    def may_write(self) -> bool:
        return self.has(Role.EDITOR)


@dataclass(frozen=True, slots=True, kw_only=True)
class Account:
    id: str
    name: str
    role: Role
    created: str
    password_hash: str | None = field(default=None, repr=False)  # without one, only a link signs it in
    groups: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Group:
    id: str
    name: str


class Purpose(StrEnum):
    BEARER = "bearer"
    COOKIE = "cookie"
    LINK = "link"


@dataclass(frozen=True, slots=True, kw_only=True)
class Token:
    """`id` is the hash of the secret. A cookie or a link acts as its account does at the time of use."""

    id: str
    name: str
    role: Role
    created: str
    purpose: Purpose = Purpose.BEARER
    account: str | None = None
    expires: str | None = None
    from_link: bool = False  # of a cookie that a sign-in link gave

    @property
    def short_id(self) -> str:
        return self.id[:10]


class Invalid(OpusgraphError):
    """A value that cannot be used. A form marks the field."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


def checked_name(text: str) -> str:
    name = tidy(text)
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        raise Invalid("name", f"A name needs 1 to {MAX_NAME_LENGTH} characters.")
    return name


def id_for(name: str) -> str:
    """Accounts and groups are found by name, in any letter case."""
    return digest(tidy(name).casefold())
