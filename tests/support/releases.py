"""Catalogues that released versions write, and what of them must outlast an upgrade."""

import io
import json
import os
import subprocess
import sys
import zipfile

import pytest

from opusgraph.graph.database.codec import kind_of
from opusgraph.music.text import fold
from opusgraph.schema.entities import Container, Work
from support import ROOT

RELEASES = {1: "f8bc5b2", 2: "78592cf"}  # by format


def write_with_release(format, files, environment, folder):
    """Its ids, each with a label, and the facts that its edits established. `environment` names the catalogue."""
    command = ["git", "-C", ROOT, "archive", "--format=zip", RELEASES[format]]
    archived = subprocess.run(command, capture_output=True, check=False)
    if archived.returncode:
        pytest.skip(f"needs commit {RELEASES[format]} of the repository's history")
    with zipfile.ZipFile(io.BytesIO(archived.stdout)) as archive:
        archive.extractall(folder / "opusgraph")
    path = os.pathsep.join(map(str, (folder, folder / "opusgraph/tests")))
    command = [sys.executable, "-P", ROOT / "tests/formats/released.py", environment["OPUSGRAPH_DATA"], *files]
    done = subprocess.run(command, env=environment | {"PYTHONPATH": path}, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr.decode()
    return json.loads(done.stdout)


def fates(store, ids):
    """The node that each id answers with, or None for one that is gone. No id may be unknown."""
    with store.read() as reader:
        found = reader.several(ids)
        for id in set(ids) - found.keys():
            assert reader.tombstone(id), f"{id} is unknown"
            found[id] = reader.follow(id)
    return found


def broken_edits(store, edits):
    with store.read() as reader:
        facts = _Facts(reader)
        return [edit for edit in edits if not getattr(facts, edit[1])(*edit[2:])]


class _Facts:
    def __init__(self, reader):
        self.reader = reader

    def node(self, id):
        return self.reader.resolve(kind_of(id), id)

    def id(self, id):
        return getattr(id and self.node(id), "id", None)

    def source(self, work, source, is_linked):
        return (self.id(source) in getattr(self.node(work), "sources", ())) == is_linked

    def parent(self, part, whole):
        return self.node(part).parent == self.id(whole) if self.node(part) else whole is None

    def holds(self, work, instantiation):
        """A better loader may find that the item has an arrangement of the work, or a part."""
        held = self.node(instantiation) and self.node(self.node(instantiation).work)
        return bool(held) and self.id(work) in (held.id, held.parent, *held.sources)

    def credits(self, person, work):
        return self.id(person) in {one.contributor for one in getattr(self.node(work), "creators", ())}

    def apart(self, one, other):
        return len({self.id(one), self.id(other)} - {None}) == 2

    def field(self, id, name, value):
        return getattr(self.node(id), name, None) == value

    def lacks(self, container, title):
        members = self.reader.several(self.reader.referrers(Container, [container])[container]).values()
        named = {naming.work for one in members for naming in getattr(one, "namings", ())}
        return fold(title) not in {fold(work.title) for work in self.reader.get(Work, named).values()}
