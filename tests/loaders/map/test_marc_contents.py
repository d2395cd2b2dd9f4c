"""MARC 21's contents notes and linking fields, before anything is stored."""

import pytest

from support import record, says
from support.marc_fields import RAVEL, held, item, path, roles


@pytest.mark.parametrize(
    "note",
    [
        "00$tTrio no. 2.$tAllegro ;$tAndante --$tTrio no. 3.$tPresto ;$tRondo.",
        "00$tTrio no. 2.$gI.$tAllegro$g(3:00) ;$gII.$tAndante$g(2:00) --$tTrio no. 3.$gI.$tPresto ;$gII.$tRondo.",
        "00$tTrio no. 2.$tAllegro --$tAndante --$tTrio no. 3.$tPresto --$tRondo.",
        "0#$aTrio no. 2: Allegro ; Andante -- Trio no. 3: Presto ; Rondo.",
        "0#$aTrio no. 2 -- Allegro -- Andante -- Trio no. 3 -- Presto -- Rondo.",
        "0#$aTrio no. 2 / Maurice Ravel. Allegro ; Andante -- Trio no. 3 / Maurice Ravel. Presto ; Rondo.",
    ],
)
def test_movements_stay_within_their_works(note):
    works = item(f"{RAVEL}\n245 10$aTrios\n505 {note}").contents
    found = [(path(one), [track.title for track in one.tracks]) for one in works]
    assert found == [("Trio no. 2", ["Allegro", "Andante"]), ("Trio no. 3", ["Presto", "Rondo"])]


@pytest.mark.parametrize(
    "note",
    [
        "0#$aBolero -- Miroirs. Noctuelles ; Oiseaux tristes.",
        "0#$aBolero -- Miroirs: Noctuelles ; Oiseaux tristes.",
        "00$tBolero --$tMiroirs.$tNoctuelles$g(4:00) ;$tOiseaux tristes$g(3:00).",
        "0#$aBolero -- Miroirs. 1. Noctuelles ; 2. Oiseaux tristes / Maurice Ravel.",
    ],
)
def test_the_members_of_a_set_have_it_as_their_whole(note):
    fields = f"{RAVEL}\n245 10$aRecital\n505 {note}"
    assert held(fields) == ["Bolero", "Miroirs > Noctuelles", "Miroirs > Oiseaux tristes"]
    headed = item(
        f"{fields}\n700 12$aRavel, Maurice,$d1875-1937.$tBolero\n700 12$aRavel, Maurice,$d1875-1937.$tMiroirs"
    )
    assert [(path(one), len(one.tracks)) for one in headed.contents] == [("Bolero", 0), ("Miroirs", 2)]


def test_a_suite_keeps_its_named_movements():
    note = "505 00$tBolero --$tSuite en ré, op. 5.$tPrélude ;$tMenuet ;$tClair de lune ;$tPassepied.$gRecorded live"
    assert [len(one.tracks) for one in item(f"{RAVEL}\n245 10$aRecital\n{note}").contents] == [0, 4]


def test_a_note_may_repeat_the_title_of_the_one_work():
    disc = item(f"{RAVEL}\n240 10$aMiroirs\n245 10$aMiroirs\n505 0#$aMiroirs. Noctuelles ; Oiseaux tristes.")
    assert [path(one) for one in disc.related] == ["Miroirs > Noctuelles", "Miroirs > Oiseaux tristes"]


@pytest.mark.parametrize(
    ("note", "titles"),
    [
        ("St. Louis blues ; Low tide", ["St. Louis blues", "Low tide"]),
        ("Ravel. Bolero ; Tzigane", ["Bolero", "Tzigane"]),
        ("CD. Salt road -- Bonus DVD: Low tide", ["Salt road", "Low tide"]),
        ("Seite A: Salt road -- LP 2 (Live). Low tide", ["Salt road", "Low tide"]),
        ("Ballad medley: Salt road ; Low tide", ["Salt road", "Low tide"]),
        ("Record. Breaker -- Face to face", ["Record. Breaker", "Face to face"]),
    ],
)
def test_what_is_no_set(note, titles):
    assert held(f"{RAVEL}\n245 10$aRecital\n505 0#$aOpening -- {note}") == ["Opening", *titles]


