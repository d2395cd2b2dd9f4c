"""Editing a work's structure, and the relations besides parts and derivatives."""

from collections.abc import Callable, Sequence
from typing import Annotated

import strawberry

from ....graph.edit import linking
from ....graph.edit import sections as work_sections
from ....schema.links import PLAIN_LINKS, PlainLink
from ..fields import add_field, extends
from ..inputs import SectionInput
from ..mutations import Derivative, Kind, Mutation, Source
from ..payloads import WorkPayload, write_work
from ..queries import Info
from ..types.section_ids import stored_id
from ..writing import Seen
from .arguments import OptionalVersion

WorkId = Annotated[strawberry.ID, strawberry.argument(description="The work.")]


def _outlines(lines: Sequence[SectionInput] | None) -> list[work_sections.Outline]:
    return [
        work_sections.Outline(line.id and stored_id(line.id), line.label, _outlines(line.sections))
        for line in lines or ()
    ]


@extends(Mutation)
class _Relations:
    @strawberry.mutation(description="Sets the kind of a derivative link, or with null clears it.")
    def set_derivative_kind(
        self, info: Info, source: Source, derivative: Derivative, kind: Kind = None, seen: Seen = None
    ) -> WorkPayload:
        return write_work(
            info,
            "Set the kind of a derivative",
            lambda unit: linking.set_derivative_kind(unit, source, derivative, kind),
            seen,
        )

    @strawberry.mutation(
        description="Adds, renames, nests, orders and deletes a work's sections, and places its parts among them. "
        "A section that is left out is deleted, or IN_USE if it is bound to a file. A part that is left out goes last."
    )
    def set_structure(
        self,
        info: Info,
        work: WorkId,
        sections: Annotated[list[SectionInput], strawberry.argument(description="The whole structure, in order.")],
        version: OptionalVersion = None,
    ) -> WorkPayload:
        return write_work(
            info, "Edit a structure", lambda unit: work_sections.set_structure(unit, work, version, _outlines(sections))
        )

    @strawberry.mutation(description="Puts all the parts of a work in order. The payload's work is the whole.")
    def order_parts(
        self,
        info: Info,
        work: WorkId,
        parts: Annotated[list[strawberry.ID], strawberry.argument(description="Each of its parts, once.")],
        version: OptionalVersion = None,
    ) -> WorkPayload:
        return write_work(
            info,
            "Order parts",
            lambda unit: work_sections.order_parts(unit, work, version, list(map(stored_id, parts))),
        )

    @strawberry.mutation(
        description="Makes a section a part, in the same place, and so too any sections around it. "
        "The spans that were bound to it become instantiations of it. The payload's work is the new part."
    )
    def turn_section_into_work(
        self,
        info: Info,
        work: WorkId,
        section: Annotated[strawberry.ID, strawberry.argument(description="One of its sections, at any depth.")],
        version: OptionalVersion = None,
        sections: Annotated[
            list[SectionInput] | None,
            strawberry.argument(description="The structure to set first, in the same change, as by `setStructure`."),
        ] = None,
    ) -> WorkPayload:
        outlines = None if sections is None else _outlines(sections)
        return write_work(
            info,
            "Turn a section into a work",
            lambda unit: work_sections.turn_section_into_work(unit, work, section, version, outlines),
        )


def _add_mutation(link: PlainLink, verb: str, description: str, edit: Callable[..., str]) -> None:
    one, other = (strawberry.argument(name=name, description=text) for name, text in link.arguments.items())

    def mutate(
        info: Info, start: Annotated[strawberry.ID, one], end: Annotated[strawberry.ID, other], seen: Seen = None
    ) -> WorkPayload:
        return write_work(info, f"{verb.title()} {link.subject}", lambda unit: edit(unit, link, start, end), seen)

    add_field(Mutation, verb + link.noun, description, mutate)


for _link in PLAIN_LINKS:
    _add_mutation(_link, "link", _link.descriptions[0], linking.link_works)
    _add_mutation(_link, "unlink", _link.descriptions[1], linking.unlink_works)
