"""The works on a UNIMARC item: its uniform titles, each under its own composer, and its contents."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from .....music.text import fold, words
from ....read.marc_record import Field, MarcRecord
from ..marc_builder import Builder, Pairs, as_added_title
from .coded import is_arranged
from .fields import embedded, piece_of, plain
from .names import NAME_TAGS, add_name, composers_in, name_field, name_subfields
from .titles import name_and_title, title_subfields

HEADINGS = ("577", "576", "507", "506", "500", "501")  # the most precise first
NAMES_WITH_TITLES = HEADINGS[:2]
PIECES = ("423", "463", "464")


class _Work(NamedTuple):
    composer: Field | None
    title: Pairs


def pieces_of(record: MarcRecord) -> dict[str, list[Field]]:
    pieces = defaultdict(list)
    for field in record.fields:
        pieces[piece_of(field)].append(field)
    return {link: fields for link, fields in pieces.items() if link}


def is_host(field: Field, record: MarcRecord) -> bool:
    """463 links to the level of the piece: upwards from an analytic, and downwards from anything else."""
    return field.tag in ("461", "462") or (field.tag == "463" and record.leader[7].lower() == "a")


def add_works(out: Builder, record: MarcRecord) -> None:
    """One uniform title is the item's own. Several are its contents."""
    tied = {link: next(iter(composers_in(fields)), None) for link, fields in pieces_of(record).items()}
    composers = composers_in(field for field in record.fields if not piece_of(field))
    parts = [field for field in record.all(*PIECES) if not is_host(field, record)]
    headings = _headings(record)
    loose = [field for field in headings if not piece_of(field) and field.tag not in NAMES_WITH_TITLES]
    shared_out = dict(zip(loose, _composers_for(loose, composers, record), strict=True))
    for field in headings:
        name, title = name_and_title(field) if field.tag in NAMES_WITH_TITLES else (None, title_subfields(field))
        composer = name or tied.get(piece_of(field)) or shared_out.get(field, next(iter(composers), None))
        is_own = len(headings) == 1 and not piece_of(field) and not record.first("423")
        if title and is_own and name and not out.has("100", "110", "111"):
            add_name(out, "1", name, [("4", "cmp")])
        if title and is_own and (not name or _same_person(name, record.first("700", "710", "720") or name)):
            arranged = [("o", "arr.")] if is_arranged(record) and ("o", "arr.") not in title else []
            out.add("240" if out.has("100", "110", "111") else "130", "10", [*title, *arranged])
        else:
            _add_held(out, _Work(composer, title))
    for field in parts:
        _add_held(out, _linked_work(field, tied.get(piece_of(field)), composers))
    _add_contents(out, record, parts, tied)


def _headings(record: MarcRecord) -> list[Field]:
    """Records that have the newer access points often repeat them in the older fields."""
    for tag in HEADINGS:
        if (fields := record.all(tag)) and len(fields) >= len(record.all("500")):
            return fields
    return []


def _composers_for(titles: Sequence[Field], composers: Sequence[Field], record: MarcRecord) -> list[Field | None]:
    """Nothing in the format ties a title to a name. The title page may; else as many names stand in the same order."""
    if len(composers) < 2 or len(titles) < 2:
        return [next(iter(composers), None)] * len(titles)
    credited = _credited_titles(record, composers)
    found: list[Field | None] = []
    for field in titles:
        wanted = {word for word in words(field.text("airsu")) if len(word) > 2 or word.isdecimal()}
        scores = [max((len(wanted & said) for said, who in credited if who is one), default=0) for one in composers]
        best = max(scores)
        found.append(composers[scores.index(best)] if best and scores.count(best) == 1 else None)
    in_order = len(titles) == len(composers) and all(a in (None, b) for a, b in zip(found, composers, strict=True))
    return list(composers) if in_order else found


