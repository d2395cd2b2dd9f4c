// As read_nodes, without hidden nodes and links to them, and without claims, which are most of a node's size.
UNWIND $values AS value
MATCH (n:<Label> {<property>: value})
WHERE n.hidden IS NULL
RETURN collect([n {.*, claims: '[]'}, [(n)-[e]->(m) WHERE m.hidden IS NULL | [type(e), m.id, properties(e)]]])
