"""The messages of the Reconciliation Service API, version 0.2."""

from typing import Annotated, Any

import msgspec
from msgspec import Meta

from .... import __version__
from ....schema.settings import Settings

PATH = "/reconcile"
MAX_BATCH = 100
MAX_LIMIT = 50
MAX_EXTENDED = 1_000
MAX_TEXT = 1_000

Text = Annotated[str, Meta(max_length=MAX_TEXT)]


class Named(msgspec.Struct, frozen=True):
    """A type, a property or an entity."""

    id: Text
    name: Text = ""


CONTRIBUTOR = Named("Contributor", "Contributor")
WORK = Named("Work", "Work")
TYPES = (CONTRIBUTOR, WORK)

_Value = Text | float | bool | Named | None


class Condition(msgspec.Struct):
    pid: Text
    v: _Value | Annotated[list[_Value], Meta(max_length=20)]


class Query(msgspec.Struct):
    query: Text = ""
    type: Text | list[Text] | None = None
    limit: Annotated[int, Meta(ge=0)] | None = None
    properties: Annotated[list[Condition], Meta(max_length=20)] = []

    def wants(self, type: Named) -> bool:
        asked = [self.type] if isinstance(self.type, str) else self.type or []
        return not any(asked) or type.id.lower() in map(str.lower, asked)

    def values(self, pid: str) -> list[Named]:
        """A plain value has a name and no id."""
        given = (one.v if isinstance(one.v, list) else [one.v] for one in self.properties if one.pid == pid)
        return [one if isinstance(one, Named) else Named("", _text(one)) for some in given for one in some if one]


class Extension(msgspec.Struct):
    ids: Annotated[list[Text], Meta(max_length=MAX_EXTENDED)]
    properties: Annotated[list[Named], Meta(max_length=50)]


class Feature(msgspec.Struct):
    id: str
    value: float | bool


class Candidate(msgspec.Struct):
    id: str
    name: str
    description: str
    type: list[Named]
    score: float  # from 0 to 100
    features: list[Feature]
    match: bool = False


def manifest(settings: Settings, here: str) -> dict[str, Any]:
    """`here` is the endpoint as the client reached it. Ids are permanent, and so belong under the base URL."""
    return {
        "versions": ["0.2"],
        "name": settings.repository_name,
        "serviceVersion": __version__,
        "identifierSpace": f"{settings.base_url}{PATH}/entity/",
        "schemaSpace": "http://id.loc.gov/ontologies/bibframe/",
        "defaultTypes": TYPES,
        "batchSize": MAX_BATCH,
        "view": {"url": f"{here}/entity/{{{{id}}}}"},
        "preview": {"url": f"{here}/preview?id={{{{id}}}}", "width": 420, "height": 160},
        "suggest": {
            what: {"service_url": here, "service_path": f"/suggest/{what}"} for what in ("entity", "type", "property")
        },
        "extend": {"propose_properties": {"service_url": here, "service_path": "/properties"}, "property_settings": []},
    }


def _text(value: str | float | bool) -> str:
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)
