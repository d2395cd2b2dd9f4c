"""The index against the rules written out plainly, on random graphs."""

import random
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import combinations, product

import pytest

from opusgraph.music.frozen import replace as replace_in
from opusgraph.schema.entities import Container, Contributor, Instantiation, Work
from opusgraph.schema.values import Contribution, Format, Section
from opusgraph.search.index.documents import Documents
from opusgraph.search.index.fields import among
from opusgraph.search.index.indexed_graph import IndexedGraph
from opusgraph.search.index.stale_documents import stale_after
from opusgraph.search.query import browsing
from opusgraph.search.query.containers_and_contributors import search_containers, search_contributors
from opusgraph.search.query.facets import Filter, facets_of
from opusgraph.search.query.stepwise import Constraints, Step, Stepwise
from opusgraph.search.query.works import WorkSearch
from support.search import SmallIndex, hits, holdings, paged, queued

WORDS = ["amber", "birch", "cedar", "dune", "elm"]
QUERIES = [some for size in (1, 2, 3) for some in combinations(WORDS, size)]
FORMATS = [Format.SCORE, Format.RECORDING]
SEEDS = range(30)
CHANGED_FIELDS = ("title", "sources", "parent", "creators", "hidden")


def random_graph(chance, size=14):
    """Each relation follows an order of its own, so neither loops, but together they make cycles."""

    def some(items, share):
        return tuple(item for item in items if chance.random() < share)

    def words(share):
        return " ".join(some(WORDS, share))

    def credits(share):
        return tuple(Contribution(one.id, "composer") for one in some(people, share))

    people = [Contributor(id=f"p{n}", name=words(0.2) or "x", hidden=chance.random() < 0.15) for n in range(4)]
    ids = [f"w{n}" for n in range(size)]
    age = {id: chance.random() for id in ids}
    works = {}
    for place, id in enumerate(ids):
        sources = some([other for other in ids if age[other] < age[id]], 0.15)
        parent = chance.choice(ids[:place]) if place and chance.random() < 0.6 else None
        works[id] = Work(
            id=id,
            title=words(0.25) or "y",
            variant_titles=(words(0.1),),
            instrumentation=some(WORDS, 0.1),
            sections=(Section("s", words(0.08), 0),),
            creators=credits(0.15),
            parent=parent,
            sources=sources,
            titled_after=sources[0] if sources and not parent and chance.random() < 0.5 else None,
            hidden=chance.random() < 0.06 or bool(parent and works[parent].hidden),
        )
    boxes = [
        Container(id=f"c{n}", title=words(0.2) or "z", year=chance.choice([1950, 1961]), subjects=("Music",))
        for n in range(4)
    ]
    held = [
        Instantiation(
            id=f"i{n}",
            work=(work := chance.choice(ids)),
            container=chance.choice(boxes).id,
            format=chance.choice(FORMATS),
            partial=chance.random() < 0.2,
            performers=credits(0.3),
            hidden=works[work].hidden,
        )
        for n in range(size)
    ]
    return {node.id: node for node in (*people, *works.values(), *boxes, *held)}


class BruteForce:
    def __init__(self, nodes, public):
        self.nodes = {id: node for id, node in nodes.items() if not (public and node.hidden)}
        self.works = [node for node in self.nodes.values() if isinstance(node, Work)]
        self.held = [node for node in self.nodes.values() if isinstance(node, Instantiation)]

    def line(self, id):
        return [self.nodes[id], *self.line(self.nodes[id].parent)] if id in self.nodes else []

    def creators(self, work):
        own = [one.contributor for one in work.creators if one.contributor in self.nodes]
        return own or (self.creators(self.nodes[work.parent]) if work.parent in self.nodes else [])

    def own(self, work):
        return set(" ".join([work.title, *work.variant_titles, *(one.label for one in work.sections)]).split())

    def about(self, work):
        texts = [title for one in self.line(work.id) for title in (one.title, *one.variant_titles)]
        texts += [one.title for one in self.line(work.titled_after)]
        return {*" ".join(texts).split(), *self.own(work), *work.instrumentation}

    def matches(self, id, query):
        if id not in self.nodes:
            return False
        names = " ".join(self.nodes[one].name for one in self.creators(self.nodes[id]))
        return set(query) <= {*self.about(self.nodes[id]), *names.split()}

    def folded(self, work, query):
        under_source = any(
            self.matches(source, query) and all(self.matches(d.id, query) for d in self.works if source in d.sources)
            for source in work.sources
        )
        return under_source or (self.matches(work.parent, query) and not self.own(work) & set(query))

    def hits(self, query):
        """And how many of them only a cycle has saved."""
        matching = [work for work in self.works if self.matches(work.id, query)]
        hidden = {work.id for work in matching if self.folded(work, query)}
        ringed = {id for id in hidden if id in self.reached(id, hidden, set())}
        return {work.id for work in matching} - hidden | ringed, len(ringed)

    def reached(self, id, within, found):
        for origin in {self.nodes[id].parent, *self.nodes[id].sources} & within - found:
            found.add(origin)
            self.reached(origin, within, found)
        return found

    def named(self, ids, word):
        return {id for id in ids if id in self.nodes and word in self.nodes[id].name.split()}

    def pairs(self, creator, performer, word, format):
        """Each work and holding of it that together meet every constraint."""
        return [
            (work, held)
            for work in self.works
            if self.named(self.creators(work), creator) and word in self.about(work)
            for held in self.held
            if held.work == work.id or (not held.partial and held.work in [one.id for one in self.line(work.id)])
            if held.format == format and self.named([one.contributor for one in held.performers], performer)
        ]


