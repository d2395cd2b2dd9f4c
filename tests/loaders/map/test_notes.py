"""Roles, performances, links and details from the other fields of a record, before anything is stored."""

import pytest

from opusgraph.schema.details import Copy, Identifier
from support import authority, record, says

LISZT = "100 1#$aLiszt, Franz,$d1811-1886.\n240 10$aMazeppa"
OTHER = "$aHugo, Victor.$tOrientales."
THREE_WORKS = "\n".join(f"700 12$aLiszt, Franz.$t{title}." for title in ("Mazeppa", "Orpheus", "Totentanz"))


def item(fields, kind="c"):
    return says(record("1", fields, kind))


def roles(credits):
    return [(credit.name.name, credit.role) for credit in credits]


def title(mention):
    return mention.heading.levels[-1].title


@pytest.mark.parametrize(
    ("remark", "places"),
    [
        ("3rd work", [2]),
        ("1st-2nd works", [0, 1]),
        ("in the 1st and 3d works", [0, 2]),
        ("in the last work", [2]),
        ("tracks 2-3", [1, 2]),
        ("in Totentanz", [2]),
        ("9th work", [0, 1, 2]),
    ],
)
def test_who_performs_which_work(remark, places):
    disc = item(f"{THREE_WORKS}\n511 0#$aIda Hale, piano ({remark}) ; Bay Orchestra ; Tom Reed, conductor.", "j")
    everyone = [("Bay Orchestra", "performer"), ("Reed, Tom", "conductor")]
    assert [roles(one.performers) for one in disc.contents] == [
        [("Hale, Ida", "performer")] * (place in places) + everyone for place in range(3)
    ]


def test_a_remark_limits_only_the_role_and_the_name_before_it():
    note = "511 0#$aAnn Lowe, Ida Hale (2nd work), violins ; Tom Reed, piano (1st work) and conductor."
    first, second, third = (roles(one.performers) for one in item(f"{THREE_WORKS}\n{note}", "j").contents)
    assert first == [("Lowe, Ann", "performer"), ("Reed, Tom", "performer"), ("Reed, Tom", "conductor")]
    assert ("Hale, Ida", "performer") in second
    assert third == [("Lowe, Ann", "performer"), ("Reed, Tom", "conductor")]


def test_performers_beside_the_titles():
    note = "505 0#$aO soave (I. Hale, T. Reed) -- Addio (I. Hale)"
    disc = item(f"245 00$aDuets\n{note}\n700 1#$aHale, Ida.$4prf\n700 1#$aReed, Tom.$4prf\n710 2#$aBay Orchestra.", "j")
    assert [(title(one), [name for name, _ in roles(one.performers)]) for one in disc.contents] == [
        ("O soave", ["Hale, Ida", "Reed, Tom", "Bay Orchestra"]),
        ("Addio", ["Hale, Ida", "Bay Orchestra"]),
    ]


def test_performers_beside_the_excerpts_of_one_work():
    fields = "100 1#$aPuccini, Giacomo.\n240 10$aTosca.$kSelections\n511 0#$aIda Hale, soprano ; Tom Reed, tenor."
    traced = "700 1#$aHale, Ida.\n700 1#$aReed, Tom."
    disc = item(f"{fields}\n505 0#$aVissi d'arte (I. Hale) -- Recondita armonia (T. Reed)\n{traced}", "j")
    assert [(title(one), roles(one.performers)) for one in disc.contents] == [
        ("Vissi d'arte", [("Hale, Ida", "performer")]),
        ("Recondita armonia", [("Reed, Tom", "performer")]),
    ]


@pytest.mark.parametrize(
    ("note", "heading"),
    [
        ("Ernst von Dohnányi", "Dohnányi, Ernő"),
        ("Park, Bong-sul", "Park, Bong-sul"),
        ("Kim Yŏng-ho", "Kim, Yŏng-ho"),
        ("Hans Häuser", "Haass, Hans"),
    ],
)
def test_a_performer_spelled_otherwise_in_511_is_not_doubled(note, heading):
    disc = item(f"{LISZT}\n511 0#$a{note}, piano.\n700 1#$a{heading}.", "j")
    assert roles(disc.performers) == [(heading, "performer")]


def test_roles_from_the_title_page_and_notes():
    score = item(
        f"""{LISZT};$oarr.
245 10$aMazeppa /$cLiszt ; für Orgel bearbeitet von T. Reed ; edited by Ida Hale.
500 ##$aCopied by Ann Lowe in 1880.
508 ##$aProducer, Jack Olsen.
700 1#$aReed, Tom.
700 1#$aLowe, Ann."""
    )
    assert roles(score.contents[0].arrangement.arrangers) == [("Reed, Tom", "arranger")]
    assert roles(score.performers) == [("Hale, Ida", "editor")]
    assert roles(score.others) == [("Lowe, Ann", "scribe"), ("Olsen, Jack", "producer")]


