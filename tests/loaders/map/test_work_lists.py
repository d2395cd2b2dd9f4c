"""Open Opus and MusicBrainz."""

import json
import uuid

import pytest

from support import credits, record, shared, titles
from support.reading import mapped, outline, said


def composer(complete_name, name, *works):
    listed = [{"title": title, "subtitle": "", "genre": "Orchestral"} for title in works]
    return {"name": name, "complete_name": complete_name, "birth": "1872-01-01", "death": "1958-01-01", "works": listed}


def dump(*composers):
    return json.dumps({"status": {"success": "true"}, "composers": composers})


def mbid(text):
    return str(uuid.uuid5(uuid.NAMESPACE_OID, text))


def artist(role, name, sort_name):
    named = {"id": mbid(name), "name": name, "sort-name": sort_name, "type": "Person"}
    return {"type": role, "target-type": "artist", "direction": "backward", "artist": named}


def link(kind, direction, other, **more):
    return {"type": kind, "target-type": "work", "direction": direction, "work": other, **more}


def work(title, *relations, key=""):
    return {"id": mbid(title + key), "title": title, **({"relations": relations} if relations else {})}


BACH = artist("composer", "Johann Sebastian Bach", "Bach, Johann Sebastian")
SUITE = "Suite no. 3 in D major, BWV 1068"
AIR = work(
    f"{SUITE}: II. Air",
    BACH,
    link("parts", "backward", work(SUITE), **{"ordering-key": 2}),
    link("arrangement", "forward", work("Air on the G String")),
    link("arrangement", "forward", work(f"{SUITE}: II. Air", key="for organ")),
)
RECORDING = {
    "id": mbid("recording"),
    "title": "Air",
    "length": 270_400,
    "relations": [artist("conductor", "Ann Lee", "Lee, Ann"), link("performance", "forward", AIR)],
}


def test_open_opus_gives_works_that_records_then_match(catalogue, tmp_path):
    works = ("Symphony no. 5 in D major", "The Lark Ascending", "Lark Ascending")
    (tmp_path / "dump.json").write_text(dump(composer("Ralph Vaughan Williams", "Vaughan Williams", *works)))
    report = catalogue.load_files(tmp_path / "dump.json")
    assert (report.created, report.made["works"], report.made["contributors"], report.made["containers"]) == (
        3,
        3,
        1,
        0,
    )
    assert catalogue.load_files(tmp_path / "dump.json").unchanged == 3
    report = catalogue.load(
        record("1", "100 1#$aVaughan Williams, Ralph,$d1872-1958.\n240 10$aSymphonies,$nno. 5,$rD major")
    )
    assert (report.made["works"], report.matched["works_by_evidence"]) == (0, 1)
    assert "Orchestral" in catalogue.work_on("1")["genres"]


def test_a_bad_entry_of_open_opus_costs_no_other():
    records, report = mapped(dump(composer("Johann Strauss Jr", "Strauss Jr", "Wiener Blut", None, " ")))
    assert [outline(one.says.works[0]) for one in records] == [("Strauss, Johann, Jr", "Wiener Blut")]
    assert [note.position for note in report.refused] == [2, 3]
    assert "JSON is broken" in mapped(dump(composer("Ann Lee", "Lee", "Air"))[:-5])[1].refused[0].message


def test_musicbrainz_relations_become_links(catalogue, tmp_path):
    (tmp_path / "recording.json").write_text(json.dumps(RECORDING))
    report = catalogue.load_files(tmp_path / "recording.json")
    assert [report.made[name] for name in ("works", "part_links", "derivative_links")] == [4, 1, 2]
    (held,) = catalogue.holdings(RECORDING["id"])
    air = held["work"]
    assert (air["title"], air["parent"]["title"], credits(held["performers"])) == (
        "II. Air",
        SUITE,
        [("Lee, Ann", "conductor")],
    )
    assert air["sameAs"] == [f"https://musicbrainz.org/work/{AIR['id']}"]
    assert credits(catalogue.work(air["parent"]["id"])["creators"]) == [("Bach, Johann Sebastian", "composer")]

    # The same link from its other end, and now with the arranger.
    arranger = artist("arranger", "August Wilhelmj", "Wilhelmj, August")
    other_end = work("Air on the G String", BACH, arranger, link("arrangement", "backward", work(AIR["title"])))
    (tmp_path / "works.json").write_text(json.dumps({"work-count": 1, "works": [other_end]}))
    report = catalogue.load_files(tmp_path / "works.json")
    assert [report.made[name] for name in ("works", "derivative_links", "contributors")] == [0, 0, 1]
    assert titles(catalogue.work(air["parent"]["id"])["parts"]) == ["II. Air"]


def test_a_damaged_line_of_a_musicbrainz_dump_costs_no_other():
    line, person = json.dumps(RECORDING), json.dumps(BACH["artist"])
    records, report = mapped("\n".join([line[:-9], person, line.replace("270400", '"long"'), line]))
    assert ([one.says.contents[0].duration for one in records], len(report.refused)) == ([270], 3)


@pytest.mark.real_data
def test_the_real_release_has_the_relations_that_its_editors_gave():
    (release,) = said(shared("data/works/musicbrainz/release_keyboard_concertos.json"))
    works = (*release.contents, *release.related)
    assert (len(release.contents), sum(bool(one.whole) for one in works)) == (9, 9)
    assert sum(len(one.sources) for one in works) == 26 + 1 + 3 + 1  # arrangements, based on, versions, a quotation


def test_a_work_takes_its_numbers_from_series_and_the_whole_that_it_is_named_after():
    wholes = [{"id": mbid("2"), "title": "Film tunes"}, {"id": mbid("3"), "title": "Suite no. 3"}]
    series = {
        "type": "part of",
        "series": {"name": "Works", "type": "Catalogue"},
        "attribute-values": {"number": "BWV 1068"},
    }
    relations = [series, *({"type": "parts", "direction": "backward", "work": whole} for whole in wholes)]
    (listing,) = said(
        json.dumps({"id": mbid("1"), "title": "Suite no. 3: Air", "iswcs": ["T-000.000.001-0"], "relations": relations})
    )
    air = listing.works[0]
    assert (outline(air), outline(air.whole)) == ((None, "Air"), (None, "Suite no. 3"))
    assert list(map(str, air.heading.levels[0].facts.numbers)) == ["BWV 1068", "ISWC T-000.000.001-0"]


def test_a_release_holds_its_hidden_and_data_tracks_too():
    medium = {"pregap": {"title": "Hidden"}, "tracks": [{"title": "Open"}], "data-tracks": [{"title": "Extra"}]}
    series = {"type": "part of", "series": {"name": "Night music"}, "attribute-values": {"number": "4"}}
    release = {"id": mbid("1"), "title": "Album", "disambiguation": "", "media": [medium], "relations": [series]}
    (item,) = said(json.dumps(release))
    assert ([outline(one)[1] for one in item.contents], item.related_titles) == (
        ["Hidden", "Open", "Extra"],
        ("Night music ; 4",),
    )
