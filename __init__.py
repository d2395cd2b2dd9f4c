"""A knowledge graph of musical works. Programs use it through its commands, GraphQL and RDF."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import rdflib

__version__ = "0.1.0"
__all__ = ["__version__", "rdf_graph"]


def rdf_graph(data: str | Path | None = None, *, base_url: str | None = None) -> "rdflib.Graph":
    """The public catalogue of a data folder. The defaults are those of the commands."""
    from .cli.options import settings_for
    from .ontology.rdf.rdflib_graph import read_graph

    return read_graph(settings_for(None, Path(data) if data else None, base_url))