@pytest.mark.parametrize("words", ["Recorded In Concert", "Digitally Remastered", "Sung in French", "Includes Booklet"])
def test_the_words_after_the_last_name_are_no_composer(words):
    works = item(f"245 00$aRecital\n505 0#$aSyrinx / Claude Debussy -- Bolero / Maurice Ravel. {words}.").contents
    assert [(one.heading.creator.name, one.credits) for one in works] == [
        ("Debussy, Claude", ()),
        ("Ravel, Maurice", ()),
    ]


def test_surnames_before_bracketed_forenames():
    work = item("245 00$aPort\n505 0#$aBrume -- Marée / LE GALL (Yann), MORVAN (Lise)").contents[1]
    assert (work.heading.creator.name, roles(work.credits)) == ("Le Gall, Yann", {"Morvan, Lise": "composer"})


def test_a_730_does_not_displace_the_contents_note():
    fields = (
        f"{RAVEL}\n240 10$aWorks.$kSelections\n245 10$aPortrait\n505 0#$aBolero -- Tzigane\n730 0#$aHarbour gazette."
    )
    assert held(fields) == ["Bolero", "Tzigane"]


def test_forms_with_keys_are_works():
    note = "505 0#$aSonata (E minor) -- Sinfonia (G minor) -- Ouverture (F major)."
    assert len(held(f"{RAVEL}\n240 10$aInstrumental music.$kSelections\n245 10$aAlbum\n{note}", "c")) == 3


def test_a_contents_note_in_two_scripts():
    fields = "245 00$aKhory\n505 0#$6880-01$aUtro -- Vecher\n880 0#$6505-01$aУтро -- Вечер"
    assert [one.variant_titles for one in item(fields).contents] == [("Утро",), ("Вечер",)]
    assert "Ночь" in item(f"{fields} -- Ночь").contents_note


def test_774_names_the_contents():
    fields = "245 00$aRecital\n774 08$aRavel, Maurice, 1875-1937.$tBolero$w9\n774 08$aSatie, Erik.$tParade"
    assert [(one.heading.creator.name, path(one)) for one in item(fields).contents] == [
        ("Ravel, Maurice", "Bolero"),
        ("Satie, Erik", "Parade"),
    ]


@pytest.mark.parametrize("rest", ["ballet ; Klavierauszug", "ballet ; Study score", "Ballett ; Fassung für Klavier"])
def test_a_subtitle_is_no_second_work(rest):
    assert held(f"{RAVEL}\n245 10$aDaphnis et Chloé :$b{rest}", "c") == ["Daphnis et Chloé"]


def test_further_titles_in_249():
    assert held(f"{RAVEL}\n245 10$aBolero\n249 ##$aTzigane$vMaurice Ravel") == ["Bolero", "Tzigane"]


def test_a_component_part_is_one_piece():
    text = record("1", "100 1#$aRowe, Tom$4prf\n245 10$aHarbour lights", "j")
    assert [says(one).contents[0].heading.collective for one in (text, text.replace("njm", "nja"))] == [True, False]


@pytest.mark.parametrize(
    "fields",
    [
        "511 0#$aBay Chamber Music: Marta Quill, trumpet ; Owen Tarn, flute.",
        "511 0#$aBay Chamber Music, Marta Quill, trumpet ; Owen Tarn, flute.\n710 2#$aBay Chamber Music",
        "511 0#$aMusica Nova Altmühl: Marta Quill, trumpet ; Owen Tarn, flute.",
        "511 0#$aMarta Quill [Alt], Owen Tarn [Bass], Kantorei Altmühl",
    ],
)
def test_performers_are_not_composers(fields):
    disc = item(f"{RAVEL}\n240 10$aBolero\n{fields}")
    assert roles(disc.performers).items() >= {"Quill, Marta": "performer", "Tarn, Owen": "performer"}.items()
    assert not disc.contents[0].credits
