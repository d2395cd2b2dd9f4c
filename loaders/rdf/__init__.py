"""Loading an RDF dump back in."""
