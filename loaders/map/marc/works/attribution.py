"""A transcribed piece as a mention of a work: whose it is, who arranged it and who performs it."""

import re
from dataclasses import dataclass

from .....music.frozen import replace
from .....music.text import unique
from .....names.headings import Name
from .....schema import roles
from .....schema.claims import Rank
from .....schema.values import AgentKind
from ...description import Arrangement, Credit, Facts, Heading, Mention, Prose
from ...relations.prose import inferred, read_prose
from ...transcribed import facts_in, transcribed_heading, transcribed_level
from ..credits.noted_names import Stated
from ..credits.roles import Credits
from .pieces import Piece, last_bracket

_NO_ONE = re.compile(r"\W*(anon|trad)", re.IGNORECASE)
_NOT_COMPOSING = frozenset({*roles.EDITING, "scribe", "compiler", "translator"})
_GUEST = re.compile(r"(?:\w+ ){0,2}(?:with|feat\w*)\b")
_WITHOUT_FORM = re.compile(
    r"(?:nos?|nr|op|k|bwv)\b\.? ?\d|(?:in )?[A-G](?:[ -](?:flat|sharp)|[♭♯])? \[?(?:maj|min)", re.I
)


def have_names_in_brackets(pieces: list[Piece], credits: Credits) -> bool:
    """`Blessed be thou (Kent)`, in a list where most titles end so and the record traces some of the names."""
    remarks = [remark for piece in pieces if (remark := last_bracket(piece.title)[1])[:1].isupper()]
    if 2 * len(remarks) < len(pieces):
        return False
    return any(one.is_traced for remark in remarks for one in credits.people.named_in(remark))


def _heading(title: str, creator: Name | None, piece: Piece) -> Heading:
    own = transcribed_heading(title, creator)
    if piece.whole is None:
        return own
    whole = transcribed_heading(piece.whole.full_title, creator)
    levels = (replace(whole.levels[0], variant_titles=piece.whole.parallel), transcribed_level(title, piece.number))
    # `Three songs` is not the same set wherever it stands, even if one song is.
    return Heading(creator, levels, distinctive=whole.distinctive)


