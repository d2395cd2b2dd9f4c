import pytest

from opusgraph.graph.log import following


@pytest.fixture(autouse=True)
def commits_are_visible_at_once(monkeypatch):
    """Each write here has ended before the next request, so no projection needs to wait for it."""
    monkeypatch.setattr(following, "VISIBLE_AFTER_SECONDS", 0)
