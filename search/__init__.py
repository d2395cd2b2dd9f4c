"""How is it found? The text index, the relationship rules, stepwise search and browse lists."""
