"""MADS/RDF in N-Triples, as the Library of Congress publishes its name authority file."""

import re
import unicodedata
from collections.abc import Iterator
from typing import BinaryIO, TextIO

from ...graph.store import Store
from ...music.text import fold, tidy, unique
from ...names.authority.records import AuthorityRecord, kind_of_heading, musical_terms_in
from ...schema.values import AgentKind
from ..map.marc.identifiers import web_address
from ..options import LoadOptions
from ..read.encodings.decoding import open_text
from ..read.format_kinds import Head, Importer, Unusable
from ..report import Note, Report
from .indexing import MAX_HEADING, MAX_LINE, Entry, Withdrawn, index_all
from .triples import Block, Description, Graph, Triple, on_disk, read_triple

_MADS = "http://www.loc.gov/mads/rdf/v1#"
_TERMS = {
    "label": "authoritativeLabel",
    "variant": "hasVariant hasEarlierEstablishedForm",
    "variant label": "variantLabel",
    "see": "see hasRelatedAuthority",
    "source": "hasSource",
    "note": "citation-note citation-source citationNote citationSource note editorialNote historyNote",
    "thing": "identifiesRWO",
    "field": "occupation fieldOfActivity",
    "born": "birthDate",
    "died": "deathDate",
}
_WANTED = {f"<{_MADS}{term}>": name for name, terms in _TERMS.items() for term in terms.split()} | {
    "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>": "type",
    "<http://www.w3.org/2000/01/rdf-schema#label>": "text",
}
_KINDS = {
    f"{_MADS}PersonalName": AgentKind.PERSON,
    f"{_MADS}FamilyName": AgentKind.FAMILY,
    f"{_MADS}CorporateName": AgentKind.ORGANIZATION,
    f"{_MADS}ConferenceName": AgentKind.MEETING,
}
_VAGUE_TYPES = frozenset({f"{_MADS}Authority", f"{_MADS}Variant", f"{_MADS}Name"})
_BEGIN = re.compile(r"# BEGIN +(\S*)")
_LARGEST_BLOCK = 100_000
_MOST_BAD_LINES = 1_000
_A_LABEL = re.compile(rf"^[ \t]*+<[^<>\s]+>\s+<{_MADS}(authoritative|deprecated)Label>\s+\".*\.[ \t]*+$", re.MULTILINE)
_NOT_A_NAME_FILE = re.compile(r"bibframe/(Work|Instance)>\s*\.|^[ \t]*+(@prefix|PREFIX) ", re.MULTILINE)


def _recognises(head: Head) -> bool:
    text = head.text.replace("\r", "\n") if _MADS in head.text else ""
    return bool(_A_LABEL.search(text)) and not _NOT_A_NAME_FILE.search(text)


def _run(store: Store, name: str, stream: BinaryIO, options: LoadOptions, report: Report) -> None:
    text, before = open_text(stream, options.encoding), report.read
    # Without blocks, it may hold mere mentions of other records.
    index_all(store, _entries(text, name, report), options, report, outline=not _is_in_blocks(text))
    if report.read == before:
        raise Unusable("it is MADS/RDF, but has no records for persons, families, bodies or meetings")


def read_entries(name: str, stream: BinaryIO, options: LoadOptions, report: Report) -> Iterator[Entry]:
    return _entries(open_text(stream, options.encoding), name, report)


def _is_in_blocks(text: TextIO) -> bool:
    head = text.read(10_000)
    text.seek(0)
    return "# BEGIN" in head


def _entries(text: TextIO, name: str, report: Report) -> Iterator[Entry]:
    lines = _read_lines(text, name, report)
    if _is_in_blocks(text):
        yield from _by_block(lines)
    else:
        with on_disk(line for line in lines if isinstance(line, Triple)) as graph:
            yield from (entry for subject in graph.subjects() if (entry := _entry(graph, subject)))


