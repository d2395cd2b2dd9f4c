"""The routes that deliver files."""

from starlette.routing import BaseRoute, Route

from ...graph.store import Store
from .delivery import Delivery
from .iiif import Iiif


def routes(store: Store) -> list[BaseRoute]:
    delivery, iiif = Delivery(store), Iiif(store)
    return [
        Route("/files/{lease}/{name}", delivery.file),
        Route("/waveforms/{lease}", delivery.waveform),
        Route("/iiif/image/{identifier}", iiif.service),
        Route("/iiif/image/{identifier}/info.json", iiif.information),
        Route("/iiif/image/{identifier}/{region}/{size}/{turn}/{name}", iiif.image),
        Route("/iiif/{id}/manifest.json", iiif.manifest),
    ]
