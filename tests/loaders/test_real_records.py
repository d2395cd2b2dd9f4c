"""Every real record in one load, and the hard cases among them. The expected values are model-labelled."""

import json
from collections import Counter

import pyoxigraph
import pytest

from support import credits, opened_catalogue, record, shared, titles

pytestmark = pytest.mark.real_data
BF = "http://id.loc.gov/ontologies/bibframe/"


def load(engine, *paths):
    return json.loads(engine.command("load", *(shared(f"data/marc/{path}") for path in paths), "--json").stdout)


@pytest.fixture(scope="module")
def engine(tmp_path_factory):
    """An embedded engine that has held so much is slow to empty, and slow for every later test to scan."""
    with opened_catalogue(tmp_path_factory.mktemp("real")) as opened:
        yield opened


@pytest.fixture(scope="module")
def report(engine):
    engine.empty()
    return load(engine, "bib", "authority")


@pytest.fixture(scope="module")
def real(engine, report):
    return engine


def performers(holding):
    return credits(holding["performers"])


def numbers(work):
    return [f"{number['scheme']} {number['value']}" for number in work["numbers"]]


def source_of(real, work):
    (source,) = work["sources"]["nodes"]
    return real.work(source["id"])


def details(real, number, selection):
    query = f"query ($number: String!) {{ containerByRecord(controlNumber: $number) {{ {selection} }} }}"
    return real.ask(query, number=number)


def of_holdings(real, number, selection):
    return details(real, number, f"instantiations {{ nodes {{ {selection} }} }}")["instantiations"]["nodes"]


def composers(works):
    return [[name.partition(",")[0] for name, _ in credits(work["creators"])] for work in works]


def test_everything_loads_and_a_second_load_changes_nothing(real, report):
    assert report["read"] == 17_565 + 5_072
    assert len(report["refused"]) <= 20
    sequence = real.sequence()
    again = load(real, "authority", "bib/trln.xml", "bib/jazz.mrc")  # all would take as long to read as at first
    assert again["unchanged"] == again["read"] > 6_000
    assert (real.sequence(), real.faults()) == (sequence, [])


def test_the_dump_counts_what_graphql_counts(real, tmp_path):
    real.command("export", "-o", tmp_path / "dump.nt")
    triples = pyoxigraph.parse(path=tmp_path / "dump.nt")
    classes = Counter(triple.object.value for triple in triples if triple.predicate.value.endswith("#type"))
    for name, kind in {
        "works": "Work",
        "containers": "Instance",
        "mediaFiles": "Item",
        "contributors": "Agent",
    }.items():
        assert classes[BF + kind] == real.count(name) > 5_000


def test_case_1_arrangement_of_a_part(real):
    (holding,) = real.holdings("a11063638")
    romance = source_of(real, holding["work"])
    assert (romance["title"], romance["parent"]["parent"]) == ("Romance", None)
    assert romance["parent"]["title"] == "Concertos, piano, orchestra, no. 1, op. 11, E minor"
    assert (holding["work"]["instrumentation"], romance["instrumentation"]) == (["piano"], ["piano", "orchestra"])
    assert credits(holding["work"]["creators"]) == [("Chopin, Frédéric", "composer")]
    assert performers(holding) == [("Goraïnoff, Irina", "instrumentalist")]


def test_case_2_three_levels_then_an_arrangement(real):
    march = source_of(real, real.work_on("931593"))
    assert march["uniformTitle"] == "Ring des Nibelungen. Götterdämmerung. Trauermarsch"
    assert ("Stasny, L.", "arranger") in credits(real.work_on("931593")["creators"])
    assert credits(real.work(march["parent"]["parent"]["id"])["creators"]) == [("Wagner, Richard", "composer")]


def test_case_3_opus_number_and_part_number(real):
    (one,), (other,) = real.holdings("a10789861"), real.holdings("a10772418")
    work = one["work"]
    assert work["id"] == other["work"]["id"]
    assert (work["title"], work["parent"]["title"], work["parent"]["parent"]) == (
        "No. 2",
        "Nocturnes, piano, op. 27",
        None,
    )
    assert [performers(holding)[0][0] for holding in (one, other)] == ["Leschetizky, Theodor", "Hofmann, Josef"]


