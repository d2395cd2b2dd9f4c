"""The routes of linked data."""

from starlette.middleware import Middleware
from starlette.routing import BaseRoute

from ...graph.store import Store


def routes(store: Store) -> list[BaseRoute]:
    return []


def middleware(store: Store) -> list[Middleware]:
    return []
