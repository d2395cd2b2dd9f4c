"""How a node's values follow from claims, edits, merges and undos. Pure."""
