// For each owner, all the nodes that link to it, as [place, title, id, hidden, partial]. See read_oeuvre for $standing.
UNWIND $owners AS owner
MATCH (:<Owner> {id: owner})<-[e:<TYPE>]-(n)
WHERE n.changed IS NOT NULL
WITH owner, collect([
  CASE WHEN NOT $standing THEN coalesce(e.order, 0.0)
       WHEN size([(n)-[:PART_OF]->(whole) | 1]) > 0 THEN 2.0
       WHEN size([(n)-[:DERIVED_FROM]->(source) | 1]) > 0 THEN 1.0
       ELSE 0.0 END,
  coalesce(n.title, ''), n.id, n.hidden IS NOT NULL, n.partial IS NOT NULL]) AS members
RETURN collect([owner, members])
