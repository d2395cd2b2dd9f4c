"""What references know of a creator's works."""

from ...music.works.description import Composer
from ...music.works.known import KnownWorks, built_in_works
from ...names.known_people import known_people
from ...names.personal import read_personal

_LIFE = 60  # years


def known_works(name: str, dates: str | None, use_repertoire: bool = True) -> KnownWorks:
    """Empty for a composer whom no reference knows."""
    if use_repertoire and (composer := known_people().named(name, dates)) and composer.works:
        return built_in_works(composer.heading, composer.years)
    person = read_personal(name, dates or "")
    life = person.life
    born = life.born or (life.died and life.died - _LIFE) or (life.active and life.active[0] - _LIFE // 2)
    return KnownWorks(Composer(surname=frozenset(person.surname), born=born))
