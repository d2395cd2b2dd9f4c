"""A form that is sent twice, by a double click or a reload, acts once."""

import threading
import time
from collections.abc import Callable

from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import Response

from ...api.middleware.identity import COOKIE
from ...graph.accounts.receipts import Repeated, act_once, key_of
from ...graph.store import Store
from ..api_client import store_of
from ..rendering import render
from ..urls import Urls
from .fields import text

_DOUBLE_CLICK_SECONDS = 20


class _RecentAnswers:
    """A browser shows only the answer to the second click. It may hold a secret, so it stays in memory."""

    def __init__(self, store: Store) -> None:
        self._answers: dict[tuple[str, str], tuple[float, Response]] = {}
        self._lock = threading.Lock()

    def keep(self, key: tuple[str, str], response: Response) -> None:
        with self._lock:
            self._forget_old()
            self._answers[key] = time.monotonic(), response

    def get(self, key: tuple[str, str]) -> Response | None:
        with self._lock:
            self._forget_old()
            return _copy(self._answers[key][1]) if key in self._answers else None

    def _forget_old(self) -> None:
        oldest = time.monotonic() - _DOUBLE_CLICK_SECONDS
        self._answers = {key: kept for key, kept in self._answers.items() if kept[0] > oldest}


def recent_answer(request: Request, form: FormData) -> Response | None:
    """It needs the same cookie but no valid one, since the first request may have ended that sign-in."""
    return store_of(request).service(_RecentAnswers).get(_with_cookie(request, form))


def submitted_once(request: Request, form: FormData, submit: Callable[[], Response]) -> Response:
    """A form that was refused has not acted, and may be sent again."""
    if not form.get("once"):
        return submit()
    store = store_of(request)

    def outcome(response: Response) -> str | None:
        if response.status_code >= 400:
            return None
        store.service(_RecentAnswers).keep(_with_cookie(request, form), _copy(response))
        return response.headers.get("location") or Urls(request).here()

    try:
        return act_once(store, _key(request, form), submit, outcome)
    except Repeated as repeated:
        return recent_answer(request, form) or render(request, "forms/repeated.html", 409, address=repeated.outcome)


def _key(request: Request, form: FormData) -> str:
    """One page can send several forms, and after the Back button other text. Each of those is a new request."""
    fields = (part for name, value in form.multi_items() if name != "csrf" for part in (name, str(value)))
    return key_of(text(form, "once"), Urls(request).here(), *fields)


def _with_cookie(request: Request, form: FormData) -> tuple[str, str]:
    return _key(request, form), request.headers.get("authorization", "") + request.cookies.get(COOKIE, "")


def _copy(response: Response) -> Response:
    """Middleware adds to the headers of a response as it is sent."""
    copy = Response(response.body, response.status_code)
    copy.raw_headers = list(response.raw_headers)
    return copy
