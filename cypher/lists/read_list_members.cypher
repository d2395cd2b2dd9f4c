// As read_long_lists, of some members alone. It starts from them, and so takes no longer for a longer list.
UNWIND $ids AS id
MATCH (n:<Member> {id: id})-[e:<TYPE>]->(o)
WHERE o.id IN $owners
WITH o.id AS owner, collect([
  CASE WHEN NOT $standing THEN coalesce(e.order, 0.0)
       WHEN size([(n)-[:PART_OF]->(whole) | 1]) > 0 THEN 2.0
       WHEN size([(n)-[:DERIVED_FROM]->(source) | 1]) > 0 THEN 1.0
       ELSE 0.0 END,
  coalesce(n.title, ''), n.id, n.hidden IS NOT NULL, n.partial IS NOT NULL]) AS members
RETURN collect([owner, members])
