// As read_nodes, without hidden nodes and links to them.
UNWIND $values AS value
MATCH (n:<Label> {<property>: value})
WHERE n.hidden IS NULL
RETURN collect([properties(n), [(n)-[e]->(m) WHERE m.hidden IS NULL | [type(e), m.id, properties(e)]]])
