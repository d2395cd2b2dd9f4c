// Pairs of a node and one that it is linked with, in either direction. It stops at $limit pairs.
UNWIND $ids AS id
MATCH (:<Label> {id: id})-[e]-(n)
WHERE type(e) IN $types AND (NOT $public OR n.hidden IS NULL) AND n.changed IS NOT NULL
WITH id, n.id AS other LIMIT $limit
RETURN collect([id, other])
