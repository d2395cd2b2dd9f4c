// The id, title and parent of some works and of all their ancestors. With one parent each there is one path up.
UNWIND $ids AS id
MATCH (:Work {id: id})-[:PART_OF*0..]->(n)
WHERE (NOT $public OR n.hidden IS NULL) AND n.changed IS NOT NULL
WITH DISTINCT n
RETURN collect([n.id, n.title, [(n)-[:PART_OF]->(whole) | whole.id]])
