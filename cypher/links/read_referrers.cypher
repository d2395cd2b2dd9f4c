// The nodes that link to each of some nodes.
UNWIND $ids AS id
MATCH (:<Label> {id: id})<-[e]-(n)
WHERE type(e) IN $types AND (NOT $public OR n.hidden IS NULL) AND n.changed IS NOT NULL
WITH id, collect(DISTINCT n.id) AS referrers
RETURN collect([id, referrers])
