"""Each stated limit is refused by its figure. `benchmarks/limits.py` times the same inputs."""

import sys

import pytest
from starlette.testclient import TestClient

from files import attach
from opusgraph.graph import tokens
from opusgraph.graph.backup import restoring
from opusgraph.graph.backup.archive import Damaged, open_archive
from opusgraph.loaders.media.delivery import Delivery
from opusgraph.web.app import create_app
from support import ROOT

sys.path.append(str(ROOT / "benchmarks"))
from excess import files, requests


def named(cases):
    return pytest.mark.parametrize("case", cases, ids=[case.name for case in cases])


@pytest.fixture(scope="module")
def held(engine):
    engine.empty()
    engine.load(requests.RECORD)
    attach(engine, engine.container("1")["id"], {"page.png": files.WIDE_PAGE})
    return requests.prepared(engine.ask)


@pytest.fixture(scope="module")
def client(engine, held):
    token = tokens.create_token(engine.store, "Ann", tokens.Role.EDITOR)
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    return TestClient(create_app(engine.store, engine.settings), headers=headers)


def refusals(engine, held, command, path):
    if command == "load":
        return engine.load_files(path).refused
    if command == "attach":
        (delivery := Delivery(engine.store)).add_path(path)
        return delivery.finish("Tester", held["id"]).refused
    with pytest.raises(Damaged) as refusal, open_archive(path) as archive:
        restoring.verify(archive)
    return [refusal.value]


@named(files.CASES)
def test_a_file_past_a_limit_is_refused_and_changes_nothing(engine, held, tmp_path, monkeypatch, case):
    if case.lowered:
        monkeypatch.setattr(case.limit.module, case.limit.name, case.lowered)
    before, path = engine.sequence(), case.write(tmp_path)
    first, *others = (str(one).replace(str(path), "FILE") for one in refusals(engine, held, case.command, path))
    path.unlink()
    assert first.startswith("FILE") and case.limit.is_given_in(first), first
    assert len(others) < 2 and engine.sequence() == before


@named(requests.CASES)
def test_a_request_past_a_limit_is_refused_and_changes_nothing(engine, held, client, case):
    before, request = engine.sequence(), case.make(case.limit.value).about(held)
    response = client.request(request.method, request.path, content=request.body, headers=request.headers)
    assert response.status_code < 500 and case.limit.is_given_in(requests.message_in(response.text)), response.text[
        :500
    ]
    assert engine.sequence() == before
