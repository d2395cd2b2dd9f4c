// The nodes that follow an id, in order of id, with their outgoing links.
MATCH (n:<Label>)
WHERE n.id > $after
WITH n ORDER BY n.id LIMIT $limit
RETURN collect([properties(n), [(n)-[e]->(m) | [type(e), m.id, properties(e)]]])
