// The nodes that follow an id, in order of id, with their outgoing links.
// ArcadeDB reads this order from the index only if ORDER BY stands in the RETURN.
MATCH (n:<Label>)
WHERE n.id > $after AND n.changed IS NOT NULL AND n.version IS NOT NULL
RETURN properties(n), [(n)-[e]->(m) | [type(e), m.id, properties(e)]]
ORDER BY n.id
LIMIT $limit
