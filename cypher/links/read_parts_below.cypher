// The parts at every depth of some works, as [whole, place, title, id]. With one parent each there is one path down.
UNWIND $ids AS id
MATCH (:Work {id: id})<-[:PART_OF*]-(n)
WHERE NOT $public OR n.hidden IS NULL
WITH DISTINCT n
MATCH (n)-[e:PART_OF]->(whole)
RETURN collect([whole.id, coalesce(e.order, 0.0), coalesce(n.title, ''), n.id])
