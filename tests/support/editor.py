"""An editor at the GraphQL API, for the tests of editing."""

import io
import textwrap
from functools import cache

from graphql import get_named_type

from opusgraph.api.graphql.requests import schema
from opusgraph.graph.queues.suggestions import proposal, suggest
from opusgraph.ontology.rdf.dump import SYNTAXES, write_dump
from opusgraph.schema.suggestions import Reason, SuggestionKind
from support import BASE_URL, record

PROBLEM = "problem { code message fields messages works { id } records { id } changes { id summary } }"
_RECORDS = ("work", "contributor", "container", "instantiation", "media", "node", "suggestion")


def marc(number, *fields, **options):
    return record(number, "\n".join(textwrap.dedent(field).strip() for field in fields), **options)


def close_call(catalogue, subject, target, score=0.7):
    """Puts two works in the review queue."""
    call = proposal(SuggestionKind.SAME_WORK, subject, target, score, [Reason("title", 2.5, "the titles are alike")])
    return catalogue.store.write("loader", "Match", lambda unit: suggest(unit, [call]))[0].id


@cache
def _document(name):
    field = schema()._schema.mutation_type.fields[name]
    payload = get_named_type(field.type).fields
    wanted = [f"record: {one} {{ id }}" for one in _RECORDS if one in payload]
    wanted.append("change { id }" if "change" in payload else "recordCount changes { id } kept { id }")
    variables = ", ".join(
        f"${key}: {argument.type}".removesuffix("!" if key == "withContents" else "")
        for key, argument in field.args.items()
    )
    arguments = ", ".join(f"{key}: ${key}" for key in field.args)
    return f"mutation ({variables}) {{ {name}({arguments}) {{ {' '.join(wanted)} {PROBLEM} }} }}"


class Editor:
    def __init__(self, catalogue):
        self.catalogue = catalogue
        self.change = None  # the id of the last change that this editor made

    def attempt(self, mutation, /, **arguments):
        payload = self.catalogue.ask(_document(mutation), **arguments)
        self.change = (payload.get("change") or {}).get("id", self.change)
        return payload

    def do(self, mutation, /, **arguments):
        """The id of the payload's record, if it has one."""
        payload = self.attempt(mutation, **arguments)
        assert payload["problem"] is None, payload["problem"]
        return (payload.get("record") or {}).get("id")

    def refused(self, mutation, /, **arguments):
        before = self.catalogue.sequence()
        problem = self.attempt(mutation, **arguments)["problem"]
        assert problem is not None
        assert self.catalogue.sequence() == before
        return problem

    def create(self, kind, /, **input):
        return self.do(f"create{kind}", input=input)

    def update(self, kind, id, /, **input):
        return self.do(f"update{kind}", id=id, version=self.version(id), input=input)

    def read(self, kind, id, fields):
        return self.catalogue.ask(f"query ($id: ID!) {{ node(id: $id) {{ ... on {kind} {{ {fields} }} }} }}", id=id)

    def version(self, id):
        return self.read("Node", id, "version")["version"]

    def undo(self, change=None):
        self.do("undo", change=change or self.change)

    def triples(self):
        output = io.BytesIO()
        write_dump(self.catalogue.store, BASE_URL, SYNTAXES["ntriples"], output)
        return set(output.getvalue().decode().splitlines())
