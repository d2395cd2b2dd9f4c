"""SPARQL: a copy of the public triples that follows the change log, and the processes that query it."""