@dataclass(frozen=True, slots=True)
class Attribution:
    """What the rest of the record says about pieces that do not say it themselves."""

    credits: Credits
    composer: Name | None  # of a piece that names none
    all_by_composer: bool  # so that a name beside a title is that of the poet
    performed: bool
    names_in_brackets: bool = False
    is_compilation: bool = False  # of popular music, where the name beside a title is the artist's
    first_statement: str = ""
    form: str = ""  # `Concertos`, for a list that runs `No. 1 in D -- No. 2 in E`

    def mention(self, piece: Piece) -> Mention:
        title, remark = last_bracket(piece.title)
        in_brackets = self._in_brackets(remark)
        named = (
            [Credit(self.credits.people.traced_as(piece.creator), roles.COMPOSER)]
            if piece.creator
            else [*self._in_statement(piece), *in_brackets]
        )
        title = self._full_title(title if in_brackets else piece.title, piece)
        creator = next((one.name for one in named if one.role == roles.COMPOSER), None)
        if creator is None and not _NO_ONE.match(piece.statement):
            creator = self.composer
        arrangers = unique(one for one in named if one.role in roles.ARRANGING and one.name != creator)
        creators = (one for one in named if one.role in roles.CREATING and one.role not in roles.ARRANGING)
        said = " / ".join(filter(None, [piece.label + "; arr." * piece.arranged, piece.statement]))
        return Mention(
            field=piece.field,
            heading=_heading(title, creator, piece),
            rank=Rank.TRANSCRIBED,
            roles=self.credits.main_roles if creator and creator == self.credits.creator else (roles.COMPOSER,),
            credits=unique(one for one in creators if one.name != creator),
            facts=facts_in(piece.detail) if piece.detail else Facts(),
            variant_titles=piece.parallel,
            partial=piece.partial,
            arrangement=Arrangement(arrangers, basis=inferred(piece.field, said))
            if arrangers or piece.arranged
            else None,
            performers=unique(one for one in named if one.role in roles.PERFORMING and self.performed) or None,
            duration=piece.duration,
            tracks=piece.tracks,
            prose=self._prose(piece),
        )

    def _prose(self, piece: Piece) -> Prose:
        prose = read_prose((piece.field, piece.detail))
        return replace(prose, statement=piece.statement, is_a_track=piece.field == "505")

    def _full_title(self, title: str, piece: Piece) -> str:
        title = replace(piece, title=title).full_title if piece.field == "505" else title
        return f"{self.form}, {title}" if self.form and not piece.whole and _WITHOUT_FORM.match(title) else title

    def _in_statement(self, piece: Piece) -> list[Credit]:
        """`Puccini ; Giacosa & Illica`: bare names after the first semicolon are not the composer's."""
        statement, remark = last_bracket(piece.statement)
        if self.performed and (players := self._players_in(remark)):  # `Debussy (Drew Thompson, piano)`
            writers = self.credits.people.named_in(statement)
            return [Credit(one.name, role) for one in writers for role in one.roles or (roles.COMPOSER,)] + players
        stated = self.credits.people.named_in(statement) if statement else []
        if ";" in statement:
            first = {one.name for one in self.credits.people.named_in(statement.partition(";")[0])}
            if any(one.name == self.credits.creator and not one.roles for one in stated):  # the poet may come first
                first = {self.credits.creator, *(first if self.credits.creator in first else ())}
            stated = [one for one in stated if one.roles or one.name in first or self._is_credited(one.name)]
        if any(roles.COMPOSER in one.roles for one in stated):
            stated = [one for one in stated if one.roles or self._is_credited(one.name)]
        if _GUEST.match(statement):
            stated = [replace(one, roles=one.roles or (roles.PERFORMER,)) for one in stated]
        if piece.field == "245":  # title pages spell the main entry in many ways
            its_own = not self.composer or piece.statement != self.first_statement
            stated = [one for one in stated if one.is_traced or (its_own and not one.name.is_vague)]
        return [Credit(one.name, role) for one in stated for role in one.roles or (self._role_of(one),)]

    def _players_in(self, remark: str) -> list[Credit]:
        named = self.credits.people.named_in(remark) if "," in remark else []
        return [Credit(one.name, role) for one in named for role in one.roles if role in roles.PERFORMING]

    def _in_brackets(self, remark: str) -> list[Credit]:
        """A closing bracket is mostly part of the title. It gives credits if it begins with a name that is known."""
        stated = self.credits.people.named_in(remark) if remark[:1].isupper() else []
        known = stated and (stated[0].is_traced or (stated[0].roles and not stated[0].name.is_vague))
        if not known and not self.names_in_brackets:
            return []
        if " " in remark or not self.credits.presumed:  # a surname alone is how composers are cited
            stated = [
                replace(one, roles=(roles.PERFORMER,)) if not one.roles and self._performs(one.name) else one
                for one in stated
            ]
        return [Credit(one.name, role) for one in stated for role in one.roles or (self._role_of(one),)]

    def _role_of(self, stated: Stated) -> str:
        """A bare name beside a title is the composer's, unless the record shows otherwise."""
        name, credits = stated.name, self.credits
        if name == credits.creator:
            return roles.COMPOSER
        if known := next((one.role for one in (*credits.creators, *credits.arrangers) if one.name == name), None):
            return known
        if any(one.name == name and one.role in _NOT_COMPOSING for one in (*credits.performers, *credits.others)):
            return roles.UNKNOWN
        if self.performed and (name.kind is not AgentKind.PERSON or self._is_an_artist(name)):
            return roles.PERFORMER
        return "lyricist" if self.all_by_composer else roles.COMPOSER

    def _is_credited(self, name: Name) -> bool:
        return any(one.name == name for one in (*self.credits.creators, *self.credits.arrangers))

    def _performs(self, name: Name) -> bool:
        return self.performed and any(one.name == name for one in self.credits.performers)

    def _is_an_artist(self, name: Name) -> bool:
        """Beside the titles on a musician's own album, even a performer is named as the composer."""
        is_known = self._performs(name) and name.identity not in self.credits.presumed
        return (self.is_compilation and not self.credits.names_performers) or (is_known and not self.credits.main_entry)
