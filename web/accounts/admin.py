"""The administrator's page: accounts, groups, tokens and the use of files."""

from collections.abc import Callable
from typing import NamedTuple

from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute

from ...graph.accounts import tokens, users
from ...graph.accounts.file_usage import most_used
from ...graph.accounts.passwords import MIN_LENGTH
from ...schema.access import Invalid, Role, id_for
from ..api_client import store_of
from ..errors import PageError
from ..forms import guarded, text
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
    response = render(request, "accounts/admin.html", 400 if problem else 200, **lists, **values)
    response.headers["Cache-Control"] = "no-store"
    return response


def _submit(request: Request, form: FormData) -> Response:
    action = _ACTIONS.get(text(form, "action"))
    if action is None:
        raise PageError(400, "The form does not say what to do.")
    try:
        return _page(request, action(request, form))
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
    account = users.change_account(store_of(request), text(form, "name"), _role(form), password, _groups(form))
    return Done(f"Saved “{account.name}”.")


def _remove_account(request: Request, form: FormData) -> Done:
    _refuse_own(request, form)
    return Done(f"Removed “{users.remove_account(store_of(request), text(form, 'name')).name}”.")


def _link(request: Request, form: FormData) -> Done:
    path = Urls(request)(users.sign_in_path(store_of(request), text(form, "name")))
    link = str(request.url.replace(path=path, query=""))
    return Done(f"This link signs “{text(form, 'name')}” in once, within a day.", link)


def _create_group(request: Request, form: FormData) -> Done:
    return Done(f"Created the group “{users.create_group(store_of(request), text(form, 'name')).name}”.")


def _remove_group(request: Request, form: FormData) -> Done:
    users.remove_group(store_of(request), text(form, "name"))
    return Done(f"Removed the group “{text(form, 'name')}”.")


def _create_token(request: Request, form: FormData) -> Done:
    secret = tokens.create_token(store_of(request), text(form, "name"), _role(form))
    return Done("Copy the new token now. It cannot be shown again.", secret)


def _revoke_token(request: Request, form: FormData) -> Done:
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
