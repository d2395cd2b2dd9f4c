"""Pairs of records, each under a composer of its own, loaded together. The expected values are model-labelled."""

import pytest

from opusgraph.graph.queues.suggestions import suggestions_about
from support import record

ONE, REVIEW, PART, TWO = "one", "left for review", "a part, or suggested as one", "two"
TUNE, SAME_TUNE_HIGHER, OTHER_TUNE = (
    f"\n031 ##$a1$b1$c1$gG-2$p{notes}$2pe"
    for notes in ("'4CEG''C/'BGAF/EDC2G", "'8DFA''Dg'B''C'ABG/FEDD2A", "'4GFED/CEG''C/'BAG2C")
)


def heading(subfields):
    return f"240 10$a{subfields}\n245 10$aScore"


def title(subfields):
    return f"245 10$a{subfields}"


NOCTURNE = heading("Nocturnes,$mpiano,$nop. 15.$nNo. 2")
MOONLIGHT = "Sonatas,$mpiano,$nno. 14, op. 27, no. 2,$rC♯ minor"
FIFTH = heading("Symphonies,$nno. 5, op. 67,$rC minor")
LINDENBAUM = heading("Winterreise,$nD. 911.$pLindenbaum")
WORKS = [
    (NOCTURNE, title("Nocturn op. 15 no. 2 Fis-Dur"), ONE),
    (NOCTURNE, title("Notturno :$bop. 15/2"), ONE),
    (NOCTURNE, title("Nocturne op. 15 no. 3"), TWO),
    (NOCTURNE, title("Nocturne in F major, op. 15"), REVIEW),
    (heading(MOONLIGHT), title("Klaviersonate Nr. 14 cis-Moll"), ONE),
    (heading(MOONLIGHT), title("Moonlight sonata op. 27, no. 2"), ONE),
    (heading(MOONLIGHT), title("Sonate en mi bémol majeur op. 27 no 2"), TWO),
    (heading(MOONLIGHT), title("Violin sonata no. 14"), TWO),
    (heading(f"{MOONLIGHT}.$pAllegretto"), heading(f"{MOONLIGHT}.$pPresto agitato"), TWO),
    (FIFTH, title("5th symphony"), ONE),
    (FIFTH, title("Fünfte Sinfonie c-Moll"), ONE),
    (FIFTH, heading("Symphonies,$nno. 5"), ONE),
    (heading("Symphonies,$nno. 10"), title("Tenth symphony"), ONE),
    (heading("Symphonies,$nno. 10"), title("Десятая симфония"), ONE),
    (heading("Symphonies,$nno. 10"), title("Eleventh symphony"), TWO),
    (heading("Quartets,$mstrings,$nno. 2, op. 10"), title("Stråkkvartett nr 2, op. 10"), ONE),
    *((title(form), title(form), TWO) for form in ("Notturno", "Valzer", "Kantate", "Valčík", "Keringő", "Романс")),
    (FIFTH, title("Symphony in C minor"), REVIEW),
    (FIFTH, title("Symphony no. 5 in D major"), TWO),
    (FIFTH, title("Andante from Symphony no. 5, op. 67"), PART),
    (title("Piano concerto, op. 38"), title("Klavierkonzert op. 38"), ONE),
    (title("Sonata in D major"), title("Sonate D-Dur"), REVIEW),
    (heading("Sonatas,$mpiano,$nH. XVI, 52"), title("Sonata Hob. XVI:52"), ONE),
    (heading("Schwingt freudig euch empor,$nBWV 36"), title("Schwingt freudig euch empor :$bBWV 36c"), TWO),
    (heading("Requiem,$nK. 626,$rD minor"), title("Requiem KV 626"), ONE),
    (heading("Requiem,$nK. 626,$rD minor"), title("Lacrimosa from Requiem K. 626"), PART),
    (FIFTH, title("Theme from Symphony no. 5 in C minor, op. 67"), PART),
    (FIFTH, title("Symphony no. 5 in C minor, op. 67, 1st movement"), PART),
    (heading("Impromptus,$mpiano,$nD. 899"), title("Impromptu for piano, D. 899, no. 3"), PART),
    (heading(MOONLIGHT), title("Sonata op. 27, no. 2 in C sharp minor for guitar"), REVIEW),
    (title("Ave Maria :$bop. 12"), title("Ave Maria :$bop. 52"), TWO),
    (title("Evening bells :$bG major"), title("Evening bells :$bD major"), TWO),
    (title("Evening bells :$bG major"), title("Evening bells"), ONE),
    (heading("Magnificat,$rD major"), title("Magnificat in D"), ONE),
    (heading("Magnificat,$rD major"), title("Magnificat"), TWO),
    (LINDENBAUM, title("Der Lindenbaum"), ONE),
    (LINDENBAUM, heading("Lindenbaum"), ONE),
    (heading("Winterreise,$nD. 911"), title("Der Leiermann, D. 911"), REVIEW),
    (heading("Egmont.$pOuverture"), title("Overture to Egmont"), ONE),
    (heading("Peer Gynt"), title("Peer Gynt suite"), TWO),
    (heading("Rhapsodies hongroises.$nNo 2"), title("II. Ungarische Rhapsodie"), ONE),
    (heading("Hungarian dances"), title("Hungarian dance no. 5"), PART),
    (heading("Nocturnes,$mpiano,$nop. 15"), title("Nocturne op. 15 no. 3"), PART),
    (heading("Hould out, my hart"), title("Hold out my heart"), ONE),
    (heading("Sing we merrily unto God our strength"), title("Sing we merrily"), ONE),
    (heading("Sing we merrily unto God our strength"), heading("Sing we merrily"), REVIEW),
    (heading("Morning canticles"), title("Evening canticles"), TWO),
    (heading("In nomine II"), title("In nomine III"), TWO),
    (heading("King Charles II"), title("King Charles the Second"), ONE),
    (title("Two songs of parting"), title("Three songs of parting"), TWO),
    (title("Four last songs"), title("4 last songs"), ONE),
    (heading("Cloud-capped towers"), title("The cloud cap't towers, the gorgeous palaces"), ONE),
    (heading("Operas,$mpiano"), heading("Operas,$mpiano"), TWO),
    (heading("Sonatas,$mpiano,$rG major"), heading("Sonatas,$mzither, piano,$rG major"), TWO),
    (heading("Frühlingsmorgen,$mvoice,$rG major"), heading("Frühlingswölkchen,$mvoice,$rG major"), TWO),
    (heading("Abendlied,$mchorus") + TUNE, heading("Abendlied,$mmen's voices") + OTHER_TUNE, REVIEW),
    (heading("Quartets,$mstrings,$nno. 4, op. 1"), title("Quartetto IV - VI, op. 1"), TWO),
    (heading("Coronation anthems"), title("Coronation anthem"), PART),
    (heading("Solos,$nBWV 1001-1006.$pSonata,$nno. 3"), heading("Solos,$nBWV 1001-1006.$pPartita,$nno. 3"), TWO),
    (heading("Maid of Neidpath (Setting B)"), title("The maid of Neidpath"), REVIEW),
    (heading("Quintets,$mviolins, viola, cellos,$rD major"), heading("Quintets,$mstrings,$rD major"), ONE),
    (heading("Quartets,$mstrings,$nno. 1"), title("Piano quartet no. 1"), TWO),
    (heading("Madrigals,$mvoices (4),$nbook 1"), heading("Madrigals,$mvoices (5),$nbook 1"), TWO),
    (heading("Songs.$kSelections"), heading("Songs.$kSelections"), TWO),
    (heading("Minuets,$mpiano,$rG major"), title("Minuet for piano in G major"), REVIEW),
    (heading("Minuets,$mpiano,$rG major") + TUNE, title("Menuetto") + SAME_TUNE_HIGHER, ONE),
    (heading("Minuets,$mpiano,$rG major") + TUNE, title("Menuetto") + OTHER_TUNE, TWO),
    (heading("Vesna$0http://id.example.org/n1"), heading("Spring$0https://id.example.org/n1"), ONE),
    (heading("Vesna$0http://id.example.org/n1"), heading("Viesna,$nop. 2$0http://id.example.org/n2"), TWO),
]
ANONYMOUS = [
    ("130 0#$aMass,$rG major\n245 10$aMissa", "130 0#$aMass,$rG major\n245 10$aMissa", TWO),
    ("130 0#$aMass,$rF major\n245 10$aMissa" + TUNE, "130 0#$aMass,$rF major\n245 10$aMissa" + OTHER_TUNE, TWO),
    ("130 0#$aMass,$rD major\n245 10$aMissa" + TUNE, "130 0#$aMass,$rD major\n245 10$aMissa" + SAME_TUNE_HIGHER, ONE),
    ("245 00$aThe miller's wedding", "245 00$aThe miller's wedding", REVIEW),
]
NAMES = [
    ("Rootham, Cyril,$d1875-1938", "Rootham, Cyril Bradley,$d1875-1938", ONE),
    ("Blow, John,$d-1708", "Blow, John,$d1649-1708", ONE),
    ("Stevens, R. J. S.$q(Richard John Samuel),$d1757-1837", "Stevens, Richard John Samuel,$d1757-1837", ONE),
    ("Peterson, Oscar,$d1925-", "Peterson, Oscar,$d1925-2007", ONE),
    ("Bach, Johann Sebastian", "Bach, Johann Sebastian,$d1685-1750", ONE),
    ("Smith, John", "Smith, John,$d1750-1836", REVIEW),
    ("Bentley, Peter,$d1924-", "Bentley, Peter,$d1922-1993", REVIEW),
    ("Strauss, Johann,$d1804-1849", "Strauss, Johann,$d1825-1899", TWO),
    ("Lawes, Walter,$d1602-1645", "Lawes, William,$d1602-1645", TWO),
]


