"""Finding nodes by what the world outside calls them."""

from typing import Annotated

import strawberry

from ...loaders.map.marc.identifiers import cited_uri
from ...schema import entities
from ...search.query.lookup import MOST_IDENTIFIED
from .fields import extends
from .queries import Info, Query, resolved_views
from .search.lists import lookup_for
from .types.node import Node

_DESCRIPTION = (
    "An authority URI, with http or https; its number alone, or as MARC cites it: `(DE-588)118584596`; a MusicBrainz "
    "id; an ISWC; an item's ISMN, ISBN or publisher's number; or a `uri` of this catalogue."
)


@extends(Query)
class _Identified:
    @strawberry.field(
        description="The nodes that an outside URI or identifier names: an authority record, a MusicBrainz id, "
        f"an ISWC. In order of id, and {MOST_IDENTIFIED} at most."
    )
    def by_identifier(
        self, info: Info, identifier: Annotated[str, strawberry.argument(description=_DESCRIPTION)]
    ) -> list[Node]:
        context, text = info.context, identifier.strip()
        own = entities.id_in_uri(context.base_url, text)
        ids = [own] if own else lookup_for(context).identified((text.startswith("(") and cited_uri(text)) or text)
        return list(filter(None, resolved_views(context, ids)))
