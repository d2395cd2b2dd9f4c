"""The routes that deliver files."""

from starlette.routing import BaseRoute, Route

from ...graph.store import Store
from .delivery import Delivery


def routes(store: Store) -> list[BaseRoute]:
    delivery = Delivery(store)
    return [
        Route("/files/{lease}/{name}", delivery.file),
        Route("/waveforms/{lease}", delivery.waveform),
    ]