def _read_lines(text: TextIO, name: str, report: Report) -> Iterator[Triple | str]:
    """The triples that matter, and the path in each `# BEGIN /authorities/names/n79021164`."""
    bad = 0
    for number, line in enumerate(iter(lambda: text.readline(MAX_LINE), ""), 1):
        if len(line) >= MAX_LINE:
            raise Unusable(f"line {number} is longer than {MAX_LINE:,} characters")
        try:
            if begin := line[0] == "#" and _BEGIN.match(line):
                yield begin[1]
            elif triple := read_triple(line, _WANTED):
                yield triple
        except ValueError as error:
            report.refused.append(Note(name, None, f"line {number} was left out: {error}"))
            if (bad := bad + 1) >= _MOST_BAD_LINES:
                raise Unusable(f"reading stopped, as {_MOST_BAD_LINES:,} of its lines are not N-Triples") from None


def _by_block(lines: Iterator[Triple | str]) -> Iterator[Entry]:
    """A block also gives the labels of the records that it refers to. Only the one that it names is whole."""
    path, block = "", Block()
    for line in lines:
        if isinstance(line, str):
            yield from _entries_in(block, path)
            path, block = line, Block()
        elif block.size < _LARGEST_BLOCK:
            block.add(line)
        else:
            raise Unusable(f"the record {path} has more than {_LARGEST_BLOCK:,} statements")
    yield from _entries_in(block, path)


def _entries_in(block: Block, path: str) -> Iterator[Entry]:
    subjects = [subject for subject in block.subjects() if not subject.startswith("_:")]
    own = [subject for subject in subjects if subject.endswith(path)] or subjects
    return (entry for subject in own if (entry := _entry(block, subject)))


def _entry(graph: Graph, subject: str) -> Entry | None:
    """None for what is not the name of an agent: a title, a place, an occupation."""
    about = graph.about(subject)
    if f"{_MADS}DeprecatedAuthority" in about["type"]:
        return Withdrawn(subject)
    heading = _text(about["label"])
    kind = _kind(about, heading, subject) if heading else None
    if kind is None:
        return None
    variants = [graph.about(variant) for variant in about["variant"]]
    things = [graph.about(thing) for thing in about["thing"]]
    notes = [note for one in (about, *map(graph.about, about["source"])) for note in one["note"]]
    notes += [_label(graph, field) for one in (about, *things) for field in one["field"]]
    born, died = (_year([_label(graph, date) for thing in things for date in thing[end]]) for end in ("born", "died"))
    return AuthorityRecord(
        key=subject,
        heading=heading,
        kind=kind,
        variants=unique(text for one in variants if _is_name(one) and (text := _text(one["variant label"]))),
        see_also=unique(other for other in about["see"] if not other.startswith("_:")),
        uris=tuple(filter(None, [web_address(subject)])),
        dates=f"{born}-{died}" if born or died else "",
        musical_terms=musical_terms_in(notes),
    )


def _kind(about: Description, heading: str, subject: str) -> AgentKind | None:
    stated = next((_KINDS[type] for type in about["type"] if type in _KINDS), None)
    return stated or (kind_of_heading(heading) if _is_name(about) and "/names/" in subject else None)


def _is_name(about: Description) -> bool:
    types = {type for type in about["type"] if type.startswith(_MADS)} - _VAGUE_TYPES
    return not types or not types.isdisjoint(_KINDS)


def _label(graph: Graph, value: str) -> str:
    """A literal, or the label of a node."""
    about = graph.about(value)
    return next(iter([*about["label"], *about["text"]]), value)


def _text(labels: list[str]) -> str:
    """Of a heading in several scripts, the romanised one."""
    usable = [label for label in labels if fold(label) and len(label) <= MAX_HEADING]
    return tidy(unicodedata.normalize("NFC", min(usable, key=lambda label: not fold(label).isascii(), default="")))


def _year(dates: list[str]) -> str:
    return next((found[1] for date in dates if (found := re.match(r"(?:\(\w+\) ?)?(\d{4})", date))), "")


MADS = Importer("MADS/RDF N-Triples", _recognises, _run)
