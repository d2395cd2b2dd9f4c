import gzip
import subprocess
import sys
import zipfile

import psutil
import pytest

from opusgraph.loaders import reading_ahead
from opusgraph.loaders.batches import batches_of
from opusgraph.loaders.options import LoadOptions
from opusgraph.loaders.read.files import find_inputs
from opusgraph.loaders.report import Report
from opusgraph.loaders.sample import SAMPLE_FILES
from opusgraph.schema.errors import OpusgraphError

KILLED_PARENT = """
import os, signal, psutil
from opusgraph.loaders import reading_ahead
from opusgraph.loaders.read.files import find_inputs
from opusgraph.loaders.options import LoadOptions
from opusgraph.loaders.report import Report
from opusgraph.loaders.sample import SAMPLE_FILES
reading_ahead.WORTH_A_PROCESS = 0
with reading_ahead.read_ahead(find_inputs(SAMPLE_FILES * 20, None, Report()), LoadOptions(), 1) as batches:
    next(batches)
    print(psutil.Process().children()[0].pid, flush=True)
    os.kill(os.getpid(), signal.SIGKILL)
"""


@pytest.fixture(autouse=True)
def always_in_a_child(monkeypatch):
    monkeypatch.setattr(reading_ahead, "WORTH_A_PROCESS", 0)


def readers():
    children = (one for one in psutil.Process().children() if one.status() != psutil.STATUS_ZOMBIE)
    return [child for child in children if reading_ahead.__name__ in child.cmdline()]


def test_the_child_gives_what_the_parent_would_have_read(tmp_path):
    (packed := tmp_path / "one.gz").write_bytes(gzip.compress(SAMPLE_FILES[0].read_bytes()))
    with zipfile.ZipFile(archive := tmp_path / "two.zip", "w") as members:
        members.write(SAMPLE_FILES[1], "inner.mrk")
        members.writestr("damaged.mrk", "=LDR  00000ncm a2200000 i 4500\n=001  empty\n")
    sources, options = find_inputs([*SAMPLE_FILES, packed, archive], None, Report()), LoadOptions(source="ours")
    with reading_ahead.read_ahead(sources, options, 30) as batches:
        assert len(readers()) == 1
        read = list(batches)
    assert read == list(batches_of(sources, options, 30))
    assert any(batch.report.refused for batch in read) and not readers()


def test_the_death_of_the_child_is_an_error_and_not_the_end_of_the_files():
    with reading_ahead.read_ahead(find_inputs(SAMPLE_FILES, None, Report()), LoadOptions(), 1) as batches:
        readers()[0].kill()
        with pytest.raises(OpusgraphError, match="reads the files has stopped"):
            list(batches)


def test_the_child_ends_when_its_parent_is_killed():
    """It shares the parent's standard error, so `run` returns only once both are gone."""
    result = subprocess.run([sys.executable, "-P", "-c", KILLED_PARENT], capture_output=True, text=True, timeout=120)
    assert (result.returncode, result.stderr) == (-9, "") and result.stdout.strip().isdecimal()
