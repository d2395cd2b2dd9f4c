"""Loading MARC, MADS/RDF and tables into the authority index."""

import gzip
import random
import shutil

import pytest

from opusgraph.names.authority.index import find_record, open_index
from support import authority

LC = "http://id.loc.gov/authorities/names/"
WINNER, HAWTHORNE = "Winner, Septimus, 1827-1902", "Hawthorne, Alice, 1827-1902"
MATCH = "query ($name: String!) { matchName(name: $name, year: 1865) { heading authority confidence } }"


def triples(text):
    """From lines such as `:n1 authoritativeLabel "Winner"`."""

    def term(word):
        mads = f"<http://www.loc.gov/mads/rdf/v1#{word}>" if word[0].isalpha() else word
        return "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>" if word == "a" else mads

    lines = (line.strip().split(" ", 2) for line in text.strip().splitlines())
    terms = ([f"<{LC}{word[1:]}>" if word[0] == ":" else term(word) for word in line] for line in lines)
    return [f"{' '.join(line)} ." for line in terms]


RECORDS = {
    "n1": triples(f"""
        _:b1 variantLabel "Street, Apsl\\u00E9y"@en
        :n1 a Authority
        :n1 a PersonalName
        :n1 authoritativeLabel "{WINNER}"@en
        :n1 hasVariant _:b1
        :n1 see :n2
        :n1 hasSource _:b2
        _:b2 citation-note "t.p. (\\"Sep.\\" Winner, composer)"
        :n2 authoritativeLabel "{HAWTHORNE}"
    """),
    "n2": triples(f':n2 a PersonalName\n:n2 authoritativeLabel "{HAWTHORNE}"\n:n2 see :n1'),
    "n3": triples(f':n3 a NameTitle\n:n3 authoritativeLabel "{WINNER}. Whispering hope"'),
    "n4": triples(':n4 a CorporateName\n:n4 authoritativeLabel "Lee & Walker"'),
}


def in_blocks(records):
    return "".join(
        "\n".join([f"# BEGIN /authorities/names/{id}", *lines, f"# END /authorities/names/{id}\n"])
        for id, lines in records.items()
    )


@pytest.fixture
def load(catalogue):
    shutil.rmtree(catalogue.settings.data / "authorities", ignore_errors=True)

    def load(data, **options):
        path = catalogue.folder / "names.dat"
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return catalogue.load_files(path, **options)

    yield load
    shutil.rmtree(catalogue.settings.data / "authorities", ignore_errors=True)


def best(catalogue, name):
    matches = catalogue.ask(MATCH, name=name)
    return matches and matches[0]["confidence"] > 0.9 and (matches[0]["heading"], matches[0]["authority"])


def shuffled():
    lines = [line for lines in RECORDS.values() for line in lines]
    return "\r\n".join(random.Random(1).sample(lines, len(lines)))


@pytest.mark.parametrize("data", [gzip.compress(in_blocks(RECORDS).encode()), shuffled()], ids=["blocks", "shuffled"])
def test_mads(catalogue, load, data):
    report = load(data)
    assert (report.read, report.created, report.refused) == (3, 3, [])
    for name in ("Sep. Winner", "Apsley Street", "Alice Hawthorne"):
        assert best(catalogue, name) == (WINNER, f"{LC}n1")
    assert best(catalogue, "Lee and Walker") == ("Lee & Walker", f"{LC}n4")
    assert find_record(catalogue.settings.data, f"{LC}n1").musical_terms == ("composer",)
    assert load(data).unchanged == 3
    assert catalogue.count("contributors") == 0


def test_mads_withdraws_a_deprecated_record_and_names_a_broken_line(catalogue, load):
    load(in_blocks(RECORDS))
    gone = triples(':n4 a DeprecatedAuthority\n:n4 deprecatedLabel "Lee & Walker"')
    report = load(in_blocks({"n4": gone}) + f'<{LC}n5> <http://www.loc.gov/mads/rdf/v1#authoritativeLabel> "Cut sh')
    assert (report.deleted, [note.message for note in report.refused]) == (
        1,
        ["line 5 was left out: it is not a whole triple"],
    )
    assert not best(catalogue, "Lee & Walker")


