"""The fields of the index, and the queries that are made of them. Users' text never meets Tantivy's parser."""

from collections.abc import Iterable
from dataclasses import replace

from tantivy import Occur, Query, Schema, SchemaBuilder

from ...music.tables import checksum
from ...music.vocabulary import (
    ALL_FORMS,
    ALL_MEDIA,
    ARTICLES,
    CARDINALS,
    DIVISIONS,
    KEYS,
    NOTES,
    ORDINALS,
    PARTICLES,
    SCHEMES,
)
from ...schema.entities import Entity
from ..analysis.known_names import repertoire_checksum
from ..query.parsing import Term

# Raise it whenever the same catalogue would give other documents. Older indexes are then rebuilt,
# as they are when a word is added to one of these tables or the repertoire changes.
_TABLES = (ALL_FORMS, ALL_MEDIA, NOTES, KEYS, CARDINALS, ORDINALS, SCHEMES, DIVISIONS, ARTICLES, PARTICLES)
LAYOUT = f"9-{checksum(*_TABLES)}-{repertoire_checksum()}"

NUMBERED = "number"  # the kind of document that files a work under one of its numbers

_TEXTS = (
    "text",  # all that a work matches by
    "about",  # the same without its creators
    "whole",  # its parent's `text`
    "source_text",  # the `text` of its only source, if that has no other derivative
    "own",  # what keeps a part from folding into its parent
    "front",  # what ranks a node highest: its own titles and numbers, and surnames
    "name",
    "keywords",
    "container_title",
    "subject",
)
_FILTERS = ("seen", "links", "flag", "parent", "status", "identifier")
_COUNTED = (
    *("creator", "performer", "other", "credit", "format", "key", "instrumentation", "genre", "decade", "scheme"),
    *("work", "container", "ancestor", "source", "origin", "sort", "by_date"),
    *("holds", "holds_in_part"),  # a container's works, and those of them that it has only excerpts of
)


def _schema() -> Schema:
    builder = SchemaBuilder()
    builder.add_text_field("id", stored=True, fast=True, tokenizer_name="raw", index_option="basic")
    builder.add_bytes_field("outline", stored=True)
    builder.add_bytes_field("names", stored=True)  # a work's title and its other names, if it has any, a line each
    for name in _TEXTS:
        builder.add_text_field(name, tokenizer_name="whitespace")
    for name in (*_FILTERS, *_COUNTED):
        builder.add_text_field(name, fast=name in _COUNTED, tokenizer_name="raw", index_option="basic")
    for name in ("created", "changed", "earliest", "latest"):
        builder.add_integer_field(name, fast=True)
    builder.add_unsigned_field("standing", fast=True)
    return builder.build()


SCHEMA = _schema()
NOTHING = Query.empty_query()


def audience(kind: type[Entity] | str, public: bool) -> str:
    """A node has one document for everyone, or one for each audience where something near it is hidden."""
    return f"{'public' if public else 'editors'}:{kind if isinstance(kind, str) else kind.PREFIX}"


def unseen_by(public: bool) -> str:
    """Marks the few documents that are for the other audience alone."""
    return f"not {'public' if public else 'editors'}"


def has(field: str, token: str) -> Query:
    return Query.term_query(SCHEMA, field, _encodable(token), "basic")


def among(field: str, tokens: Iterable[str]) -> Query:
    listed = list(map(_encodable, tokens))
    return Query.term_set_query(SCHEMA, field, listed) if len(listed) > 4 else any_of(has(field, one) for one in listed)


def all_of(queries: Iterable[Query], but_not: Iterable[Query] = ()) -> Query:
    clauses = [*((Occur.Must, query) for query in queries), *((Occur.MustNot, query) for query in but_not)]
    return clauses[0][1] if len(clauses) == 1 and clauses[0][0] == Occur.Must else Query.boolean_query(clauses)


def any_of(queries: Iterable[Query]) -> Query:
    listed = list(queries)
    return listed[0] if len(listed) == 1 else Query.boolean_query([(Occur.Should, query) for query in listed])


def as_whole(field: str, term: Term) -> Query:
    return any_of(all_of(_token(field, token) for token in reading) for reading in term.readings)


def as_prefix(field: str, term: Term) -> Query:
    """Tantivy marks every document of a prefix beforehand, but skips through those of a few words."""
    if term.completions is not None:
        return any_of(has(field, word) for word in term.completions)
    return Query.fuzzy_term_query(SCHEMA, field, term.prefix or "", distance=term.slips, prefix=True)


def holding(field: str, term: Term) -> Query:
    if term.prefix is None:
        return as_whole(field, term)
    others = (reading for reading in term.readings if reading != (term.prefix,))
    return any_of([as_prefix(field, term), *(all_of(_token(field, one) for one in some) for some in others)])


def holding_all(field: str, terms: Iterable[Term]) -> Query:
    """No words match nothing."""
    return all_of(holding(field, term) for term in terms if not term.optional)


def holding_any(field: str, terms: Iterable[Term]) -> Query:
    return any_of(holding(field, term) for term in terms if not term.optional)


def holding_any_token(field: str, terms: Iterable[Term]) -> Query:
    """Even one of the several tokens of a reading."""
    apart = (replace(term, readings=tuple((one,) for some in term.readings for one in some)) for term in terms)
    return holding_any(field, apart)


def _token(field: str, token: str) -> Query:
    return Query.phrase_query(SCHEMA, field, [*token.split()]) if " " in token else has(field, token)


def _encodable(token: str) -> str:
    """JSON and the command line can carry half of a surrogate pair, which Tantivy refuses."""
    return token if token.isascii() else token.encode(errors="replace").decode()
