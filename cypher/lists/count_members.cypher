// For each owner, how many nodes link to it. A row is [owner, node to look at, place, partial ones wanted].
UNWIND $rows AS row
MATCH (:<Label> {id: row[1]})<-[:<TYPE>]-(n)
WHERE (row[3] OR n.partial IS NULL) AND (NOT $public OR n.hidden IS NULL) AND n.changed IS NOT NULL
WITH row[0] AS owner, count(DISTINCT n) AS total
RETURN collect([owner, total])
