"""Routes that need a role, and forms that must come from our own pages."""

from collections.abc import Callable
from urllib.parse import parse_qsl

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.routing import Route

from ..api.graphql.limits import MAX_BODY_BYTES
from ..api.middleware.identity import has_bearer_token, has_csrf_token
from ..api.routes.bodies import BadBody, read_body
from ..schema.access import Role
from .errors import PageError
from .urls import Urls
from .viewer import viewer_of

MAX_FIELDS = 10_000
STALE = "The form is out of date, or came from another site. Go back, load the page again and send it once more."

Page = Callable[[Request], Response]
Submit = Callable[[Request, FormData], Response]


def guarded(path: str, role: Role | None, page: Page | None = None, submit: Submit | None = None) -> Route:
    """`page` answers GET and `submit` POST. With a role, both need it, and a form needs its `csrf` field."""

    def respond(request: Request, body: bytes | None) -> Response:
        form = None if body is None else _form(body)
        if role and not viewer_of(request) and form is None:
            here = Urls(request).here()
            return redirect(Urls(request)("/sign-in", next=here))
        if role:
            _require(request, role, form)
        if submit and form is not None:
            return submit(request, form)
        assert page
        return page(request)

    async def endpoint(request: Request) -> Response:
        return await run_in_threadpool(respond, request, await _body(request) if request.method == "POST" else None)

    return Route(path, endpoint, methods=[method for method, view in (("GET", page), ("POST", submit)) if view])


def redirect(address: str) -> Response:
    return RedirectResponse(address, 303, {"Cache-Control": "no-store"})


def local_address(request: Request, wanted: str | None) -> str:
    """A `next` that would lead to another site leads home."""
    plain = wanted and wanted.isprintable() and wanted[0] == "/" and wanted[1:2] not in ("/", "\\")
    return wanted if wanted and plain else Urls(request)("/")


def text(form: FormData, name: str) -> str:
    return str(form.get(name, ""))


def _require(request: Request, role: Role, form: FormData | None) -> None:
    viewer = viewer_of(request)
    if viewer is None:
        raise PageError(401, "Your sign-in has ended. Sign in again in another tab, then go back and load the form.")
    if not viewer.has(role):
        raise PageError(403, f"This needs the role {role}, and “{viewer.name}” has the role {viewer.role}.")
    if form is not None and not has_bearer_token(request) and not has_csrf_token(request, text(form, "csrf")):
        raise PageError(403, STALE)


async def _body(request: Request) -> bytes:
    try:
        return await read_body(request, MAX_BODY_BYTES, f"The form is past the limit of {MAX_BODY_BYTES:,} bytes.")
    except BadBody as bad:
        raise PageError(bad.status_code, bad.detail) from None


def _form(body: bytes) -> FormData:
    try:
        return FormData(parse_qsl(body.decode(errors="replace"), keep_blank_values=True, max_num_fields=MAX_FIELDS))  # pyright: ignore[reportArgumentType]
    except ValueError:
        raise PageError(413, f"The form is past the limit of {MAX_FIELDS:,} fields.") from None
