"""The routes of the reconciliation service."""

from starlette.routing import BaseRoute

from ...graph.store import Store


def routes(store: Store) -> list[BaseRoute]:
    return []
