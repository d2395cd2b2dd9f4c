"""MARC 21 field by field, before anything is stored."""

import ast
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from opusgraph.loaders.map import marc
from opusgraph.loaders.map.description import Unread
from opusgraph.loaders.map.marc import coverage
from opusgraph.loaders.map.marc.credits.durations import parse_duration
from opusgraph.loaders.map.marc.holdings import system_number
from opusgraph.loaders.map.marc.works.designators import Relation, coded_designator, designator
from opusgraph.music.filing import without_article
from opusgraph.music.vocabulary import DESIGNATORS
from opusgraph.music.years import Years
from opusgraph.schema.details import Capture, Copy
from support import authority, says
from support.marc_fields import RAVEL, forces, held, item, mapped, only, path

DOCS = Path(__file__).parents[3] / "docs" / "marc-fields.md"


# Identifiers


def test_an_identifier_before_the_title_is_the_persons():
    entry = "700 12$aRavel, Maurice,$d1875-1937.$0(DE-588)118598651$t{}"
    fields = [entry.format("Bolero$0(DE-588)300123456"), entry.format("Valse"), entry.format("Tzigane")]
    works = item("\n".join(["245 00$aConcert", *fields])).contents
    assert [one.same_as for one in works] == [("https://d-nb.info/gnd/300123456",), (), ()]
    assert {one.heading.creator.uris for one in works} == {("https://d-nb.info/gnd/118598651",)}


@pytest.mark.parametrize("entry", ["$0(viaf)1$aRavel, Maurice.$t{}", "$aRavel, Maurice.$t{}$0(viaf)1"])
def test_one_identifier_on_several_titles_names_none_of_them(entry):
    works = item(f"245 00$aConcert\n700 12{entry.format('Bolero')}\n700 12{entry.format('Valse')}").contents
    assert [one.same_as for one in works] == [(), ()]


@pytest.mark.parametrize(
    ("subfield", "uri"),
    [
        ("$7jn19990006892", "https://aleph.nkp.cz/F/?func=find-c&local_base=aut&ccl_term=ica=jn19990006892"),
        ("$0n  79091317", "http://id.loc.gov/authorities/names/n79091317"),
        ("$0(OCoLC)fst00040123", "http://id.worldcat.org/fast/40123"),
        ("$2fast$040123", "http://id.worldcat.org/fast/40123"),
        ("$0118598651$2gnd", "https://d-nb.info/gnd/118598651"),
        ("$0(FI-ASTERI-N)000012345", "http://urn.fi/URN:NBN:fi:au:finaf:000012345"),
        ("$0(uri) http://example.org/1", "http://example.org/1"),
        ("$030001234\n003 DE-633", "https://rism.online/people/30001234"),
        ("$030001234", None),
        ("$0(OCoLC)12345", None),
        ("$7(dpeaa)Latn", None),
    ],
)
def test_outside_identifiers(subfield, uri):
    assert only(f"245 10$aBolero\n{RAVEL}{subfield}").heading.creator.uris == ((uri,) if uri else ())


def test_a_subject_heading_identifies_the_same_person():
    subject = "600 17$aRavel, Maurice,$d1875-1937$2fast$0(OCoLC)fst00040123"
    assert only(f"{RAVEL}\n245 10$aBolero\n{subject}").heading.creator.uris == ("http://id.worldcat.org/fast/40123",)


def test_a_name_is_the_same_with_and_without_its_identifier():
    fields = f"{RAVEL}$0(viaf)1\n245 10$aRecital\n700 12$aRavel, Maurice,$d1875-1937.$tBolero$0(viaf)2"
    (work,) = item(fields).contents
    assert (work.heading.creator.uris, work.same_as) == (("http://viaf.org/viaf/1",), ("http://viaf.org/viaf/2",))


@given(st.integers(1, 10**9), st.sampled_from(["(OCoLC){}", "(OCoLC)ocm{:08}", "(OCoLC) ocn{:09}", "on{:010}"]))
def test_an_oclc_number_is_the_same_however_it_is_padded(number, form):
    assert system_number(form.format(number)) == f"(ocolc){number}"


