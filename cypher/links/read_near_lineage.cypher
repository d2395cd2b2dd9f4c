// As read_lineage, for twelve levels.
UNWIND $ids AS id
MATCH (:Work {id: id})-[:PART_OF*0..12]->(n)
WHERE (NOT $public OR n.hidden IS NULL) AND n.changed IS NOT NULL
WITH DISTINCT n
RETURN collect([n.id, n.title, [(n)-[:PART_OF]->(whole) | whole.id]])
