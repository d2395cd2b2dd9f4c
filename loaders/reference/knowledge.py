"""All that matching may draw on besides the records: the built-in repertoire, and the library's references."""

from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from ...music.works.known import KnownWorks
from ...names.comparing import Dates, Forenames, are_one_surname, compare_names
from ...names.known_people import KnownPeople, KnownPerson, built_in, known_people
from ...names.personal import PersonalName, read_romanized
from ...schema.settings import Settings
from ..match.references import known_works
from . import folder
from .composers import LibraryReference, ListedPerson

_COMPOSERS_KEPT = 400
_IN_FULL = (Forenames.SAME, Forenames.SHORTENED, Forenames.FULLER, Forenames.VARIANT)


class Knowledge:
    def __init__(self, references: list[LibraryReference], uses_repertoire: bool) -> None:
        self._references = references
        self._uses_repertoire = uses_repertoire
        first = [built_in()] if uses_repertoire else []
        self.people = known_people() if first and not references else KnownPeople(*first, *references)
        self._names = lru_cache(maxsize=5_000)(self._unlisted)
        self._composers = lru_cache(maxsize=_COMPOSERS_KEPT)(self._described)

    def works(self, name: str, dates: str | None) -> KnownWorks:
        found = self._names(name, dates)
        if isinstance(found, KnownWorks):
            return found
        composer = self.people.named(name, dates) or found[0].composer  # so that all spellings share one description
        return self._composers(composer.heading, composer.years, found)

    def _unlisted(self, name: str, dates: str | None) -> KnownWorks | tuple[ListedPerson, ...]:
        """Most names are in no list of works, and must not push out the few that are costly to describe."""
        own = self._listed(read_romanized(name, dates or "")) if self._references else ()
        return own or known_works(name, dates, self._uses_repertoire)

    def _described(self, name: str, dates: str | None, own: tuple[ListedPerson, ...]) -> KnownWorks:
        return known_works(name, dates, self._uses_repertoire, [(one.reference, one.read_works()) for one in own])

    def _listed(self, name: PersonalName) -> tuple[ListedPerson, ...]:
        """The composer in each of the library's references that has works of that person."""
        person = self.people.identify(name)
        forms = tuple(dict.fromkeys([name, *(person.forms if person else ())]))
        return tuple(filter(None, (self._composer(reference, forms, person) for reference in self._references)))

    def _composer(
        self, reference: LibraryReference, forms: tuple[PersonalName, ...], person: KnownPerson | None
    ) -> ListedPerson | None:
        """Of several who fit, the one whose years agree, else the one whose name does in full."""
        ranks: dict[ListedPerson, tuple[bool, bool]] = {}
        for form in forms:
            for listed in (one for one in reference.bearers(form) if one.count):
                for theirs in (one for one in listed.forms if are_one_surname(form, one)):
                    agreement = compare_names(form, theirs)
                    is_named = agreement.forenames in _IN_FULL or listed is person or self._means(theirs, person)
                    if agreement.is_possible and (is_named or form == theirs):
                        rank = agreement.dates in (Dates.SAME, Dates.ONE_YEAR), agreement.forenames is Forenames.SAME
                        ranks[listed] = max(rank, ranks.get(listed, rank))
        best = [listed for listed, rank in ranks.items() if rank == max(ranks.values())]
        return best[0] if len(best) == 1 else None

    def _means(self, short: PersonalName, person: KnownPerson | None) -> bool:
        """A list may say only `Chopin`, or `Bach, J. S.`."""
        return person is not None and person in (self.people.identify(short), self.people.best_known(short))


def knowledge_in(settings: Settings) -> Knowledge:
    """As it is now. A server sees a reference as soon as another process has loaded it."""
    stamps = []
    for path in folder.paths_in(settings.data):
        with suppress(FileNotFoundError):
            status = path.stat()
            stamps.append((status.st_ino, status.st_mtime_ns, status.st_size))
    return _knowledge(settings.data, tuple(stamps), settings.repertoire)


@lru_cache(maxsize=2)
def _knowledge(data: Path, stamps: object, uses_repertoire: bool) -> Knowledge:
    """Of two references that know a person, the earlier speaks, so lists of works come before files of names."""
    databases = sorted(folder.references_in(data), key=lambda one: -one.summary.works)
    return Knowledge(list(map(LibraryReference, databases)), uses_repertoire)