def records():
    for at, (*sides, _) in enumerate(WORKS):
        name = f"100 1#$aComposer{'abcdefghijklmnop'[at // 10]}{'abcdefghij'[at % 10]}, Ann,$d1800-1870.\n"
        yield from (record(f"w{at}.{side}", name + fields) for side, fields in enumerate(sides))
    for at, (*sides, _) in enumerate(ANONYMOUS):
        yield from (record(f"a{at}.{side}", fields) for side, fields in enumerate(sides))
    for at, (*sides, _) in enumerate(NAMES):
        for side, name in enumerate(sides):
            yield record(f"n{at}.{side}", f"100 1#$a{name}\n{heading(['Dawn', 'Twilight'][side])}")


@pytest.fixture(scope="module")
def loaded(engine):
    engine.empty()
    engine.load(*records())
    assert engine.faults() == []
    return engine


def outcome(catalogue, first, second):
    with catalogue.store.read() as reader:
        asked = {(one.subject, one.target): one.kind for one in suggestions_about(reader, [first])}
        parent = reader.several([second])[second].parent if second[0] == "w" else None
    if asked.get((second, first)) == "part of" or parent == first:
        return PART
    return ONE if first == second else REVIEW if asked.keys() & {(first, second), (second, first)} else TWO


def works(catalogue, number):
    query = "query ($n: String!) { containerByRecord(controlNumber: $n) { instantiations { nodes { work { id creators { contributor { id } } } } } } }"  # noqa: E501
    return [catalogue.ask(query, n=f"{number}.{side}")["instantiations"]["nodes"][0]["work"] for side in (0, 1)]


