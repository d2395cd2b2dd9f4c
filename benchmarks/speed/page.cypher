// By hand, and in one statement: the data of the benchmark's GraphQL page.
MATCH (w:Work)
WHERE w.id > $after
RETURN w.id, w.title,
  [(w)-[:PART_OF]->(whole) | [whole.id, whole.title]],
  [(w)-[:DERIVED_FROM]->(source) | [source.id, source.title]],
  [(w)-[credit:CREATED_BY]->(creator) | [credit.role, creator.name]],
  size([(w)<-[:DERIVED_FROM]-(derivative) | derivative.id])
ORDER BY w.id
LIMIT $limit
