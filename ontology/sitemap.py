"""Sitemaps. Ids are random, so those that start alike make files of even size, which keep their addresses."""

from collections.abc import Iterable, Iterator
from itertools import takewhile
from xml.sax.saxutils import escape

from ..graph.read.reader import Reader
from ..schema.entities import Entity, uri
from .rdf.namespaces import FOLDERS

FOLDERS_WITH_PAGES = ("works", "containers", "contributors")  # the other two are reached from these
_USUAL_ADDRESSES = 30_000  # well under the 50,000 that the protocol allows in a file
_LETTERS = "0123456789abcdefghjkmnpqrstvwxyz"
_PAGE = 1_000


def sitemap_index(reader: Reader, base_url: str) -> bytes:
    starts = (start for folder in FOLDERS_WITH_PAGES for start in _starts(FOLDERS[folder], reader))
    return _xml(
        "sitemapindex", (f"<sitemap><loc>{escape(base_url)}/sitemap-{one}.xml</loc></sitemap>" for one in starts)
    )


def sitemap(reader: Reader, base_url: str, start: str) -> bytes | None:
    """Of the nodes whose ids begin with `start`. None if the index names no such file."""
    kind = next((FOLDERS[name] for name in FOLDERS_WITH_PAGES if start.startswith(FOLDERS[name].PREFIX)), None)
    if kind is None or start not in _starts(kind, reader):
        return None
    nodes = takewhile(lambda entity: entity.id.startswith(start), _from(reader, kind, start))
    entry = "<url><loc>{}</loc><lastmod>{}</lastmod></url>"
    return _xml("urlset", (entry.format(escape(uri(base_url, one.id)), escape(one.changed)) for one in nodes))


def _starts(kind: type[Entity], reader: Reader) -> list[str]:
    count = reader.count(kind)
    starts = [kind.PREFIX] if count else []
    while count > _USUAL_ADDRESSES * len(starts):
        starts = [start + letter for start in starts for letter in _LETTERS]
    return starts


def _from(reader: Reader, kind: type[Entity], after: str) -> Iterator[Entity]:
    while page := reader.page(kind, after, _PAGE):
        yield from page
        after = page[-1].id


def _xml(root: str, entries: Iterable[str]) -> bytes:
    head = f'<?xml version="1.0" encoding="UTF-8"?>\n<{root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">'
    return "\n".join([head, *entries, f"</{root}>\n"]).encode()
