// Those of some changes that mention a node. It reads each in full, so it is for nodes that are gone.
UNWIND $sequences AS sequence
MATCH (c:Change {sequence: sequence})
WHERE c.before CONTAINS $text
RETURN collect(c.sequence)
