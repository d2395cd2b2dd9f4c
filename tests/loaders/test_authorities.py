"""Authority records give the same graph whichever file comes first."""

import pytest

from opusgraph.loaders import pipeline
from opusgraph.loaders.map.marc import authority as authority_mapping
from opusgraph.loaders.report import Report
from opusgraph.loaders.write.cross_references import References, references_in
from support import authority, credits, record, says
from support.editor import Editor
from support.releases import fates

ESTABLISHED = "$aTchaikovsky, Peter Ilich,$d1840-1893."
OLD = "$aChaĭkovskiĭ, Petr Ilʹich,$d1840-1893."
NAME = authority("n1", f"010 ##$an  79072979\n024 7#$aQ7315$2wikidata\n100 1#{ESTABLISHED}\n400 1#{OLD}\n400 1#$aPeter")
SONG = authority(
    "n2",
    f"""
100 1#{ESTABLISHED}$tRomansy,$nop. 38.$pSerenada Don Zhuana
400 1#{OLD}$tRomansy,$nop. 38.$pSerenada Don Zhuana
400 1#{ESTABLISHED}$tDon Juan's serenade
""",
)


@pytest.fixture(params=["authorities first", "authorities last", "one file"])
def load(request, catalogue):
    def in_order(authorities, records):
        loads = {"authorities first": [authorities, records], "authorities last": [records, authorities]}
        for some in loads.get(request.param, [records + authorities]):
            assert catalogue.load(*some).warnings == []

    return in_order


def test_a_variant_name_leads_to_the_established_one(catalogue, load):
    works = [record("1", f"100 1#{OLD}\n240 10$aManfred"), record("2", f"100 1#{ESTABLISHED}\n240 10$aManfred")]
    conducts = record("3", f"245 00$aA cylinder\n700 1#{OLD}$4cnd\n700 1#$aPeter.$4prf")
    load([NAME], [*works, conducts])
    person = catalogue.work_on("1")["creators"][0]["contributor"]
    assert catalogue.work_on("1") == catalogue.work_on("2")
    assert (person["name"], person["variantNames"]) == (
        "Tchaikovsky, Peter Ilich",
        ["Chaĭkovskiĭ, Petr Ilʹich", "Peter"],
    )
    assert person["sameAs"] == ["http://id.loc.gov/authorities/names/n79072979", "http://www.wikidata.org/entity/Q7315"]
    assert credits(catalogue.holdings("3")[0]["performers"]) == [(person["name"], "conductor"), ("Peter", "performer")]
    assert catalogue.count("contributors") == 2


def test_a_heading_in_any_variant_form_resolves_to_the_work(catalogue, load):
    load(
        [SONG],
        [
            record("1", f"100 1#{OLD}\n240 10$aDon Juan's serenade"),
            record("2", f"100 1#{OLD}\n240 10$aRomansy,$nop. 38.$pSerenada Don Zhuana"),
            record("3", f"100 1#{ESTABLISHED}\n240 10$aDon Juan's serenade.$pCoda"),
        ],
    )
    work = catalogue.work_on("1")
    assert work["id"] == catalogue.work_on("2")["id"] == catalogue.work_on("3")["parent"]["id"]
    assert (work["uniformTitle"], work["variantTitles"]) == (
        "Romansy, op. 38. Serenada Don Zhuana",
        ["Don Juan's serenade"],
    )
    assert (catalogue.count("works"), catalogue.count("contributors")) == (3, 1)


def test_an_anonymous_work_is_shared_once_an_authority_record_establishes_it(catalogue, load):
    tune = authority("n3", "130 #0$aGreensleeves\n430 #0$aGreen sleeves to a ground")
    load([tune], [record("1", "130 0#$aGreensleeves"), record("2", "130 0#$aGreen sleeves to a ground")])
    assert catalogue.work_on("1") == catalogue.work_on("2")
    assert (catalogue.count("works"), catalogue.work_on("1")["variantTitles"]) == (1, ["Green sleeves to a ground"])


def test_a_variant_that_two_people_share_leads_to_neither(catalogue, load):
    people = [authority(str(n), f"100 1#$aStrauss, Johann,$d{n}-\n400 1#$aStrauss, Johann") for n in (1804, 1825)]
    load(people, [record("1", "100 1#$aStrauss, Johann\n240 10$aAnnen-Polka")])
    assert catalogue.work_on("1")["creators"][0]["contributor"]["dates"] is None