@pytest.mark.parametrize(
    ("fields", "number", "copies"),
    [
        ("952 ##$aMAIN$cSCORES$oM25 .S2$p301\n999 ##$c4711$d4711", "4711", [Copy("MAIN", "SCORES", "M25 .S2")]),
        ("999 ##$aM25 .S2$wLC$c1$i301$lSTACKS$mMUSIC", None, [Copy("MUSIC", "STACKS", "M25 .S2")]),
        ("907 ##$a.b12345678", "b12345678", []),
        ("910 ##$aBOA001$bMus-12", None, [Copy("BOA001", None, "Mus-12")]),
        ("910 ##$aretro$bjk\n952 ##$aDo not lend", None, []),
    ],
)
def test_the_fields_of_library_systems(fields, number, copies):
    incoming, _ = mapped(f"245 00$aBolero\n{fields}", number=None)
    assert (incoming.control_number, list(incoming.says.copies)) == (number, copies)


# Headings


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("Lieder / Ausw.", "Lieder$kAuswahl"),
        ("Werke, Kl / Ausw.", "Werke$mKl$kAuswahl"),
        ("Boléro / Arr.", "Boléro$oarr."),
        ("Miroirs <Alborada del gracioso>", "Miroirs$pAlborada del gracioso"),
        ("<<Die>> Mutter Gans <Pavane> / Arr.", "Die Mutter Gans$pPavane$oarr."),
        ("Miroirs <Auswahl>", "Miroirs$kSelections"),
        ("Sonaten <1897>", "Sonaten$g(1897)"),
    ],
)
def test_headings_by_rak(written, meant):
    assert only(f"{RAVEL}\n240 10$a{written}\n245 10$aX") == only(f"{RAVEL}\n240 10$a{meant}\n245 10$aX")


@pytest.mark.parametrize("title", ["Either / or", "Sonatas, M. 12/3", "Études <sic> brillantes"])
def test_other_slashes_and_brackets_stay(title):
    assert held(f"{RAVEL}\n240 10$a{title}\n245 10$aX") == [title]


@pytest.mark.parametrize(
    ("field", "title", "filed"),
    [
        ("245 14$aHet meisje", "Het meisje", "meisje"),
        ("240 13$aEn saga", "En saga", "saga"),
        ("245 12$aO Guarani", "O Guarani", "Guarani"),
        ("245 13$aal-Atlal", "al-Atlal", "Atlal"),
        ("245 14$aHē nychta", "Hē nychta", "nychta"),
        ("245 15$a[Het meisje]", "Het meisje", "meisje"),
        ("240 10$a<<De>> vlinder", "De vlinder", "vlinder"),
        ("245 10$aThe swan", "The swan", "swan"),
        ("245 10$aDe profundis", "De profundis", "De profundis"),
        ("245 14$aMassacre", "Massacre", "Massacre"),
    ],
)
def test_nonfiling_characters(field, title, filed):
    work, plain = only(f"{RAVEL}\n{field}"), only(f"{RAVEL}\n240 10$a{filed}")
    (level,) = work.heading.levels
    assert (level.title, without_article(level.title, level.article)) == (title, filed)
    assert work.heading.identities == plain.heading.identities


@pytest.mark.parametrize("version", ["1919 version", "(Revised version)", "Fassung 1911", "Urfassung"])
def test_a_version_is_a_work_of_its_own(version):
    work, plain = only(f"{RAVEL}\n240 10$aMa mère l'oye.$s{version}"), only(f"{RAVEL}\n240 10$aMa mère l'oye.$sParts")
    assert path(work) == f"Ma mère l'oye ({version.strip('()')})"
    assert [one.heading for one in work.versions] == [plain.heading]


def test_every_level_has_its_other_script():
    work = only(f"{RAVEL}\n240 10$6880-01$aSadko.$pPesnia\n880 10$6240-01$aСадко.$pПесня")
    assert (work.heading.levels[0].variant_titles, work.variant_titles) == (("Садко",), ("Песня",))


# Designators and roles


@pytest.mark.parametrize("said", ["$iInnehåller (verk):", "$iSisältää (teos):", "$iPart work:", "$iInnifelur:", "$4x9"])
def test_words_never_outrank_the_second_indicator(said):
    assert held(f"245 00$aConcert\n700 12{said}$aRavel, Maurice.$tBolero") == ["Bolero"]


def test_an_unknown_role_leaves_the_composer():
    incoming, warnings = mapped("100 1#$aLeifs, Jón,$etónskáld.\n245 10$aHekla", "c")
    assert incoming.says.contents[0].roles == ("composer",)
    assert incoming.unread == (Unread("role", "100", "tónskáld"),)
    assert warnings == ["100 has the unknown role “tónskáld”, and is read as if it had none"]


