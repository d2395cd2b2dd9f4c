// Nodes with their outgoing links, by an indexed property. One collected row costs far less than many.
UNWIND $values AS value
MATCH (n:<Label> {<property>: value})
RETURN collect([properties(n), [(n)-[e]->(m) | [type(e), m.id, properties(e)]]])
