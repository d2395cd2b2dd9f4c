"""A program for a released opusgraph to run: it loads files, edits what they gave, and prints what must outlast it.

It imports that release and its tests' helpers, so it may use only what both f8bc5b2 and 78592cf have.
"""

import json
import os
import random
import sys
from collections import defaultdict
from pathlib import Path

from opusgraph.graph.migrations import FORMAT
from opusgraph.graph.store import open_store
from opusgraph.schema.entities import NODE_TYPES, Container, Contributor, Instantiation, Work
from opusgraph.schema.settings import BoltAddress, Settings
from support import Catalogue

EACH = int(os.environ.get("EDITS_OF_EACH_KIND", "4"))


class Editing:
    """No node is edited twice, so that each edit can be checked by itself."""

    def __init__(self, catalogue):
        self.catalogue, self.edits, self.used = catalogue, [], set()
        self.nodes = read_nodes(catalogue.store)
        self.holdings, self.credited = defaultdict(list), defaultdict(list)
        for one in self.some(Instantiation):
            self.holdings[one.work].append(one)
        for work in self.some(Work):
            for creator in {one.contributor for one in work.creators}:
                self.credited[creator].append(work)

    def some(self, kind, fits=lambda node: True):
        """In an order that does not depend on ids, which these releases draw at random."""
        found = sorted((one for one in self.nodes.values() if isinstance(one, kind) and fits(one)), key=self.label)
        random.Random(1).shuffle(found)
        return (one for one in found if one.id not in self.used)

    def label(self, node):
        if isinstance(node, Instantiation):
            return f"{self.label(self.nodes[node.work])} in {self.label(self.nodes[node.container])}"
        creators = [self.nodes[one.contributor].name for one in getattr(node, "creators", ())[:1]]
        own = getattr(node, "title", None) or getattr(node, "name", None) or getattr(node, "external_url", "")
        return ": ".join([*creators, own, *filter(None, [getattr(node, "control_number", None)])])

    def mutate(self, call, answer=""):
        payload = self.catalogue.ask(f"mutation {{ {call} {{ {answer} problem {{ code }} }} }}")
        return None if payload["problem"] else payload

    def version(self, node):
        return self.catalogue.ask(f'{{ node(id: "{node.id}") {{ ... on Node {{ version }} }} }}')["version"]

    def each(self, cases, edit):
        """`edit` gives the facts that hold after it, or nothing if it was refused."""
        done = 0
        for nodes in cases:
            nodes = nodes if isinstance(nodes, tuple) else (nodes,)
            if done < EACH and self.used.isdisjoint(one.id for one in nodes) and (facts := edit(*nodes)):
                self.used.update(one.id for one in nodes)
                self.edits += [[edit.__name__, *fact] for fact in facts]
                done += 1

    def is_plain(self, work):
        return self.holdings[work.id] and not (work.parent or work.sources)

    def pairs(self, kind, fits=lambda node: True):
        nodes = self.some(kind, fits)
        return zip(nodes, nodes, strict=False)

    def link_source(self, source, work):
        done = self.mutate(f'linkDerivative(source: "{source.id}", derivative: "{work.id}")')
        return done and [["source", work.id, source.id, True]]

    def unlink_source(self, work):
        done = self.mutate(f'unlinkDerivative(source: "{work.sources[0]}", derivative: "{work.id}")')
        self.used.add(work.sources[0])
        return done and [["source", work.id, work.sources[0], False]]

    def link_part(self, whole, part):
        return self.mutate(f'linkPart(whole: "{whole.id}", part: "{part.id}")') and [["parent", part.id, whole.id]]

    def unlink_part(self, part):
        return self.mutate(f'unlinkPart(part: "{part.id}")') and [["parent", part.id, None]]

    def merge_works(self, keep, gone):
        done = self.mutate(f'mergeWorks(keep: "{keep.id}", remove: "{gone.id}")')
        return done and [["holds", keep.id, one.id] for work in (keep, gone) for one in self.holdings[work.id]]

    def split_work(self, work):
        first, *others = self.holdings[work.id]
        done = self.mutate(f'splitWork(id: "{work.id}", instantiations: ["{first.id}"])', "work { id }")
        new = done and done["work"]["id"]
        return new and [["holds", new, first.id], ["apart", new, work.id], *(["holds", work.id, o.id] for o in others)]

    def merge_people(self, keep, gone):
        done = self.mutate(f'mergeContributors(keep: "{keep.id}", remove: "{gone.id}")')
        return done and [["credits", keep.id, work.id] for one in (keep, gone) for work in self.credited[one.id][:3]]

    def split_person(self, person):
        first, other, *_ = works = [work for work in self.credited[person.id] if self.is_plain(work)]
        if not self.used.isdisjoint(work.id for work in works):
            return None
        done = self.mutate(f'splitContributor(id: "{person.id}", credits: ["{first.id}"])', "contributor { id }")
        self.used.update(work.id for work in works)
        new = done and done["contributor"]["id"]
        return new and [["credits", new, first.id], ["credits", person.id, other.id], ["apart", new, person.id]]

    def update(self, node):
        name = {Contributor: "name", Instantiation: "partial"}.get(type(node), "title")
        value = not node.partial if name == "partial" else f"Edited {len(self.edits)}"
        arguments = f'id: "{node.id}", version: {self.version(node)}, input: {{ {name}: {json.dumps(value)} }}'
        return self.mutate(f"update{type(node).__name__}({arguments})") and [["field", node.id, name, value]]

    def delete(self, work):
        (holding,) = self.holdings[work.id]
        self.mutate(f'deleteInstantiation(id: "{holding.id}")')
        self.used.add(holding.id)
        return self.mutate(f'deleteWork(id: "{work.id}")') and [["lacks", holding.container, work.title]]

    def run(self):
        self.each(self.pairs(Work, self.is_plain), self.link_source)
        self.each(self.pairs(Work, self.is_plain), self.link_part)
        self.each(self.some(Work, lambda work: work.sources), self.unlink_source)
        self.each(self.some(Work, lambda work: work.parent), self.unlink_part)
        if FORMAT > 1:
            self.merge_and_split()
            for kind in (Work, Contributor, Container, Instantiation):
                self.each(self.some(kind), self.update)

    def merge_and_split(self):
        def plain_works(person):
            return [work for work in self.credited[person.id] if self.is_plain(work)]

        together = defaultdict(list)
        for work in self.some(Work, self.is_plain):
            together[self.holdings[work.id][0].container].append(work)
        self.each(self.some(Contributor, lambda one: len(plain_works(one)) > 1), self.split_person)
        self.each(self.some(Work, lambda work: self.is_plain(work) and self.holdings[work.id][1:]), self.split_work)
        self.each((tuple(works[:2]) for works in together.values() if len(works) > 1), self.merge_works)
        self.each(self.pairs(Work, self.is_plain), self.merge_works)
        self.each(self.pairs(Contributor, plain_works), self.merge_people)
        listed = (works[2] for works in together.values() if len(works) > 2)
        self.each((work for work in listed if len(self.holdings[work.id]) == 1), self.delete)


def read_nodes(store):
    nodes = {}
    with store.read() as reader:
        for kind in NODE_TYPES:
            last = ""
            while page := reader.page(kind, last, 2_000):
                nodes |= {node.id: node for node in page}
                last = page[-1].id
    return nodes


def main(data, *files):
    uri = os.environ.get("NEO4J_URI")
    settings = Settings(data=Path(data), neo4j=BoltAddress(uri, password=os.environ["NEO4J_PASSWORD"]) if uri else None)
    with open_store(settings) as store:
        catalogue = Catalogue(store, settings, Path(data))
        catalogue.load_files(*map(Path, files))
        editing = Editing(catalogue)
        editing.run()
        editing.nodes = read_nodes(store)
    json.dump(
        {"ids": {id: editing.label(node) for id, node in editing.nodes.items()}, "edits": editing.edits}, sys.stdout
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
