"""Linked data, SPARQL, OAI-PMH and federation."""