@pytest.fixture(scope="module")
def graphs(tmp_path_factory):
    made = [random_graph(random.Random(seed)) for seed in SEEDS]
    return [(nodes, SmallIndex(tmp_path_factory.mktemp("index"), nodes.values())) for nodes in made]


@pytest.mark.parametrize("public", [True, False])
def test_folding_agrees_with_the_rules(graphs, public):
    saved_by_rings = 0
    for nodes, index in graphs:
        plain = BruteForce(nodes, public)
        for query in QUERIES:
            expected, ringed = plain.hits(query)
            assert sorted(hits(index.lookup(public), " ".join(query), size=3)) == sorted(expected), query
            saved_by_rings += ringed
    assert saved_by_rings > 20


def test_each_facet_counts_what_choosing_it_gives(graphs):
    filters = {
        "creator": lambda value: Filter(creators=(value,)),
        "format": lambda value: Filter(formats=(Format(value),)),
        "instrumentation": lambda value: Filter(instrumentation=(value,)),
        "decade": lambda value: Filter(decades=(int(value),)),
    }
    checked = set()
    for _, index in graphs[:8]:
        lookup = index.lookup()
        for name, tally in facets_of(lookup, WorkSearch(lookup, "amber").hits, 10)._asdict().items():
            assert {value: len(hits(lookup, "amber", filters[name](value))) for value in tally} == tally
            checked.update([name] if tally else [])
    assert checked == set(filters)


def test_every_constraint_holds_at_every_step(graphs):
    steps, chance = set(), random.Random(0)
    for nodes, index in graphs:
        plain, lookup = BruteForce(nodes, True), index.lookup()
        words = [word for node in nodes.values() if isinstance(node, Contributor) for word in node.name.split()]
        for _ in range(12):
            creator, performer, word, format = *chance.choices(words, k=2), chance.choice(WORDS), chance.choice(FORMATS)
            pairs = plain.pairs(creator, performer, word, format)
            expected = {
                Step.CREATOR: {id for work, _ in pairs for id in plain.named(plain.creators(work), creator)},
                Step.PERFORMER: plain.named(
                    [one.contributor for _, held in pairs for one in held.performers], performer
                ),
            }
            asked = Constraints(names={Step.CREATOR: creator, Step.PERFORMER: performer}, work=word, format=format)
            while (found := Stepwise(lookup, asked)).step is not Step.HOLDINGS:
                if found.step is Step.WORK:
                    assert set(paged(found.works().page, 2)) <= {work.id for work, _ in pairs}
                else:
                    assert set(paged(found.contributors, 2)) == expected[found.step]
                steps.add(found.step)
                asked = replace(asked, select_all=asked.select_all | {found.step})
            assert set(paged(found.holdings, 2)) == {held.id for _, held in pairs}
    assert steps == {Step.CREATOR, Step.PERFORMER, Step.WORK}


def test_a_format_alone_offers_what_the_full_join_does(graphs):
    """Every container has the subject, which forces the join and excludes nothing."""
    offered = 0
    for _, index in graphs:
        alone = paged(Stepwise(index.lookup(), Constraints(format=Format.SCORE)).works().page, 50)
        joined = Stepwise(index.lookup(), Constraints(format=Format.SCORE, subject="music")).works()
        assert alone == paged(joined.page, 50)
        offered += len(alone)
    assert offered > 100