def test_a_title_page_alone_gives_the_creators():
    (song,) = item("245 00$aWhispering hope /$cWords by Alice Hawthorne. Music by Sep. Winner.").contents
    assert (song.heading.creator.name, song.roles) == ("Winner, Sep.", ("composer",))
    assert roles(song.credits) == [("Hawthorne, Alice", "lyricist")]


def test_an_arranger_on_the_title_page_makes_an_arrangement():
    (chart,) = item("100 1#$aHale, Ida.\n245 10$aLow tide /$cIda Hale ; arr. Tom Reed").contents
    assert roles(chart.arrangement.arrangers) == [("Reed, Tom", "arranger")]
    assert (
        item("100 1#$aHale, Ida.\n245 10$aLow tide /$ccomposed and arranged by Ida Hale").contents[0].arrangement
        is None
    )


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (
            "518 ##$aRecorded Aug. 12-13, 1987, at All Hallows, London.",
            ("1987-08-12", "1987-08-13", "All Hallows, London"),
        ),
        ("518 ##$aRecorded in Rome on 3rd May 1960.", ("1960-05-03", None, "Rome")),
        ("518 ##$aRecorded Sept. 1974, St. Paul's, Ohio.", ("1974-09", None, "St. Paul's, Ohio")),
        ("518 ##$aRecorded in Trinidad, 1927-46.", ("1927", "1946", "Trinidad")),
        ("518 ##$aRecorded 2001-03-04.", ("2001-03-04", None, None)),
        ("518 ##$oRecorded$d1906 February 27$pLeipzig.", ("1906-02-27", None, "Leipzig")),
        ("518 ##$aAufnahme: 31.2.1970", ("1970-02", None, None)),
        ("033 20$a19990703$a199908--", ("1999-07-03", "1999-08", None)),
    ],
)
def test_when_and_where_it_was_recorded(fields, expected):
    capture = item(f"{LISZT}\n{fields}", "j").contents[0].capture
    assert (capture.date, capture.last_date, capture.place) == expected


def test_each_work_has_its_own_session_and_duration():
    notes = (
        "306 ##$a001500$a001130$a010000\n518 ##$aThe 1st work recorded 1990 in Oslo; the 2nd-3rd works recorded 1991."
    )
    disc = item(f"{THREE_WORKS}\n{notes}", "j")
    assert [(one.capture.date, one.duration) for one in disc.contents] == [("1990", 900), ("1991", 690), ("1991", 3600)]


def link_made(designator):
    """Which list of which work holds the link, and its kind or label."""
    score = item(f"{LISZT}\n700 1#{designator}{OTHER}")
    (own,) = score.contents
    for end, work in (("own", own), *(("other", one) for one in score.related)):
        for name in ("sources", "versions", "analyses", "related"):
            if linked := getattr(work, name):
                return end, name, linked[0].link
        if work.whole:
            return end, "whole", None
    return None


@pytest.mark.parametrize(
    ("designator", "link"),
    [
        ("$iBased on (work) :", ("own", "sources", None)),
        ("$iMusical setting of (work):", ("own", "sources", "setting")),
        ("$iVariations based on (work):", ("own", "sources", "variations")),
        ("$iOpera adaptation of (work):", ("own", "sources", "adaptation")),
        ("$iBearbeitung von", ("own", "sources", "arrangement")),
        ("$4http://rdaregistry.info/Elements/u/P60244", ("own", "sources", "translation")),
        ("$iArranged as (expression):", ("other", "sources", "arrangement")),
        ("$iModified by variation as (work):", ("other", "sources", "variations")),
        ("$iMusical setting (work):", ("other", "sources", "setting")),
        ("$iInspiration for:", ("other", "sources", None)),
        ("$iExpanded version of (work):", ("own", "sources", "revision")),
        ("$iAnother version of:", ("own", "versions", None)),
        ("$iAnalysis of (work):", ("own", "analyses", None)),
        ("$iAnalysed in (work):", ("other", "analyses", None)),
        ("$iContained in (work):", ("own", "whole", None)),
        ("$iCadenza composed for (work):", ("own", "related", "cadenza composed for")),
        ("$iReproduction of (manifestation):", None),
    ],
)
def test_designators(designator, link):
    assert link_made(designator) == link


def test_a_link_that_fits_no_one_work_goes_on_the_container():
    disc = item(f"{THREE_WORKS}\n700 1#$iBased on (work):{OTHER}")
    assert [(title(one), one.link) for one in disc.related] == [("Orientales", "based on")]
    assert not any(one.sources for one in disc.contents)