def test_case_4_serial_and_opus_number_are_no_part(real):
    (holding,) = real.holdings("836722606")
    work = holding["work"]
    assert (work["parent"], work["key"], work["instrumentation"]) == (None, "C-sharp minor", ["piano"])
    assert numbers(work) == ["no. 14", "op. 27, no. 2"]
    assert performers(holding) == [("Gertsch, Norbert", "editor"), ("Perahia, Murray", "editor")]


def test_case_5_works_that_look_alike(real):
    holdings = real.holdings("946456")
    assert [(numbers(one["work"]), one["work"]["parent"]) for one in holdings] == [
        (["K. 200"], None),
        (["K. 201"], None),
    ]
    for holding in holdings:
        assert performers(holding) == [("Böhm, Karl", "conductor"), ("Berliner Philharmoniker", "performer")]


def test_case_6_other_number_and_key(real):
    works = [real.work_on(number) for number in ("a10763719", "a10763722", "a10763580")]
    assert [(work["key"], work["parent"]) for work in works] == [
        ("A-flat major", None),
        ("G minor", None),
        ("B minor", None),
    ]


def test_case_7_one_letter_apart(real):
    held = [[numbers(work) for work in real.works_on(number)] for number in ("3371286", "3371291")]
    assert ["BWV 36c"] in held[0] and ["BWV 36"] in held[1] and ["BWV 36c"] not in held[1]


def test_case_8_selections_with_their_parts_named(real):
    sources = [source_of(real, work) for work in real.works_on("a11368230")]
    assert [source["title"] for source in sources] == ["Allegro con fuoco ma non troppo", "Adagio"]
    assert sources[0]["parent"] == sources[1]["parent"]
    holding = real.holdings("a11368230")[0]
    (arranger,) = (one["contributor"] for one in holding["work"]["creators"] if one["role"] == "arranger")
    assert [one["contributor"] for one in holding["performers"]] == [arranger]
    assert sources[0]["parent"]["title"].startswith("Fantasien")


def test_case_9_selections_suite_and_arrangement(real):
    carmen, suite, extracts = real.holdings("2183228")
    assert (carmen["work"]["title"], carmen["partial"]) == ("Carmen", True)
    assert (suite["work"]["title"], suite["partial"]) == ("Suite", False)
    assert (extracts["work"]["type"], extracts["partial"]) == ("arrangement", True)
    assert source_of(real, extracts["work"])["id"] == suite["work"]["parent"]["id"]
    assert ("Munch, Charles", "conductor") in performers(extracts)


def test_case_10_collective_titles(real):
    (songs,) = real.holdings("537001")
    assert (songs["work"]["type"], songs["work"]["instantiations"]["totalCount"]) == ("collection", 1)
    assert len(performers(songs)) == 2
    works = real.works_on("1112933")
    assert [work["title"] for work in works][1:] == ["Triple concerto", "Wolf trap fanfare", "Mask of time"]
    assert [(work["parent"], work["sources"]["nodes"]) for work in works] == [(None, [])] * 4


def test_case_11_a_set_whose_parts_are_only_in_505(real):
    (holding,) = real.holdings("7704213")
    work = holding["work"]
    assert (work["title"], work["type"], work["parent"]) == ("Symphonies, op. 2", None, None)
    assert [title[:5] for title in titles(work["parts"])] == [f"No. {number}" for number in range(1, 9)]
    assert performers(holding) == [("Thomas, Ronald", "conductor"), ("Bournemouth Sinfonietta", "performer")]
    assert of_holdings(real, "7704213", "tracks { duration }")[0]["tracks"][0] == {"duration": 7 * 60 + 17}
    assert details(real, "7704213", "host { id } hostTitle") == {"host": None, "hostTitle": "Classical music library"}