def test_a_former_attribution_does_not_merge_two_people(catalogue, load):
    moved = authority("n4", "100 1#$aBöhm, Georg,$d1661-1733.$tPassion\n400 1#$aHandel, George,$d1685-1759.$tPassion")
    handel = "100 1#$aHandel, George,$d1685-1759.\n240 10$a"
    load([moved], [record("1", handel + "Passion"), record("2", handel + "Messiah")])
    assert [credits(catalogue.work_on(number)["creators"])[0][0] for number in "12"] == [
        "Böhm, Georg",
        "Handel, George",
    ]


def test_a_form_that_an_authority_record_establishes_is_followed_in_translation(catalogue, load):
    chopin = "1#$aChopin, Frédéric,$d1810-1849."
    records = [record(title, f"100 {chopin}\n240 10$a{title}") for title in ("Berceuse", "Wiegenlied")]
    load([authority("n5", f"100 {chopin}$tBerceuse\n400 {chopin}$tWiegenlied")], records)
    assert catalogue.count("works") == 1


@pytest.mark.parametrize(
    ("established", "variant", "is_followed"),
    [
        ("Berceuse,$mpiano,$nop. 57,$rD♭ major", "Wiegenlied", True),
        ("Nocturnes,$mpiano,$nop. 9.$nNo. 2", "Notturno", False),
        ("Nocturne,$mpiano,$nno. 2", "Notturno", False),
        ("Sonatas,$mpiano,$nop. 35", "Sonate", False),
        ("Berceuse,$mpiano,$nop. 57", "Variations", False),
    ],
)
def test_a_mere_form_leads_only_to_the_one_work_of_that_form(established, variant, is_followed):
    chopin = "1#$aChopin, Frédéric,$d1810-1849."
    said = says(authority("n5", f"100 {chopin}$t{established}\n400 {chopin}$t{variant}"))
    assert len(references_in(said, References())) == 1 + is_followed


STRANGER, WAGNER = "100 1#$aQuill, Ada,$d1901-1980.$t", "100 1#$aWagner, Richard,$d1813-1883.$t"


@pytest.mark.parametrize(
    ("fields", "is_music"),
    [
        ("110 1#$aGreat Britain.$tAbortion Act 1967", False),
        (f"{STRANGER}Long harbour\n670 ##$aThe long harbour, 1950:$bt.p. (a memoir)", False),
        (f"{STRANGER}Long harbour\n380 ##$aNovels\n670 ##$aLong harbour [SR] 1990:$blabel (read by the author)", False),
        (f"{STRANGER}Works", False),
        (f"{STRANGER}Concert\n380 ##$aPaintings", False),
        (f"{WAGNER}Correspondence", False),
        (f"{WAGNER}Oper und Drama\n336 ##$atext", False),
        (f"{WAGNER}Sarazenin", True),
        (f"{STRANGER}Long harbour\n380 ##$aOperas", True),
        (f"{STRANGER}Long harbour\n380 ##$aMotion picture music", True),
        (f"{STRANGER}Long harbour (Opera)", True),
        (f"{STRANGER}Long harbour\n382 ##$aflute", True),
        (f"{STRANGER}Organ music", True),
        (f"{STRANGER}Long harbour\n670 ##$aGrove music online, May 2, 2004$b(Long harbour)", True),
        (f"{STRANGER}Long harbour\n670 ##$aSea pictures [SR] 1990:$blabel (Long harbour)", True),
        (f"{STRANGER}Long harbour\n500 1#$wr$iAdapted as opera (work):$aWagner, Richard,$d1813-1883.$tHafen", True),
    ],
)
def test_only_music_makes_a_work(fields, is_music):
    assert says(authority("n", fields)).makes_a_work is is_music


def test_a_work_that_is_not_known_to_be_music_is_made_once_an_item_names_it(catalogue):
    act = authority("n6", "110 1#$aGreat Britain.$tAbortion Act 1967")
    catalogue.load(act, authority("n7", f"010 ##$an  99000001\n{STRANGER}Long harbour\n4{STRANGER[1:]}Langer Hafen"))
    assert (catalogue.count("works"), catalogue.count("contributors")) == (0, 0)
    catalogue.load(record("1", f"{STRANGER[:-2]}\n240 10$aLanger Hafen"))
    work = catalogue.work_on("1")
    assert (work["title"], work["variantTitles"]) == ("Long harbour", ["Langer Hafen"])
    assert work["sameAs"] == ["http://id.loc.gov/authorities/names/n99000001"]


