"""Verovio, which reads every encoding into MEI and draws it."""

from functools import cache
from typing import Any

import verovio
from lxml import etree

from ..formats import BadFile

_LOADING = {"breaks": "none", "mdivAll": True, "header": "none", "footer": "none"}
_DRAWING = {"svgViewBox": True, "svgFormatRaw": True, "svgRemoveXlink": True, "adjustPageHeight": True}
_MARGINS = {"pageMarginLeft": 40, "pageMarginRight": 20}
# MEI may carry drawings and links of its own, which Verovio would copy into the page.
_FOREIGN = ("{*}svg", "{*}graphic", "{*}facsimile")


def loaded(syntax: str, text: str, **options: Any) -> Any:
    """Ids are drawn from one seed, so a piece gets the same ones whenever it is loaded."""
    toolkit = _toolkit()
    toolkit.resetOptions()
    toolkit.setOptions(_LOADING | {"inputFrom": syntax} | options)
    toolkit.resetXmlIdSeed(1)
    if not toolkit.loadData(text):
        raise BadFile("its music cannot be read")
    return toolkit


def pages(mei: str, width: int) -> list[str]:
    toolkit = _for_drawing(mei, breaks="auto", pageWidth=width, pageHeight=round(width * 2**0.5))
    return [toolkit.renderToSVG(page) for page in range(1, toolkit.getPageCount() + 1)]


def line(mei: str, first: str, last: str) -> str:
    toolkit = _for_drawing(mei, adjustPageWidth=True)
    toolkit.select({"start": first, "end": last})
    toolkit.redoLayout()
    return toolkit.renderToSVG(1)


def incipit(plaine_easie: str) -> Any:
    return loaded("pae", plaine_easie, adjustPageWidth=True, **_DRAWING, **_MARGINS)


def _for_drawing(mei: str, **options: Any) -> Any:
    root = etree.fromstring(mei.encode(), etree.XMLParser(resolve_entities=False, huge_tree=True))
    etree.strip_elements(root, *_FOREIGN, with_tail=False)
    for element in root.iter(etree.Element):
        for name in [name for name in element.attrib if str(name).endswith(("href", "}show", "}actuate"))]:
            del element.attrib[name]
    text = etree.tostring(root, encoding="unicode")
    return loaded("mei", text, svgAdditionalAttribute=["measure@n"], **_DRAWING, **_MARGINS, **options)


@cache
def _toolkit() -> Any:
    verovio.enableLog(verovio.LOG_OFF)
    return verovio.toolkit()
