// Nodes that have no links: changes, tombstones and tokens.
UNWIND $values AS value
MATCH (n:<Label> {<property>: value})
RETURN collect(properties(n))
