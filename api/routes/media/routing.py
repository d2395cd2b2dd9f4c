"""The routes that deliver files."""

from functools import partial

from starlette.routing import BaseRoute, Route

from ....graph.store import Store
from .delivery import Delivery
from .iiif import Iiif
from .mets import mets_response
from .scores import Scores
from .uploads import Uploads


def routes(store: Store) -> list[BaseRoute]:
    delivery, iiif, scores = Delivery(store), Iiif(store), Scores(store)
    return [
        Route("/files/{lease}/{name}", delivery.file),
        Route("/waveforms/{lease}", delivery.waveform),
        Route("/scores/{lease}/{piece:int}/pages.json", scores.pages),
        Route("/scores/{lease}/{piece:int}/notes.json", scores.notes),
        Route("/scores/{lease}/{piece:int}/score.mid", scores.midi),
        Route("/iiif/image/{identifier}", iiif.service),
        Route("/iiif/image/{identifier}/info.json", iiif.information),
        Route("/iiif/image/{identifier}/{region}/{size}/{turn}/{name}", iiif.image),
        Route("/iiif/{id}/manifest.json", iiif.manifest),
        Route("/mets/{id}.xml", partial(mets_response, store)),
        Route("/uploads/{id}/{name}", Uploads(store).respond, methods=["POST", "PUT"]),
    ]
