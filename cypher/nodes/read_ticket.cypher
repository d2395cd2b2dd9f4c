// Which transaction made a change. A writer whose commit got no answer asks this before it tries again.
MATCH (c:Change {sequence: $sequence})
RETURN c.ticket
