"""Creating, changing and deleting records, and that none of it is lost to a colleague or a reload."""

import pytest

from support import credits, titles
from support.editor import Editor, marc

SCHUBERT = "100 1#$aSchubert, Franz,$d1797-1828"
SONG = (SCHUBERT, "240 10$aErlkönig", "245 10$aErlkönig")
RECITAL = (
    "245 00$aA recital",
    "700 12$aSchubert, Franz,$d1797-1828.$tErlkönig",
    "700 12$aSchumann, Robert,$d1810-1856.$tDichterliebe",
    "700 1#$aMoore, Gerald,$eperformer",
    "856 40$uhttps://files.example.org/side-a.flac",
)
REVISED = "260 ##$bPeters"


@pytest.fixture
def editor(catalogue):
    return Editor(catalogue)


@pytest.fixture
def disc(editor):
    """A record of each type, all made by hand."""
    person = editor.create("Contributor", name="Alban Berg Quartett", kind="ORGANIZATION")
    work = editor.create("Work", title="Quartet", sections=["Allegro", "Adagio"])
    container = editor.create("Container", title="Quartets", format="RECORDING", year=1985)
    media = editor.create("Media", container=container, externalUrl="https://files.example.org/1.flac")
    section = editor.read("Work", work, "structure { id }")["structure"][1]["id"]
    instantiation = editor.create(
        "Instantiation",
        work=work,
        container=container,
        performers=[{"contributor": person, "role": "prf"}],
        bindings=[{"media": media, "section": section, "start": 0, "end": 61.5}],
    )
    return {"Instantiation": instantiation, "Media": media, "Container": container, "Work": work, "Contributor": person}


def structure(editor, work):
    return editor.read("Work", work, "structure { id label work { id } sections { id label } }")["structure"]


def labels(sections):
    return [section["label"] for section in sections]


def test_each_type_is_created_changed_and_deleted(editor, disc):
    fields = "format performers { role contributor { name } } bindings { start end section { label } }"
    assert editor.read("Instantiation", disc["Instantiation"], fields) == {
        "format": "RECORDING",
        "performers": [{"role": "performer", "contributor": {"name": "Alban Berg Quartett"}}],
        "bindings": [{"start": 0, "end": 61.5, "section": {"label": "Adagio"}}],
    }
    changes = {
        "Instantiation": {"partial": True},
        "Media": {"label": "Side A"},
        "Container": {"publisher": "EMI", "year": None},
        "Work": {"key": "D minor", "genres": ["Quartets"]},
        "Contributor": {"dates": "1970-2008"},
    }
    for kind, id in disc.items():
        editor.update(kind, id, **changes[kind])
        assert editor.read(kind, id, " ".join(changes[kind])) == changes[kind]
        assert editor.catalogue.faults() == []
    for kind, id in disc.items():
        editor.do(f"delete{kind}", id=id)
        assert editor.read(kind, id, "id") is None


def test_a_delete_that_would_strand_records_names_them(editor, disc):
    for kind in ("Work", "Contributor", "Media", "Container"):
        problem = editor.refused(f"delete{kind}", id=disc[kind])
        assert problem["code"] == "IN_USE"
        assert {"id": disc["Instantiation"]} in problem["records"]
        assert "the instantiation of “Quartet” in “Quartets”" in problem["message"]
    editor.do("deleteContainer", id=disc["Container"], withContents=True)
    assert [editor.catalogue.count(name) for name in ("instantiations", "mediaFiles", "works")] == [0, 0, 1]
    part = editor.create("Work", title="Minuet")
    editor.do("linkPart", whole=disc["Work"], part=part)
    assert editor.refused("deleteWork", id=disc["Work"])["works"] == [{"id": part}]


