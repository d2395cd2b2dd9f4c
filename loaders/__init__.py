"""How data gets in: read, map, match, write."""
