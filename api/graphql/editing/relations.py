"""Editing a work's structure, and the relations besides parts and derivatives."""

from collections.abc import Sequence
from typing import Annotated

import strawberry

from ....graph.edit import linking
from ....graph.edit import sections as work_sections
from ..fields import extends
from ..inputs import SectionInput
from ..mutations import Derivative, Kind, Mutation, Source
from ..payloads import WorkPayload, write_work
from ..queries import Info
from .arguments import OptionalVersion

WorkId = Annotated[strawberry.ID, strawberry.argument(description="The work.")]
OtherVersion = Annotated[strawberry.ID, strawberry.argument(description="Its version. It reads alike from both ends.")]
Analysis = Annotated[strawberry.ID, strawberry.argument(description="The work that analyses.")]
Subject = Annotated[strawberry.ID, strawberry.argument(description="The work that is analysed.")]


def _outlines(lines: Sequence[SectionInput] | None) -> list[work_sections.Outline]:
    return [work_sections.Outline(line.id, line.label, _outlines(line.sections)) for line in lines or ()]


@extends(Mutation)
class _Relations:
    @strawberry.mutation(description="Sets the kind of a derivative link, or with null clears it.")
    def set_derivative_kind(self, info: Info, source: Source, derivative: Derivative, kind: Kind = None) -> WorkPayload:
        return write_work(
            info,
            "Set the kind of a derivative",
            lambda unit: linking.set_derivative_kind(unit, source, derivative, kind),
        )

    @strawberry.mutation(description="Makes two works versions of each other.")
    def link_version(self, info: Info, work: WorkId, version: OtherVersion) -> WorkPayload:
        return write_work(info, "Link two versions", lambda unit: linking.link_version(unit, work, version))

    @strawberry.mutation(description="Says that two works are no versions of each other, whatever later loads say.")
    def unlink_version(self, info: Info, work: WorkId, version: OtherVersion) -> WorkPayload:
        return write_work(info, "Unlink two versions", lambda unit: linking.unlink_version(unit, work, version))

    @strawberry.mutation(description="Says that one work analyses another. The payload's work is the analysis.")
    def link_analysis(self, info: Info, analysis: Analysis, subject: Subject) -> WorkPayload:
        return write_work(info, "Link an analysis", lambda unit: linking.link_analysis(unit, analysis, subject))

    @strawberry.mutation(description="No later load brings the link back. The payload's work is the analysis.")
    def unlink_analysis(self, info: Info, analysis: Analysis, subject: Subject) -> WorkPayload:
        return write_work(info, "Unlink an analysis", lambda unit: linking.unlink_analysis(unit, analysis, subject))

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
        return write_work(info, "Order parts", lambda unit: work_sections.order_parts(unit, work, version, parts))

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
    ) -> WorkPayload:
        return write_work(
            info,
            "Turn a section into a work",
            lambda unit: work_sections.turn_section_into_work(unit, work, section, version),
        )
