"""What tells apart the works of one list that would read alike."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from textwrap import shorten
from typing import Any

from ..music.text import words

Work = Mapping[str, Any]  # with the fragments Brief and Marks

_LONGEST = 70


def told_apart(works: Iterable[Work]) -> dict[str, list[str]]:
    """For each work's id, the facts to add to its row: as few as will do, the most musical first."""
    listed = {work["id"]: work for work in works}
    added: dict[str, list[str]] = {id: [] for id in listed}
    for fact in _FACTS:
        rows: defaultdict[tuple[str, ...], list[str]] = defaultdict(list)
        for id, work in listed.items():
            rows[words(" ".join([_as_listed(work), *added[id]]))].append(id)
        for ids in rows.values():
            said = {id: fact(listed[id]) for id in ids}
            for id in ids if len(set(map(words, said.values()))) > 1 else ():
                added[id] += filter(None, [said[id]])
    return added


def _as_listed(work: Work) -> str:
    names = (credit["contributor"]["name"] for credit in work["creators"])
    forces = work["instrumentation"] if any(one not in work["title"] for one in work["instrumentation"]) else ()
    key = work["key"] if work["key"] and work["key"] not in work["title"] else ""
    return " ".join([work["uniformTitle"], *names, *forces, key])


def _numbers(work: Work) -> str:
    return ", ".join(f"{one['scheme']} {one['value']}" for one in work["numbers"] if one["value"] not in work["title"])


def _opening(work: Work) -> str:
    text = next(filter(None, (one["text"] or one["caption"] for one in work["incipits"])), "")
    return text and f"“{_short(text)}”"


def _item(work: Work) -> str:
    item = _container(work)
    return f"in {_short(item['title'])}" if item and words(item["title"]) != words(work["title"]) else ""


def _shelfmark(work: Work) -> str:
    copy = next((one for one in _container(work).get("copies", ()) if one["shelfmark"]), None)
    return " ".join(filter(None, [copy["siglum"] or copy["institution"], copy["shelfmark"]])) if copy else ""


def _record(work: Work) -> str:
    number = _container(work).get("controlNumber")
    return f"record {number}" if number else ""


def _container(work: Work) -> Mapping[str, Any]:
    return next((one["container"] for one in work["firstHeld"]["nodes"]), {})


def _short(text: str) -> str:
    return shorten(text, _LONGEST, placeholder="…")


_FACTS: tuple[Callable[[Work], str], ...] = (_numbers, _opening, _item, _shelfmark, _record, lambda work: work["id"])
