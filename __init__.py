"""A knowledge graph of musical works. Programs use it through its commands, GraphQL and RDF."""

__version__ = "0.1.0"
__all__ = ["__version__"]
