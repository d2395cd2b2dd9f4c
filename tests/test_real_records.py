"""Every real record in one load, and the hard cases among them. The expected values are model-labelled."""

import json
from collections import Counter

import pyoxigraph
import pytest

from support import credits, record, shared, titles

pytestmark = pytest.mark.real_data
BF = "http://id.loc.gov/ontologies/bibframe/"


def load_everything(engine):
    return json.loads(engine.command("load", shared("data/marc/bib"), shared("data/marc/authority"), "--json").stdout)


@pytest.fixture(scope="module")
def report(engine):
    engine.empty()
    return load_everything(engine)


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


def test_everything_loads_and_a_second_load_changes_nothing(real, report):
    assert report["read"] == 17_565 + 5_072
    assert len(report["refused"]) <= 20
    sequence = real.sequence()
    assert load_everything(real)["unchanged"] == report["read"] - len(report["refused"])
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
        assert [name for name, _ in performers(holding)] == ["Böhm, Karl", "Berliner Philharmoniker"]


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
    assert sources[0]["parent"]["title"].startswith("Fantasien")


def test_case_10_collective_titles(real):
    (songs,) = real.holdings("537001")
    assert (songs["work"]["type"], songs["work"]["instantiations"]["totalCount"]) == ("collection", 1)
    assert len(performers(songs)) == 2
    works = real.works_on("1112933")
    assert [work["title"] for work in works][1:] == ["Triple concerto", "Wolf trap fanfare", "Mask of time"]
    assert [(work["parent"], work["sources"]["nodes"]) for work in works] == [(None, [])] * 4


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
