"""Making drafts, and asking as the public."""

from dataclasses import replace

from opusgraph.api.graphql.requests import Operation, execute
from opusgraph.api.middleware.identity import bearer
from opusgraph.schema.values import Status
from support import BASE_URL


def publicly(catalogue, query, **variables):
    response = execute(catalogue.store, BASE_URL, Operation(query, variables), bearer(None)).response
    assert "errors" not in response, response["errors"]
    return next(iter(response["data"].values()))


def set_status(catalogue, id, status):
    catalogue.store.write("T", "s", lambda unit: unit.put(replace(unit.several([id])[0], status=Status[status])))
