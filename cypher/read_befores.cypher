// The earlier states that these changes logged, which are keyed by the ids of all that they touched.
UNWIND $sequences AS sequence
MATCH (c:Change {sequence: sequence})
RETURN collect(c.before)
