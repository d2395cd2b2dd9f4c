"""From a template to a response, with the headers that every page carries."""

import secrets
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from starlette.requests import Request
from starlette.responses import HTMLResponse

from .. import __version__
from ..api.middleware.identity import csrf_token
from ..schema.entities import Work
from ..schema.fields import FIELDS, api_name
from ..schema.values import DerivativeKind
from .outcome import outcome_of
from .relations import RELATIONS
from .template_filters import FILTERS
from .urls import Urls
from .viewer import viewer_of

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; "
    "connect-src 'self'; media-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "private, no-cache",  # a page may show drafts to an editor
    "Vary": "Accept",
}


class _Environment(Environment):
    def getattr(self, obj: Any, attribute: str) -> Any:
        """Templates mostly read GraphQL's dicts, where `work.items` should be a key and not a method."""
        return obj[attribute] if type(obj) is dict and attribute in obj else super().getattr(obj, attribute)


@cache
def templates() -> Environment:
    environment = _Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters |= FILTERS
    environment.globals["derivative_kinds"] = DerivativeKind
    environment.globals["relations"] = RELATIONS
    environment.globals["outcome_of"] = outcome_of
    environment.globals["work_labels"] = {api_name(field.name): field.label for field in FIELDS[Work] if field.output}
    return environment


def render(request: Request, template: str, /, status: int = 200, **values: Any) -> HTMLResponse:
    """It may read the store, so call it from a worker thread."""
    shared = {
        "request": request,
        "url": Urls(request),
        "viewer": viewer_of(request),
        "csrf": csrf_token(request),
        "once": secrets.token_urlsafe(16),
        "asked": getattr(request.state, "asked", []),  # the GraphQL that was run for this page
        "settings": request.app.state.store.settings,
        "release": __version__,
    }
    return HTMLResponse(templates().get_template(template).render(shared | values), status, _HEADERS)