@pytest.mark.parametrize("public", [True, False])
def test_words_of_containers_offer_what_the_join_by_holdings_does(graphs, public):
    """Every holding has one of the formats, which forces that join and excludes nothing."""
    offered = 0
    for (_, index), word, work in product(graphs, WORDS, ["", "amber"]):
        found = Stepwise(index.lookup(public), Constraints(container_title=word, work=work)).works()
        joined = replace(found.join, on_holdings=(among("format", [format.value for format in FORMATS]),))
        assert paged(found.page, 50) == paged(replace(found, join=joined).page, 50)
        offered += found.opening.total
    assert offered > 500


def answers(lookup):
    searches = [WorkSearch(lookup, " ".join(query)) for query in QUERIES[:8]]
    lists = [
        *(search.page for search in searches),
        *(partial(search_containers, lookup, search.text, None) for search in searches),
        *(partial(search_contributors, lookup, word) for word in WORDS),
        *(Stepwise(lookup, Constraints(names={Step.PERFORMER: word})).holdings for word in WORDS),
        *(Stepwise(lookup, Constraints(keyword=word)).works().page for word in WORDS),
        partial(browsing.titles, lookup, "", Filter()),
        partial(browsing.creators, lookup, ""),
    ]
    return [cut(None, 50) for cut in lists], [facets_of(lookup, search.hits, 10) for search in searches]


@pytest.mark.parametrize("seed", range(6))
def test_an_updated_index_answers_as_a_rebuilt_one(tmp_path, seed):
    """Links may dangle here, as they may among nodes that are read while others write."""
    chance = random.Random(seed)
    nodes = random_graph(chance)
    index = SmallIndex(tmp_path / "updated", nodes.values())
    for round in range(4):
        other = random_graph(chance)
        touched = {id: other[id] if chance.random() < 0.8 else None for id in chance.sample(sorted(other), 3)}
        nodes = {id: node for id, node in (nodes | touched).items() if node}
        index.update(touched)
        rebuilt = SmallIndex(tmp_path / str(round), nodes.values())
        for public in (True, False):
            assert answers(index.lookup(public)) == answers(rebuilt.lookup(public))


def test_an_update_writes_every_document_that_a_change_alters(tmp_path):
    """One field of one work at a time, so that no other change covers for it."""

    def documents(nodes):
        with closing(queued(nodes)) as queue:
            queue.seal()
            indexed = IndexedGraph(None, queue)
            written = Documents(indexed, ())
            return {id: [unordered(fields) for fields in written.of(indexed.outline(id))] for id in nodes}

    def unordered(fields):
        return {name: sorted(value) if isinstance(value, list) else value for name, value in fields.items()}

    altered = 0
    for seed in range(6):
        chance = random.Random(seed)
        nodes, other = random_graph(chance), random_graph(chance)
        before, searcher = documents(nodes), SmallIndex(tmp_path / str(seed), nodes.values()).lookup().searcher
        for id, name in product(chance.sample([id for id in nodes if id[0] == "w"], 5), CHANGED_FIELDS):
            changed = {id: replace_in(nodes[id], **{name: getattr(other[id], name)})}
            with closing(queued(changed)) as queue:
                queue.seal()
                stale = stale_after(IndexedGraph(searcher, queue), changed)
            differing = {id for id, some in documents(nodes | changed).items() if some != before[id]}
            assert differing <= stale, (seed, id, name)
            altered += len(differing)
    assert altered > 200


def test_no_hit_repeats_or_goes_missing_while_the_catalogue_changes(tmp_path):
    works = [Work(id=f"w{n}", title="Minuet") for n in range(400)]
    index = SmallIndex(tmp_path, works)
    expected, seen, after = hits(index.lookup(), "minuet"), [], None
    while places := WorkSearch(index.lookup(), "minuet").page(after, 130).places:
        seen, after = seen + [place.id for place in places], places[-1]
        newcomers = [Work(id=f"wnew{len(seen)}x{n}", title="Minuet") for n in range(30)]
        ahead = [*newcomers, *(node for work in newcomers for node in holdings(work.id, 1))]
        index.update({node.id: node for node in ahead} | {seen[-1]: None})
    assert seen == expected


def test_a_hierarchy_has_no_depth_limit(tmp_path):
    chain = [Work(id=f"w{n}", title=f"Level {n // 100}", parent=f"w{n - 1}" if n else None) for n in range(1_001)]
    assert hits(SmallIndex(tmp_path, chain).lookup(), "0 10") == ["w1000"]
