"""The pages that list what is on reserve for a class."""

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute

from ...graph.accounts.reserves import reserves_of
from ...graph.accounts.users import groups
from ...media.outline import contents_of, outline
from ...schema.access import Actor, Group, Role
from ..api_client import store_of
from ..errors import PageError
from ..forms import guarded, redirect
from ..rendering import render
from ..urls import Urls
from ..viewer import viewer_of


def routes() -> list[BaseRoute]:
    return [guarded("/reserves", Role.READER, _classes), guarded("/reserves/{id}", Role.READER, _reserves)]


def _classes(request: Request) -> Response:
    with store_of(request).read() as reader:
        own = [group for group in groups(reader) if _may_see(viewer_of(request), group)]
    if len(own) == 1:
        return redirect(Urls(request)(f"/reserves/{own[0].id}"))
    return render(request, "listening/classes.html", groups=own)


def _reserves(request: Request) -> Response:
    viewer = viewer_of(request)
    with store_of(request).read(public=not (viewer and viewer.may_write)) as reader:
        group = next((one for one in groups(reader) if one.id == request.path_params["id"]), None)
        if group is None:
            raise PageError(404, "There is no class at this address. It may have been removed.")
        if not _may_see(viewer, group):
            raise PageError(403, f"These reserves are for “{group.name}”. Ask the library to add you to it.")
        containers = reserves_of(reader, group.name)
        held = contents_of(reader, containers).values() if containers else ()
    return render(request, "listening/reserves.html", group=group, reserves=[(one, outline(one)) for one in held])


def _may_see(viewer: Actor | None, group: Group) -> bool:
    return bool(viewer and (viewer.may_write or group.name in viewer.groups))
