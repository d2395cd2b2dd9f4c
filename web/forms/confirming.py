"""Asking before something is done that cannot be taken back."""

from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import Response

from ..rendering import render
from .fields import carried


class Unconfirmed(Exception):
    def __init__(self, page: Response) -> None:
        super().__init__()
        self.page = page


def ask_first(request: Request, form: FormData, question: str, consequence: str, verb: str, back: str) -> None:
    """Returns only once the person has agreed. Until then the answer is a page that asks, and sends the form on."""
    if not form.get("confirmed"):
        words = {"question": question, "consequence": consequence, "verb": verb}
        raise Unconfirmed(render(request, "forms/confirm.html", 200, fields=carried(form), back=back, **words))
