// As read_page, without hidden nodes and links to them.
MATCH (n:<Label>)
WHERE n.id > $after AND n.hidden IS NULL
RETURN properties(n), [(n)-[e]->(m) WHERE m.hidden IS NULL | [type(e), m.id, properties(e)]]
ORDER BY n.id
LIMIT $limit
