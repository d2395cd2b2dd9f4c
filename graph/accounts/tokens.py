"""Bearer tokens, sign-in cookies and sign-in links. Only a hash of each is stored."""

import hashlib
import secrets
from datetime import UTC, datetime, timedelta

from ...schema.access import Account, Actor, Invalid, Purpose, Role, Token, checked_name
from ..database import unlogged_nodes
from ..database.driver import Runner
from ..log.changes import now
from ..read.reader import Reader
from ..store import Store

LIFETIMES = {Purpose.COOKIE: timedelta(days=14), Purpose.LINK: timedelta(days=1)}
PASSWORD_RESET = timedelta(hours=1)


def create_token(store: Store, name: str, role: Role) -> str:
    secret = _new_secret()
    token = Token(id=_hash(secret), name=checked_name(name), role=role, created=now())
    unlogged_nodes.transact(store, lambda runner: unlogged_nodes.add(runner, token))
    return secret


def bearer_tokens(reader: Reader) -> list[Token]:
    tokens = (token for token in unlogged_nodes.every(reader.runner, Token) if token.purpose is Purpose.BEARER)
    return sorted(tokens, key=lambda token: (token.created, token.name))


def revoke_token(store: Store, id_or_name: str) -> Token:
    with store.read() as reader:
        found = [token for token in bearer_tokens(reader) if id_or_name in (token.short_id, token.name)]
    if len(found) != 1:
        problem = f"{len(found)} tokens have the name" if found else "No token has the id or name"
        raise Invalid("token", f"{problem} {id_or_name[:60]!r}. `opusgraph token list` gives the ids.")
    unlogged_nodes.transact(store, lambda runner: unlogged_nodes.remove(runner, Token, [found[0].id]))
    return found[0]


def authenticate(reader: Reader, secret: str, purpose: Purpose = Purpose.BEARER) -> Actor | None:
    token = _valid(reader.runner, secret, purpose)
    if token and token.account:
        account = unlogged_nodes.one(reader.runner, Account, token.account)
        return account and Actor(account.name, account.role, account.groups, has_account=True, token=token.id)
    return token and Actor(token.name, token.role, token=token.id)


def is_in_force(reader: Reader, id: str) -> bool:
    """False once it has run out, been revoked or been signed out of."""
    token = unlogged_nodes.one(reader.runner, Token, id)
    return bool(token and not _expired(token))


def may_reset_password(reader: Reader, actor: Actor) -> bool:
    """Whoever has just followed a sign-in link need not know the present password."""
    token = unlogged_nodes.one(reader.runner, Token, actor.token)
    return bool(token and token.from_link and token.created > _from_now(-PASSWORD_RESET))


def issue(store: Store, account: Account, purpose: Purpose, from_link: bool = False) -> str:
    """A cookie or a link for the account. Those that have run out are cleared away on the way."""
    secret = _new_secret()
    token = Token(
        id=_hash(secret),
        name=account.name,
        role=account.role,
        created=now(),
        purpose=purpose,
        account=account.id,
        expires=_from_now(LIFETIMES[purpose]),
        from_link=from_link,
    )

    def write(runner: Runner) -> None:
        unlogged_nodes.remove(runner, Token, (old.id for old in unlogged_nodes.every(runner, Token) if _expired(old)))
        unlogged_nodes.add(runner, token)

    unlogged_nodes.transact(store, write)
    return secret


def use_up(store: Store, secret: str, purpose: Purpose) -> Account | None:
    """End a cookie or a link, and say whose it was. Of two who try at once, one gets None."""

    def write(runner: Runner) -> Account | None:
        unlogged_nodes.lock(runner, Token, _hash(secret))
        token = _valid(runner, secret, purpose)
        if not (token and token.account):
            return None
        unlogged_nodes.remove(runner, Token, [token.id])
        return unlogged_nodes.one(runner, Account, token.account)

    return unlogged_nodes.transact(store, write)


def sign_out_everywhere(runner: Runner, account: Account) -> None:
    unlogged_nodes.remove(
        runner, Token, (token.id for token in unlogged_nodes.every(runner, Token) if token.account == account.id)
    )


def _valid(runner: Runner, secret: str, purpose: Purpose) -> Token | None:
    token = unlogged_nodes.one(runner, Token, _hash(secret))
    return token if token and token.purpose is purpose and not _expired(token) else None


def _expired(token: Token) -> bool:
    return bool(token.expires and token.expires <= now())


def _from_now(time: timedelta) -> str:
    return f"{datetime.now(UTC) + time:%Y-%m-%dT%H:%M:%SZ}"


def _new_secret() -> str:
    return f"og_{secrets.token_urlsafe(32)}"


def _hash(secret: str) -> str:
    """256 random bits cannot be guessed, so a fast hash without salt is enough."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
