// The ids of the nodes that a change removed.
MATCH (c:Change {sequence: $sequence})
RETURN c.removed
