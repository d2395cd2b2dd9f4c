"""Items that lie in others, and the links and details that a client can ask of them."""

from itertools import permutations

import pytest

from support import record

QUERY = """query ($number: String!) { containerByRecord(controlNumber: $number) {
  hostTitle host { controlNumber } constituents { totalCount nodes { controlNumber } }
  citations { label container { controlNumber } }
  relatedWorks { label work { title relatedContainers { nodes { controlNumber } } } }
} }"""


def piece(number, more=""):
    return record(number, f"245 00$aPiece {number}\n{more}")


def host_of(catalogue, number):
    host = catalogue.ask(QUERY, number=number)["host"]
    return host and host["controlNumber"]


def inside(catalogue, number):
    return [one["controlNumber"] for one in catalogue.ask(QUERY, number=number)["constituents"]["nodes"]]


@pytest.mark.parametrize("order", list(permutations(range(3)))[::2])
def test_either_end_may_say_so_in_any_order(catalogue, order):
    records = [
        piece("book", "774 08$wb\n774 08$wa"),
        piece("a") + piece("b", "773 08$wbook"),
        piece("c", "773 0#$wbook"),
    ]
    for place in order:
        catalogue.load(records[place])
    assert [host_of(catalogue, number) for number in ("a", "b", "c", "book")] == ["book", "book", "book", None]
    assert [number for number in inside(catalogue, "book") if number != "c"] == ["b", "a"]
    assert catalogue.faults() == []


def test_a_new_version_or_a_withdrawal_takes_the_link_back(catalogue):
    catalogue.load(piece("book", "774 08$wa\n774 08$wb"), piece("a"), piece("b", "773 08$tThe book$wbook"))
    catalogue.load(piece("book", "500 ##$aRebound."))
    assert inside(catalogue, "book") == ["b"]
    catalogue.load(record("book", "245 00$aPiece book", status="d"))
    assert (host_of(catalogue, "b"), catalogue.ask(QUERY, number="b")["hostTitle"]) == (None, "The book")
    assert catalogue.faults() == []


def test_no_item_lies_in_itself(catalogue):
    catalogue.load(piece("a", "773 08$wb"), piece("b", "773 08$wa"), piece("c", "773 08$wc"))
    assert [host_of(catalogue, number) for number in "abc"] in (["b", None, None], [None, "a", None])


def test_a_number_of_another_catalogue_is_not_ours(catalogue):
    catalogue.load(piece("7"), piece("a", "773 08$w(OCoLC)7"), piece("b", "775 08$w7\n776 08$w(OCoLC)7"))
    assert host_of(catalogue, "a") is None
    assert catalogue.ask(QUERY, number="b")["citations"] == [
        {"label": "other edition", "container": {"controlNumber": "7"}},
        {"label": "also issued as", "container": None},
    ]


def test_related_works_are_read_from_both_ends_and_go_with_their_record(catalogue):
    bizet = "100 1#$aBizet, Georges,$d1838-1875."
    cadenza = f"100 1#$aHale, Ida.\n240 10$aFlourish\n700 1#$iCadenza composed for (work):{bizet[6:]}$tCarmen."
    catalogue.load(record("words", f"{bizet}\n240 10$aCarmen.$sLibretto", "a"), record("cadenza", cadenza))
    assert catalogue.ask(QUERY, number="words")["relatedWorks"] == [
        {
            "label": "libretto of",
            "work": {"title": "Carmen", "relatedContainers": {"nodes": [{"controlNumber": "words"}]}},
        }
    ]
    query = "query ($id: ID!) { work(id: $id) { relatedWorks { label work { relatedFrom { nodes { title } } } } } }"
    assert catalogue.ask(query, id=catalogue.work_on("cadenza")["id"])["relatedWorks"] == [
        {"label": "cadenza composed for", "work": {"relatedFrom": {"nodes": [{"title": "Flourish"}]}}}
    ]
    catalogue.load(*(record(number, "500 ##$aGone.", status="d") for number in ("words", "cadenza")))
    assert (catalogue.count("works"), catalogue.faults()) == (0, [])


@pytest.mark.parametrize("order", [1, -1])
def test_a_record_is_found_by_its_number_in_another_catalogue(catalogue, order):
    volume = piece("v", "035 ##$a(OCoLC)ocm00004242\n035 ##$a(DE-599)77\n774 08$w(OCoLC)on1234567890")
    pieces = [piece("1", "773 0#$w(OCoLC)4242"), piece("2", "773 0#$w(DE-599) 77"), piece("3", "773 0#$w(DLC)4242")]
    for records in [[volume], [*pieces, piece("4", "035 ##$a(OCoLC)1234567890")]][::order]:
        catalogue.load(*records)
    assert [host_of(catalogue, number) for number in "1234"] == ["v", "v", None, "v"]
    catalogue.load(piece("v", "500 ##$aRenumbered."))
    assert inside(catalogue, "v") == []