def test_every_invalid_field_is_named(editor, disc):
    typed = {
        "title": " ",
        "key": "H sharp dorian",
        "numbers": [{"scheme": "op.", "value": "1"}, {"scheme": "", "value": "2"}],
        "sameAs": ["javascript:alert(1)"],
        "creators": [{"contributor": "p0", "role": "composer"}],
    }
    problem = editor.refused("updateWork", id=disc["Work"], version=editor.version(disc["Work"]), input=typed)
    assert problem["code"] == "INVALID"
    assert set(problem["fields"]) == {"title", "key", "numbers.1.scheme", "sameAs.0", "creators.0.contributor"}
    assert dict(zip(problem["fields"], problem["messages"], strict=True))["title"] == "`title` cannot be blank."
    other = editor.create("Container", title="Another")
    binding = {"media": disc["Media"], "section": "s0"}
    problem = editor.refused(
        "createInstantiation", input={"work": disc["Work"], "container": other, "bindings": [binding]}
    )
    assert problem["fields"] == ["bindings.0.media", "bindings.0.section"]
    typed = {"bindings": [{"media": disc["Media"], "start": 9, "end": 3}], "format": None, "work": None}
    id = disc["Instantiation"]
    problem = editor.refused("updateInstantiation", id=id, version=editor.version(id), input=typed)
    assert set(problem["fields"]) == {"bindings.0.end", "format", "work"}


def test_of_two_people_editing_one_record_the_second_gets_a_conflict(editor):
    work = editor.create("Work", title="Sonata")
    seen = editor.version(work)
    editor.do("updateWork", id=work, version=seen, input={"title": "Sonatina"})
    for mutation, more in (("updateWork", {"input": {"key": "C major"}}), ("deleteWork", {})):
        problem = editor.refused(mutation, id=work, version=seen, **more)
        assert (problem["code"], problem["fields"]) == ("CONFLICT", ["title"])
        assert problem["changes"] == [{"id": editor.change, "summary": "Edit a work: “Sonatina”"}]


def test_a_load_or_link_that_leaves_the_record_as_it_was_is_no_conflict(editor, catalogue):
    catalogue.load(marc("1", *SONG))
    work = catalogue.work_on("1")["id"]
    seen = editor.version(work)
    catalogue.load(marc("2", *SONG))
    editor.do("linkDerivative", source=work, derivative=editor.create("Work", title="Transcription"))
    assert editor.version(work) > seen
    editor.do("updateWork", id=work, version=seen, input={"key": "G minor"})


def test_only_the_fields_that_were_changed_are_kept_from_later_loads(editor, catalogue):
    catalogue.load(marc("1", *SONG))
    work, container = catalogue.work_on("1")["id"], catalogue.container("1")["id"]
    editor.update("Work", work, title="Erlkönig", key="G minor")
    editor.update("Container", container, title="The Erl-King", publisher=None)
    catalogue.load(marc("1", *SONG, REVISED, "384 ##$aF minor", "382 01$avoice"))
    assert editor.read("Work", work, "key instrumentation editedFields") == {
        "key": "G minor",
        "instrumentation": ["voice"],
        "editedFields": ["key"],
    }
    assert editor.read("Container", container, "title publisher") == {"title": "The Erl-King", "publisher": "Peters"}
    editor.do("updateWork", id=work, version=editor.version(work), input={}, revert=["key"])
    assert editor.read("Work", work, "key editedFields") == {"key": "F minor", "editedFields": []}


def test_what_was_deleted_stays_deleted(editor, catalogue):
    catalogue.load(marc("1", *RECITAL, kind="j"))
    song, cycle = catalogue.holdings("1")
    pianist = song["performers"][0]["contributor"]["id"]
    editor.do("deleteInstantiation", id=cycle["id"])
    editor.do("deleteWork", id=cycle["work"]["id"])
    editor.update("Instantiation", song["id"], performers=[])
    editor.do("deleteContributor", id=pianist)
    editor.do("deleteMedia", id=catalogue.container("1")["media"]["nodes"][0]["id"])
    counts = [catalogue.count(name) for name in ("works", "contributors", "instantiations", "mediaFiles")]
    assert counts == [1, 2, 1, 0]
    catalogue.load(marc("1", *RECITAL, REVISED, kind="j"))
    assert [catalogue.count(name) for name in ("works", "contributors", "instantiations", "mediaFiles")] == counts
    assert [one["id"] for one in catalogue.holdings("1")] == [song["id"]]
    assert catalogue.faults() == []
    editor.do("deleteContainer", id=catalogue.container("1")["id"], withContents=True)
    catalogue.load(marc("1", *RECITAL, "260 ##$bEMI", kind="j"))
    assert [catalogue.count(name) for name in ("containers", "works", "contributors")] == [0, 0, 0]


