"""The editors' desk, a record's history, undo and unloading."""

from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import Response

from ..api_client import ask, document, parameters_of
from ..forms import local_address, redirect, text
from ..node_pages import find_node
from ..rendering import render
from ..urls import Urls
from .writing import Json, mutate, picked, status_for


def start_page(request: Request, problem: Json | None = None, unloaded: Json | None = None) -> Response:
    data = ask(request, document("editing/desk"), **parameters_of(request, "after"))
    return render(
        request,
        "editing/desk.html",
        status_for(problem) if problem else 200,
        **data,
        problem=problem,
        unloaded=unloaded,
    )


def history_page(request: Request) -> Response:
    id = find_node(request, request.path_params["id"]).id
    return render(
        request,
        "editing/history.html",
        **ask(request, document("editing/history"), id=id, **parameters_of(request, "after")),
    )


def undo(request: Request, form: FormData) -> Response:
    """It leads back to where it was asked for, unless that is about a record that has gone with the change."""
    for change in form.getlist("change"):
        if problem := mutate(request, "undo", change=str(change))["problem"]:
            return start_page(request, problem)
    back = local_address(request, text(form, "back"))
    if (id := picked(back.removesuffix("/links").removesuffix("/structure"))) and not _exists(request, id):
        back = Urls(request)("/edit")
    return redirect(f"{back}{'&' if '?' in back else '?'}undone=1")


def unload(request: Request, form: FormData) -> Response:
    number, answer = text(form, "number").strip() or None, "recordCount changes { id } kept { ...Named }"
    name = "unloadRecord" if number else "unloadSource"
    payload = mutate(request, name, answer, source=text(form, "source"), controlNumber=number)
    return start_page(request, payload["problem"], None if payload["problem"] else payload)


def _exists(request: Request, id: str) -> bool:
    return ask(request, document("editing/named"), id=id)["record"] is not None
