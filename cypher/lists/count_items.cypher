// For each owner, how many containers hold any of its works. Rows are as in count_members.
UNWIND $rows AS row
MATCH (:Work {id: row[1]})<-[:INSTANTIATES]-(n)-[:HELD_IN]->(c)
WHERE (row[3] OR n.partial IS NULL) AND (NOT $public OR n.hidden IS NULL) AND n.changed IS NOT NULL
WITH row[0] AS owner, count(DISTINCT c) AS total
RETURN collect([owner, total])