@pytest.mark.parametrize(
    "data",
    [
        f"uri\theading\n{LC}n1\t{WINNER}\u200f\n{LC}n1\t{HAWTHORNE}\n",
        f'\ufeffHeading,URI,Variants\r"{WINNER}",{LC}n1,"{HAWTHORNE}|Street, Apsley"\r,,\r',
        f"sep=;\r\nuri;heading;variants\r\n{LC}n1;{WINNER};{HAWTHORNE}",
        f'uri\theading\tvariants\r\n{LC}n1\t"{WINNER}"\t"{HAWTHORNE}"\r\n'.encode("utf-16"),
        f"uri\theading\tvariants\tnotes\n{LC}n1\t{WINNER}\t{HAWTHORNE}\tMélodies".encode("cp1252"),
        f'Our names,,\n\n,uri,heading,variants,notes\n,{LC}n1,"{WINNER}","{HAWTHORNE}","Songs,\nand more"\n',
    ],
    ids=["tsv", "csv", "semicolons", "utf-16", "windows", "titled"],
)
def test_a_table_as_people_save_it(catalogue, load, data):
    report = load(data)
    assert (report.created, report.refused) == (1, [])
    assert best(catalogue, "Alice Hawthorne") == (WINNER, f"{LC}n1")


def test_a_bad_row_spoils_only_itself(load):
    report = load(
        f'uri,heading\n,Nobody\n{LC}n1,"Open\n{LC}n2,Grobe, Charles\n{LC}n3,"{WINNER}"\n'.encode() + b"x,\x81"
    )
    assert (report.read, report.created) == (5, 1)
    assert [(note.position, note.message.split(";")[0].split(".")[0]) for note in report.refused] == [
        (1, "line 2 has no uri"),
        (2, "the quotation marks on line 3 do not pair up"),
        (3, "line 4 has more cells than the header"),
        (5, "byte 81 on line 6 is not UTF-8"),
    ]


def test_a_dry_run_writes_no_index(catalogue, load):
    assert load(in_blocks(RECORDS), dry_run=True).created == 3
    assert load(authority("1", "100 1#$aGrobe, Charles"), dry_run=True).created == 1
    assert not (catalogue.settings.data / "authorities").exists()


def test_marc(catalogue, load):
    fields = """
        100 1#$aAdams, J. S.$q(John Stowell),$cJr.,$d-1893
        374 ##$aComposers
        400 1#$aStowell, John
        500 1#$wr$iAlternate identity:$aPenn, Quill
        500 1#$wr$iFamily member:$aBrowne, Harriet
    """
    load(authority("a7", fields) + authority("a8", "010 ##$an 79021164\n110 2#$aLee & Walker"))
    heading = "Adams, J. S. (John Stowell), Jr., -1893"
    assert best(catalogue, "John Stowell Adams") == best(catalogue, "Quill Penn") == (heading, "a7")
    assert not best(catalogue, "Harriet Browne")
    assert best(catalogue, "Lee & Walker")[1] == f"{LC}n79021164"
    load(authority("a7", fields, status="d"))
    with open_index(catalogue.settings.data) as index:
        assert index.totals()[0] == 1


def indexed(catalogue):
    with open_index(catalogue.settings.data) as index:
        return index.totals()[0]


def test_unloading_and_undo_reach_the_index(catalogue, load):
    winner = authority("n1", "010 ##$an1\n100 1#$aWinner, Septimus,$d1827-1902")
    foster = authority("7", "100 1#$aFoster, Stephen,$d1826-1864")
    load(winner, source="twin")
    load(winner + foster, source="main")
    unloaded = catalogue.ask('mutation { unloadSource(source: "main") { recordCount changes { id } } }')
    assert (unloaded["recordCount"], indexed(catalogue), best(catalogue, "Stephen Foster")) == (2, 1, [])
    assert best(catalogue, "Septimus Winner")[0] == WINNER  # the other source still has it
    undo = "mutation ($id: ID!) { undo(change: $id) { change { id } } }"
    undone = [catalogue.ask(undo, id=change["id"])["change"] for change in unloaded["changes"]]
    assert best(catalogue, "Stephen Foster")[0] == "Foster, Stephen, 1826-1864"
    catalogue.ask(undo, id=undone[-1]["id"])
    assert (indexed(catalogue), best(catalogue, "Stephen Foster")) == (1, [])


def test_an_authority_file_is_unloaded_by_its_source(catalogue, load):
    load(in_blocks(RECORDS))
    load('uri,heading\nhttp://example.org/1,"Foster, Stephen"\n', source="ours")
    one = """mutation ($key: String!) {
      unloadRecord(source: "authorities", controlNumber: $key) { problem { message } } }"""
    assert "has no record" in catalogue.ask(one, key="http://example.org/1")["problem"]["message"]
    assert (catalogue.ask(one, key=f"{LC}n4")["problem"], indexed(catalogue)) == (None, 3)
    whole = 'mutation { unloadSource(source: "authorities") { recordCount problem { code } } }'
    assert (catalogue.ask(whole)["recordCount"], indexed(catalogue)) == (2, 1)
    assert catalogue.ask(whole)["problem"] == {"code": "NOT_FOUND"}
