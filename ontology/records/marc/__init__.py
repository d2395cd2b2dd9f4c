"""MARC 21 out: stored records with what editors have changed and what the graph has found, and authority records."""
