"""Finding the containers that records cite by control number."""

from collections.abc import Iterable

from ...schema.details import Citation
from ...schema.entities import Container
from ...schema.provenance import Record
from .reader import Reader


def cited_containers(reader: Reader, containers: Iterable[Container]) -> dict[tuple[str, Citation], str]:
    """By the citing container's id and the citation. Where numbers clash, the record that came first is meant."""
    wanted = {
        (container.id, citation): (
            citation.source or container.source or "",
            Record.identity_of(citation.control_number),
        )
        for container in containers
        for citation in container.citations
        if citation.control_number
    }
    records = reader.find(Record, "identity", {identity for _, identity in wanted.values()}) if wanted else []
    latest_first = sorted(records, key=lambda record: record.arrival, reverse=True)
    described = {(record.source, record.identity): record.container for record in latest_first}
    return {key: id for key, record in wanted.items() if (id := described.get(record))}
