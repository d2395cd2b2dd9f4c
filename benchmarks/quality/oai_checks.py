"""Harvests a running opusgraph with an independent client, and validates each page. Exits 1 if anything is wrong.

python benchmarks/measure.py oai_checks SCHEMA_FOLDER http://localhost:8000
"""

import sys
import time
from pathlib import Path
from typing import Any

import httpx
from lxml import etree
from oaipmh_scythe import HTTPConfig, Scythe

SCHEMAS = {
    "http://www.openarchives.org/OAI/2.0/": "OAI-PMH.xsd",
    "http://www.openarchives.org/OAI/2.0/oai-identifier": "oai-identifier.xsd",
    "http://www.openarchives.org/OAI/2.0/oai_dc/": "oai_dc.xsd",
    "http://www.loc.gov/mods/v3": "mods-3-8.xsd",
    "http://www.loc.gov/MARC21/slim": "MARC21slim.xsd",
    "http://www.loc.gov/METS/": "mets.xsd",
}


def schema_in(folder: Path) -> etree.XMLSchema:
    """The envelope's and every payload's. Their imports are looked for in the same folder."""

    class Offline(etree.Resolver):
        def resolve(self, url: str, public_id: str, context: Any) -> Any:
            return self.resolve_filename(str(folder / url.rpartition("/")[2]), context)

    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(Offline())
    imports = "".join(f'<import namespace="{name}" schemaLocation="{file}"/>' for name, file in SCHEMAS.items())
    wrapper = f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{imports}</schema>'
    return etree.XMLSchema(etree.fromstring(wrapper, parser))


class Validating(Scythe):
    def __init__(self, address: str, schema: etree.XMLSchema) -> None:
        super().__init__(address, http_config=HTTPConfig(timeout=600))
        self.schema = schema
        self.faults: list[str] = []

    def harvest(self, query: dict[str, str]) -> Any:
        response = super().harvest(query)
        if not self.schema.validate(etree.fromstring(response.http_response.content)):
            self.faults.append(str(self.schema.error_log[0]))
        return response


def main(schemas: Path, site: str) -> int:
    answer = httpx.post(f"{site}/graphql", json={"query": "{ containers { totalCount } }"}, timeout=600).json()
    containers, complete = answer["data"]["containers"]["totalCount"], True
    with Validating(f"{site}/oai", schema_in(schemas)) as client:
        client.identify()
        print(f"{containers:,} containers in {len(list(client.list_sets()))} sets.")
        for format in list(client.list_metadata_formats()):
            start, records = time.perf_counter(), client.list_records(metadata_prefix=format.metadataPrefix)
            count = len({record.header.identifier for record in records if not record.deleted})
            print(f"{format.metadataPrefix}: {count:,} records in {time.perf_counter() - start:.0f} s", flush=True)
            complete &= count == containers
        print(f"Invalid responses: {len(client.faults)}", *client.faults[:10], sep="\n  ")
        return 0 if complete and not client.faults else 1


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1]), sys.argv[2].rstrip("/")))
