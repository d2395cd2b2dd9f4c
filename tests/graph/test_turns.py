"""The queue of an embedded engine's writers."""

import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from opusgraph.graph.database.deadlines import seconds_left
from opusgraph.graph.write import turns


@pytest.fixture
def store(catalogue):
    if not catalogue.store.embedded:
        pytest.skip("Neo4j queues its writers itself")
    return catalogue.store


@pytest.fixture
def pauses(monkeypatch):
    monkeypatch.setattr(turns, "time", SimpleNamespace(sleep=(asked := []).append))
    return asked


def write_nothing(store):
    store.write("test", "Nothing", lambda unit: None)


@pytest.mark.parametrize(("public", "expected"), [(True, [turns.GIVE_WAY_SECONDS]), (False, [])])
def test_a_change_that_follows_another_gives_way_to_the_public(store, pauses, monkeypatch, public, expected):
    is_waiting = threading.Event()
    with ThreadPoolExecutor(1) as thread, store.read(public):
        with store.turn():
            monkeypatch.setattr(turns, "seconds_left", lambda: is_waiting.set() or seconds_left())
            second = thread.submit(write_nothing, store)
            assert is_waiting.wait(30)
        second.result()
    assert pauses == expected


def test_a_lone_editor_never_waits_for_readers(store, pauses):
    with store.read(public=True):
        write_nothing(store)
        write_nothing(store)
    assert pauses == []
