"""Facets, and the filter that their values go into."""

from collections.abc import Callable, Mapping
from dataclasses import fields

import strawberry

from ....schema import entities
from ....schema.values import Format
from ....search.query import facets
from ..context import Context

DEFAULT_VALUES = 10


@strawberry.input(description="Narrows a list of works. Every value must hold.")
class SearchFilter:
    creators: list[strawberry.ID] | None = strawberry.field(default=None, description="Ids of contributors.")
    formats: list[Format] | None = strawberry.field(default=None, description="Formats in which the work is held.")
    keys: list[str] | None = strawberry.field(default=None, description="In any spelling: `C minor`, `c-Moll`.")
    instrumentation: list[str] | None = strawberry.field(default=None, description="In any language: `cello`, `Orgel`.")
    genres: list[str] | None = strawberry.field(default=None, description="In any language: `Sonatas`, `Konzert`.")
    decades: list[int] | None = strawberry.field(default=None, description="First years: 1960 for the 1960s.")

    def as_filter(self) -> facets.Filter:
        return facets.Filter(**{one.name: tuple(getattr(self, one.name) or ()) for one in fields(SearchFilter)})


@strawberry.type(description="A value that some works share.")
class FacetValue:
    value: str = strawberry.field(description="What to pass in a filter or an argument.")
    label: str = strawberry.field(description="For people to read.")
    count: int = strawberry.field(description="How many works there are after choosing it.")


@strawberry.type(description="What the hits have in common. Each list has the commonest values first.")
class Facets:
    creators: list[FacetValue] = strawberry.field(description="Each value is a contributor's id.")
    formats: list[FacetValue] = strawberry.field(description="Of the work's holdings, and of complete wholes.")
    keys: list[FacetValue] = strawberry.field(description="Such as `C minor`.")
    instrumentation: list[FacetValue] = strawberry.field(description="Voices, instruments, their families, ensembles.")
    genres: list[FacetValue] = strawberry.field(description="Forms and genres. A broader one counts the narrower.")
    decades: list[FacetValue] = strawberry.field(description="When the containers that hold the work were made.")


def facet_values(tally: Mapping[str, int], label: Callable[[str], str] = str) -> list[FacetValue]:
    return [FacetValue(value=value, label=label(value), count=count) for value, count in tally.items()]


def facets_view(context: Context, found: facets.Facets) -> Facets:
    context.budget.spend(sum(map(len, found)))
    people = context.reader.get(entities.Contributor, found.creator)
    headings = {id: ", ".join(filter(None, [one.name, one.dates])) for id, one in people.items()}
    return Facets(
        creators=facet_values({id: n for id, n in found.creator.items() if id in people}, headings.__getitem__),
        formats=facet_values({Format(value).name: count for value, count in found.format.items()}, str.capitalize),
        keys=facet_values(found.key),
        instrumentation=facet_values(found.instrumentation),
        genres=facet_values(found.genre),
        decades=facet_values(found.decade, "{}s".format),
    )
