"""The page that plays or shows a container's files, and those of a user's bookmarks and playlists."""

from typing import Any

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from ...graph.accounts.users import groups
from ...schema.access import Role
from ...schema.entities import Container, Instantiation, Media
from ..api_client import ask, document, store_of
from ..errors import PageError
from ..forms import guarded
from ..node_pages import find_node
from ..rendering import render
from ..viewer import viewer_of
from . import reserves


def routes() -> list[BaseRoute]:
    return [
        Route("/play/{id}", _play),
        guarded("/saved", Role.READER, _saved),
        guarded("/saved/{id}", Role.READER, _playlist),
        *reserves.routes(),
    ]


def _play(request: Request) -> Response:
    """An instantiation or a file opens its container at that place."""
    record, viewer = find_node(request, request.path_params["id"]), viewer_of(request)
    if not isinstance(record, Container | Instantiation | Media):
        raise PageError(404, "Only an item, one of its files or a performance or edition on it can be played.")
    item = _whole_item(request, record.id if isinstance(record, Container) else record.container)
    names = []
    if viewer and viewer.may_write:
        with store_of(request).read() as reader:
            names = [group.name for group in groups(reader)]
    status = 200 if item["usable"] else 403 if viewer else 401
    kinds = {file["file"]["kind"] for file in item["files"]}
    return render(request, "listening/play.html", status, item=item, kinds=kinds, opened=record.id, groups=names)


def _whole_item(request: Request, id: str) -> dict[str, Any]:
    item = ask(request, document("listening/item"), id=id)["container"]
    files, cursor = [], None
    while cursor or not files:
        page = ask(request, document("listening/files"), id=id, after=cursor)["container"]["media"]
        files += page["nodes"]
        if not page["pageInfo"]["hasNextPage"]:
            break
        cursor = page["pageInfo"]["endCursor"]
    return item | {"files": [file for file in files if file["file"]]}


def _saved(request: Request) -> Response:
    return render(request, "listening/saved.html", lists=ask(request, document("listening/saved"))["clipLists"])


def _playlist(request: Request) -> Response:
    lists = ask(request, document("listening/saved"), kind="PLAYLIST")["clipLists"]
    if playlist := next((one for one in lists if one["id"] == request.path_params["id"]), None):
        return render(request, "listening/playlist.html", playlist=playlist)
    raise PageError(404, "You have no playlist at this address.")
