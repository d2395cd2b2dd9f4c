"""Through any history of loads and edits, no id is lost and none comes to name another thing."""

import os
import random
from contextlib import ExitStack

import pytest

from opusgraph.loaders.pipeline import LoadOptions, reload
from opusgraph.loaders.report import Report
from opusgraph.schema.entities import NODE_TYPES, Container, Contributor, Instantiation, Media, Work
from support import other_folding
from support.backups import back_up, restore
from support.editor import Editor, marc
from support.releases import fates

# Each thing, with the ways in which records spell it. No two are alike.
PIECES = {
    "night": ("Verklärte Nacht", "Verklarte Nahct", "Verklärte Nacht, op. 4"),
    "parade": ("Parade réaliste", "Parade realistte"),
    "island": ("Isle of the dead", "Isle of the daed"),
    "swan": ("Tuonelan joutsen", "Tuonelan joustsen"),
}
COMPOSERS = {
    "night": ("Schoenberg, Arnold,$d1874-1951.", "Schoenberg, Arnold,$d-1951.", "Shoenberg, Arnold."),
    "parade": ("Satie, Erik,$d1866-1925.", "Satie, Eric."),
    "island": ("Rachmaninoff, Sergei,$d1873-1943.", "Rachmaninof, Sergei."),
    "swan": ("Sibelius, Jean,$d1865-1957.",),
}
ITEMS = ("Evening concert", "Old favourites")  # a control number may be given to another item after an unloading
SEEDS = range(int(os.environ.get("OPUSGRAPH_TEST_HISTORIES", "2")))
STEPS = 22


