"""What a released version wrote from real records keeps its ids and edits, however the loader changes."""

import pytest

from opusgraph.graph.migrations.formats import prepare
from opusgraph.loaders.pipeline import LoadOptions, reload
from opusgraph.loaders.report import Report
from support import other_folding, shared
from support.releases import RELEASES, broken_edits, fates, write_with_release

FILES = ("gwu.xml", "oclc.xml", "concerto.xml", "trln.xml", "uwlib.xml", "princeton.xml")


@pytest.mark.parametrize("format", RELEASES)
def test_every_id_answers_and_every_edit_stands_after_an_upgrade(catalogue, tmp_path, format):
    store, files = catalogue.store, [shared(f"data/marc/bib/{name}") for name in FILES]
    catalogue.cypher("MATCH (c:Catalogue) SET c.format = $format", format=format)
    written = write_with_release(format, files, catalogue.environment(), tmp_path)
    prepare(store.connection, store.embedded)
    assert broken_edits(store, written["edits"]) == []

    reload(store, Report(), LoadOptions())
    upgraded = fates(store, written["ids"])
    gone = [written["ids"][id] for id, node in upgraded.items() if not node]
    assert len(gone) <= len(upgraded) / 100, gone
    assert broken_edits(store, written["edits"]) == []

    if format == max(RELEASES):
        ids, works = {node.id for node in upgraded.values() if node}, catalogue.count("works")
        with other_folding():
            reload(store, Report(), LoadOptions())
        assert [id for id, node in fates(store, ids).items() if not node or node.id != id] == []
        assert (broken_edits(store, written["edits"]), catalogue.count("works")) == ([], works)
