"""The generator behind the benchmarks, whose figures mean little unless its records have the promised shape."""

import sys
from collections import Counter

import pymarc

from opusgraph.schema.entities import Work
from support import ROOT

sys.path.append(str(ROOT / "benchmarks"))
from harness.catalogue import write_catalogue


def generated(path, records, **options):
    write_catalogue(path, records, **options)
    return path.read_bytes()


def test_a_seed_gives_one_catalogue_however_it_is_cut(tmp_path):
    file = tmp_path / "made-up.mrc"
    assert generated(file, 30) == generated(file, 10) + generated(file, 20, first=10) != generated(file, 30, seed=2)


def test_a_few_composers_have_much_and_are_spelt_in_several_ways(tmp_path):
    records = pymarc.MARCReader(generated(tmp_path / "made-up.mrc", 3_000))
    names = [(field["a"], field.get("d")) for record in records for field in record.get_fields("100")]
    counts = Counter(names)
    (name, dates), most = counts.most_common(1)[0]
    assert most > len(names) / 50 and sum(count == 1 for count in counts.values()) > len(names) / 3
    assert any(other[0] == name or other[1] == dates for other in counts if other != (name, dates))


def test_some_hierarchies_are_five_deep(tmp_path):
    records = pymarc.MARCReader(generated(tmp_path / "made-up.mrc", 3_000))
    assert max(len(field.get_subfields("p")) for record in records for field in record.get_fields("240", "700")) == 4


def test_it_loads_cleanly_into_hierarchies_and_arrangements(catalogue, tmp_path):
    write_catalogue(file := tmp_path / "made-up.mrc", 400)
    report = catalogue.load_files(file)
    assert (report.created, report.refused, report.warnings) == (400, [], [])
    assert report.made["derivative_links"] >= 10 and report.made["works"] > 400
    with catalogue.store.read() as reader:
        works = [work.id for work in reader.page(Work, "", 2_000)]
        lineage = reader.lineage(works)
    assert max(len(lineage.upward(id)) for id in works) >= 3
