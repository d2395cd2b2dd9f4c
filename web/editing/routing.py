"""The addresses of the editors' pages."""

from functools import partial

from starlette.routing import BaseRoute, Route

from ...schema.access import Role
from ..forms import guarded
from . import history, links, merging, nodes


def routes() -> list[BaseRoute]:
    editors = partial(guarded, role=Role.EDITOR)
    return [
        Route("/history/{id}", history.history_page),
        editors("/edit", page=history.start_page, submit=history.unload),
        editors("/undo", submit=history.undo),
        editors("/review", page=merging.review_page, submit=merging.decide),
        editors("/new/{kind}", page=nodes.new_page, submit=nodes.create),
        editors("/edit/{id}", page=nodes.edit_page, submit=nodes.update),
        editors("/edit/{id}/delete", submit=nodes.delete),
        editors("/edit/{id}/links", page=links.links_page, submit=links.link),
        editors("/edit/{id}/structure", page=links.structure_page, submit=links.set_structure),
        editors("/edit/{id}/merge", page=merging.merge_page, submit=merging.merge),
        editors("/edit/{id}/split", page=merging.split_page, submit=merging.split),
    ]
