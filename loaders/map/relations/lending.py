"""What a reference lends to a work that it knows: its whole, its place there, its date and its sources."""

from ....music.frozen import replace
from ....music.repertoire import Piece, Source
from ....music.text import fold, words
from ....music.titles.words import media_in
from ....music.vocabulary import ALL_FORMS, ALL_MEDIA
from ....music.years import read_years
from ....schema.claims import Basis
from ....schema.values import DerivativeKind
from ..description import Arrangement, Level, Mention, Prose
from .knowledge import Knowledge, Known
from .mentions import known_mention
from .prose import inferred
from .sources import kind_in, with_antecedent

_KINDS = {kind.value: kind for kind in DerivativeKind}
_WITH_ORCHESTRA = ALL_FORMS.having("large") - {"mass", "song cycle"} | {"singspiel", "symphony", "symphonic poem"}
_KEYBOARD, _VOICE, _ORCHESTRA = "keyboard", "voice", "orchestra"
_FEW = 4  # kinds of instrument; more may be an orchestra that is spelled out


def with_lent(mention: Mention, knowledge: Knowledge) -> Mention:
    """A record outranks a reference, so only what it leaves unsaid is lent."""
    found = identified(mention, knowledge)
    if mention.whole:
        mention = replace(mention, whole=with_lent(mention.whole, knowledge))
    if not any(found):
        return mention
    heading = mention.heading
    levels = tuple(_with_date_and_place(level, known) for level, known in zip(heading.levels, found, strict=True))
    mention = replace(mention, heading=replace(heading, levels=levels))
    first = None if mention.whole or heading.collective else found[0]
    if first and len(first.line) > 1 and _is_of_one_kind(heading.levels[0].title, first.piece):
        whole = known_mention(first.line[:-1], heading.creator, _basis(mention, heading.levels[0], first))
        mention = replace(mention, whole=with_lent(replace(whole, roles=mention.roles), knowledge))
    return mention


def _is_of_one_kind(title: str, piece: Piece) -> bool:
    """A fantasia on a famous number may go by its name, and is no part of the opera."""
    kind = kind_in(title)
    return kind is None or kind == kind_in(f"{piece.title} {piece.form}")


def identified(mention: Mention, knowledge: Knowledge) -> tuple[Known | None, ...]:
    """For each level of its heading, which is read under the wholes that the mention has."""
    heading, outer = mention.heading, mention.whole
    *wholes, own = heading.levels
    if mention.facts.numbers or mention.facts.key:
        numbers, key = own.facts.numbers or mention.facts.numbers, own.facts.key or mention.facts.key
        own = replace(own, facts=replace(own.facts, numbers=numbers, key=key))
    above = outer.heading.levels if outer and outer.heading.creator == heading.creator else ()
    return knowledge.identify(heading.creator, (*above, *wholes, own))[len(above) :]


def with_known_sources(mention: Mention, known: Known, knowledge: Knowledge) -> Mention:
    basis = _basis(mention, mention.heading.levels[-1], known)
    for source in known.piece.sources:
        mention = _with_source(mention, source, basis, knowledge)
    return mention


def arrangement_by_forces(mention: Mention, prose: Prose, known: Known) -> Arrangement | None:
    """A symphony on a piano roll, or a nocturne for string quartet."""
    held, own = _families(prose.forces), _own_forces(known.line)
    if not held or not own or _ORCHESTRA in held or len(held) > _FEW or prose.forces_basis is None:
        return None
    lacks_its_orchestra = _ORCHESTRA in own and (_KEYBOARD in held or len(held) == 1) and "string" not in held
    if lacks_its_orchestra or own.isdisjoint(held) or (_VOICE in own and held == {_KEYBOARD}):
        return Arrangement(forces=prose.forces, basis=replace(prose.forces_basis, reference=known.reference))
    return None


def _own_forces(line: tuple[Piece, ...]) -> frozenset[str]:
    piece = next((one for one in reversed(line) if one.forces or one.form in _WITH_ORCHESTRA), None)
    if piece is None:
        return frozenset()
    return _families(piece.forces) if piece.forces else frozenset({_ORCHESTRA})


def _families(forces: tuple[str, ...]) -> frozenset[str]:
    """Empty if any of them is not understood."""
    named = [media_in(words(text)) for text in forces]
    lines = [ALL_MEDIA.lineage(name) for names in named for name in names]
    found = {
        _ORCHESTRA if line[-1] == "ensemble" else _KEYBOARD if line[0] == "continuo" else line[-1] for line in lines
    }
    return frozenset(found - {"hand"}) if all(named) else frozenset()


def _with_date_and_place(level: Level, known: Known | None) -> Level:
    if known is None:
        return level
    if not level.facts.composed and known.piece.year and (years := read_years(known.piece.year)):
        level = replace(level, facts=replace(level.facts, composed=years), dated_by=known.reference)
    return replace(level, known_place=known.place) if len(known.line) > 1 else level


def _with_source(mention: Mention, source: Source, basis: Basis, knowledge: Knowledge) -> Mention:
    composer = knowledge.heading(source.composer)
    if composer is None:
        return mention
    known = knowledge.titled(composer, source.title) if source.title else None
    if known is None:
        is_own = mention.heading.creator and fold(mention.heading.creator.name) == fold(composer.name)
        return mention if is_own else with_antecedent(mention, composer)
    kind = _KINDS.get(source.kind) or kind_in(source.kind)
    linked = with_lent(replace(known_mention(known.line, composer, basis), link=kind), knowledge)
    return replace(mention, sources=(*mention.sources, linked))


def _basis(mention: Mention, level: Level, known: Known) -> Basis:
    return inferred(mention.field, level.title, known.reference)
