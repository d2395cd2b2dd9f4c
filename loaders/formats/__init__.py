"""The file formats: how each is recognised and read, and how its records become descriptions."""
