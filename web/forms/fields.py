"""Reading a form's fields, and leading on from it."""

from urllib.parse import parse_qsl

from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response

from ..errors import PageError
from ..urls import Urls

MAX_FIELDS = 10_000
TOKENS = ("csrf", "once")
PASSWORDS = {"present": "Present password", "password": "Password", "again": "Password again"}


def parse_form(body: str) -> FormData:
    try:
        return FormData(parse_qsl(body, keep_blank_values=True, max_num_fields=MAX_FIELDS))  # pyright: ignore[reportArgumentType]
    except ValueError:
        raise PageError(413, f"The form is past the limit of {MAX_FIELDS:,} fields.") from None


def text(form: FormData, name: str) -> str:
    return str(form.get(name, ""))


def carried(form: FormData) -> list[tuple[str, str]]:
    """The fields that another page may hold, to send them on. A password is never written into a page."""
    return [(name, str(value)) for name, value in form.multi_items() if name not in (*TOKENS, *PASSWORDS)]


def redirect(address: str) -> Response:
    return RedirectResponse(address, 303, {"Cache-Control": "no-store"})


def local_address(request: Request, wanted: str | None) -> str:
    """A `next` that would lead to another site leads home."""
    plain = wanted and wanted.isprintable() and wanted[0] == "/" and wanted[1:2] not in ("/", "\\")
    return wanted if wanted and plain else Urls(request)("/")
