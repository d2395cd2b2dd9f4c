"""Building the text index, and keeping it level with the graph."""
