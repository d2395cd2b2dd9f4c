import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from opusgraph.loaders.map.marc.identifiers import web_address
from opusgraph.music.keys import parse_key
from opusgraph.music.numbers import ordinal, parse_numbers
from opusgraph.music.text import fold, tidy, trim
from opusgraph.names.headings import make_name
from opusgraph.schema.errors import OpusgraphError
from opusgraph.schema.roles import CODES, parse_role
from opusgraph.schema.settings import checked_base_url
from support import shared

LATIN = st.text("abcdeéèöüčřłøñABCÉÖŁØ -.,'", max_size=30)


@pytest.mark.parametrize(
    ("written", "key"),
    [
        ("C minor", "C minor"),
        ("C♯ minor.", "C-sharp minor"),
        ("c# MINOR", "C-sharp minor"),
        ("E♭ major", "E-flat major"),
        ("Eb major", "E-flat major"),
        ("E flat major", "E-flat major"),
        ("B major", "B major"),
        ("Bb minor", "B-flat minor"),
        ("B-Dur", "B-flat major"),
        ("h-Moll", "B minor"),
        ("Es dur", "E-flat major"),
        ("Fis-Dur", "F-sharp major"),
        ("mi bémol majeur", "E-flat major"),
        ("fa diesis minore", "F-sharp minor"),
        ("g", "G minor"),
        ("B|b", "B-flat major"),
        ("f|x", "F-sharp minor"),
        ("Dorian mode", None),
        ("Ursa major", None),
    ],
)
def test_keys(written, key):
    assert parse_key(written) == key


@given(st.sampled_from("ABCDEFG"), st.sampled_from(["", "-flat", "-sharp"]), st.sampled_from(["major", "minor"]))
def test_a_key_in_our_spelling_reads_as_itself(letter, accidental, mode):
    assert parse_key(f"{letter}{accidental} {mode}") == f"{letter}{accidental} {mode}"


@pytest.mark.parametrize(
    ("written", "numbers"),
    [
        ("no. 14, op. 27, no. 2,", [("no.", "14"), ("op.", "27, no. 2")]),
        ("op. 27 no. 2", [("op.", "27, no. 2")]),
        ("op.62/2", [("op.", "62, no. 2")]),
        ("BWV 36c.", [("BWV", "36c")]),
        ("KV 331a", [("K.", "331a")]),
        ("no. 13, In. 640", [("no.", "13"), ("In.", "640")]),
        ("H. XVI, 52", [("H.", "XVI, 52")]),
        ("č. 9, op. 95", [("no.", "9"), ("op.", "95")]),
        ("op. posth.", [("op.", "posth")]),
        ("Book 3", [("book", "3")]),
        ("K. 415 (387b)", [("K.", "415 (387b)")]),
        ("no. 3 (Sketches)", [("no.", "3")]),
        ("(No. 3)", [("no.", "3")]),
        ("(1575)", []),
    ],
)
def test_numbers(written, numbers):
    assert [(number.scheme, number.value) for number in parse_numbers(written)] == numbers


@pytest.mark.parametrize(("written", "place"), [("No. 12", 12), ("2. Teil", 2), ("Act IV", 4), ("Finale", None)])
def test_ordinals(written, place):
    assert ordinal(written) == place


@given(LATIN)
def test_folding_ignores_case_and_unicode_form(text):
    assert fold(text.upper()) == fold(unicodedata.normalize("NFD", text)) == fold(text) == fold(fold(text))
    assert fold(text).isascii()


@pytest.mark.parametrize(("one", "other"), [("C♯ minor", "C minor"), ("春", "椿"), ("が", "か"), ("कि", "की")])
def test_folding_keeps_different_words_apart(one, other):
    assert fold(one) != fold(other)


@given(st.text())
def test_tidied_text_is_one_line_that_xml_can_carry(text):
    assert not any(ord(letter) < 0x20 or letter in "\ufffe\uffff" for letter in tidy(text))
    assert tidy(tidy(text)) == tidy(text)


@pytest.mark.parametrize(
    ("written", "trimmed"),
    [("Winterreise /", "Winterreise"), ("Bach, J. S.,", "Bach, J. S."), ("op. 27.", "op. 27"), ("BWV 36c.", "BWV 36c")],
)
def test_trimming(written, trimmed):
    assert trim(written) == trimmed


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        (("Dvořák, Antonín,", "1841-1904."), ("DVORAK, ANTONIN", "1841–1904"), True),
        (("Baker, Michael", "b. 1941"), ("Baker, Michael", "1941-"), True),
        (("Blow, John", "d. 1708"), ("Blow, John", "-1708."), True),
        (("Lasso, Orlando", "ca. 1532-1594"), ("Lasso, Orlando", "approximately 1532-1594"), True),
        (("Stasny, L.", "1823-1883", "(Ludwig)"), ("Stasny, L.", "1823-1883"), True),
        (("Strauss, Johann", "1804-1849"), ("Strauss, Johann", "1825-1899"), False),
        (("Smith, J.", "", "(John)"), ("Smith, J.", "", "(James)"), False),
        (("Smith, J.", "b. 1800"), ("Smith, J.", "d. 1800"), False),
    ],
)
def test_when_two_names_are_one_contributor(one, other, same):
    assert (make_name(*one).identity == make_name(*other).identity) is same


@pytest.mark.parametrize("name", ["Anonymous.", "ANONYMUS", "Anon.", "[Anonyme]", "Anónimo", "Unknown", "N. N.", " "])
def test_anonymous_is_no_contributor(name):
    assert make_name(name) is None


@pytest.mark.parametrize(
    ("written", "role"),
    [
        ("cnd", "conductor"),
        ("Composer.", "composer"),
        ("arranger of music,", "arranger"),
        ("http://id.loc.gov/vocabulary/relators/prf", "performer"),
        ("1888-1975", None),
    ],
)
def test_roles(written, role):
    assert parse_role(written) == role


@pytest.mark.real_data
def test_every_role_has_its_published_code():
    published = shared("data/vocab/marc-relators.yml").read_text()
    assert [term for term, code in CODES.items() if f'\n{code}: "{term}"' not in published] == []


@pytest.mark.parametrize(
    ("written", "address"),
    [
        (" https://example.org/a b/ü?q=<1>%zz ", "https://example.org/a%20b/%C3%BC?q=%3C1%3E%25zz"),
        ("javascript:alert(1)", None),
        ("file:///etc/hosts", None),
        ("http://exa mple.org/", None),
        ("http://[", None),
    ],
)
def test_only_web_addresses_are_kept(written, address):
    assert web_address(written) == address


@pytest.mark.parametrize("url", ["music.example.org", "https://example.org/a b", "https://example.org/#x", "ftp://x"])
def test_a_base_url_must_be_able_to_start_a_uri(url):
    with pytest.raises(OpusgraphError, match="base URL"):
        checked_base_url(url)
