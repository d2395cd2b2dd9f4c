// Each row is [from id, to id, properties].
UNWIND $rows AS row
MATCH (a:<From> {id: row[0]})
MATCH (b:<To> {id: row[1]})
CREATE (a)-[e:<TYPE>]->(b)
SET e = row[2]
