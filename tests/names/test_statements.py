"""Names and roles from statements of responsibility."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from opusgraph.loaders.read import iso2709
from opusgraph.music.text import words
from opusgraph.names.statements import lexicon
from opusgraph.names.statements.parsing import parse_statement
from opusgraph.schema.roles import CODES
from opusgraph.schema.values import AgentKind
from support import shared


def read(text, **options):
    return " | ".join(f"{one.name}: {', '.join(one.roles)}".rstrip(": ") for one in parse_statement(text, **options))


STATEMENTS = {
    "Words by Alice Hawthorne. Music by Sep. Winner.": "Alice Hawthorne: lyricist | Sep. Winner: composer",
    "Composed by a Distinguished American Song Writer, Arthur Sullivan": "Arthur Sullivan: composer",
    "words and music by John Lennon and Paul McCartney ; arr. Bob Lowden": (
        "John Lennon: lyricist, composer | Paul McCartney: lyricist, composer | Bob Lowden: arranger"
    ),
    "Written & Composed by Stephen C. Foster, Esq. and respectfully dedicated to Miss Mary Keller": (
        "Stephen C. Foster: lyricist, composer | Mary Keller: dedicatee"
    ),
    "WORDS BY CHAS. K. HARRIS MUSIC BY HARRY VON TILZER": "CHAS. K. HARRIS: lyricist | HARRY VON TILZER: composer",
    "Sung by Mr. Braham at the Theatre Royal. Engraved by A. Hoen & Co.": "Braham: performer | A. Hoen & Co.: engraver",
    "To Miss Jane Smith. Music by John Philip Sousa, Jr.": "Jane Smith: dedicatee | John Philip Sousa, Jr.: composer",
    "music arranged for flute and piano by Charles E. Horn": "Charles E. Horn: arranger",
    "music, J. A. Bennett ; words, Robert Bridges.": "J. A. Bennett: composer | Robert Bridges: lyricist",
    "composed by T. Walmisley, organist of Trinity College, Cambridge": "T. Walmisley: composer",
    "[music by] R.J.S. Stevens, Lambeth, 1783": "R.J.S. Stevens: composer",
    "English version by the Rev. J.F. Stewart B. D.": "J.F. Stewart: translator",
    "Ernest R. May and Philip Zelikow, editors": "Ernest R. May: editor | Philip Zelikow: editor",
    "by Corelli, Handel, Stanley, & Haydn": "Corelli | Handel | Stanley | Haydn",
    "Composed and respectfully dedicated to Miss Ada Rehan by Ed. Harrigan": (
        "Ada Rehan: dedicatee | Ed. Harrigan: composer"
    ),
    "arranged for Mr. Incledon by Walr. Hewitt": "Incledon: dedicatee | Walr. Hewitt: arranger",
    "Poetry by the Earl of Oxford ; [in pencil] Byrd": "Earl of Oxford: lyricist | Byrd",
    "words from Shakespeare's Cymbeline ; music by Cha's E. Pratt": "Shakespeare: lyricist | Cha's E. Pratt: composer",
    "aus dem Englischen von Klaus Fritz": "Klaus Fritz: translator",
    "Side A: Nell Gotkovsky (1st work), Per Enoksson, violins ; Pro Musica Orchestra, Stuttgart": (
        "Nell Gotkovsky: performer | Per Enoksson: performer | Pro Musica Orchestra: performer"
    ),
    "Marcia Van Dyke, Nathaniel Frey, vocals": "Marcia Van Dyke: performer | Nathaniel Frey: performer",
    "Fr. Cutti[nge] ; arr. P.A.T. [i.e. Peter Tranchell]": "Fr. Cuttinge | Peter Tranchell: arranger",
    "by Maurice Green [i.e. Greene]": "Maurice Greene",
    "Gedicht von Wilhelm Müller ; für Klavier bearbeitet von Carl Maria von Weber ; hrsg. von Dr. Max Friedlaender": (
        "Wilhelm Müller: lyricist | Carl Maria von Weber: arranger | Max Friedlaender: editor"
    ),
    "Herrn Joseph Haydn gewidmet von L. v. Beethoven": "Joseph Haydn: dedicatee | L. v. Beethoven",
    "Paroles de Victor Hugo ; musique de M. Charles Gounod ; arrangé pour piano par Vincent d'Indy": (
        "Victor Hugo: lyricist | Charles Gounod: composer | Vincent d'Indy: arranger"
    ),
    "Musica del Sig.r Giuseppe Verdi ; parole di F.M. Piave e Arrigo Boito ; a cura di Alberto Zedda": (
        "Giuseppe Verdi: composer | F.M. Piave: lyricist | Arrigo Boito: lyricist | Alberto Zedda: editor"
    ),
    "Glenn Gould, piano ; Columbia Symphony Orchestra ; Leonard Bernstein, conductor": (
        "Glenn Gould: performer | Columbia Symphony Orchestra: performer | Leonard Bernstein: conductor"
    ),
    "Berliner Philharmoniker, Herbert von Karajan, conductor": (
        "Berliner Philharmoniker: performer | Herbert von Karajan: conductor"
    ),
    "Ed Bickert, guitar, Don Thompson (bass)": "Ed Bickert: performer | Don Thompson: performer",
    "Foster, Stephen (composer); Moore, T.": "Foster, Stephen: composer | Moore, T.",
}


@pytest.mark.parametrize("text", STATEMENTS)
def test_statement(text):
    assert read(text) == STATEMENTS[text]


@pytest.mark.parametrize(
    "text",
    [
        "",
        "Anon.",
        "Traditional",
        "Various",
        "Various Artists ; [anonymous]",
        "by a Lady of Baltimore",
        "by the Author of Ben Bolt",
        "arranged for Piano Solo",
        "vocal score, op. 12",
    ],
)
def test_a_statement_with_no_names_gives_none(text):
    assert parse_statement(text) == ()


def test_a_performer_has_media_and_an_orchestra_is_no_person():
    dolphy, orchestra = parse_statement("Eric Dolphy, flute, alto sax ; Orchestre de Paris")
    assert (dolphy.media, dolphy.kind, orchestra.kind) == (("flute", "sax"), AgentKind.PERSON, AgentKind.ORGANIZATION)


@pytest.mark.parametrize(
    ("text", "heading", "dates"),
    [
        ("Music by Sep. Winner.", "Winner, Sep.", None),
        ("Ludwig van Beethoven (1770-1827)", "Beethoven, Ludwig van", "1770-1827"),
        ("Beethoven, Ludwig van, 1770-1827", "Beethoven, Ludwig van", "1770-1827"),
        ("by Reginald De Koven", "De Koven, Reginald", None),
        ("Sung by Mrs. John Wood", "Wood, John, Mrs.", None),
        ("Words by Mrs. Mary Dana", "Dana, Mary", None),
        ("J.S.Bach", "Bach, J.S.", None),
        ("Sammy Davis, Jr.", "Davis, Sammy, Jr.", None),
    ],
)
def test_the_heading_is_surname_first(text, heading, dates):
    (stated,) = parse_statement(text)
    assert (stated.heading.name, stated.heading.dates) == (heading, dates)


def test_a_column_of_headings_is_read_surname_first():
    assert read("Novacek, Ottokar", surname_first=True) == "Novacek, Ottokar"
    assert read("Abt., Franz", surname_first=True) == "Abt, Franz"
    assert read("Mr. Seguin, Miss Poole", surname_first=True) == "Seguin | Poole"
    assert read("Song, Ed.", surname_first=True) == "Song, Ed."
    assert read("Novacek, Ottokar") == "Novacek | Ottokar"


def test_every_role_is_a_relator_term():
    assert {*lexicon.THINGS.values(), *lexicon.ACTS.values()} <= set(CODES)


PIECES = "by and , ; . ( ) [ ] i.e. van Mr. J. Smith Jr. music piano Orchestra of the a 1827-1902 \" & To 's ß é :"


@settings(max_examples=400)
@given(st.one_of(st.text(), st.lists(st.sampled_from(PIECES.split())).map(" ".join)), st.booleans())
def test_any_text_gives_distinct_names_that_have_letters(text, surname_first):
    names = parse_statement(text, surname_first)
    assert len({one.name for one in names}) == len(names)
    assert all(any(map(str.isalpha, one.name)) and one.heading for one in names)


@pytest.mark.real_data
def test_the_surnames_of_a_real_catalogue_are_found():
    found = []
    with shared("data/marc/bib/cambridge.mrc").open("rb") as file:
        for record in (reading.record for reading in iso2709.read(file, None)):
            text = " ".join(title.text("c") for title in record.all("245"))
            names = [set(words(one.name)) for one in parse_statement(text)]
            surnames = (set(words(field.first("a").partition(",")[0])) for field in record.all("100", "700"))
            found += [any(one <= name for name in names) for one in surnames if one and one <= set(words(text))]
    assert len(found) > 2_000 and sum(found) / len(found) >= 0.987
