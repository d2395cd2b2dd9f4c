// For each node and each type of link, how many nodes link to it in that way.
UNWIND $ids AS id
MATCH (:<Label> {id: id})<-[e]-(n)
WHERE type(e) IN $types AND (NOT $public OR n.hidden IS NULL) AND n.changed IS NOT NULL
WITH id, type(e) AS kind, count(DISTINCT n) AS total
RETURN collect([id, kind, total])
