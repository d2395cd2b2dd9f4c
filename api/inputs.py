"""What the mutations take."""

import strawberry

from ..schema.claims import NameClaim, Rank, WorkClaim
from ..schema.numbers import WorkNumber
from ..schema.values import Contribution


@strawberry.input(description="A new person.")
class ContributorInput:
    name: str = strawberry.field(description="Without dates: `Bach, Johann Sebastian`.")
    dates: str | None = strawberry.field(default=None, description="Such as `1685-1750`.")
    variant_names: list[str] | None = strawberry.field(default=None, description="Other forms of the name.")

    def claim(self) -> NameClaim:
        return NameClaim(
            rank=Rank.EDITOR, name=self.name, dates=self.dates, variant_names=tuple(self.variant_names or ())
        )


@strawberry.input(description="An opus, serial or thematic-catalogue number.")
class WorkNumberInput:
    scheme: str = strawberry.field(description="Such as `op.`, `no.`, `BWV` or `K.`.")
    value: str = strawberry.field(description="Such as `15`, `1001` or `331a`.")


@strawberry.input(description="A contributor in one role.")
class ContributionInput:
    contributor: strawberry.ID = strawberry.field(description="The contributor's id.")
    role: str = strawberry.field(description="A MARC relator term or code. An unknown one becomes `contributor`.")


@strawberry.input(description="A new work.")
class WorkInput:
    title: str = strawberry.field(description="Its own title, without that of any whole.")
    variant_titles: list[str] | None = strawberry.field(default=None, description="Its other titles.")
    type: str | None = strawberry.field(default=None, description="Such as `movement` or `song cycle`.")
    key: str | None = strawberry.field(default=None, description="`C minor`; `E♭ major` and `Fis-Dur` are respelled.")
    instrumentation: list[str] | None = strawberry.field(default=None, description="Voices and instruments.")
    genres: list[str] | None = strawberry.field(default=None, description="Forms and genres.")
    numbers: list[WorkNumberInput] | None = strawberry.field(default=None, description="Its numbers.")
    creators: list[ContributionInput] | None = strawberry.field(default=None, description="Those who made it.")
    sections: list[str] | None = strawberry.field(default=None, description="Labels of sections that are not works.")

    def claim(self) -> WorkClaim:
        return WorkClaim(
            rank=Rank.EDITOR,
            title=self.title,
            variant_titles=tuple(self.variant_titles or ()),
            type=self.type,
            key=self.key,
            instrumentation=tuple(self.instrumentation or ()),
            genres=tuple(self.genres or ()),
            numbers=tuple(WorkNumber(number.scheme, number.value) for number in self.numbers or ()),
            creators=tuple(Contribution(creator.contributor, creator.role) for creator in self.creators or ()),
        )
