"""How the graph gets out: the RDF mapping and the dump."""
