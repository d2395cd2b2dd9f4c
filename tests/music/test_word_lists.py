"""Words of music stand in `music/data/`, where a librarian can extend them, and nowhere else."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path

import pytest

import opusgraph
from opusgraph.music import vocabulary
from opusgraph.music.tables import Table
from opusgraph.music.text import words

ROOT = Path(opusgraph.__file__).parent
FOLDERS = ("api", "cli", "content", "cypher", "graph", "loaders", "media", "ontology", "schema", "search", "web")
TABLES = [table for table in vars(vocabulary).values() if isinstance(table, Table)]
KNOWN = frozenset(word for table in TABLES for word in table.words() if len(word) > 2)
MOST = 9  # a rule may name a few entries
FORMAT_TERMS = {"musicbrainz.py", "columns.py"}  # their tables are keyed by the terms of a format, or its headers
LITERALS = (ast.Set, ast.List, ast.Tuple, ast.Dict, ast.JoinedStr, ast.Constant)


def word_lists(source: str) -> Iterator[int]:
    """The lines of literals that consist mostly of words from the vocabulary."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, LITERALS):
            pieces = (one.value for one in (node, *ast.iter_child_nodes(node)) if isinstance(one, ast.Constant))
            texts = [re.sub(r"\\\w", " ", piece) for piece in pieces if isinstance(piece, str)]
            found = {word for text in texts if not is_prose(text) for word in words(text) if len(word) > 2}
            if len(found & KNOWN) > max(MOST, len(found - KNOWN)):
                yield node.lineno


def is_prose(text: str) -> bool:
    """A sentence, or a label for a page. Words that are looked up are folded, and so have no capital."""
    return "|" not in text and (text[:1].isupper() or re.search(r"[a-z`”)][.?](\s|$)", text) is not None)


def test_no_list_of_words_stands_outside_music_and_names():
    paths = (
        path for folder in FOLDERS for path in sorted((ROOT / folder).rglob("*.py")) if path.name not in FORMAT_TERMS
    )
    found = {f"{path.relative_to(ROOT)}:{line}" for path in paths for line in word_lists(path.read_text("utf-8"))}
    assert not found, f"Move these lists to a file in music/data/ (see docs/vocabulary.md): {sorted(found)}"


@pytest.mark.parametrize(
    ("source", "refused"),
    [
        ('X = "sonata suite fugue waltz march polka tango rondo canon hymn".split()', True),
        ('X = {"eins", "zwei", "drei", "vier", "sechs", "sieben", "acht", "neun", "zehn", "zwölf"}', True),
        ('X = re.compile(r"\\b(violin|viola|cello|flute|oboe|horn|harp|organ|lute|tuba)\\b")', True),
        ('X = {"symphony", "concerto"}', False),
        ('"""The first and second movement of a sonata for violin and piano, from the score."""', False),
    ],
)
def test_what_counts_as_a_list(source, refused):
    assert bool(list(word_lists(source))) is refused
