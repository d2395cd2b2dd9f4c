// What every list of works shows beside them, in one round trip: parents and sources, creators, derivative counts.
// The ids come from works that this reader has read, so those of a public reader are of nothing hidden.
UNWIND $origins AS id
MATCH (n:Work {id: id})
RETURN 'origins' AS name,
  collect([n {.*, claims: '[]'},
    [(n)-[e]->(m) WHERE NOT $public OR m.hidden IS NULL | [type(e), m.id, properties(e)]]]) AS rows
UNION ALL
UNWIND $creators AS id
MATCH (n:Contributor {id: id})
RETURN 'creators' AS name, collect([n {.*, claims: '[]'}, []]) AS rows
UNION ALL
UNWIND $works AS id
MATCH (:Work {id: id})<-[e:DERIVED_FROM]-(n)
WHERE NOT $public OR n.hidden IS NULL
WITH id, count(e) AS total
RETURN 'derivatives' AS name, collect([id, total]) AS rows
