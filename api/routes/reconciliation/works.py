"""Scoring works against a query. The score ranks them, and is not a probability."""

from rapidfuzz import fuzz

from ....loaders.map.vocabulary import filing_words
from ....music.keys import parse_key
from ....music.numbers import WorkNumber
from ....music.text import fold, words
from ....music.titles import Segment, read_segment
from ....music.titles.words import media_in
from ....names.comparing import compare_names
from ....names.personal import read_personal
from ....schema.entities import Contributor, Work
from .contributors import Scored
from .entities import Entities
from .protocol import Feature, Named, Query

# What each finding multiplies the likeness of the titles by.
_FACTORS = {"creator": 0.4, "number": 0.4, "key": 0.6, "medium": 0.6, "parent": 0.7}
_UNCONFIRMED = 0.9  # for a title such as Sonata, which even a creator does not make one work, or an unknown creator
_NUMBERED = 0.96  # the least likeness of titles that share an opus or catalogue number


def score_work(query: Query, work: Work, entities: Entities) -> Scored:
    creators, whole = entities.creators(work), entities.whole(work)
    asked = read_segment(" ".join([query.query, *(one.name for one in query.values("number"))]))
    titles = [read_segment(title) for title in (work.title, *work.variant_titles)]
    numbers = [*work.numbers, *(number for title in titles for number in title.numbers)]
    key = next((parse_key(one.name) for one in query.values("key")), asked.key)
    names = {word for one in creators for word in words(one.name)}
    findings = {
        "creator": _any_creator(query.values("creator"), creators),
        "number": _same_numbers(asked, numbers),
        "key": work.key.startswith(key) if key and work.key else None,
        "medium": _same_medium(asked, titles[0], work),
        "parent": _is_whole(query.values("parent"), whole),
    }
    is_same = fold(query.query) in map(fold, (work.title, *work.variant_titles))
    likeness = 1.0 if is_same else max(_likeness(asked, title, whole, names) for title in titles)
    is_numbered = bool(findings["number"]) and any(number.names_a_work for number in asked.numbers)
    has_creator = bool(findings["creator"] or names.intersection(asked.words))
    score = max(likeness, _NUMBERED) if is_numbered and has_creator else likeness
    for name, agrees in findings.items():
        score *= _FACTORS[name] if agrees is False else 1
    is_vague = not titles[0].is_distinctive and not (findings["number"] and has_creator)
    if is_vague or (query.values("creator") and not creators):
        score *= _UNCONFIRMED
    features = [Feature(name, agrees) for name, agrees in findings.items() if agrees is not None]
    return score, [Feature("title", round(likeness, 2)), *features]


def _likeness(asked: Segment, title: Segment, whole: Work | None, names: set[str]) -> float:
    """A query may also name the creator or the whole: `Schubert Winterreise Der Lindenbaum`."""
    context = (names | set(words(whole.title) if whole else ())) - set(title.words)
    own = " ".join(word for word in asked.words if word not in context)
    if asked.forms and asked.forms == title.forms and not title.is_distinctive and not read_segment(own).is_distinctive:
        return 1.0  # Symphony and Sinfonien
    forms = (filing_words(" ".join(form)) for form in (title.words, *map(words, title.nicknames)) if form)
    return max((fuzz.token_sort_ratio(filing_words(own), form) for form in forms), default=0) / 100


def _any_creator(asked: list[Named], creators: list[Contributor]) -> bool | None:
    if not (asked and creators):
        return None
    return any(one.id == creator.id or _may_name(one.name, creator) for one in asked for creator in creators)


def _may_name(text: str, creator: Contributor) -> bool:
    forms = (read_personal(form, creator.dates or "") for form in (creator.name, *creator.variant_names))
    return any(compare_names(read_personal(text), form).is_possible for form in forms)


def _same_numbers(asked: Segment, numbers: list[WorkNumber]) -> bool | None:
    """Only a scheme that both use can agree or differ."""
    theirs = {(fold(number.scheme), fold(number.value)) for number in numbers}
    ours = {(fold(number.scheme), fold(number.value)) for number in asked.numbers}
    comparable = {(scheme, value) for scheme, value in ours if scheme in dict(theirs)}
    return comparable <= theirs if comparable else None


def _same_medium(asked: Segment, title: Segment, work: Work) -> bool | None:
    theirs = {*title.forces, *media_in(words(" ".join(work.instrumentation)))}
    return theirs.issuperset(asked.forces) if asked.forces and theirs else None


def _is_whole(asked: list[Named], whole: Work | None) -> bool | None:
    if not asked:
        return None
    return whole is not None and any(one.id == whole.id or fold(one.name) == fold(whole.title) for one in asked)
