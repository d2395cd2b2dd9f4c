"""The page for a form that could not be carried out. It shows what was typed, and can send it again."""

from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import urlsplit

import msgspec
from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import Response

from ...api.middleware.identity import token_for
from ..errors import PageError, error_page
from ..rendering import render
from ..urls import Urls
from .cookies import FORM_COOKIE, form_secret, set_cookie
from .fields import PASSWORDS, carried, local_address

STALE = "The form is out of date, or came from another site. Go back, load the page again and send it once more."

Typed = Sequence[tuple[str, str]]  # each label with its text

_NOT_TYPED = frozenset({"action", "back", "confirmed", "id", "next", "version"})


@dataclass(frozen=True, slots=True)
class Unsent:
    """It waits in the page, and not on the server, while its sender signs in."""

    address: str
    fields: list[tuple[str, str]]
    typed: Typed
    passwords: list[str]  # the fields to be typed again

    @classmethod
    def of(cls, request: Request, form: FormData, typed: Typed) -> "Unsent":
        return cls(Urls(request).here(), carried(form), typed, [name for name in PASSWORDS if form.get(name)])

    @classmethod
    def decode(cls, request: Request, encoded: str) -> "Unsent | None":
        try:
            unsent = msgspec.json.decode(encoded, type=cls)
        except (msgspec.DecodeError, UnicodeError):
            return None
        return unsent if unsent.address == local_address(request, unsent.address) else None

    def encode(self) -> str:
        return msgspec.json.encode(self).decode()


def every_field(form: FormData) -> Typed:
    return [(name.capitalize(), value) for name, value in carried(form) if value and name not in _NOT_TYPED]


def is_from_our_page(request: Request) -> bool:
    """Another site's form must not be shown again beside a valid token. Browsers name the site only over HTTPS."""
    if site := request.headers.get("sec-fetch-site"):
        return site == "same-origin"
    try:
        return urlsplit(request.headers.get("origin", "")).netloc == request.url.netloc
    except ValueError:
        return False


def unsent_page(request: Request, unsent: Unsent, error: PageError) -> Response:
    if not is_from_our_page(request):
        return error_page(request, error)
    request.state.cause = str(error)
    if error.status == 401:
        return sign_in_page(request, 401, problem="Your sign-in has ended, so nothing was saved.", unsent=unsent)
    problem = "You have signed in anew since this form was opened." if str(error) == STALE else str(error)
    return resending_page(request, unsent, error.status, problem=problem, link=error.link)


def resending_page(request: Request, unsent: Unsent, status: int = 200, **values: object) -> Response:
    values = {"problem": None, "link": None, "unsent": unsent, "passwords": PASSWORDS} | values
    return render(request, "forms/unsent.html", status, **values)


def sign_in_page(request: Request, status: int, **values: object) -> Response:
    secret = form_secret(request)
    values = {"name": "", "next": "", "problem": "", "unsent": None, "form_token": token_for(secret)} | values
    response = render(request, "accounts/sign_in.html", status, **values)
    set_cookie(request, response, FORM_COOKIE, secret)
    return response