def test_linking_fields_name_works_or_cite_items():
    score = item(
        f"""{LISZT}
765 0#$aHugo, Victor, 1802-1885.$tOrientales
776 08$iOnline version:$aLiszt, Franz.$tMazeppa$w(OCoLC)77
787 0#$nConcordance$w55$4rdau:P60191"""
    )
    (source,) = score.contents[0].sources
    assert (source.heading.creator.dates, title(source), source.link) == ("1802-1885", "Orientales", "translation")
    assert [(one.label, one.source, one.control_number) for one in score.citations] == [
        ("online version", "OCoLC", "77"),
        ("equivalent", None, "55"),
    ]


def test_an_authority_reference_without_a_designator():
    work = says(authority("1", f"100 1#$aLiszt, Franz.$tMazeppa\n500 1#$wf{OTHER}\n500 1#$aHugo, Victor")).work
    assert ([(title(one), one.link) for one in work.sources], work.related) == ([("Orientales", "setting")], ())


@pytest.mark.parametrize(
    ("addition", "kind", "name"),
    [
        ("$sVocal score", "vocal score", "Mazeppa. Vocal score"),
        ("$sVocal score.$lGerman & Italian", "vocal score", "Mazeppa. Vocal score. German & Italian"),
        ("$lEnglish", "translation", "Mazeppa. English"),
        ("$sPiano score", "arrangement", "Mazeppa; arr."),
    ],
)
def test_vocal_scores_and_translations_are_derivatives(addition, kind, name):
    derived = item(f"{LISZT}.{addition}").contents[0].arrangement
    assert (derived.kind, derived.title("Mazeppa")) == (kind, name)


@pytest.mark.parametrize("addition", ["$sMicrofilm", "$hManuscript", "$sParts", "$llyr"])
def test_a_carrier_is_no_derivative(addition):
    assert item(f"{LISZT}.{addition}").contents[0].arrangement is None


def test_identifiers_and_copies():
    score = item(
        f"""{LISZT}
020 ##$a0486234119 (pbk.)
024 3#$a9790201810621$qscore
024 1#$z999
028 22$aH.N. 1062$bHenle
852 8#$aUkOxU$bMusic$cStack 2$hMus. 1$ic.776
852 ##$aPL-SA$cL 1684$eBiblioteka Diecezjalna"""
    )
    assert score.identifiers == (
        Identifier("ISBN", "0486234119", None, "pbk."),
        Identifier("ISMN", "9790201810621", None, "score"),
        Identifier("plate number", "H.N. 1062", "Henle"),
    )
    assert score.copies == (
        Copy("UkOxU", "Music, Stack 2", "Mus. 1 c.776"),
        Copy("Biblioteka Diecezjalna", None, "L 1684", "PL-SA"),
    )


def test_incipits_go_to_the_works_that_they_number():
    incipits = "\n".join(f"031 ##$a0{number}$b01$c01$gG-2$p'4{note}$2pe" for number, note in enumerate("CDE", 1))
    assert [
        [(one.number, one.notation) for one in work.facts.incipits]
        for work in item(f"{THREE_WORKS}\n{incipits}").contents
    ] == [
        [("1.1.1", "'4C")],
        [("2.1.1", "'4D")],
        [("3.1.1", "'4E")],
    ]


def test_a_local_589_is_an_incipit_only_if_it_has_the_shape_of_one():
    (incipit,) = item(f"{LISZT}\n589 ##$a1.1.1$eG-2$fxF$h'4GA\n589 ##$aGift of the composer").contents[0].facts.incipits
    assert (incipit.clef, incipit.key_signature, incipit.notation) == ("G-2", "xF", "'4GA")


def test_a_title_in_its_own_script():
    paired = item("100 1#$aGlinka, Mikhail.\n240 10$6880-01$aZhavoronok\n880 10$6240-01/(N$aЖаворонок")
    assert paired.contents[0].variant_titles == ("Жаворонок",)
    assert item("880 10$6245-00/(N$aЖаворонок").title == "Жаворонок"


@pytest.mark.parametrize(
    ("kind", "fields", "is_music"),
    [
        ("a", "650 #0$aSymphonies.", False),
        ("i", "", False),
        ("g", "650 #0$aJazz musicians.", False),
        ("g", "650 #0$aOperas.", True),
        ("m", "336 ##$anotated music", True),
        ("a", "700 1#$iAnalysis of (work):$aLiszt, Franz.$tMazeppa.", True),
    ],
)
def test_what_is_not_music_holds_no_work(kind, fields, is_music):
    mapped = item(f"100 1#$aHale, Ida.\n245 10$aLow tide\n{fields}", kind)
    assert (mapped.is_music, len(mapped.contents), len(mapped.others)) == (is_music, is_music, not is_music)


def test_a_libretto_is_linked_to_its_opera():
    book = item("100 1#$aBizet, Georges.\n240 10$aCarmen.$sLibretto.$lEnglish\n245 10$aCarmen", "a")
    assert (book.contents, [(title(one), one.link) for one in book.related]) == ((), [("Carmen", "libretto of")])
