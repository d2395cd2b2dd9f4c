"""What the fields of one record say, before anything is stored."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from opusgraph.loaders.map.marc.mapping import map_record
from opusgraph.loaders.read.marc_record import Field, MarcRecord
from support import record, says

CHOPIN = "100 1#$aChopin, Frédéric,$d1810-1849."


def mention(title):
    (one,) = says(record("1", f"{CHOPIN}\n240 10{title}")).contents
    return one


def roles(credits):
    return [(credit.name.name, credit.role) for credit in credits]


@pytest.mark.parametrize(
    ("title", "levels"),
    [
        ("$aNocturnes,$mpiano,$nop. 27.$nNo. 2", ["Nocturnes, piano, op. 27", "No. 2"]),
        ("$aNocturnes$mpiano$nop. 27$nNo. 2", ["Nocturnes, piano, op. 27", "No. 2"]),
        ("$aSonatas,$mpiano,$nno. 14, op. 27, no. 2,$rC♯ minor.", ["Sonatas, piano, no. 14, op. 27, no. 2, C♯ minor"]),
        ("$aSonatas,$nop. 27,$nno. 2", ["Sonatas, op. 27, no. 2"]),
        ("$aSymphonies.$nNo. 7,$nop. 92", ["Symphonies, No. 7, op. 92"]),
        ("$aEtudes,$mpiano.$nBook 1", ["Etudes, piano", "Book 1"]),
        ("$a<<Die>> schöne Müllerin", ["Die schöne Müllerin"]),
        ("$aCantatas.$nBWV 36.", ["Cantatas, BWV 36"]),
        ("$aMotets$n(1572).$pAve Maria", ["Motets (1572)", "Ave Maria"]),
        ("$aLieder,$nop. 38.$nNr. 6,$pDuett", ["Lieder, op. 38", "Nr. 6, Duett"]),
        ("$aAida.$nAct 1.$pCeleste Aida", ["Aida", "Act 1", "Celeste Aida"]),
        ("$aRapsodie.$nVariation 18", ["Rapsodie", "Variation 18"]),
        ("$aDon Giovanni.$sVocal score.$hManuscript$lGerman & Italian", ["Don Giovanni"]),
        ("$aMasses$mV (4), org$rB|b$050274941", ["Masses, voice (4), organ, B-flat major"]),
    ],
)
def test_levels(title, levels):
    assert [level.title for level in mention(title).heading.levels] == levels


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("$aÉtudes,$mpiano,$nop. 10", "$aETUDES$mpiano$nop.10.", True),
        ("$aConcertos,$mviolin,$nop. 61,$rD major", "$aConcertos, violin, op. 61, D major", True),
        ("$aSonatas,$nK. 331,$rE♭ major", "$aSonatas,$nKV331,$rE flat major", True),
        ("$aDie Zauberflöte", "$aZauberflote", True),
        ("$aHallowe'en", "$aHalloween.", True),
        ("$aCantatas,$nBWV 36", "$aCantatas,$nBWV 36c", False),
        ("$aConcertos,$nTWV 51:G1", "$aConcertos,$nTWV 51:g1", False),
        ("$aSonatas,$nop. 1, 12", "$aSonatas,$nop. 11, 2", False),
        ("$aSonatas,$rC minor", "$aSonatas,$rC♯ minor", False),
    ],
)
def test_when_two_headings_are_one(one, other, same):
    assert (mention(one).heading.identities[-1] == mention(other).heading.identities[-1]) is same


@given(st.lists(st.sampled_from(["", ".", ",", " ;", " :"]), min_size=3, max_size=3), st.booleans())
def test_punctuation_and_case_never_change_the_work(marks, upper):
    values = [value.upper() if upper else value for value in ("Années de pèlerinage", "piano", "op. 5", "Église")]
    title = "".join(f"${code}{value}{mark}" for code, value, mark in zip("amnp", values, [*marks, "."], strict=True))
    assert (
        mention(title).heading.identities
        == mention("$aAnnees de pelerinage,$mpiano,$nop.5.$pEglise").heading.identities
    )


@pytest.mark.parametrize(
    ("title", "distinctive"),
    [
        ("$aSongs.$kSelections", False),
        ("$aWorks.$f1979", False),
        ("$aPiano music", False),
        ("$aSonatas,$mpiano", False),
        ("$aKlaviermusik", False),
        ("$aOrgelwerke", False),
        ("$aMusique de chambre$kExtraits", False),
        ("$aToccatas,$mharpsichord,$rDorian mode", False),
        ("$aWassermusik", True),
        ("$aMusic for strings", True),
        ("$aMinuet", False),
        ("$aVersets,$morgan,$rE minor", False),
        ("$aUntitled movement,$rE major", False),
        ("$aSymphonies,$nop. 2", True),
        ("$aQuartet,$mstrings,$rE minor", True),
        ("$aSonata,$mcello, piano", True),
        ("$aChamber concerto", True),
        ("$aRequiem", True),
        ("$aGlees.$pYe spotted snakes", True),
    ],
)
def test_which_headings_name_one_work(title, distinctive):
    assert mention(title).heading.distinctive is distinctive


@pytest.mark.parametrize(
    ("title", "partial", "arranged"),
    [
        ("$aCarmen.$kSelections", True, False),
        ("$aCarmen.$kSelections;$oarr.", True, True),
        ("$aCarmen. Selections ; arr.", True, True),
        ("$aCarmen$kExcerpts. Arr", True, True),
        ("$aCarmen;$oaranžmá", False, True),
    ],
)
def test_excerpts_and_arrangements(title, partial, arranged):
    one = mention(title)
    assert (one.partial, one.arrangement is not None) == (partial, arranged)
    assert [level.title for level in one.heading.levels] == ["Carmen"]


def test_medium_and_key_after_the_mark_of_arrangement_are_the_arrangements():
    one = mention("$aSperate in Deo$kArr$mCoro$rF")
    assert (one.arrangement.forces, one.arrangement.key) == (("chorus",), "F major")
    assert one.heading.levels[0].title == "Sperate in Deo"


def test_a_note_in_brackets_is_no_part_of_the_medium():
    (level,) = mention("$aSuite,$mviolins (2), lute (Sketches)").heading.levels
    assert level.facts.instrumentation == ("violins (2)", "lute")


def test_relators_send_each_name_to_its_node():
    item = says(
        record(
            "1",
            f"""
{CHOPIN}
240 10$aWiosna
700 1#$aWitwicki, Stefan,$elyricist.
700 1#$aEkier, Jan,$eeditor.
700 1#$aOwner, An,$4fmo
700 1#$aUnsaid, Role.
700 1#$aOdd, Role,$etea maker.
700 1#$aArranger, Unplaced,$4arr
""",
        )
    )
    assert roles(item.contents[0].credits) == [("Witwicki, Stefan", "lyricist")]
    assert roles(item.performers) == [("Ekier, Jan", "editor")]
    assert roles(item.others) == [
        ("Arranger, Unplaced", "arranger"),
        ("Owner, An", "former owner"),
        ("Unsaid, Role", "contributor"),
        ("Odd, Role", "contributor"),
    ]


@pytest.mark.parametrize(
    ("fields", "composes", "performs"),
    [
        ("100 1#$aEvans, Bill.$4prf\n245 10$aPortrait", False, True),
        ("100 1#$aEvans, Bill.$4prf\n240 10$aWaltz for Debby", False, True),
        ("100 1#$aEvans, Bill,$ecomposer,$eperformer.\n245 10$aPortrait", True, True),
        ("100 1#$aEvans, Bill.\n245 10$aPortrait\n511 0#$aBill Evans, piano.", False, True),
        ("100 1#$aEvans, Bill.\n245 10$aPortrait\n650 #0$aJazz.", False, True),
        ("100 1#$aEvans, Bill.\n245 10$aPortrait", True, False),
    ],
)
def test_the_main_entry_of_a_recording(fields, composes, performs):
    item = says(record("1", fields, kind="j"))
    assert (item.contents[0].heading.creator is not None, bool(item.performers)) == (composes, performs)


@pytest.mark.parametrize(
    ("entry", "contained", "sources"),
    [
        ("700 12$aLiszt, Franz.$tMazeppa.", 2, 0),
        ("700 1#$aLiszt, Franz.$tMazeppa.", 1, 0),
        ("700 1#$aLiszt, Franz.$tMazeppa.\n501 ##$aWith: Mazeppa / Liszt.", 2, 0),
        ("700 1#$aChopin, Frédéric,$d1810-1849.$tBerceuse.", 2, 0),
        ("700 12$iContainer of (work):$aLiszt, Franz.$tMazeppa.", 2, 0),
        ("700 1#$iBased on (work) :$aLiszt, Franz.$tMazeppa.", 1, 1),
        ("700 12$iArrangement of (work):$aLiszt, Franz.$tMazeppa.", 1, 1),
        ("730 0#$iVariations based on (work):$aFolia.", 1, 1),
        ("700 1#$iArranged as (work):$aLiszt, Franz.$tMazeppa.", 1, 0),
        ("710 22$aAlberni Quartet.", 1, 0),
        ("730 02$aGreensleeves.", 2, 0),
        ("730 0#$aFitzwilliam virginal book.", 1, 0),
        ("700 12$aChopin, Frédéric,$d1810-1849.$tBarcarolle,$nop. 60.", 1, 0),
    ],
)
def test_added_entries(entry, contained, sources):
    item = says(record("1", f"{CHOPIN}\n240 10$aBarcarolle,$nop. 60\n{entry}"))
    assert (len(item.contents), len(item.contents[0].sources)) == (contained, sources)


def test_the_author_of_a_play_is_not_made_a_composer():
    item = says(record("1", "100 1#$aPurcell, Henry.\n240 10$aFairy queen\n700 1#$aShakespeare, William.$tDream."))
    (opera,) = item.contents
    assert [(one.roles, one.link) for one in opera.related] == [(("creator",), "related work")]


@pytest.mark.parametrize(
    ("field", "title"),
    [
        ("$aMessiah$h[sound recording] :$ban oratorio /$cHandel.", "Messiah : an oratorio"),
        ("$aMessiah$ban oratorio", "Messiah : an oratorio"),
        ("$a[Te Deum$h[manuscript] /$cTranchell]", "[Te Deum]"),
        ("$cNobody.", "[Untitled]"),
    ],
)
def test_container_titles(field, title):
    assert says(record("1", f"245 10{field}")).title == title


TAGS = ["100", "110", "111", "130", "240", "245", "260", "382", "383", "384", "400", "650", "700", "730", "856", "024"]
TAGS += ["505", "505", "511", "508", "518", "033", "031", "306", "500", "740", "246", "765", "773", "787", "852", "880"]
NOTE_WORDS = [
    "--",
    ";",
    "/",
    ":",
    "=",
    "(",
    ")",
    "[",
    "]",
    ".",
    "(3:10)",
    "(1st work)",
    "1.",
    "May 1990",
    "Ida Hale",
    "Allegro",
    "by",
    "piano",
]
VALUES = st.one_of(
    st.text(max_size=12),
    st.sampled_from(["Songs", "No. 2.", "op. 1,", "arr.", "Selections", ",", "[]"]),
    st.lists(st.sampled_from(NOTE_WORDS), max_size=8).map(" ".join),
)
SUBFIELDS = st.lists(st.tuples(st.sampled_from("aaaattbcdegiklmnnoprsuw046 "), VALUES), min_size=1, max_size=5).map(
    tuple
)


@given(st.sampled_from("cjz"), st.lists(st.builds(Field, st.sampled_from(TAGS), st.just("12"), SUBFIELDS), min_size=1))
def test_any_fields_map_and_every_item_holds_a_titled_work(kind, fields):
    mapped = map_record(MarcRecord(f"00000n{kind}m", fields), None, []).says
    if kind != "z":
        assert mapped.title and mapped.contents
        assert all(level.title for one in mapped.contents for level in one.heading.levels)
