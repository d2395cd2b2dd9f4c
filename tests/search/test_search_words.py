"""How queries are read, on a real index of single works. No graph engine is needed."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from opusgraph.music.numbers import parse_numbers
from opusgraph.schema.entities import Contributor, Work
from opusgraph.schema.values import Contribution, Section
from opusgraph.search.query import browsing
from opusgraph.search.query.containers_and_contributors import search_containers, search_contributors
from opusgraph.search.query.facets import Filter
from opusgraph.search.query.fuzzy_candidates import candidate_contributors, candidate_works
from opusgraph.search.query.parsing import MAX_QUERY_LENGTH, BadQuery, read_key, read_query
from opusgraph.search.query.spelling import correction
from opusgraph.search.query.stepwise import Constraints, Step, Stepwise
from opusgraph.search.query.type_ahead import complete
from opusgraph.search.query.works import WorkSearch, matched_sections
from support.search import SmallIndex, hits, holdings, paged

NAMES = {
    "pbach": ("Bach, Johann Sebastian", "Bakh, Iogann Sebastian", "Бах, Иоганн Себастьян"),
    "pcpe": ("Bach, Carl Philipp Emanuel",),
    "pchopin": ("Chopin, Frédéric",),
    "pmozart": ("Mozart, Wolfgang Amadeus",),
    "pdvorak": ("Dvořák, Antonín",),
    "pluto": ("Lutosławski, Witold",),
    "pschoenberg": ("Schoenberg, Arnold",),
    "phandel": ("Händel, Georg Friedrich",),
    "pbeethoven": ("Beethoven, Ludwig van",),
    "phaydn": ("Haydn, Joseph",),
    "ptakemitsu": ("Takemitsu, Tōru", "武満徹"),
}


def work(id, composer, title, numbers="", **more):
    creators = (Contribution(f"p{composer}", "composer"),) if composer else ()
    return Work(id=f"w{id}", title=title, creators=creators, numbers=parse_numbers(numbers), **more)


WORKS = [
    work("solos", "bach", "Sonaten und Partiten, violin, BWV 1001-1006", "BWV 1001-1006"),
    work("clavier", "bach", "Wohltemperierte Klavier, BWV 846-93", "BWV 846-93"),
    work("cantata", "bach", "Jesus schläft", "BWV 100"),
    work("solfeggio", "cpe", "Solfeggios, H. 220", "H. 220"),
    work("variations", "chopin", "Variations sur Là ci darem la mano, op. 2", "op. 2"),
    work("ballade", "chopin", "Ballades, piano, no. 2, op. 38", "no. 2, op. 38"),
    work("etudes", "chopin", "Études, piano, op. 25", "op. 25"),
    work("rondo", "chopin", "Rondos, op. 10a", "op. 10a"),
    work("waltz", "chopin", "Waltzes, piano, B. 150", "B. 150"),
    work("mazurka", "chopin", "Mazurkas, piano, B. 16", "B. 16, op. posth. 68"),
    work("turca", "mozart", "Sonatas, piano, K. 331", "K. 331", key="A major"),
    work("kyrie", "mozart", "Kyrie, K. 33", "K. 33"),
    work("flute", "mozart", "Zauberflöte"),
    work("world", "dvorak", "Symphonies, no. 9, op. 95", "no. 9, op. 95", key="E minor"),
    work("chain", "luto", "Chain 2"),
    work("night", "schoenberg", "Verklärte Nacht"),
    work("water", "handel", "Water music", sections=(Section("s1", "Suite", 1, (Section("s2", "Hornpipe", 1),)),)),
    work("fifth", "beethoven", "Symphonies, no. 5, op. 67", "no. 5, op. 67", key="C minor"),
    work("emperor", "beethoven", "Klavierkonzert Nr. 5"),
    work("quartet", "beethoven", "Quartets, violins (2), viola, cello, no. 1-6, op. 18", "no. 1-6, op. 18"),
    work("hoboken", "haydn", "Sonatas, keyboard instrument, H. XVI, 52", "H. XVI, 52"),
    work("trio", "haydn", "Trios, H. IX, 1", "H. IX, 1"),
    work("steps", "takemitsu", "November steps", variant_titles=("ノヴェンバー・ステップス", "弦楽のためのレクイエム")),
    work("rite", None, "Le sacre du printemps", variant_titles=("Rite of spring", "Весна священная")),
    work("faun", None, "Prélude à l'après-midi d'un faune"),
    work("west", None, "West Side story"),
    work("story", None, "Story of the other side", variant_titles=("Far side", "Story time")),
    work("song", None, "שִׁיר הַשִּׁירִים"),
    work("duet", None, "Marches, piano, 4 hands", key="D major"),
    work("last", None, "Vier letzte Lieder"),
    work("passion", None, "Matthäuspassion"),
    work("eflat", None, "Octet", key="E-flat major"),
    work("eflattitle", None, "Oktett Es-Dur"),
    work("emajor", None, "Octet", key="E major"),
    work("eflatminor", None, "Octet", key="E-flat minor"),
    work("fsharp", None, "Octet in F♯ minor"),
]


@pytest.fixture(scope="module")
def lookup(tmp_path_factory):
    people = [Contributor(id=id, name=names[0], variant_names=names[1:]) for id, names in NAMES.items()]
    return SmallIndex(tmp_path_factory.mktemp("index"), [*people, *WORKS]).lookup()


FINDS = {
    "bach, j. s. | Johann Bach | Iog Seb. Bakh | js bach | J.S.Bach | ИОГАНН": "solos clavier cantata",
    "Бах": "solos clavier cantata solfeggio",
    "cpe bach | bach, c. p. e.": "solfeggio",
    "etudes | ÉTUDES | chopin studies | Etüde | etu": "etudes",
    "dvorak | Dvořák | dvorak ninth | dvorak's 9th symphony | sinfonie nr. 9 | symphony #9 | symphonie n°9": "world",
    "lutoslawski | LUTOSŁAWSKI": "chain",
    "schonberg | Schönberg | schoenberg | verklaerte nacht | verklarte": "night",
    "handel | haendel | hornpipe | water music by handel": "water",
    "rite of spring | spring rite | the rite of spring | sacre | весна | СВЯЩ": "rite",
    '"side story" | “side story” | "SIDE, story!" west': "west",
    'side story | story and side | "side story': "west story",
    '"story side" | "side stor"': "",
    "chopin op. 2 | chopin op2 | opus 2 chopin | Op.02": "variations",
    "chopin no. 2 | ballade nr 2 | chopin second ballade": "ballade",
    "chopin 2": "variations ballade",
    "op. 10 | op. 3 | chopin op. 150 | bwv 10 | k 3 | bwv 1007 | bach 100 1001 | D. 2": "",
    "op 10a | op. 10A": "rondo",
    "chopin op. 68 | chopin B. 16 | chopin b16 | chopin b 16": "mazurka",
    "bwv1001 | BWV 1001 | bach bwv 1004 | bach 1006 | bwv 1001-1006 | bach, j. s. 1001 | sonates violon": "solos",
    "bwv 850 | bach 893": "clavier",
    "bwv 100 | bach 100": "cantata",
    "K.331 | kv 331 | k331 | KV331 | mozart klaviersonate | sonata in A | sonate pour piano en la majeur": "turca",
    "k. 33": "kyrie",
    "hob. xvi:52 | haydn H. XVI, 52 | hoboken 52": "hoboken",
    "beethoven piano concerto | concerto per pianoforte | concerto for piano no. 5": "emperor",
    "string quartet | streichquartett | quatuor cordes | quartetti archi op. 18 no. 4": "quartet",
    "zauberflote | zauberfloete | die Zauberflöte": "flute",
    "apres midi | l'après-midi | l’apres | lapres | faune d'un": "faun",
    "武満 | 満徹 | レクイエム | 弦楽 ステップス": "steps",
    "満武 | レクエ": "",
    "שיר השירים": "song",
    "piano four hands | marche pour piano quatre mains | march in D | Marsch D-Dur": "duet",
    "four songs | 4 lieder": "last",
    "passions | matthaus": "passion",
    "octet in E": "emajor",
    "Eb | E flat major | Es-Dur | mi bémol majeur | E♭ | eb major | mi bemolle maggiore": (
        "eflat eflattitle emperor hoboken"  # the repertoire has the keys of the last two
    ),
    "octet in E-flat major": "eflat eflattitle",
    "octet e flat": "eflat eflattitle eflatminor",
    "E major | E-Dur | mi majeur": "emajor",
    "es-Moll | e flat minor | Ebm | E♭ minor": "eflatminor",
    "f# minor | F#m | fis-moll | fa dièse mineur | f sharp": "fsharp",
    "bach OR chopin | title:bach | NOT bach": "",
    "-lutoslawski | +chain | chain* | (chain | chain^2 | chain~2 | \\chain 🎹 | chain AND 2": "chain",
}


@pytest.mark.parametrize(("query", "expected"), [(one, ids) for row, ids in FINDS.items() for one in row.split(" | ")])
def test_a_query_finds_exactly(lookup, query, expected):
    assert sorted(hits(lookup, query)) == sorted(f"w{id}" for id in expected.split())


@pytest.mark.parametrize("text", ["Eb", "eb", "E♭", "E flat", "E flat major", "Es-Dur", "Es", "mi bémol majeur"])
def test_the_key_field_reads_every_spelling(text):
    assert read_key(text) == "E-flat major"


def test_the_key_field_tells_modes_and_notes_apart():
    texts = ["E", "Ebm", "es-Moll", "B", "Bb", "B-Dur", "h-Moll", "F#", "bm", "H", "loud"]
    keys = "E major,E-flat minor,E-flat minor,B major,B-flat major,B-flat major,B minor,F-sharp major,B minor,B major"
    assert list(map(read_key, texts)) == [*keys.split(","), None]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("bethoven simphony", "beethoven symphony"),
        ("Chopni op. 2", "chopin op. 2"),
        ("shopin Ballades", "chopin Ballades"),
        ('"west sied story"', '"west side story"'),
        ("mozart conserto", None),
        ("chopin op. 3", None),
        ("chopin", None),
        ("qqqqqq", None),
    ],
)
def test_a_correction_is_offered_only_if_it_finds_something(lookup, query, expected):
    assert correction(WorkSearch(lookup, query)) == expected


def test_the_sections_that_matched_are_named():
    (water,) = [one for one in WORKS if one.id == "wwater"]
    assert [one.label for one in matched_sections(water, read_query("handel hornp"))] == ["Hornpipe"]
    assert matched_sections(water, read_query("the water music")) == []


def test_type_ahead_offers_creators_then_works(lookup):
    offered = complete(lookup, "moz", 3)
    assert [one.id[0] for one in offered] == ["p", "w", "w"]
    assert [one.label for one in complete(lookup, "mozart z", 5)] == ["Zauberflöte"]
    assert all(one.id in hits(lookup, one.text) for one in offered[1:])


def test_fuzzy_candidates_survive_slips_and_extra_words(lookup):
    assert candidate_works(lookup, "Verklarte Nacht, string sextet version", 3)[0] == "wnight"
    assert candidate_contributors(lookup, "Antonin Leopold Dvorsak", 3)[0] == "pdvorak"


def test_numbers_are_listed_in_natural_order(lookup):
    def listed(composer, scheme):
        return [place.id.partition("/")[0] for place in browsing.numbers(lookup, composer, scheme, None, 20).places]

    assert listed("pchopin", "opus") == ["wvariations", "wrondo", "wetudes", "wballade", "wmazurka"]
    assert listed("pchopin", "B") == ["wmazurka", "wwaltz"]
    assert listed("phaydn", None) == ["wtrio", "whoboken"]
    assert browsing.schemes(lookup, "pchopin") == {"op.": 5, "B.": 2}


def test_ranking(tmp_path):
    works = [
        work("prefix", None, "Nightingale"),
        work("whole", None, "Night pieces, a long title that few libraries hold"),
        work("held", None, "Night thoughts of somebody"),
        work("cycle", None, "Night cycle"),
        work("ownword", None, "Moon at night", parent="wother"),
        work("other", None, "Other"),
        work("inherited", None, "Moon", parent="wcycle"),
    ]
    lookup = SmallIndex(
        tmp_path, [*works, *holdings("wprefix", 40), *holdings("wheld", 5), *holdings("winherited", 9)]
    ).lookup()
    night = hits(lookup, "night")
    assert (night[0], night[-1], len(night)) == ("wheld", "wprefix", 5)
    assert hits(lookup, "moon night") == ["wownword", "winherited"]


def test_the_sonata_comes_before_its_set_though_only_the_set_has_the_number(tmp_path):
    sonatas = [work(f"no{n}", None, f"Sonata, no. {n}", f"no. {n}", parent="wsolos") for n in (1, 2, 3)]
    versions = [work(f"arr{n}", None, "Sonata, no. 1; arr.", sources=("wno1",), titled_after="wno1") for n in range(3)]
    held = [*holdings("wsolos", 3), *holdings("wno2", 1), *(one for n in range(3) for one in holdings(f"warr{n}", 1))]
    lookup = SmallIndex(tmp_path, [WORKS[0], *sonatas, *versions, *held]).lookup()
    assert hits(lookup, "sonata 1001")[0] == "wno1"


PIECES = [
    *'"“”\\/:*?^~()[]{}+-!#$%@=|<>\x00 ♭😀',
    "op",
    "k",
    "e",
    "flat",
    "dur",
    "1",
    "1-9",
    "٣",
    "²",
    "and",
    "TO",
    "武",
]


@settings(max_examples=100)
@given(st.text(max_size=30) | st.lists(st.sampled_from([*PIECES, "\ud800"]), max_size=12).map("".join))
def test_any_text_is_a_query(lookup, text):
    search = WorkSearch(lookup, text)
    assert search.page(None, 100).total == len(hits(lookup, text)) <= len(search.matching())
    assert (fixed := correction(search)) is None or hits(lookup, fixed)
    assert len(complete(lookup, text, 5)) <= 5
    assert search_containers(lookup, text, None, None, 5).total == 0
    assert search_contributors(lookup, text, None, 5).total <= len(NAMES)
    assert browsing.titles(lookup, text, Filter(), None, 5).total <= len(WORKS)
    assert browsing.creators(lookup, text, None, 5).total <= len(NAMES)
    assert hits(lookup, "chain", Filter(keys=(text,), genres=(text,), creators=(text,))) == []
    fields = Constraints(names={Step.CREATOR: text}, work=text, key=text, subject=text, choices={Step.WORK: [text]})
    assert Stepwise(lookup, fields).holdings(None, 5).total == 0


@pytest.mark.parametrize("word", ["a ", "ab ", "1-9 ", "9", "武", "z", '"a b" '])
def test_the_longest_query_is_answered_and_a_longer_one_refused(lookup, word):
    text = (word * MAX_QUERY_LENGTH)[:MAX_QUERY_LENGTH]
    assert hits(lookup, text) == hits(lookup, word * 70)
    with pytest.raises(BadQuery, match="1,000 characters"):
        WorkSearch(lookup, text + "a")


def test_spellings_of_a_scheme_are_one_and_the_very_surname_comes_first(tmp_path):
    people = [Contributor(id=f"p{name}", name=name) for name in ("Bachmann", "Bach, Z.", "Bach, A.", "Bach, M.")]
    works = [work(f"{one.id}{n}", one.name, "Air") for one in people for n in range(3 if "m" in one.name else 1)]
    works += [work(scheme, "Bach, M.", "Air", f"{scheme} 1") for scheme in ("S.", "s.")]
    lookup = SmallIndex(tmp_path, [*people, *works]).lookup()
    found = Stepwise(lookup, Constraints(names={Step.CREATOR: "bach"}))
    assert paged(found.contributors, 1) == ["pBach, M.", "pBach, A.", "pBach, Z.", "pBachmann"]
    assert browsing.schemes(lookup, "pBach, M.") == {"S.": 2}
    assert browsing.numbers(lookup, "pBach, M.", "S.", None, 5).total == 2
