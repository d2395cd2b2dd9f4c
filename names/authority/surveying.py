"""What the authority index has to say about each contributor of the catalogue. Nothing is changed here."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from ...graph.queues.suggestions import suggestions_about
from ...graph.read.first_years import first_years
from ...graph.read.reader import Reader
from ...schema.entities import Contributor
from ...schema.suggestions import Decision, Suggestion, SuggestionKind
from .findings import Question
from .index import AuthorityIndex
from .linking import link_to
from .lookup import with_heading
from .matcher import Candidate, candidates_for
from .pseudonyms import principal
from .records import AuthorityRecord

_PAGE = 500


@dataclass(slots=True)
class Case:
    """A contributor that has something to gain: either its record is `known`, or there are candidates to weigh."""

    contributor: Contributor
    question: Question
    known: AuthorityRecord | None = None
    candidates: list[Candidate] = field(default_factory=list)
    suggestions: list[Suggestion] = field(default_factory=list)  # of authority records, open or decided


@dataclass(slots=True)
class Survey:
    cases: list[Case] = field(default_factory=list)
    authorised: int = 0


def survey(reader: Reader, index: AuthorityIndex) -> Survey:
    found = Survey()
    for page in _pages(reader):
        years = first_years(reader, [one.id for one in page if not (one.authority or one.authorities)])
        asked: defaultdict[str, list[Suggestion]] = defaultdict(list)
        for suggestion in suggestions_about(reader, [one.id for one in page]):
            if suggestion.kind is SuggestionKind.AUTHORITY:
                asked[suggestion.subject].append(suggestion)
        for contributor in page:
            question = Question(contributor.name, years.get(contributor.id), contributor.dates or "", contributor.kind)
            if case := _examined(index, Case(contributor, question, suggestions=asked[contributor.id])):
                found.cases.append(case)
            else:
                found.authorised += 1
    return found


def heading_of(contributor: Contributor) -> str:
    return ", ".join(filter(None, [contributor.name, contributor.dates]))


def _pages(reader: Reader) -> Iterator[list[Contributor]]:
    after = ""
    while page := reader.page(Contributor, after, _PAGE):
        yield page
        after = page[-1].id


def _examined(index: AuthorityIndex, case: Case) -> Case | None:
    """None for a contributor that is authorised, and has all that its record can give."""
    contributor = case.contributor
    refused = {one.target for one in case.suggestions if one.decision is Decision.REJECTED}
    own = _own_record(index, contributor)
    if own and (person := principal(index, own)).key not in refused and person.name:
        case.known = person
        if contributor.authority:
            return None if link_to(index, person).is_current_on(contributor) else case
        return None if contributor.authorities and person == own else case
    if contributor.authority or contributor.authorities:
        return None
    candidates = [one for one in candidates_for(index, case.question) if one.record.name]
    case.candidates = [one for one in candidates if one.record.key not in refused and not _is_another(contributor, one)]
    return case


def _own_record(index: AuthorityIndex, contributor: Contributor) -> AuthorityRecord | None:
    """The one that it is linked to, or whose URI its catalogue records give, or that established its heading."""
    if contributor.authority:
        return index.find(contributor.authority)
    cited = {principal(index, record).key: record for uri in contributor.same_as if (record := index.find(uri))}
    if len(cited) == 1:
        return cited.popitem()[1]
    return with_heading(index, heading_of(contributor), contributor.kind) if contributor.authorities else None


def _is_another(contributor: Contributor, candidate: Candidate) -> bool:
    """A contributor that already has a URI from the candidate's authority file has been told apart from it."""
    theirs = {_address(uri) for uri in candidate.record.uris}
    ours = {_address(uri) for uri in contributor.same_as}
    return ours.isdisjoint(theirs) and not {file for file, _ in ours}.isdisjoint(file for file, _ in theirs)


def _address(uri: str) -> tuple[str, str]:
    """The host and the record's number, which the Library of Congress shares between a name and its bearer."""
    parts = urlsplit(uri)
    return parts.netloc, parts.path.rstrip("/").rpartition("/")[2].removesuffix(".html")
