"""How often the answers are right, on real data."""
