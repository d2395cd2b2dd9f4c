"""Reading and checking the files of the vocabulary. docs/vocabulary.md describes them."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from .tables import Code, Doubt, Entry, Inflection, Spelling, Table
from .text import fold

LANGUAGES = ("en", "de", "fr", "it", "es", "nl", "cs", "pl", "hu", "ru", "sv", "da", "no", "fi", "la")
NO_LANGUAGE = ("abbr", "old", "any")  # abbreviations, spellings of old sources, and sigla
CODE_SCHEMES = ("iaml", "mab", "marc", "rism")

_LANGUAGE = re.compile(r"[a-z]{2}")
_DECLARED_TRAIT = re.compile(r"#   (\S+(?: \S+)*)  ")
_SPELLING = re.compile(r"([^?*:;]+\*?)(\?{0,2})")
_LIKE_IN_ALL = dict(zip("абвгдезиклмнопрстуфы", "abvgdeziklmnoprstufy", strict=True)) | {"ь": "", "ъ": "", "э": "e"}
# Catalogues romanize Russian by the ALA-LC table or by the scholarly one. These give the folded result of each.
ROMANIZATIONS = [
    str.maketrans(_LIKE_IN_ALL | dict(zip("ёжйхцчшщюя", letters.split(), strict=True)))
    for letters in ("e zh i kh ts ch sh shch iu ia", "e z j ch c c s sc ju ja")
]
_SHORTEST_ROMANIZED = 5  # shorter ones are too often words of other languages


class VocabularyError(ValueError):
    def __init__(self, path: Path, line: int, cause: str) -> None:
        super().__init__(f"{path}, line {line}: {cause}")


@dataclass(slots=True)
class _Draft:
    name: str
    line: int
    broader: str | None = None
    traits: list[str] = field(default_factory=list)
    codes: list[Code] = field(default_factory=list)
    spellings: list[Spelling] = field(default_factory=list)


def read_table(path: Path, shared_words: bool = False) -> Table:
    """With `shared_words`, one spelling may stand under several entries, as `de` is both “of” and “from”."""
    reader = _Reader(shared_words)
    for number, line in enumerate(_lines(path), 1):
        try:
            reader.read(line, number)
        except ValueError as error:
            raise VocabularyError(path, number, str(error)) from None
    for draft in reader.drafts.values():
        if cause := reader.fault_in(draft):
            raise VocabularyError(path, draft.line, cause)
    return Table(
        Entry(one.name, one.broader, frozenset(one.traits), tuple(one.codes), tuple(one.spellings))
        for one in reader.drafts.values()
    )


def _lines(path: Path) -> list[str]:
    data = path.read_bytes()
    try:
        text = data.decode("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise VocabularyError(path, data.count(b"\n", 0, error.start) + 1, "save the file as UTF-8.") from None
    return unicodedata.normalize("NFC", text).splitlines()


class _Reader:
    def __init__(self, shared_words: bool) -> None:
        self.drafts: dict[str, _Draft] = {}
        self._current: _Draft | None = None
        self._traits: set[str] = set()
        self._owners: dict[str, _Draft] | None = None if shared_words else {}

    def read(self, line: str, number: int) -> None:
        if not (text := line.strip()) or text[0] == "#":
            if declared := _DECLARED_TRAIT.match(line):
                self._traits.add(declared[1])
        elif line[0].isspace() or ":" in text:
            self._read_field(text)
        elif text in self.drafts:
            raise ValueError(f"“{text}” already has an entry, at line {self.drafts[text].line}.")
        else:
            self.drafts[text] = self._current = _Draft(text, number)

    def fault_in(self, draft: _Draft) -> str | None:
        if not draft.spellings:
            return f"“{draft.name}” has no spelling. Add a line such as “en: {draft.name}”."
        if draft.broader and draft.broader not in self.drafts:
            return f"the broader term “{draft.broader}” has no entry in this file."
        line = [draft.name]
        while (broader := self.drafts[line[-1]].broader) in self.drafts and broader not in line:
            line.append(broader)
        return f"the broader terms go round: {', '.join([*line, draft.name])}." if broader == draft.name else None

    def _read_field(self, text: str) -> None:
        label, colon, value = (piece.strip() for piece in text.partition(":"))
        if not (draft := self._current):
            raise ValueError("this line stands before the first entry's name.")
        if not (colon and label and value):
            raise ValueError("expected a label, a colon and words, as in “de: Sonate / Sonaten”.")
        if label == "broader":
            draft.broader = value
        elif label == "traits":
            draft.traits += _items(value)
            if unknown := set(draft.traits) - self._traits:
                raise ValueError(f"the trait “{min(unknown)}” is not among those listed at the top of the file.")
        elif label in CODE_SCHEMES:
            pairs = (item.partition("=") for item in _items(value))
            draft.codes += (Code(label, code.strip(), name.strip() or None) for code, _, name in pairs)
        else:
            self._read_spellings(draft, label.split(), value)

    def _read_spellings(self, draft: _Draft, languages: list[str], value: str) -> None:
        if unknown := [one for one in languages if not _LANGUAGE.fullmatch(one) and one not in NO_LANGUAGE]:
            known = ", ".join(("broader", "traits", *CODE_SCHEMES, *NO_LANGUAGE))
            raise ValueError(f"“{unknown[0]}” is neither a language's two-letter code nor one of: {known}.")
        if len(groups := value.split("/")) > len(Inflection):
            raise ValueError("too many slashes. The order is singular / plural / other forms.")
        for inflection, group in zip(Inflection, groups, strict=False):
            for item in _items(group):
                if not (match := _SPELLING.fullmatch(item)) or not (folded := fold(match[1])):
                    raise ValueError(f"“{item}” is not a spelling. Part spellings by commas, and put ? or ?? last.")
                written, doubt = match[1], Doubt(len(match[2]))
                self._claim(draft, written, folded, doubt)
                for language in languages:
                    draft.spellings.append(Spelling(draft.name, language, written, folded, inflection, doubt))
                if "ru" in languages:
                    draft.spellings += _romanized(draft.spellings[-1])

    def _claim(self, draft: _Draft, written: str, folded: str, doubt: Doubt) -> None:
        if self._owners is not None and not doubt and (owner := self._owners.setdefault(folded, draft)) is not draft:
            raise ValueError(
                f"“{written}” is also a spelling of “{owner.name}” (line {owner.line}), accents and case aside. "
                "Put ? after the rarer of the two."
            )


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def _romanized(one: Spelling) -> Iterator[Spelling]:
    for written in dict.fromkeys(one.written.lower().translate(table) for table in ROMANIZATIONS):
        doubt = Doubt.FALSE_FRIEND if len(written) < _SHORTEST_ROMANIZED else one.doubt
        if folded := fold(written):
            yield Spelling(one.name, "ru", written, folded, one.inflection, doubt)
