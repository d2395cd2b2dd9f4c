import dataclasses
import pickle

import pytest

from opusgraph.music.frozen import replace
from opusgraph.schema.claims import NameClaim, Rank, WorkClaim, digest_of
from opusgraph.schema.entities import Container, Work
from opusgraph.schema.values import Contribution

WORK = Work(id="w1", title="Erlkönig", creators=(Contribution("p1", "composer"),), revisions=(1, 2))


def test_a_value_cannot_be_changed():
    with pytest.raises(AttributeError):
        WORK.title = "Die Forelle"


def test_the_functions_of_dataclasses_take_it():
    assert dataclasses.replace(WORK, key="G minor") == replace(WORK, key="G minor") != WORK
    assert [field.name for field in dataclasses.fields(Contribution)] == ["contributor", "role"]
    assert dataclasses.asdict(WORK)["creators"] == ({"contributor": "p1", "role": "composer"},)


def test_history_is_no_part_of_what_a_node_says():
    other = replace(WORK, revisions=())
    assert other == WORK and (other != WORK) is False and hash(other) == hash(WORK)
    assert Container(id="w1", title="Erlkönig") != WORK != "w1"
    assert pickle.loads(pickle.dumps(WORK)).revisions == (1, 2)


def test_claims_keep_the_digests_that_stored_records_know_them_by():
    work = WorkClaim(rank=Rank.HEADING, title="Erlkönig", creators=(Contribution("p1", "composer"),))
    assert digest_of(work) == "d4ffc32dccdd"
    assert digest_of(NameClaim(rank=Rank.HEADING, name="Schubert, Franz")) == "c1463b134e02"
