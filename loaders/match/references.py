"""What references know of a creator's works."""

from collections.abc import Sequence

from ...music.works.description import Composer
from ...music.works.known import BUILT_IN, KnownWorks, Listed, built_in_works
from ...names.known_people import known_people
from ...names.personal import read_personal

_LIFE = 60  # years


def known_works(name: str, dates: str | None, use_repertoire: bool = True, own: Sequence[Listed] = ()) -> KnownWorks:
    """Empty for a composer whom no reference knows. `own` is what the library's references list."""
    if use_repertoire and (composer := known_people().named(name, dates)) and composer.works:
        built_in = built_in_works(composer.heading, composer.years)
        return KnownWorks(built_in.composer, [(BUILT_IN, composer.works), *own]) if own else built_in
    person = read_personal(name, dates or "")
    life = person.life
    born = life.born or (life.died and life.died - _LIFE) or (life.active and life.active[0] - _LIFE // 2)
    return KnownWorks(Composer(surname=frozenset(person.surname), born=born), own)
