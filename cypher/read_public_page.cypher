// As read_page, without hidden nodes, links to them, and claims.
MATCH (n:<Label>)
WHERE n.id > $after AND n.hidden IS NULL
RETURN n {.*, claims: '[]'}, [(n)-[e]->(m) WHERE m.hidden IS NULL | [type(e), m.id, properties(e)]]
ORDER BY n.id
LIMIT $limit