def test_case_12_vocal_score_and_language(real):
    score = real.work_on("4448090")
    opera = source_of(real, score)
    assert (score["type"], score["title"]) == ("vocal score", "Don Giovanni. Vocal score. German & Italian")
    assert of_holdings(real, "4448090", "work { languages }") == [{"work": {"languages": ["German", "Italian"]}}]
    assert (opera["title"], composers([score, opera])) == ("Don Giovanni", [["Mozart"], ["Mozart"]])
    assert credits(real.container("4448090")["otherContributors"]) == [("Rippka, Giuseppe Teodoro", "scribe")]


def test_case_13_based_on(real):
    brassin = real.work_on("a10772402")
    wagner = source_of(real, brassin)
    assert brassin["uniformTitle"] == "Aus Richard Wagner's Der Ring des Nibelungen. Feuerzauber"
    assert wagner["uniformTitle"] == "Ring des Nibelungen. Walküre. Feuerzauber"
    assert wagner["parent"]["parent"] == source_of(real, real.work_on("931593"))["parent"]["parent"]


def test_case_14_analytics_by_other_composers(real):
    holdings = real.holdings("7704279")
    assert [credits(one["work"]["creators"]) for one in holdings] == [
        [(name, "composer")] for name in ("Verdi, Giuseppe", "Donizetti, Gaetano", "Puccini, Giacomo")
    ]
    assert (holdings[1]["work"]["parent"], performers(holdings[1])) == (None, [("Alberni String Quartet", "performer")])


def test_case_15_performer_as_main_entry(real):
    holdings = real.holdings("2117963")
    arias = {one["work"]["title"]: one["work"] for one in holdings}
    assert (len(holdings), performers(holdings[0])[0]) == (14, ("Fleming, Renée", "performer"))
    assert arias["O mio babbino caro"]["uniformTitle"] == "Trittico. Gianni Schicchi. O mio babbino caro"
    assert arias["Je suis encore tout étourdie"]["parent"] == arias["Adieu, notre petite table"]["parent"]
    fleming = holdings[0]["performers"][0]["contributor"]["id"]
    assert (
        real.ask("query ($id: ID!) { contributor(id: $id) { works { totalCount } } }", id=fleming)["works"][
            "totalCount"
        ]
        == 0
    )


def test_case_16_basic_505_and_a_performer_in_100(real):
    holdings = real.holdings("03-0011632")
    works = [one["work"] for one in holdings]
    assert (len(works), works[2]["title"]) == (10, "'Round midnight")
    assert [work["parent"] for work in works[:6]] == [None] * 6
    composers = [[name for name, _ in credits(work["creators"])] for work in works]
    assert composers[2] == ["Monk, Thelonious", "Williams, Cootie", "Hanighen, Bernie"]
    assert not any("Peterson, Oscar" in some for some in composers)
    assert [name for name, _ in performers(holdings[0])] == ["Peterson, Oscar", "Riddle, Nelson"]


def test_case_17_enhanced_505(real):
    holdings = of_holdings(real, "ocm47856278", "duration work { title }")
    assert holdings[0] == {"duration": 263, "work": {"title": "A puro dolor (salsa)"}}
    songs = [one for one in holdings if one["work"]["title"].startswith("Vida mia")]  # as salsa and as ballad
    assert [(one["work"], one["duration"]) for one in songs] == [(holdings[4]["work"], 236), (holdings[4]["work"], 260)]
    assert performers(real.holdings("ocm47856278")[0]) == [("Son by Four (Musical group)", "performer")]


def test_case_18_no_uniform_title(real):
    baker = source_of(real, real.work_on("03-0001745"))  # its 650 says that it is arranged for two pianos
    assert (baker["title"], numbers(baker), composers([baker])) == ("Piano concerto, op. 38", ["op. 38"], [["Baker"]])
    holdings = real.holdings("03-0002156")
    works = [one["work"] for one in holdings]
    assert [work["title"] for work in works] == ["Piano concerto in D flat", "Sonatina", "Toccata"]
    assert composers(works) == [["Khachaturian"]] * 3
    assert performers(holdings[0])[:2] == [("Portguheis, Alberto", "performer"), ("Tjeknavorian, Loris", "conductor")]


