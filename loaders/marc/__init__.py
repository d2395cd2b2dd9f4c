"""MARC 21: its three file formats, and what its fields say about works."""
