"""The catalogue as RDF: the mapping, the dump, and the documents that describe them."""
