"""However the records arrived, the graph is that of their last versions loaded once."""

from hypothesis import given, settings
from hypothesis import strategies as st

from support import authority, record

NAMES = st.sampled_from(["$aSkriabin, Aleksandr,$d1872-1915.", "$aScriabin, Alexander,$d1872-1915.", "$aAnonymous."])
TITLES = st.sampled_from(["Prométhée", "Prometheus", "Morceaux,$nop. 2", "Songs", "Etude in two voices"])
PARTS = st.sampled_from(["", ".$pCoda", ".$nNo. 1"])
HEADINGS = st.builds("{}$t{}{}".format, NAMES, TITLES, PARTS)
FIELDS = st.one_of(
    st.builds("700 12{}{}".format, HEADINGS, st.sampled_from(["", ";$oarr.", ".$kSelections"])),
    st.builds("700 1#{}{}".format, NAMES, st.sampled_from(["$4prf", "$4arr", "$4fmo"])),
    st.builds("730 02$a{}".format, TITLES),
    st.just("700 1#$iBased on:$aChopin, Fryderyk.$tBerceuse"),
)
BIBLIOGRAPHIC = st.lists(FIELDS, max_size=3).map(lambda fields: "\n".join(["245 00$aAlbum", *fields]))
AUTHORITIES = {
    "name": "100 1#$aScriabin, Alexander,$d1872-1915.\n400 1#$aSkriabin, Aleksandr,$d1872-1915.",
    "work": "100 1#$aSkriabin, Aleksandr,$d1872-1915.$tProméthée\n400 1#$aSkriabin, Aleksandr,$d1872-1915.$tPrometheus",
    "part": "100 1#$aScriabin, Alexander,$d1872-1915.$tMorceaux,$nop. 2.$nNo. 1\n"
    "400 1#$aScriabin, Alexander,$d1872-1915.$tEtude in two voices",
    "tune": "130 #0$aPrometheus\n430 #0$aProméthée",
}
VERSIONS = st.one_of(
    st.tuples(st.sampled_from("123"), BIBLIOGRAPHIC, st.sampled_from("nnnd")),
    st.sampled_from(sorted(AUTHORITIES)).flatmap(
        lambda name: st.tuples(st.just(name), st.just(AUTHORITIES[name]), st.sampled_from("nnd"))
    ),
)
EVERYTHING = """{
  works(first: 500) { nodes { uniformTitle variantTitles creators { role contributor { name variantNames } }
    parts { totalCount } sources { nodes { uniformTitle } }
    instantiations { nodes { partial container { controlNumber } performers { contributor { name } } } } } }
  contributors { nodes { name } }
}"""


def without_order(value):
    if isinstance(value, dict):
        return {name: without_order(item) for name, item in value.items()}
    return sorted(map(without_order, value), key=repr) if isinstance(value, list) else value


@settings(max_examples=40)
@given(loads=st.lists(st.lists(VERSIONS, min_size=1, max_size=4), min_size=2, max_size=5))
def test_history_leaves_no_trace_in_the_graph(catalogue, loads):
    catalogue.empty()
    latest, serial = {}, 0
    for versions in loads:
        records = []
        for number, fields, status in versions:
            serial += 1
            write = authority if number in AUTHORITIES else record
            records.append(write(number, f"005 {serial}\n{fields}", status=status))
            latest[number] = records[-1]
        catalogue.load(*records)
    assert catalogue.faults() == []
    grown = without_order(catalogue.run(EVERYTHING).response["data"])
    catalogue.empty()
    catalogue.load(*(latest[number] for number in sorted(latest, reverse=True)))
    assert grown == without_order(catalogue.run(EVERYTHING).response["data"])
