"""How the graph is kept right: engines, reads, writes, rules, the change log and migrations."""