def test_an_edited_instantiation_and_file_follow_their_record(editor, catalogue):
    catalogue.load(marc("1", *RECITAL, kind="j"))
    (song, cycle), media = catalogue.holdings("1"), catalogue.container("1")["media"]["nodes"][0]["id"]
    other = editor.create("Work", title="Loewe's Erlkönig")
    editor.update("Instantiation", song["id"], work=other)
    editor.update("Instantiation", cycle["id"], bindings=[{"media": media, "start": 240}])
    editor.update("Media", media, externalUrl="https://files.example.org/a.flac")
    corrected = [line.replace("Dichterliebe", "Liederkreis").replace("Gerald", "G.") for line in RECITAL]
    catalogue.load(marc("1", *corrected, kind="j"))
    holdings = catalogue.holdings("1")
    assert [(one["id"], one["work"]["title"]) for one in holdings] == [
        (song["id"], "Loewe's Erlkönig"),
        (cycle["id"], "Liederkreis"),
    ]
    assert holdings[1]["bindings"] == [{"start": 240, "media": {"id": media}}]
    assert [one["externalUrl"] for one in catalogue.container("1")["media"]["nodes"]] == [
        "https://files.example.org/a.flac"
    ]


def test_a_withdrawn_record_leaves_what_an_editor_hung_on_it(editor, catalogue):
    catalogue.load(marc("1", *RECITAL, kind="j"))
    container = catalogue.container("1")
    media = container["media"]["nodes"][0]["id"]
    encore = editor.create("Work", title="Encore")
    editor.create("Instantiation", work=encore, container=container["id"], bindings=[{"media": media}], position=0)
    assert [work["title"] for work in catalogue.works_on("1")] == ["Encore", "Erlkönig", "Dichterliebe"]
    catalogue.load(marc("1", *RECITAL, kind="j", status="d"))
    (holding,) = catalogue.holdings("1")
    assert (holding["work"]["id"], holding["bindings"][0]["media"]["id"]) == (encore, media)


def test_a_structure_is_renamed_nested_and_ordered_with_its_parts(editor, disc):
    work, part = disc["Work"], editor.create("Work", title="Minuet")
    editor.do("linkPart", whole=work, part=part)
    allegro, adagio, _ = (section["id"] for section in structure(editor, work))
    wanted = [{"id": part}, {"label": "Book I", "sections": [{"id": adagio, "label": "Lento"}, {"id": allegro}]}]
    editor.do("setStructure", work=work, sections=wanted)
    sections = structure(editor, work)
    assert (labels(sections), labels(sections[1]["sections"])) == (["Minuet", "Book I"], ["Lento", "Allegro"])
    problem = editor.refused("setStructure", work=work, sections=[{"id": allegro}])
    assert (problem["code"], problem["records"]) == ("IN_USE", [{"id": disc["Instantiation"]}])
    wrong = [{"id": adagio}, {"id": adagio}, {"sections": [{"id": part}]}]
    assert set(editor.refused("setStructure", work=work, sections=wrong)["fields"]) == {
        "sections.1.id",
        "sections.2.label",
        "sections.2.sections.0",
    }


def test_a_section_becomes_a_work_in_its_place_with_its_spans(editor, disc):
    work = disc["Work"]
    allegro, adagio = (section["id"] for section in structure(editor, work))
    editor.do("setStructure", work=work, sections=[{"label": "Part I", "sections": [{"id": adagio}]}, {"id": allegro}])
    part = editor.do("turnSectionIntoWork", work=work, section=adagio)
    assert [(one["label"], bool(one["work"])) for one in structure(editor, work)] == [
        ("Part I", True),
        ("Allegro", False),
    ]
    assert editor.read("Work", part, "uniformTitle instantiations { nodes { bindings { end section { id } } } }") == {
        "uniformTitle": "Quartet. Part I. Adagio",
        "instantiations": {"nodes": [{"bindings": [{"end": 61.5, "section": None}]}]},
    }
    assert editor.refused("turnSectionIntoWork", work=work, section=adagio)["fields"] == ["section"]