def test_a_work_that_an_earlier_loader_took_for_music_is_gone_unless_it_was_edited(catalogue, monkeypatch):
    acts = [authority(str(year), f"110 1#$aGreat Britain.$tAbortion Act {year}") for year in (1967, 1990)]
    with monkeypatch.context() as earlier:
        earlier.setattr(authority_mapping, "shows_music", lambda *_: True)
        catalogue.load(*acts)
    plain, edited = (one["id"] for one in catalogue.ask("{ works { nodes { id } } }")["nodes"])
    Editor(catalogue).update("Work", edited, key="C major")
    pipeline.reload(catalogue.store, Report(), pipeline.LoadOptions())
    found = fates(catalogue.store, [plain, edited])
    assert (found[plain], found[edited].id, found[edited].key) == (None, edited, "C major")
    assert catalogue.faults() == []


def test_a_name_title_record_makes_a_work_but_an_unused_name_makes_nothing(catalogue):
    catalogue.load(NAME, authority("s", "150 ##$aOperas"))
    assert (catalogue.count("works"), catalogue.count("contributors")) == (0, 0)
    catalogue.load(SONG)
    assert [catalogue.count(name) for name in ("works", "contributors", "containers")] == [2, 1, 0]


def test_ids_and_edits_survive_a_merge(catalogue):
    catalogue.load(record("1", f"100 1#{OLD}\n240 10$aDon Juan's serenade"))
    (holding,) = catalogue.holdings("1")
    old, person = holding["work"]["id"], holding["work"]["creators"][0]["contributor"]["id"]
    mine = catalogue.create("Paraphrase", creators=[{"contributor": person, "role": "composer"}])
    poem = catalogue.create("Poem")
    catalogue.mutate("linkDerivative", source=old, derivative=mine)
    catalogue.mutate("linkDerivative", source=poem, derivative=old)
    catalogue.load(NAME, SONG)
    merged = catalogue.work(old)
    assert (merged["title"], catalogue.holdings("1")[0]["id"]) == ("Serenada Don Zhuana", holding["id"])
    assert [source["id"] for source in merged["sources"]["nodes"]] == [poem]
    assert [source["id"] for source in catalogue.work(mine)["sources"]["nodes"]] == [merged["id"]]
    assert credits(catalogue.work(mine)["creators"]) == [("Tchaikovsky, Peter Ilich", "composer")]
    assert catalogue.ask("query ($id: ID!) { contributor(id: $id) { name } }", id=person)["name"].startswith("Tch")


def test_respelling_a_heading_as_a_variant_keeps_the_instantiation(catalogue):
    catalogue.load(SONG, record("1", f"100 1#{ESTABLISHED}\n240 10$aRomansy,$nop. 38.$pSerenada Don Zhuana"))
    before = catalogue.holdings("1")
    assert catalogue.load(record("1", f"100 1#{ESTABLISHED}\n240 10$aDon Juan's serenade")).updated == 1
    assert catalogue.holdings("1") == before


def test_deleting_an_authority_record_takes_back_its_references(catalogue):
    pseudonym = "$aNothing, N.,$d1840-1893."
    name = authority("n1", f"010 ##$an  79072979\n100 1#{ESTABLISHED}\n400 1#{pseudonym}")
    works = [record("1", f"100 1#{pseudonym}\n240 10$aManfred"), record("2", f"100 1#{ESTABLISHED}\n240 10$aManfred")]
    catalogue.load(name, *works)
    assert (catalogue.count("works"), catalogue.count("contributors")) == (1, 1)
    catalogue.load(authority("n1", f"100 1#{ESTABLISHED}", status="d"))
    assert (catalogue.count("works"), catalogue.count("contributors")) == (2, 2)
    assert catalogue.work_on("2")["creators"][0]["contributor"]["sameAs"] == []


@pytest.mark.parametrize("mark", ["r.pending", "true"])  # stored catalogues may hold either
def test_the_next_load_finishes_what_an_interrupted_one_left_pending(catalogue, monkeypatch, mark):
    catalogue.load(record("1", f"100 1#{OLD}\n240 10$aManfred"))
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(pipeline, "reapply_pending", lambda *_, **__: (_ for _ in ()).throw(KeyboardInterrupt))
        catalogue.load(NAME)
    catalogue.cypher(f"MATCH (r:Record) WHERE r.pending IS NOT NULL SET r.pending = {mark}")
    assert catalogue.faults() == []
    assert catalogue.load(NAME).unchanged == 1
    assert credits(catalogue.work_on("1")["creators"]) == [("Tchaikovsky, Peter Ilich", "composer")]