class History:
    """A model of what the records say, and of what each id has been seen to mean."""

    def __init__(self, catalogue, seed, folder, releases):
        self.catalogue, self.editor, self.random = catalogue, Editor(catalogue), random.Random(seed)
        self.folder, self.releases = folder, releases
        self.records = {}  # by control number: the item, and for each piece how it is spelt
        self.same = {piece: {piece} for piece in PIECES}  # as editors have merged them
        self.meanings, self.fields, self.redirected, self.nodes = {}, {}, set(), {}
        self.version = 0

    def spelling(self, piece):
        return self.random.choice(COMPOSERS[piece]), self.random.choice(PIECES[piece])

    def send(self, number):
        (item, pieces), self.version = self.records[number], self.version + 1
        entries = (f"700 12$a{name}$t{title}" for name, title in pieces.values())
        fields = (f"005 {self.version}", f"245 00$a{item}", *entries, "856 40$uhttps://example.org/1")
        self.catalogue.load(marc(number, *fields, kind="j"))

    def load(self):
        if free := sorted(set("1234") - self.records.keys()):
            pieces = self.random.sample(sorted(PIECES), self.random.randint(1, 3))
            number = self.random.choice(free)
            self.records[number] = self.random.choice(ITEMS), {piece: self.spelling(piece) for piece in pieces}
            self.send(number)

    def correct(self):
        number, piece = self.random.choice(sorted(self.records)), self.random.choice(sorted(PIECES))
        pieces = self.records[number][1]
        if piece in pieces and len(pieces) > 1 and self.random.random() < 0.3:
            del pieces[piece]
        else:
            pieces[piece] = self.spelling(piece)
        self.send(number)

    def unload(self):
        self.editor.do(
            "unloadRecord", source="local", controlNumber=(number := self.random.choice(sorted(self.records)))
        )
        del self.records[number]

    def merge(self):
        kind = self.random.choice([Work, Contributor])
        if len(nodes := self.all(kind)) > 1:
            keep, gone = self.random.sample(nodes, 2)
            if not self.editor.attempt(f"merge{kind.__name__}s", keep=keep.id, remove=gone.id)["problem"]:
                joined = self.closure(self.meanings[keep.id][1] | self.meanings[gone.id][1])
                self.same |= dict.fromkeys(joined, joined)

    def split(self):
        held = self.random.choice(self.all(Instantiation))
        if self.random.random() < 0.5:
            self.editor.attempt("splitWork", id=held.work, instantiations=[held.id])
        elif creators := self.nodes[held.work].creators:
            self.editor.attempt("splitContributor", id=creators[0].contributor, credits=[held.work])

    def reload(self):
        reload(self.catalogue.store, Report(), LoadOptions())

    def upgrade(self):
        self.releases.enter_context(other_folding(str(self.random.random())))
        self.reload()

    def restore(self):
        restore(self.catalogue, back_up(self.catalogue, self.folder / "backup.zip"))

    def all(self, kind):
        """In an order that does not depend on the random ids of what editors make."""
        nodes = [one for one in self.nodes.values() if isinstance(one, kind)]
        return sorted(
            nodes, key=lambda one: (sorted(self.fields[one.id]), sorted(self.meanings[one.id][1]), one.version)
        )

    def closure(self, pieces):
        return set().union(*(self.same[piece] for piece in pieces))

    def meaning(self, node):
        """The item that it belongs to, if any, and the pieces that it is or wrote."""
        if isinstance(node, Container):
            return (node.control_number, node.title), set()
        if isinstance(node, Instantiation | Media):
            pieces = self.meaning(self.nodes[node.work])[1] if isinstance(node, Instantiation) else set()
            return self.meaning(self.nodes[node.container])[0], pieces
        table, said = (PIECES, "title") if isinstance(node, Work) else (COMPOSERS, "name")
        words = {getattr(one, said)[:6] for one in [backed.claim for backed in node.claims] or [node]}
        return None, {piece for piece, spellings in table.items() if words & {one[:6] for one in spellings}}

    def fields_behind(self, node):
        """The control numbers and pieces that it stands on."""
        item, pieces = self.meaning(node)
        if item:
            return {(item[0], piece) for piece in pieces or [None]}
        held = (one for one in self.nodes.values() if isinstance(one, Instantiation))
        credited = lambda one: {who.contributor for who in self.nodes[one.work].creators}  # noqa: E731
        numbers = {self.meaning(one)[0][0] for one in held if node.id == one.work or node.id in credited(one)}
        return {(number, piece) for number in numbers for piece in pieces if len(pieces) == 1}

    def stands(self, number, piece):
        return number in self.records and (piece is None or piece in self.records[number][1])

    def check(self):
        with self.catalogue.store.read() as reader:
            self.nodes = {node.id: node for kind in NODE_TYPES for node in reader.page(kind, "", 500)}
        assert self.redirected.isdisjoint(self.nodes)
        for id, node in fates(self.catalogue.store, self.meanings).items():
            if node is None:
                assert not any(self.stands(*field) for field in self.fields[id]), (id, self.fields[id])
                self.fields[id] = set()
                continue
            (item, pieces), (item_now, pieces_now) = self.meanings[id], self.meaning(node)
            assert item == item_now, id
            assert not pieces or self.closure(pieces) & pieces_now, (id, pieces, pieces_now)
            self.redirected |= {id} - {node.id}
            self.fields[id] = self.fields_behind(node)
        for id, node in self.nodes.items():
            self.meanings.setdefault(id, self.meaning(node))
            self.fields[id] = self.fields_behind(node)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_id_is_lost_and_none_names_another_thing(catalogue, tmp_path, seed):
    with ExitStack() as releases:
        history = History(catalogue, seed, tmp_path, releases)
        weights = {"load": 5, "correct": 7, "unload": 3, "merge": 2, "split": 2, "reload": 1, "upgrade": 1}
        steps = history.random.choices(list(weights), list(weights.values()), k=STEPS)
        steps.insert(history.random.randrange(STEPS // 2, STEPS), "restore")
        for step in steps:
            getattr(history, step if history.records else "load")()
            print(step, history.records)
            history.check()