def test_the_order_of_parts_outlasts_a_reload(editor, catalogue):
    songs = [f"700 12$aSchubert, Franz,$d1797-1828.$tWinterreise.$p{title}" for title in ("Post", "Krähe", "Mut")]
    catalogue.load(marc("1", "245 00$aSongs", *songs))
    cycle = catalogue.works_on("1")[0]["parent"]["id"]
    post, crow, courage = (part["id"] for part in catalogue.work(cycle)["parts"]["nodes"])
    assert editor.refused("orderParts", work=cycle, parts=[post, post, crow])["fields"] == ["parts"]
    seen = editor.version(cycle)
    editor.do("orderParts", work=cycle, parts=[courage, post, crow], version=seen)
    assert editor.refused("orderParts", work=cycle, parts=[crow, post, courage], version=seen)["code"] == "CONFLICT"
    catalogue.load(marc("1", "245 00$aSongs", *songs, songs[0].replace("Post", "Rast")))
    assert titles(catalogue.work(cycle)["parts"]) == ["Mut", "Post", "Krähe", "Rast"]


def test_versions_read_alike_from_both_ends(editor):
    one, other = editor.create("Work", title="Leonore"), editor.create("Work", title="Fidelio")
    editor.do("linkVersion", work=one, version=other)
    assert editor.attempt("linkVersion", work=other, version=one)["change"] is None
    versions = "versions { totalCount nodes { id } }"
    assert editor.read("Work", other, versions)["versions"] == {"totalCount": 1, "nodes": [{"id": one}]}
    assert editor.read("Work", one, versions)["versions"] == {"totalCount": 1, "nodes": [{"id": other}]}
    assert editor.refused("linkVersion", work=one, version=one)["code"] == "INVALID"
    editor.do("unlinkVersion", work=other, version=one)
    assert editor.read("Work", one, versions)["versions"]["totalCount"] == 0
    editor.do("linkVersion", work=one, version=other)
    editor.do("deleteWork", id=other)
    assert editor.read("Work", one, versions)["versions"]["totalCount"] == 0


def test_analyses_and_kinds_of_derivation(editor):
    theme, variations, essay = (editor.create("Work", title=title) for title in ("Theme", "Variations", "Essay"))
    editor.do("linkAnalysis", analysis=essay, subject=theme)
    assert titles(editor.read("Work", theme, "analysedBy { nodes { title } }")["analysedBy"]) == ["Essay"]
    assert titles(editor.read("Work", essay, "analyses { nodes { title } }")["analyses"]) == ["Theme"]
    editor.do("unlinkAnalysis", analysis=essay, subject=theme)
    assert editor.read("Work", theme, "analysedBy { totalCount }")["analysedBy"]["totalCount"] == 0

    def kinds():
        return [one["kind"] for one in editor.read("Work", variations, "derivations { kind }")["derivations"]]

    editor.do("linkDerivative", source=theme, derivative=variations, kind="VARIATIONS")
    editor.do("linkDerivative", source=theme, derivative=variations)
    assert kinds() == ["VARIATIONS"]
    editor.do("setDerivativeKind", source=theme, derivative=variations, kind=None)
    assert kinds() == [None]


def test_edited_credits_keep_a_contributor_that_no_record_names(editor, catalogue):
    catalogue.load(marc("1", *SONG), marc("2", "100 1#$aGoethe, Johann Wolfgang von", "245 10$aGedichte"))
    work, poet = catalogue.work_on("1"), catalogue.work_on("2")["creators"][0]["contributor"]["id"]
    composer = work["creators"][0]["contributor"]["id"]
    wanted = [{"contributor": composer, "role": "composer"}, {"contributor": poet, "role": "lyr"}]
    editor.update("Work", work["id"], creators=wanted)
    editor.do("unloadRecord", source="local", controlNumber="2")
    assert credits(catalogue.work_on("1")["creators"])[1] == ("Goethe, Johann Wolfgang von", "lyricist")
    editor.update("Work", work["id"], creators=wanted[:1])
    assert catalogue.count("contributors") == 1
