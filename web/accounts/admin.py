"""The administrator's page: accounts, groups, tokens and the use of files."""

from collections.abc import Callable
from typing import NamedTuple

import msgspec
from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute

from ...graph.accounts import tokens, users
from ...graph.accounts.file_usage import most_used
from ...graph.accounts.passwords import MIN_LENGTH
from ...schema.access import Account, Invalid, Role, id_for
from ..api_client import store_of
from ..errors import PageError
from ..forms import ask_first, guarded, text
from ..rendering import render
from ..urls import Urls
from ..viewer import viewer_of


class Done(NamedTuple):
    message: str
    secret: str = ""  # shown this once


def routes() -> list[BaseRoute]:
    return [guarded("/admin", Role.ADMIN, _page, _submit)]


def _page(
    request: Request, done: Done | None = None, problem: Invalid | None = None, typed: FormData | None = None
) -> Response:
    with store_of(request).read() as reader:
        lists = {
            "accounts": users.accounts(reader),
            "groups": users.groups(reader),
            "tokens": tokens.bearer_tokens(reader),
            "usage": most_used(reader, months=24, each=50),
        }
    values = {"done": done, "problem": problem, "typed": typed or FormData(), "roles": Role, "shortest": MIN_LENGTH}
    status = 409 if isinstance(problem, users.AccountChanged) else 400 if problem else 200
    response = render(request, "accounts/admin.html", status, version_of=_version_of, **lists, **values)
    response.headers["Cache-Control"] = "no-store"
    return response


def _submit(request: Request, form: FormData) -> Response:
    action = _ACTIONS.get(text(form, "action"))
    if action is None:
        raise PageError(400, "The form does not say what to do.")
    try:
        return _page(request, action(request, form))
    except users.AccountChanged as problem:
        return _page(request, problem=problem, typed=_combined(form, problem.account))
    except Invalid as problem:
        return _page(request, problem=problem, typed=form)


def _create_account(request: Request, form: FormData) -> Done:
    password = text(form, "password") or None
    account = users.create_account(store_of(request), text(form, "name"), _role(form), password, _groups(form))
    return Done(f"Created “{account.name}”.") if password else _link(request, form)


def _change_account(request: Request, form: FormData) -> Done:
    if _role(form) is not Role.ADMIN:
        _refuse_own(request, form)
    password = text(form, "password") or None
    name = text(form, "name")
    account = users.change_account(store_of(request), name, _role(form), password, _groups(form), _seen(form))
    return Done(f"Saved “{account.name}”.")


def _version_of(account: Account) -> str:
    return msgspec.json.encode((account.role, account.groups)).decode()


def _seen(form: FormData) -> tuple[Role, list[str]] | None:
    try:
        return msgspec.json.decode(text(form, "version"), type=tuple[Role, list[str]]) if form.get("version") else None
    except msgspec.DecodeError:
        raise PageError(400, "The form does not say which state of the account it changes.") from None


def _combined(form: FormData, account: Account) -> FormData:
    """The account as it is now, with what this form changed."""
    (role, seen), ticked = _seen(form) or (account.role, account.groups), _groups(form)
    groups = [name for name in account.groups if name in ticked or name not in seen]
    groups += [name for name in ticked if name not in seen]
    fields = {"action": "change-account", "name": account.name, "version": _version_of(account)}
    fields["role"] = account.role if _role(form) is role else _role(form)
    return FormData([*fields.items(), *(("groups", name) for name in groups)])


def _ask(request: Request, form: FormData, question: str, consequence: str, verb: str) -> None:
    ask_first(request, form, question, consequence, verb, Urls(request)("/admin"))


def _author(request: Request) -> str:
    viewer = viewer_of(request)
    assert viewer
    return viewer.name


def _remove_account(request: Request, form: FormData) -> Done:
    _refuse_own(request, form)
    consequence = "Its bookmarks, playlists and form diagrams go with it. This cannot be undone."
    _ask(request, form, f"Remove the account “{text(form, 'name')}”?", consequence, "Remove the account")
    return Done(f"Removed “{users.remove_account(store_of(request), text(form, 'name')).name}”.")


def _link(request: Request, form: FormData) -> Done:
    path = Urls(request)(users.sign_in_path(store_of(request), text(form, "name")))
    link = str(request.url.replace(path=path, query=""))
    return Done(f"This link signs “{text(form, 'name')}” in once, within a day, and lets them set a password.", link)


def _create_group(request: Request, form: FormData) -> Done:
    group = users.create_group(store_of(request), text(form, "name"), _author(request))
    return Done(f"Created the group “{group.name}”.")


def _remove_group(request: Request, form: FormData) -> Done:
    consequence = "Its lists of members and of reserves are lost. What was on reserve for it alone stays closed."
    _ask(request, form, f"Remove the group “{text(form, 'name')}”?", consequence, "Remove the group")
    users.remove_group(store_of(request), text(form, "name"), _author(request))
    return Done(f"Removed the group “{text(form, 'name')}”.")


def _create_token(request: Request, form: FormData) -> Done:
    secret = tokens.create_token(store_of(request), text(form, "name"), _role(form))
    return Done("Copy the new token now. It cannot be shown again.", secret)


def _revoke_token(request: Request, form: FormData) -> Done:
    consequence = "Programs that use it stop working at once. This cannot be undone."
    _ask(request, form, f"Revoke the token {text(form, 'token')}?", consequence, "Revoke the token")
    return Done(f"Revoked the token of “{tokens.revoke_token(store_of(request), text(form, 'token')).name}”.")


def _role(form: FormData) -> Role:
    try:
        return Role(text(form, "role"))
    except ValueError:
        raise Invalid("role", "The role must be reader, editor or admin.") from None


def _groups(form: FormData) -> list[str]:
    return list(map(str, form.getlist("groups")))


def _refuse_own(request: Request, form: FormData) -> None:
    """So there always is an administrator left."""
    viewer = viewer_of(request)
    if viewer and viewer.has_account and id_for(viewer.name) == id_for(text(form, "name")):
        raise Invalid("role", "You cannot remove your own account or lower its role. Another administrator can.")


_ACTIONS: dict[str, Callable[[Request, FormData], Done]] = {
    "create-account": _create_account,
    "change-account": _change_account,
    "remove-account": _remove_account,
    "link": _link,
    "create-group": _create_group,
    "remove-group": _remove_group,
    "create-token": _create_token,
    "revoke-token": _revoke_token,
}
