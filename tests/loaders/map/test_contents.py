"""Works from contents notes and title pages, before anything is stored."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from opusgraph.loaders.map.marc.credits.durations import parse_duration
from opusgraph.loaders.map.marc.mapping import map_record
from opusgraph.loaders.map.marc.works.contents_notes import MAX_PIECES
from support import parsed, record, says

BRAHMS = "100 1#$aBrahms, Johannes,$d1833-1897."


def item(fields, kind="j"):
    return says(record("1", fields, kind))


def path(mention):
    return " > ".join(level.title for level in mention.heading.levels)


def held(fields, kind="j"):
    """Each work as `Surname: whole > part`."""
    return [
        f"{one.heading.creator.name.partition(',')[0]}: {path(one)}" if one.heading.creator else path(one)
        for one in item(fields, kind).contents
    ]


@pytest.mark.parametrize(
    "note",
    [
        "0#$aBlue lamp -- Night ferry -- Low tide.",
        "0#$aBlue lamp.--Night ferry.--Low tide.",
        "0#$aBlue lamp — Night ferry — Low tide",
        "0#$aBlue lamp -- Night ferry - Low tide.",
        "0#$aBlue lamp ; Night ferry ; Low tide.",
        "8#$aContents: Blue lamp - Night ferry - Low tide.",
        "0#$a1. Blue lamp -- 2. Night ferry -- 3. Low tide -- [etc.]",
        "0#$aDisc 1. Blue lamp (2 takes) ; Night ferry (1957) -- Disc 2: Low tide (alternate take).",
        "0#$a[f. 1v] Blue lamp -- p. 12. Night ferry [p. 14] -- (3) Low tide",
        "0#$aBlue lamp = Lampe bleue -- Night ferry : a ballad -- Low tide -- Index.",
        "00$tBlue lamp --$tNight ferry --$tLow tide.",
        "00$tBlue lamp$tNight ferry$tLow tide",
        "00$g1$tBlue lamp$g3:05$g2$tNight ferry$g4:00$g3$tLow tide$g2:10",
        "00$gCD 1.$tBlue lamp$r(duet with a guest) --$tNight ferry.$gCD 2.$tLow tide.",
        "0#$aBlue lamp -- Night ferry --\n505 8#$a(cont.) Low tide.",
    ],
)
def test_the_ways_of_writing_one_list(note):
    assert held(f"245 00$aHarbour\n505 {note}") == ["Blue lamp", "Night ferry", "Low tide"]


@pytest.mark.parametrize(
    "note",
    [
        "0#$aLa mer / Debussy (23:10) -- Bolero ; La valse / Ravel.",
        "0#$aLa mer (23:10) / Claude Debussy ; Bolero ; La valse / Maurice Ravel.",
        "0#$aLa mer (23 min., 10 sec.), by C. Debussy.--Bolero ; La valse, by M. Ravel.",
        "0#$aDebussy, C. La mer (23.10).--Ravel, M. Bolero; La valse.",
        "0#$aLa mer (Debussy) (23:10) -- Bolero (Ravel) -- La valse (Ravel)",
        "00$tLa mer$rDebussy$g23:10$tBolero$rRavel$tLa valse$rRavel",
    ],
)
def test_composers_and_durations(note):
    traced = "700 1#$aDebussy, Claude,$d1862-1918.\n700 1#$aRavel, Maurice,$d1875-1937."
    disc = item(f"245 00$aFrench music\n505 {note}\n{traced}")
    assert [(one.heading.creator.dates, path(one), one.duration) for one in disc.contents] == [
        ("1862-1918", "La mer", 1390),
        ("1875-1937", "Bolero", None),
        ("1875-1937", "La valse", None),
    ]
    assert (disc.performers, disc.others) == ((), ())


@given(st.integers(1, 30_000))
def test_a_duration_reads_back(seconds):
    minutes, rest = divmod(seconds, 60)
    forms = (
        f"{minutes // 60}:{minutes % 60:02}:{rest:02}",
        f"({minutes}:{rest:02})",
        f"ca. {minutes} min., {rest} sec.",
    )
    assert {parse_duration(form) for form in forms} == {seconds}


@given(st.lists(st.from_regex(r"Z[a-z]{2,8}( z[a-z]{2,8}){0,3}", fullmatch=True), min_size=2, max_size=8))
def test_basic_and_enhanced_notes_agree(titles):
    basic, enhanced = "0#$a" + " -- ".join(titles), "00" + "".join(f"$t{title}" for title in titles)
    assert held(f"245 00$aHarbour\n505 {basic}") == held(f"245 00$aHarbour\n505 {enhanced}") == titles


def test_prose_gives_no_works_and_is_kept():
    score = item(f"{BRAHMS}\n245 10$aRinaldo\n505 8#$aThe title page has an engraved border; see the preface.", "c")
    assert ([path(one) for one in score.contents], score.related) == (["Rinaldo"], ())
    assert score.contents_note.startswith("The title page")


def test_an_endless_list_is_reported():
    warnings, note = [], " -- ".join(f"Tune {number}" for number in range(MAX_PIECES + 1))
    mapped = map_record(parsed(record("1", f"245 00$aTunes for all\n505 0#$a{note}"))[0], None, warnings)
    assert len(mapped.says.contents) == 1
    assert warnings == ["505 lists more than 2,000 titles; it is kept as a note, and gives no works"]


def test_movements_are_sections_and_tracks():
    note = "505 0#$aAllegro (10:00) -- Andante (5:30) -- Finale (8:00)"
    disc = item(f"{BRAHMS}\n240 10$aSymphonies,$nno. 3, op. 90\n245 10$aSymphony no. 3\n{note}")
    (symphony,) = disc.contents
    assert (symphony.facts.sections, disc.related) == (("Allegro", "Andante", "Finale"), ())
    assert ([track.duration for track in symphony.tracks], symphony.duration) == ([600, 330, 480], 1410)


def test_movements_within_one_entry_stay_with_their_work():
    note = "505 0#$aSerenade, op. 11. Allegro (9:00) ; Scherzo (7:00) -- Tragic overture, op. 81 (13:00)"
    serenade, overture = item(f"{BRAHMS}\n240 10$aOrchestra music.$kSelections\n{note}").contents
    assert (path(serenade), serenade.duration, len(serenade.tracks)) == ("Serenade, op. 11", 960, 2)
    assert overture.heading.creator.name == "Brahms, Johannes"


def test_the_songs_of_a_set_are_the_parts_that_headings_name():
    fields = f"{BRAHMS}\n240 10$aLieder,$nop. 49\n245 10$aFünf Lieder\n505 0#$aNo. 1 in E minor -- 4. Wiegenlied"
    first, lullaby = item(fields, "c").related
    for part, title in ((first, "$nNo. 1"), (lullaby, "$pWiegenlied")):
        (named,) = item(f"{BRAHMS}\n240 10$aLieder,$nop. 49.{title}").contents
        assert part.heading.identities == named.heading.identities
    assert lullaby.heading.levels[-1].position == 4


def test_translated_titles_make_no_second_set_of_parts():
    fields = "100 1#$aGrieg, Edvard.\n240 10$aHaugtussa\n245 14$aThe mountain maid\n505 0#$aThe singing -- Little maid"
    assert item(fields, "c").related == ()


def test_selections_hold_the_parts_that_are_listed():
    fields = "100 1#$aSchumann, Robert.\n240 10$aCarnaval.$kSelections\n505 00$tEstrella --$tAveu."
    assert held(fields) == ["Schumann: Carnaval > Estrella", "Schumann: Carnaval > Aveu"]


def test_a_note_completes_the_headings_and_does_not_double_them():
    fields = f"""{BRAHMS}
