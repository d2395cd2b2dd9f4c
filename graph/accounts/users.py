"""Accounts and groups."""

from collections.abc import Sequence
from dataclasses import replace

from ...cypher import statement
from ...music.text import unique
from ...schema.access import Account, Group, Invalid, Purpose, Role, checked_name, id_for
from ..database import unlogged_nodes
from ..database.driver import Runner
from ..log.changes import now
from ..read.reader import Reader
from ..store import Store
from .passwords import hash_password, matches
from .reserves import clear_abandoned
from .tokens import issue, sign_out_everywhere

_AUTHOR = "accounts"


class AccountChanged(Invalid):
    def __init__(self, account: Account) -> None:
        member_of = ", ".join(account.groups) or "no group"
        state = f"it now has the role {account.role}, and is in {member_of}"
        super().__init__("role", f"Nothing was saved, because “{account.name}” has changed meanwhile: {state}.")
        self.account = account


def accounts(reader: Reader) -> list[Account]:
    return sorted(unlogged_nodes.every(reader.runner, Account), key=lambda account: account.name.casefold())


def groups(reader: Reader) -> list[Group]:
    return sorted(unlogged_nodes.every(reader.runner, Group), key=lambda group: group.name.casefold())


def find_account(reader: Reader, name: str) -> Account | None:
    return unlogged_nodes.one(reader.runner, Account, id_for(name))


def create_account(store: Store, name: str, role: Role, password: str | None, groups: Sequence[str] = ()) -> Account:
    name, password_hash = checked_name(name), None if password is None else hash_password(password)

    def write(runner: Runner) -> Account:
        if taken := unlogged_nodes.one(runner, Account, id_for(name)):
            raise Invalid("name", f"There already is an account “{taken.name}”.")
        member_of = _group_names(runner, groups)
        account = Account(
            id=id_for(name), name=name, role=role, created=now(), password_hash=password_hash, groups=member_of
        )
        unlogged_nodes.add(runner, account)
        return account

    return unlogged_nodes.transact(store, write)


def change_account(
    store: Store,
    name: str,
    role: Role | None = None,
    password: str | None = None,
    groups: Sequence[str] | None = None,
    seen: tuple[Role, Sequence[str]] | None = None,
) -> Account:
    """None leaves a thing as it is. A new password signs the account out everywhere.

    `seen` is the role and the groups that the change was made from. If they are others by now: AccountChanged.
    """
    password_hash = None if password is None else hash_password(password)

    def write(runner: Runner) -> Account:
        old = _required(runner, name)
        if seen and (seen[0], set(seen[1])) != (old.role, set(old.groups)):
            raise AccountChanged(old)
        member_of = old.groups if groups is None else _group_names(runner, groups)
        new = replace(old, role=role or old.role, password_hash=password_hash or old.password_hash, groups=member_of)
        unlogged_nodes.update(runner, new)
        if password_hash:
            sign_out_everywhere(runner, new)
        return new

    return unlogged_nodes.transact(store, write)


def remove_account(store: Store, name: str) -> Account:
    def write(runner: Runner) -> Account:
        account = _required(runner, name)
        sign_out_everywhere(runner, account)
        unlogged_nodes.remove(runner, Account, [account.id])
        runner.rows(statement("forget_clips"), owner=account.id)
        return account

    return unlogged_nodes.transact(store, write)


def verified_account(store: Store, name: str, password: str) -> Account | None:
    with store.read() as reader:
        account = find_account(reader, name)
    return account if matches(account.password_hash if account else None, password) else None


def sign_in_path(store: Store, name: str) -> str:
    """The path of a link that signs the account in once."""
    account = unlogged_nodes.transact(store, lambda runner: _required(runner, name))
    return f"/sign-in/{issue(store, account, Purpose.LINK)}"


def create_group(store: Store, name: str, author: str = _AUTHOR) -> Group:
    group = Group(id=id_for(name), name=checked_name(name))
    clear_abandoned(store, name, author)  # an undo can bring back those of an earlier group of this name

    def write(runner: Runner) -> Group:
        if taken := unlogged_nodes.one(runner, Group, group.id):
            raise Invalid("name", f"There already is a group “{taken.name}”.")
        unlogged_nodes.add(runner, group)
        return group

    return unlogged_nodes.transact(store, write)


def remove_group(store: Store, name: str, author: str = _AUTHOR) -> None:
    def write(runner: Runner) -> None:
        (gone,) = _group_names(runner, [name])
        for account in unlogged_nodes.every(runner, Account):
            if gone in account.groups:
                unlogged_nodes.update(
                    runner, replace(account, groups=tuple(one for one in account.groups if one != gone))
                )
        unlogged_nodes.remove(runner, Group, [id_for(gone)])

    unlogged_nodes.transact(store, write)
    clear_abandoned(store, name, author)


def _required(runner: Runner, name: str) -> Account:
    unlogged_nodes.lock(runner, Account, id_for(name))
    if account := unlogged_nodes.one(runner, Account, id_for(name)):
        return account
    raise Invalid("name", f"There is no account “{name[:60]}”.")


def _group_names(runner: Runner, typed: Sequence[str]) -> tuple[str, ...]:
    known = {group.id: group.name for group in unlogged_nodes.every(runner, Group)}
    for name in typed:
        if id_for(name) not in known:
            raise Invalid("groups", f"There is no group “{name[:60]}”. Create it first.")
    return unique(known[id_for(name)] for name in typed)
