"""A small language of patterns over words and notes, after the search engine of the Levy collection."""
