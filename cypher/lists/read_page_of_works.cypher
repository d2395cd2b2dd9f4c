// As read_public_page, with each linked node in full and a count of derivatives, which saves read_surroundings.
// Without the alias the map would take the name n, and Neo4j would sort every node in place of using the index.
MATCH (n:Work)
WHERE n.id > $after AND n.changed IS NOT NULL AND n.version IS NOT NULL AND (NOT $public OR n.hidden IS NULL)
RETURN n {.*, claims: '[]'} AS stored,
  [(n)-[e]->(m) WHERE NOT $public OR m.hidden IS NULL | [type(e), properties(e), m {.*, claims: '[]'},
    [(m)-[f]->(o) WHERE NOT $public OR o.hidden IS NULL | [type(f), o.id, properties(f)]]]],
  size([(n)<-[:DERIVED_FROM]-(derivative) WHERE NOT $public OR derivative.hidden IS NULL | 1])
ORDER BY n.id
LIMIT $limit
