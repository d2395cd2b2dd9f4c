"""The spreadsheet template: its columns, and the other names that they go by."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from ....music.text import fold, without_markup
from ....schema import roles
from ....schema.errors import OpusgraphError
from ...read.format_kinds import Unusable

IGNORE = "ignore"

# Each column of the template, then its other names, folded. A relator term is a column too.
_NAMES = {
    "id": "record id, record number, control number, work id, item id, local id, identifier",
    "type": "kind, format, material, material type, item type, media type, carrier",
    "title": "titel, titre, titolo, titulo, nazev, tytul, item title, main title, title proper, song, song title, "
    "piece, piece title, composition, composition title, track title",
    "subtitle": "sub title, untertitel, sous titre, sottotitolo",
    "work": "work title, uniform title, preferred title, title of work, werk, werktitel, oeuvre, einheitstitel, "
    "standard title, standardized title",
    "movement": "movement name, movement title, part title, satz",
    "album": "album title, release title",
    "variant title": "alternative title, alternate title, alt title, other title, nickname, also known as, aka",
    "composer": "composer name, music by, music, composed by",
    "composer dates": "dates, life dates, lebensdaten",
    "composer forename": "composer first name, first name, forename, given name, vorname, prenom",
    "composer surname": "composer last name, last name, surname, family name, nachname",
    "lyricist": "words, words by, lyrics by, text by",
    "arranger": "arranged by, arr",
    "performer": "artist, performed by, soloist, ensemble",
    "key": "tonality, tonart, tonalite, tonalita",
    "opus": "op, opus number, opus no, opuszahl",
    "catalogue number": "catalog number, catalogue, catalog, catalogue no, catalog no, cat no, thematic catalogue, "
    "thematic catalog, thematic index, work catalog, work catalogue, work number, werkverzeichnis",
    "instrumentation": "instrument, medium, medium of performance, scoring, forces, voicing, besetzung, effectif",
    "genre": "form, gattung, style",
    "parent": "parent work, parent title, parent id, part of, is part of, whole, larger work, cycle, from",
    "parent composer": "",
    "position": "order, sequence, part number, movement number, movement no",
    "source": "source work, source title, source id, based on, derived from, arrangement of, original, original work",
    "source composer": "original composer",
    "uri": "same as, work uri, wikidata",
    "publisher": "label, record label, imprint, verlag, editeur, editore",
    "place": "place of publication, city, ort",
    "year": "date, publication date, publication year, date of publication, date issued, published, released, "
    "release date, release year, date from, jahr, annee",
    "publisher number": "plate number, plate no, plate nr, issue number, label number, edition number",
    "ismn": "",
    "isbn": "",
    "institution": "library, repository, holding institution",
    "location": "standort",
    "shelfmark": "shelf mark, call number, call no, library info, signatur, cote",
    "url": "link, web address",
    "subject": "subject heading, keyword, topic",
    "contents": "table of contents, track list, tracks",
    "duration": "length, time, playing time, total time, dauer, duree",
    "note": "description, comment, remark, bemerkung",
}
TEMPLATE = tuple(_NAMES)
ITEM_COLUMNS = frozenset({
    "publisher", "publisher number", "ismn", "isbn", "institution", "location", "shelfmark", "contents", "album",
    *roles.PERFORMING,
})  # fmt: skip

_BY_NAME = {name: column for column, names in _NAMES.items() for name in (column, *filter(None, names.split(", ")))}
_ONCE = ("id", "title", "work", "parent")
_OF_MUSIC = frozenset({"composer", "composer surname", "album"})  # beside these, a `Name` is a title
_OWN_ID = re.compile(r"(?:rism|release|mms|bib|track|recording|source record|persistent) id")
_NUMBERED = re.compile(r"(.*?[a-z]) ?\d{1,2}")
_DUBLIN_CORE = frozenset({"identifier", "description", "format", "coverage", "relation", "rights", "language"})
_ADVICE = "Say what a column means with --column 'HEADER=FIELD'"


@dataclass(frozen=True, slots=True)
class Columns:
    headers: Sequence[str]
    fields: Sequence[str | None]  # what each means, if anything

    @property
    def has_title(self) -> bool:
        return "title" in self.fields or "work" in self.fields

    @property
    def known(self) -> int:
        return sum(field is not None for field in self.fields)

    def refuse_ambiguity(self) -> None:
        for field in _ONCE:
            if (
                len(rivals := [header for header, one in zip(self.headers, self.fields, strict=True) if one == field])
                > 1
            ):
                raise Unusable(f"the columns “{rivals[0]}” and “{rivals[1]}” could both be the {field}. {_ADVICE}")


def parse_mapping(texts: Sequence[str]) -> tuple[tuple[str, str], ...]:
    """Each text is `HEADER=FIELD`."""
    pairs = []
    for text in texts:
        header, _, name = text.rpartition("=")
        field = IGNORE if fold(name) == IGNORE else _field_named(fold(name))
        if not (header.strip() and field):
            choices = f"{', '.join(TEMPLATE)}, a role such as conductor, or {IGNORE}"
            raise OpusgraphError(f"--column {text!r} must be HEADER=FIELD, where FIELD is one of: {choices}.")
        pairs.append((header.strip(), field))
    return tuple(pairs)


def read_header(headers: Sequence[str], mapping: Sequence[tuple[str, str]]) -> Columns:
    """What the user maps comes first. `#3` stands for the third column, whatever its header."""
    told = {header_key(header): field for header, field in mapping}
    given = [told.get(f"#{at}") or told.get(header_key(header)) for at, header in enumerate(headers, 1)]
    names = [_stem(header) for header in headers]
    fields = [field or _field_named(name) for field, (name, _) in zip(given, names, strict=True)]
    stems = [name for name, _ in names]
    if len(_DUBLIN_CORE.intersection(stems)) > 2:  # its `source` is where a copy was made from, such as a box
        fields = [
            None if name == "source" and not told else one for one, told, name in zip(fields, given, stems, strict=True)
        ]
    if "title" not in fields and "name" in stems and _OF_MUSIC.intersection(fields):
        fields[stems.index("name")] = given[stems.index("name")] or "title"
    own_ids = [at for at, name in enumerate(stems) if not fields[at] and _OWN_ID.fullmatch(name)]
    if "id" not in fields and own_ids:
        fields[own_ids[0]] = "id"
    for field in _ONCE:
        _keep_likeliest(
            field,
            fields,
            [(not one, name != field, numbered) for one, (name, numbered) in zip(given, names, strict=True)],
        )
    return Columns(headers, fields)


def _keep_likeliest(field: str, fields: list[str | None], doubts: list[tuple[bool, bool, bool]]) -> None:
    """A mapped column beats one with the template's name, which beats a synonym. Equals stay, to be refused.

    Of numbered columns the first wins, and so it does among ids, since any of them will serve.
    """
    rivals = sorted((at for at, one in enumerate(fields) if one == field), key=doubts.__getitem__)
    for at in rivals[1:]:
        numbered = doubts[at][2]
        if doubts[at] != doubts[rivals[0]] or (doubts[at][0] and (numbered or field == "id")):
            fields[at] = "variant title" if field == "title" and numbered else None


def header_key(header: str) -> str:
    return header.strip() if header.strip().startswith("#") else fold(header)


def _stem(header: str) -> tuple[str, bool]:
    """`dc:Creator 2`, `Composer(s)` and `parentWork` come to `creator`, `composer` and `parent work`."""
    header = unicodedata.normalize("NFKC", without_markup(header[:200]))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"\(.*?\)|^(?i:dc|dcterms)[.:]", "", header))
    spaced = re.sub(r"(?<=\w) ?#$", " number", spaced.strip())
    numbered = _NUMBERED.fullmatch(name := fold(spaced))
    return (numbered[1], True) if numbered else (name, False)


def _field_named(name: str) -> str | None:
    for form in (name, name.removesuffix("s")):
        if field := _BY_NAME.get(form) or (roles.parse_role(form) if len(form) > 3 else None):
            return field
    return None