@pytest.mark.parametrize("code", ["aue", "aup", "djo", "mup", "mxe", "rxa", "sde"])
def test_the_newer_relators(code):
    assert not mapped(f"245 00$aMix\n700 1#$aTarn, Owen$4{code}")[0].unread


@pytest.mark.parametrize(
    ("code", "relation"),
    [
        ("http://rdaregistry.info/Elements/w/P10147", Relation.PART),
        ("http://rdaregistry.info/Elements/e/object/P20139", Relation.SOURCE),
        ("rdaw:P10019", Relation.WHOLE),
        ("http://rdaregistry.info/Elements/w/P10236.", Relation.DERIVATIVE),
        ("https://d-nb.info/standards/elementset/gnd#broaderTermPartitive", Relation.WHOLE),
    ],
)
def test_properties_in_subfield_4(code, relation):
    assert coded_designator(code).relation is relation


def test_every_designator_is_read_as_its_own_entry():
    for entry in DESIGNATORS.without("entity"):
        for text in (entry.name, *(one.written for one in entry.spellings)):
            for written in (text, f"{text.capitalize()} (work):"):
                assert designator(written).relation.value in entry.traits, written
    codes = [code.code for _, code in DESIGNATORS.codes("marc")]
    assert len(codes) == len(set(codes))


def test_a_libretto_is_linked_to_its_opera():
    book = item("100 1#$aColette\n245 10$aL'enfant\n700 1#$iLibretto for (work):$aRavel, Maurice.$tEnfant", "a")
    assert [(path(one), one.link, one.roles) for one in book.related] == [("Enfant", "libretto of", ("composer",))]


@pytest.mark.parametrize("said", ["$iEnthalten in", "$4obpa", "$9 4:obpa$94:obpa", "$iOberbegriff partitiv$wr"])
def test_a_gnd_work_finds_its_whole(said):
    fields = f"100 1#$aRavel, Maurice$tNoctuelles\n500 1#$aRavel, Maurice$4kom1\n500 1#$aRavel, Maurice$tMiroirs{said}"
    work = says(authority("1", fields)).work
    assert (path(work.whole), work.roles, work.whole.roles) == ("Miroirs", ("composer",), ("composer",))


@pytest.mark.parametrize("said", ["$iE-book version:", "$iRevised as (work):", "$iAnnan version:", ""])
def test_another_form_is_no_work(said):
    score = item(f"{RAVEL}\n245 10$aBolero\n776 08{said}$aRavel, Maurice.$tBolero (Online)", "c")
    assert (len(score.contents[0].with_linked()), score.related, len(score.citations)) == (1, (), 1)


def test_a_source_is_not_on_the_disc():
    fields = f"{RAVEL}\n240 10$aHeure espagnole\n245 10$aL'heure espagnole\n700 1#$aFranc-Nohain.$tComédie"
    assert held(fields) == ["Heure espagnole", "Comédie"]
    assert held(f"{fields}\n500 ##$aLibretto by Franc-Nohain.") == ["Heure espagnole"]


@pytest.mark.parametrize("entry", ["730 0#$aHarbour gazette.", "700 1#$aPerrault, Charles.$tContes."])
def test_a_record_that_marks_its_contents_means_to_leave_out_the_rest(entry):
    assert held(f"245 00$aPortrait\n700 12$aRavel, Maurice.$tBolero.\n{entry}") == ["Bolero"]


# Forces, forms and dates


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ("048 ##$aoa$bsa01", ["violin", "orchestra"]),
        ("048 ##$asa02$asb01$asc01\n048 ##$aka01", ["violin (2)", "viola", "cello"]),
        ("048 ##$aka01\n382 01$aharp", ["harp"]),
        ("048 ##$aka01\n250 ##$aVocal score", []),
        ("382 01$aflute$n2$dpiccolo$n1$amixed chorus$e2", ["flute (2)", "piccolo", "mixed chorus (2)"]),
        ("382 01$aviolin$n1$pflute$n1$apiano$n1", ["violin (or flute)", "piano"]),
        ("382 01$apiano\n382 21$aorchestra", ["orchestra"]),
        ("003 DE-633\n594 ##$bvl$c2\n594 ##$bbc$c1", ["violin (2)", "continuo"]),
        ("594 ##$bvl$c2", []),
    ],
)
def test_forces(fields, expected):
    assert forces(only(f"{RAVEL}\n245 10$aTzigane\n{fields}")) == expected


def test_the_original_and_its_arrangement_each_have_their_forces():
    work = only(f"{RAVEL}\n240 10$aBolero;$oarranged\n382 01$apiano$n2\n382 31$aorchestra")
    assert (forces(work), work.arrangement.forces) == (["orchestra"], ("piano (2)",))