def _credited_titles(record: MarcRecord, composers: Sequence[Field]) -> list[tuple[set[str], Field]]:
    """The words of each transcribed title that has one of the composers named after it."""
    statements, title = [], ""
    for code, value in (record.first("200") or Field("200")).subfields:
        title = value if code == "c" else f"{title} {value}" if code in ("a", "e", "h", "i") else title
        statements += [(title, value)] if code == "f" else []
    statements += [entry.rpartition(" / ")[::2] for field in record.all("327") for entry in field.values("ab")]
    statements += [transcribed(field) for field in record.all(*PIECES)]
    named = ((title, _named_in(who, composers)) for title, who in statements)
    return [(set(words(title)), composer) for title, composer in named if composer]


def _named_in(statement: str, composers: Sequence[Field]) -> Field | None:
    said = f" {fold(statement)} "
    named = [one for one in composers if f" {fold(one.first('a'))} " in said]
    named = [one for one in named if f" {fold(one.first('b'))} " in said] if len(named) > 1 else named
    return named[0] if len(named) == 1 else None


def _same_person(one: Field, other: Field) -> bool:
    years = [words(field.first("f"))[:1] for field in (one, other)]
    return words(one.text("ab")) == words(other.text("ab")) and (years[0] == years[1] or not all(years))


def _linked_work(field: Field, tied: Field | None, composers: Sequence[Field]) -> _Work:
    """A linked piece has a heading if it embeds a uniform title, or is a numbered or named part of a whole."""
    inner = embedded(field)
    name, title = name_and_title(field) if inner.fields else (None, [])
    if not title and (proper := inner.first("200") or field).values("hi"):
        codes = ("a" if inner.fields else "t", "h", "i")
        title = title_subfields(Field("500", subfields=tuple(one for one in proper.subfields if one[0] in codes)))
    who = transcribed(field)[1]
    sole = composers[0] if len(composers) == 1 and not who else None
    if name := name or (None if inner.fields else name_and_title(field)[0]):
        return _Work(next((one for one in composers if _same_person(name, one)), name), title)  # with their dates
    return _Work(tied or _named_in(who, composers) or sole, title)


def _add_held(out: Builder, work: _Work) -> None:
    if work.title and work.composer:
        add_name(out, "7", work.composer, as_added_title(work.title), "2")
    else:
        out.add("730", "02", work.title)


def transcribed(field: Field) -> tuple[str, str]:
    """The title of a linked item, and who it is by, whether in subfields or in embedded fields."""
    inner = embedded(field)
    proper = inner.first("200") or inner.first("500") or field
    title = plain(proper.first("a" if inner.fields else "t"))
    part = ", ".join(map(plain, proper.values("hi"))) if title else ""
    person = inner.first(*NAME_TAGS)
    name = (name_subfields(person) or [("", "")])[0][1] if person else "" if inner.fields else field.first("a")
    return f"{title.rstrip('.')}. {part}" if part else title, name or (inner.first("200") or field).first("f")


def _add_contents(out: Builder, record: MarcRecord, parts: Sequence[Field], tied: dict[str, Field | None]) -> None:
    for field in record.all("327"):
        out.add("505", "0 ", [("a", " -- ".join(field.values("ab")))])
    pieces = [_credited(field, tied.get(piece_of(field))) for field in parts]
    own = record.first("200") or Field("200")
    if record.first("423"):  # what it is issued with: its own title is then one piece among them
        if len(own.values("ac")) > len(record.all("423")):
            return
        pieces.insert(0, (plain(own.first("a")), own.first("f")))
    entries = [[("t", f"{title} /"), ("r", who)] if who else [("t", title)] for title, who in pieces if title.strip()]
    for entry in entries[:-1]:
        entry[-1] = (entry[-1][0], entry[-1][1] + " --")
    out.add("505", "00", [pair for entry in entries for pair in entry])


def _credited(field: Field, composer: Field | None) -> tuple[str, str]:
    """As a contents note would give it, with the forename first."""
    title, who = transcribed(field)
    if composer:
        return title, f"{composer.first('b')} {composer.first('a')}".strip()
    if who and who != (embedded(field).first("200") or field).first("f"):
        who = " ".join(map(str.strip, reversed(name_subfields(name_field(who))[0][1].split(",")[:2])))
    return title, who
