// The nodes that link to each of some nodes.
UNWIND $ids AS id
MATCH (:<Label> {id: id})<--(n)
WHERE NOT $public OR n.hidden IS NULL
WITH id, collect(DISTINCT n.id) AS referrers
RETURN collect([id, referrers])
