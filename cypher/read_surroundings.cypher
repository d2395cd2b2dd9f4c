// What every list of works shows beside them, in one round trip: parents and sources, creators, derivative counts.
UNWIND $origins AS id
MATCH (n:Work {id: id})
RETURN 'origins' AS name, collect([properties(n), [(n)-[e]->(m) | [type(e), m.id, properties(e)]]]) AS rows
UNION ALL
UNWIND $creators AS id
MATCH (n:Contributor {id: id})
RETURN 'creators' AS name, collect([properties(n), []]) AS rows
UNION ALL
UNWIND $works AS id
MATCH (:Work {id: id})<-[e:DERIVED_FROM]-()
WITH id, count(e) AS total
RETURN 'derivatives' AS name, collect([id, total]) AS rows