def test_case_19_730_titles_that_only_505_gives_to_composers(real):
    holdings = real.holdings("03-0005617")
    works = [one["work"] for one in holdings]
    assert [work["title"][:7] for work in works] == ["Water m", "Concert", "Sextets", "Scherzo"]
    assert composers(works) == [["Handel"], ["Beethoven"], ["Brahms"], ["Brahms"]]
    assert performers(holdings[0]) == []


def test_case_20_a_medium_under_old_and_new_rules(real):
    assert real.work_on("4449202")["id"] == real.work_on("4449391")["id"]


def test_case_21_a_composer_spelled_two_ways(real):
    for pair in (("4448188", "519121"), ("54830", "475247")):
        one, other = map(real.work_on, pair)
        assert one["id"] == other["id"]
        assert len(one["creators"]) == 1
    assert ("Purcell, Henry", "scribe") in credits(real.container("54830")["otherContributors"])


def test_case_22_a_host_and_its_three_masses(real):
    host = details(real, "1001219149", "instantiations { totalCount } constituents { nodes { controlNumber } }")
    inside = [one["controlNumber"] for one in host["constituents"]["nodes"]]
    assert (inside, host["instantiations"]["totalCount"]) == (["1001035615", "1001226256", "1001226257"], 0)
    masses = [real.work_on(number) for number in inside]
    assert len({mass["id"] for mass in masses}) == 3
    assert [(mass["creators"], mass["parent"]) for mass in masses[1:]] == [([], None)] * 2
    assert details(real, inside[1], "host { copies { siglum shelfmark } }")["host"]["copies"] == [
        {"siglum": "PL-SA", "shelfmark": "170/A IV 20"}
    ]


def test_case_23_incipits_and_a_missing_host(real):
    (holding,) = of_holdings(real, "400014604", "work { key incipits { number notation } structure { label } }")
    work = holding["work"]
    assert [(one["number"], bool(one["notation"])) for one in work["incipits"]] == [
        (f"1.{movement}.1", movement == 1) for movement in range(1, 5)
    ]
    assert (work["key"], len(work["structure"])) == ("C major", 4)
    assert work["structure"][1]["label"].startswith("Largo: Te ergo quaesumus")
    assert details(real, "400014604", "host { id }") == {"host": None}


def test_case_24_original_script(real):
    (holding,) = real.holdings("4140867")
    names = {one["contributor"]["name"]: one["contributor"]["variantNames"] for one in holding["performers"]}
    assert names == {"Park, Bong-sul": ["박봉술"], "Kim, Myeong-hwan": ["김명환"]}
    assert "박봉술 춘향가 전집" in details(real, "4140867", "variantTitles")["variantTitles"]


def test_case_25_marc8(real):
    container = real.container("03-0017438")
    assert container["title"] == "The Köln concert"
    assert performers(container["instantiations"]["nodes"][0]) == [("Jarrett, Keith", "performer")]


def test_case_26_name_title_references(real):
    real.load(
        record("case 26a", "100 1#$aTchaikovsky, Peter Ilich,$d1840-1893.\n240 10$aDon Juan's serenade"),
        record("case 26b", "100 1#$aChaĭkovskiĭ, Petr Ilʹich,$d1840-1893.\n240 10$aSérénade de Don Juan"),
    )
    work = real.work_on("case 26a")
    assert work == real.work_on("case 26b")
    assert titles(real.work(work["parent"]["id"])["parts"]) == ["Serenada Don Zhuana"]
    assert {"Don Juan's serenade", "Sérénade de Don Juan"} <= set(work["variantTitles"])
    assert "Chaĭkovskiĭ, Petr Ilʹich" in work["creators"][0]["contributor"]["variantNames"]


def test_case_27_one_link_from_both_ends(real):
    real.load(record("case 27", "100 1#$aBlank, Lawrence J.\n240 10$aChristy"))
    christy = real.work_on("case 27")
    play = source_of(real, christy)
    assert (play["title"], composers([play])) == ("Playboy of the western world", [["Synge"]])
    assert (play["derivatives"]["totalCount"], play["sources"]["nodes"], christy["variantTitles"]) == (1, [], [])
