"""What cataloguers and searchers type: names, titles, queries, melodies and patterns."""

from collections.abc import Callable
from functools import cache, partial

import msgspec

from opusgraph.api.graphql.names.queries import MAX_STATEMENT_LENGTH
from opusgraph.content import lines, words
from opusgraph.content.hits import BadQuery
from opusgraph.content.notations.reading import Notation, read_melody
from opusgraph.content.notations.tones import Aspect
from opusgraph.content.patterns import language, matching, tables
from opusgraph.loaders.map.marc.works.headings import MAX_HEADING_LENGTH
from opusgraph.loaders.map.transcribed import facts_in
from opusgraph.loaders.match import incipits
from opusgraph.music.titles import parse_title
from opusgraph.names import comparing, personal
from opusgraph.names.headings import make_name
from opusgraph.names.statements.parsing import parse_statement
from opusgraph.schema.details import Incipit
from opusgraph.search.analysis.words import words_and_ranges
from opusgraph.search.analysis.work_numbers import number_tokens
from opusgraph.search.query import parsing

from .target import Target, mixed, refusing, text_of

_STATEMENTS = (
    "words by Geo. P. Morris, Esq. ; music composed and arr. for the piano by Mrs. H. Russell and J. de la Hache",
    "von Franz Schubert ; bearbeitet für Flöte von Th. Böhm [et al.]",
    "Foster, Stephen Collins, 1826-1864 (composer); Christy, E. P. (lyricist)",
    'Sung by the Hutchinson Family. Dedicated to Miss "Jenny" Lind by a Lady of Baltimore',
)
_NAMES = (
    "Bach, Carl Philipp Emanuel, 1714-1788\nC. P. E. Bach",
    "Strauss, Johann, Jr., b. 1825\nStrauß, J. (Johann), ca. 1825?-1899",
    "Hildegard, von Bingen, Saint, active 12th century\nLudwig van Beethoven (1770-1827)",
)
_TITLES = (
    "Sonata no. 14 in C-sharp minor, op. 27, no. 2 “Moonlight”: III. Presto",
    "Präludium und Fuge Es-Dur BWV 846-93 für Orgel",
    "Trio pour 2 violons et piano en si bémol majeur, Hob. XV:25, acte II",
    "Beethoven's 5th \"l'oiseau\" f#m d911 op. posth. 交響曲",
)
_MELODIES = {
    Notation.NAMES: "E4:8 D#4 E Bb3:4. R:2 F♯",
    Notation.PLAINE_EASIE: "%G-2$xFC@3/4 '4B{8.6BG}/qq6ABr4(6ABC;3)!8CD!f/i/=2/2xC^E+C-gD://",
    Notation.ABC: 'L:1/8\nK:F#m\n|:(3ABc [CEG]2 ^d>e z/2 "Am"!f!A,-A,3/2 :|1 {g}c\'',
    Notation.PARSONS: "*UUDR",
    Notation.VALUES: "4. 8 2 12",
}
_PATTERNS = (
    'lemma:love ... pos:noun|"my heart"+!word:the* _{1,3} @verse:1-2',
    "pitch:F#4+dur:1/8. dir:up? @clef:treble @measures:1-3 & pitch:B @voice:1.1",
    "category:bird syllables:1-2 = love @work:schubert",
)


@refusing()
def _statement(data: bytes) -> object:
    return parse_statement(text_of(data)[:MAX_STATEMENT_LENGTH], surname_first=len(data) % 2 == 1)


@refusing()
def _names(data: bytes) -> object:
    pair = [personal.split_dates(text[:MAX_HEADING_LENGTH]) for text in text_of(data).partition("\n")[::2]]
    one, other = (personal.read_personal(name, dates) for name, dates in pair)
    comparing.compare_names(one, other)
    comparing.are_one_surname(one, one)
    return make_name(personal.inverted(pair[1][0]), pair[1][1])


@refusing()
def _title(data: bytes) -> object:
    title = text_of(data)[:MAX_HEADING_LENGTH]
    return parse_title(title), facts_in(title), list(number_tokens(words_and_ranges(title)))


@refusing(parsing.BadQuery)
def _query(data: bytes) -> object:
    text = text_of(data)
    parsing.read_name(text)
    parsing.read_key(text)
    return parsing.read_query(text, unfinished=len(data) % 2 == 1)


def _melody(notation: Notation) -> tuple[Callable[[bytes], bool], Callable[[], list[str]]]:
    read = partial(read_melody, notation=notation, aspect=Aspect.PITCH)
    return refusing(BadQuery)(lambda data: read(text_of(data))), lambda: [_MELODIES[notation]]


@refusing()
def _incipit(data: bytes) -> object:
    clef, key, metre, code = [*text_of(data).split("\n", 3), "", "", ""][:4]
    incipits.outline(code)
    found = lines.incipit_lines([Incipit(clef=clef, key_signature=key, time_signature=metre, notation=code)])
    return found and tables.Notes({"work": msgspec.msgpack.encode(found)})


@cache
def _tables() -> tuple[tables.Notes, tables.Words]:
    tune = lines.incipit_lines([Incipit(clef="G-2", notation="'8.xF6G4AB/2B")] * 2)
    sung = [words.Word(text, 1, at, at + 1, "G2", (words.Sung(at, 66, 1, 2),)) for at, text in enumerate(("O", "love"))]
    verses = [words.Text(sung, 1, verse=verse) for verse in (1, 2)]
    return tables.Notes({"work": msgspec.msgpack.encode(tune)}), tables.Words({"work": words.encoded(verses)})


@refusing(BadQuery)
def _pattern(data: bytes) -> bool:
    pattern = language.parse(text_of(data))
    sequences = filter(None, (pattern.main, pattern.parallel))
    list(matching.find(pattern, [_tables()[matching.is_of_words(pattern, one)] for one in sequences]))
    return True


TARGETS = (
    mixed("names", "names/**/*", (_statement, lambda: _STATEMENTS), (_names, lambda: _NAMES)),
    mixed(
        "titles-and-queries",
        "search/query/parsing search/analysis/work_numbers search/analysis/words music/keys music/numbers music/text "
        "music/titles/* music/works/*",
        (_title, lambda: _TITLES),
        (_query, lambda: _TITLES),
    ),
    mixed(
        "melodies",
        "content/notations/* loaders/match/incipits",
        *map(_melody, Notation),
        (_incipit, lambda: ["G-2\nxFC\n3/4\n'4B8BG/''2D"]),
    ),
    Target("patterns", _pattern, lambda: [*_PATTERNS], "content/patterns/*"),
)