240 10$aSonatas,$mviolin, piano,$nop. 78
505 0#$aViolin sonata, op. 100 (20:00) -- Violin sonata, op. 78 (27:00) -- Scherzo, WoO 2 (5:00)
700 12$aBrahms, Johannes,$d1833-1897.$tSonatas,$mviolin, piano,$nop. 100."""
    assert [(one.field, one.duration) for one in item(fields).contents] == [("700", 1200), ("240", 1620), ("505", 300)]


def test_an_album_title_in_730_does_not_hide_the_tracks():
    assert held("245 00$aHarbour\n505 0#$aBlue lamp -- Low tide\n730 0#$aHarbour.") == ["Blue lamp", "Low tide"]


def test_a_list_of_numbers_takes_its_form_from_the_title():
    fields = f"{BRAHMS}\n245 14$aThe piano concertos\n505 0#$aNo. 1, op. 15 -- No. 2, op. 83"
    assert held(fields, "c") == ["Brahms: Piano concertos, No. 1, op. 15", "Brahms: Piano concertos, No. 2, op. 83"]


def test_with_adds_to_the_title():
    fields = f"{BRAHMS}\n245 10$aNänie\n505 8#$aWith: Burleske / Richard Strauss."
    assert held(fields) == ["Brahms: Nänie", "Strauss: Burleske"]


def test_names_beside_the_songs_of_one_composer_are_poets():
    note = "505 0#$aFeldeinsamkeit / Hermann Allmers -- Sapphische Ode / Hans Schmidt"
    song, _ = item(f"{BRAHMS}\n240 10$aSongs.$kSelections\n{note}", "c").contents
    assert song.heading.creator.name == "Brahms, Johannes"
    assert [(credit.name.name, credit.role) for credit in song.credits] == [("Allmers, Hermann", "lyricist")]


def test_a_bandleader_is_not_the_composer_of_the_tracks_unless_the_record_says_so():
    album = "100 1#$aHale, Ida.\n505 0#$aBlue lamp -- Low tide\n650 #0$aJazz.\n245 10$aHarbour"
    assert held(album) == ["Blue lamp", "Low tide"]
    assert held(f"{album} :$bthe music of Ida Hale.") == ["Hale: Blue lamp", "Hale: Low tide"]
    assert held(f"{album} /$call compositions by Ida Hale.") == ["Hale: Blue lamp", "Hale: Low tide"]


@pytest.mark.parametrize(
    ("title", "works"),
    [
        ("$aNänie ;$bRinaldo ; Schicksalslied /$cBrahms.", ["Nänie", "Rinaldo", "Schicksalslied"]),
        ("$aNänie$h[music] :$bfor chorus ; Rinaldo : cantata", ["Nänie", "Rinaldo"]),
        ("$aNänie ;$band, Rinaldo", ["Nänie", "Rinaldo"]),
        ("$aNänie ;$bSchicksalslied = Lament ; Song of destiny", ["Nänie", "Schicksalslied"]),
        ("$aNänie;$bfor chorus and orchestra.", ["Nänie"]),
        ("$aNänie :$bfor chorus ; with orchestra", ["Nänie"]),
        ("$aPrelude ;$bSarabande ; Gigue", ["Prelude ; Sarabande ; Gigue"]),
        ("$aLiebeslieder.$nHeft 2", ["Liebeslieder > Heft 2"]),
        ("$aRinaldo.$n[2]", ["Rinaldo"]),
        ("$aRinaldo.$h[sound recording].", ["Rinaldo"]),
        ("$aRinaldo / von Johannes Brahms", ["Rinaldo"]),
    ],
)
def test_titles_in_245(title, works):
    assert held(f"{BRAHMS}\n245 10{title}", "c") == [f"Brahms: {work}" for work in works]


def test_other_titles_of_a_score_do_not_displace_its_own():
    fields = f"{BRAHMS}\n245 10$aOde :$nNo. 3,$b'How sleep the brave'\n730 0#$aHamburg album."
    score = item(fields.replace("$nNo. 3,", ""), "c")
    assert held(fields, "c") == ["Brahms: Ode"]
    assert (score.contents[0].variant_titles, score.related_titles) == (("How sleep the brave",), ("Hamburg album",))


def test_a_poet_who_is_named_first_is_not_the_composer():
    title = "245 10$aNänie /$cvon Schiller ; Musik von Brahms. Parzenlied / Goethe ; Musik von Brahms"
    assert held(f"{BRAHMS}\n{title}\n700 1#$aSchiller, Friedrich.", "c") == ["Brahms: Nänie", "Brahms: Parzenlied"]


def test_equal_titles_in_one_list_are_one_work_only_if_they_are_distinctive():
    pieces = item("245 00$aHarbour\n505 0#$aLow tide -- Minuet -- Low tide (take 2) -- Minuet -- Ebb -- Air [omitted]")
    tide, minuet, tide_again, other_minuet, _ = (one.heading.identities for one in pieces.contents)
    assert (tide == tide_again, minuet == other_minuet) == (True, False)


def test_a_music_heading_in_730_is_the_work_that_the_title_names():
    fields = f"{BRAHMS}\n245 10$aKonzert für Klavier\n730 0#$aConcertos, piano, (1858), 1 ; arr."
    (concerto,) = item(fields, "c").contents
    assert (concerto.field, concerto.heading.creator.name) == ("730", "Brahms, Johannes")


def test_a_second_part_is_no_second_work():
    fields = f"{BRAHMS}\n245 10$aWarum ;$bLasset uns\n505 0#$aWarum -- Lasset uns : secunda pars."
    (motet,) = item(fields, "d").contents
    assert motet.facts.sections == ("Warum", "Lasset uns : secunda pars")


def test_titles_by_several_composers_in_245():
    fields = f"{BRAHMS}\n245 10$aNänie /$cJoh. Brahms. Nachtlied ; Requiem für Mignon / Robert Schumann."
    assert held(fields, "c") == ["Brahms: Nänie", "Schumann: Nachtlied", "Schumann: Requiem für Mignon"]


@pytest.mark.parametrize(
    ("fields", "collection"),
    [
        ("245 00$a[Collection of dance tunes]", True),
        (f"{BRAHMS}\n245 10$aJohannes Brahms", True),
        (f"{BRAHMS}\n240 10$aQuartets,$mstrings\n245 10$aString quartets", True),
        (f"{BRAHMS}\n240 10$aQuartets,$mstrings\n245 10$aQuartet for strings", False),
        ("245 00$aAura che dolce spiri", False),
    ],
)
def test_what_stands_for_unknown_contents_is_a_collection(fields, collection):
    assert item(fields, "c").contents[0].heading.collective is collection
