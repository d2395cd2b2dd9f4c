"""Signing in and out, and changing one's own password."""

import math

from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute

from ...api.middleware.identity import COOKIE, has_csrf_token, token_for
from ...api.middleware.password_throttle import Throttle
from ...graph.accounts import tokens, users
from ...graph.accounts.passwords import MIN_LENGTH
from ...graph.store import Store
from ...schema.access import Account, Actor, Invalid, Purpose, Role
from ..api_client import store_of
from ..errors import PageError
from ..forms import STALE, guarded, local_address, redirect, text
from ..forms.cookies import FORM_COOKIE, set_cookie
from ..forms.unsent import Unsent, is_from_our_page, resending_page, sign_in_page
from ..rendering import render
from ..urls import Urls
from ..viewer import viewer_of


def routes() -> list[BaseRoute]:
    return [
        guarded("/sign-in", None, _sign_in_page, _sign_in),
        guarded("/sign-in/{secret}", None, _follow_link),
        guarded("/sign-out", Role.READER, submit=_sign_out),
        guarded("/account", Role.READER, _account_page, _change_password),
    ]


def _sign_in_page(request: Request, form: FormData | None = None, problem: str = "", status: int = 200) -> Response:
    typed = form or request.query_params
    values = {"name": typed.get("name", ""), "next": typed.get("next", ""), "problem": problem}
    return sign_in_page(request, status, unsent=_unsent(request, form), **values)


def _unsent(request: Request, form: FormData | None) -> Unsent | None:
    """The form that was refused because its sender's sign-in had ended."""
    return Unsent.decode(request, text(form, "unsent")) if form and is_from_our_page(request) else None


def _sign_in(request: Request, form: FormData) -> Response:
    if not has_csrf_token(request, text(form, "csrf"), FORM_COOKIE):
        return _sign_in_page(request, form, STALE, 403)
    try:
        account = _verified(request, text(form, "name"), text(form, "password"))
    except _Throttled as throttled:
        return throttled.told_in(_sign_in_page(request, form, str(throttled), 429))
    if account is None:
        return _sign_in_page(request, form, "The name or the password is wrong.", 401)
    return _signed_in(request, account, local_address(request, text(form, "next")), _unsent(request, form))


def _follow_link(request: Request) -> Response:
    if request.method == "HEAD":  # a link checker must not use it up
        return Response()
    account = tokens.use_up(store_of(request), request.path_params["secret"], Purpose.LINK)
    if account is None:
        raise PageError(410, "A sign-in link works once, and for a day. Ask for another.", "This link no longer works")
    return _signed_in(request, account, Urls(request)("/account"), from_link=True)


def _sign_out(request: Request, form: FormData) -> Response:
    tokens.use_up(store_of(request), request.cookies.get(COOKIE, ""), Purpose.COOKIE)
    response = redirect(Urls(request)("/"))
    set_cookie(request, response, COOKIE, "", seconds=0)
    return response


def _account_page(request: Request, problem: Invalid | None = None, status: int = 200) -> Response:
    account = _own_account(request)
    values = {"account": account, "problem": problem, "shortest": MIN_LENGTH}
    return render(request, "accounts/account.html", status, asks_present=_asks_present(request, account), **values)


def _asks_present(request: Request, account: Account) -> bool:
    viewer = viewer_of(request)
    with store_of(request).read() as reader:
        return bool(account.password_hash) and not (viewer and tokens.may_reset_password(reader, viewer))


def _change_password(request: Request, form: FormData) -> Response:
    account = _own_account(request)
    try:
        if _asks_present(request, account) and not _verified(request, account.name, text(form, "present")):
            raise Invalid("present", "The present password is wrong.")
        if text(form, "password") != text(form, "again"):
            raise Invalid("again", "The two new passwords differ.")
        users.change_account(store_of(request), account.name, password=text(form, "password"))
    except _Throttled as throttled:
        return throttled.told_in(_account_page(request, throttled, 429))
    except Invalid as problem:
        return _account_page(request, problem, 400)
    return _signed_in(request, account, Urls(request)("/account", changed=1))


class _Throttled(Invalid):
    def __init__(self, seconds: int) -> None:
        super().__init__("present", f"There were too many wrong tries. Wait {math.ceil(seconds / 60)} min.")
        self._seconds = seconds

    def told_in(self, response: Response) -> Response:
        response.headers["Retry-After"] = str(self._seconds)
        return response


def _verified(request: Request, name: str, password: str) -> Account | None:
    store, address = store_of(request), request.client.host if request.client else ""
    throttle = store.service(_throttle)
    if seconds := throttle.admit(name, address):
        raise _Throttled(seconds)
    if account := users.verified_account(store, name, password):
        throttle.forgive(name, address)
    return account


def _throttle(store: Store) -> Throttle:
    return Throttle()


def _own_account(request: Request) -> Account:
    viewer = viewer_of(request)
    with store_of(request).read() as reader:
        account = users.find_account(reader, viewer.name) if viewer and viewer.has_account else None
    if account is None:
        raise PageError(403, "A bearer token has no account. Sign in with a name and a password.")
    return account


def _signed_in(
    request: Request, account: Account, address: str, unsent: Unsent | None = None, from_link: bool = False
) -> Response:
    secret = tokens.issue(store_of(request), account, Purpose.COOKIE, from_link)
    request.state.viewer = Actor(account.name, account.role, account.groups, has_account=True)
    response = resending_page(request, unsent, csrf=token_for(secret)) if unsent else redirect(address)
    set_cookie(request, response, COOKIE, secret, int(tokens.LIFETIMES[Purpose.COOKIE].total_seconds()))
    return response
