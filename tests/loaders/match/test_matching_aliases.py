"""The loader obeys aliases, and suggestions remember decisions."""

from opusgraph.graph.queues.suggestions import decide, proposal, suggest, suggestions_about
from opusgraph.schema.provenance import Alias, Record
from opusgraph.schema.suggestions import Decision, SuggestionKind
from support import record, says

SATIE = "100 1#$aSatie, Erik,$d1866-1925.\n"
PARADE, SOCRATE, RELACHE = (f"{SATIE}240 10$a{title}\n245 10$aScore" for title in ("Parade", "Socrate", "Relâche"))


def send(catalogue, identity, node):
    alias = Alias(id=Alias.new_id(), identity=identity, node=node, editor="Tester")
    catalogue.store.write("Tester", "Alias", lambda unit: unit.put(alias))


def test_an_alias_for_the_record_beats_one_for_all_which_beats_the_identity(catalogue):
    catalogue.load(record("1", PARADE), record("2", SOCRATE), record("3", RELACHE), record("4", PARADE))
    socrate, relache = catalogue.work_on("2")["id"], catalogue.work_on("3")["id"]
    identity = says(record("1", PARADE)).contents[0].heading.identities[0]
    with catalogue.store.read() as reader:
        (fourth,) = reader.find(Record, "identity", [Record.identity_of("4")])
    send(catalogue, identity, socrate)
    send(catalogue, Alias.within(identity, fourth.id), relache)
    catalogue.load(*(record(number, f"005 2\n{PARADE}") for number in "145"))
    assert [catalogue.work_on(number)["id"] for number in "145"] == [socrate, relache, socrate]


def test_a_decision_is_never_reopened_and_open_suggestions_go_with_their_nodes(catalogue):
    catalogue.load(record("1", PARADE), record("2", SOCRATE), record("3", RELACHE))
    first, second, third = (catalogue.work_on(number)["id"] for number in "123")

    def write(action):
        return catalogue.store.write("Tester", "Suggest", action)

    def pair(subject, target, score):
        return proposal(SuggestionKind.DERIVED_FROM, subject, target, score)

    made = write(lambda unit: suggest(unit, [pair(first, second, 0.5), pair(first, third, 0.5)]))
    write(lambda unit: decide(unit, made[0], Decision.REJECTED))
    again = write(lambda unit: suggest(unit, [pair(first, second, 0.7), pair(first, third, 0.7)]))
    assert [one.id for one in again] == [one.id for one in made]
    assert [(one.decision, one.score) for one in again] == [(Decision.REJECTED, 0.5), (Decision.OPEN, 0.7)]
    catalogue.load(record("3", RELACHE, status="d"))
    with catalogue.store.read() as reader:
        assert [(one.id, one.decided_by) for one in suggestions_about(reader, [first])] == [(made[0].id, "Tester")]