def test_382_outranks_the_title_page_but_not_the_heading():
    stated = "382 01$bpiano$aorchestra"
    assert forces(only(f"{RAVEL}\n245 10$aPiano concerto\n{stated}")) == ["piano", "orchestra"]
    assert forces(only(f"{RAVEL}\n240 10$aConcertos,$mpiano, strings\n{stated}")) == ["piano", "strings"]


def test_382_says_which_work_it_is_for():
    works = item(f"{RAVEL}\n245 10$aTzigane ;$bBolero\n382 01$3Bolero$aorchestra\n382 01$31st work$aviolin").contents
    assert list(map(forces, works)) == [["violin"], ["orchestra"]]


@pytest.mark.parametrize("field", ["046 ##$k1919$l1920$2edtf", "045 2#$bd1919$bd192003", "388 1#$a1919-1920"])
def test_the_date_of_composition(field):
    assert only(f"{RAVEL}\n245 10$aWien\n{field}").facts.composed == Years(1919, 1920)


def test_coded_forms():
    assert only(f"{RAVEL}\n245 10$aWien\n047 ##$awz$abt$azz").facts.genres == ("Waltzes", "Ballets")


@pytest.mark.parametrize(
    ("fields", "capture"),
    [
        ("033 00$a19620301$pAbbey Hall", Capture(date="1962-03-01", place="Abbey Hall")),
        ("033 01$a19620401", Capture(note="Broadcast 1962-04-01")),
        ("033 00$a196203--\n033 01$a19620401", Capture(date="1962-03", note="Broadcast 1962-04-01")),
        ("518 ##$aRecorded 1961; broadcast 1962", Capture(date="1961", note="Recorded 1961; broadcast 1962")),
        ("033 02$a19620401", None),
    ],
)
def test_a_broadcast_is_not_the_recording(fields, capture):
    assert only(f"{RAVEL}\n240 10$aBolero\n{fields}", "j").capture == capture


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("5 min 12 s", 312), ("58 s", 58), ("1 h 05 min", 3900), ("5 mn 12", 312), ("5m12s", 312), ("60s", None)],
)
def test_durations_in_words(text, seconds):
    assert parse_duration(text) == seconds


# What is not understood


@pytest.mark.parametrize(
    "field",
    [
        "048 ##$aqq01",
        "047 ##$aqq",
        "384 0#$aQ flat",
        "306 ##$a12 min",
        "033 00$aspring",
        "730 02$kSelections",
        "700 12$aSatie, Erik$pGymnopédie",
        "700 12$iInnifelur:$aSatie, Erik$tParade",
        "880 10$6245-07$aБолеро",
    ],
)
def test_what_may_be_misread_is_named_in_a_warning(field):
    incoming, (warning,) = mapped(f"{RAVEL}\n245 10$aBolero\n{field}")
    assert warning.startswith(field[:4])
    assert [one.field for one in incoming.unread] == [field[:3]]


def documented(heading):
    """The tags in the first column of the table under a heading."""
    section = DOCS.read_text(encoding="utf-8").partition(f"## {heading}\n")[2].partition("\n## ")[0]
    cells = re.findall(r"^\| ([^|]+) \|", section, re.MULTILINE)
    return {tag for cell in cells for tag in re.findall(r"\b(?:\d{3}|AVA)\b", cell)}


def test_the_docs_list_the_fields_that_the_code_reads():
    assert documented("Bibliographic fields") == coverage.BIBLIOGRAPHIC_TAGS | coverage.RISM_TAGS
    assert documented("Authority fields") == coverage.AUTHORITY_TAGS
    files = (one for one in Path(marc.__file__).parent.rglob("*.py") if one.name not in ("coverage.py", "tracing.py"))
    nodes = (node for file in files for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))))
    texts = {node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)}
    in_code = {text for text in texts if re.fullmatch(r"\d{3}|AVA", text)}
    assert in_code == documented("Bibliographic fields") | documented("Authority fields")


def test_the_fields_that_the_docs_call_unread_change_nothing():
    plain = f"{RAVEL}\n245 10$aBolero"
    for tag in documented("Fields that are not read"):
        incoming, _ = mapped(f"{plain}\n{tag} {'sd' if tag < '010' else '12$aSatie, Erik$tParade$bd1928$k1928'}")
        assert (incoming.says, incoming.unread) == (item(plain), (Unread("field", tag),))
