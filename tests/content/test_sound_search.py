"""Search by sound and alignment, through GraphQL."""

import base64

import numpy as np
import pytest

from opusgraph.api.graphql.requests import Operation, execute
from opusgraph.content.index import ContentIndex
from opusgraph.content.sound import measures
from opusgraph.graph.accounts.tokens import Actor, Role
from opusgraph.schema.errors import Refusal
from opusgraph.schema.values import Binding
from support import BASE_URL, files
from support.editor import Editor
from support.performing import abc, clip, encoded, noise, performed, tune

SEARCH = """query ($audio: Base64!, $filter: String) {{
  {}(audio: $audio, filter: $filter) {{ work {{ title }} media {{ fileName }} start measure piece }}
}}"""
REEL, JIG = tune(1, 16), tune(2, 16)
BOOK = (abc(JIG, 1, "Jig") + abc(REEL, 2, "Reel", repeated=4)).encode()
PLAYED = [1, 2, 3, 4, *range(1, 17)]
SAMPLES, STARTS = performed([REEL[number - 1] for number in PLAYED], beat=0.4, shift=2, rubato=0.15, silence=1)


class Library(Editor):
    """A reel and a jig, a book that has both, and a disc whose file is not yet attached."""

    def __init__(self, catalogue):
        super().__init__(catalogue)
        self.works = {title: self.create("Work", title=title) for title in ("Jig", "Reel")}
        self.book, self.disc = (self.create("Container", title=title) for title in ("Book", "Disc"))
        self.printed = {
            title: self.create("Instantiation", work=work, container=self.book) for title, work in self.works.items()
        }
        self.performance = self.create("Instantiation", work=self.works["Reel"], container=self.disc)

    def attach_book(self):
        self.score = files.attach(self.catalogue, self.book, {"book.abc": BOOK})["book.abc"]
        for number, id in enumerate(self.printed.values(), 1):
            self.update("Instantiation", id, bindings=[{"media": self.score, "start": number, "end": number}])

    def attach_disc(self, samples=SAMPLES):
        self.sound = files.attach(self.catalogue, self.disc, {"disc.flac": encoded(samples, "flac")})["disc.flac"]

    def index(self):
        assert self.catalogue.store.service(ContentIndex).catch_up() == []

    def bind(self, *bindings):
        self.update("Instantiation", self.performance, bindings=[{"media": self.sound} | one for one in bindings])

    def measures(self):
        bindings = self.read("Instantiation", self.performance, "bindings { measure start }")["bindings"]
        return [(one["measure"], one["start"]) for one in bindings if one["measure"] is not None]

    def search(self, field, sound, filter=None):
        return self.catalogue.ask(SEARCH.format(field), audio=base64.b64encode(sound).decode(), filter=filter)


@pytest.fixture
def library(catalogue):
    return Library(catalogue)


def as_played(offset=0):
    return [(number, pytest.approx(offset + start, abs=0.15)) for number, start in zip(PLAYED, STARTS, strict=True)]


def test_a_hum_and_a_clip_find_the_work_at_the_right_place(library):
    library.attach_book()
    library.attach_disc()
    library.index()
    in_book = {"work": {"title": "Reel"}, "media": {"fileName": "book.abc"}, "start": None, "measure": 9, "piece": 2}
    hum = clip(REEL[8:12], "webm", shift=-7, sung=True)
    assert library.search("searchHumming", hum) == [in_book]
    assert [hit["work"]["title"] for hit in library.search("searchHumming", hum, "Jig")] == ["Jig"]
    hits = library.search("searchAudio", clip(REEL[8:14], beat=0.6))
    on_disc = {"media": {"fileName": "disc.flac"}, "start": pytest.approx(STARTS[12], abs=0.6), "measure": None}
    assert sorted(hits, key=lambda hit: hit["media"]["fileName"]) == [in_book, in_book | on_disc | {"piece": None}]


@pytest.mark.parametrize("field", ["searchHumming", "searchAudio"])
def test_bad_clips_are_bad_input(catalogue, field):
    for audio, cause in (
        (base64.b64encode(encoded(noise(4))).decode(), "only noise"),
        ("AAAA", "not audio"),
        ("A", ""),
    ):
        (error,) = catalogue.run(SEARCH.format(field), audio=audio).response["errors"]
        assert error["extensions"]["code"] == "BAD_INPUT"
        assert cause in error["message"]
    assert catalogue.ask(SEARCH.format(field), audio=base64.b64encode(clip(REEL[:4])).decode()) == []


@pytest.mark.parametrize("steps", [("attach_book", "attach_disc"), ("attach_disc", "attach_book")])
def test_measures_are_bound_as_soon_as_a_work_has_a_recording_and_a_score(library, steps):
    for step in steps:
        assert library.measures() == []
        getattr(library, step)()
        library.index()
    assert library.measures() == as_played()


def test_a_persons_measures_are_never_replaced(library):
    library.attach_disc()
    library.bind({}, {"measure": 1, "start": 5})
    library.attach_book()
    library.index()
    assert library.refused("alignRecording", instantiation=library.performance)["code"] == "CONFLICT"
    late = [Binding(library.sound, start=1, measure=1)]
    with pytest.raises(Refusal, match="changed meanwhile"):
        library.catalogue.store.write("Tester", "Align", lambda unit: measures.bind(unit, library.performance, late))
    assert library.measures() == [(1, 5)]


def test_an_editor_aligns_one_track_of_a_file_and_can_undo_it(library):
    jig = performed(JIG, beat=0.4)[0]
    library.attach_book()
    library.attach_disc(np.concatenate([jig, SAMPLES]))
    library.bind({"start": 25.6})
    wrong = library.refused("alignRecording", instantiation=library.performance, score=library.score, piece=1)
    assert wrong["message"] == "disc.flac cannot be aligned with book.abc: they do not sound like the same music."
    assert library.do("alignRecording", instantiation=library.performance) == library.performance
    assert library.measures() == as_played(25.6)
    library.undo()
    assert library.measures() == []


def test_alignment_says_what_it_lacks(library):
    def cause(**arguments):
        return library.refused("alignRecording", **{"instantiation": library.performance} | arguments)["message"]

    assert "no instantiation" in cause(instantiation="inothing")
    assert "no sound file" in cause()
    library.attach_disc()
    assert "no encoded score" in cause()
    assert "disc.flac is not an encoded score" in cause(score=library.sound)
    library.attach_book()
    assert "from 1 to 2" in cause(score=library.score, piece=3)


def test_a_reader_may_not_align(library):
    operation = Operation(
        f'mutation {{ alignRecording(instantiation: "{library.performance}") {{ change {{ id }} }} }}'
    )
    response = execute(library.catalogue.store, BASE_URL, operation, lambda _: Actor("Reader", Role.READER)).response
    assert response["errors"][0]["extensions"]["code"] == "FORBIDDEN"