@pytest.mark.parametrize(("at", "pair"), list(enumerate(WORKS)))
def test_works(loaded, at, pair):
    assert outcome(loaded, *(work["id"] for work in works(loaded, f"w{at}"))) == pair[2], pair


@pytest.mark.parametrize(("at", "pair"), list(enumerate(ANONYMOUS)))
def test_anonymous_works_need_more_than_a_heading(loaded, at, pair):
    assert outcome(loaded, *(work["id"] for work in works(loaded, f"a{at}"))) == pair[2], pair


@pytest.mark.parametrize(("at", "pair"), list(enumerate(NAMES)))
def test_names(loaded, at, pair):
    creators = (work["creators"][0]["contributor"]["id"] for work in works(loaded, f"n{at}"))
    assert outcome(loaded, *creators) == pair[2], pair


def test_graphql_gives_the_reasons_and_their_weights(loaded):
    query = "query ($id: ID!) { work(id: $id) { title matches { heading matchedWith score reasons { name weight } } } }"
    work = loaded.ask(query, id=works(loaded, "w0")[1]["id"])
    (match,) = work["matches"]
    assert work["title"] == "No. 2"
    assert 0.9 < match["score"] < 1
    assert (match["heading"], match["matchedWith"]) == (
        "Nocturn op. 15 no. 2 Fis-Dur",
        "Nocturnes, piano, op. 15. No. 2",
    )
    assert {one["name"]: one["weight"] for one in match["reasons"]} == {
        "same opus number": 0.45,
        "same number in the set": 0.25,
        "same creator": 0.2,
        "same form": 0.2,
    }
    query = "query ($id: ID!) { contributor(id: $id) { matches { reasons { name } } } }"
    (match,) = loaded.ask(query, id=works(loaded, "n0")[0]["creators"][0]["contributor"]["id"])["matches"]
    assert [one["name"] for one in match["reasons"]] == ["same dates", "fuller form"]
