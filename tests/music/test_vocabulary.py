"""The tables of the vocabulary, and the check of their files."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from opusgraph.music.keys import parse_key
from opusgraph.music.table_files import LANGUAGES, VocabularyError, read_table
from opusgraph.music.tables import Doubt, checksum
from opusgraph.music.text import fold, words
from opusgraph.music.vocabulary import ARTICLES, CARDINALS, CREDITS, FORMS, MEDIA, ORDINALS, ROLES, meanings
from support.manual import ROOT, examples_for

SONATA = """\
# Traits:
#   small  one of many

piece
  en: piece / pieces

sonata
  broader: piece
  traits: small
  en: sonata / sonatas
  de nl: Sonate / Sonaten
  ru: соната / сонаты
  xx: kirk?, fire??
"""


@pytest.fixture
def read(tmp_path):
    def read(content):
        (path := tmp_path / "forms.txt").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path)

    return read


def test_an_entry_is_found_by_each_spelling(read):
    table = read(SONATA)
    assert {table.name_of(fold(word)) for word in ("Sonaten", "сонаты", "sonaty")} == {"sonata"}
    assert (table.is_plural("sonaten"), table.is_plural("sonate")) == (True, False)
    assert (table.lineage("sonata"), table.having("small")) == (("sonata", "piece"), {"sonata"})


def test_doubtful_spellings_count_only_when_asked_for(read):
    table = read(SONATA)
    assert [table.name_of("kirk"), table.name_of("kirk", Doubt.COMMON_WORD)] == [None, "sonata"]
    assert [table.name_of("fire", Doubt.COMMON_WORD), table.name_of("fire", language="xx")] == [None, "sonata"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_as_an_editor_saves_it_reads_the_same(read, encoding):
    saved = SONATA.replace("\n  ", "\n\t").replace("\n", " \r\n").encode(encoding)
    assert list(read(saved)) == list(read(SONATA))


def test_a_new_spelling_changes_the_checksum(read):
    assert checksum(read(SONATA)) != checksum(read(SONATA + "  pt: sonatas de igreja\n"))


@pytest.mark.parametrize(
    ("added", "line", "cause"),
    [
        ("  german: Sonate", 14, "“german” is neither a language's two-letter code"),
        ("  de Sonate", 14, "expected a label, a colon and words"),
        ("  de: a / b / c / d", 14, "too many slashes"),
        ("  de: Sonate; Sonaten", 14, "“Sonate; Sonaten” is not a spelling"),
        ("  traits: smal", 14, "the trait “smal” is not among those listed"),
        ("  fr: pièce", 14, "“pièce” is also a spelling of “piece” (line 4)"),
        ("piece", 14, "“piece” already has an entry, at line 4"),
        ("suite", 14, "“suite” has no spelling"),
        ("  broader: peace", 7, "the broader term “peace” has no entry"),
        ("a\n broader: b\n en: a\nb\n broader: a\n en: b", 14, "the broader terms go round: a, b, a"),
    ],
)
def test_an_error_names_the_file_the_line_and_the_cause(read, added, line, cause):
    with pytest.raises(VocabularyError) as error:
        read(SONATA + added)
    assert f"forms.txt, line {line}: {cause}" in str(error.value)


def test_a_file_in_a_code_page_is_refused(read):
    with pytest.raises(VocabularyError, match="line 2: save the file as UTF-8"):
        read("piece\n  de: Stück".encode("cp1252"))


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([*SONATA.splitlines(), " en: ?", " :", " broader: sonata", " iaml: =", " ru: ь"])))
def test_any_order_of_lines_is_read_or_refused_clearly(tmp_path_factory, lines):
    (path := tmp_path_factory.getbasetemp() / "shuffled.txt").write_text("\n".join(lines), "utf-8")
    try:
        table = read_table(path)
    except VocabularyError as error:
        assert "shuffled.txt, line " in str(error)
    else:
        assert all(table.at(one.folded.split(), 0, Doubt.FALSE_FRIEND) for entry in table for one in entry.spellings)


@pytest.mark.parametrize(
    ("table", "names"),
    [
        (FORMS, "symphony concerto sonata quartet prelude fugue variation waltz song mass cantata opera"),
        (MEDIA, "piano organ violin viola cello flute oboe clarinet horn trumpet voice chorus orchestra"),
        (CARDINALS, " ".join(map(str, range(1, 21)))),
        (ORDINALS, " ".join(map(str, range(1, 21)))),
    ],
    ids=["forms", "media", "cardinals", "ordinals"],
)
def test_the_common_entries_have_every_language(table, names):
    for name in names.split():
        assert set(LANGUAGES) - {"la"} <= {one.language for one in table[name].spellings}, name


@pytest.mark.parametrize(
    ("word", "forms", "media"),
    [
        ("Notturni", "nocturne", ""),
        ("simfonii︠a︡", "symphony", ""),
        ("simfonija", "symphony", ""),
        ("Klavierkonzert", "concerto", "piano"),
        ("viulukonsertto", "concerto", "violin"),
        ("vonósnégyes", "quartet", "string"),
        ("strijkkwartetten", "quartet", "string"),
        ("orkiestrę", "", "orchestra"),
        ("dans", "", ""),
        ("Winterreise", "", ""),
    ],
)
def test_what_a_word_means(word, forms, media):
    assert meanings(fold(word)) == (tuple(forms.split()), tuple(media.split()))


def test_the_longest_phrase_is_taken():
    assert MEDIA.at(words("for viola da gamba solo"), 1) == ("viol", 3)
    assert MEDIA.at(words("for viola da"), 1) == ("viola", 1)


def test_no_word_is_both_a_form_and_a_medium():
    assert FORMS.words().isdisjoint(MEDIA.words())


def test_credits_give_known_roles():
    assert all((entry.broader or entry.name) in ROLES for entry in CREDITS)


def test_the_articles_that_stored_headings_drop_stay_the_same():
    dropped = "a an das der die ein eine el gli il la las le les lo los the un une"
    assert " ".join(sorted(ARTICLES.words(*ARTICLES.having("dropped")))) == dropped


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("до минор", "C minor"),
        ("ми-бемоль мажор", "E-flat major"),
        ("Esz-dúr", "E-flat major"),
        ("fiss-moll", "F-sharp minor"),
        ("B-duuri", "B-flat major"),
        ("h-mol", "B minor"),
        ("Bes grote terts", "B-flat major"),
        ("b klein", "B minor"),
        ("fa sostenido menor", "F-sharp minor"),
        ("h", "B minor"),
        ("as major", None),
    ],
)
def test_keys_in_each_language(text, key):
    assert parse_key(text) == key


def test_the_entry_in_the_manual_teaches_a_language(read):
    (example,) = examples_for("test_the_entry_in_the_manual_teaches_a_language")
    added = example.text.splitlines()[-1]
    forms = (ROOT / "music/data/forms.txt").read_text("utf-8")
    assert read(forms.replace("\nwaltz\n", f"\nwaltz\n{added}\n")).name_of("valsas") == "waltz"
