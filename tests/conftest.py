"""One real engine serves the whole run: the embedded one, or the Neo4j that .ci/with-neo4j starts."""

import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from opusgraph.loaders.sample import SAMPLE_FILES
from support import opened_catalogue

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


# They come first, or one worker would still be at them when the other has finished.
SLOWEST_FILES = ("test_real_records", "test_project", "test_browser_")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: not item.path.name.startswith(SLOWEST_FILES))
    for item in items:
        if "engine" in item.fixturenames:
            item.add_marker(pytest.mark.store)


# A test's engine does too little for Java's second compiler to pay off. Without it, it takes half the time.
os.environ.setdefault("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1")


def pytest_collection_finish():
    """Or the garbage collector walks every module and test again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_report_header():
    return f"engine: {'Neo4j' if os.environ.get('OPUSGRAPH_TEST_NEO4J_URI') else 'embedded'}"


@pytest.fixture(scope="session")
def engine(tmp_path_factory):
    with opened_catalogue(tmp_path_factory.mktemp("catalogue")) as opened:
        yield opened


@pytest.fixture
def catalogue(engine):
    """An empty catalogue, which must be sound when the test is done with it."""
    engine.empty()
    yield engine
    assert engine.faults() == []


@pytest.fixture(scope="module")
def sample(engine):
    """The sample catalogue. A module that uses it does not use `catalogue`."""
    engine.empty()
    report = engine.load_files(*SAMPLE_FILES)
    assert (report.refused, report.warnings) == ([], [])
    return engine
