// As read_page, without hidden nodes, links to them, and claims.
// Without the alias the map would take the name n, and Neo4j would sort every node in place of using the index.
MATCH (n:<Label>)
WHERE n.id > $after AND n.changed IS NOT NULL AND n.version IS NOT NULL AND n.hidden IS NULL
RETURN n {.*, claims: '[]'} AS stored, [(n)-[e]->(m) WHERE m.hidden IS NULL | [type(e), m.id, properties(e)]]
ORDER BY n.id
LIMIT $limit
